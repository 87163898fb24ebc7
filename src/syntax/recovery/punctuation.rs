//! Symbols that are missing, extra or borrowed from other languages.

use super::intent::intended_starter;
use super::site::{Confidence, LONGEST_QUOTE, Repair, Site, abridged};
use super::wording::{literal, mismatch, statement_name};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::extent::is_arrow;
use crate::syntax::grammar::{Level, Rule};
use crate::syntax::token::{TokenKind, is_invisible};

/// A symbol or word of this language, and what people write for it.
const FOREIGN: [(&str, &[&str]); 20] = [
    ("and", &["&&", "&", "∧"]),
    ("or", &["||", "|", "∨"]),
    ("not", &["!", "~", "¬"]),
    ("in", &["∈"]),
    ("==", &["="]),
    ("=", &["==", ":=", "←"]),
    ("!=", &["<>", "/="]),
    ("<=", &["=<", "⩽", "≦"]),
    (">=", &["⩾", "≧"]),
    ("->", &["=>", "-->", "⇒", "⟶", "➔", "goto", "to"]),
    ("..", &["...", "..=", "…", "to"]),
    ("-", &["−", "–", "—"]),
    ("*", &["×", "⋅"]),
    ("/", &["÷"]),
    ("%", &["mod"]),
    (".", &["::"]),
    ("+= 1", &["++"]),
    (";", &["；", "\u{37e}"]),
    (",", &["，", "、"]),
    (":", &["："]),
];

/// What may be left out, in the order in which to try it.
const OMISSIONS: [Rule; 14] = [
    Rule::close_paren,
    Rule::close_bracket,
    Rule::arrow,
    Rule::kw_only,
    Rule::kw_when,
    Rule::kw_do,
    Rule::within,
    Rule::kw_after,
    Rule::kw_fresh,
    Rule::kw_in,
    Rule::colon,
    Rule::assign,
    Rule::open_paren,
    Rule::comma,
];

/// `1,5 s` and `1_000`.
pub fn number_with_separator(site: &Site) -> Vec<Repair> {
    let words = site.words;
    let is_number = |at| words.kind(at) == Some(TokenKind::Number);
    let mut repairs = Vec::new();
    let is_decimal = |&at: &usize| {
        is_number(at - 1)
            && words.get(at) == ","
            && is_number(at + 1)
            && words.touches_previous(at)
            && words.touches_previous(at + 1)
            && matches!(words.get(at + 2), "us" | "ms" | "s" | "min" | "h")
    };
    if let Some(at) = (1..=site.at).rfind(is_decimal) {
        let edits = vec![site.replace(at..at + 1, ".")];
        let (span, decimal) = (site.span(site.stretch(at - 1..at + 2)), at - 1..at + 3);
        let pointed = site.preview(decimal.clone(), &edits);
        if words.get(at + 1).len() == 3 && words.get(at - 1) != "0" {
            // `1,500 ms` has two readings, a thousand times apart, so no editor may pick one.
            let joined = site.preview(decimal, &[site.replace(at..at + 1, "")]);
            let diagnostic = Diagnostic::error(Code::BadNumber, "a number cannot have `,` in it")
                .label(span, "")
                .help(format!("write `{joined}` for thousands, or `{pointed}` for a fraction"));
            repairs.push(Repair { edits, confidence: Confidence::Doubtful, diagnostic });
        } else {
            let error =
                Diagnostic::error(Code::BadNumber, "a decimal number takes a point, not a comma")
                    .label(span, "")
                    .help(format!("write `{pointed}`"));
            repairs.push(site.repair(Confidence::Sure, edits, error));
        }
    }
    let digits = site.found().replace('_', "");
    let is_group = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    if is_group && words.touches_previous(site.at) && is_number(site.at - 1) {
        let edits = vec![site.replace(site.at..site.at + 1, digits)];
        let error = Diagnostic::error(Code::BadNumber, "a number cannot have `_` in it")
            .help(format!("write `{}`", site.preview(site.at - 1..site.at + 1, &edits)));
        repairs.push(site.repair(Confidence::Sure, edits, error));
    }
    repairs
}

