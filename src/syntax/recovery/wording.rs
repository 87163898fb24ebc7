//! Errors that have no repair, in the modeller's words.

use super::intent::{intended_kind, intended_starter};
use super::site::{Site, abridged};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::extent::{Words, is_arrow};
use crate::syntax::grammar::{Level, Rule};
use crate::syntax::parser::MOST_ERRORS;
use crate::syntax::token::{TokenKind, is_quote};
use crate::syntax::tree::BrokenKind;

const REQUIREMENTS: &str = "a requirement has one of these forms:
  require never Press.Jammed;
  require start only when Door.Closed;
  require leave Press.Busy within 5 ticks;
  require reach Press.Idle within 5 ticks;
  require finish within 5 ticks after start;";

/// The text that a rule stands for, if it is a keyword or a symbol worth naming in a message.
pub fn literal(rule: Rule) -> Option<String> {
    let symbol = match rule {
        Rule::semicolon => ";",
        Rule::comma => ",",
        Rule::colon => ":",
        Rule::dots => "..",
        Rule::arrow => "->",
        Rule::open_brace => "{",
        Rule::close_bracket => "]",
        Rule::close_paren => ")",
        Rule::assign => "=",
        Rule::increase => "+=",
        Rule::decrease => "-=",
        Rule::arguments => "()",
        Rule::within => "within",
        _ => return format!("{rule:?}").strip_prefix("kw_").map(String::from),
    };
    Some(symbol.into())
}

fn expects_value(site: &Site) -> bool {
    use Rule::{comparison, conjunction, expr, factor, group, negation, product, range, sum};
    [expr, conjunction, negation, comparison, sum, product, factor, group, range]
        .into_iter()
        .any(|rule| site.expects(rule))
}

/// What could come next. Ways of making a finished value longer would only distract.
fn expectations(site: &Site) -> Vec<String> {
    if site.at == 0 {
        return vec![
            if site.around.level == Level::State { "an edge" } else { "a declaration" }.into(),
        ];
    }
    if expects_value(site) {
        let value = match site.back(1) {
            "never" | "when" | "leave" | "reach" | "and" | "or" | "not" => "a condition",
            "within" => "a duration",
            _ if site.expects(Rule::range) => "a range such as `0..3`",
            _ => "a value",
        };
        return vec![value.into()];
    }
    let mut phrases = Vec::new();
    for &rule in site.expected {
        let phrase = match (rule, literal(rule).as_deref()) {
            (Rule::name | Rule::indexed | Rule::path | Rule::only_when | Rule::response, _) => {
                "a name".into()
            }
            (Rule::update, _) => "a variable".into(),
            (Rule::parameter, _) => "a parameter".into(),
            (Rule::text, _) => "a file name in double quotes".into(),
            (Rule::bounds | Rule::open_bracket, _) if site.back(1) == "in" => {
                "bounds such as `[1, 2]`".into()
            }
            (
                _,
                Some(
                    "and" | "or" | "tick" | "ticks" | "step" | "steps" | "us" | "ms" | "s" | "min"
                    | "h",
                )
                | None,
            ) => continue,
            (_, Some(text)) => format!("`{text}`"),
        };
        if !phrases.contains(&phrase) {
            phrases.push(phrase);
        }
    }
    phrases
}

fn describe_found(site: &Site) -> String {
    let found = if site.at < site.len() { site.found() } else { site.around.next };
    match found.chars().next() {
        None => "the end of the file".into(),
        Some('`') => abridged(found),
        Some(only) if only.escape_debug().len() > 2 => {
            format!("the invisible character U+{:04X}", only as u32)
        }
        Some(_) => format!("`{}`", abridged(found)),
    }
}

