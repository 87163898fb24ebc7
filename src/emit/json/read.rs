//! Reading an automaton back, trusting nothing in it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use serde_json::Value;
use serde_json::error::Category;

use super::VERSION;
use crate::automaton::{Automaton, Symbol, Transition};

/// What is wrong with the file, as a clause to follow its name.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReadError {
    #[error("it is empty")]
    Empty,
    #[error("it is not text in UTF-8 or UTF-16")]
    NotText,
    #[error("it is cut short at line {0}")]
    CutShort(usize),
    #[error("it is not valid JSON: {0}")]
    Syntax(String),
    #[error("it is not an automaton: {0}")]
    Shape(String),
    #[error("it has no `version`, so it is not an automaton from `--emit json`")]
    NoVersion,
    #[error("it has version {0}, and this tdes reads version {VERSION}")]
    Version(String),
    #[error("it lists the event `{0}` twice")]
    RepeatedEvent(String),
    #[error("a transition is on `{0}`, which is not among its `events`")]
    UnlistedEvent(String),
    #[error("`{field}` names state {state}, but `states` is {states} and they count from 0")]
    NoSuchState { field: &'static str, state: u32, states: u32 },
    #[error("state {state} has two transitions on `{event}`")]
    Nondeterministic { state: u32, event: String },
}

#[derive(Deserialize)]
#[serde(expecting = "an object with a `version`")]
struct Header {
    version: Option<Value>,
}

#[derive(Deserialize)]
struct Document<'a> {
    events: Vec<Event>,
    states: u32,
    initial: u32,
    marked: Vec<u32>,
    #[serde(borrow)]
    transitions: Vec<Row<'a>>,
}

#[derive(Deserialize)]
#[serde(expecting = "an event with `name`, `prohibitible` and `forcible`")]
struct Event {
    name: String,
    prohibitible: bool,
    forcible: bool,
}

#[derive(Deserialize)]
#[serde(expecting = "a transition such as [0, \"tick\", 1]")]
struct Row<'a>(u32, #[serde(borrow)] Cow<'a, str>, u32);

/// The reachable part of the automaton, numbered breadth first. Its events are those of the file,
/// in the file's order. The format does not say where the supervisor must force.
pub fn read(bytes: &[u8]) -> Result<Automaton, ReadError> {
    let text = decode(bytes)?;
    if text.trim().is_empty() {
        return Err(ReadError::Empty);
    }
    // The version comes first, because another one may have another shape.
    match serde_json::from_str::<Header>(&text)?.version {
        None => return Err(ReadError::NoVersion),
        Some(version) if version != VERSION => return Err(ReadError::Version(version.to_string())),
        Some(_) => {}
    }
    let document: Document = serde_json::from_str(&text)?;
    document.check_state("initial", document.initial)?;
    document.marked.iter().try_for_each(|&state| document.check_state("marked", state))?;
    let transitions = document.sorted_transitions()?;
    Ok(document.reachable_part(&transitions))
}

/// Windows PowerShell redirects output as UTF-16.
fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, ReadError> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, _, ..] => (UTF_16BE, 0),
        [_, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        .ok_or(ReadError::NotText)
}

impl From<serde_json::Error> for ReadError {
    fn from(error: serde_json::Error) -> Self {
        match error.classify() {
            Category::Eof => Self::CutShort(error.line()),
            Category::Data => {
                Self::Shape(error.to_string().replace("expected u32", "expected a whole number"))
            }
            Category::Syntax | Category::Io => Self::Syntax(error.to_string()),
        }
    }
}

impl Document<'_> {
    fn check_state(&self, field: &'static str, state: u32) -> Result<(), ReadError> {
        if state >= self.states {
            return Err(ReadError::NoSuchState { field, state, states: self.states });
        }
        Ok(())
    }

    fn sorted_transitions(&self) -> Result<Vec<Transition>, ReadError> {
        let mut ids = FxHashMap::default();
        for (id, event) in (0..).zip(&self.events) {
            if ids.insert(event.name.as_str(), id).is_some() {
                return Err(ReadError::RepeatedEvent(event.name.clone()));
            }
        }
        let mut transitions = Vec::with_capacity(self.transitions.len());
        for &Row(source, ref name, target) in &self.transitions {
            self.check_state("transitions", source.max(target))?;
            let event =
                *ids.get(&**name).ok_or_else(|| ReadError::UnlistedEvent(name.to_string()))?;
            transitions.push(Transition { source, event, target });
        }
        transitions.sort_unstable_by_key(|edge| (edge.source, edge.event, edge.target));
        transitions.dedup();
        let clash = |pair: &&[Transition]| {
            (pair[0].source, pair[0].event) == (pair[1].source, pair[1].event)
        };
        if let Some([edge, _]) = transitions.windows(2).find(clash) {
            let event = self.events[edge.event as usize].name.clone();
            return Err(ReadError::Nondeterministic { state: edge.source, event });
        }
        Ok(transitions)
    }

    /// Nothing is sized by `states`, which may be any number.
    fn reachable_part(self, transitions: &[Transition]) -> Automaton {
        let mut order = vec![self.initial];
        let mut numbers = FxHashMap::from_iter([(self.initial, 0)]);
        let mut kept = Vec::with_capacity(transitions.len());
        let mut source = 0;
        while let Some(&state) = order.get(source as usize) {
            for edge in leaving(transitions, state) {
                let target = *numbers.entry(edge.target).or_insert_with(|| {
                    order.push(edge.target);
                    order.len() as u32 - 1
                });
                kept.push(Transition { source, event: edge.event, target });
            }
            source += 1;
        }
        let marked: FxHashSet<_> = self.marked.into_iter().collect();
        let symbol =
            |Event { name, prohibitible, forcible }| Symbol { name, prohibitible, forcible };
        Automaton {
            tick: self.events.iter().position(|event| event.name == "tick").map(|id| id as u32),
            events: self.events.into_iter().map(symbol).collect(),
            marked: order.iter().map(|state| marked.contains(state)).collect(),
            must_force: vec![false; order.len()],
            transitions: kept,
            captions: Vec::new(),
        }
    }
}

/// Those of the transitions, which are sorted by source, that leave the state.
fn leaving(transitions: &[Transition], state: u32) -> &[Transition] {
    let rest = &transitions[transitions.partition_point(|edge| edge.source < state)..];
    &rest[..rest.iter().take_while(|edge| edge.source == state).count()]
}
