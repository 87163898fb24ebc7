//! The choice of an engine for verification.

use super::{Subject, Verdict, explicit, symbolic};
use crate::budget::{Budget, Stop};
use crate::synth::Engine;

/// Diagrams seldom find order in a supervisor that lists more states than this one by one.
const MANY_LISTED: usize = 10_000;

pub fn verify(subject: &Subject, engine: Engine, budget: &Budget) -> Result<Verdict, Stop> {
    let listed = subject.supervisor.map_or(0, |id| subject.system.model[id].states.len());
    let engine =
        if engine == Engine::Auto && listed > MANY_LISTED { Engine::Explicit } else { engine };
    engine.choose(
        budget,
        |budget| explicit::verify(subject, budget),
        |budget| symbolic::verify(subject, budget),
    )
}
