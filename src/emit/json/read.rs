//! Reading an automaton back, trusting nothing in it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use serde_json::Value;
use serde_json::error::Category;

use super::{ONE_START, SEVERAL_STARTS};
use crate::automaton::{Automaton, Entry, Symbol, Transition};
use crate::model::{FirstValue, NamedValues};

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
    #[error("it has version {0}, and this tdes reads versions {ONE_START} and {SEVERAL_STARTS}")]
    Version(String),
    #[error("it lists the event `{0}` twice")]
    RepeatedEvent(String),
    #[error("a transition is on `{0}`, which is not among its `events`")]
    UnlistedEvent(String),
    #[error("`{field}` names state {state}, but `states` is {states} and they count from 0")]
    NoSuchState { field: &'static str, state: u32, states: u32 },
    #[error("state {state} has two transitions on `{event}`")]
    Nondeterministic { state: u32, event: String },
    #[error("its `initial` lists no state")]
    NoEntry,
    #[error("the first value of `{0}` is not a name, a whole number, `true` or `false`")]
    BadFirstValue(String),
    #[error("the entries of its `initial` do not all have values for the same names")]
    UnevenEntries,
    #[error("its `initial` has two states for the first values `{0}`")]
    AmbiguousEntry(String),
}

#[derive(Deserialize)]
#[serde(expecting = "an object with a `version`")]
struct Header {
    version: Option<Value>,
}

#[derive(Deserialize)]
struct Document<'a, Initial> {
    events: Vec<Event>,
    states: u32,
    initial: Initial,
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
#[serde(expecting = "an entry with a `state` and its `values`")]
struct WrittenEntry {
    state: u32,
    values: BTreeMap<String, Value>,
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
        None => Err(ReadError::NoVersion),
        Some(version) if version == ONE_START => {
            let document: Document<u32> = serde_json::from_str(&text)?;
            document.automaton(&[document.initial], Vec::new())
        }
        Some(version) if version == SEVERAL_STARTS => {
            let document: Document<Vec<WrittenEntry>> = serde_json::from_str(&text)?;
            let states: Vec<_> = document.initial.iter().map(|entry| entry.state).collect();
            document.automaton(&states, entries(&document.initial)?)
        }
        Some(version) => Err(ReadError::Version(version.to_string())),
    }
}

fn entries(written: &[WrittenEntry]) -> Result<Vec<Entry>, ReadError> {
    let names = written.first().ok_or(ReadError::NoEntry)?.values.keys();
    let mut states = FxHashMap::default();
    let entry = |WrittenEntry { state, values }: &WrittenEntry| {
        if !values.keys().eq(names.clone()) {
            return Err(ReadError::UnevenEntries);
        }
        let values = NamedValues(values.iter().map(first_value).collect::<Result<_, _>>()?);
        let text = values.to_string();
        if *states.entry(text.clone()).or_insert(*state) != *state {
            return Err(ReadError::AmbiguousEntry(text));
        }
        Ok(Entry { state: *state, values })
    };
    written.iter().map(entry).collect()
}

fn first_value((name, value): (&String, &Value)) -> Result<(String, FirstValue), ReadError> {
    let value = match value {
        Value::Bool(truth) => Some(FirstValue::Bool(*truth)),
        Value::String(text) => Some(FirstValue::Name(text.clone())),
        other => other.as_i64().map(FirstValue::Integer),
    };
    Ok((name.clone(), value.ok_or_else(|| ReadError::BadFirstValue(name.clone()))?))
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

impl<Initial> Document<'_, Initial> {
    fn automaton(&self, initial: &[u32], entries: Vec<Entry>) -> Result<Automaton, ReadError> {
        initial.iter().try_for_each(|&state| self.check_state("initial", state))?;
        self.marked.iter().try_for_each(|&state| self.check_state("marked", state))?;
        Ok(self.reachable_part(initial, entries, &self.sorted_transitions()?))
    }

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
    fn reachable_part(
        &self,
        initial: &[u32],
        mut entries: Vec<Entry>,
        transitions: &[Transition],
    ) -> Automaton {
        let (mut order, mut numbers) = (Vec::new(), FxHashMap::default());
        for &state in initial {
            numbers.entry(state).or_insert_with(|| {
                order.push(state);
                order.len() as u32 - 1
            });
        }
        entries.iter_mut().for_each(|entry| entry.state = numbers[&entry.state]);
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
        let marked: FxHashSet<_> = self.marked.iter().collect();
        let symbol = |&Event { ref name, prohibitible, forcible }| Symbol {
            name: name.clone(),
            prohibitible,
            forcible,
        };
        Automaton {
            tick: self.events.iter().position(|event| event.name == "tick").map(|id| id as u32),
            events: self.events.iter().map(symbol).collect(),
            entries,
            marked: order.iter().map(|state| marked.contains(state)).collect(),
            must_force: vec![false; order.len()],
            transitions: kept,
            ..Automaton::default()
        }
    }
}

/// Those of the transitions, which are sorted by source, that leave the state.
fn leaving(transitions: &[Transition], state: u32) -> &[Transition] {
    let rest = &transitions[transitions.partition_point(|edge| edge.source < state)..];
    &rest[..rest.iter().take_while(|edge| edge.source == state).count()]
}
