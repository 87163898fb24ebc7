//! A model as a [`System`]: the layout of a state, the definition of each move, and exploration.

mod cycles;
mod explore;
mod graph;
pub mod memory;
mod order;
mod packed;
mod position;
mod predecessors;
mod step;
mod system;
mod unfold;

pub use cycles::components;
pub use explore::{Explorer, Scope};
pub use graph::{Graph, REFUSED};
pub use order::structural_order;
pub use position::{Denial, Position};
pub use predecessors::Predecessors;
pub use step::{Refusal, Step};
pub use system::{Deadline, Field, FieldId, FieldKind, System};
pub use unfold::{Needs, activity_graph, tick_automaton, unfold};
