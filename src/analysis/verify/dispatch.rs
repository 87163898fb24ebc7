//! The choice of an engine for verification.

use super::{Subject, Verdict, explicit, symbolic};
use crate::budget::{Budget, Limits, Stop};
use crate::synth::Engine;

/// The states that the first turn may store.
const FIRST_TURN: u64 = 1 << 17;
/// Each turn starts afresh, so it must be much longer than the one before.
const GROWTH: u64 = 4;
/// The steps on diagrams that take about as long as exploring and checking one state.
const STEPS_PER_STATE: u64 = 8;

pub fn verify(subject: &Subject, engine: Engine, budget: &Budget) -> Result<Verdict, Stop> {
    match engine {
        Engine::Auto => in_turns(subject, budget),
        Engine::Explicit => explicit::verify(subject, budget),
        Engine::Symbolic => symbolic::verify(subject, u64::MAX, budget)?.ok_or(Stop::Cancelled),
    }
}

/// Turns are measured in work, not in time, so the same engine answers on every run.
fn in_turns(subject: &Subject, budget: &Budget) -> Result<Verdict, Stop> {
    let mut states = FIRST_TURN;
    loop {
        let turn = budget.narrowed(Limits { states: Some(states), ..Limits::default() });
        match explicit::verify(subject, &turn) {
            Err(Stop::States(most)) if budget.limits().states != Some(most) => {}
            Err(Stop::Memory(_)) => return verify(subject, Engine::Symbolic, budget),
            outcome => return outcome,
        }
        match symbolic::verify(subject, states.saturating_mul(STEPS_PER_STATE), budget) {
            Ok(Some(verdict)) => return Ok(verdict),
            Ok(None) => states = states.saturating_mul(GROWTH),
            Err(Stop::TooLarge { .. }) => return verify(subject, Engine::Explicit, budget),
            Err(stop) => return Err(stop),
        }
    }
}
