//! A limit on counted work. Unlike a limit on time, it cuts at the same point on every run.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{Budget, Stop};

/// However quick the answer was, so that a small model always gets its extras.
const LEAST_WORK_FOR_EXTRAS: u64 = 50_000_000;
const LONG_WORK: u64 = 4_000_000_000;

/// The nominal nanoseconds that are left. Clones draw on the same ones.
#[derive(Clone, Debug)]
pub(super) struct Allowance(Arc<AtomicU64>);

impl Allowance {
    fn new(work: u64) -> Self {
        Self(Arc::new(work.into()))
    }

    fn left(&self) -> u64 {
        self.0.load(Relaxed)
    }

    pub(super) fn spend(&self, work: u64) -> Result<(), Stop> {
        let spent = self.0.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(work));
        spent.map(drop).map_err(|_| Stop::Work)
    }

    /// As much again, for one lane of a race. How far a loser gets depends on the speed of the
    /// threads, so only the winner's work may count: see [`Self::settle`].
    pub(super) fn fork(&self) -> Self {
        Self::new(self.left())
    }

    /// Charges what was spent from a fork.
    pub(super) fn settle(&self, fork: &Self) {
        self.0.store(fork.left(), Relaxed);
    }
}

impl Budget {
    /// The same budget, but one that stops after this many nominal nanoseconds of reported work.
    pub fn allowing(&self, work: u64) -> Self {
        Self { allowance: Some(Allowance::new(work)), ..self.clone() }
    }

    pub fn limits_work(&self) -> bool {
        self.allowance.is_some()
    }

    /// For extras to an answer that took this much work. They may take as much again, but add
    /// little to a wait that is long already.
    pub fn allowing_extras(&self, work: u64) -> Self {
        self.allowing(work.clamp(LEAST_WORK_FOR_EXTRAS, LONG_WORK.max(work / 4)))
    }

    /// Does a job that is given up after so much work, which counts against this budget too.
    pub fn attempt<T>(
        &self,
        work: u64,
        job: impl FnOnce(&Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let left = self.allowance.as_ref().map_or(u64::MAX, Allowance::left);
        let (answer, spent) = match self.allowing(work.min(left)).measure(job) {
            Ok((answer, spent)) => (Some(answer), spent),
            Err(Stop::Work) if work < left => (None, work),
            Err(stop) => return Err(stop),
        };
        self.allowance.iter().try_for_each(|allowance| allowance.spend(spent))?;
        Ok(answer)
    }

    /// Does a job, and also gives the work that it reported.
    pub fn measure<T>(&self, job: impl FnOnce(&Self) -> Result<T, Stop>) -> Result<(T, u64), Stop> {
        let allowance = self.allowance.clone().unwrap_or_else(|| Allowance::new(u64::MAX));
        let before = allowance.left();
        let answer = job(&Self { allowance: Some(allowance.clone()), ..self.clone() })?;
        Ok((answer, before - allowance.left()))
    }
}

/// For work that the answer can do without: a limit ends only that work.
pub fn optional<T>(outcome: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match outcome {
        Err(Stop::Cancelled) => Err(Stop::Cancelled),
        outcome => Ok(outcome.ok()),
    }
}

/// As [`optional`], but the limit on time still ends everything.
pub fn unless_too_large<T>(outcome: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match outcome {
        Err(Stop::States(_) | Stop::Memory(_) | Stop::Work | Stop::TooLarge { .. }) => Ok(None),
        other => other.map(Some),
    }
}

#[cfg(test)]
mod tests {
    use crate::budget::{Budget, Entry, Stop};

    #[test]
    fn an_attempt_is_given_up_at_its_own_limit_and_fails_at_that_of_the_whole() {
        let budget = Budget::unlimited().allowing(100);
        let attempt = |work| budget.attempt(40, |budget| budget.spend(work));
        assert_eq!([attempt(30), attempt(50)], [Ok(Some(())), Ok(None)]);
        assert_eq!([attempt(31), attempt(30)], [Err(Stop::Work), Ok(Some(()))]);
    }

    #[test]
    fn only_the_winner_of_a_race_draws_on_the_allowance() {
        let entries = [Entry { handicap: 0, work_per_state: 0 }; 2];
        for _ in 0..50 {
            let budget = Budget::unlimited().allowing(100);
            let race = || {
                budget.race(&entries, |lane, budget| {
                    (0..[90, 30][lane]).try_for_each(|_| budget.spend(1)).map(|()| lane)
                })
            };
            assert_eq!([race(), race(), race(), race()], [Ok(1), Ok(1), Ok(1), Err(Stop::Work)]);
        }
    }
}
