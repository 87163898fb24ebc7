//! All that the start leads to, found forwards. Counts, summaries and envelopes need it.
//!
//! A clock here counts on for ever, where a timer without an upper bound stops at its lower one. So
//! a point stands for the state in which each timer is the lesser of its clock and its field's
//! `max`. A wait ties every running clock to every other, so the zones are over all of them.

use num_bigint::BigUint;

use super::agenda::Queue;
use super::arena::{Arena, Location};
use super::clocks::ClockKind;
use super::sets::{Ceiling, Clock, Clocks, Set, Sets, UNBOUNDED, Zone};
use super::step::Stepper;
use crate::budget::{Budget, Stop};

/// In nominal nanoseconds.
const WORK_PER_STEP: u64 = 400;

/// Each state that runs reach, with the least counters that they give it and with all larger ones.
pub struct Reached {
    /// For each location, zones over [`Self::clocks`].
    zones: Vec<Vec<Zone>>,
    has_counters: bool,
}

/// What a search does with the counters of deadlines.
#[derive(Clone, Copy)]
pub enum Counters<'a> {
    /// It has all, and runs keep to these winning sets.
    Winning(&'a [Set]),
    /// It has those that rules read.
    Read,
    /// Likewise, but each may jump ahead, and no run is late. That takes far fewer zones.
    ReadOrLarger,
}

/// A search that is under way.
pub struct Spreading<'a> {
    pub reached: Reached,
    stepper: Stepper<'a>,
    counters: Counters<'a>,
    arriving: Vec<Vec<Zone>>,
    queue: Queue,
}

impl<'a> Spreading<'a> {
    pub fn new(arena: &'a Arena, counters: Counters<'a>, budget: &Budget) -> Self {
        let stepper = match counters {
            Counters::Read => Stepper::watching(arena, budget),
            _ => Stepper::new(arena, &arena.system.written_bounds(), budget),
        };
        let mut arriving = vec![Vec::new(); arena.locations().len()];
        let has_counters = matches!(counters, Counters::Winning(_));
        let reached = Reached { zones: arriving.clone(), has_counters };
        let mut queue = Queue::new(arriving.len());
        for location in arena.skeleton.first_states() {
            let zeroes = vec![Some(0); reached.clocks(arena, location).len() + 1];
            arriving[location as usize].push(Zone::everything(0).renumbered(&zeroes));
            queue.extend(&[location]);
        }
        Self { reached, stepper, counters, arriving, queue }
    }

    /// In nominal nanoseconds.
    pub fn work(&self) -> u64 {
        self.stepper.sets.work()
    }

    /// Goes on from one location, unless none is left.
    pub fn step(&mut self) -> Result<bool, Stop> {
        let Self { reached, stepper, arriving, queue, .. } = self;
        let Some(location) = queue.pop() else { return Ok(false) };
        let (arena, counters, everything) =
            (stepper.arena, self.counters, stepper.sets.everything.clone());
        let within = |at: Location| match counters {
            Counters::Winning(sets) => &sets[at as usize],
            _ => &everything,
        };
        let (clocks, on_time) =
            (reached.clocks(arena, location), stepper.on_time(location).clone());
        let is_forced = arena.unforced.contains_key(&location);
        let delaying = is_forced.then(|| stepper.delaying(location)).transpose()?;
        let (sets, invariant) = (&mut stepper.sets, &arena.urgency(location).invariant);
        let arrived = std::mem::take(&mut arriving[location as usize]);
        let mut zones = sets.restricted(&arrived, &clocks, within(location))?;
        if let Some(delaying) = delaying {
            let waiting = sets.restricted(&zones, &clocks, &delaying)?;
            let waited = sets.waited(waiting, &clocks, [invariant, &delaying])?;
            zones.extend(waited.into_iter().filter_map(|zone| zone.shifted(1)));
        } else if arena.delays(location) && !zones.is_empty() {
            zones = sets.waited(zones, &clocks, [invariant, within(location)])?;
        }
        let known = &mut reached.zones[location as usize];
        let new = sets.absorb(known, &zones, &ceilings(arena, &clocks, counters))?;
        // Widening may have added points that are past an upper bound.
        let mut new = sets.restricted(&new, &clocks, invariant)?;
        if matches!(counters, Counters::ReadOrLarger) {
            new = sets.restricted(&new, &clocks, &on_time)?;
        }
        for edge in
            arena.moves(location).filter(|edge| !new.is_empty() && !within(edge.target).is_empty())
        {
            sets.spend(WORK_PER_STEP)?;
            let action = arena.action(edge);
            let mut leaving = sets.restricted(&new, &clocks, &action.guard)?;
            if action.takes_time {
                // A counter is tested as the move arrives, before meeting the deadline clears it.
                let in_time = sets.before_tick(&on_time)?;
                leaving = sets.restricted(&leaving, &clocks, &in_time)?;
            }
            let to = reached.clocks(arena, edge.target);
            let keeps = |clock| arena.keeps(clock, location, edge);
            let after = sets.moved(leaving, [&clocks, &to], action.takes_time.into(), keeps)?;
            if !after.is_empty() {
                arriving[edge.target as usize].extend(after);
                queue.extend(&[edge.target]);
            }
        }
        Ok(true)
    }
}

