//! One step backwards: the points of a location from which a move, or a wait and then a move,
//! leads to given sets.

use super::arena::{Arena, Edge, Location, Ticks};
use super::clocks::ClockKind;
use super::sets::{Clock, Federation, Set, Sets, UNBOUNDED};
use crate::budget::{Budget, Stop};
use crate::lower::REFUSED;
use crate::model::{EventId, MAX_BOUND};

/// In nominal nanoseconds.
const WORK_PER_EDGE: u64 = 25;
pub const WORK_PER_GLANCE: u64 = 10;

pub struct Stepper<'a> {
    pub arena: &'a Arena,
    pub sets: Sets,
    /// For each of the arena's lists of waits, where no counter is past its bound.
    on_time: Vec<Set>,
}

impl<'a> Stepper<'a> {
    /// A bound of `None` counts as the largest that a model can have.
    pub fn new(arena: &'a Arena, bounds: &[Option<u32>], budget: &Budget) -> Self {
        Self::limiting(arena, |deadline| bounds[deadline].unwrap_or(MAX_BOUND).into(), budget)
    }

    /// One to which no move is late.
    pub fn watching(arena: &'a Arena, budget: &Budget) -> Self {
        Self::limiting(arena, |_| UNBOUNDED, budget)
    }

    fn limiting(arena: &'a Arena, bound: impl Fn(usize) -> i64, budget: &Budget) -> Self {
        let mut sets = Sets::new(budget);
        let range = |&clock: &Clock| match arena.clocks.kind(clock) {
            ClockKind::Counter(deadline) => Some((clock, 0, bound(deadline))),
            ClockKind::Timer(_) => None,
        };
        let ranges = arena.waits.values.iter().map(|counters| counters.iter().filter_map(range));
        let on_time = ranges.map(|ranges| sets.store(Federation::of_ranges(ranges))).collect();
        Self { arena, sets, on_time }
    }

    pub fn on_time(&self, location: Location) -> &Set {
        &self.on_time[self.arena.waits.index(location)]
    }

    /// True where it is plain that the edge takes every point that is on time into `after`.
    pub fn loses_nothing(&self, edge: Edge, after: &Set) -> bool {
        after == self.on_time(edge.target) && !self.arena.action(edge).takes_time
    }

    /// The points whose clocks the edge would take into `after` in time, were it eligible.
    pub fn leading_to(&mut self, source: Location, edge: Edge, after: &Set) -> Result<Set, Stop> {
        self.sets.spend(WORK_PER_EDGE)?;
        let action = self.arena.action(edge);
        let mut before = after.clone();
        for &clock in after.clocks() {
            if clock != self.arena.clocks.stopwatch() && !self.arena.keeps(clock, source, edge) {
                before = self.sets.before_reset(&before, clock)?;
            }
        }
        if action.takes_time {
            // A counter is tested as the move arrives, before meeting the deadline clears it.
            before = self.sets.intersection(&before, &self.on_time(source).clone())?;
            before = self.sets.before_tick(&before)?;
        }
        Ok(before)
    }

    /// `pre`: where the edge is eligible, and leads into `after` without missing a deadline.
    pub fn before(&mut self, source: Location, edge: Edge, after: &Set) -> Result<Set, Stop> {
        let leading = self.leading_to(source, edge, after)?;
        self.sets.intersection(&leading, &self.arena.action(edge).guard)
    }

    /// Where time can pass by a delay, and is then in the set.
    pub fn before_delay(&mut self, location: Location, after: &Set) -> Result<Set, Stop> {
        if !self.arena.delays(location) {
            return Ok(self.sets.nothing.clone());
        }
        let before = self.sets.before_tick(after)?;
        let delaying = self.delaying(location)?;
        self.sets.intersection(&before, &delaying)
    }

    /// In a location with a delay: where no timer is due, and no `force` holds.
    pub fn delaying(&mut self, location: Location) -> Result<Set, Stop> {
        let patient = &self.arena.urgency(location).patient;
        match self.arena.unforced.get(&location) {
            Some(unforced) => self.sets.intersection(patient, unforced),
            None => Ok(patient.clone()),
        }
    }

