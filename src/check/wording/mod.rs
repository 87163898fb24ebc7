//! The sentences that checking says, by subject. The passes supply facts and no prose.

pub mod components;
pub mod covers;
pub mod facts;
pub mod files;
pub mod limits;
pub mod names;
pub mod rules;
pub mod settings;
pub mod tables;
pub mod time;
pub mod types;
pub mod warnings;

use std::fmt;

use crate::check::index::SymbolKind;
use crate::diagnostic::Diagnostic;
use crate::model::Role;
use crate::source::Span;

/// Longer source text is cut short in a message.
const LONGEST_QUOTE: usize = 60;

/// Lists name at most this many things.
const LONGEST_LIST: usize = 8;

/// A piece of source, for a message. It displays without backticks around it.
pub struct Quote {
    text: String,
    /// Neither cut short nor reflowed, so a fix may be made from it.
    whole: bool,
    pub span: Span,
}

impl Quote {
    pub fn new(source: &str, span: Span) -> Self {
        let line = source.split(['\n', '\r']).next().unwrap_or_default();
        let mut text: String = line.chars().take(LONGEST_QUOTE).collect();
        let whole = text.len() == source.len();
        text.extend((!whole).then_some('…'));
        Self { text, whole, span }
    }
}

impl fmt::Display for Quote {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text)
    }
}

/// Adds a fix that is made from quotes, if they are whole.
fn fix_from(found: Diagnostic, quotes: &[&Quote], span: Span, replacement: String) -> Diagnostic {
    if quotes.iter().all(|quote| quote.whole) { found.fix(span, replacement) } else { found }
}

/// Adds a second label, unless it would underline what the first does.
fn also_label(found: Diagnostic, span: Span, message: impl Into<String>) -> Diagnostic {
    if found.labels[0].span == span { found } else { found.label(span, message) }
}

/// `a, b and c`, cut short if there are many.
fn list(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<_> = items.by_ref().take(LONGEST_LIST).collect();
    let last = match items.count() {
        0 => shown.pop().unwrap_or_default(),
        more => format!("{more} more"),
    };
    if shown.is_empty() { last } else { format!("{} and {last}", shown.join(", ")) }
}

/// `` `a` → `b` → `a` ``, without the middle if it is long.
fn cycle(mut steps: Vec<String>) -> String {
    steps.extend(steps.first().cloned());
    if steps.len() > LONGEST_LIST + 2 {
        steps.splice(LONGEST_LIST - 1..steps.len() - 2, ["…".to_owned()]);
    }
    steps.join(" → ")
}

pub fn counted(count: impl Into<i128>, noun: &str) -> String {
    let count = count.into();
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn role_word(role: Role) -> &'static str {
    if role == Role::Plant { "plant" } else { "spec" }
}

/// The word that declares an owner of members.
fn owner_word(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Spec => "spec",
        SymbolKind::Group => "group",
        SymbolKind::Enum => "enum",
        SymbolKind::Input => "input",
        _ => "plant",
    }
}

pub fn state_word(role: Role) -> &'static str {
    if role == Role::Plant { "activity" } else { "state" }
}

pub fn in_instance(
    found: Diagnostic,
    span: Span,
    name: &str,
    counters: Option<String>,
) -> Diagnostic {
    let turn = counters.map(|counters| format!(", where {counters}")).unwrap_or_default();
    // A group that holds itself has a name for each level.
    let name = match name.char_indices().nth(80) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.to_owned(),
    };
    found.label(span, format!("in the instance `{name}`{turn}"))
}

pub fn in_turn(found: Diagnostic, counters: Option<String>) -> Diagnostic {
    match counters {
        Some(counters) => found.note(format!("this first happens where {counters}")),
        None => found,
    }
}
