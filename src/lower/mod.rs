//! A model as a [`System`]: the layout of a state, the definition of each move, and exploration.

mod classes;
mod counter;
mod cycles;
mod explore;
mod first_states;
mod graph;
pub mod memory;
mod order;
mod packed;
mod paths;
mod position;
mod predecessors;
mod rules;
mod run;
mod step;
mod system;
mod timer;
mod unfold;
mod wait;

pub use classes::Classes;
pub use counter::{Bounds, covers, no_looser};
pub use cycles::{components, for_each_component};
pub use explore::{Explorer, Extent};
pub use first_states::least_first_values;
pub use graph::{Graph, REFUSED};
pub use order::structural_order;
pub use paths::shortest_path;
pub use position::{Denial, Position};
pub use predecessors::Predecessors;
pub use rules::Rules;
pub use run::{Run, Stretch};
pub use step::{Refusal, Step};
pub use system::{Deadline, Field, FieldId, FieldKind, System};
pub use timer::{Dwell, Timer};
pub use unfold::{Needs, activity_graph, tick_automaton, unfold};
pub use wait::QuietTicks;