    /// Where one of the wanted moves is eligible. A delay counts as a `tick` that is not refused.
    pub fn eligible(
        &mut self,
        location: Location,
        wanted: impl Fn(EventId, Location) -> bool,
    ) -> Result<Set, Stop> {
        let arena = self.arena;
        let delays = arena.delays(location)
            && arena.system.model.tick().is_some_and(|tick| wanted(tick, location));
        let delay = delays.then(|| self.delaying(location)).transpose()?;
        let edges = arena.edges.of(location);
        self.sets.spend(WORK_PER_GLANCE * edges.len() as u64)?;
        let actions = edges.iter().filter(|edge| wanted(arena.action(**edge).event, edge.target));
        let guards = actions.map(|&edge| &arena.action(edge).guard).chain(&delay);
        if guards.clone().any(|guard| guard.is_plainly_everything()) {
            return Ok(self.sets.everything.clone());
        }
        let nothing = self.sets.nothing.clone();
        guards.into_iter().try_fold(nothing, |found, guard| self.sets.union(&found, guard))
    }

    /// Where none of the wanted moves is eligible, among the points that pass no upper bound.
    pub fn stuck(
        &mut self,
        location: Location,
        wanted: impl Fn(EventId, Location) -> bool,
    ) -> Result<Set, Stop> {
        let (arena, urgency) = (self.arena, self.arena.urgency(location));
        // Time passes until a timer is due, and then its event is eligible.
        let delays = arena.delays_freely(location)
            && arena.system.model.tick().is_some_and(|tick| wanted(tick, location));
        if delays
            && arena.each_due_timer(location, |edge| wanted(arena.action(edge).event, edge.target))
        {
            return Ok(self.sets.nothing.clone());
        }
        let eligible = self.eligible(location, wanted)?;
        self.sets.difference(&urgency.invariant, &eligible)
    }

