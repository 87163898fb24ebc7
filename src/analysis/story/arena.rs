//! The game with its counters unfolded, and the order in which its positions are lost.
//!
//! The needs say that a position loses, but not how: a play that only keeps to losing positions
//! could wander for ever. Each move of a story goes to a position that was lost no later.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::analysis::Pace;
use crate::budget::{Budget, Stop};
use crate::lower::{Graph, REFUSED, System};
use crate::model::{EventId, Expr, RequirementId};

/// The target of a move that passes a bound.
pub const LATE: u32 = REFUSED - 1;

/// Positions past this many are not expanded, and count as won. A loss found is still a true one.
const MOST_POSITIONS: usize = 1_000_000;

pub type Counters = SmallVec<[u32; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// What cannot be stopped leads to a position lost before.
    Defeated,
    /// Every way to this goal passes a position lost before.
    Blocked(usize),
    /// The plant can keep this deadline waiting, unless it reaches a position lost before.
    Stalled(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Loss {
    /// Positions blocked or stalled together share it.
    pub order: u32,
    pub reason: Reason,
}

pub struct Goal {
    /// None for the marked states.
    pub requirement: Option<RequirementId>,
    pub states: Vec<bool>,
}

/// Position 0 is where the story starts.
pub struct Arena<'a> {
    pub system: &'a System,
    pub graph: &'a Graph,
    pub goals: Vec<Goal>,
    pub positions: Vec<(u32, Counters)>,
    pub losses: Vec<Option<Loss>>,
    budget: &'a Budget,
    met: Vec<Vec<bool>>,
    /// One row for each expanded position.
    moves: Vec<Vec<(EventId, u32)>>,
    sources: Vec<Vec<u32>>,
    clock: u32,
}

impl<'a> Arena<'a> {
    /// A deadline whose bound is `None` gets no counter; it only has to be met in the end.
    pub fn new(
        system: &'a System,
        graph: &'a Graph,
        bounds: &[Option<u32>],
        start: (u32, Counters),
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let goal =
            |requirement, states: &Expr| Goal { requirement, states: graph.evaluate(states) };
        let conditions = system.deadlines.iter().filter(|deadline| deadline.responses.is_empty());
        let goals = (system.goals.iter().map(|found| goal(found.requirement, &found.states)))
            .chain(conditions.map(|deadline| goal(Some(deadline.requirement), &deadline.met)));
        let mut arena = Self {
            system,
            graph,
            goals: goals.collect(),
            positions: vec![start],
            losses: Vec::new(),
            budget,
            met: system.deadlines.iter().map(|deadline| graph.evaluate(&deadline.met)).collect(),
            moves: Vec::new(),
            sources: vec![Vec::new()],
            clock: 0,
        };
        arena.unfold(bounds)?;
        arena.losses = vec![None; arena.positions.len()];
        arena.solve()?;
        Ok(arena)
    }

    pub fn moves(&self, position: u32) -> impl Iterator<Item = (EventId, u32)> + Clone + '_ {
        self.moves.get(position as usize).into_iter().flatten().copied()
    }

    /// When the target of a move was lost; 0 for a move that is itself refused or late.
    pub fn order(&self, target: u32) -> Option<u32> {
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

    fn unfold(&mut self, bounds: &[Option<u32>]) -> Result<(), Stop> {
        let mut numbers = FxHashMap::from_iter([(self.positions[0].clone(), 0)]);
        let mut pace = Pace::new(self.budget);
        while self.moves.len() < self.positions.len() && self.positions.len() < MOST_POSITIONS {
            pace.step()?;
            let source = self.moves.len();
            let mut row = Vec::new();
            for (event, state) in self.graph.moves(self.positions[source].0) {
                if state == REFUSED {
                    row.push((event, REFUSED));
                } else if let Some(counters) = self.count(source, event, state, bounds) {
                    let target = *numbers.entry((state, counters)).or_insert_with_key(|position| {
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
    fn count(
        &self,
        source: usize,
        event: EventId,
        to: u32,
        bounds: &[Option<u32>],
    ) -> Option<Counters> {
        let (from, counters) = &self.positions[source];
        let count = |(index, bound): (usize, &Option<u32>)| {
            let Some(bound) = *bound else { return Some(0) };
            let met = [*from, to].map(|state| self.met[index][state as usize]);
            let count =
                self.system.deadlines[index].count(&self.system.model, counters[index], event, met);
            (count.arriving <= bound).then_some(count.after)
        };
        bounds.iter().enumerate().map(count).collect()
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
            Reason::Blocked(goal) => (&self.goals[goal].states, &[][..]),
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
