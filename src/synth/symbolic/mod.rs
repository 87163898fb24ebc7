//! The symbolic engine: sets of states as binary decision diagrams. `docs/symbolic.md` has the method.

mod bdd;
mod commands;
mod control;
mod directions;
mod faults;
mod first_states;
mod game;
mod guards;
mod losses;
mod nonblocking;
mod order;
mod permits;
mod runs;
mod slack;
mod solve;
mod space;
mod supervised;
mod transition;
mod verify;
mod winning;
mod word;

use std::sync::Arc;

pub use losses::SetGame;

use bdd::Bdd;
use game::SymbolicGame;
use runs::Region;
use slack::{Renewal, Slack};
use space::Space;
use transition::Transition;

use super::verification::{Counting, Subject, Verdict};
use super::{Fault, Flaw, Game, Method};
use crate::budget::{Budget, Entry, Stop};
use crate::lower::System;

/// In a race the explicit engine does this much work first, so small jobs never pay for diagrams.
const HANDICAP: u64 = 12_000_000;

pub struct Symbolic;

impl Method for Symbolic {
    fn entry(&self, system: &System) -> Option<Entry> {
        let fits = bdd::stack_for(order::bits(system)).is_ok();
        fits.then_some(Entry { handicap: HANDICAP, work_per_state: 0 })
    }

    fn game(&self, system: &Arc<System>, budget: &Budget) -> Result<Box<dyn Game>, Stop> {
        Ok(Box::new(SymbolicGame::new(system, budget)))
    }

    fn verify(&self, subject: &Subject, _: Counting, budget: &Budget) -> Result<Verdict, Stop> {
        verify::verify(subject, budget)
    }

    fn find(
        &self,
        flaw: Flaw,
        system: &Arc<System>,
        budget: &Budget,
    ) -> Result<Option<Fault>, Stop> {
        Ok(match flaw {
            Flaw::OutOfRange => faults::run_out_of_range(system, budget)?,
            Flaw::TimeStops => faults::run_that_stops_time(system, budget)?,
            Flaw::CycleWithoutTick(suspects) => {
                faults::cycle_without_tick(system, suspects, budget)?
            }
        })
    }
}