    /// The union of [`Self::before`] over the edges for which `after` gives a set.
    pub fn before_some<'s>(
        &mut self,
        source: Location,
        after: impl Fn(Edge) -> Option<&'s Set>,
    ) -> Result<Set, Stop> {
        let mut found = self.sets.nothing.clone();
        for edge in self.arena.moves(source) {
            if let Some(after) = after(edge).filter(|after| !after.is_empty()) {
                let before = self.before(source, edge, after)?;
                found = self.sets.union(&found, &before)?;
                if found.is_plainly_everything() {
                    break;
                }
            }
        }
        Ok(found)
    }

    /// The points of `within` from which waiting and then a move for which `after` gives a set leads
    /// into that set. The wait stays in `within`, and passes no upper bound.
    pub fn reaching<'s>(
        &mut self,
        location: Location,
        within: &Set,
        after: impl Fn(Edge) -> Option<&'s Set>,
    ) -> Result<Set, Stop> {
        let leaving = self.before_some(location, after)?;
        if self.sets.contains(&leaving, within)? {
            return Ok(within.clone());
        }
        self.waiting_for(location, within, &leaving)
    }

    /// All of `within` if it is plain that every point can leave by a good edge, and else nothing.
    pub fn at_a_glance<'s>(
        &mut self,
        location: Location,
        within: &Set,
        after: impl Fn(Edge) -> Option<&'s Set>,
    ) -> Result<Set, Stop> {
        let arena = self.arena;
        self.sets.spend(WORK_PER_GLANCE * arena.edges.of(location).len() as u64)?;
        let is_good = |edge: Edge| {
            edge.target != REFUSED
                && after(edge).is_some_and(|after| self.loses_nothing(edge, after))
        };
        let at_once = |edge| arena.action(edge).unguarded.is_empty() && is_good(edge);
        // The wait ends when the edge is eligible, or earlier with a timer that falls due.
        let by_waiting = || {
            within.is_plainly_everything()
                && arena.delays_freely(location)
                && arena.each_due_timer(location, is_good)
                && arena.moves(location).any(|edge| arena.action(edge).is_plain && is_good(edge))
        };
        let leaves = arena.moves(location).any(at_once) || by_waiting();
        Ok(if leaves { within } else { &self.sets.nothing }.clone())
    }

    /// The points of `within` that are in `targets`, or get there by waiting in `within`.
    pub fn waiting_for(
        &mut self,
        location: Location,
        within: &Set,
        targets: &Set,
    ) -> Result<Set, Stop> {
        let at_once = self.sets.intersection(within, targets)?;
        if !self.arena.delays(location) {
            return Ok(at_once);
        }
        let in_time = self.sets.intersection(&at_once, &self.arena.urgency(location).invariant)?;
        let later = match self.arena.unforced.get(&location) {
            None => self.sets.until(within, &in_time)?,
            // A wait may end where a `force` holds, but goes no further.
            Some(unforced) => {
                let (within, last) =
                    (self.sets.intersection(within, unforced)?, self.sets.before_tick(&in_time)?);
                self.sets.until(&within, &last)?
            }
        };
        let found = self.sets.union(&at_once, &later)?;
        self.sets.simplified(&found)
    }

    /// `Safe`: the points of `within` from which the controller can see to it that the run stays in
    /// `within` until an edge is taken, and that this edge leads into the set that `after` gives it.
    ///
    /// ```text
    /// calm    = within ∩ ⋂ (¬guard(u) ∪ pre(u))     over the uncontrollable edges u
    /// escapes = ⋃ pre(f)                            over the forcible edges f
    /// Safe    = the greatest X = calm ∩ (escapes ∪ due ∪ pre(tick, X))
    /// ```
    pub fn safe<'s>(
        &mut self,
        location: Location,
        within: &Set,
        after: impl Fn(Edge) -> &'s Set,
    ) -> Result<Set, Stop> {
        let (arena, model) = (self.arena, &self.arena.system.model);
        let calm = self.calm(location, within, &after)?;
        let ticks = arena.ticks[location as usize];
        if calm.is_empty() || ticks == Ticks::Never && model.timed {
            return Ok(calm);
        }
        if !model.timed {
            // Nothing makes an untimed model move, so a deadline that waits needs a way on.
            if arena.waits.values[arena.waits.index(location)].is_empty() {
                return Ok(calm);
            }
            let moving = self.before_some(location, |edge| Some(after(edge)))?;
            return self.sets.intersection(&calm, &moving);
        }
        let mut safe = match ticks {
            Ticks::Delay => self.sets.endless(&calm)?,
            _ => self.sets.nothing.clone(),
        };
        if self.sets.contains(&safe, &calm)? {
            return Ok(calm);
        }
        let is_choice = |edge| {
            let event = arena.action(edge).event;
            model[event].forcible || model.is_tick(event)
        };
        let always_escapes = |edge| {
            is_choice(edge)
                && arena.action(edge).unguarded.is_empty()
                && self.loses_nothing(edge, after(edge))
        };
        if arena.moves(location).any(always_escapes) {
            return Ok(calm);
        }
        let escapes = self.before_some(location, |edge| is_choice(edge).then(|| after(edge)))?;
        // Each way out is followed back alone, which keeps the timers of the others out of it.
        let endless = std::mem::replace(&mut safe, self.sets.nothing.clone());
        for way_out in [&endless, &escapes].into_iter().chain(&arena.urgency(location).due) {
            let leaving = match ticks {
                Ticks::Delay => self.sets.until(&calm, way_out)?,
                _ => self.sets.intersection(&calm, way_out)?,
            };
            if !self.sets.contains(&safe, &leaving)? {
                safe = self.sets.union(&safe, &leaving)?;
                if self.sets.contains(&safe, &calm)? {
                    return Ok(calm);
                }
            }
        }
        self.sets.simplified(&safe)
    }

    fn calm<'s>(
        &mut self,
        location: Location,
        within: &Set,
        after: impl Fn(Edge) -> &'s Set,
    ) -> Result<Set, Stop> {
        let arena = self.arena;
        let mut calm = within.clone();
        self.sets.spend(WORK_PER_GLANCE * arena.edges.of(location).len() as u64)?;
        for &edge in arena.edges.of(location) {
            let action = arena.action(edge);
            if calm.is_empty()
                || !arena.system.model.is_uncontrollable(action.event)
                || edge.target != REFUSED && self.loses_nothing(edge, after(edge))
            {
                continue;
            }
            let mut harmless = action.unguarded.clone();
            if edge.target != REFUSED {
                let leading = self.leading_to(location, edge, after(edge))?;
                harmless = self.sets.union(&harmless, &leading)?;
            }
            calm = self.sets.intersection(&calm, &harmless)?;
        }
        self.sets.simplified(&calm)
    }
}
