//! One play of a lost game.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::counted;
use super::{Ending, Turn, Why};
use crate::analysis::{Occurrence, Pace, least};
use crate::budget::{Budget, Stop};
use crate::lower::{Denial, Position, Stretch, System};
use crate::model::{EventId, RequirementId};
use crate::synth::losses::{Loss, LostGame, Reason, goals};

/// Nobody would read more.
const MOST_TURNS: usize = 1_000_000;

pub type Told = (Vec<Turn>, Ending);

struct Player<'a> {
    game: &'a mut dyn LostGame,
    system: &'a System,
    bounds: &'a [Option<u32>],
}

/// An eligible event.
struct Move {
    event: EventId,
    /// None where the move is refused or late.
    target: Option<Position>,
    /// When its target was lost, if it was. A move that is refused or late has 0.
    order: Option<u32>,
}

/// None where the start was not found to lose. A deadline whose bound is `None` is never late.
pub fn play(
    game: &mut dyn LostGame,
    system: &System,
    bounds: &[Option<u32>],
    mut position: Position,
    budget: &Budget,
) -> Result<Option<Told>, Stop> {
    let mut player = Player { game, system, bounds };
    let (mut turns, mut visited, mut pace) = (Vec::new(), FxHashMap::default(), Pace::new(budget));
    let mut tried = FxHashSet::default();
    // The rest of a way to a goal, from its end, and the loss that it was planned for.
    let mut way: (Vec<Stretch>, u32) = (Vec::new(), 0);
    // For each deadline, the turn from which it has waited.
    let mut waits_from = vec![0; bounds.len()];
    while turns.len() < MOST_TURNS {
        pace.step()?;
        let Some(loss) = player.game.loss(&position) else { return Ok(None) };
        let waiting = |since: usize| {
            let waits = |&index: &usize| {
                waits_from[index] <= since
                    && !system.holds(&system.deadlines[index].met, &position.state)
            };
            let stalled = if let Reason::Stalled(index) = loss.reason { Some(index) } else { None };
            let index = stalled.or((0..bounds.len()).find(waits))?;
            Some(system.deadlines[index].requirement)
        };
        let turn = if let Reason::Blocked(goal) = loss.reason {
            if way.1 != loss.order {
                way = (
                    player.game.way_to(&position, goal, budget)?.reversed().stretches().into(),
                    loss.order,
                );
            }
            let requirement = goals(system).nth(goal).and_then(|(requirement, _)| requirement);
            let Some(Stretch { event, times: planned }) = way.0.pop() else {
                return Ok(Some((turns, Ending::Unreachable(requirement))));
            };
            let times = planned.min(player.steady(&position, event)?);
            way.0.extend((times < planned).then_some(Stretch { event, times: planned - times }));
            Turn { event, times, why: Why::Towards(requirement) }
        } else {
            let place =
                (position.state.clone(), Vec::from_iter(counted(&position.counters, bounds)));
            let mut effort = None;
            if let Some(from) = visited.insert(place.clone(), turns.len())
                && let Some(requirement) = waiting(from)
            {
                // That a controller loses by doing nothing shows no cause, so it tries for the goal.
                let idles = |turn: &Turn| system.model.is_tick(turn.event);
                if turns[from..].iter().all(idles) && tried.insert(place) {
                    effort = player.command_towards(&position, requirement, budget)?;
                }
                if effort.is_none() {
                    return Ok(Some((turns, Ending::Circles { from, requirement })));
                }
                turns.truncate(from);
                visited.clear();
            }
            let Some(turn) = effort.or(player.losing_turn(&position, loss)?) else {
                return Ok(waiting(turns.len()).map(|id| (turns, Ending::Unreachable(Some(id)))));
            };
            turn
        };
        turns.push(turn);
        let occurrence = match Occurrence::take_some(
            system,
            &position,
            Stretch { event: turn.event, times: turn.times },
        ) {
            Ok(occurrence) => occurrence,
            Err(Denial::Refused(refusal)) => {
                return Ok(Some((turns, Ending::Refused(turn.event, refusal))));
            }
            Err(_) => return Ok(None),
        };
        // A bound that is lifted may have cut the wait short.
        let (last, short_by) = (turns.len() - 1, turn.times - occurrence.times);
        turns[last].times -= short_by;
        if short_by > 0 {
            way.1 = 0;
        }
        if let Some(late) = player.missed(&occurrence) {
            return Ok(Some((turns, Ending::Late(system.deadlines[late].requirement))));
        }
        for index in (0..bounds.len()).filter(|&index| occurrence.starts_wait(system, index)) {
            waits_from[index] = turns.len();
        }
        position = occurrence.to;
    }
    Ok(None)
}

