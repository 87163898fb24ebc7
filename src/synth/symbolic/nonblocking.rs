//! The largest controllable and coreachable set, with the deadlines left out. It holds every
//! winning set.

use super::bdd::Bdd;
use super::bdd::Direction::Forward;
use super::directions::{First, take_turns};
use super::game::Encoded;
use super::solve::Solver;
use super::space::Space;
use crate::budget::{Budget, Stop};

#[derive(Clone)]
pub struct Nonblocking {
    /// It may hold states that no run reaches.
    pub states: Bdd,
    /// Known to be just what the first states reach inside it.
    pub is_all_reached: bool,
}

impl Nonblocking {
    /// `None` where no first state is in it.
    pub fn find(space: &Space, encoded: &Encoded, budget: &Budget) -> Result<Option<Self>, Stop> {
        let (manager, Encoded { transitions, moves }) = (&space.manager, encoded);
        let (initial, not_lost) = (space.initial()?, not_lost_at_once(space, encoded)?);
        let solver = Solver::new(space, transitions, &[])?;
        let explore = || manager.closure(&initial, moves, &not_lost, Forward);
        let mut left = manager.and(&not_lost, &space.in_range()?)?;
        // Slack multiplies the noise of the states that no run reaches, so deadlines need them gone.
        let first = match space.system.deadlines.is_empty() {
            true => take_turns(space, transitions, explore, || solver.shrink(&mut left, &initial))?,
            false => First::Forward(explore()?),
        };
        let reachable = match first {
            First::Forward(reachable) => reachable,
            First::Backward(wins) => {
                return Ok(wins.then_some(Self { states: left, is_all_reached: false }));
            }
        };
        budget.foresee(|| Ok(space.count(&reachable)?.try_into().unwrap_or(u64::MAX)))?;
        budget.enter("solving");
        let mut states = reachable.clone();
        let wins = solver.shrink(&mut states, &initial)?;
        Ok(wins.then(|| Self { is_all_reached: states == reachable, states }))
    }
}

/// A state is lost at once if it is forbidden, or if an uncontrollable event is refused there.
fn not_lost_at_once(space: &Space, encoded: &Encoded) -> Result<Bdd, Stop> {
    let Space { system, manager, .. } = space;
    let mut lost = vec![space.predicate(&system.forbidden)?];
    for transition in &encoded.transitions {
        if system.model.is_uncontrollable(transition.event) {
            lost.push(space.refusing(transition)?);
        }
    }
    manager.not(&manager.any(lost)?)
}
