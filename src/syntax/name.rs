//! Which words are names, and how any text is written as one.

use std::borrow::Cow;

use pest::unicode::{XID_CONTINUE, XID_START};
use unicode_normalization::UnicodeNormalization;

/// Every word that the grammar knows, sorted. All but the reserved ones can also be names.
#[rustfmt::skip]
pub const KEYWORDS: &[&str] = &[
    "activity", "after", "all", "alphabet", "always", "and", "any", "anywhere", "bool", "const",
    "count", "cover", "do", "duration", "else", "enum", "event", "false", "for", "forcible",
    "fresh", "group", "h", "hold", "if", "implies", "in", "include", "inf", "initial", "initially",
    "input", "int", "internal", "leave", "let", "marked", "marking", "max", "min", "ms", "never",
    "not", "observes", "once", "only", "or", "output", "paused", "plant", "prohibitible", "reach",
    "require", "rounding", "s", "safe", "spec", "state", "step", "steps", "strictly", "then",
    "tick", "ticks", "true", "unless", "untimed", "us", "var", "when", "within",
];

const RESERVED: [&str; 7] = ["tick", "inf", "true", "false", "not", "and", "or"];

pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.binary_search(&word).is_ok()
}

pub fn is_reserved(word: &str) -> bool {
    RESERVED.contains(&word)
}

pub fn starts_name(character: char) -> bool {
    character.is_ascii_alphabetic() || character == '_' || XID_START(character)
}

pub fn continues_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || XID_CONTINUE(character)
}

/// A name as a model must write it: in backticks where needed, with any backtick doubled.
pub fn quote_name(name: &str) -> Cow<'_, str> {
    if name.starts_with(starts_name) && name.chars().all(continues_name) && !is_reserved(name) {
        name.into()
    } else {
        format!("`{}`", name.replace('`', "``")).into()
    }
}

/// The name that a word, or a name in backticks, stands for.
pub fn unquote_name(written: &str) -> String {
    let name = match written.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')) {
        Some(inner) => inner.replace("``", "`"),
        None => written.into(),
    };
    if name.is_ascii() { name } else { name.nfc().collect() }
}

#[cfg(test)]
mod tests {
    use super::{KEYWORDS, quote_name, unquote_name};

    #[test]
    fn the_keywords_are_those_of_the_grammar() {
        let rules = include_str!("../../grammar/tdes.pest").lines();
        let found: Vec<_> =
            rules.filter_map(|line| line.strip_prefix("kw_")?.split('"').nth(1)).collect();
        assert_eq!(found, KEYWORDS);
        assert!(KEYWORDS.is_sorted());
    }

    #[test]
    fn names_are_quoted_only_where_needed() {
        let names = ["Dépôt", "leave", "_1", "or", "11", "M1.start", "a`b", "`"];
        let written = ["Dépôt", "leave", "_1", "`or`", "`11`", "`M1.start`", "`a``b`", "````"];
        assert_eq!(names.map(quote_name), written);
        assert_eq!(written.map(unquote_name), names);
    }
}
