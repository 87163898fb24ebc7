//! The choice of an engine for verification.

use super::{Subject, Verdict, explicit, symbolic};
use crate::budget::{Budget, Stop};
use crate::synth::Engine;

pub fn verify(subject: &Subject, engine: Engine, budget: &Budget) -> Result<Verdict, Stop> {
    engine.choose(
        budget,
        |budget| explicit::verify(subject, budget),
        |budget| symbolic::verify(subject, u64::MAX, budget)?.ok_or(Stop::Cancelled),
    )
}
