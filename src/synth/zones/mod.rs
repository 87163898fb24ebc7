//! The zone engine: locations one by one, and timers as ranges and differences, so that the length
//! of a tick costs nothing. `docs/zones.md` has the method.

mod agenda;
mod arena;
mod breaches;
mod build;
mod clocks;
mod commands;
mod control;
mod coreach;
mod envelope;
mod faultless;
mod faults;
mod forward;
mod guards;
mod losses;
mod odds;
mod permits;
mod progress;
mod returns;
mod search;
mod separation;
mod sets;
mod solve;
mod step;
mod verify;
mod waits;
mod walk;
mod winning;

use std::sync::Arc;

pub(super) use clocks::{ClockKind, ClockTable};
pub use losses::TimedGame;
pub use odds::{has_competing_deadlines, has_long_times};
pub(super) use separation::Separator;
pub(super) use sets::{Clock, Clocks, Federation, Set, Sets, Zone, clocks_of_either, negation};

use self::agenda::Order;
use self::arena::Arena;
use self::solve::Solution;
use self::winning::WinningZones;
use super::verification::{Counting, Subject, Verdict};
use super::{Engine, Fault, Flaw, Game, Method, Needs, Solutions, Supervisor};
use crate::budget::{Budget, Entry, Stop};
use crate::lower::System;
use crate::model::MAX_BOUND;

pub struct Zones;

impl Method for Zones {
    fn entry(&self, system: &System) -> Option<Entry> {
        odds::entry(system)
    }

    fn game(&self, system: &Arc<System>, budget: &Budget) -> Result<Box<dyn Game>, Stop> {
        let arena = Arc::new(Arena::new(system, budget)?);
        Ok(Box::new(ZoneGame {
            order: Order::new(&arena).into(),
            arena,
            solutions: Solutions::default(),
        }))
    }

    fn verify(
        &self,
        subject: &Subject,
        counting: Counting,
        budget: &Budget,
    ) -> Result<Verdict, Stop> {
        verify::verify(subject, counting, budget)
    }

    fn find(
        &self,
        flaw: Flaw,
        system: &Arc<System>,
        budget: &Budget,
    ) -> Result<Option<Fault>, Stop> {
        faults::find(flaw, &Arena::new(system, budget)?, budget)
    }
}

#[derive(Clone)]
struct ZoneGame {
    arena: Arc<Arena>,
    order: Arc<Order>,
    solutions: Solutions<Solution>,
}

impl Game for ZoneGame {
    fn engine(&self) -> Engine {
        Engine::Zones
    }

    fn solvable(&mut self, bounds: &[Option<u32>], budget: &Budget) -> Result<bool, Stop> {
        if self.solutions.recall(bounds).is_none() {
            let looser = self.solutions.looser_than(bounds).map(|(_, solution)| solution);
            let Some(solution) = solve::solve(&self.arena, &self.order, bounds, looser, budget)?
            else {
                return Ok(false);
            };
            self.solutions.add(bounds, solution);
        }
        Ok(true)
    }

    fn initial_needs(&self) -> Needs {
        self.solutions.latest().map_or(Needs::new(), |(bounds, Solution { winning: sets, .. })| {
            let bounds: Vec<_> = bounds.iter().map(|bound| bound.unwrap_or(MAX_BOUND)).collect();
            let (arena, skeleton) = (&self.arena, &self.arena.skeleton);
            let needs =
                |at| winning::needs(arena, &sets[at as usize], &skeleton.unpack(at), &bounds);
            skeleton.first_states().flat_map(needs).collect()
        })
    }

    fn fork(&self) -> Option<Box<dyn Game>> {
        Some(Box::new(self.clone()))
    }

    fn supervisor(&mut self, budget: &Budget) -> Result<Option<Supervisor>, Stop> {
        let system = self.arena.system.clone();
        if !self.solvable(&system.written_bounds(), budget)? {
            return Ok(None);
        }
        let sets = self.solutions.latest().map(|(_, solution)| solution.winning.clone());
        Ok(sets.map(|sets| Supervisor::new(system, WinningZones::new(self.arena.clone(), sets))))
    }
}
