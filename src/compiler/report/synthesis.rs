//! The answer of synthesis.

use std::sync::Arc;

use serde::Serialize;

use crate::analysis::words::{self, printable};
use crate::automaton::Automaton;
use crate::budget::{Budget, Stop};
use crate::synth::{Engine, Supervisor};

#[derive(Clone, Serialize)]
pub struct Synthesis {
    pub solvable: bool,
    pub engine: &'static str,
    /// In decimal, since it may pass any integer type. `None` where it was not asked for.
    pub states: Option<String>,
    #[serde(skip)]
    pub supervisor: Option<Arc<Supervisor>>,
}

impl Synthesis {
    pub fn new(supervisor: Option<Supervisor>, engine: Engine, counted: bool) -> Self {
        let states = match &supervisor {
            Some(found) => found.known_states().map(ToString::to_string),
            None => counted.then(|| "0".into()),
        };
        let (solvable, supervisor) = (supervisor.is_some(), supervisor.map(Arc::new));
        Self { solvable, engine: engine.name(), states, supervisor }
    }

    /// The supervisor in a few lines. `automaton` is its unfolding and whether that is minimal,
    /// where one was built.
    pub fn summary(supervisor: &Supervisor, automaton: Option<(&Automaton, bool)>) -> String {
        printable(&words::summary(supervisor, automaton))
    }

    /// As [`Self::summary`], with the parts of the survey that are cheap, and a word on the others.
    pub fn surveyed_summary(
        supervisor: &Supervisor,
        automaton: Option<(&Automaton, bool)>,
        budget: &Budget,
    ) -> Result<String, Stop> {
        supervisor.survey_if_cheap(budget)?;
        Ok(Self::summary(supervisor, automaton) + &words::left_out(supervisor))
    }
}
