//! Several methods at work on one question, until the cheapest has answered.
//!
//! Each reports its work in nominal nanoseconds, counted from what it did and never from a clock.
//! The answer that took the least work wins, so the winner is the same on every run and machine.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::allowance::Allowance;
use super::{Budget, Limits, STACK_BYTES, Stop};

/// With a core each, a runner may be this far ahead, and an eighth more, before it waits.
const LEAD: u64 = 12_000_000;

/// The terms on which a method races.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// Work that it is charged beforehand. It starts once every rival has done as much.
    pub handicap: u64,
    /// The least that it spends on each state; 0 if it does not list them.
    pub work_per_state: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Running,
    Answered,
    Failed,
}

#[derive(Clone, Copy, Debug)]
struct Runner {
    entry: Entry,
    done: u64,
    /// What it will need in all, as far as it or a rival has found out.
    foreseen: u64,
    /// What it is charged for 100 of work.
    percent: u64,
    status: Status,
}

#[derive(Debug)]
struct Track {
    runners: Mutex<Vec<Runner>>,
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
    fn charged(self, work: u64) -> u64 {
        work.saturating_mul(self.percent) / 100
    }

    fn work(self) -> u64 {
        self.done.max(self.foreseen)
    }
}

impl Lane {
    fn runners(&self) -> MutexGuard<'_, Vec<Runner>> {
        self.track.runners.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits while this lane is too far ahead, and fails once it can no longer win.
    fn advance(&self, work: u64, may_lead: bool) -> Result<MutexGuard<'_, Vec<Runner>>, Stop> {
        let mut runners = self.runners();
        let runner = &mut runners[self.own];
        runner.done = runner.done.saturating_add(runner.charged(work));
        self.track.moved.notify_all();
        loop {
            let least = |status| {
                runners
                    .iter()
                    .filter(|runner| runner.status == status)
                    .map(|runner| runner.work())
                    .min()
            };
            let own = runners[self.own].work();
            let last = least(Status::Running).unwrap_or(own);
            let lead = if may_lead { LEAD + last / 8 } else { 0 };
            match least(Status::Answered) {
                Some(best) if last > best => return Err(Stop::Cancelled),
                // A runner that is still behind the answer may yet foresee more work for it.
                Some(best) if own > best => {}
                _ if own > last.saturating_add(lead) => {}
                _ => return Ok(runners),
            }
            runners = self.track.moved.wait(runners).unwrap_or_else(PoisonError::into_inner);
        }
    }

    pub(super) fn spend(&self, work: u64) -> Result<(), Stop> {
        self.advance(work, self.track.side_by_side).map(drop)
    }

    /// The rivals must first have come as far as this lane, or whether the forecast counts would
    /// depend on the speed of the threads.
    pub(super) fn foresee(&self, states: u64) -> Result<(), Stop> {
        for runner in self.advance(0, false)?.iter_mut() {
            let work = states.saturating_mul(runner.entry.work_per_state);
            runner.foreseen = runner.foreseen.max(work);
        }
        self.track.moved.notify_all();
        Ok(())
    }

    pub(super) fn expect(&self, work: u64) -> Result<(), Stop> {
        let mut runners = self.runners();
        let runner = &mut runners[self.own];
        runner.foreseen = runner.foreseen.max(runner.done.saturating_add(runner.charged(work)));
        drop(runners);
        self.spend(0)
    }

    pub(super) fn charge(&self, percent: u64) {
        self.runners()[self.own].percent = percent;
    }

    fn finish(&self, status: Status) {
        self.runners()[self.own].status = status;
        self.track.moved.notify_all();
    }

    fn run<T>(&self, method: impl FnOnce() -> Result<T, Stop>) -> Result<T, Stop> {
        /// Reports the end on a panic too, so that no rival is left waiting.
        struct Finish<'a>(&'a Lane, Status);

        impl Drop for Finish<'_> {
            fn drop(&mut self) {
                self.0.finish(self.1);
            }
        }

        let mut finish = Finish(self, Status::Failed);
        drop(self.advance(0, false)?);
        method().inspect(|_| finish.1 = Status::Answered)
    }
}

