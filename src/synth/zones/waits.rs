//! A deadline's worst case: the largest value that a run gives its counter.

use super::agenda::Queue;
use super::arena::{Arena, Location};
use super::envelope::Envelope;
use super::search::Search;
use super::sets::{Clock, Set, UNBOUNDED};
use super::step::Stepper;
use super::walk::Walk;
use crate::budget::{Budget, Stop};
use crate::lower::REFUSED;
use crate::model::EventId;
use crate::synth::verification::{Cause, Failure, beyond_all_bounds};

pub fn failure(walk: Walk, cause: Cause) -> Failure {
    Failure { leap: None, start: walk.first_values(), trace: walk.run, cause }
}

pub struct Waits<'s, 'a> {
    arena: &'a Arena,
    search: &'s mut Search<'a>,
    envelope: &'s Envelope,
    counter: Clock,
    bound: u32,
    budget: &'s Budget,
}

impl<'s, 'a> Waits<'s, 'a> {
    pub fn new(
        search: &'s mut Search<'a>,
        deadline: usize,
        envelope: &'s Envelope,
        budget: &'s Budget,
    ) -> Self {
        let arena = search.stepper.arena;
        let (counter, bound) =
            (arena.clocks.counter(deadline), arena.system.deadlines[deadline].bound);
        Self { arena, search, envelope, counter, bound, budget }
    }

    /// The worst case, and the failure.
    pub fn measure(&mut self) -> Result<(Option<u32>, Option<Failure>), Stop> {
        // Every endless run lets time pass, so only where one is late can one circle.
        let late = self.longer_than(self.bound)?;
        let circles = if late.is_some() { self.circles()? } else { None };
        let endless = circles.into_iter().chain(self.halts()?);
        if let Some(failure) = endless.min_by_key(|failure| failure.trace.len()) {
            return Ok((None, Some(failure)));
        }
        let worst = self.worst(late.is_some())?;
        Ok((Some(worst), late.map(|walk| failure(walk, Cause::Late))))
    }

    pub fn can_be_late(&mut self) -> Result<bool, Stop> {
        self.can_wait_longer_than(self.bound)
    }

    /// For a deadline that every run meets in the end.
    fn worst(&mut self, is_late: bool) -> Result<u32, Stop> {
        // Some run takes `reached` ticks, and none takes more than `most`.
        let (mut reached, mut most) =
            if is_late { (self.bound + 1, None) } else { (0, Some(self.bound)) };
        while most != Some(reached) {
            let guess = match most {
                // A supervisor that allows all it can mostly lets a wait run to its bound.
                Some(most) if most == self.bound => most - 1,
                Some(most) => reached.midpoint(most),
                None if reached == u32::MAX => return Err(beyond_all_bounds()),
                None => reached.saturating_mul(2).min(u32::MAX - 1),
            };
            match self.can_wait_longer_than(guess)? {
                true => reached = guess + 1,
                false => most = Some(guess),
            }
        }
        Ok(reached)
    }

