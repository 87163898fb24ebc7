//! The order in which an engine loses positions, from which a story of a defeat can be told.

use crate::budget::{Budget, Stop};
use crate::lower::{Needs, Position, Run, System};
use crate::model::{EventId, Expr, RequirementId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// What cannot be stopped leads to a position lost before, or [stalls](LostGame::stalls).
    Defeated,
    /// Every way to this one of the [`goals`] passes a position lost before.
    Blocked(usize),
    /// The plant can keep this deadline waiting, unless it reaches a position lost before.
    Stalled(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Loss {
    /// Counts from 1. Positions that are lost together share it.
    pub order: u32,
    pub reason: Reason,
}

/// The needs say that a position loses, but not how: a play that only keeps to losing positions
/// could wander for ever. So each move of a story goes to a position that was lost no later.
pub trait LostGame {
    fn loss(&self, position: &Position) -> Option<Loss>;

    /// Whether the move serves the plant even where its target was lost together with the position.
    /// One that keeps a stalled deadline waiting always does, and need not be reported here.
    fn stalls(&self, _: &Position, _: EventId) -> bool {
        false
    }

    /// The needs with every bound lifted. They show the controller which move is least late, so that
    /// the story is of its best schedule and not of one that dawdles.
    fn needs(&self, state: &[u32]) -> Needs;

    /// A way to the goal if nothing were lost. Empty where there is none.
    fn way_to(&self, position: &Position, goal: usize, budget: &Budget) -> Result<Run, Stop>;

    /// Before so many quiet ticks have passed, no move or loss is other than it is now.
    fn ticks_until_a_change(&mut self, _: &Position) -> Result<u64, Stop> {
        Ok(1)
    }
}

/// The system's goals, then the conditions of its deadlines. The marked states have no requirement.
pub fn goals(system: &System) -> impl Iterator<Item = (Option<RequirementId>, &Expr)> {
    let conditions = system.deadlines.iter().filter(|deadline| deadline.responses.is_empty());
    (system.goals.iter().map(|goal| (goal.requirement, &goal.states)))
        .chain(conditions.map(|deadline| (Some(deadline.requirement), &deadline.met)))
}

/// What is tried, in this order, once nothing more is [`Reason::Defeated`].
pub fn slow_reasons(system: &System) -> Vec<Reason> {
    let blocked = (0..goals(system).count()).map(Reason::Blocked);
    blocked.chain((0..system.deadlines.len()).map(Reason::Stalled)).collect()
}
