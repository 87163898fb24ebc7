//! An identifier for each event, whatever the model calls it.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Target;
use crate::model::Model;

/// Leaves room for the usual prefix and a number in the 63 characters that C99 tells apart.
const LONGEST: usize = 48;

/// In C and Structured Text they follow a prefix, so no keyword can be in the way.
///
/// Where names would collide *each* gets a number, in the order of the names. So a program that
/// spells the bare name stops compiling when a rival appears, and cannot drive the wrong event.
pub fn of_events(model: &Model, target: Target) -> Vec<String> {
    let (reserved, joint): (&[&str], _) = match target {
        Target::C => (&["COUNT"], "_"),
        Target::Rust => (&["ALL", "Self"], "V"),
        Target::Python | Target::StructuredText => (&[], "_"),
    };
    let key = |identifier: &str| match target {
        Target::StructuredText => identifier.to_ascii_uppercase(),
        _ => identifier.to_owned(),
    };
    let mut identifiers: Vec<_> =
        model.events.iter().map(|event| spelled(&event.name, target)).collect();
    let mut uses = FxHashMap::<String, usize>::default();
    for identifier in identifiers.iter().map(String::as_str).chain(reserved.iter().copied()) {
        *uses.entry(key(identifier)).or_default() += 1;
    }
    let mut rivals: Vec<_> = model
        .event_ids()
        .filter(|&id| !model.is_tick(id) && uses[&key(&identifiers[id.index()])] > 1)
        .collect();
    rivals.sort_unstable_by_key(|&id| &model[id].name);
    let mut taken: FxHashSet<_> = uses.into_keys().collect();
    let mut numbers = FxHashMap::<String, usize>::default();
    for id in rivals {
        let bare = &mut identifiers[id.index()];
        let number = numbers.entry(key(bare)).or_default();
        *bare = loop {
            *number += 1;
            let numbered = format!("{bare}{joint}{number}");
            if taken.insert(key(&numbered)) {
                break numbered;
            }
        };
    }
    identifiers
}

fn spelled(name: &str, target: Target) -> String {
    let words = words(name);
    let mut identifier = match target {
        Target::C => words.join("_").to_ascii_uppercase(),
        Target::Python | Target::StructuredText => words.join("_"),
        Target::Rust => {
            let prefix = if words[0].starts_with(|c: char| c.is_ascii_digit()) { "E" } else { "" };
            let capitalised = words.iter().map(|word| word[..1].to_ascii_uppercase() + &word[1..]);
            prefix.to_owned() + &capitalised.collect::<String>()
        }
    };
    identifier.truncate(LONGEST);
    identifier.trim_end_matches('_').to_owned()
}

/// The runs of ASCII letters and digits, at least one. Accents go; another script's letter is its code.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for c in name.nfd().filter(|&c| !is_combining_mark(c)) {
        match c {
            _ if c.is_ascii_alphanumeric() => spaced.push(c),
            'ß' => spaced += "ss",
            _ if c.is_alphanumeric() => spaced += &format!(" u{:04X} ", u32::from(c)),
            _ => spaced.push(' '),
        }
    }
    let words: Vec<_> = spaced.split_whitespace().map(str::to_owned).collect();
    if words.is_empty() { vec!["event".into()] } else { words }
}
