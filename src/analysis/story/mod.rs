//! How the plant defeats every controller, told as one run: the plant plays to win, and the
//! controller plays as well as it can.

mod bounds;
mod engines;
mod play;

use std::sync::Arc;

use super::run::position_after;
use crate::budget::{Budget, Stop};
use crate::lower::{Refusal, Run, Stretch, System, least_first_values};
use crate::model::{EventId, Expr, NamedValues, RequirementId, Rule};
use crate::synth::Engine;

pub struct Story {
    pub system: Arc<System>,
    /// Where the model has several first states, the one that it is told from.
    pub start: Option<NamedValues>,
    /// The run that was asked about. The turns follow it.
    pub opening: Run,
    pub turns: Vec<Turn>,
    pub ending: Ending,
}

/// One event, so many times in a row for one reason.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub event: EventId,
    pub times: u64,
    pub why: Why,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Why {
    /// It is not prohibitible.
    Unstoppable,
    /// A tick, with no forcible event to preempt it.
    NothingToForce,
    /// The controller chose it from this many moves, which all lose.
    Chosen { among: usize },
    /// It is on a shortest way to a goal that must stay reachable.
    Towards(Option<RequirementId>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The initial state is one that this `never` forbids.
    Forbidden(RequirementId),
    /// The last turn is refused.
    Refused(EventId, Refusal),
    /// The last turn passes this requirement's bound.
    Late(RequirementId),
    /// No allowed run reaches the requirement's goal, or with none a marked state.
    Unreachable(Option<RequirementId>),
    /// The turns from this one on repeat for ever, and the requirement is never met.
    Circles { from: usize, requirement: RequirementId },
}

impl Story {
    /// The story of the position that `opening` leads to, which must lose. None where the system is
    /// too large to tell it.
    pub fn tell(
        system: &Arc<System>,
        opening: &Run,
        engine: Engine,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let Some(values) = least_first_values(&system.model, &Expr::TRUE, budget)? else {
            return Ok(None);
        };
        let start = system.model.has_open_start().then(|| system.model.named_values(&values));
        let system = &system.starting_at(&values);
        let initial = system.initial();
        let model = &system.model;
        let forbidding = model.requirement_ids().find(
            |&id| matches!(&model[id].rule, Rule::Never(states) if system.holds(states, &initial)),
        );
        let told = match forbidding {
            Some(id) => Some((Vec::new(), Ending::Forbidden(id))),
            None => engines::tell(system, &position_after(system, opening), engine, budget)?,
        };
        let opening = opening.clone();
        Ok(told.map(|(turns, ending)| Self {
            system: system.clone(),
            start,
            opening,
            turns,
            ending,
        }))
    }

    /// The whole run from the start.
    pub fn events(&self) -> Run {
        let mut events = self.opening.clone();
        events.append(&run_of(&self.turns));
        events
    }

    /// The run up to the cycle that it ends in, and that cycle, which may be empty.
    pub fn trace_and_cycle(&self) -> (Run, Run) {
        let mut trace = self.events();
        let cycle = match self.ending {
            Ending::Circles { from, .. } => run_of(&self.turns[from..]),
            _ => Run::new(),
        };
        trace.split_off(trace.len() - cycle.len());
        (trace, cycle)
    }
}

fn run_of(turns: &[Turn]) -> Run {
    turns.iter().map(|&Turn { event, times, .. }| Stretch { event, times }).collect()
}
