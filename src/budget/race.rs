//! Two methods at work on one question, until the cheaper has answered.
//!
//! Each reports its work in nominal nanoseconds, counted from what it did and never from a clock.
//! The answer that took less work wins, so the winner is the same on every run and every machine.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::{Budget, Limits, STACK_BYTES, Stop};

/// The challenger starts only once the favourite has done this much, so small jobs never pay for it.
const HEAD_START: u64 = 12_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Status {
    #[default]
    Running,
    Answered,
    Failed,
}

#[derive(Clone, Copy, Debug, Default)]
struct Runner {
    done: u64,
    /// What the rival has found out that this one will need.
    foreseen: u64,
    status: Status,
}

#[derive(Debug)]
struct Track {
    runners: Mutex<[Runner; 2]>,
    moved: Condvar,
    /// Otherwise whoever is ahead waits, and only one core is busy.
    side_by_side: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Lane {
    track: Arc<Track>,
    own: usize,
}

impl Runner {
    fn work(self) -> u64 {
        self.done.max(self.foreseen)
    }
}

impl Lane {
    fn runners(&self) -> MutexGuard<'_, [Runner; 2]> {
        self.track.runners.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits while this lane is too far ahead, and fails once it can no longer win.
    fn advance(&self, work: u64, may_lead: bool) -> Result<MutexGuard<'_, [Runner; 2]>, Stop> {
        let mut runners = self.runners();
        runners[self.own].done = runners[self.own].done.saturating_add(work);
        self.track.moved.notify_all();
        loop {
            let (own, rival) = (runners[self.own].work(), runners[1 - self.own]);
            let lead = if may_lead { HEAD_START + rival.work() / 8 } else { 0 };
            match rival.status {
                Status::Answered if own > rival.work() => return Err(Stop::Cancelled),
                Status::Running if own > rival.work().saturating_add(lead) => {
                    runners =
                        self.track.moved.wait(runners).unwrap_or_else(PoisonError::into_inner);
                }
                _ => return Ok(runners),
            }
        }
    }

    pub(super) fn spend(&self, work: u64) -> Result<(), Stop> {
        self.advance(work, self.track.side_by_side).map(drop)
    }

    /// The rival must first have come as far as this lane, or whether the forecast counts would
    /// depend on the speed of the threads.
    pub(super) fn foresee(&self, work: u64) -> Result<(), Stop> {
        self.advance(0, false)?[1 - self.own].foreseen = work;
        Ok(())
    }

    fn run<T>(&self, method: impl FnOnce() -> Result<T, Stop>) -> Result<T, Stop> {
        /// Reports the end on a panic too, so that the rival is never left waiting.
        struct Finish<'a>(&'a Lane, Status);

        impl Drop for Finish<'_> {
            fn drop(&mut self) {
                self.0.runners()[self.0.own].status = self.1;
                self.0.track.moved.notify_all();
            }
        }

        let mut finish = Finish(self, Status::Failed);
        method().inspect(|_| finish.1 = Status::Answered)
    }
}

impl Budget {
    /// The answer of whichever method takes less work. One that reaches a limit leaves the job to
    /// the other. The favourite runs on this thread, and leaves some memory for the challenger.
    pub fn race<T: Send>(
        &self,
        favourite: impl FnOnce(&Self) -> Result<T, Stop>,
        challenger: impl FnOnce(&Self) -> Result<T, Stop> + Send,
    ) -> Result<T, Stop> {
        let runners =
            Mutex::new([Runner::default(), Runner { done: HEAD_START, ..Runner::default() }]);
        let track = Arc::new(Track {
            runners,
            moved: Condvar::new(),
            side_by_side: rayon::current_num_threads() > 1,
        });
        let [first, second] = [0, 1].map(|own| Lane { track: track.clone(), own });
        let memory = self.limits.memory.map(|bytes| bytes / 8 * 7);
        let first_budget = Self {
            lane: Some(first.clone()),
            ..self.narrowed(Limits { memory, ..Limits::default() })
        };
        let second_budget = Self { lane: Some(second.clone()), ..self.clone() };
        std::thread::scope(|scope| {
            let challenge = || {
                second.run(|| {
                    second.advance(0, false).map(drop).and_then(|()| challenger(&second_budget))
                })
            };
            let Ok(thread) =
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, challenge)
            else {
                return favourite(self);
            };
            let favoured = first.run(|| favourite(&first_budget));
            let challenged = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            let [first_work, second_work] = first.runners().map(Runner::work);
            match (favoured, challenged) {
                (Ok(answer), Ok(_)) if first_work <= second_work => Ok(answer),
                (Ok(answer), Err(_)) => Ok(answer),
                (_, challenged) => challenged,
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::{Budget, HEAD_START, Stop};

    fn working(name: &str, steps: u64, budget: &Budget) -> Result<String, Stop> {
        (0..steps).try_for_each(|_| budget.spend(HEAD_START / 4))?;
        Ok(name.into())
    }

    #[test]
    fn the_answer_with_less_work_wins_however_the_threads_run() {
        for (favourite, challenger, winner) in
            [(1, 0, "favourite"), (24, 20, "favourite"), (25, 20, "challenger")]
        {
            for _ in 0..20 {
                let answer = Budget::unlimited().race(
                    |budget| working("favourite", favourite, budget),
                    |budget| working("challenger", challenger, budget),
                );
                assert_eq!(answer.unwrap(), winner);
            }
        }
    }

    #[test]
    fn a_method_that_never_ends_or_fails_leaves_the_job_to_the_other() {
        let budget = Budget::unlimited();
        let endless = |budget: &Budget| working("endless", u64::MAX, budget);
        let failing = |_: &Budget| Err(Stop::States(1));
        assert_eq!(budget.race(endless, |budget| working("b", 9, budget)).unwrap(), "b");
        assert_eq!(budget.race(|budget| working("a", 99, budget), endless).unwrap(), "a");
        assert_eq!(budget.race(failing, |budget| working("b", 99, budget)).unwrap(), "b");
        assert_eq!(budget.race(|budget| working("a", 99, budget), failing).unwrap(), "a");
    }

    #[test]
    fn a_forecast_counts_against_the_rival() {
        let forecasting =
            |budget: &Budget| budget.foresee(u64::MAX).and_then(|()| working("b", 90, budget));
        assert_eq!(
            Budget::unlimited().race(|budget| working("a", 30, budget), forecasting).unwrap(),
            "b"
        );
    }
}