pub fn foreign_symbol(site: &Site) -> Vec<Repair> {
    let propose = |tokens: std::ops::Range<usize>, right: &str| {
        let wrong = abridged(&site.words.text[site.stretch(tokens.clone())]);
        let needs_space = right.starts_with(char::is_alphabetic) || right.contains(' ');
        let space = |wanted: bool| if wanted && needs_space { " " } else { "" };
        let before =
            site.words.touches_previous(tokens.start) && site.words.get(tokens.start - 1) != "(";
        let after = site.words.touches_previous(tokens.end) && !right.contains(' ');
        let edit = site.replace(tokens, format!("{}{right}{}", space(before), space(after)));
        let message = match (wrong.as_str(), right) {
            ("=", "==") => "`=` gives a value; to compare two, use `==`".into(),
            ("==", "=") => "`==` compares two values; to give one, use `=`".into(),
            _ => format!("`{wrong}` is written `{right}`"),
        };
        let error =
            Diagnostic::error(Code::ForeignNotation, message).help(format!("write `{right}`"));
        site.repair(Confidence::Sure, vec![edit], error)
    };
    let known = FOREIGN.iter().filter(|(_, others)| others.contains(&site.found()));
    // An arrow in two pieces, or with a word processor's dash.
    let is_split_arrow =
        |&at: &usize| "-−–—".contains(site.words.get(at)) && site.words.get(at + 1) == ">";
    let split = (site.at.saturating_sub(1)..=site.at).find(is_split_arrow);
    let arrow = split.map(|at| propose(at..at + 2, "->"));
    arrow.into_iter().chain(known.map(|(right, _)| propose(site.at..site.at + 1, right))).collect()
}

/// Whether another statement seems to start at this token.
fn statement_starts(site: &Site, at: usize, level: Level) -> bool {
    let word = site.words.get(at);
    at == site.len()
        || site.words.evident_start(at).is_some()
        || match level {
            Level::Rules => super::RULE_STARTERS.contains(&word),
            Level::State => {
                site.words.is_name(at) && (at..site.len()).any(|at| is_arrow(site.words.get(at)))
            }
            _ => intended_starter(word).is_some_and(|known| {
                site.words.starts_line(at)
                    || (known == word && (word == "untimed" || site.words.is_name(at + 1)))
            }),
        }
}

pub fn missing_semicolon(site: &Site) -> Vec<Repair> {
    if !site.expects(Rule::semicolon) {
        return Vec::new();
    }
    let (at, level, what) = (site.at, site.around.level, statement_name(site));
    let (edit, error) = if statement_starts(site, at, level) {
        let edit = site.insert(at, ";");
        let error = Diagnostic::error(Code::Semicolon, format!("{what} needs a `;` at its end"))
            .label(site.span(edit.range.clone()), "`;` is missing here")
            .help(format!("write `;` after `{}`", abridged(site.back(1))));
        (edit, error)
    } else if matches!(site.found(), "," | ":" | ".") && statement_starts(site, at + 1, level) {
        let message = format!("{what} ends with `;`, not `{}`", site.found());
        (
            site.replace(at..at + 1, ";"),
            Diagnostic::error(Code::Semicolon, message).help("write `;`"),
        )
    } else {
        return Vec::new();
    };
    vec![site.repair(Confidence::Likely, vec![edit], error)]
}

