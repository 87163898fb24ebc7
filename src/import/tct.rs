//! The `.ads` files of TCT.

use std::collections::BTreeMap;

use super::context::{Context, Result, damaged, mistaken, unsupported};
use super::network::{Component, Edge, Event, Network};
use super::term::Term;
use super::text::Piece;
use crate::model::Role;
use crate::source::Span;

/// How each section's heading begins.
const HEADINGS: [&str; 5] =
    ["State size", "Marker states", "Vocal states", "Transitions", "Forcible events"];

struct Section<'a> {
    heading: Span,
    lines: Vec<Piece<'a>>,
}

pub fn read(file: Piece, stem: &str, role: Role, context: &mut Context) -> Result<Network> {
    let (title, [size, markers, vocal, transitions, forcible]) = sections(file, context)?;
    let missing = |heading: &str| {
        damaged(file.last_line(), format!("the file ends without a `{heading}:` section"))
    };
    let size = size.ok_or_else(|| missing(HEADINGS[0]))?;
    let markers = markers.ok_or_else(|| missing(HEADINGS[1]))?;
    let transitions = transitions.ok_or_else(|| missing(HEADINGS[3]))?;
    if let Some(line) = vocal.iter().flat_map(|section| &section.lines).next() {
        let help = "they serve hierarchical control; remove them to import the automaton alone";
        return Err(unsupported(line.span, "vocal states", help));
    }

    let [count] = size.lines[..] else {
        return Err(damaged(size.heading, "one number must follow `State size`"));
    };
    let name = title.map_or(stem, |title| without_extension(title.text));
    let mut component = Component::new(name, role, title.unwrap_or(count).span);
    let states = context.admit(count.number("the number of states")?, "states", count.span)?;
    for state in 0..states {
        component.add_state(state.to_string(), false, count.span);
    }
    component.start_at((states > 0).then_some((0, count.span)).as_slice())?;
    let state = |word: Piece| match word.number("a state")? {
        state if state < states as u64 => Ok(state as usize),
        _ => {
            let message = format!("there is no state {}: the last is {}", word.text, states - 1);
            Err(mistaken(word.span, message))
        }
    };

    let (all, listed): (Vec<Piece>, _) = markers.words().partition(|word| word.text == "*");
    for word in listed {
        component.states[state(word)?].marked = Term::TRUE;
    }
    if !all.is_empty() {
        component.states.iter_mut().for_each(|state| state.marked = Term::TRUE);
    }

    let mut labels = BTreeMap::new();
    let mut triples = Vec::new();
    for line in transitions.lines {
        let words: Vec<Piece> = line.words().collect();
        let (whole, []) = words.as_chunks() else {
            let message = "a transition is three numbers: source, event and target";
            return Err(damaged(line.span, message));
        };
        for &[source, event, target] in whole {
            let label = label(event)?;
            labels.entry(label).or_insert(event.span);
            triples.push((state(source)?, label, state(target)?, line.span));
        }
    }
    let mut events: Vec<Event> = labels.iter().map(|(&label, &span)| event(label, span)).collect();
    let labels: Vec<u32> = labels.into_keys().collect();
    for (source, label, target, span) in triples {
        let event = labels.partition_point(|&other| other < label);
        component.add_edge(Edge::plain(source, event, target, span));
    }
    for word in forcible.iter().flat_map(Section::words).chain(forcible_in_export(file)) {
        let label = label(word)?;
        match labels.binary_search(&label) {
            Ok(index) => events[index].forcible = Some(word.span),
            Err(_) => events.push(Event { forcible: Some(word.span), ..event(label, word.span) }),
        }
    }
    Ok(Network::of(events, component))
}

/// The format has no sure place for forcible events, so `--emit ads` lists them in a comment.
fn forcible_in_export(file: Piece<'_>) -> impl Iterator<Item = Piece<'_>> {
    const LIST: &str = "# Forcible:";
    let is_export = file.text.starts_with("# Written by tdes.");
    file.lines()
        .take_while(move |line| is_export && line.text.starts_with('#'))
        .filter(|line| line.text.starts_with(LIST))
        .flat_map(|line| line.slice(LIST.len(), line.text.len()).split(|letter| letter == ','))
        .map(|label| label.slice(0, label.text.trim_end_matches(',').len()))
}

/// The automaton's name, and the sections in the order of [`HEADINGS`].
fn sections<'a>(
    file: Piece<'a>,
    context: &mut Context,
) -> Result<(Option<Piece<'a>>, [Option<Section<'a>>; 5])> {
    let (mut title, mut current) = (None, None);
    let mut sections: [Option<Section>; 5] = Default::default();
    for line in file.lines() {
        let line = line.slice(0, line.text.find('#').unwrap_or(line.text.len())).trim();
        if line.text.is_empty() {
            continue;
        }
        context.spend(1 + line.text.len() / 8, line.span)?;
        let begins = |heading: &&str| {
            line.text.get(..heading.len()).is_some_and(|start| start.eq_ignore_ascii_case(heading))
        };
        if let Some(colon) = line.text.rfind(':')
            && let Some(index) = HEADINGS.iter().position(begins)
        {
            if sections[index].is_some() {
                let message = format!("this is a second `{}:` section", HEADINGS[index]);
                return Err(damaged(line.span, message));
            }
            let lines = line.slice(colon + 1, line.text.len()).lines().collect();
            sections[index] = Some(Section { heading: line.span, lines });
            current = Some(index);
        } else if line.text.ends_with(':') {
            let help = "tdes reads states, marker states, transitions and forcible events";
            return Err(unsupported(line.span, format!("the section `{}`", line.text), help));
        } else if let Some(section) = current.and_then(|index| sections[index].as_mut()) {
            section.lines.push(line);
        } else if title.replace(line).is_some() {
            return Err(damaged(line.span, "`State size` must follow the automaton's name"));
        }
    }
    Ok((title, sections))
}

impl<'a> Section<'a> {
    fn words(&self) -> impl Iterator<Item = Piece<'a>> {
        self.lines.iter().flat_map(|line| line.words())
    }
}

fn label(word: Piece) -> Result<u32> {
    let label = u32::try_from(word.number("an event")?);
    label.map_err(|_| damaged(word.span, "this number is too large for an event"))
}

fn event(label: u32, span: Span) -> Event {
    let mut event = Event::new(label.to_string(), span);
    event.claim_controllable(label % 2 == 1, span);
    event
}

fn without_extension(title: &str) -> &str {
    match title.rsplit_once('.') {
        Some((stem, extension)) if extension.eq_ignore_ascii_case("ads") => stem,
        _ => title,
    }
}
