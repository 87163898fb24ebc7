//! A game that is solved one move at a time, with every set that it goes through.

use std::sync::Arc;

use super::bdd::Bdd;
use super::order::Owner;
use super::runs::Region;
use super::slack::{Renewal, Slack};
use super::solve::Solver;
use super::space::Space;
use super::transition::Transition;
use crate::budget::{Budget, Stop};
use crate::lower::{Bounds, Needs, Position, Run, System};
use crate::synth::Bit;
use crate::synth::losses::{Loss, LostGame, Reason, goals, slow_reasons};

/// The states that a system reaches, as one set.
pub struct SetGame {
    space: Space,
    transitions: Vec<Transition>,
    reachable: Bdd,
}

pub struct LostSets<'a> {
    game: &'a SetGame,
    bounds: Bounds,
    /// What was left after each step.
    history: Vec<(Reason, Bdd)>,
}

impl SetGame {
    pub fn new(system: &Arc<System>, budget: &Budget) -> Result<Self, Stop> {
        let space = Space::new(system.clone(), budget);
        let (transitions, reachable) = space.manager.run(budget, || {
            let transitions = space.transitions()?;
            let reachable = Region::reachable(&space, &transitions)?.states;
            Ok((transitions, reachable))
        })?;
        Ok(Self { space, transitions, reachable })
    }

    /// Goes on until the start is lost, or nothing more is.
    pub fn losses(
        &self,
        bounds: &[Option<u32>],
        start: &Position,
        budget: &Budget,
    ) -> Result<LostSets<'_>, Stop> {
        let mut lost = LostSets { game: self, bounds: bounds.to_vec(), history: Vec::new() };
        self.space.manager.run(budget, || lost.record(start))?;
        Ok(lost)
    }
}

impl LostSets<'_> {
    fn record(&mut self, start: &Position) -> Result<(), Stop> {
        let (SetGame { space, transitions, reachable }, bounds) = (self.game, self.bounds.clone());
        let (system, slack) = (&space.system, Slack::new(space, &bounds)?);
        let legal = slack.constrain(transitions, Renewal::Full)?;
        let solver = Solver::new(space, &legal, &bounds)?;
        let mut left = slack.restrict(reachable, &[])?;
        let reasons = [vec![Reason::Defeated], slow_reasons(system)].concat();
        let mut next = 0;
        while let Some(&reason) = reasons.get(next).filter(|_| self.holds(&left, start)) {
            let smaller = match reason {
                Reason::Defeated => solver.safe_for_a_move(&left)?,
                Reason::Blocked(goal) => solver.coreachable(&left, &self.goal(goal)?)?,
                Reason::Stalled(index) => solver.attractor(&left, &system.deadlines[index])?,
            };
            next = if smaller == left { next + 1 } else { 0 };
            self.history.extend((smaller != left).then(|| (reason, smaller.clone())));
            left = smaller;
        }
        Ok(())
    }

    fn goal(&self, goal: usize) -> Result<Bdd, Stop> {
        let space = &self.game.space;
        space.predicate(goals(&space.system).nth(goal).expect("a reason names a goal").1)
    }

    fn holds(&self, set: &Bdd, position: &Position) -> bool {
        let Space { order, manager, .. } = &self.game.space;
        manager.holds(set, |place| {
            let (value, bit) = match order.owners[place as usize] {
                Owner::Field(Bit { field, bit }) => (position.state[field], bit),
                Owner::Slack { deadline, bit } => {
                    let bound = self.bounds[deadline].unwrap_or(0);
                    (bound.saturating_sub(position.counters[deadline]), bit)
                }
            };
            value >> bit & 1 == 1
        })
    }
}

impl LostGame for LostSets<'_> {
    fn loss(&self, position: &Position) -> Option<Loss> {
        let index = self.history.partition_point(|(_, left)| self.holds(left, position));
        self.history.get(index).map(|&(reason, _)| Loss { order: index as u32 + 1, reason })
    }

    /// It has none at hand, so the controller goes by how long each move puts the loss off.
    fn needs(&self, _: &[u32]) -> Needs {
        Needs::new()
    }

    fn way_to(&self, position: &Position, goal: usize, budget: &Budget) -> Result<Run, Stop> {
        let SetGame { space, transitions, reachable } = self.game;
        space.manager.run(budget, || {
            let region = Region::new(space, transitions, reachable.clone())?;
            let found = region.run(space.state(&position.state)?, &self.goal(goal)?, false)?;
            Ok(found.map_or(Run::new(), |run| run.events.into()))
        })
    }
}
