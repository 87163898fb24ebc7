//! What makes a model meaningless, and shows only when it runs.

mod strays;
mod suspects;
mod wording;

pub use suspects::events_on_cycles_without_tick;

use std::sync::Arc;

use super::Engine;
use super::zones::has_long_times;
use crate::budget::{Budget, Stop, optional};
use crate::diagnostic::Diagnostic;
use crate::lower::{Run, System, least_first_values};
use crate::model::{EventId, Expr, FirstValues, Member, Model};

/// What a first search without timers may take, in nominal nanoseconds. Timing can be all that keeps
/// a model small.
const WORK_WITHOUT_TIMERS: u64 = 500_000_000;
const WORK_BEFORE_ASKING_ALL: u64 = 500_000_000;

/// What an engine is asked to look for.
#[derive(Clone, Copy)]
pub enum Flaw<'a> {
    /// An update that takes a plant's variable out of its range. It is the run's last event.
    OutOfRange,
    /// A state where neither `tick` nor an uncontrollable event is eligible.
    TimeStops,
    /// A cycle of these events alone, which are sorted.
    CycleWithoutTick(&'a [EventId]),
}

/// A run from the start, and the cycle that it leads to, if the flaw is one.
pub struct Fault {
    /// Which first state the run leaves.
    pub start: FirstValues,
    /// Where the way there is too long to list: the state that `run` then starts from.
    pub leap: Option<Vec<u32>>,
    pub run: Run,
    pub cycle: Run,
}

impl Fault {
    pub fn after(start: FirstValues, run: impl Into<Run>) -> Self {
        Self { start, leap: None, run: run.into(), cycle: Run::new() }
    }

    /// The state in which the run, or a first part of it, ends.
    fn state_after(&self, system: &System, run: &Run) -> Vec<u32> {
        system.state_after(self.leap.clone().unwrap_or_else(|| system.initial()), run)
    }

    /// What `words` makes of the system that starts where the run does.
    fn worded(
        &self,
        system: &Arc<System>,
        words: impl FnOnce(&System) -> Option<Diagnostic>,
    ) -> Option<Diagnostic> {
        let error = words(&system.starting_at(&self.start))?;
        Some(match system.model.has_open_start() {
            true => {
                error.note(format!("it starts with {}", system.model.named_values(&self.start)))
            }
            false => error,
        })
    }
}

/// An error for each kind of [`Flaw`] that the model has. Arguments on the text clear most models,
/// and only the rest are explored.
pub fn validate(model: &Model, engine: Engine, budget: &Budget) -> Result<Vec<Diagnostic>, Stop> {
    let search = |engine: Engine, flaw, system: &Arc<System>, budget: &Budget| {
        engine.run(system, budget, |method, budget| method.find(flaw, system, budget))
    };
    let find = |flaw, system: &Arc<System>| {
        // Timing only takes runs away, and what is absent without it takes no timers to rule out.
        if !matches!(flaw, Flaw::TimeStops) && has_long_times(system) {
            let untimed = search(
                engine,
                flaw,
                &system.skeleton().into(),
                &budget.allowing(WORK_WITHOUT_TIMERS),
            );
            if let Some(None) = optional(untimed)? {
                return Ok(None);
            }
        }
        // An engine that walks to a fault never arrives where a wide counter leads there.
        if matches!(engine, Engine::Explicit | Engine::Zones) {
            return match search(engine, flaw, system, &budget.allowing(WORK_BEFORE_ASKING_ALL)) {
                Err(Stop::Work) => search(Engine::Auto, flaw, system, budget),
                outcome => outcome,
            };
        }
        search(engine, flaw, system, budget)
    };
    if least_first_values(model, &Expr::TRUE, budget)?.is_none() {
        return Ok(vec![wording::no_first_state(model)]);
    }
    let mut errors = Vec::new();
    if let Some(watched) = strays::watching_guards(model) {
        let plant = Arc::new(System::new(watched));
        if let Some(fault) = find(Flaw::OutOfRange, &plant)? {
            return Ok(Vec::from_iter(
                fault.worded(&plant, |plant| wording::out_of_range(plant, &fault)),
            ));
        }
    }
    let (may_overflow, may_stop) = (suspects::may_overflow(model), suspects::may_stop_time(model));
    if may_overflow || may_stop {
        let plant = Arc::new(System::new(model.keeping(|_| false)));
        if may_overflow && let Some(fault) = find(Flaw::OutOfRange, &plant)? {
            errors.extend(fault.worded(&plant, |plant| wording::out_of_range(plant, &fault)));
        }
        if may_stop && let Some(fault) = find(Flaw::TimeStops, &plant)? {
            errors.extend(fault.worded(&plant, |plant| Some(wording::time_stops(plant, &fault))));
        }
    }
    let suspects = suspects::events_on_cycles_without_tick(model);
    if !suspects.is_empty() {
        let specs = model.keeping(|member| matches!(member, Member::Spec(_)));
        let system = Arc::new(System::new(specs));
        if let Some(fault) = find(Flaw::CycleWithoutTick(&suspects), &system)? {
            errors.extend(fault.worded(&system, |system| Some(wording::cycle(system, &fault))));
        }
    }
    Ok(errors)
}
