//! One play of a lost game.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::arena::{Arena, LATE, Loss, Reason};
use super::{Ending, Turn, Why};
use crate::analysis::{Occurrence, Pace, shortest_path};
use crate::budget::{Budget, Stop};
use crate::lower::{Graph, REFUSED};
use crate::model::EventId;
use crate::synth::explicit::Solution;
use crate::synth::{Denial, Position};

/// The needs with every bound lifted. They show the controller which move is least late, so that
/// the story is of its best schedule and not of one that dawdles.
pub struct Guide<'a> {
    pub graph: &'a Graph,
    pub solution: Solution,
    pub bounds: &'a [Option<u32>],
}

impl Guide<'_> {
    /// By how much the worst deadline, and all together, would at best be overrun from a position.
    fn overrun(&self, arena: &Arena, position: u32) -> Option<(i64, i64)> {
        let (state, counters) = arena.positions.get(position as usize)?;
        let target = self.graph.find(&arena.graph.unpack(*state))?;
        let overrun = |need: &Vec<u32>| {
            let each = need.iter().zip(counters).zip(self.bounds).filter_map(
                |((&need, &counter), &bound)| {
                    Some(i64::from(need) + i64::from(counter) - i64::from(bound?))
                },
            );
            (each.clone().max().unwrap_or(0), each.sum())
        };
        self.solution.needs(target).iter().map(overrun).min()
    }
}

/// None where the arena was cut short before the start was found to lose.
pub fn play(
    arena: &Arena,
    guide: Option<Guide>,
    budget: &Budget,
) -> Result<Option<(Vec<Turn>, Ending)>, Stop> {
    let deadlines = &arena.system.deadlines;
    let mut turns = Vec::new();
    let mut visited = FxHashMap::default();
    // The rest of a way to a goal, last event first, and the loss that it was planned for.
    let mut way = (Vec::new(), 0);
    let mut position = 0;
    let mut pace = Pace::new(budget);
    let ending = loop {
        pace.step()?;
        let Some(loss) = arena.losses[position as usize] else { return Ok(None) };
        let turn = match loss.reason {
            Reason::Blocked(goal) => {
                if way.1 != loss.order {
                    way = (way_to(arena, position, goal, budget)?, loss.order);
                }
                let requirement = arena.goals[goal].requirement;
                let Some(event) = way.0.pop() else { break Ending::Unreachable(requirement) };
                Some(Turn { event, times: 1, why: Why::Towards(requirement) })
            }
            Reason::Stalled(deadline) => {
                let requirement = deadlines[deadline].requirement;
                if let Some(from) = visited.insert(position, turns.len()) {
                    break Ending::Circles { from, requirement };
                }
                match losing_turn(arena, position, loss, guide.as_ref()) {
                    None => break Ending::Unreachable(Some(requirement)),
                    turn => turn,
                }
            }
            Reason::Defeated => losing_turn(arena, position, loss, guide.as_ref()),
        };
        let Some(turn @ Turn { event, .. }) = turn else { return Ok(None) };
        turns.push(turn);
        match arena.moves(position).find(|step| step.0 == event) {
            Some((_, target)) if target < LATE => position = target,
            _ => return Ok(illegal_move(arena, position, event).map(|ending| (turns, ending))),
        }
    };
    Ok(Some((turns, ending)))
}

/// A shortest way to the goal if nothing were lost, last event first. Empty where there is none.
fn way_to(
    arena: &Arena,
    position: u32,
    goal: usize,
    budget: &Budget,
) -> Result<Vec<EventId>, Stop> {
    let moves = |state| arena.graph.moves(state).filter(|&(_, target)| target != REFUSED);
    let arrived = |state| arena.goals[goal].states[state as usize];
    let start = arena.positions[position as usize].0;
    let mut way = shortest_path(start, moves, arrived, budget)?.unwrap_or_default();
    way.reverse();
    Ok(way)
}

/// The plant's quickest winning move, or else the best of the controller's choices, which all lose.
fn losing_turn(arena: &Arena, position: u32, loss: Loss, guide: Option<&Guide>) -> Option<Turn> {
    let model = &arena.system.model;
    let is_response = |event| match loss.reason {
        Reason::Stalled(deadline) => arena.system.deadlines[deadline].is_response(event),
        _ => false,
    };
    let loses = |&(event, target): &(EventId, u32)| {
        let stalls = loss.reason != Reason::Defeated && !is_response(event);
        arena.order(target).is_some_and(|order| order < loss.order || stalls && order == loss.order)
    };
    let moves = arena.moves(position);
    let unstoppable = moves.clone().filter(|step| model.is_uncontrollable(step.0) && loses(step));
    if let Some((event, _)) = unstoppable.min_by_key(|&(_, target)| arena.order(target)) {
        return Some(Turn { event, times: 1, why: Why::Unstoppable });
    }
    let can_tick = moves.clone().any(|(event, _)| model.is_tick(event));
    let choices =
        moves.filter(|&(event, _)| !can_tick || model.is_tick(event) || model[event].forcible);
    let among = choices.clone().count();
    let (event, _) = choices.min_by_key(|&(event, target)| {
        let overrun = guide.and_then(|guide| guide.overrun(arena, target));
        // Once a deadline is out of reach, forcing that gains nothing would only lengthen the story.
        let idle_effort = overrun.is_some_and(|(worst, _)| worst > 0) && !model.is_tick(event);
        (overrun.is_none(), overrun, idle_effort, Reverse(arena.order(target)))
    })?;
    let why = if can_tick && among == 1 { Why::NothingToForce } else { Why::Chosen { among } };
    Some(Turn { event, times: 1, why })
}

fn illegal_move(arena: &Arena, position: u32, event: EventId) -> Option<Ending> {
    let system = arena.system;
    let (state, counters) = &arena.positions[position as usize];
    let from = Position { state: arena.graph.unpack(*state), counters: counters.to_vec() };
    match Occurrence::take(system, &from, event) {
        Ok(occurrence) => (0..system.deadlines.len())
            .find(|&deadline| occurrence.misses(system, deadline))
            .map(|deadline| Ending::Late(system.deadlines[deadline].requirement)),
        Err(Denial::Refused(refusal)) => Some(Ending::Refused(event, refusal)),
        Err(_) => None,
    }
}
