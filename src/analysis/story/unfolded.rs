//! A lost game with its states listed and its counters unfolded.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::game::{Loss, LostGame, Reason, bounds_that_matter, counted, goals};
use super::play::{Told, play};
use crate::analysis::{Pace, shortest_path};
use crate::budget::{Budget, Stop};
use crate::lower::{Graph, Needs, Position, REFUSED, Run, System};
use crate::model::EventId;
use crate::synth::explicit::{self, Solution};

/// The target of a move that passes a bound.
const LATE: u32 = REFUSED - 1;

type Counters = SmallVec<[u32; 4]>;

/// Position 0 is where the story starts.
struct Unfolded<'a> {
    system: &'a System,
    graph: &'a Graph,
    /// A deadline whose bound is `None` gets no counter; it only has to be met in the end.
    bounds: &'a [Option<u32>],
    /// Solved with every bound lifted, where there are deadlines.
    unbounded: Option<(&'a Graph, Solution)>,
    budget: &'a Budget,
    goals: Vec<Vec<bool>>,
    met: Vec<Vec<bool>>,
    positions: Vec<(u32, Counters)>,
    numbers: FxHashMap<(u32, Counters), u32>,
    losses: Vec<Option<Loss>>,
    /// One row for each expanded position.
    moves: Vec<Vec<(EventId, u32)>>,
    sources: Vec<Vec<u32>>,
    clock: u32,
}

/// Positions past `most_positions` are not expanded, and count as won. A loss found is still a true one.
pub fn tell(
    system: &Arc<System>,
    mut start: Position,
    most_positions: usize,
    budget: &Budget,
) -> Result<Option<Told>, Stop> {
    let graph = &Graph::explore(system, budget)?;
    let Some(state) = graph.find(&start.state) else { return Ok(None) };
    let (mut bounds, mut unbounded, mut game) = (Vec::new(), None, None);
    if !system.deadlines.is_empty() {
        let game = game.insert(explicit::explore(system, budget)?);
        let state = game.graph().find(&start.state);
        bounds = bounds_that_matter(system, &mut start, |bounds, start| {
            let solution = game.solve(bounds, budget)?;
            let needs = state.map_or(Needs::new(), |state| solution.needs(state));
            Ok(needs.iter().any(|need| fits(need, &start.counters, bounds)))
        })?;
        let solution = game.solve(&vec![None; bounds.len()], budget)?;
        unbounded = Some((game.graph(), solution));
    }
    budget.enter("explaining");
    let first = (state, start.counters.as_slice().into());
    let mut unfolded = Unfolded {
        system,
        graph,
        bounds: &bounds,
        unbounded,
        budget,
        goals: goals(system).map(|(_, states)| graph.evaluate(states)).collect(),
        met: system.deadlines.iter().map(|deadline| graph.evaluate(&deadline.met)).collect(),
        numbers: FxHashMap::from_iter([(Clone::clone(&first), 0)]),
        positions: vec![first],
        losses: Vec::new(),
        moves: Vec::new(),
        sources: vec![Vec::new()],
        clock: 0,
    };
    unfolded.unfold(most_positions)?;
    unfolded.losses = vec![None; unfolded.positions.len()];
    unfolded.solve()?;
    play(&mut unfolded, system, &bounds, start, budget)
}

fn fits(need: &[u32], counters: &[u32], bounds: &[Option<u32>]) -> bool {
    let mut deadlines = need.iter().zip(counters).zip(bounds);
    deadlines.all(|((need, counter), bound)| bound.is_none_or(|bound| need + counter <= bound))
}

impl LostGame for Unfolded<'_> {
    fn loss(&self, position: &Position) -> Option<Loss> {
        let key =
            (self.graph.find(&position.state)?, counted(&position.counters, self.bounds).collect());
        self.losses[*self.numbers.get(&key)? as usize]
    }

    fn stalls(&self, position: &Position, event: EventId) -> bool {
        let reason = self.loss(position).map(|loss| loss.reason);
        matches!(reason, Some(Reason::Stalled(index)) if !self.system.deadlines[index].is_response(event))
    }

    fn needs(&self, state: &[u32]) -> Needs {
        let needs =
            |(graph, solution): &(&Graph, Solution)| Some(solution.needs(graph.find(state)?));
        self.unbounded.as_ref().and_then(needs).unwrap_or_default()
    }

    fn way_to(&self, position: &Position, goal: usize, budget: &Budget) -> Result<Run, Stop> {
        let Some(start) = self.graph.find(&position.state) else { return Ok(Run::new()) };
        let moves = |state| self.graph.moves(state).filter(|&(_, target)| target != REFUSED);
        let arrived = |state| self.goals[goal][state as usize];
        Ok(shortest_path(start, moves, arrived, budget)?.unwrap_or_default().into())
    }
}

