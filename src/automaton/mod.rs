//! The plain automaton, and its minimisation.

mod minimize;
mod partition;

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

/// Deterministic, and reachable from state 0. States are numbered breadth first, in event order.
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    /// The model's events, in the model's order.
    pub events: Vec<Symbol>,
    /// The index of `tick`, where the automaton has one.
    pub tick: Option<u32>,
    /// One for each state.
    pub marked: Vec<bool>,
    /// One for each state: the plant could tick, but the supervisor forces an event first.
    pub must_force: Vec<bool>,
    /// Sorted by source, then by event.
    pub transitions: Vec<Transition>,
    /// Activities, timers and counters of each state, a line for each. Empty unless asked for.
    pub captions: Vec<String>,
}

impl Automaton {
    pub fn states(&self) -> usize {
        self.marked.len()
    }
}
