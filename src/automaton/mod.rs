//! The plain automaton, and its minimisation.

mod beginning;
mod minimize;
mod partition;

use crate::model::NamedValues;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub prohibitible: bool,
    pub forcible: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transition {
    pub source: u32,
    pub event: u32,
    pub target: u32,
}

/// A first state of a model that has several, and the state of the automaton that it leads to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub state: u32,
    pub values: NamedValues,
}

/// Deterministic, and reachable from its initial states. States are numbered breadth first, in event order.
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    /// The model's events, in the model's order.
    pub events: Vec<Symbol>,
    /// The index of `tick`, where the automaton has one.
    pub tick: Option<u32>,
    /// Empty where the model has one first state; then state 0 is the initial one.
    pub entries: Vec<Entry>,
    /// One for each state.
    pub marked: Vec<bool>,
    /// One for each state: the plant could tick, but the supervisor forces an event first.
    pub must_force: Vec<bool>,
    /// Sorted by source, then by event.
    pub transitions: Vec<Transition>,
    /// Activities, timers and counters of each state, a line for each. Empty unless asked for.
    pub captions: Vec<String>,
    /// It is a supervisor, and not the most permissive one.
    pub allows_less: bool,
}

impl Automaton {
    pub fn states(&self) -> usize {
        self.marked.len()
    }

    /// The initial states, which come first.
    pub fn initial_states(&self) -> std::ops::RangeInclusive<u32> {
        0..=self.entries.iter().map(|entry| entry.state).max().unwrap_or(0)
    }
}