impl Unfolded<'_> {
    fn moves(&self, position: u32) -> impl Iterator<Item = (EventId, u32)> + Clone + '_ {
        self.moves.get(position as usize).into_iter().flatten().copied()
    }

    /// When the target of a move was lost; 0 for a move that is itself refused or late.
    fn order(&self, target: u32) -> Option<u32> {
        if target >= LATE { Some(0) } else { self.losses[target as usize].map(|loss| loss.order) }
    }

    /// Whether the controller can see to it that only `good` moves are made.
    fn is_safe(&self, position: u32, good: impl Fn((EventId, u32)) -> bool) -> bool {
        let model = &self.system.model;
        let can_force = || self.moves(position).any(|step| model[step.0].forcible && good(step));
        self.moves(position).all(|step| {
            good(step) || model[step.0].prohibitible || model.is_tick(step.0) && can_force()
        })
    }

    fn unfold(&mut self, most_positions: usize) -> Result<(), Stop> {
        let mut pace = Pace::new(self.budget);
        while self.moves.len() < self.positions.len() && self.positions.len() < most_positions {
            pace.step()?;
            let source = self.moves.len();
            let mut row = Vec::new();
            for (event, state) in self.graph.moves(self.positions[source].0) {
                if state == REFUSED {
                    row.push((event, REFUSED));
                } else if let Some(counters) = self.count(source, event, state) {
                    let target =
                        *self.numbers.entry((state, counters)).or_insert_with_key(|position| {
                            self.positions.push(position.clone());
                            self.sources.push(Vec::new());
                            self.positions.len() as u32 - 1
                        });
                    self.sources[target as usize].push(source as u32);
                    row.push((event, target));
                } else {
                    row.push((event, LATE));
                }
            }
            row.sort_unstable();
            self.moves.push(row);
        }
        Ok(())
    }

    /// The counters after a move; none where it is late.
    fn count(&self, source: usize, event: EventId, to: u32) -> Option<Counters> {
        let (from, counters) = &self.positions[source];
        let count = |(index, bound): (usize, &Option<u32>)| {
            let Some(bound) = *bound else { return Some(0) };
            let met = [*from, to].map(|state| self.met[index][state as usize]);
            let count =
                self.system.deadlines[index].count(&self.system.model, counters[index], event, met);
            (count.arriving <= bound).then_some(count.after)
        };
        self.bounds.iter().enumerate().map(count).collect()
    }

    /// Goes on until the start is lost, or nothing more is.
    fn solve(&mut self) -> Result<(), Stop> {
        let reasons: Vec<_> = ((0..self.goals.len()).map(Reason::Blocked))
            .chain((0..self.met.len()).map(Reason::Stalled))
            .collect();
        let mut suspects: VecDeque<_> = (0..self.moves.len() as u32).collect();
        while !suspects.is_empty() {
            self.defeat(&mut suspects)?;
            for &reason in &reasons {
                if self.losses[0].is_some() {
                    return Ok(());
                }
                let escapes = self.escapes(reason)?;
                self.clock += 1;
                for (position, escapes) in escapes.into_iter().enumerate() {
                    if !escapes && self.losses[position].is_none() {
                        self.losses[position] = Some(Loss { order: self.clock, reason });
                        suspects.extend(&self.sources[position]);
                    }
                }
            }
        }
        Ok(())
    }

    fn defeat(&mut self, suspects: &mut VecDeque<u32>) -> Result<(), Stop> {
        let mut pace = Pace::new(self.budget);
        while let Some(position) = suspects.pop_front() {
            pace.step()?;
            let alive = |(_, target)| self.order(target).is_none();
            if self.order(position).is_none() && !self.is_safe(position, alive) {
                self.clock += 1;
                self.losses[position as usize] =
                    Some(Loss { order: self.clock, reason: Reason::Defeated });
                suspects.extend(&self.sources[position as usize]);
            }
        }
        Ok(())
    }

    /// The positions not yet lost that can reach the goal, or can be driven to meet the deadline.
    fn escapes(&self, reason: Reason) -> Result<Vec<bool>, Stop> {
        let (arrived, responses) = match reason {
            Reason::Blocked(goal) => (&self.goals[goal], &[][..]),
            Reason::Stalled(index) => {
                (&self.met[index], &self.system.deadlines[index].responses[..])
            }
            Reason::Defeated => return Ok(vec![true; self.positions.len()]),
        };
        let mut escapes = vec![false; self.positions.len()];
        let mut pending: Vec<_> = (0..self.positions.len() as u32).collect();
        let mut pace = Pace::new(self.budget);
        while let Some(position) = pending.pop() {
            pace.step()?;
            let index = position as usize;
            if escapes[index] || self.losses[index].is_some() {
                continue;
            }
            let good = |(event, target): (EventId, u32)| {
                self.order(target).is_none()
                    && (responses.contains(&event) || escapes[target as usize])
            };
            if index >= self.moves.len()
                || arrived[self.positions[index].0 as usize]
                || self.moves(position).any(good)
                    && (matches!(reason, Reason::Blocked(_)) || self.is_safe(position, good))
            {
                escapes[index] = true;
                pending.extend(&self.sources[index]);
            }
        }
        Ok(escapes)
    }
}
