//! A model as a [`System`]: the layout of a state, and the definition of each move.

mod graph;
mod order;
mod step;
mod system;

pub use graph::{Graph, Predecessors, REFUSED};
pub use order::structural_order;
pub use step::{Refusal, Step};
pub use system::{Deadline, Field, FieldId, FieldKind, Goal, Move, System, Wait};

use crate::automaton::Automaton;
use crate::budget::{Budget, Stop};
use crate::model::Model;

/// The plants' tick automaton, without specs.
pub fn tick_automaton(
    _model: &Model,
    _captions: bool,
    _budget: &Budget,
) -> Result<Automaton, Stop> {
    todo!()
}

/// The composed plants, before timing.
pub fn activity_graph(
    _model: &Model,
    _captions: bool,
    _budget: &Budget,
) -> Result<Automaton, Stop> {
    todo!()
}