/// "expected this, found that", without a help.
pub fn mismatch(site: &Site) -> Diagnostic {
    let found = describe_found(site);
    let message = match expectations(site).as_slice() {
        [] => format!("{found} does not belong here"),
        [only] => format!("expected {only}, found {found}"),
        [others @ .., last] => format!("expected {} or {last}, found {found}", others.join(", ")),
    };
    Diagnostic::error("E0102", message).label(site.span(site.range(site.at)), "")
}

pub fn unexpected(site: &Site) -> Diagnostic {
    let (found, span) = (site.found(), site.span(site.range(site.at)));
    let (code, message, help) = match site.words.kind(site.at) {
        Some(TokenKind::Symbol) if found == "`" => (
            "E0108",
            "this name has no closing backtick",
            "end the name with a backtick, on the same line",
        ),
        Some(TokenKind::Symbol) if found.starts_with(is_quote) => (
            "E0108",
            "this quote is never closed",
            "remove it: only the file name of an `include` goes in quotes",
        ),
        Some(TokenKind::QuotedName) if found == "``" || found.contains(char::is_control) => (
            "E0110",
            "a name cannot be empty, or hold a tab or a control character",
            "write visible characters between the backticks",
        ),
        _ => return mismatch(site).help(advice(site).unwrap_or_else(|| example(site))),
    };
    Diagnostic::error(code, message).label(span, "").help(help)
}

/// For mistakes that are common, but have no one fix.
fn advice(site: &Site) -> Option<&'static str> {
    let word = |at| site.words.get(at);
    let is_comparator =
        |word| matches!(word, "<" | "<=" | ">" | ">=" | "==" | "!=" | "≤" | "≥" | "≠");
    let after_number = site.words.kind(site.at.wrapping_sub(1)) == Some(TokenKind::Number);
    Some(match (word(0), site.found()) {
        ("require", _) if word(1) == "always" => {
            "say what must not happen: `require never not (Door.Closed);`"
        }
        ("require", ",") => "a requirement is about one event: write one for each",
        ("require", ";") if site.expects(Rule::kw_after) => {
            "name the event that starts the wait, as in `after start`; for a state, write `require reach Press.Idle within 5 ticks;`"
        }
        ("require" | "cover", "=>" | "->" | "→" | "⇒" | "implies") => {
            "write \"if A then B\" as `not A or B`"
        }
        ("cover", _) if site.expects(Rule::colon) => {
            "a cover starts with its name, as in `cover rest: Press.Idle within 20 ticks;`"
        }
        ("var", _) if site.expects(Rule::dots) && site.found() == "=" || site.back(1) == "int" => {
            "a variable is `bool` or has a range, as in `var level: 0..3 = 0;`"
        }
        ("var", ";") if site.expects(Rule::assign) => {
            "give the variable its first value, as in `var level: 0..3 = 0;`"
        }
        ("event", ",") => {
            "events in one declaration share their bounds and flags: end this one with `;`, and start another with `event`"
        }
        ("plant" | "spec", _) if site.expects(Rule::colon) || site.back(1) == ":" => {
            "each parameter has a type, as in `size: int`; the types are `int`, `duration`, `bool` and `event`"
        }
        (_, ".") if is_arrow(site.back(2)) => {
            "an edge stays in its own plant or spec: write the target without a prefix"
        }
        (_, "when" | "do") if is_arrow(site.back(2)) => {
            "`when` and `do` go before the arrow, as in `put when level < 3 do level += 1 -> Open;`"
        }
        (_, found)
            if is_comparator(found)
                && !site.expects(Rule::equal)
                && (0..site.at).any(|at| is_comparator(word(at))) =>
        {
            "comparisons do not chain: write `0 < x and x < 3`"
        }
        _ if after_number
            && site.words.is_name(site.at)
            && site.expects(Rule::kw_ms)
            && site.found().len() <= 4 =>
        {
            "the units are `ticks`, `us`, `ms`, `s`, `min` and `h`"
        }
        _ if site.at == 0 && word(1) == "=" => {
            "a constant starts with `const`, as in `const N = 3;`"
        }
        _ => return None,
    })
}

