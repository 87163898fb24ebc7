//! A supervisor as rules.

use std::path::Path;

use super::Program;
use super::report::Verification;
use super::supervised::Supervised;
use crate::analysis::verify::Counting;
use crate::analysis::{Effort, purposes};
use crate::budget::{Stop, optional};
use crate::emit::rules::Rules;
use crate::synth::{Supervisor, best_for_rules};

/// The search for short conditions may take this many times the work of the synthesis, and this much
/// more, in nominal nanoseconds. The search for their purposes may take as much again.
const PATIENCE: u64 = 2;
const WORK_FOR_ANY_MODEL: u64 = 300_000_000;

impl Program {
    /// The rules without their header, if they are few, and quickly found.
    pub fn few_rules(&self, supervisor: &Supervisor) -> Result<Option<String>, Stop> {
        let briefly = self.within(&self.budget.allowing_extras(supervisor.work));
        Ok(optional(briefly.rules(supervisor))?.and_then(|rules| rules.if_few()))
    }

    pub fn rules(&self, supervisor: &Supervisor) -> Result<Rules, Stop> {
        let work = supervisor.work.saturating_mul(PATIENCE).saturating_add(WORK_FOR_ANY_MODEL);
        self.rules_within(supervisor, work)
    }

    pub(super) fn rules_within(&self, supervisor: &Supervisor, work: u64) -> Result<Rules, Stop> {
        self.budget.enter("writing rules");
        let other = best_for_rules(supervisor, self.engine, &self.budget)?;
        let guards = other.as_ref().unwrap_or(supervisor).winning.guards(work, &self.budget)?;
        let effort = Effort::new(self.engine, supervisor.engine, supervisor.work);
        let purposes = purposes(supervisor, &guards.guards, effort, work, &self.budget)?;
        Rules::new(&guards, &purposes, supervisor.round.as_ref(), &self.file_name(), &self.budget)
    }

    /// Reads rules back from their text, as any file of rules is read, and verifies the model under them.
    pub fn certify(
        &self,
        text: &str,
        path: &Path,
    ) -> Result<Result<Verification, Supervised>, Stop> {
        Ok(match self.under_rules(path, text.as_bytes())? {
            Supervised { program, subject: Some(subject), .. } => {
                Ok(program.verify_subject(subject, Counting::Never)?)
            }
            unreadable => Err(unreadable),
        })
    }
}
