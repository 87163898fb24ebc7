//! What a name, a keyword or a deadline's bound stands for.

use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

use super::hints;
use super::kinds::noun;
use super::snapshot::{Snapshot, holds};
use super::state::ServerState;
use crate::check::{Symbol, SymbolKind};
use crate::source::Span;
use crate::syntax::{self, Token, TokenKind};

const MOST_RULES: usize = 4;

/// The words whose meaning a reader cannot guess.
const GLOSSARY: [(&str, &str); 25] = [
    ("always", "The condition holds in every state that is entered."),
    ("anywhere", "These edges leave every state that has no edge of its own for the event."),
    ("group", "Declarations under one name. With parameters, it is a template of them."),
    (
        "hold",
        "Once the condition holds, it must do so for this long. On a wall clock, up to a tick less.",
    ),
    (
        "initially",
        "The model starts only where this holds. The controller is told the first state.",
    ),
    ("input", "A value that the world changes as it likes, at most once between two ticks."),
    ("internal", "A timer of the controller: generated code takes the event when it is due."),
    ("let", "A name for an expression, which may read the state."),
    ("observes", "The component never blocks these events. Where it has no edge, it stays."),
    ("output", "A `let` that generated code offers as a signal."),
    ("paused", "While the condition holds, the event cannot happen and its timer keeps its value."),
    (
        "rounding",
        "Real times are rounded to ticks in the way that makes them hold on a wall clock.",
    ),
    ("unless", "Where the condition holds, the deadline counts as met."),
    (
        "alphabet",
        "Events that the component follows besides those on its edges. One on no edge is blocked.",
    ),
    (
        "cover",
        "A goal: a marked state where the condition holds must stay reachable, or recur within the bound.",
    ),
    (
        "forcible",
        "The supervisor may make the event happen before the next tick. It cannot outrun other events.",
    ),
    ("fresh", "A state is marked only while every timer is at its default."),
    (
        "marked",
        "Work is complete here. The supervisor keeps a state reachable in which every component is marked.",
    ),
    ("once", "The deadline runs from the start, and does not recur."),
    ("plant", "What the machinery can do. Plants that share an event take it together."),
    ("prohibitible", "The supervisor may forbid the event, so its upper bound must be inf."),
    (
        "spec",
        "What is allowed. A spec refuses each event of its alphabet for which it has no edge.",
    ),
    ("strictly", "One tick less, so that the bound also holds on a wall clock."),
    ("untimed", "The model has no clock and no forcing. Deadlines count steps."),
    ("within", "A deadline, counted in ticks. On a wall clock, N ticks can last almost N + 1."),
];

/// Lines of the language, then prose.
#[derive(Default)]
struct Card {
    code: Vec<String>,
    prose: Vec<String>,
}

pub fn hover(state: &ServerState, params: HoverParams) -> Option<Hover> {
    let (model, cursor) = state.workspace.cursor(&params.text_document_position_params)?;
    let (mut card, mut subject) = (Card::default(), None);
    if let Some((name, symbols)) = model.name_at(cursor) {
        subject = Some(name);
        for symbol in symbols.into_iter().map(|id| model.symbol(id)) {
            card.code.extend(declaration(model, symbol));
            card.code.extend(rules(state, model, symbol));
            card.prose.extend(comment(model, symbol));
        }
    } else if let Some((word, meaning)) = keyword_at(model, cursor) {
        subject = Some(word);
        card.prose.push(meaning.into());
    }
    for hint in hints::of_model(state, model).iter().filter(|hint| holds(hint.bound, cursor)) {
        subject.get_or_insert(hint.bound);
        card.prose.extend([hint.label.clone(), hint.details.clone()]);
    }
    let range = Some(model.range(subject?));
    Some(Hover {
        contents: HoverContents::Markup(card.render(state.client.prefers_markdown)),
        range,
    })
}

fn declaration(model: &Snapshot, symbol: &Symbol) -> Vec<String> {
    let mut lines = symbol.facts.clone();
    lines.dedup();
    if lines.is_empty() {
        lines.push(format!("{} {}", noun(symbol.kind), model.checked.sources.slice(symbol.span)));
    } else if symbol.expansions > symbol.facts.len() {
        lines.push(format!("// the first {} of {}", symbol.facts.len(), symbol.expansions));
    }
    lines
}

