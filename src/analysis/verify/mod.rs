//! Verification: the plant runs under its specs, nothing is removed, and every property is checked
//! on all that is reachable. It shares no fixpoint with synthesis, so it can judge its results.

mod dispatch;
mod explicit;
mod report;
mod subject;
mod symbolic;
mod waits;

use num_bigint::BigUint;

pub use dispatch::verify;
pub use subject::Subject;

use crate::model::{EventId, RequirementId};
use crate::synth::Engine;

pub struct Verdict {
    /// The engine that checked it; never `Auto`.
    pub engine: Engine,
    /// How many states are reachable.
    pub states: BigUint,
    /// Controllability, nonblocking, then each requirement in source order.
    pub checks: Vec<Check>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// A shortest run from the start that shows the cause.
    pub trace: Vec<EventId>,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// After the trace this event is eligible and refused, and nothing can stop or preempt it.
    Refuses(EventId),
    /// After the trace the marked states, or the cover's goal, are out of reach.
    Blocks,
    /// The trace ends in a state of the `never`, or with the event of the `only when`.
    Breaks,
    /// The worst case is finite, and the last move of the trace passes the bound.
    Late,
    /// After the trace this cycle can repeat for ever, and the deadline is met nowhere on it.
    Circles(Vec<EventId>),
    /// After the trace the deadline is not met and no move is left.
    Halts,
}

impl Verdict {
    pub fn holds(&self) -> bool {
        self.checks.iter().all(|check| check.failure.is_none())
    }
}

impl Failure {
    /// The cycle that the trace leads to; empty where there is none.
    pub fn cycle(&self) -> &[EventId] {
        match &self.cause {
            Cause::Circles(cycle) => cycle,
            _ => &[],
        }
    }
}
