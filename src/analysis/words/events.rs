//! Runs as reports print them and people type them.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::nearest;
use crate::lower::Run;
use crate::model::{EventId, Model};

/// Names beyond these are not listed.
const MOST_LISTED: usize = 12;
/// Times in a run are added up in 64 bits, with room to spare.
const MOST_TICKS: u64 = 1_000_000_000_000;
/// Linux takes no argument above 128 KiB, so a much longer run could not be pasted.
const MOST_PRINTED_BYTES: usize = 100_000;

#[derive(Debug, PartialEq, Eq)]
pub struct BadRun {
    pub message: String,
    pub help: String,
}

/// The line of a report that gives a run, such as its `trace`. An empty run has none.
pub fn run_line(model: &Model, heading: &str, run: &Run) -> String {
    if run.is_empty() {
        return String::new();
    }
    let mut line = format!("  {heading}:");
    for stretch in run.stretches() {
        line.extend([" ", &stretch.format(model)]);
        if line.len() > MOST_PRINTED_BYTES {
            return format!("  {heading}: ({} events, too many to print)\n", run.len());
        }
    }
    line + "\n"
}

/// Names are parted by spaces or commas. Backticks hold a name with a space, and two of them inside
/// stand for one. `tick*3` is three ticks, unless it is itself a name.
pub fn parse_events(model: &Model, text: &str) -> Result<Run, BadRun> {
    let ids: FxHashMap<_, _> = model.event_ids().map(|id| (model[id].name.as_str(), id)).collect();
    let read = |word: &str| {
        let (name, count) = if ids.contains_key(word) { (word, 1) } else { counted_name(word) };
        ids.get(name).map(|&id| (id, count))
    };
    let (mut run, mut ticks, mut others) = (Run::new(), 0, 0);
    for word in words(&text.nfc().collect::<String>())? {
        let parts = if read(&word).is_some() { vec![&*word] } else { word.split(',').collect() };
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            let (id, count) = read(part).ok_or_else(|| unknown(model, counted_name(part).0))?;
            let (taken, most, what) = match model.is_tick(id) {
                true => (&mut ticks, MOST_TICKS, "ticks"),
                false => (&mut others, Run::MOST_SINGLE_EVENTS, "events that are not ticks"),
            };
            if count > most - *taken {
                return Err(BadRun {
                    message: format!("`{part}` makes the run too long"),
                    help: format!("a run has at most {most} {what}"),
                });
            }
            *taken += count;
            run.repeat(id, count);
        }
    }
    Ok(run)
}

/// One name needs no backticks, but may have them. None where the text is a run of another length.
pub fn parse_event(model: &Model, text: &str) -> Result<Option<EventId>, BadRun> {
    if let Some(event) = model.event_ids().find(|&event| model[event].name == text) {
        return Ok(Some(event));
    }
    Ok(parse_events(model, text)?.single())
}

/// Parts `tick*3` into its name and its count. Any other word counts once.
fn counted_name(word: &str) -> (&str, u64) {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    match word.rsplit_once('*') {
        Some((name, count)) if !name.is_empty() && is_number(count) => {
            (name, count.parse().unwrap_or(u64::MAX))
        }
        _ => (word, 1),
    }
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

pub(super) fn words(text: &str) -> Result<Vec<String>, BadRun> {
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
    words.retain(|word| !word.is_empty());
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
