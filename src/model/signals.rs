//! The terminals of a controller. Synthesis needs none of this: to it an input is a plant.

use super::{ComponentId, EventId, Model, VariableId};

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

impl Model {
    /// The input that this plant stands for.
    pub fn input(&self, plant: ComponentId) -> Option<&Input> {
        let found = self.inputs.binary_search_by_key(&plant, |input| input.plant);
        found.ok().map(|index| &self.inputs[index])
    }
}
