//! The answer of synthesis.

use std::sync::Arc;

use serde::Serialize;

use crate::analysis::Effort;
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
    /// For a model with several first states.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dropped_starts: Option<DroppedStarts>,
    /// Where one that allows less would have done.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub most_permissive: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub in_turn: Option<InTurn>,
    /// Where that was asked for: that verification has confirmed its rules.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certified: Option<bool>,
    #[serde(skip)]
    pub supervisor: Option<Arc<Supervisor>>,
    #[serde(skip)]
    pub effort: Effort,
}

#[derive(Clone, Serialize)]
pub struct DroppedStarts {
    /// In decimal.
    count: String,
    /// The first few, as `--start` takes them.
    least: Vec<String>,
}

#[derive(Clone, Serialize)]
pub struct InTurn {
    deadlines: Vec<String>,
    /// The most ticks that a turn lasts.
    within: u32,
}

impl Synthesis {
    pub fn new(
        supervisor: Option<Supervisor>,
        engine: Engine,
        effort: Effort,
        counted: bool,
    ) -> Self {
        let states = match &supervisor {
            Some(found) => found.known_states().map(ToString::to_string),
            None => counted.then(|| "0".into()),
        };
        let dropped_starts = supervisor.as_ref().and_then(|found| {
            let dropped = found.dropped.as_ref()?;
            let least = dropped
                .least
                .iter()
                .map(|values| found.system.model.named_values(values).to_string());
            Some(DroppedStarts { count: dropped.count.to_string(), least: least.collect() })
        });
        let (solvable, supervisor) = (supervisor.is_some(), supervisor.map(Arc::new));
        Self {
            solvable,
            engine: engine.name(),
            states,
            dropped_starts,
            most_permissive: None,
            in_turn: None,
            certified: None,
            supervisor,
            effort,
        }
    }

    /// Adds what it has given up, if anything.
    pub fn with_concessions(self) -> Self {
        let in_turn = self.supervisor.as_ref().and_then(|found| {
            let (round, model) = (found.round.as_ref()?, &found.system.model);
            let deadlines = round.deadlines.iter().map(|&id| model[id].title().into()).collect();
            Some(InTurn { deadlines, within: round.share })
        });
        Self { most_permissive: self.solvable.then_some(in_turn.is_none()), in_turn, ..self }
    }

    /// The supervisor in a few lines. `automaton` is its unfolding and whether that is minimal,
    /// where one was built.
    pub fn summary(supervisor: &Supervisor, automaton: Option<(&Automaton, bool)>) -> String {
        printable(&words::summary(supervisor, automaton, None))
    }

    /// As [`Self::summary`], with the parts of the survey that are cheap, and a word on the others.
    /// `rules` are those of [`Program::few_rules`](crate::compiler::Program::few_rules).
    pub fn surveyed_summary(
        supervisor: &Supervisor,
        automaton: Option<(&Automaton, bool)>,
        rules: Option<&str>,
        budget: &Budget,
    ) -> Result<String, Stop> {
        supervisor.survey_if_cheap(budget)?;
        let summary = printable(&words::summary(supervisor, automaton, rules));
        Ok(summary + &words::left_out(supervisor, rules.is_some()))
    }
}
