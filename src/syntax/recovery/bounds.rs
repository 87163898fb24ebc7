//! An event's bounds in another notation: `(1, 2)`, `1..2`, `[1; 2]`, `[3]`, or without `in`.

use super::site::{Confidence, Repair, Site};
use crate::diagnostic::{Code, Diagnostic};

pub fn wrong_brackets(site: &Site) -> Vec<Repair> {
    rewrite(site).into_iter().collect()
}

fn rewrite(site: &Site) -> Option<Repair> {
    let word = |at| site.words.get(at);
    if word(0) != "event" {
        return None;
    }
    let mut edits = Vec::new();
    let has_in = (2..site.at.min(site.len())).find(|&at| word(at) == "in");
    let first = match has_in {
        Some(at) => at + 1,
        None if matches!(site.found(), ":" | "=") => {
            edits.push(site.remove(site.at..site.at + 1));
            site.at + 1
        }
        None => (2..=site.at).rfind(|&at| matches!(word(at), "[" | "(" | "{"))?,
    };
    // The `in` is there, but doubled or without a name before it.
    if word(first) == "in" || (has_in.is_none() && word(first - 1) == "in") {
        return None;
    }
    if has_in.is_none() {
        edits.push(site.insert(first, " in"));
    }
    let is_end = |at: usize| {
        matches!(word(at), "prohibitible" | "forcible") || (word(at) == ";" && at + 1 == site.len())
    };
    let closer = (first + 1..site.len()).find(|&at| word(at) == "]" && at < site.at);
    let end = (first..site.len()).find(|&at| is_end(at)).unwrap_or(site.len());
    if end == first || (word(first) == "[" && closer.is_some()) {
        return None;
    }
    let opened = matches!(word(first), "[" | "(" | "{" | "]" | "<");
    let closed = end - first > 1 && matches!(word(end - 1), "]" | ")" | "}" | "[" | ">");
    let inside = first + usize::from(opened)..end - usize::from(closed);
    if inside.is_empty() {
        return None;
    }
    if word(first) != "[" {
        let space = if site.words.touches_previous(first) { " " } else { "" };
        let kept = if opened { "" } else { word(first) };
        edits.push(site.replace(first..first + 1, format!("{space}[{kept}")));
    } else if has_in.is_none() && site.words.touches_previous(first) {
        edits.push(site.insert(first, " "));
    }
    let is_separator =
        |at: &usize| matches!(word(*at), "," | ".." | "..." | ";" | ":" | "to" | "–");
    match inside.clone().skip(1).find(is_separator) {
        Some(at) if word(at) == "," => {}
        Some(at) if at + 1 < inside.end => {
            edits.push(site.remove(at..at + 1));
            let space = if site.words.touches_previous(at + 1) { " " } else { "" };
            edits.push(site.insert(at + 1, format!(",{space}")));
        }
        Some(_) => return None,
        None => {
            let only = &site.words.text[site.stretch(inside.clone())];
            edits.push(site.insert(inside.end, format!(", {only}")));
        }
    }
    if !closed {
        edits.push(site.insert(end, "]"));
    } else if word(end - 1) != "]" {
        edits.push(site.replace(end - 1..end, "]"));
    }
    if edits.is_empty() {
        return None;
    }
    let message = match (has_in, opened && closed && (word(first), word(end - 1)) != ("[", "]")) {
        (None, _) => "an event's bounds come after the word `in`",
        (_, true) => "an event's bounds go in square brackets",
        (_, false) => "an event's bounds are written `[lower, upper]`",
    };
    let mended = site.preview(has_in.unwrap_or(1)..end, &edits);
    let error = Diagnostic::error(Code::ForeignNotation, message)
        .label(site.span(site.stretch(first..end)), "")
        .help(format!("write `{mended}`; both ends are included"));
    Some(site.repair(Confidence::Sure, edits, error))
}
