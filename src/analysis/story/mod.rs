//! How the plant defeats every controller, told as one run: the plant plays to win, and the
//! controller plays as well as it can.

mod game;
mod play;
mod timed;
mod unfolded;

use std::sync::Arc;

use self::play::Told;
use super::run::position_after;
use crate::budget::{Budget, Limits, Stop};
use crate::lower::{Refusal, Run, Stretch, System, least_first_values};
use crate::model::{EventId, Expr, NamedValues, RequirementId, Rule};
use crate::synth::Engine;
use crate::synth::zones::has_long_times;

/// A model with more states gets no story. The zone engine counts them without their timers.
const MOST_STATES: u64 = 2_000_000;
const MOST_POSITIONS: usize = 1_000_000;
/// Where times are long, the zone engine takes over past this many states or positions.
const FEW_STATES: u64 = 20_000;
/// What a story from zones may take, in nominal nanoseconds.
const MOST_WORK: u64 = 60_000_000_000;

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
            None => search(system, opening, engine, budget)?,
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

/// For work that can be left out.
pub fn unless_too_large<T>(result: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match result {
        Err(Stop::States(_) | Stop::Memory(_) | Stop::Work | Stop::TooLarge { .. }) => Ok(None),
        other => other.map(Some),
    }
}

fn search(
    system: &Arc<System>,
    opening: &Run,
    engine: Engine,
    budget: &Budget,
) -> Result<Option<Told>, Stop> {
    let start = position_after(system, opening);
    let within = |states| budget.narrowed(Limits { states: Some(states), ..Limits::default() });
    let listed = |states, positions| {
        unless_too_large(unfolded::tell(system, start.clone(), positions, &within(states)))
            .map(Option::flatten)
    };
    let from_zones = || {
        let budget = within(MOST_STATES).allowing(MOST_WORK);
        unless_too_large(timed::tell(system, start.clone(), &budget)).map(Option::flatten)
    };
    let suits_zones = engine != Engine::Explicit && has_long_times(system);
    let mut told = None;
    if suits_zones && engine != Engine::Zones {
        told = listed(FEW_STATES, FEW_STATES as usize)?;
    }
    if told.is_none() && (suits_zones || engine == Engine::Zones) {
        told = from_zones()?;
    }
    told.map_or_else(|| listed(MOST_STATES, MOST_POSITIONS), |told| Ok(Some(told)))
}
