//! Verification: the plant runs under its specs, nothing is removed, and every property is checked
//! on all that is reachable. It shares no fixpoint with synthesis, so it can judge its results.

mod bearing;
mod dwells;
mod subject;

use num_bigint::BigUint;

pub use bearing::Parts;
pub use subject::{Mismatch, Subject};

use super::Engine;
use crate::budget::{Budget, Stop};
use crate::lower::{Run, System};
use crate::model::{EventId, FirstValues, MAX_BOUND, Model, RequirementId};

/// Sets of states seldom find order in a supervisor that lists more states than this one by one.
const MANY_LISTED: usize = 10_000;
/// In nominal nanoseconds. Past this, the dwell times are checked one by one.
const WORK_WITH_ALL_DWELLS: u64 = 300_000_000;

/// Whether an answer comes with its number of states, which can cost far more than the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counting {
    Always,
    IfCheap,
    Never,
}

pub fn verify(
    subject: &Subject,
    counting: Counting,
    engine: Engine,
    budget: &Budget,
) -> Result<Verdict, Stop> {
    let listed = subject.supervisor.map_or(0, |id| subject.system.model[id].states.len());
    let engine =
        if engine == Engine::Auto && listed > MANY_LISTED { Engine::Explicit } else { engine };
    // The counters that rules read multiply the states, and a count of those tells little.
    let is_ruled = subject.system.rules.is_some();
    let counting =
        if is_ruled && counting == Counting::Always { Counting::IfCheap } else { counting };
    let whole = |subject: &Subject, counting, budget: &Budget| {
        engine.run(&subject.system, budget, |it, budget| it.verify(subject, counting, budget))
    };
    let may_part = subject.system.dwells.len() > 1
        && !is_ruled
        && counting != Counting::Always
        && matches!(engine, Engine::Auto | Engine::Symbolic);
    let patience = if may_part { WORK_WITH_ALL_DWELLS } else { u64::MAX };
    let verdict = match budget.attempt(patience, |budget| whole(subject, counting, budget))? {
        Some(verdict) => verdict,
        None => dwells::verify_apart(subject, |part| whole(part, Counting::Never, budget))?,
    };
    Ok(Verdict { states: verdict.states.filter(|_| counting != Counting::Never), ..verdict })
}

pub(super) fn beyond_all_bounds() -> Stop {
    Stop::TooLarge {
        what: format!("the worst case is far beyond {MAX_BOUND}, the largest bound"),
        advice: "use a longer tick".into(),
    }
}

pub struct Verdict {
    /// The engine that checked it; never `Auto`.
    pub engine: Engine,
    /// How many states are reachable, where they were counted.
    pub states: Option<BigUint>,
    /// One for each property of the subject.
    pub checks: Vec<Check>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Property {
    Controllable,
    Nonblocking,
    Requirement(RequirementId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Check {
    pub property: Property,
    /// The most ticks that any run takes to meet the deadline. None where some run never meets it,
    /// and for what is no deadline.
    pub worst: Option<u32>,
    pub failure: Option<Failure>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// Which first state the trace leaves.
    pub start: FirstValues,
    /// Where the way there is too long to list: the state that `trace` then starts from.
    pub leap: Option<Vec<u32>>,
    /// A run from the start that shows the cause. `docs/analysis.md` says how short it is.
    pub trace: Run,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// After the trace this event is eligible and refused, and nothing can stop or preempt it.
    Refuses(EventId),
    /// After the trace the marked states, or the cover's goal, are out of reach.
    Blocks,
    /// The trace ends in a state of the `never`, or with a move that an `only when` or a `hold` forbids.
    Breaks,
    /// The worst case is finite, and the last move of the trace passes the bound.
    Late,
    /// After the trace this cycle can repeat for ever, and the deadline is met nowhere on it.
    Circles(Run),
    /// After the trace the deadline is not met and no move is left.
    Halts,
}

impl Property {
    pub fn requirement(self) -> Option<RequirementId> {
        if let Self::Requirement(id) = self { Some(id) } else { None }
    }

    /// Controllability, nonblocking, then each requirement in source order.
    fn all(model: &Model) -> Vec<Self> {
        let requirements = model.requirement_ids().map(Self::Requirement);
        [Self::Controllable, Self::Nonblocking].into_iter().chain(requirements).collect()
    }
}

impl Check {
    /// Of a property that is no deadline.
    pub fn plain(property: Property, failure: Option<Failure>) -> Self {
        Self { property, worst: None, failure }
    }
}

impl Verdict {
    pub fn holds(&self) -> bool {
        self.checks.iter().all(|check| check.failure.is_none())
    }
}

impl Failure {
    /// Where the trace ends, in the system that starts as it does.
    pub fn state(&self, system: &System) -> Vec<u32> {
        system.state_after(self.leap.clone().unwrap_or_else(|| system.initial()), &self.trace)
    }

    /// The cycle that the trace leads to; empty where there is none.
    pub fn cycle(&self) -> &Run {
        static NONE: Run = Run::new();
        match &self.cause {
            Cause::Circles(cycle) => cycle,
            _ => &NONE,
        }
    }
}
