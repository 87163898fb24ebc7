//! A run of a program, which is its own report.

use serde::{Serialize, Serializer};

use super::Program;
use super::report::{Decision, Stretch, compact};
use crate::analysis::words::{self, Wording};
use crate::analysis::{Simulator, Wandering, explain};
use crate::budget::{Budget, Stop};
use crate::diagnostic::Diagnostic;
use crate::emit::chart::Chart;
use crate::lower::Run;
use crate::model::EventId;
use crate::synth::Denial;

#[derive(Clone)]
pub struct Simulation {
    pub program: Program,
    pub simulator: Simulator,
    /// The event at which the last script stopped, while the run still stands there.
    pub denied: Option<(EventId, Denial)>,
}

/// Where a run ends.
#[derive(Default, Serialize)]
struct Outcome<'a> {
    solvable: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    start: Option<String>,
    accepted: u64,
    enabled: Vec<&'a str>,
    must_force: bool,
    /// Left out where a limit keeps it from being known.
    #[serde(skip_serializing_if = "Option::is_none")]
    next_command: Option<Option<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Vec<&'a str>>,
    compact_trace: Vec<Stretch>,
}

impl Simulation {
    pub(super) fn new(program: Program, mut simulator: Simulator) -> Self {
        simulator.policy = program.policy;
        Self { program, simulator, denied: None }
    }

    /// What stands for the report where a supervisor is wanted and none exists.
    pub fn unsolvable() -> impl Serialize {
        Outcome {
            solvable: Some(false),
            next_command: Some(None),
            trace: Some(Vec::new()),
            ..Outcome::default()
        }
    }

    /// Takes the events up to the first that is denied, and says whether all were taken.
    pub fn follow(&mut self, script: &Run, budget: &Budget) -> Result<bool, Stop> {
        self.denied = None;
        self.denied = self.simulator.take_all(script, budget)?;
        Ok(self.denied.is_none())
    }

    /// Takes `count` steps, each drawn evenly from the events enabled, or fewer where none is.
    pub fn wander(
        &mut self,
        count: u64,
        wandering: Wandering,
        random: &mut fastrand::Rng,
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.denied = None;
        self.simulator.wander(count, wandering, random, budget)
    }

    /// Takes back the last `count` events, or all of them.
    pub fn undo(&mut self, count: u64) {
        self.denied = None;
        self.simulator.undo(count);
    }

    /// Why the event is allowed, refused or forced where the run stands.
    pub fn why(&self, event: EventId, budget: &Budget) -> Result<Decision, Stop> {
        self.decide(event, false, budget)
    }

    /// As [`Self::why`] after a script. If that stops early, the event that stops it is explained.
    pub fn why_after(&mut self, script: &Run, event: EventId) -> Result<Decision, Stop> {
        let stopped = !self.follow(script, &self.program.budget.clone())?;
        let event = self.denied.as_ref().map_or(event, |&(refused, _)| refused);
        self.decide(event, stopped, &self.program.budget)
    }

    fn decide(&self, event: EventId, stopped: bool, budget: &Budget) -> Result<Decision, Stop> {
        let ruling = explain::Ruling::new(&self.simulator, event, self.program.engine, budget)?;
        Ok(Decision::new(&self.program, self.simulator.clone(), ruling, stopped))
    }

    pub fn next_command(&self, budget: &Budget) -> Result<Option<&str>, Stop> {
        let command = self.simulator.next_command(budget)?;
        Ok(command.map(|event| self.program.model()[event].name.as_str()))
    }

    /// Why the last script stopped, if it did.
    pub fn denial(&self) -> Option<Diagnostic> {
        self.denied
            .as_ref()
            .map(|(event, denial)| words::denial_in(&self.simulator, *event, denial))
    }

    pub fn wording(&self) -> Wording {
        words::run_report(&self.simulator, self.denied.as_ref(), &self.program.budget)
    }

    /// The run as a timing chart, in SVG.
    pub fn chart(&self) -> Result<String, Stop> {
        let is_controlled = self.simulator.is_supervised() || self.simulator.subject().is_some();
        let negation = if is_controlled { "" } else { "un" };
        let title = format!("{}, {negation}supervised", self.program.file_name());
        let (system, trace) = (&self.simulator.system, self.simulator.events());
        let refused = self.denied.as_ref().map(|&(event, _)| event);
        Chart { title: &title, system, trace, cycle: &Run::new(), refused }.svg()
    }

    /// The events taken so far. None where they are too many to list.
    pub fn trace(&self) -> Option<Vec<&str>> {
        let (model, run) = (self.program.model(), self.simulator.events());
        let names = run.events().map(|event| model[event].name.as_str());
        (run.len() <= Run::MOST_SINGLE_EVENTS).then(|| names.collect())
    }

    pub fn compact_trace(&self) -> Vec<Stretch> {
        compact(self.program.model(), self.simulator.events())
    }

    pub fn names(&self, events: &[EventId]) -> Vec<&str> {
        events.iter().map(|&event| self.program.model()[event].name.as_str()).collect()
    }
}

impl Serialize for Simulation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let simulator = &self.simulator;
        let outcome = Outcome {
            solvable: simulator.is_supervised().then_some(true),
            start: simulator.start.as_ref().map(ToString::to_string),
            accepted: simulator.events().len(),
            enabled: self.names(&simulator.enabled()),
            must_force: simulator.must_force(),
            next_command: self.next_command(&self.program.budget).ok(),
            trace: self.trace(),
            compact_trace: self.compact_trace(),
        };
        outcome.serialize(serializer)
    }
}
