//! A deadline's worst case: the largest value that a run gives its counter.

use super::agenda::Queue;
use super::arena::Arena;
use super::search::Search;
use super::sets::{Clock, Set, UNBOUNDED};
use super::walk::Walk;
use crate::budget::{Budget, Stop};
use crate::lower::REFUSED;
use crate::synth::verification::{Cause, Failure, beyond_all_bounds};

pub fn failure(walk: Walk, cause: Cause) -> Failure {
    Failure { leap: None, start: walk.first_values(), trace: walk.run, cause }
}

pub struct Waits<'s, 'a> {
    arena: &'a Arena,
    search: &'s mut Search<'a>,
    counter: Clock,
    bound: u32,
    budget: &'s Budget,
}

impl<'s, 'a> Waits<'s, 'a> {
    pub fn new(search: &'s mut Search<'a>, deadline: usize, budget: &'s Budget) -> Self {
        let arena = search.stepper.arena;
        let (counter, bound) =
            (arena.clocks.counter(deadline), arena.system.deadlines[deadline].bound);
        Self { arena, search, counter, bound, budget }
    }

    /// The worst case, and the failure.
    pub fn measure(mut self) -> Result<(Option<u32>, Option<Failure>), Stop> {
        let endless = self.circles()?.into_iter().chain(self.halts()?);
        if let Some(failure) = endless.min_by_key(|failure| failure.trace.len()) {
            return Ok((None, Some(failure)));
        }
        // Some run takes `reached` ticks, and none takes more than `most`.
        let late = self.longer_than(self.bound)?;
        let (mut reached, mut most) = match late {
            Some(_) => (self.bound + 1, None),
            None => (0, Some(self.bound)),
        };
        while most != Some(reached) {
            let guess = match most {
                Some(most) => reached.midpoint(most),
                None if reached == u32::MAX => return Err(beyond_all_bounds()),
                None => reached.saturating_mul(2).min(u32::MAX - 1),
            };
            match self.longer_than(guess)? {
                Some(_) => reached = guess + 1,
                None => most = Some(guess),
            }
        }
        Ok((most, late.map(|walk| failure(walk, Cause::Late))))
    }

    /// A run whose last move takes the counter past so many ticks.
    fn longer_than(&mut self, ticks: u32) -> Result<Option<Walk<'a>>, Stop> {
        let (arena, counter) = (self.arena, self.counter);
        let takes_time = |event, target| target != REFUSED && arena.system.model.cost(event) > 0;
        let waited = self.search.stepper.sets.range(counter, ticks.into(), UNBOUNDED);
        let mut found = self.search.run_to(|stepper, at| {
            let eligible = stepper.eligible(at, |event, target| {
                arena.runs(counter, at) && takes_time(event, target)
            })?;
            stepper.sets.intersection(&eligible, &waited)
        })?;
        found.iter_mut().for_each(|walk| walk.run.push(walk.end.first_eligible(arena, takes_time)));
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
