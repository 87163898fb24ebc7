//! Names and file names with the wrong quotes, or with none.

use super::site::{Confidence, Repair, Site, abridged};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::extent::is_arrow;
use crate::syntax::grammar::Rule;
use crate::syntax::name::{is_reserved, quote_name};
use crate::syntax::token::{TokenKind, is_quote};

const VALUE_FOLLOWS: [&str; 8] = ["=", ":", "in", "when", "never", "leave", "reach", "within"];

pub fn wrong_quotes(site: &Site) -> Vec<Repair> {
    let found = site.found();
    let is_text =
        matches!(site.words.kind(site.at), Some(TokenKind::Text | TokenKind::ForeignText));
    let (tokens, message, mended) = if site.expects(Rule::text) {
        let end = site.len() - usize::from(site.words.get(site.len() - 1) == ";");
        let tokens = site.at..if is_text { site.at + 1 } else { end };
        if tokens.is_empty() {
            return Vec::new();
        }
        let path = site.words.text[site.stretch(tokens.clone())]
            .trim_matches(|edge| is_quote(edge) || "<>`".contains(edge));
        let message = match found {
            "\"" => "this file name has no closing quote",
            _ if is_text && !found.starts_with('\'') => {
                "a file name takes straight quotes, not curly ones"
            }
            _ => "a file name goes in double quotes",
        };
        (tokens, message, format!("\"{path}\""))
    } else if is_text {
        let name = quote_name(found.trim_matches(is_quote)).into_owned();
        (site.at..site.at + 1, "a name does not go in quotes", name)
    } else {
        return Vec::new();
    };
    let help = match abridged(&mended) {
        name if name.starts_with('`') => format!("write it in backticks: {name}"),
        plain => format!("write `{plain}`"),
    };
    let error = Diagnostic::error(Code::BadQuotes, message).help(help);
    vec![site.repair(Confidence::Sure, vec![site.replace(tokens, mended)], error)]
}

/// A reserved word, a number or `pick-up` where a name belongs.
pub fn needs_backticks(site: &Site) -> Vec<Repair> {
    let words = site.words;
    let is_plain = |at| matches!(words.kind(at), Some(TokenKind::Word | TokenKind::Number));
    let is_part = |at| is_plain(at) || matches!(words.get(at), "-" | "." | "$" | "@" | "'");
    let joined = |at: usize| words.touches_previous(at) && is_part(at) && is_part(at - 1);
    if !is_part(site.at) {
        return Vec::new();
    }
    // A `.` before the mistake was a correct step of a path.
    let first = (0..=site.at).rfind(|&at| !joined(at) || words.get(at - 1) == ".").unwrap_or(0);
    let end = (site.at + 1..).find(|&at| !joined(at)).unwrap_or(site.len());
    let name = &words.text[site.stretch(first..end)];
    let shown = abridged(name);
    let before = words.get(first.wrapping_sub(1));
    let is_target = is_arrow(before);
    // In a value, a stray `and` or number is far more likely a slip than a name.
    let in_value = (1..first).any(|at| VALUE_FOLLOWS.contains(&words.get(at)));
    let plausible = if is_target { !name.contains('.') } else { before == "." || !in_value };
    if !plausible || !is_plain(first) || !is_plain(end - 1) {
        return Vec::new();
    }
    let message = if is_reserved(name) {
        format!("`{name}` is reserved, so it cannot be a plain name")
    } else if words.kind(first) == Some(TokenKind::Number) {
        format!("`{shown}` starts with a digit, so it cannot be a plain name")
    } else if let Some(symbol) = (first..end).find(|&at| !is_plain(at)) {
        format!("a plain name cannot have `{}` in it", words.get(symbol))
    } else {
        return Vec::new();
    };
    let (help, mended) = match name {
        "tick" => (
            "choose another name: `tick` is the clock, which needs no declaration".into(),
            "tick_".into(),
        ),
        _ => {
            (format!("choose another name, or write it in backticks: `{shown}`"), quote_name(name))
        }
    };
    let error = Diagnostic::error(Code::NotAPlainName, message).help(help);
    let confidence = if in_value { Confidence::Likely } else { Confidence::Sure };
    vec![site.repair(confidence, vec![site.replace(first..end, mended)], error)]
}
