//! The points from which no run is late or comes to a breach. No choice is left to a controller here.
//!
//! ```text
//! steady = X ∩ on time ∩ ¬breach ∩ ⋂ (¬guard(e) ∪ pre(e, X))      over all edges e
//! X      = the greatest X = steady ∩ (¬delaying ∪ pre(tick, X))
//! ```
//!
//! Any `X` that is left as it is holds all that its points reach, wherever the search began.

use std::collections::BTreeSet;

use super::agenda::Order;
use super::arena::{Arena, Location};
use super::breaches::Breaches;
use super::sets::Set;
use super::step::Stepper;
use crate::budget::{Budget, Stop};
use crate::synth::verification::Subject;

pub struct Faultless<'a> {
    stepper: Stepper<'a>,
    breaches: Vec<Breaches>,
    /// Those of the first so many locations are clear of breaches.
    sets: Vec<Set>,
    cleared: usize,
    /// The sets began as those of a forward search, so each clock is tied to the others.
    is_tied: bool,
    order: Order,
    /// The ranks of the locations that may have to shrink, and the rank that this sweep is at.
    pending: BTreeSet<u32>,
    rank: u32,
    has_lost_a_start: bool,
}

impl<'a> Faultless<'a> {
    /// It looks only `within` these sets, if they are given.
    pub fn new(
        subject: &Subject,
        arena: &'a Arena,
        within: Option<Vec<Set>>,
        budget: &Budget,
    ) -> Self {
        let stepper = Stepper::new(arena, &arena.system.written_bounds(), budget);
        let breaches = subject.properties.iter().filter_map(|&it| Breaches::of(it, subject, arena));
        Self {
            breaches: breaches.collect(),
            is_tied: within.is_some(),
            sets: within
                .unwrap_or_else(|| vec![stepper.sets.everything.clone(); arena.locations().len()]),
            cleared: 0,
            order: Order::new(arena),
            pending: arena.locations().collect(),
            rank: 0,
            has_lost_a_start: false,
            stepper,
        }
    }

    /// In nominal nanoseconds.
    pub fn work(&self) -> u64 {
        self.stepper.sets.work()
    }

    /// After the last step. None if a first state is not among the points.
    pub fn sets(self) -> Option<Vec<Set>> {
        (!self.has_lost_a_start).then_some(self.sets)
    }

    /// Looks at one location, and says whether there is more to do.
    pub fn step(&mut self) -> Result<bool, Stop> {
        let arena = self.stepper.arena;
        let location = if self.cleared < self.sets.len() {
            let location = self.cleared as Location;
            self.sets[self.cleared] = self.clear_of_breaches(location)?;
            self.cleared += 1;
            location
        } else {
            let next = self.pending.range(self.rank..).next().or(self.pending.first());
            let Some(&rank) = next else { return Ok(false) };
            self.pending.remove(&rank);
            self.rank = rank + 1;
            let location = self.order.location(rank);
            let steady = self.steady(location)?;
            let left = self.staying_in(location, steady)?;
            if !self.stepper.sets.contains(&left, &self.sets[location as usize])? {
                self.sets[location as usize] = left;
                self.pending
                    .extend(arena.sources.of(location).iter().map(|&at| self.order.rank(at)));
            }
            location
        };
        let is_first = arena.skeleton.first_states().contains(&location);
        self.has_lost_a_start |= is_first && !self.sets[location as usize].holds(|_| 0);
        Ok(!self.has_lost_a_start)
    }

    fn clear_of_breaches(&mut self, location: Location) -> Result<Set, Stop> {
        let (stepper, all) = (&mut self.stepper, &self.sets[location as usize]);
        let mut set = stepper.sets.intersection(&stepper.on_time(location).clone(), all)?;
        for breach in &self.breaches {
            let points = breach.at(stepper, location)?;
            set = stepper.sets.difference(&set, &points)?;
        }
        stepper.sets.simplified(&set)
    }

    /// The points of the location's set from which every edge leads into the set of its target.
    fn steady(&mut self, location: Location) -> Result<Set, Stop> {
        let (stepper, mut steady) = (&mut self.stepper, self.sets[location as usize].clone());
        for edge in stepper.arena.moves(location) {
            let (action, after) = (stepper.arena.action(edge), &self.sets[edge.target as usize]);
            if steady.is_empty() || stepper.loses_nothing(edge, after) {
                continue;
            }
            let leading = stepper.leading_to(location, edge, after)?;
            let taking = stepper.sets.intersection(&steady, &action.guard)?;
            // To cut where nothing is lost would only make more zones.
            if !stepper.sets.contains(&leading, &taking)? {
                let harmless = stepper.sets.union(&action.unguarded, &leading)?;
                steady = stepper.sets.intersection(&steady, &harmless)?;
            }
        }
        if steady == self.sets[location as usize] {
            Ok(steady)
        } else {
            stepper.sets.simplified(&steady)
        }
    }

    /// The points of `steady` that no wait takes out of it.
    fn staying_in(&mut self, location: Location, steady: Set) -> Result<Set, Stop> {
        let arena = self.stepper.arena;
        if steady.is_empty() || !arena.delays(location) {
            return Ok(steady);
        }
        let (delaying, sets) = (self.stepper.delaying(location)?, &mut self.stepper.sets);
        if self.is_tied {
            // Such a set is narrow, and few of its points leave it.
            let (waiting, next) =
                (sets.intersection(&steady, &delaying)?, sets.before_tick(&steady)?);
            if sets.contains(&next, &waiting)? {
                return Ok(steady);
            }
            let exits = sets.difference(&waiting, &next)?;
            let leaving = sets.until(&waiting, &exits)?;
            let left = sets.difference(&steady, &leaving)?;
            return sets.simplified(&left);
        }
        // Each end of a wait is followed back alone, which keeps the clocks of the others out of it.
        let forced = arena.unforced.get(&location).map(|it| sets.complement(it)).transpose()?;
        let (endless, mut staying) = (sets.endless(&steady)?, sets.nothing.clone());
        for end in [&endless].into_iter().chain(&forced).chain(&arena.urgency(location).due) {
            let ending = sets.until(&steady, end)?;
            if !sets.contains(&staying, &ending)? {
                staying = sets.union(&staying, &ending)?;
                if sets.contains(&staying, &steady)? {
                    return Ok(steady);
                }
            }
        }
        sets.simplified(&staying)
    }
}
