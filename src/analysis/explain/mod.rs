//! Why no supervisor exists, and why one refuses or forces an event.

mod decision;
mod marks;
mod remedy;
mod report;

pub use decision::{Outcome, Ruling};
pub use marks::{Marks, blamed_marks, without_any_marks};
pub use remedy::{Change, Remedy};
pub use report::conflict_finding;

use super::Effort;
use super::conflict::{Cause, all_members, conflict, system_of};
use super::story::Story;
use crate::budget::{Budget, Limits, Stop};
use crate::diagnostic::{Diagnostic, Severity};
use crate::lower::Run;
use crate::model::{Member, Model};
use crate::synth::Engine;

/// What a search of the short explanation may cost. It is counted in states and in work, and never
/// by a clock, so that the explanation is the same on every run.
fn briefly(budget: &Budget, states: u64) -> Budget {
    budget
        .narrowed(Limits { states: Some(states), ..Limits::default() })
        .allowing(WORK_FOR_A_SEARCH)
}

/// In nominal nanoseconds.
const WORK_FOR_A_SEARCH: u64 = 4_000_000_000;
/// Finding a conflict explores many subsets of the model, and finding bounds only one or two.
const STATES_FOR_A_CONFLICT: u64 = 300_000;
const STATES_FOR_BOUNDS: u64 = 2_000_000;

/// How the plant wins where a model has no supervisor, and what would help.
pub struct Defeat {
    conflict: Vec<Member>,
    /// Told with the members of the conflict alone. None where they are too large for it.
    pub story: Option<Story>,
    pub remedies: Vec<Remedy>,
}

impl Defeat {
    /// `cause` is what [`conflict`] found, and `marks` what [`blamed_marks`] did.
    pub fn new(
        model: &Model,
        cause: &Cause,
        marks: &[Marks],
        teller: Engine,
        effort: Effort,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (conflict, engine) = (suspects(model, Some(cause)), effort.engine);
        let story = Story::tell(&system_of(model, &conflict), &Run::new(), teller, budget)?;
        let mut remedies = remedy::fewer_marks(model, marks, engine, budget)?;
        remedies.extend(remedy::looser_shared_bounds(model, &conflict, engine, budget)?);
        remedies.extend(remedy::looser_bounds(model, &conflict, engine, budget)?);
        if let Some(story) = &story {
            remedies.extend(remedy::other_events(model, story, effort, budget)?);
        }
        Ok(Self { conflict, story, remedies })
    }
}

/// Where trials with fewer members were given up, the whole model is the cheaper one to study.
fn suspects(model: &Model, cause: Option<&Cause>) -> Vec<Member> {
    match cause.filter(|cause| !cause.may_have_more) {
        Some(cause) => cause.members.clone(),
        None => all_members(model).into_iter().collect(),
    }
}

/// The short explanation for a model with no supervisor: as much as a small effort finds.
pub fn why_unsolvable(model: &Model, effort: Effort, budget: &Budget) -> Diagnostic {
    let conflict = conflict(model, effort, &briefly(budget, STATES_FOR_A_CONFLICT)).ok();
    let conflict = conflict.filter(|cause| !cause.may_have_more);
    let (suspects, engine) = (suspects(model, conflict.as_ref()), effort.engine);
    let brief = || briefly(budget, STATES_FOR_BOUNDS);
    let single = remedy::looser_bounds(model, &suspects, engine, &brief()).unwrap_or_default();
    let blamed = |conflict: &Cause| blamed_marks(model, &conflict.members, effort, &brief()).ok();
    let marks = conflict.as_ref().and_then(blamed).unwrap_or_default();
    let mut remedies = remedy::fewer_marks(model, &marks, engine, &brief()).unwrap_or_default();
    remedies.extend(
        remedy::looser_shared_bounds(model, &suspects, engine, &brief()).unwrap_or_default(),
    );
    remedies.extend(single);
    let finding = match conflict {
        Some(conflict) => conflict_finding(model, &conflict, &marks)
            .note("`tdes explain` shows how the plant defeats every controller"),
        None => {
            remedies.retain(|remedy| !matches!(remedy, Remedy::NoBound(_)));
            let finding = Diagnostic::uncoded(Severity::Error, report::NO_SUPERVISOR)
                .note("`tdes explain` takes the time to find what conflicts");
            remedies.iter().fold(finding, |finding, remedy| match *remedy {
                Remedy::Bound(id, _) => finding.label(model[id].span, "too tight"),
                _ => finding,
            })
        }
    };
    let help: Vec<_> = remedies.iter().map(|remedy| remedy.words(model)).collect();
    if help.is_empty() { finding } else { finding.help(help.join("\n")) }
}