/// What the supervisor adds for an event. A loop or a template may make many of one declaration.
fn rules(state: &ServerState, model: &Snapshot, symbol: &Symbol) -> Vec<String> {
    let all = state.background.findings(model).into_iter().flat_map(|findings| &findings.rules);
    let own = all.filter(|(span, _)| symbol.kind == SymbolKind::Event && holds(*span, symbol.span));
    let mut rules: Vec<_> = own.map(|(_, rule)| format!("\n{rule}")).collect();
    if let Some(rest @ 1..) = rules.len().checked_sub(MOST_RULES) {
        rules.splice(
            MOST_RULES..,
            [format!("\n// and {rest} more: `tdes synth --emit rules` writes them all")],
        );
    }
    rules
}

fn keyword_at(model: &Snapshot, cursor: Span) -> Option<(Span, &'static str)> {
    let text = model.text(cursor.file);
    let token = syntax::tokens(text)
        .into_iter()
        .find(|token| token.range().contains(&(cursor.start as usize)))?;
    let (_, meaning) = GLOSSARY.iter().find(|(word, _)| *word == token.text(text))?;
    Some((Span { start: token.start, end: token.end, ..cursor }, meaning))
}

/// The comments on the lines straight above a declaration, and after it on its line.
fn comment(model: &Snapshot, symbol: &Symbol) -> Option<String> {
    let Span { file, start, end } = symbol.extent;
    let (text, positions) = (model.text(file), model.positions(file));
    let line = |offset| positions.position(offset).line;
    let tokens = syntax::tokens(text);
    let is_comment =
        |token: &Token| matches!(token.kind, TokenKind::LineComment | TokenKind::BlockComment);

    let declared = tokens.partition_point(|token| token.start < start);
    let mut first = declared;
    while let [.., above] = &tokens[..first]
        && is_comment(above)
        && line(above.end) + 1 >= line(tokens.get(first)?.start)
    {
        first -= 1;
    }
    // A comment on the line of earlier code belongs to that code.
    let earlier = tokens[..first].last().map(|token| line(token.end));
    let above = tokens[first..declared].iter().filter(|token| Some(line(token.start)) != earlier);

    // A block has its comment after its `{`, unless it ends on that line.
    let name_line = line(symbol.span.end);
    let mut rest = tokens[declared..].iter().take_while(|token| line(token.start) <= name_line);
    let after = rest.find(|token| {
        is_comment(token) && (token.start >= end || line(end) > name_line)
            || token.start >= end && token.text(text) != ","
    });
    let lines = above
        .chain(after.filter(|token| is_comment(token)))
        .flat_map(|token| words_of(token.text(text)));
    Some(lines.collect::<Vec<_>>().join("\n").trim().to_owned()).filter(|words| !words.is_empty())
}

fn words_of(comment: &str) -> impl Iterator<Item = &str> {
    let inside = match comment.strip_prefix("/*") {
        Some(block) => block.strip_suffix("*/").unwrap_or(block),
        None => comment.trim_start_matches('/'),
    };
    let lines = inside.lines().flat_map(|line| line.split('\r'));
    lines.map(|line| line.trim().trim_start_matches('*').trim_start())
}

impl Card {
    fn render(self, markdown: bool) -> MarkupContent {
        let mut code = self.code.join("\n");
        let mut prose = self.prose;
        if markdown {
            // Names and comments come from the model, and must not turn into markup or links.
            let longest_run = code.split(|character| character != '`').map(str::len).max();
            let fence = "`".repeat(longest_run.unwrap_or(0).max(2) + 1);
            if !code.is_empty() {
                code = format!("{fence}tdes\n{code}\n{fence}");
            }
            prose = prose.iter().map(|text| escape_markdown(text)).collect();
        }
        let parts: Vec<_> =
            [code].into_iter().chain(prose).filter(|part| !part.is_empty()).collect();
        let kind = if markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
        MarkupContent { kind, value: parts.join("\n\n") }
    }
}

fn escape_markdown(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '#' | '|' | '~' | '&' => {
                escaped.push('\\')
            }
            '\n' => escaped.push_str("  "),
            _ => {}
        }
        escaped.push(character);
    }
    escaped
}
