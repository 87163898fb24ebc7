//! Reads a run as [`Model::format_run`] prints it.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::nearest;
use crate::model::{EventId, Model};

/// Names beyond these are not listed.
const MOST_LISTED: usize = 12;

#[derive(Debug, PartialEq, Eq)]
pub struct BadRun {
    pub message: String,
    pub help: String,
}

/// Names are parted by spaces or commas. Backticks hold a name with a space, and two of them inside
/// stand for one.
pub fn parse_events(model: &Model, text: &str) -> Result<Vec<EventId>, BadRun> {
    let ids: FxHashMap<_, _> = model.event_ids().map(|id| (model[id].name.as_str(), id)).collect();
    let mut events = Vec::new();
    for word in words(&text.nfc().collect::<String>())? {
        if let Some(&id) = ids.get(word.as_str()) {
            events.push(id);
            continue;
        }
        for name in word.split(',').filter(|name| !name.is_empty()) {
            events.push(*ids.get(name).ok_or_else(|| unknown(model, name))?);
        }
    }
    Ok(events)
}

/// Where the name that ends the text begins, for completing it.
pub fn last_word_start(text: &str) -> usize {
    let mut quoted = false;
    let gaps = text.char_indices().filter(|&(_, character)| {
        quoted ^= character == '`';
        character.is_whitespace() && !quoted
    });
    gaps.fold(0, |_, (index, gap)| index + gap.len_utf8())
}

fn words(text: &str) -> Result<Vec<String>, BadRun> {
    let (mut words, mut word, mut quoted) = (Vec::new(), String::new(), false);
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '`' if quoted && characters.next_if_eq(&'`').is_some() => word.push('`'),
            '`' => quoted = !quoted,
            _ if character.is_whitespace() && !quoted => words.push(std::mem::take(&mut word)),
            _ => word.push(character),
        }
    }
    if quoted {
        return Err(BadRun {
            message: format!("the backtick before \"{word}\" is never closed"),
            help: "put a backtick on each side of a name with a space".into(),
        });
    }
    words.push(word);
    Ok(words)
}

fn unknown(model: &Model, name: &str) -> BadRun {
    let names = model.events.iter().map(|event| event.name.as_str());
    let spaced = names
        .clone()
        .find(|found| found.contains(' ') && found.split(' ').any(|part| part == name));
    let suffix = format!(".{name}");
    let similar = nearest(name, names.clone())
        .or_else(|| names.clone().find(|found| found.ends_with(&suffix)));
    let help = match (spaced, similar) {
        _ if name == "tick" => "the model is untimed, so it has no `tick`".into(),
        (Some(spaced), _) => {
            format!(
                "a name with a space goes in backticks, and in a shell in single quotes: '`{spaced}`'"
            )
        }
        (None, Some(similar)) => format!("did you mean `{similar}`?"),
        (None, None) => {
            let listed: Vec<_> = model.event_ids().take(MOST_LISTED).collect();
            let more = if model.events.len() > MOST_LISTED { " ..." } else { "" };
            format!("its events are: {}{more}", model.format_run(&listed))
        }
    };
    BadRun { message: format!("the model has no event `{name}`"), help }
}
