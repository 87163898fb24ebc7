//! Why no supervisor exists, and why one refuses or forces an event.

mod decision;
mod remedy;
mod report;

use std::time::Duration;

pub use decision::{Decision, Outcome};
use remedy::Remedy;
pub use report::conflict_finding;

use super::conflict::{conflict, system_of};
use super::story::Story;
use crate::budget::{Budget, Limits, Stop};
use crate::diagnostic::Diagnostic;
use crate::model::{Member, Model};
use crate::synth::Engine;

/// What the short explanation may cost. The limit on states makes it the same on every run; the
/// clock is a backstop for work that counts no states.
const BRIEF: Limits =
    Limits { states: Some(300_000), memory: None, time: Some(Duration::from_secs(5)) };

/// Why a model has no supervisor.
pub struct Explanation {
    conflict: Vec<Member>,
    /// Told with the members of the conflict alone. None where they are too large for it.
    story: Option<Story>,
    remedies: Vec<Remedy>,
}

impl Explanation {
    /// `conflict` is what [`conflict`] found.
    pub fn new(
        model: &Model,
        conflict: Vec<Member>,
        engine: Engine,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let story = Story::tell(&system_of(model, &conflict), &[], budget)?;
        let mut remedies = remedy::looser_bounds(model, &conflict, engine, budget)?;
        if let Some(story) = &story {
            remedies.extend(remedy::other_events(model, story, budget)?);
        }
        Ok(Self { conflict, story, remedies })
    }
}

/// The short explanation for a model with no supervisor: as much as a small effort finds.
pub fn why_unsolvable(model: &Model, engine: Engine, budget: &Budget) -> Diagnostic {
    let budget = budget.narrowed(BRIEF);
    let Ok(conflict) = conflict(model, engine, &budget) else {
        return Diagnostic::error("", report::NO_SUPERVISOR)
            .help("`tdes explain` takes the time to find which specs and requirements conflict");
    };
    let remedies = remedy::looser_bounds(model, &conflict, engine, &budget).unwrap_or_default();
    let diagnostic = conflict_finding(model, &conflict)
        .note("`tdes explain` shows how the plant defeats every controller");
    let help: Vec<_> = remedies.iter().map(|remedy| remedy.words(model)).collect();
    if help.is_empty() { diagnostic } else { diagnostic.help(help.join("\n")) }
}
