//! The answer of synthesis.

use std::sync::Arc;

use serde::Serialize;

use crate::analysis::Interventions;
use crate::analysis::words::{self, printable};
use crate::automaton::Automaton;
use crate::synth::{Engine, Supervisor};

#[derive(Clone, Serialize)]
pub struct Synthesis {
    pub solvable: bool,
    pub engine: &'static str,
    /// In decimal, since it may pass any integer type.
    pub states: String,
    #[serde(skip)]
    pub supervisor: Option<Arc<Supervisor>>,
}

impl Synthesis {
    pub fn new(supervisor: Option<Supervisor>, engine: Engine) -> Self {
        let states = supervisor.as_ref().map_or("0".into(), |found| found.states.to_string());
        let (solvable, supervisor) = (supervisor.is_some(), supervisor.map(Arc::new));
        Self { solvable, engine: engine.name(), states, supervisor }
    }

    /// The supervisor in a few lines. `automaton` is its unfolding and whether that is minimal,
    /// where one was built.
    pub fn summary(supervisor: &Supervisor, automaton: Option<(&Automaton, bool)>) -> String {
        printable(&words::summary(supervisor, &Interventions::of(supervisor), automaton))
    }
}
