//! The limit on nesting, which is checked before anything recurses.

use super::token::{Token, TokenKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{FileId, Span};

pub const MAX_NESTING: usize = 200;

/// Values and blocks nested no deeper than this fit on any thread's stack.
pub const SHALLOW: usize = 12;
const LARGE_STACK: usize = 64 << 20;

pub fn too_deep(span: Span, help: &str) -> Diagnostic {
    Diagnostic::error(
        Code::TooDeep,
        format!("nesting is deeper than the limit of {MAX_NESTING} levels"),
    )
    .label(span, format!("this is level {}", MAX_NESTING + 1))
    .help(help)
}

/// The prefix operators that are still waiting for their operand to end, within one bracket.
#[derive(Clone, Copy, Default)]
struct Prefixes {
    nots: usize,
    signs: usize,
    ifs: usize,
}

/// How deep the file nests at most, or the error for the first value that passes the limit.
/// Each bracket, `not`, `if` and minus sign is a level. Blocks count too, but their limit is left to
/// the parser, which can tell a missing `}` from real nesting.
pub fn depth(file: FileId, text: &str, tokens: &[Token]) -> Result<usize, Box<Diagnostic>> {
    let mut outer: Vec<Prefixes> = Vec::new();
    let mut open = Prefixes::default();
    let (mut depth, mut blocks, mut deepest) = (0, 0_usize, 0);
    let mut previous: Option<Token> = None;
    for (at, &token) in tokens.iter().enumerate() {
        let word = token.text(text);
        match word {
            "(" | "[" => {
                outer.push(std::mem::take(&mut open));
                depth += 1;
            }
            ")" | "]" => {
                if let Some(resumed) = outer.pop() {
                    depth -= 1 + open.nots + open.signs + open.ifs;
                    open = resumed;
                }
            }
            "not" => {
                open.nots += 1;
                depth += 1;
            }
            "-" if previous.is_none_or(|previous| may_precede_sign(previous, text)) => {
                open.signs += 1;
                depth += 1;
            }
            "if" if tokens.get(at + 1).is_some_and(|&next| may_start_value(next, text)) => {
                // Its last value runs on, and the prefixes before it end only with that.
                open = Prefixes { ifs: open.ifs + open.nots + open.signs + 1, nots: 0, signs: 0 };
                depth += 1;
            }
            "," | ":" => {
                let ended = std::mem::take(&mut open);
                depth -= ended.nots + ended.signs + ended.ifs;
            }
            "and" | "or" => {
                depth -= std::mem::take(&mut open.nots) + std::mem::take(&mut open.signs);
            }
            ";" | "{" | "}" => {
                outer.clear();
                (open, depth) = (Prefixes::default(), 0);
                blocks = (blocks + usize::from(word == "{")).saturating_sub((word == "}").into());
            }
            "." => {}
            _ if token.kind == TokenKind::Symbol => depth -= std::mem::take(&mut open.signs),
            _ => {}
        }
        if depth > MAX_NESTING {
            let help = "each bracket, `not` and `if` is a level, but a chain such as \
                        `a or b or c` may have any length";
            return Err(too_deep(Span::new(file, token.range()), help).into());
        }
        deepest = deepest.max(depth + blocks);
        previous = Some(token);
    }
    Ok(deepest)
}

fn may_start_value(token: Token, text: &str) -> bool {
    match token.text(text) {
        "(" | "-" | "∞" => true,
        "and" | "or" => false,
        _ => token.kind != TokenKind::Symbol,
    }
}

fn may_precede_sign(token: Token, text: &str) -> bool {
    match token.text(text) {
        ")" | "]" | "∞" => false,
        "not" | "and" | "or" | "if" | "then" | "else" | "implies" => true,
        _ => token.kind == TokenKind::Symbol,
    }
}

/// Runs `work` on a stack with room for the depth, whichever thread asks.
pub fn with_room_for<T: Send>(depth: usize, work: impl Fn() -> T + Sync) -> T {
    if depth <= SHALLOW {
        return work();
    }
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(LARGE_STACK).spawn_scoped(scope, &work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}
