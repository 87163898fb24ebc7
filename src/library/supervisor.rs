//! A supervisor, and what can be made of it.

use std::fmt;
use std::sync::Arc;

use super::{Error, Limits, Simulator};
use crate::budget::on_large_stack;
use crate::compiler::report::{self, Synthesis};
use crate::compiler::{Format, Program};
use crate::emit::code::Name;
use crate::synth;

/// The most permissive supervisor of a [`Model`](crate::Model). It displays as the summary that `tdes synth`
/// prints. Clones are cheap.
#[derive(Clone)]
pub struct Supervisor {
    program: Program,
    limits: Limits,
    synthesis: Synthesis,
    solved: Arc<synth::Supervisor>,
    name: Name,
    minimize: bool,
}

impl Supervisor {
    pub(super) fn new(program: &Program, limits: &Limits, synthesis: Synthesis) -> Option<Self> {
        let solved = synthesis.supervisor.clone()?;
        let (program, limits) = (program.clone(), limits.clone());
        Some(Self { program, limits, synthesis, solved, name: Name::default(), minimize: false })
    }

    /// The number of states under supervision, in decimal, since it may pass any integer type.
    pub fn states(&self) -> String {
        self.synthesis.states.clone()
    }

    /// The name of the engine that found it.
    pub fn engine(&self) -> &'static str {
        self.synthesis.engine
    }

    /// What `tdes synth --json` prints. The automaton itself is [`Format::Json`].
    pub fn to_json(&self) -> String {
        report::json(&self.synthesis)
    }

    /// The text that `tdes synth --emit` prints.
    pub fn emit(&self, format: Format) -> Result<String, Error> {
        self.limits.ask(&self.program, |program| {
            program.emit(&self.solved, format, &self.name, self.minimize)
        })
    }

    /// Has [`Self::emit`] call it this, in place of `sup`.
    pub fn named(&self, name: &str) -> Result<Self, Error> {
        Ok(Self { name: name.parse::<Name>().map_err(Error::usage)?, ..self.clone() })
    }

    /// Has [`Self::emit`] merge the states of an automaton that have the same future.
    #[must_use]
    pub fn minimized(&self) -> Self {
        Self { minimize: true, ..self.clone() }
    }

    #[must_use]
    pub fn with_limits(&self, limits: Limits) -> Self {
        Self { limits, ..self.clone() }
    }

    /// Runs the plant under this supervisor.
    pub fn simulator(&self) -> Simulator {
        let simulation = self.program.simulate(Some(self.solved.clone()));
        Simulator::new(simulation, self.limits.clone())
    }
}

impl fmt::Display for Supervisor {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&on_large_stack(|| Synthesis::summary(&self.solved, None)))
    }
}

impl fmt::Debug for Supervisor {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Supervisor").field("states", &self.states()).finish_non_exhaustive()
    }
}