    /// Where all that is reached is known with this counter, no run need be found.
    fn can_wait_longer_than(&mut self, ticks: u32) -> Result<bool, Stop> {
        let (arena, counter) = (self.arena, self.counter);
        if self.envelope.reached.is_none() || arena.stop(counter).is_none_or(|stop| ticks > stop) {
            return Ok(self.longer_than(ticks)?.is_some());
        }
        let stepper = &mut self.search.stepper;
        for (location, reached) in (0..).zip(&self.envelope.sets).filter(|(_, it)| !it.is_empty()) {
            let passing = passing(stepper, location, counter, ticks)?;
            if !stepper.sets.touching(&passing, reached)?.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A run whose last move takes the counter past so many ticks.
    fn longer_than(&mut self, ticks: u32) -> Result<Option<Walk<'a>>, Stop> {
        let (arena, counter) = (self.arena, self.counter);
        let mut found = self.search.run_to(|stepper, at| passing(stepper, at, counter, ticks))?;
        found
            .iter_mut()
            .for_each(|walk| walk.run.push(walk.end.first_eligible(arena, takes_time(arena))));
        Ok(found)
    }

    fn halts(&mut self) -> Result<Option<Failure>, Stop> {
        let (arena, counter) = (self.arena, self.counter);
        let found = self.search.run_to(|stepper, at| match arena.runs(counter, at) {
            true => stepper.stuck(at, |_, target| target != REFUSED),
            false => Ok(stepper.sets.nothing.clone()),
        })?;
        Ok(found.map(|walk| failure(walk, Cause::Halts)))
    }

    fn circles(&mut self) -> Result<Option<Failure>, Stop> {
        let (arena, counter) = (self.arena, self.counter);
        // The commonest cycle is that nothing need happen, and it takes no fixpoint to find.
        let idles = |at| {
            arena.runs(counter, at) && arena.delays_freely(at) && arena.urgency(at).due.is_empty()
        };
        let sets = &self.search.stepper.sets;
        let mut within: Vec<_> =
            arena.locations().map(|at| sets.all_or_nothing(idles(at))).collect();
        let mut found = self.search.run_into(&within)?;
        if found.is_none() {
            within = self.endless()?;
            found = self.search.run_into(&within)?;
        }
        let Some(mut walk) = found else { return Ok(None) };
        let cycle =
            walk.circle(&within, true, |at, edge| arena.keeps(counter, at, edge), self.budget)?;
        Ok(Some(failure(walk, Cause::Circles(cycle))))
    }

    /// The points from which a run can wait for ever: the greatest `X` in which each point can wait
    /// for some ticks more and still be in `X`. Any number of ticks gives the same `X`. Doubling it
    /// disposes of a long wait in a few rounds, where a fixed one would creep.
    fn endless(&mut self) -> Result<Vec<Set>, Stop> {
        let (arena, counter, stepper) = (self.arena, self.counter, &mut self.search.stepper);
        let waits = |at| stepper.sets.all_or_nothing(arena.runs(counter, at));
        let mut within: Vec<_> = arena.locations().map(waits).collect();
        let (stopwatch, mut ticks) = (arena.clocks.stopwatch(), 1);
        loop {
            let waited = stepper.sets.range(stopwatch, ticks, UNBOUNDED);
            let mut lasting = vec![stepper.sets.nothing.clone(); within.len()];
            let mut queue = Queue::new(within.len());
            arena.locations().rev().for_each(|location| queue.extend(&[location]));
            while let Some(location) = queue.pop() {
                let index = location as usize;
                if within[index].is_empty() {
                    continue;
                }
                let leaving = stepper.before_some(location, |edge| {
                    arena.keeps(counter, location, edge).then(|| &lasting[edge.target as usize])
                })?;
                let targets = stepper.sets.union(&leaving, &waited)?;
                let found = stepper.waiting_for(location, &within[index], &targets)?;
                if !stepper.sets.contains(&lasting[index], &found)? {
                    lasting[index] = found;
                    queue.extend(arena.sources.of(location));
                }
            }
            let mut is_settled = true;
            for (set, lasting) in within.iter_mut().zip(lasting) {
                let left = stepper.sets.before_reset(&lasting, stopwatch)?;
                if !stepper.sets.contains(&left, set)? {
                    (*set, is_settled) = (stepper.sets.simplified(&left)?, false);
                }
            }
            if is_settled {
                return Ok(within);
            }
            ticks = (2 * ticks).min(u32::MAX.into());
        }
    }
}

fn takes_time(arena: &Arena) -> impl Fn(EventId, Location) -> bool {
    |event, target| target != REFUSED && arena.system.model.cost(event) > 0
}

/// Where a move can take the counter past so many ticks.
fn passing(stepper: &mut Stepper, at: Location, counter: Clock, ticks: u32) -> Result<Set, Stop> {
    if !stepper.arena.runs(counter, at) {
        return Ok(stepper.sets.nothing.clone());
    }
    let eligible = stepper.eligible(at, takes_time(stepper.arena))?;
    let waited = stepper.sets.range(counter, ticks.into(), UNBOUNDED);
    stepper.sets.intersection(&eligible, &waited)
}
