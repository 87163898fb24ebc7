//! How the plant defeats every controller, told as one run: the plant plays to win, and the
//! controller plays as well as it can.

mod arena;
mod play;

use std::sync::Arc;

use arena::Arena;
use play::{Guide, play};

use super::run::position_after;
use crate::budget::{Budget, Limits, Stop};
use crate::lower::{Graph, Refusal, Run, Stretch, System};
use crate::model::{EventId, RequirementId, Rule};
use crate::synth::{Position, explicit};

/// A model with more states gets no story.
const MOST_STATES: u64 = 2_000_000;

pub struct Story {
    pub system: Arc<System>,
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
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let initial = system.initial();
        let model = &system.model;
        let forbidding = model.requirement_ids().find(
            |&id| matches!(&model[id].rule, Rule::Never(states) if system.holds(states, &initial)),
        );
        let budget = budget.narrowed(Limits { states: Some(MOST_STATES), ..Limits::default() });
        let told = match forbidding {
            Some(id) => Some((Vec::new(), Ending::Forbidden(id))),
            None => unless_too_large(search(system, opening, &budget))?.flatten(),
        };
        let opening = opening.clone();
        Ok(told.map(|(turns, ending)| Self { system: system.clone(), opening, turns, ending }))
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
        Err(Stop::States(_) | Stop::Memory(_) | Stop::TooLarge { .. }) => Ok(None),
        other => other.map(Some),
    }
}

fn search(
    system: &Arc<System>,
    opening: &Run,
    budget: &Budget,
) -> Result<Option<(Vec<Turn>, Ending)>, Stop> {
    let graph = Graph::explore(system, budget)?;
    let Position { state: fields, mut counters } = position_after(system, opening);
    let Some(state) = graph.find(&fields) else { return Ok(None) };
    let mut bounds: Vec<_> = system.bounds().into_iter().map(Some).collect();
    let mut game = if bounds.is_empty() { None } else { Some(explicit::explore(system, budget)?) };
    let mut guide = None;
    if let Some(game) = &mut game {
        // Where no bound would help, counting up to the written one only hides the cause.
        let start = game.graph().find(&fields);
        for deadline in 0..bounds.len() {
            let written = bounds[deadline].take();
            let solution = game.solve(&bounds, budget)?;
            let wins = start.is_some_and(|start| {
                solution.needs(start).iter().any(|need| covers(need, &counters, &bounds))
            });
            if wins {
                bounds[deadline] = written;
            } else {
                counters[deadline] = 0;
            }
        }
        let solution = game.solve(&vec![None; bounds.len()], budget)?;
        guide = Some(Guide { graph: game.graph(), solution, bounds: &bounds });
    }
    budget.enter("explaining");
    let arena = Arena::new(system, &graph, &bounds, (state, counters.into()), budget)?;
    play(&arena, guide, budget)
}

fn covers(need: &[u32], counters: &[u32], bounds: &[Option<u32>]) -> bool {
    let mut deadlines = need.iter().zip(counters).zip(bounds);
    deadlines.all(|((need, counter), bound)| bound.is_none_or(|bound| need + counter <= bound))
}
