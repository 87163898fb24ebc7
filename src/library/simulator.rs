//! The plant, run one event or one wait at a time.

use std::fmt;
use std::sync::Arc;

use super::{Error, ErrorKind, Limits};
use crate::analysis::{self, Wandering, words};
use crate::budget::{Budget, on_large_stack};
use crate::compiler::report::{self, Decision, Stretch};
use crate::compiler::{Program, Simulation};
use crate::lower::Run;
use crate::model::EventId;
use crate::synth::Supervisor;

/// A run, which displays as the report of `tdes simulate`. A clone goes its own way.
#[derive(Clone)]
pub struct Simulator {
    simulation: Simulation,
    limits: Limits,
}

impl Simulator {
    pub(super) fn new(
        program: &Program,
        supervisor: Option<Arc<Supervisor>>,
        limits: Limits,
    ) -> Self {
        let started =
            on_large_stack(|| program.within(&Budget::unlimited()).simulate(supervisor, ""));
        let simulation = started
            .ok()
            .and_then(Result::ok)
            .expect("a valid model has a first state, and a supervisor keeps one");
        Self { simulation, limits }
    }

    pub(super) fn of(simulation: Simulation, limits: Limits) -> Self {
        Self { simulation, limits }
    }

    /// Starts again. Where the model has several first states, it takes the least that has these
    /// values, as in `Gate=Shut level=3`.
    pub fn restart(&mut self, start: &str) -> Result<(), Error> {
        let Simulation { program, simulator, .. } = &self.simulation;
        let started = self.limits.ask(program, |program| match simulator.subject() {
            Some(subject) => program.simulate_subject(subject, start),
            None => program.simulate(simulator.supervisor().cloned(), start),
        })?;
        let program = program.clone();
        // The limits were for that call alone.
        self.simulation = started.map_err(Error::bad_run)?;
        self.simulation.program = program;
        Ok(())
    }

    /// The limits hold for [`Self::random`], [`Self::next_command`] and [`Self::why`].
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The events taken so far. Empty where they are more than 10,000,000.
    pub fn trace(&self) -> Vec<&str> {
        self.simulation.trace().unwrap_or_default()
    }

    /// As [`Self::trace`], at any length.
    pub fn compact_trace(&self) -> Vec<Stretch> {
        self.simulation.compact_trace()
    }

    /// What can happen next, `tick` included.
    pub fn enabled(&self) -> Vec<&str> {
        self.list(analysis::Simulator::enabled)
    }

    /// What the plant could do now, and is not allowed to.
    pub fn disabled(&self) -> Vec<&str> {
        self.list(analysis::Simulator::disabled)
    }

    /// The events of which one must be issued before the next tick; mostly none.
    pub fn forced(&self) -> Vec<&str> {
        self.list(analysis::Simulator::forced)
    }

    /// The command that the supervisor's policy issues now; mostly none.
    pub fn next_command(&self) -> Result<Option<&str>, Error> {
        self.limits.run(|budget| self.simulation.next_command(budget))
    }

    /// Takes one event. If it is not enabled, the error says why and the run stays where it is.
    pub fn step(&mut self, event: &str) -> Result<(), Error> {
        let event = self.event(event)?;
        self.follow(&Run::new().then(event))
    }

    /// Takes events as `--events` reads them, as in `start tick*3`, up to the first that is refused.
    pub fn run(&mut self, events: &str) -> Result<(), Error> {
        let script = words::parse_events(self.simulation.program.model(), events);
        self.follow(&script.map_err(Error::bad_run)?)
    }

    /// Takes `count` events, each drawn evenly from those enabled, or fewer where none is.
    pub fn random(&mut self, count: u64, seed: u64) -> Result<(), Error> {
        let mut random = fastrand::Rng::with_seed(seed);
        self.limits
            .run(|budget| self.simulation.wander(count, Wandering::default(), &mut random, budget))
    }

    /// Takes back the last `count` events, or all of them.
    pub fn undo(&mut self, count: usize) {
        on_large_stack(|| self.simulation.undo(count as u64));
    }

    /// Why the event is allowed, refused or forced where the run stands.
    pub fn why(&self, event: &str) -> Result<Decision, Error> {
        let event = self.event(event)?;
        self.limits.run(|budget| Ok(self.simulation.why(event, budget)?.with_single_events()))
    }

    /// The run as a timing chart, in SVG.
    pub fn chart(&self) -> Result<String, Error> {
        on_large_stack(|| self.simulation.chart()).map_err(Error::stopped)
    }

    /// What `tdes simulate --json` prints.
    pub fn to_json(&self) -> String {
        on_large_stack(|| report::json(&self.simulation))
    }

    fn list(&self, events: fn(&analysis::Simulator) -> Vec<EventId>) -> Vec<&str> {
        self.simulation.names(&on_large_stack(|| events(&self.simulation.simulator)))
    }

    fn event(&self, name: &str) -> Result<EventId, Error> {
        let event = words::parse_event(self.simulation.program.model(), name);
        event
            .map_err(Error::bad_run)?
            .ok_or_else(|| Error::usage(format!("`{name}` is not one event")))
    }

    fn follow(&mut self, script: &Run) -> Result<(), Error> {
        let denial = on_large_stack(|| {
            self.simulation.follow(script, &Budget::unlimited()).map(|_| self.simulation.denial())
        });
        let Some(denial) = denial.map_err(Error::stopped)? else { return Ok(()) };
        let text = denial.render(self.simulation.program.sources(), false);
        Err(Error::new(ErrorKind::Refused, text.trim_end()))
    }
}

impl fmt::Display for Simulator {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let wording = on_large_stack(|| self.simulation.wording());
        out.write_str(&wording.render(self.simulation.program.sources(), false))
    }
}

impl fmt::Debug for Simulator {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Simulator").field("trace", &self.trace()).finish_non_exhaustive()
    }
}