impl Reached {
    /// Runs keep to the winning sets, where those are given. Otherwise only the counters that rules
    /// read play a part.
    ///
    /// A short cycle beside a long timer adds one round of the cycle at a time, so the steps grow
    /// with the ratio of the two. They do not grow as all bounds do.
    pub fn explore(arena: &Arena, winning: Option<&[Set]>, budget: &Budget) -> Result<Self, Stop> {
        let mut search =
            Spreading::new(arena, winning.map_or(Counters::Read, Counters::Winning), budget);
        while search.step()? {}
        Ok(search.reached)
    }

    pub fn clocks(&self, arena: &Arena, location: Location) -> Clocks {
        let mut clocks = arena.running_clocks(location);
        clocks.retain(|clock| self.has_counters || arena.stop(*clock).is_some());
        clocks
    }

    pub fn zones(&self, location: Location) -> &[Zone] {
        &self.zones[location as usize]
    }

    /// How many states there are, with any counters.
    pub fn count(&self, arena: &Arena, budget: &Budget) -> Result<BigUint, Stop> {
        let (mut sets, mut total) = (Sets::new(budget), BigUint::ZERO);
        for location in arena.locations().filter(|&at| !self.zones(at).is_empty()) {
            let mut timers = arena.running_clocks(location);
            timers.retain(|clock| arena.stop(*clock).is_some());
            let sources: Vec<_> = (0..=timers.len()).map(Some).collect();
            let zones = self.zones(location).iter().map(|zone| zone.renumbered(&sources));
            let states = as_states(arena, location, &timers, zones.collect(), &mut sets)?;
            total += sets.count(&states)?;
        }
        Ok(total)
    }
}

/// The zones with one point for each state: the one whose timers stop where the state's do.
pub fn as_states(
    arena: &Arena,
    location: Location,
    clocks: &[Clock],
    zones: Vec<Zone>,
    sets: &mut Sets,
) -> Result<Vec<Zone>, Stop> {
    let stops = |(x, &clock): (usize, &Clock)| Some((x, arena.stop(clock)?.into()));
    let zones = sets.restricted(&zones, clocks, &arena.urgency(location).invariant)?;
    sets.capped(zones, &Vec::from_iter((1..).zip(clocks).filter_map(stops)))
}

fn ceilings(arena: &Arena, clocks: &[Clock], counters: Counters) -> Vec<Ceiling> {
    let ceiling = |&clock: &Clock| match arena.clocks.kind(clock) {
        ClockKind::Timer(timer) => {
            let system = &arena.system;
            let last =
                i64::from(system.timer_max(timer)) + i64::from(system.upper(timer).is_some());
            Ceiling { smaller: last, larger: last }
        }
        ClockKind::Counter(_) => match (counters, arena.last_value(clock)) {
            (Counters::Read, Some(last)) => Ceiling { smaller: last, larger: last },
            _ => Ceiling { smaller: 0, larger: UNBOUNDED },
        },
    };
    std::iter::once(Ceiling::ORIGIN).chain(clocks.iter().map(ceiling)).collect()
}
