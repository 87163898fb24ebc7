//! Answers to an engineer's questions: does it hold, how tight can it be, why not, and what happens.

mod blocking;
mod bounds;
mod conflict;
mod effort;
pub mod explain;
mod interventions;
mod purposes;
mod restarts;
mod run;
mod search;
mod simulate;
pub mod story;
pub mod verify;
pub mod words;

pub use blocking::Blocking;
pub use bounds::{BoundSearch, sharing_a_bound};
pub use conflict::{Cause, conflict, is_solvable};
pub use effort::Effort;
pub use explain::why_unsolvable;
pub use interventions::Interventions;
pub use purposes::{Purpose, purposes};
pub use restarts::restarted_timers;
pub use run::{Occurrence, replay};
pub use simulate::{Simulator, Wandering};

use crate::budget::Pace;
use search::least;