pub fn missing_brace(site: &Site) -> Vec<Repair> {
    if !site.expects(Rule::open_brace) {
        return Vec::new();
    }
    let (at, what) = (site.at, statement_name(site));
    let is_state = matches!(site.words.get(0), "activity" | "state");
    let inner = if is_state { Level::State } else { site.around.level };
    let is_empty =
        !site.around.spare_brace && (site.found() == ";" || (is_state && at == site.len()));
    let brace = if is_empty { " {}" } else { " {" };
    let edit = match site.found() {
        ";" | ":" if statement_starts(site, at + 1, inner) => site.replace(at..at + 1, brace),
        _ if statement_starts(site, at, inner) && site.words.get(site.len() - 1) != "{" => {
            site.insert(at, brace)
        }
        _ if !is_state && site.words.evident_start(at).is_some() => site.insert(at, brace),
        _ => return Vec::new(),
    };
    let (message, help) = if is_empty {
        (format!("{what} needs a block, even an empty one"), "write `{}` here")
    } else {
        (format!("{what} has no opening `{{`"), "write `{` here, and `}` where the block ends")
    };
    vec![site.repair(
        Confidence::Likely,
        vec![edit],
        Diagnostic::error(Code::Brace, message).help(help),
    )]
}

/// One token left out, or one symbol typed for another.
pub fn missing_token(site: &Site) -> Vec<Repair> {
    let at = site.at;
    let is_short = site.words.text.len() < LONGEST_QUOTE - 12;
    let context =
        if is_short { 0..site.len() } else { at.saturating_sub(3)..(at + 1).min(site.len()) };
    let mut repairs = Vec::new();
    for rule in OMISSIONS.into_iter().filter(|&rule| site.expects(rule)) {
        // A keyword just before was taken for a name: it is the name that is missing.
        let Some(token) = literal(rule).filter(|token| token != site.back(1)) else { continue };
        let tight = matches!(token.as_str(), ")" | "]" | "," | ":" | "()");
        let lead = if tight { "" } else { " " };
        let trail =
            if !tight && site.words.touches_previous(at) && site.found() != ";" { " " } else { "" };
        let mut edits = vec![site.insert(at, format!("{lead}{token}{trail}"))];
        let is_symbol = site.words.kind(at) == Some(TokenKind::Symbol);
        if is_symbol && !token.starts_with(char::is_alphabetic) {
            edits.push(site.replace(at..at + 1, token));
        }
        for edit in edits {
            let confidence = match rule {
                Rule::arrow | Rule::colon | Rule::assign => Confidence::Likely,
                _ => Confidence::Doubtful,
            };
            let edits = vec![edit];
            let help = format!("you may mean `{}`", site.preview(context.clone(), &edits));
            repairs.push(site.repair(confidence, edits, mismatch(site).help(help)));
        }
    }
    repairs
}

/// A symbol too many, or a word typed twice.
pub fn extra_token(site: &Site) -> Vec<Repair> {
    let found = site.found();
    let is_symbol =
        site.words.kind(site.at) == Some(TokenKind::Symbol) && !matches!(found, ";" | "{");
    let is_unseen = is_symbol && found.chars().all(is_invisible);
    let (at, confidence, error) = if is_unseen {
        (site.at, Confidence::Sure, mismatch(site).help("remove it"))
    } else if site.back(1) == "," {
        let error = Diagnostic::error(Code::UnexpectedWord, "nothing of the list follows this `,`");
        // An argument may be missing instead.
        let is_argument = found == ")" && site.words.get(site.at + 1) == ";";
        let confidence = if is_argument { Confidence::Doubtful } else { Confidence::Likely };
        (site.at - 1, confidence, error.help("remove the `,`"))
    } else if site.words.is_name(site.at) && (site.back(1) == found || site.back(2) == found) {
        let error = Diagnostic::error(
            Code::UnexpectedWord,
            format!("`{}` is written twice", abridged(found)),
        );
        (
            site.at,
            Confidence::Doubtful,
            error.label(site.span(site.range(site.at)), "").help("remove one"),
        )
    } else if is_symbol && !matches!(found, "`" | "\"" | "." | "-") {
        (site.at, Confidence::Doubtful, mismatch(site).help(format!("remove the `{found}`")))
    } else {
        return Vec::new();
    };
    let glues_words = site.words.touches_previous(at + 1) && site.words.is_name(at + 1);
    let edit = if glues_words { site.replace(at..at + 1, "") } else { site.remove(at..at + 1) };
    vec![site.repair(confidence, vec![edit], error)]
}
