//! Limits, cancellation and progress, carried into every long loop.

mod allowance;
mod host;
mod pace;
mod race;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

pub use allowance::{optional, unless_too_large};
pub use host::{on_large_stack, resident_bytes};
pub use pace::Pace;
pub use race::Entry;

/// Enough for a model at the limit of nesting, in a debug build too.
pub const STACK_BYTES: usize = 32 << 20;

/// Why work ended before it had an answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("the limit of {0} states was reached")]
    States(u64),
    #[error("the memory limit of {} MB was reached", .0 >> 20)]
    Memory(u64),
    #[error("the time limit of {} s was reached", .0.as_secs_f64())]
    Timeout(Duration),
    /// See [`Budget::allowing`].
    #[error("the work allowed for this step is used up")]
    Work,
    /// A limit of an engine or an output format, with what the user can do about it.
    #[error("{what}")]
    TooLarge { what: String, advice: String },
    #[error("interrupted")]
    Cancelled,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// The most states that may be stored one by one.
    pub states: Option<u64>,
    /// Bytes, for the whole process.
    pub memory: Option<u64>,
    pub time: Option<Duration>,
}

/// Clones share their stop signal and their progress.
#[derive(Clone, Debug)]
pub struct Budget {
    limits: Limits,
    started: Instant,
    shared: Arc<Shared>,
    lane: Option<race::Lane>,
    allowance: Option<allowance::Allowance>,
}

#[derive(Debug, Default)]
struct Shared {
    stop: OnceLock<Stop>,
    phase: Mutex<&'static str>,
    weights: OnceLock<String>,
    suggestion: OnceLock<&'static str>,
    states: AtomicU64,
    memory: AtomicU64,
}

impl Budget {
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            started: Instant::now(),
            shared: Arc::default(),
            lane: None,
            allowance: None,
        }
    }

    pub fn unlimited() -> Self {
        Self::new(Limits::default())
    }

    /// The same budget with limits that are no looser, for work that may give up early.
    /// A time limit counts from now.
    pub fn narrowed(&self, limits: Limits) -> Self {
        fn least<T: Ord>(a: Option<T>, b: Option<T>) -> Option<T> {
            a.into_iter().chain(b).min()
        }
        let time = limits.time.map(|time| self.started.elapsed() + time);
        let limits = Limits {
            states: least(self.limits.states, limits.states),
            memory: least(self.limits.memory, limits.memory),
            time: least(self.limits.time, time),
        };
        Self { limits, ..self.clone() }
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// Reads the clock, so hot loops call it every few thousand steps.
    pub fn check(&self) -> Result<(), Stop> {
        if let Some(stop) = self.shared.stop.get() {
            return Err(stop.clone());
        }
        match self.limits.time {
            Some(time) if self.started.elapsed() > time => Err(Stop::Timeout(time)),
            _ => self.reserve(0),
        }
    }

    /// Reports work done, in nominal nanoseconds, and checks every limit. In a [race](Self::race)
    /// it may wait for its rivals.
    pub fn spend(&self, work: u64) -> Result<(), Stop> {
        self.allowance.as_ref().map_or(Ok(()), |allowance| allowance.spend(work))?;
        self.lane.as_ref().filter(|_| work > 0).map_or(Ok(()), |lane| lane.spend(work))?;
        self.check()
    }

    /// Tells a race how many states there are, which is work ahead for a rival that lists them.
    pub fn foresee(&self, states: impl FnOnce() -> Result<u64, Stop>) -> Result<(), Stop> {
        self.lane.as_ref().map_or(Ok(()), |lane| lane.foresee(states()?))
    }

    /// Tells a race that this method has so much work ahead. It then waits until its rivals have
    /// done as much, so call this only at points that do not depend on the threads.
    pub fn expect(&self, work: u64) -> Result<(), Stop> {
        self.lane.as_ref().map_or(Ok(()), |lane| lane.expect(work))
    }

    /// From now on, a race counts so many percent of this method's work. A favourite asks for less,
    /// so that its rivals take little time and memory from it.
    pub fn charge(&self, percent: u64) {
        self.lane.iter().for_each(|lane| lane.charge(percent));
    }

    /// Reports how many states are stored, and checks every limit.
    pub fn count_states(&self, states: usize) -> Result<(), Stop> {
        self.shared.states.store(states as u64, Relaxed);
        match self.limits.states {
            Some(most) if states as u64 > most => Err(Stop::States(most)),
            _ => self.check(),
        }
    }

    /// Asks before a large allocation, which could outrun the sampling of memory.
    pub fn reserve(&self, bytes: usize) -> Result<(), Stop> {
        match self.limits.memory {
            Some(most) if self.memory_in_use().saturating_add(bytes as u64) > most => {
                Err(Stop::Memory(most))
            }
            _ => Ok(()),
        }
    }

    /// Ends the work at its next check. The first reason stands.
    pub fn stop(&self, reason: Stop) {
        let _ = self.shared.stop.set(reason);
    }

    /// Names the work under way, as in "exploring".
    pub fn enter(&self, phase: &'static str) {
        let mut current = self.shared.phase.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        // In a race, one that has solved and only counts is ahead of all that are still to solve.
        if self.lane.is_none() || *current != "counting" {
            *current = phase;
        }
    }

    /// The work under way, and the states stored.
    pub fn progress(&self) -> (&'static str, u64) {
        let phase = *self.shared.phase.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        (phase, self.shared.states.load(Relaxed))
    }

    /// Notes what makes the work large, for the message if a limit is reached.
    pub fn weigh(&self, weights: impl FnOnce() -> String) {
        self.shared.weights.get_or_init(weights);
    }

    /// Notes another way to an answer, for the message if a limit is reached before there is one.
    pub fn suggest(&self, suggestion: &'static str) {
        self.shared.suggestion.get_or_init(|| suggestion);
    }

    pub fn suggestion(&self) -> Option<&'static str> {
        self.shared.suggestion.get().copied()
    }

    pub fn weights(&self) -> &str {
        self.shared.weights.get().map_or("", String::as_str)
    }

    /// Whoever owns the process samples its resident memory.
    pub fn record_memory(&self, bytes: u64) {
        self.shared.memory.store(bytes, Relaxed);
    }

    pub fn memory_in_use(&self) -> u64 {
        self.shared.memory.load(Relaxed)
    }
}
