//! An identifier for each event and signal, whatever the model calls it.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Target;
use crate::model::{EventId, Model};

/// Leaves room for the usual prefix and a number in the 63 characters that C99 tells apart.
const LONGEST: usize = 48;

pub fn of_events(model: &Model, target: Target) -> Vec<String> {
    let names: Vec<_> = model.events.iter().map(|event| event.name.as_str()).collect();
    distinct(&names, model.tick().map(EventId::index), target)
}

pub fn of(names: &[&str], target: Target) -> Vec<String> {
    distinct(names, None, target)
}

/// In capitals, and with a letter first, so that they can stand alone.
pub fn of_constants(names: &[&str]) -> Vec<String> {
    let lettered = |name: &&str| match words(name)[0].starts_with(|c: char| c.is_ascii_digit()) {
        true => format!("E {name}"),
        false => (*name).to_owned(),
    };
    let names: Vec<_> = names.iter().map(lettered).collect();
    of(&names.iter().map(String::as_str).collect::<Vec<_>>(), Target::C)
}

/// In C and Structured Text they follow a prefix, so no keyword can be in the way.
///
/// Where names would collide *each* gets a number, in the order of the names. So a program that
/// spells the bare name stops compiling when a rival appears, and cannot drive the wrong event.
/// Only the name at `fixed` never does.
fn distinct(names: &[&str], fixed: Option<usize>, target: Target) -> Vec<String> {
    let (reserved, joint): (&[&str], _) = match target {
        Target::C => (&["COUNT"], "_"),
        Target::Rust => (&["ALL", "Self"], "V"),
        Target::Python | Target::StructuredText => (&[], "_"),
    };
    let key = |identifier: &str| match target {
        Target::StructuredText => identifier.to_ascii_uppercase(),
        _ => identifier.to_owned(),
    };
    let mut identifiers: Vec<_> = names.iter().map(|name| spelled(name, target)).collect();
    let mut uses = FxHashMap::<String, usize>::default();
    for identifier in identifiers.iter().map(String::as_str).chain(reserved.iter().copied()) {
        *uses.entry(key(identifier)).or_default() += 1;
    }
    let mut rivals: Vec<_> = (0..names.len())
        .filter(|&index| Some(index) != fixed && uses[&key(&identifiers[index])] > 1)
        .collect();
    rivals.sort_unstable_by_key(|&index| names[index]);
    let mut taken: FxHashSet<_> = uses.into_keys().collect();
    let mut numbers = FxHashMap::<String, usize>::default();
    for index in rivals {
        let bare = &mut identifiers[index];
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
