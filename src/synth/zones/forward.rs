//! Steps forwards, and the search for all that the start leads to.
//!
//! A clock here counts on for ever, where a timer without an upper bound stops at its lower one. So
//! a point stands for the state in which each timer is the lesser of its clock and its field's
//! `max`, and many points stand for one state. A set need not hold all of those.

use super::arena::{Arena, Edge, Location, Ticks};
use super::clocks::ClockKind;
use super::sets::{Ceiling, Clock, Federation, Set, Sets, UNBOUNDED, Zone};
use crate::budget::{Budget, Stop};

/// In nominal nanoseconds.
const WORK_PER_STEP: u64 = 250;

/// Which points a search may take for others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision<'a> {
    /// The reachable states, without counters.
    States,
    /// The states that are reachable within these bounds, each with the least counters that a run
    /// gives it, and perhaps with larger ones.
    Counters(&'a [u32]),
}

/// Its zones are over [`Self::clocks`] of their location.
pub struct Forward<'a> {
    pub arena: &'a Arena,
    pub sets: Sets,
    precision: Precision<'a>,
}

impl<'a> Forward<'a> {
    pub fn new(arena: &'a Arena, precision: Precision<'a>, budget: &Budget) -> Self {
        Self { arena, sets: Sets::new(budget), precision }
    }

    pub fn clocks(&self, location: Location) -> &'a [Clock] {
        let running = &self.arena.timing(location).running;
        let is_followed = |&clock: &Clock| {
            matches!(self.precision, Precision::Counters(_))
                || matches!(self.arena.clocks.kind(clock), ClockKind::Timer(_))
        };
        &running[..running.partition_point(is_followed)]
    }

    /// The one point at which every run starts, in location 0.
    pub fn start(&self) -> Zone {
        Zone::everything(0).renumbered(&vec![Some(0); self.clocks(0).len() + 1])
    }

    /// `post`: the points to which an edge that is not refused takes these, missing no deadline.
    pub fn after(
        &mut self,
        source: Location,
        edge: Edge,
        zones: &[Zone],
    ) -> Result<Vec<Zone>, Stop> {
        self.sets.spend(WORK_PER_STEP)?;
        let (action, clocks) = (self.arena.action(edge), self.clocks(source));
        let mut leaving = self.sets.restricted(zones, clocks, &action.guard)?;
        if action.takes_time && matches!(self.precision, Precision::Counters(_)) {
            // A counter is tested as the move arrives, before meeting the deadline clears it.
            leaving = self.sets.restricted(&leaving, clocks, &self.on_time(source, 1))?;
        }
        let ticks = action.takes_time.into();
        self.sets.moved(leaving, [clocks, self.clocks(edge.target)], ticks, &action.resets)
    }

    /// These points as far as they are `within`, and all that they reach by waiting there.
    pub fn waiting(
        &mut self,
        location: Location,
        zones: &[Zone],
        within: &Federation,
    ) -> Result<Vec<Zone>, Stop> {
        self.sets.spend(WORK_PER_STEP)?;
        let clocks = self.clocks(location);
        let mut limit = self.arena.timing(location).invariant.clone();
        if matches!(self.precision, Precision::Counters(_)) {
            let on_time = self.sets.store(self.on_time(location, 0));
            limit = self.sets.intersection(&limit, &on_time)?;
        }
        let inside = self.sets.restricted(zones, clocks, &limit)?;
        let inside = self.sets.restricted(&inside, clocks, within)?;
        if inside.is_empty() || self.arena.ticks[location as usize] != Ticks::Delay {
            return Ok(inside);
        }
        self.sets.waited(inside, clocks, [&limit, within])
    }

    /// Where each counter has so many ticks to spare.
    fn on_time(&self, location: Location, spare: i64) -> Federation {
        let range = |&clock: &Clock| match (self.arena.clocks.kind(clock), self.precision) {
            (ClockKind::Counter(deadline), Precision::Counters(bounds)) => {
                Some((clock, 0, i64::from(bounds[deadline]) - spare))
            }
            _ => None,
        };
        Federation::of_ranges(self.clocks(location).iter().filter_map(range))
    }

    fn ceilings(&self, location: Location) -> Vec<Ceiling> {
        let ceiling = |&clock: &Clock| match self.arena.clocks.kind(clock) {
            ClockKind::Timer(event) => {
                let event = &self.arena.system.model[event];
                let last = event.upper.map_or(event.lower.into(), |upper| i64::from(upper) + 1);
                Ceiling { smaller: last, larger: last }
            }
            ClockKind::Counter(_) => Ceiling { smaller: 0, larger: UNBOUNDED },
        };
        std::iter::once(Ceiling::ORIGIN).chain(self.clocks(location).iter().map(ceiling)).collect()
    }
}

/// Points by location, in the order of the locations.
pub type Layer = Vec<(Location, Vec<Zone>)>;

/// A breadth-first search from the start, in which an edge and the wait after it are one step.
///
/// A short cycle beside a long timer adds one round of the cycle at a time, so the steps grow with
/// the ratio of the two. They do not grow as all bounds do.
pub struct Search<'a> {
    pub forward: Forward<'a>,
    /// The set that runs keep to in each location. It must not tell apart points that stand for one
    /// state, nor prefer a larger counter.
    within: Option<&'a [Set]>,
    reached: Vec<Vec<Zone>>,
    arriving: Vec<Vec<Zone>>,
    /// The locations that have points arriving.
    frontier: Vec<Location>,
}

impl<'a> Search<'a> {
    pub fn new(forward: Forward<'a>, within: Option<&'a [Set]>) -> Self {
        let reached = vec![Vec::new(); forward.arena.locations().len()];
        let mut arriving = reached.clone();
        arriving[0].push(forward.start());
        Self { forward, within, reached, arriving, frontier: vec![0] }
    }

    /// What the next step adds, with some points that were known. `None` once there is no more.
    pub fn advance(&mut self) -> Result<Option<Layer>, Stop> {
        let (forward, mut layer) = (&mut self.forward, Layer::new());
        let everything = forward.sets.everything.clone();
        self.frontier.sort_unstable();
        for location in self.frontier.drain(..) {
            let index = location as usize;
            let within = self.within.map_or(&everything, |sets| &sets[index]);
            let arriving = std::mem::take(&mut self.arriving[index]);
            let found = forward.waiting(location, &arriving, within)?;
            let ceilings = forward.ceilings(location);
            let new = forward.sets.absorb(&mut self.reached[index], &found, &ceilings)?;
            if !new.is_empty() {
                layer.push((location, new));
            }
        }
        for (location, zones) in &layer {
            for edge in forward.arena.moves(*location) {
                let index = edge.target as usize;
                if self.within.is_some_and(|sets| sets[index].is_empty()) {
                    continue;
                }
                let after = forward.after(*location, edge, zones)?;
                if self.arriving[index].is_empty() && !after.is_empty() {
                    self.frontier.push(edge.target);
                }
                self.arriving[index].extend(after);
            }
        }
        Ok((!layer.is_empty()).then_some(layer))
    }

    /// For each location, points that stand for exactly its reachable states.
    pub fn finish(mut self) -> Result<Vec<Set>, Stop> {
        while self.advance()?.is_some() {}
        let store = |(location, zones)| {
            let clocks = self.forward.clocks(location).into();
            self.forward.sets.store(Federation::new(clocks, zones))
        };
        Ok((0..).zip(self.reached).map(store).collect())
    }
}
