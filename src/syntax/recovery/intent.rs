//! What a statement that cannot be mended set out to be.

use crate::diagnostic::nearest;
use crate::source::{FileId, Span};
use crate::syntax::entry::{STARTERS, starter};
use crate::syntax::extent::{Words, is_arrow};
use crate::syntax::grammar::Level;
use crate::syntax::name::unquote_name;
use crate::syntax::parser::Opening;
use crate::syntax::tree::{BrokenKind, Name};

/// The keyword that a statement starts with, or nearly does.
pub fn intended_starter(word: &str) -> Option<&'static str> {
    let starters = STARTERS.iter().map(|known| known.0);
    starters.clone().find(|&known| known == word).or_else(|| nearest(word, starters))
}

pub fn intended_kind(words: Words, level: Level) -> BrokenKind {
    let has_arrow = (0..words.tokens.len()).any(|at| is_arrow(words.get(at)));
    let is_edge = match level {
        Level::State => words.evident_start(0).is_none(),
        _ => has_arrow && starter(words.get(0)).is_none(),
    };
    if is_edge {
        return BrokenKind::Edge;
    }
    intended_starter(words.get(0)).and_then(starter).map_or(BrokenKind::Unknown, |(kind, _)| kind)
}

/// Too many names only hide other errors for a while. Too few would raise false ones.
pub fn intended_names(file: FileId, words: Words, kind: BrokenKind) -> Vec<Name> {
    let all = 0..words.tokens.len();
    let candidates = match kind {
        BrokenKind::Unknown => all,
        BrokenKind::Event | BrokenKind::Enum => 1..all.end,
        BrokenKind::Component
        | BrokenKind::State
        | BrokenKind::Constant
        | BrokenKind::Variable
        | BrokenKind::Group
        | BrokenKind::Definition
        | BrokenKind::Input => {
            let ends_names =
                |&at: &usize| at > 1 && matches!(words.get(at), "=" | "(" | "[" | "when");
            1..all.clone().find(ends_names).unwrap_or(all.end)
        }
        _ => 0..0,
    };
    let name = |at: usize| Name {
        text: unquote_name(words.get(at)),
        span: Span::new(file, words.tokens[at].range()),
    };

    candidates.filter(|&at| words.is_name(at)).map(name).collect()
}

/// What the block of a broken head holds.
pub fn body_level(words: Words, opening: Opening, head: BrokenKind, around: Level) -> Level {
    let (body, is_loop) = (opening.body, intended_starter(words.get(opening.head)) == Some("for"));
    match head {
        BrokenKind::Component => Level::Component,
        BrokenKind::State => Level::State,
        BrokenKind::Group => Level::File,
        _ => match starter(words.get(body)) {
            Some((BrokenKind::State | BrokenKind::Variable | BrokenKind::Alphabet, _)) => {
                Level::Component
            }
            Some((BrokenKind::Event, _)) if !is_loop => Level::Component,
            None if words.is_name(body) && around != Level::File => Level::State,
            _ => around,
        },
    }
}
