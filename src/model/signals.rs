//! The terminals of a controller. Synthesis needs none of this: to it an input is a plant.

use std::sync::Arc;

use super::{ComponentId, Enumeration, EventId, Expr, Model, VariableId};

/// A value that the world changes. Its plant has one activity, and an event for each value.
#[derive(Clone, Debug)]
pub struct Input {
    pub plant: ComponentId,
    /// It has the input's own name.
    pub value: VariableId,
    /// In a timed model: a change needs this and clears it, and `tick` sets it.
    pub settled: Option<VariableId>,
    /// For each value from the least, the event that changes the input to it.
    pub changes: Vec<EventId>,
}

/// A value that generated code offers.
#[derive(Clone, Debug)]
pub struct Output {
    pub name: String,
    pub value: Expr,
    pub boolean: bool,
    pub enumeration: Option<Arc<Enumeration>>,
}

impl Model {
    /// False for what only keeps an input to one change in a tick.
    pub fn is_written(&self, variable: VariableId) -> bool {
        self.input(self[variable].owner).is_none_or(|input| input.value == variable)
    }

    /// The input that the event changes.
    pub fn changed_by(&self, event: EventId) -> Option<&Input> {
        self.inputs.iter().find(|input| input.changes.contains(&event))
    }

    /// The input that this plant stands for.
    pub fn input(&self, plant: ComponentId) -> Option<&Input> {
        let found = self.inputs.binary_search_by_key(&plant, |input| input.plant);
        found.ok().map(|index| &self.inputs[index])
    }
}