fn example(site: &Site) -> &'static str {
    if intended_kind(site.words, site.around.level) == BrokenKind::Edge {
        return "an edge is written `start -> Busy;` or `put when level < 3 do level += 1 -> Open;`";
    }
    match intended_starter(site.words.get(0)) {
        Some("event") => {
            "an event is declared as in `event start in [1, inf] prohibitible forcible;`"
        }
        Some("plant") => {
            "write `plant Press { ... }`, or an instance as in `plant Left = Machine(2 s);`"
        }
        Some("spec") => {
            "write `spec Order { ... }`, or an instance as in `spec Tray = Buffer(put, take);`"
        }
        Some("activity") => {
            "an activity is written as in `activity Idle initial marked { start -> Busy; }`"
        }
        Some("state") => "a state is written as in `state Empty initial marked { put -> Full; }`",
        Some("require") => REQUIREMENTS,
        Some("cover") => "a cover is written as in `cover rest: Press.Idle within 20 ticks;`",
        Some("const") => "a constant is declared as in `const N = 3;`",
        Some("var") => {
            "a variable is declared as in `var level: 0..3 = 0;` or `var open: bool = false;`"
        }
        Some("alphabet") => "list the events as in `alphabet start, finish;`",
        Some("include") => "name the file as in `include \"machines.tdes\";`",
        Some("tick") => "give the length of a tick as in `tick = 500 ms;`",
        Some("untimed") => "write `untimed;`",
        Some("marking") => "write `marking fresh;`",
        Some(_) => "a loop is written as in `for i in 1..N { ... }`",
        None if site.around.level == Level::File => {
            "a declaration starts with `event`, `plant`, `spec`, `require`, `cover`, `const`, `tick`, `for` or `include`, and a comment with `//`"
        }
        None => "a plant or a spec holds `activity`, `state`, `event`, `var`, `alphabet` and `for`",
    }
}

/// What a statement is called, as in "this edge".
pub fn statement_name(site: &Site) -> String {
    match site.words.get(0) {
        "for" | "plant" | "spec" | "activity" | "state" if site.expects(Rule::open_brace) => {
            block_name(site.words, 0)
        }
        _ if site.around.level == Level::State => "this edge".into(),
        "require" => "this requirement".into(),
        "cover" => "this cover".into(),
        _ => "this declaration".into(),
    }
}

/// What the block with this head is called, as in "plant `Press`".
pub fn block_name(words: Words, head: usize) -> String {
    match intended_starter(words.get(head)) {
        Some("for") => "this loop".into(),
        Some(keyword) => format!("{keyword} `{}`", abridged(words.get(head + 1).trim_matches('`'))),
        None => "this block".into(),
    }
}

/// A correct statement, which stands at `level` and belongs at `home`.
pub fn misplaced(words: Words, span: Span, level: Level, home: Level) -> Diagnostic {
    let what = if home == Level::State { "an edge".into() } else { format!("`{}`", words.get(0)) };
    let here = match level {
        Level::File => "outside every plant and spec",
        Level::Component if home == Level::State => "outside every activity and state",
        Level::Component => "inside a plant or a spec",
        Level::State => "among the edges of an activity or a state",
    };
    let help = match home {
        Level::File => "move it to the top level of the file, after the `}` of this plant or spec",
        Level::Component => "move it directly inside the `{ }` of its plant or spec",
        Level::State => {
            "move it into the activity or state that it leaves, as in `activity Idle { start -> Busy; }`"
        }
    };
    Diagnostic::error("E0111", format!("{what} cannot stand {here}")).label(span, "").help(help)
}

pub fn too_many(span: Span) -> Diagnostic {
    Diagnostic::error("E0112", format!("reading stops here, after {MOST_ERRORS} syntax errors"))
        .label(span, "")
        .help("check that this file is a tdes model; `tdes import` converts those of other tools")
}
