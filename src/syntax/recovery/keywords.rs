//! Keywords that are misspelt, borrowed from elsewhere or out of order.

use super::site::{Confidence, Repair, Site, abridged};
use super::wording::literal;
use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::syntax::entry::STARTERS;
use crate::syntax::grammar::Level;
use crate::syntax::name::{KEYWORDS, is_keyword};
use crate::syntax::token::TokenKind;

/// The words that start a statement of a rules file.
pub const RULE_STARTERS: [&str; 6] = ["allow", "force", "initially", "let", "serve", "version"];

/// A keyword, and what other languages and the literature say for it.
const SYNONYMS: [(&str, &[&str]); 26] = [
    ("prohibitible", &["controllable", "prohibited", "disableable"]),
    ("forcible", &["forced", "force", "enforceable"]),
    ("plant", &["automaton", "machine", "component", "process", "generator", "template"]),
    ("spec", &["specification", "requirement"]),
    ("require", &["requirement", "assert", "ensure"]),
    ("activity", &["location", "mode"]),
    ("event", &["events"]),
    ("initial", &["init", "start"]),
    ("marked", &["marker", "final", "accepting"]),
    ("const", &["constant", "let", "define"]),
    ("var", &["variable", "let", "disc"]),
    ("include", &["import", "use"]),
    ("when", &["if", "while", "where"]),
    ("do", &["then"]),
    ("within", &["in"]),
    ("after", &["of", "from", "since"]),
    ("any", &["exists", "some"]),
    ("all", &["forall", "every"]),
    ("int", &["integer", "number"]),
    ("bool", &["boolean"]),
    ("duration", &["time"]),
    ("us", &["µs", "μs", "usec", "microsecond", "microseconds"]),
    ("ms", &["msec", "millisecond", "milliseconds"]),
    ("s", &["sec", "secs", "second", "seconds"]),
    ("min", &["mins", "minute", "minutes"]),
    ("h", &["hr", "hrs", "hour", "hours"]),
];

/// The built-in type that an unknown type's name seems to stand for.
pub fn intended_type(name: &str) -> Option<&'static str> {
    const TYPES: [&str; 4] = ["int", "bool", "duration", "event"];
    let lower = name.to_lowercase();
    let mut synonyms = SYNONYMS.iter().filter(|(keyword, _)| TYPES.contains(keyword));
    let borrowed = synonyms.find(|(_, others)| others.contains(&lower.as_str()));
    borrowed.map(|(keyword, _)| *keyword).or_else(|| nearest(name, TYPES))
}

/// A misspelt keyword often passes for a name, so that the match stops a word or two later.
pub fn wrong_word(site: &Site) -> Vec<Repair> {
    let mut places: Vec<_> = (0..3).filter_map(|back| site.at.checked_sub(back)).collect();
    places.extend((site.at > 2).then_some(0));
    places.retain(|&at| site.words.kind(at) == Some(TokenKind::Word));
    places.into_iter().flat_map(|at| replacements(site, at)).collect()
}

fn replacements(site: &Site, at: usize) -> Vec<Repair> {
    let word = site.words.get(at);
    let lower = word.to_lowercase();
    let shown = abridged(word);
    let mut repairs = Vec::new();
    let mut propose = |keyword: &str, confidence, message: String| {
        let error =
            Diagnostic::error(Code::WrongKeyword, message).help(format!("write `{keyword}`"));
        repairs.push(site.repair(confidence, vec![site.replace(at..at + 1, keyword)], error));
    };
    if lower != word && is_keyword(&lower) {
        propose(&lower, Confidence::Sure, format!("`{word}` must be in lower case"));
    }
    for (keyword, others) in SYNONYMS {
        if others.contains(&lower.as_str()) && (at > 0 || site.words.get(1) != "(") {
            let confidence = if is_keyword(word) { Confidence::Likely } else { Confidence::Sure };
            propose(keyword, confidence, format!("the word here is `{keyword}`, not `{word}`"));
        }
    }
    let fitting: Vec<String> = match at {
        0 if site.around.level == Level::Rules => RULE_STARTERS.map(String::from).into(),
        0 => STARTERS.iter().map(|known| known.0.into()).collect(),
        _ if at == site.at => site.expected.iter().flat_map(|&rule| literal(rule)).collect(),
        _ => KEYWORDS.iter().map(|&keyword| keyword.into()).collect(),
    };
    // Short words resemble each other by chance, and a wrong unit would go unnoticed.
    let fitting = fitting.iter().map(String::as_str).filter(|keyword| keyword.len() > 2);
    if !is_keyword(&lower)
        && let Some(keyword) = nearest(word, fitting)
    {
        propose(keyword, Confidence::Sure, format!("`{shown}` is not a keyword"));
    }
    if lower == "uncontrollable" && (at == site.at || at == 0) {
        let error = Diagnostic::error(Code::WrongKeyword, "there is no flag `uncontrollable`")
            .label(site.span(site.range(at)), "")
            .help("remove it: an event cannot be disabled unless it is `prohibitible`");
        repairs.push(site.repair(Confidence::Sure, vec![site.remove(at..at + 1)], error));
    }
    repairs
}

/// `initial activity Idle {` or `event go prohibitible in [1, inf];`
pub fn flags_out_of_order(site: &Site) -> Vec<Repair> {
    let word = |at| site.words.get(at);
    let is_flag = |at| matches!(word(at), "initial" | "marked" | "prohibitible" | "forcible");
    let end = site.len() - 1;
    let Some(first) = (0..=site.at.min(end)).find(|&at| is_flag(at)) else { return Vec::new() };
    let after = (first..end).find(|&at| !is_flag(at)).unwrap_or(end);
    if after == end || !matches!(word(end), ";" | "{") || (first > 1 && word(after) != "in") {
        return Vec::new();
    }
    let flags = (first..after).map(word).collect::<Vec<_>>().join(" ");
    let edits = vec![site.remove(first..after), site.insert(end, format!(" {flags}"))];
    let place = if word(after) == "in" { "bounds" } else { "name" };
    let error = Diagnostic::error(
        Code::Misplaced,
        format!("`{}` goes after the {place}", abridged(&flags)),
    )
    .label(site.span(site.stretch(first..after)), "")
    .help(format!("write `{}`", site.preview(0..site.len(), &edits)));
    vec![site.repair(Confidence::Likely, edits, error)]
}
