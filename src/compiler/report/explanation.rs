//! Why no supervisor exists, and why one refuses or forces an event.

use serde::Serialize;

use super::declaration::{Declaration, names};
use super::story::{Remedy, Story};
use crate::analysis::explain::{Defeat, Marks, Outcome, Ruling, conflict_finding};
use crate::analysis::words::{Wording, event_name};
use crate::analysis::{Cause, Effort, Simulator};
use crate::budget::Stop;
use crate::compiler::Program;
use crate::synth::Denial;

/// Why no supervisor exists. Where one does, all but `solvable` is empty.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Explanation {
    pub solvable: bool,
    /// Members that have no supervisor by themselves, and have one without any single member.
    /// Empty where the plant alone is at fault.
    pub conflict: Vec<Declaration>,
    /// False where some of them may not be needed, which took too long to tell.
    pub minimal: bool,
    /// Whether the event that was asked about is allowed, which without a supervisor it is not.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) allowed: Option<bool>,
    /// How the plant defeats every controller. None where the conflict is too large for that.
    pub story: Option<Story>,
    pub remedies: Vec<Remedy>,
    /// The limit that ended the work before the story and the remedies were found.
    pub incomplete: Option<String>,
    #[serde(skip)]
    pub(super) program: Program,
    #[serde(skip)]
    cause: Cause,
    #[serde(skip)]
    marks: Vec<Marks>,
    #[serde(skip)]
    effort: Effort,
    #[serde(skip)]
    defeat: Option<Defeat>,
}

impl Explanation {
    /// A model with a supervisor has no `conflict`.
    pub(crate) fn new(program: &Program, conflict: Option<(Cause, Vec<Marks>, Effort)>) -> Self {
        let (solvable, (cause, marks, effort)) = (conflict.is_none(), conflict.unwrap_or_default());
        Self {
            solvable,
            conflict: Declaration::all(program, &cause.members),
            minimal: !cause.may_have_more,
            allowed: None,
            story: None,
            remedies: Vec::new(),
            incomplete: None,
            program: program.clone(),
            cause,
            marks,
            effort,
            defeat: None,
        }
    }

    /// Adds the story and the remedies to the conflict.
    pub(crate) fn elaborate(&mut self) -> Result<(), Stop> {
        let program = &self.program;
        if !self.solvable {
            let (model, teller) = (program.model(), program.engine);
            let defeat =
                Defeat::new(model, &self.cause, &self.marks, teller, self.effort, &program.budget)?;
            self.story = defeat.story.as_ref().map(|story| Story::new(program, story));
            self.remedies =
                defeat.remedies.iter().map(|found| Remedy::new(program, found)).collect();
            self.defeat = Some(defeat);
        }
        Ok(())
    }

    /// Notes a limit in the report, and fails only when cancelled.
    pub(crate) fn elaborate_if_possible(&mut self) -> Result<(), Stop> {
        match self.elaborate() {
            Err(Stop::Cancelled) => return Err(Stop::Cancelled),
            Err(limit) => self.incomplete = Some(limit.to_string()),
            Ok(()) => {}
        }
        Ok(())
    }

    /// Lists the story event by event too. That costs what its waits are long, and text does without.
    pub(crate) fn with_single_events(self) -> Self {
        Self { story: self.story.map(Story::with_single_events), ..self }
    }

    /// The text of the conflict, which is known first.
    pub(crate) fn opening(&self) -> Wording {
        match self.solvable {
            true => {
                "A supervisor exists. `--event` asks why it refuses or forces an event.\n".into()
            }
            false => conflict_finding(self.program.model(), &self.cause, &self.marks).into(),
        }
    }

    /// The text of what [`Self::elaborate`] found.
    pub(crate) fn elaboration(&self) -> Option<Wording> {
        let cut = |limit| format!("The story and the remedies are left out: {limit}.\n");
        let defeat = self.defeat.as_ref().map(|defeat| defeat.wording(self.program.model()));
        defeat.or_else(|| self.incomplete.as_ref().map(|limit| cut(limit).as_str().into()))
    }

    pub(crate) fn wording(&self) -> Wording {
        let mut wording = self.opening();
        wording.append(self.elaboration().unwrap_or_default());
        wording
    }
}

/// What a supervisor does with one event after one run, and why.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Decision {
    solvable: bool,
    /// How many events the run has.
    pub accepted: usize,
    pub allowed: bool,
    /// A minimal set of members that refuse the event.
    pub conflict: Vec<Declaration>,
    pub forced: bool,
    /// For a forced event: a minimal set of members that refuse `tick`.
    pub forced_by: Vec<Declaration>,
    /// False where some of those members may not be needed, which took too long to tell.
    pub minimal: bool,
    pub event: String,
    /// Why the event, or for a forced one `tick`, does not happen: `ineligible` in the plant,
    /// `refused` by a spec or a rule, `late` for a deadline, or `losing` further on.
    pub reason: Option<&'static str>,
    /// The other events that could be forced in its place, and would help.
    pub alternatives: Vec<String>,
    /// What would follow a `losing` move.
    pub story: Option<Story>,
    #[serde(skip)]
    pub(super) program: Program,
    #[serde(skip)]
    simulator: Simulator,
    #[serde(skip)]
    ruling: Ruling,
    /// The event is one of the run that was asked about, which ends there.
    #[serde(skip)]
    stopped: bool,
}

impl Decision {
    pub(crate) fn new(
        program: &Program,
        simulator: Simulator,
        ruling: Ruling,
        stopped: bool,
    ) -> Self {
        let (model, members) = (program.model(), Declaration::all(program, &ruling.cause.members));
        let forced = matches!(ruling.outcome, Outcome::Forced(_));
        let (conflict, forced_by) = if forced { (vec![], members) } else { (members, vec![]) };
        let reason = match &ruling.outcome {
            Outcome::Allowed => None,
            Outcome::Forced(denial) | Outcome::Denied(denial) => Some(match denial {
                Denial::Ineligible => "ineligible",
                Denial::Refused(_) => "refused",
                Denial::Late(_) => "late",
                Denial::Losing(_) => "losing",
            }),
        };
        Self {
            solvable: true,
            accepted: simulator.events().len().try_into().unwrap_or(usize::MAX),
            allowed: ruling.allowed(),
            conflict,
            forced,
            forced_by,
            minimal: !ruling.cause.may_have_more,
            event: model[ruling.event].name.clone(),
            reason,
            alternatives: names(model, &ruling.alternatives),
            story: ruling.story.as_ref().map(|story| Story::new(program, story)),
            program: program.clone(),
            simulator,
            ruling,
            stopped,
        }
    }

    /// See [`Explanation::with_single_events`].
    pub(crate) fn with_single_events(self) -> Self {
        Self { story: self.story.map(Story::with_single_events), ..self }
    }

    pub(crate) fn wording(&self) -> Wording {
        let mut wording = Wording::default();
        if self.stopped {
            wording.text(format!(
                "The run does not get that far: it stops at event {} of `--after`, {}.\n\n",
                self.accepted + 1,
                event_name(self.program.model(), self.ruling.event)
            ));
        }
        wording.append(self.ruling.wording(&self.simulator));
        wording
    }
}
