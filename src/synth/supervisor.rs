//! The supervisor that every engine returns, and how it runs.

use std::sync::Arc;

use num_bigint::BigUint;

use super::decision::Decision;
use crate::automaton::Automaton;
use crate::budget::{Budget, Stop};
use crate::lower::{self, Denial, Needs, Position, System};
use crate::model::EventId;

/// An engine's record of the needs. It is exact on the *relevant* states: the first ones, and each
/// that [`System::step`] reaches in one move from a state that supervision reaches.
pub trait Winning: Send + Sync {
    fn needs(&self, state: &[u32]) -> Needs;

    /// For a winning position where `tick` changes only the clocks: for how many ticks it would
    /// stay winning, if no timer fell due. `None` where the engine can only tell tick by tick.
    fn longest_wait(&self, _: &Position) -> Option<u32> {
        None
    }

    /// The decision on the relevant states. Any other may be a don't-care.
    fn decision(&self, budget: &Budget) -> Result<Decision, Stop>;
}

/// Whether supervision ever does something to an event.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Occurs {
    #[default]
    Never,
    /// In a state that supervision reaches, at a winning slack below the best it arrives with.
    /// Only unfolding the counters could tell whether a run does get that late.
    WhenLate,
    Certainly,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Control {
    /// Eligible in the plant, and not allowed.
    pub disabled: Occurs,
    /// Forcible and allowed, where `tick` is eligible and not allowed.
    pub forced: Occurs,
}

pub struct Supervisor {
    pub system: Arc<System>,

    /// The states that supervision reaches, with any counters.
    pub states: BigUint,
    /// One for each event.
    pub control: Vec<Control>,
    pub winning: Box<dyn Winning>,
}

impl Supervisor {
    /// Allows a legal move when the slack after it covers one of its target's needs.
    pub fn step(&self, position: &Position, event: EventId) -> Result<Position, Denial> {
        let next = position.after(&self.system, event)?;
        if lower::covers(next.slack(&self.system).into_iter(), &self.winning.needs(&next.state)) {
            Ok(next)
        } else {
            Err(Denial::Losing(next))
        }
    }

    /// The supervised plant as a plain automaton, with the counters unfolded.
    pub fn unfold(&self, captions: bool, budget: &Budget) -> Result<Automaton, Stop> {
        // A state takes at least this many bytes, with its transitions and its place in the tables.
        const STATE_BYTES: u64 = 64;
        let limits = budget.limits();
        let fitting = limits.memory.map(|bytes| bytes / STATE_BYTES);
        let most = limits.states.into_iter().chain(fitting).fold(1 << 30, u64::min);
        if self.states > most.into() {
            return Err(Stop::TooLarge {
                what: format!(
                    "the supervisor has {} states, and a plain automaton is limited to {most} here",
                    self.states
                ),
                advice:
                    "emit it as code (`--emit c`, `rust`, `python` or `st`), which lists no states"
                        .into(),
            });
        }
        lower::unfold(&self.system, &|state| self.winning.needs(state), captions, budget)
    }
}
