//! The questions that a program answers.

use std::sync::Arc;

use super::report::{Bounds, Explanation, Synthesis, Verification};
use super::{Program, Simulation};
use crate::analysis::explain::blamed_marks;
use crate::analysis::verify::{self, Counting, Subject};
use crate::analysis::words::BadRun;
use crate::analysis::{self, BoundSearch, Effort, Simulator, sharing_a_bound};
use crate::budget::{Stop, optional, unless_too_large};
use crate::diagnostic::Diagnostic;
use crate::lower::System;
use crate::synth::sufficient::{self, Plan};
use crate::synth::{self, Engine, Game, Supervisor};

impl Program {
    /// Finds the most permissive supervisor. Where there is none, no time goes into the reason.
    pub fn synthesise(&self) -> Result<Synthesis, Stop> {
        self.synthesis(false)
    }

    /// As [`Self::synthesise`], with the count of its states.
    pub fn synthesise_and_count(&self) -> Result<Synthesis, Stop> {
        self.synthesis(true)
    }

    /// The count of a supervisor of this program, in decimal.
    pub fn count(&self, supervisor: &Supervisor) -> Result<String, Stop> {
        match supervisor.states_if_cheap(&self.budget)? {
            Some(states) => Ok(states.to_string()),
            // Starting again costs less than the count, and another engine may be quicker at both.
            None => Ok(self.synthesise_and_count()?.states.expect("it was counted")),
        }
    }

    /// The most permissive supervisor, with the count of its states if that is asked for.
    pub fn synthesis(&self, counted: bool) -> Result<Synthesis, Stop> {
        let (found, engine, work) = self.solve(&self.system(), counted)?;
        Ok(Synthesis::new(found, engine, Effort::new(self.engine, engine, work), counted))
    }

    pub fn has_deadlines_to_serve_in_turn(&self) -> bool {
        !sufficient::rounds(&self.system()).is_empty()
    }

    /// A supervisor that serves some deadlines in turn. Where there is none such, the exact method decides.
    pub fn sufficient_synthesis(&self, counted: bool) -> Result<Synthesis, Stop> {
        let system = self.system();
        for round in sufficient::rounds(&system) {
            let plan = Plan::new(&system, round);
            if let Some((Some(found), engine, work)) =
                unless_too_large(self.solve(&plan.solved, counted))?
            {
                let (found, effort) =
                    (Some(found.serving(plan)), Effort::new(self.engine, engine, work));
                return Ok(Synthesis::new(found, engine, effort, counted).with_concessions());
            }
        }
        Ok(self.synthesis(counted)?.with_concessions())
    }

    fn solve(
        &self,
        system: &Arc<System>,
        counted: bool,
    ) -> Result<(Option<Supervisor>, Engine, u64), Stop> {
        let ((game, found), work) = self.budget.measure(|budget| {
            let mut game = synth::explore(system, self.engine, budget)?;
            let found = match counted {
                true => game.counted_supervisor(budget)?,
                false => game.supervisor(budget)?,
            };
            Ok((game, found))
        })?;
        let engine = game.engine();
        let found = found.map(|it| it.reported(engine, work, &self.budget)).transpose()?;
        if found.is_some() {
            self.discard(game);
        }
        Ok((found, engine, work))
    }

    /// For a model with a supervisor: signs that it wins by a quirk of the model.
    pub fn warnings_about_supervision(&self) -> Result<Vec<Diagnostic>, Stop> {
        analysis::restarted_timers(self.model(), &self.budget)
    }

    /// For a model with no supervisor: as much of the reason as a small effort finds.
    pub fn why_unsolvable(&self, synthesis: Option<&Synthesis>) -> Diagnostic {
        let effort = synthesis.map_or(Effort { engine: self.engine, work: 0 }, |it| it.effort);
        analysis::why_unsolvable(self.model(), effort, &self.budget)
    }

    /// Checks the plant under its specs.
    pub fn verify(&self, counting: Counting) -> Result<Verification, Stop> {
        self.verify_subject(Subject::new(self.model().clone()), counting)
    }