impl Budget {
    /// Runs `method` once for each entry, with its index, and gives the answer that took the least
    /// work. One that reaches a limit leaves the job to the others; if all do, the time limit or else
    /// the last says why.
    /// The first runs on this thread, wins a tie, and leaves some memory for the rest.
    pub fn race<T: Send>(
        &self,
        entries: &[Entry],
        method: impl Fn(usize, &Self) -> Result<T, Stop> + Sync,
    ) -> Result<T, Stop> {
        if entries.len() == 1 {
            return method(0, self);
        }
        let runner = |&entry: &Entry| Runner {
            entry,
            done: entry.handicap,
            foreseen: 0,
            percent: 100,
            status: Status::Running,
        };
        let track = Arc::new(Track {
            runners: Mutex::new(entries.iter().map(runner).collect()),
            moved: Condvar::new(),
            side_by_side: rayon::current_num_threads() > 1,
        });
        let lane = |own| Lane { track: track.clone(), own };
        let forks: Vec<_> =
            entries.iter().map(|_| self.allowance.as_ref().map(Allowance::fork)).collect();
        let run = |own: usize| {
            let memory = self.limits.memory.filter(|_| own == 0).map(|bytes| bytes / 8 * 7);
            let narrowed = self.narrowed(Limits { memory, ..Limits::default() });
            let allowance = forks[own].clone();
            lane(own).run(|| method(own, &Self { lane: Some(lane(own)), allowance, ..narrowed }))
        };
        let outcomes = std::thread::scope(|scope| {
            let start = |own| {
                // A pool of its own, since the threads of the shared one may all be waiting for it.
                let pool = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(STACK_BYTES);
                let started = pool.build().ok().and_then(|pool| {
                    let thread = std::thread::Builder::new();
                    thread.spawn_scoped(scope, move || pool.install(|| run(own))).ok()
                });
                if started.is_none() {
                    lane(own).finish(Status::Failed);
                }
                Some((own, started?))
            };
            let threads: Vec<_> = (1..entries.len()).filter_map(start).collect();
            let first = (0, run(0));
            let rest = threads.into_iter().map(|(own, thread)| {
                (own, thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            });
            [first].into_iter().chain(rest).collect::<Vec<_>>()
        });
        let runners = lane(0).runners().clone();
        let rank = |(own, outcome): &(usize, Result<T, Stop>)| match outcome {
            Ok(_) => (false, runners[*own].work(), *own),
            Err(stop) => (true, u64::from(!matches!(stop, Stop::Timeout(_))), entries.len() - own),
        };
        let (winner, outcome) =
            outcomes.into_iter().min_by_key(rank).expect("the first entry has run");
        if let (Some(allowance), Some(fork)) = (&self.allowance, &forks[winner]) {
            allowance.settle(fork);
        }
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::{Budget, Entry, LEAD, Stop};

    const STEP: u64 = LEAD / 4;
    const ENDLESS: Option<u64> = Some(u64::MAX);

    /// Each lane takes so many steps, or fails. All but the first start four steps behind.
    fn winner(steps: &[Option<u64>], forecaster: Option<usize>) -> Result<usize, Stop> {
        let entry = |lane| match lane {
            0 => Entry { handicap: 0, work_per_state: 1 },
            _ => Entry { handicap: 4 * STEP, work_per_state: 0 },
        };
        let entries: Vec<_> = (0..steps.len()).map(entry).collect();
        Budget::unlimited().race(&entries, |lane, budget| {
            if forecaster == Some(lane) {
                budget.foresee(|| Ok(u64::MAX))?;
            }
            let steps = steps[lane].ok_or(Stop::States(lane as u64))?;
            (0..steps).try_for_each(|_| budget.spend(STEP)).map(|()| lane)
        })
    }

    #[test]
    fn the_answer_with_the_least_work_wins_however_the_threads_run() {
        for (steps, expected) in [
            (&[1, 0][..], 0),
            (&[24, 20], 0),
            (&[25, 20], 1),
            (&[25, 20, 20], 1),
            (&[25, 20, 19], 2),
            (&[23, 20, 19, 40], 0),
        ] {
            let steps: Vec<_> = steps.iter().copied().map(Some).collect();
            (0..20).for_each(|_| assert_eq!(winner(&steps, None), Ok(expected), "{steps:?}"));
        }
    }

    #[test]
    fn a_method_that_never_ends_or_fails_leaves_the_job_to_the_others() {
        assert_eq!(winner(&[ENDLESS, Some(9)], None), Ok(1));
        assert_eq!(winner(&[Some(99), ENDLESS, None], None), Ok(0));
        assert_eq!(winner(&[None, ENDLESS, Some(99)], None), Ok(2));
        assert_eq!(winner(&[None, None, None], None), Err(Stop::States(2)));
    }

    #[test]
    fn the_time_limit_is_named_before_any_other_failure() {
        let entries = [Entry { handicap: 0, work_per_state: 0 }; 2];
        let stops = [Stop::Timeout(Default::default()), Stop::States(1)];
        let outcome = Budget::unlimited().race::<()>(&entries, |lane, _| Err(stops[lane].clone()));
        assert_eq!(outcome, Err(stops[0].clone()));
    }

    #[test]
    fn a_method_that_is_charged_less_may_take_longer() {
        let entries = [Entry { handicap: 0, work_per_state: 0 }; 2];
        for (percent, expected) in [(100, 0), (30, 0), (20, 1)] {
            let winner = Budget::unlimited().race(&entries, |lane, budget| {
                budget.charge([100, percent][lane]);
                (0..[10, 40][lane]).try_for_each(|_| budget.spend(STEP)).map(|()| lane)
            });
            assert_eq!(winner, Ok(expected));
        }
    }

    #[test]
    fn a_rival_can_do_parallel_work_while_every_thread_of_the_pool_waits_for_it() {
        let entries = [Entry { handicap: 0, work_per_state: 0 }; 2];
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        let threads = pool.install(|| {
            Budget::unlimited().race(&entries, |lane, budget| {
                (0..[u64::MAX, 0][lane]).try_for_each(|_| budget.spend(STEP))?;
                Ok((rayon::current_thread_index(), rayon::current_num_threads()))
            })
        });
        assert_eq!(threads, Ok((Some(0), 1)));
    }

    #[test]
    fn a_forecast_counts_against_the_rival_that_lists_states() {
        for _ in 0..20 {
            assert_eq!(winner(&[Some(30), Some(90)], Some(1)), Ok(1));
            assert_eq!(winner(&[Some(5), Some(90), Some(80)], Some(1)), Ok(2));
        }
    }
}
