//! A supervisor, and what can be made of it.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::{Error, Limits, Simulator};
use crate::budget::on_large_stack;
use crate::compiler::report::{self, Synthesis};
use crate::compiler::{Format, Program};
use crate::emit::code::{Name, PlcOptions};
use crate::synth::{self, Policy};

/// The most permissive supervisor of a [`Model`](crate::Model). It displays as the summary that `tdes synth`
/// prints. Clones are cheap.
#[derive(Clone)]
pub struct Supervisor {
    program: Program,
    limits: Limits,
    synthesis: Synthesis,
    solved: Arc<synth::Supervisor>,
    states: Arc<OnceLock<String>>,
    name: Name,
    plc: PlcOptions,
    minimize: bool,
}

impl Supervisor {
    pub(super) fn new(program: &Program, limits: &Limits, synthesis: Synthesis) -> Option<Self> {
        let solved = synthesis.supervisor.clone()?;
        let (program, limits) = (program.clone(), limits.clone());
        let (states, name, plc) = Default::default();
        Some(Self { program, limits, synthesis, solved, states, name, plc, minimize: false })
    }

    /// The number of states under supervision, in decimal, since it may pass any integer type.
    /// The first call counts them, whatever that takes; [`Self::count_states`] keeps to the limits.
    ///
    /// # Panics
    ///
    /// Where the system cannot start a thread, or the count outgrows the tables of every engine.
    pub fn states(&self) -> String {
        let unlimited = self.with_limits(self.limits.lifted());
        unlimited.count_states().unwrap_or_else(|error| panic!("cannot count the states: {error}"))
    }

    /// As [`Self::states`], within the limits. Counting can take longer than synthesis.
    pub fn count_states(&self) -> Result<String, Error> {
        if let Some(states) = self.states.get() {
            return Ok(states.clone());
        }
        let states = self.limits.ask(&self.program, |program| program.count(&self.solved))?;
        Ok(self.states.get_or_init(|| states).clone())
    }

    /// The count, if it is known or costs little beside the synthesis.
    pub(crate) fn states_if_cheap(&self) -> Option<String> {
        self.states.get().cloned().or_else(|| {
            let states = self.limits.lifted().run(|budget| self.solved.states_if_cheap(budget));
            Some(states.ok()??.to_string())
        })
    }

    /// The name of the engine that found it.
    pub fn engine(&self) -> &'static str {
        self.synthesis.engine
    }

    /// What `tdes synth --json` prints. The automaton itself is [`Format::Json`].
    /// It counts as [`Self::states`] does.
    pub fn to_json(&self) -> String {
        report::json(&Synthesis { states: Some(self.states()), ..self.synthesis.clone() })
    }

    /// The text that `tdes synth --emit` prints.
    pub fn emit(&self, format: Format) -> Result<String, Error> {
        self.limits.ask(&self.program, |program| {
            program.emit(&self.solved, format, &self.name, self.plc, self.minimize)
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

    /// Has generated code and the simulator give the commands of this policy.
    #[must_use]
    pub fn with_policy(&self, policy: Policy) -> Self {
        let mut changed = self.clone();
        changed.program.policy = policy;
        changed
    }

    /// Has [`Self::emit`] write a PLC's files as `--program` does: with terminals and a task.
    #[must_use]
    pub fn with_program(&self) -> Self {
        Self { plc: PlcOptions { program: true, ..self.plc }, ..self.clone() }
    }

    /// Has [`Self::emit`] write a PLC's files as `--count-clock` does: with a count for the time.
    #[must_use]
    pub fn with_count_clock(&self) -> Self {
        Self { plc: PlcOptions { count_clock: true, ..self.plc }, ..self.clone() }
    }

    #[must_use]
    pub fn with_limits(&self, limits: Limits) -> Self {
        Self { limits, ..self.clone() }
    }

    /// Runs the plant under this supervisor.
    pub fn simulator(&self) -> Simulator {
        Simulator::new(&self.program, Some(self.solved.clone()), self.limits.clone())
    }
}

impl fmt::Display for Supervisor {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let surveyed = |budget: &_| {
            let rules = self.program.within(budget).few_rules(&self.solved)?;
            Synthesis::surveyed_summary(&self.solved, None, rules.as_deref(), budget)
        };
        let plain = |_| on_large_stack(|| Synthesis::summary(&self.solved, None));
        out.write_str(&self.limits.lifted().run(surveyed).unwrap_or_else(plain))
    }
}

impl fmt::Debug for Supervisor {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = out.debug_struct("Supervisor");
        if let Some(states) = self.states_if_cheap() {
            fields.field("states", &states);
        }
        fields.finish_non_exhaustive()
    }
}