    /// Checks this model under a further controller, from [`Self::under_file`].
    pub fn verify_subject(
        &self,
        subject: Subject,
        counting: Counting,
    ) -> Result<Verification, Stop> {
        let verdict = verify::verify(&subject, counting, self.engine, &self.budget)?;
        let dropped = subject.system.least_dropped_values(&self.budget)?;
        let mut verification = Verification::new(self, subject, verdict);
        verification.dropped_start = dropped.map(|it| self.model().named_values(&it).to_string());
        Ok(verification)
    }

    /// The tightest bound of each deadline, and if asked the front of their trade-offs.
    pub fn bounds(&self, front: bool) -> Result<Bounds, Stop> {
        self.bounds_telling(front, drop)
    }

    /// As [`Self::bounds`], and tells whether a supervisor exists as soon as that is known.
    pub fn bounds_telling(&self, front: bool, tell: impl FnOnce(bool)) -> Result<Bounds, Stop> {
        let system = self.system();
        let mut game = synth::explore(&system, self.engine, &self.budget)?;
        let mut search = BoundSearch::new(game.as_mut(), &system, &self.budget);
        let solvable = search.solvable_as_written()?;
        tell(solvable);
        let groups = sharing_a_bound(&system);
        let [tightest, together] = search.all_tightest(&groups)?;
        let front = front.then(|| search.front()).transpose()?;
        let together = groups.into_iter().zip(together).collect();
        self.discard(game);
        Ok(Bounds::new(self, system, solvable, tightest, together, front))
    }

    /// Why no supervisor exists. A conflict is worth having even if a limit ends the rest.
    pub fn explain(&self) -> Result<Explanation, Stop> {
        let mut explanation = self.conflict()?;
        explanation.elaborate_if_possible()?;
        Ok(explanation)
    }

    /// The first part of [`Self::explain`]; [`Explanation::elaborate`] adds the rest.
    pub fn conflict(&self) -> Result<Explanation, Stop> {
        let (model, budget, system) = (self.model(), &self.budget, self.system());
        let ((solvable, winner), work) = budget.measure(|budget| {
            let mut game = synth::explore(&system, self.engine, budget)?;
            Ok((game.solvable(&system.written_bounds(), budget)?, game.engine()))
        })?;
        if solvable {
            return Ok(Explanation::new(self, None));
        }
        let effort = Effort::new(self.engine, winner, work);
        let conflict = analysis::conflict(model, effort, budget)?;
        let marks = optional(blamed_marks(model, &conflict.members, effort, budget))?;
        Ok(Explanation::new(self, Some((conflict, marks.unwrap_or_default(), effort))))
    }

    /// Runs the plant under a supervisor of this model, or with none under its specs alone. It starts
    /// in the least first state that has the values which `start` gives, as in `Gate=Shut level=3`.
    pub fn simulate(
        &self,
        supervisor: Option<Arc<Supervisor>>,
        start: &str,
    ) -> Result<Result<Simulation, BadRun>, Stop> {
        // One that serves deadlines in turn has added to the model.
        let program =
            supervisor.as_ref().map_or_else(|| self.clone(), |it| self.about(&it.system.model));
        let simulator = Simulator::starting(program.model(), supervisor, start, &self.budget)?;
        Ok(simulator.map(|simulator| Simulation::new(program, simulator)))
    }

    /// As [`Self::simulate`], under a further controller from [`Self::under_file`].
    pub fn simulate_subject(
        &self,
        subject: &Subject,
        start: &str,
    ) -> Result<Result<Simulation, BadRun>, Stop> {
        let simulator = Simulator::of_subject(subject, start, &self.budget)?;
        Ok(simulator.map(|simulator| Simulation::new(self.clone(), simulator)))
    }

    fn system(&self) -> Arc<System> {
        Arc::new(System::new(self.model().clone()))
    }

    fn discard(&self, game: Box<dyn Game>) {
        if self.exiting {
            std::mem::forget(game);
        }
    }
}
