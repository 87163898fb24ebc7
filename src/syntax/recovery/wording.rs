//! Errors that have no repair, in the modeller's words.

use super::advice;
use super::intent::intended_starter;
use super::site::{Site, abridged};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::extent::Words;
use crate::syntax::grammar::{Level, Rule};
use crate::syntax::parser::MOST_ERRORS;
use crate::syntax::token::{TokenKind, is_invisible, is_quote};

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
        Rule::open_paren => "()",
        Rule::within => "within",
        Rule::word_turn => "turn",
        _ => return format!("{rule:?}").strip_prefix("kw_").map(String::from),
    };
    Some(symbol.into())
}

pub fn expects_value(site: &Site) -> bool {
    use Rule::{
        comparison, conjunction, disjunction, expr, factor, negation, parenthesised, product,
        range, sum,
    };
    [
        expr,
        disjunction,
        conjunction,
        negation,
        comparison,
        sum,
        product,
        factor,
        parenthesised,
        range,
    ]
    .into_iter()
    .any(|rule| site.expects(rule))
}

pub fn precedes_condition(word: &str) -> bool {
    matches!(word, "never" | "when" | "leave" | "reach" | "and" | "or" | "not")
}

/// What could come next. Ways of making a finished value longer would only distract.
fn expectations(site: &Site) -> Vec<String> {
    if site.at == 0 {
        let statement = match site.around.level {
            Level::State => "an edge",
            Level::Rules => "a rule",
            Level::File | Level::Component => "a declaration",
        };
        return vec![statement.into()];
    }
    if expects_value(site) {
        let value = match site.back(1) {
            word if precedes_condition(word) => "a condition",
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
            (Rule::open_paren, _) if site.expected.len() > 1 && site.back(2) != "=" => continue,
            (Rule::open_paren, _) => "arguments in `( )`".into(),
            (Rule::update, _) => "a variable".into(),
            (Rule::parameter, _) => "a parameter".into(),
            (Rule::text, _) => "a file name in double quotes".into(),
            (Rule::bounds | Rule::open_bracket, _) if site.back(1) == "in" => {
                "bounds such as `[1, 2]`".into()
            }
            (
                _,
                Some(
                    "and" | "or" | "implies" | "tick" | "ticks" | "step" | "steps" | "us" | "ms"
                    | "s" | "min" | "h",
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
        Some(only) if is_invisible(only) => {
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
    Diagnostic::error(Code::UnexpectedWord, message).label(site.span(site.range(site.at)), "")
}

pub fn unexpected(site: &Site) -> Diagnostic {
    let (found, span) = (site.found(), site.span(site.range(site.at)));
    let (code, message, help) = match site.words.kind(site.at) {
        Some(TokenKind::Symbol) if found == "`" => (
            Code::BadQuotes,
            "this name has no closing backtick",
            "end the name with a backtick, on the same line",
        ),
        Some(TokenKind::Symbol) if found.starts_with(is_quote) => (
            Code::BadQuotes,
            "this quote is never closed",
            "remove it: only the file name of an `include` goes in quotes",
        ),
        Some(TokenKind::QuotedName) if found == "``" || found.contains(char::is_control) => (
            Code::NotAPlainName,
            "a name cannot be empty, or hold a tab or a control character",
            "write visible characters between the backticks",
        ),
        _ => return mismatch(site).help(advice::help(site)),
    };
    Diagnostic::error(code, message).label(span, "").help(help)
}

/// What a statement is called, as in "this edge".
pub fn statement_name(site: &Site) -> String {
    match site.words.get(0) {
        "for" | "plant" | "spec" | "activity" | "state" if site.expects(Rule::open_brace) => {
            block_name(site.words, 0)
        }
        _ if site.around.level == Level::State => "this edge".into(),
        _ if site.around.level == Level::Rules => "this rule".into(),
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
    let place = |level| match level {
        Level::File => "outside every plant and spec",
        Level::Component => "directly inside a plant or a spec",
        Level::State => "inside an activity or a state",
        Level::Rules => "in a rules file",
    };
    let help = match home {
        Level::File | Level::Rules => "move it past the `}` that ends this plant or spec",
        Level::Component => "move it between the `{` and `}` of its plant or spec",
        Level::State => "move it to where it starts, as in `activity Idle { start -> Busy; }`",
    };
    Diagnostic::error(Code::Misplaced, format!("{what} belongs {}", place(home)))
        .label(span, format!("this is {}", place(level)))
        .help(help)
}

pub fn too_many(span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::TooManySyntaxErrors,
        format!("reading stops here, after {MOST_ERRORS} syntax errors"),
    )
    .label(span, "")
    .help("check that this file is a tdes model; `tdes import` converts those of other tools")
}
