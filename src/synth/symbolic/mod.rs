//! The symbolic engine: sets of states as binary decision diagrams. `docs/symbolic.md` has the method.

mod bdd;
mod control;
mod faults;
mod game;
mod layout;
mod runs;
mod slack;
mod solve;
mod space;
mod transition;
mod winning;
mod word;

use std::sync::Arc;

pub use bdd::Bdd;
pub use faults::{cycle_without_tick, run_out_of_range, run_that_stops_time};
pub use game::SymbolicGame;
pub use runs::Region;
pub use slack::{Renewal, Slack};
pub use space::Space;
pub use transition::Transition;

use super::Game;
use crate::budget::{Budget, Stop};
use crate::lower::System;

/// The game explores when it is first asked something.
pub fn explore(system: &Arc<System>, budget: &Budget) -> Result<Box<dyn Game>, Stop> {
    Ok(Box::new(SymbolicGame::new(system, budget)?))
}
