//! A valid model, and its analyses.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::{Error, ErrorKind, Limits, Simulator, Supervisor};
use crate::analysis::verify::{Counting, Subject};
use crate::budget::{Budget, Stop, on_large_stack};
use crate::compiler::report::{Bounds, Diagnostic, Explanation, Verification};
use crate::compiler::{BadAutomaton, Format, Program, Supervised};
use crate::diagnostic;
use crate::synth::Engine;

/// A model that has passed every check. Clones are cheap.
#[derive(Clone)]
pub struct Model {
    program: Program,
    limits: Limits,
    diagnostics: Arc<[Diagnostic]>,
    warnings: Arc<str>,
}

impl Model {
    pub(super) fn new(program: Program, limits: Limits, diagnostics: Vec<Diagnostic>) -> Self {
        let warnings: String = diagnostics.iter().map(Diagnostic::to_string).collect();
        Self { program, limits, diagnostics: diagnostics.into(), warnings: warnings.into() }
    }

    /// The warnings, as `tdes check` prints them. Empty where there are none.
    pub fn warnings(&self) -> &str {
        &self.warnings
    }

    /// The warnings, one by one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The names of the events, with `tick` first in a timed model.
    pub fn events(&self) -> Vec<&str> {
        self.program.model().events.iter().map(|event| event.name.as_str()).collect()
    }

    #[must_use]
    pub fn with_engine(&self, engine: Engine) -> Self {
        let mut model = self.clone();
        model.program.engine = engine;
        model
    }

    /// The limits hold for each call, and pass to the model's supervisors and simulators.
    #[must_use]
    pub fn with_limits(&self, limits: Limits) -> Self {
        Self { limits, ..self.clone() }
    }

    /// `None` where no supervisor exists; [`Self::explain`] then says why.
    pub fn synthesise(&self) -> Result<Option<Supervisor>, Error> {
        Ok(Supervisor::new(&self.program, &self.limits, self.ask(Program::synthesise)?))
    }

    /// Checks every property of the plant under its specs.
    pub fn verify(&self) -> Result<Verification, Error> {
        self.ask(|program| Ok(program.verify(Counting::IfCheap)?.with_single_events()))
    }

    /// As [`Self::verify`], with a further controller: the text of a rules file, or an automaton in
    /// [`Format::Json`]. Mistakes in rules are an [`ErrorKind::Model`], with their diagnostics.
    pub fn verify_supervisor(&self, supervisor: &str) -> Result<Verification, Error> {
        let (program, subject, warnings) = self.under(supervisor)?;
        let verify = |program: &Program| program.verify_subject(subject, Counting::IfCheap);
        let mut verification = self.limits.ask(&program, verify)?;
        verification.warnings = warnings;
        Ok(verification.with_single_events())
    }

    /// The tightest bound of each deadline.
    pub fn bounds(&self) -> Result<Bounds, Error> {
        self.ask(|program| program.bounds(false))
    }

    /// As [`Self::bounds`], with [`Bounds::front`], which can be long.
    pub fn bounds_with_front(&self) -> Result<Bounds, Error> {
        self.ask(|program| program.bounds(true))
    }

    /// Why no supervisor exists.
    pub fn explain(&self) -> Result<Explanation, Error> {
        self.ask(|program| Ok(program.explain()?.with_single_events()))
    }

    /// Runs the plant under its specs alone, and only watches the requirements.
    pub fn simulator(&self) -> Simulator {
        Simulator::new(&self.program, None, self.limits.clone())
    }

    /// Runs what [`Self::verify_supervisor`] checks.
    pub fn simulator_under(&self, supervisor: &str) -> Result<Simulator, Error> {
        let (program, subject, _) = self.under(supervisor)?;
        let started =
            self.limits.ask(&program, |program| program.simulate_subject(&subject, ""))?;
        let mut simulation = started.map_err(Error::bad_run)?;
        // The limits were for that call alone.
        simulation.program = program.within(&Budget::unlimited());
        Ok(Simulator::of(simulation, self.limits.clone()))
    }

    /// The plant's tick automaton, as `tdes lower --emit` prints it.
    pub fn emit_plant(&self, format: Format) -> Result<String, Error> {
        self.plant(false, format)
    }

    /// The plant's graph of activities, as `tdes lower --activities --emit` prints it.
    pub fn emit_activities(&self, format: Format) -> Result<String, Error> {
        self.plant(true, format)
    }

    /// The program that has the supervisor among its sources, what runs, and the warnings.
    fn under(
        &self,
        supervisor: &str,
    ) -> Result<(Program, Subject, Vec<diagnostic::Diagnostic>), Error> {
        let read = |program: &Program| {
            program.under_file(Path::new("<supervisor>"), supervisor.as_bytes())
        };
        let Supervised { program, diagnostics, subject } = self.ask(read)?.map_err(|bad| {
            Error::usage(match bad {
                BadAutomaton::Damaged(cause) => format!("cannot read the supervisor: {cause}"),
                BadAutomaton::ForAnotherModel(why) => {
                    format!("the supervisor is for another model: {why}")
                }
            })
        })?;
        let Some(subject) = subject else {
            let is_limit = diagnostics.iter().any(|found| found.is_limit());
            let kind = if is_limit { ErrorKind::Limit } else { ErrorKind::Model };
            return Err(Error::diagnosed(kind, Diagnostic::all(&diagnostics, program.sources())));
        };
        Ok((program, subject, diagnostics))
    }

    fn plant(&self, activities: bool, format: Format) -> Result<String, Error> {
        if !format.is_automaton() {
            return Err(Error::usage("a plant is written as an automaton, and not as code"));
        }
        let captions = format == Format::Dot;
        self.ask(|program| format.text(&program.plant(activities, captions, false)?, "plant"))
    }

    fn ask<T: Send>(
        &self,
        question: impl FnOnce(&Program) -> Result<T, Stop> + Send,
    ) -> Result<T, Error> {
        self.limits.ask(&self.program, question)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Model").field("file", &self.program.file_name()).finish_non_exhaustive()
    }
}

impl Verification {
    /// The run of the first failure as a timing chart, in SVG. None where every check holds.
    pub fn chart(&self) -> Result<Option<String>, Error> {
        on_large_stack(|| self.first_failure_chart()).transpose().map_err(Error::stopped)
    }
}