impl Player<'_> {
    fn missed(&self, occurrence: &Occurrence) -> Option<usize> {
        (0..self.bounds.len())
            .find(|&index| self.bounds[index].is_some() && occurrence.misses(self.system, index))
    }

    fn moves(&self, from: &Position) -> Vec<Move> {
        let eligible = |event| {
            let target = match Occurrence::take(self.system, from, event) {
                Err(Denial::Ineligible) => return None,
                taken => {
                    taken.ok().filter(|taken| self.missed(taken).is_none()).map(|taken| taken.to)
                }
            };
            let order =
                target.as_ref().map_or(Some(0), |target| Some(self.game.loss(target)?.order));
            Some(Move { event, target, order })
        };
        self.system.model.event_ids().filter_map(eligible).collect()
    }

    /// How often the event can be taken in a row before a move or a loss is other than it is now.
    fn steady(&mut self, position: &Position, event: EventId) -> Result<u64, Stop> {
        let is_tick = self.system.model.is_tick(event);
        let Some(quiet) = is_tick.then(|| position.quiet_ticks(self.system)).flatten() else {
            return Ok(1);
        };
        let slack = |(index, bound): (usize, &Option<u32>)| {
            let waits = !self.system.holds(&self.system.deadlines[index].met, &position.state);
            Some(u64::from(bound.filter(|_| waits)? - position.counters[index]))
        };
        // With no timer or counter left to run, one tick shows that it can go on for ever.
        let limits = self.bounds.iter().enumerate().filter_map(slack).chain(quiet.until_bound());
        let most = limits.min().unwrap_or(1);
        // A tick is judged by where it leads, so the one that leads to a change is apart.
        Ok(most.min(self.game.ticks_until_a_change(position)? - 1).max(1))
    }

    /// The forcible event that opens a shortest way to a deadline's condition, if it loses too.
    fn command_towards(
        &self,
        position: &Position,
        deadline: RequirementId,
        budget: &Budget,
    ) -> Result<Option<Turn>, Stop> {
        let Some(goal) = goals(self.system).position(|(id, _)| id == Some(deadline)) else {
            return Ok(None);
        };
        let first = self.game.way_to(position, goal, budget)?.events().next();
        let opens = |step: &Move| {
            Some(step.event) == first
                && self.system.model[step.event].forcible
                && step.order.is_some()
        };
        let why = Why::Towards(Some(deadline));
        Ok(self.moves(position).into_iter().find(opens).map(|step| Turn {
            event: step.event,
            times: 1,
            why,
        }))
    }

    /// A move, or a wait for as long as a tick stays the move that is chosen.
    fn losing_turn(&mut self, position: &Position, loss: Loss) -> Result<Option<Turn>, Stop> {
        let Some(choice @ (event, why)) = self.choice(position, loss) else { return Ok(None) };
        let mut times = self.steady(position, event)?;
        if let Some(quiet) = position.quiet_ticks(self.system).filter(|_| times > 1) {
            let differs =
                |ticks: u32| Ok(self.choice(&quiet.after(ticks.into()), loss) != Some(choice));
            times = least(1, times.try_into().unwrap_or(u32::MAX), differs)?.into();
        }
        Ok(Some(Turn { event, times, why }))
    }

    /// The plant's quickest winning move, or else the best of the controller's choices, which all lose.
    fn choice(&self, position: &Position, loss: Loss) -> Option<(EventId, Why)> {
        let (model, moves) = (&self.system.model, self.moves(position));
        let is_earlier = |step: &&Move| step.order.is_some_and(|order| order < loss.order);
        let stalls = |event| match loss.reason {
            Reason::Stalled(index) => !self.system.deadlines[index].is_response(event),
            _ => self.game.stalls(position, event),
        };
        let loses =
            |step: &&Move| is_earlier(step) || step.order == Some(loss.order) && stalls(step.event);
        let can_tick = moves.iter().any(|step| model.is_tick(step.event));
        let choices = (moves.iter())
            .filter(|step| !can_tick || model.is_tick(step.event) || model[step.event].forcible);
        // A plant that wins by waiting need not fill the wait with moves that only stall.
        let may_wait = loss.reason == Reason::Defeated
            && can_tick
            && choices.clone().all(|step| {
                loses(&step) || model.is_tick(step.event) && step.order == Some(loss.order)
            });
        let unstoppable = (moves.iter().filter(|step| model.is_uncontrollable(step.event)))
            .filter(|step| if may_wait { is_earlier(step) } else { loses(step) });
        if let Some(step) = unstoppable.min_by_key(|step| step.order) {
            return Some((step.event, Why::Unstoppable));
        }
        let among = choices.clone().count();
        let step = choices.min_by_key(|step| {
            let overrun = step.target.as_ref().and_then(|target| self.overrun(target));
            // Once a deadline is out of reach, forcing that gains nothing would only lengthen the story.
            let idle_effort =
                overrun.is_some_and(|(worst, _)| worst > 0) && !model.is_tick(step.event);
            (overrun.is_none(), overrun, idle_effort, Reverse(step.order))
        })?;
        Some((
            step.event,
            if can_tick && among == 1 { Why::NothingToForce } else { Why::Chosen { among } },
        ))
    }

    /// By how much the worst deadline, and all together, would at best be overrun from a position.
    fn overrun(&self, position: &Position) -> Option<(i64, i64)> {
        let overrun = |need: &Vec<u32>| {
            let each = need.iter().zip(&position.counters).zip(self.bounds).filter_map(
                |((&need, &counter), &bound)| {
                    Some(i64::from(need) + i64::from(counter) - i64::from(bound?))
                },
            );
            (each.clone().max().unwrap_or(0), each.sum())
        };
        let needs = self.game.needs(&position.state);
        needs.iter().map(overrun).min()
    }
}
