//! Explores a system once, and solves it for any bounds.

use std::sync::Arc;

use num_bigint::BigUint;

use super::bdd::Direction::Forward;
use super::bdd::{Bdd, Moves};
use super::slack::{Renewal, Slack};
use super::solve::Solver;
use super::space::Space;
use super::supervised::WinningSet;
use super::transition::Transition;
use crate::budget::{Budget, Stop};
use crate::lower::{System, no_looser};
use crate::synth::{Engine, Game, Supervisor};

/// How many winning sets are kept to start later ones from.
const SOLUTIONS_KEPT: usize = 8;

/// Each stage is computed when it is first needed, and kept.
pub struct SymbolicGame {
    space: Arc<Space>,
    stages: Stages,
}

#[derive(Default)]
struct Stages {
    encoded: Option<Arc<Encoded>>,
    /// What can be reached without passing a state that is lost at once: one that is forbidden, or
    /// where an uncontrollable event is refused.
    reachable: Option<Bdd>,
    /// The largest controllable and coreachable set, with the deadlines left out. It holds every
    /// winning set. The inner `None` says that no first state is in it.
    nonblocking: Option<Option<Bdd>>,
    /// The latest bounds that had a supervisor, with their winning sets.
    solutions: Vec<(Vec<Option<u32>>, Bdd)>,
}

pub struct Encoded {
    pub transitions: Vec<Transition>,
    pub moves: Moves,
}

impl SymbolicGame {
    /// Orders the variables, and explores nothing yet.
    pub fn new(system: &Arc<System>, budget: &Budget) -> Self {
        Self { space: Arc::new(Space::new(system.clone(), budget)), stages: Stages::default() }
    }

    /// How many states can be reached without passing one that is lost at once.
    pub fn reachable_states(&mut self, budget: &Budget) -> Result<BigUint, Stop> {
        let Self { space, stages } = self;
        space.manager.run(budget, || space.count(&stages.reachable(space, budget)?))
    }
}

impl Game for SymbolicGame {
    fn engine(&self) -> Engine {
        Engine::Symbolic
    }

    fn solvable(&mut self, bounds: &[Option<u32>], budget: &Budget) -> Result<bool, Stop> {
        let Self { space, stages } = self;
        space.manager.run(budget, || Ok(stages.winning(space, bounds, budget)?.is_some()))
    }

    fn supervisor(&mut self, budget: &Budget) -> Result<Option<Supervisor>, Stop> {
        let Self { space, stages } = self;
        space.manager.run(budget, || {
            let bounds: Vec<_> = space.system.bounds().into_iter().map(Some).collect();
            let Some(winning) = stages.winning(space, &bounds, budget)? else { return Ok(None) };
            let reaches_all = bounds.is_empty() && winning == stages.reachable(space, budget)?;
            let winning = WinningSet::new(space, stages.encoded(space)?, winning, reaches_all)?;
            Ok(Some(Supervisor::new(space.system.clone(), winning)))
        })
    }
}

/// The stored value, which is computed first if there is none.
fn stage<T>(slot: &mut Option<T>, compute: impl FnOnce() -> Result<T, Stop>) -> Result<&T, Stop> {
    let value = slot.take().map_or_else(compute, Ok)?;
    Ok(slot.insert(value))
}

impl Stages {
    fn encoded(&mut self, space: &Space) -> Result<&Arc<Encoded>, Stop> {
        stage(&mut self.encoded, || {
            let transitions = space.transitions()?;
            Ok(Arc::new(Encoded { moves: space.moves(&transitions)?, transitions }))
        })
    }

    fn reachable(&mut self, space: &Space, budget: &Budget) -> Result<Bdd, Stop> {
        if let Some(reachable) = &self.reachable {
            return Ok(reachable.clone());
        }
        budget.enter("exploring");
        let Space { system, manager, .. } = space;
        let Encoded { transitions, moves } = &**self.encoded(space)?;
        let mut lost = vec![space.predicate(&system.forbidden)?];
        for transition in transitions {
            if system.model.is_uncontrollable(transition.event) {
                lost.push(space.refusing(transition)?);
            }
        }
        let not_lost = manager.not(&manager.any(lost)?)?;
        let reachable = manager.closure(&space.initial()?, moves, &not_lost, Forward)?;
        Ok(self.reachable.insert(reachable).clone())
    }

    fn nonblocking(&mut self, space: &Space, budget: &Budget) -> Result<Option<Bdd>, Stop> {
        if let Some(nonblocking) = &self.nonblocking {
            return Ok(nonblocking.clone());
        }
        let reachable = self.reachable(space, budget)?;
        budget.enter("solving");
        let solver = Solver::new(space, &self.encoded(space)?.transitions, &[])?;
        let winning = solver.solve(reachable, &space.initial()?)?;
        Ok(self.nonblocking.insert(winning).clone())
    }

    /// `None` if every first state loses.
    fn winning(
        &mut self,
        space: &Space,
        bounds: &[Option<u32>],
        budget: &Budget,
    ) -> Result<Option<Bdd>, Stop> {
        let nonblocking = match self.nonblocking(space, budget)? {
            Some(nonblocking) if !bounds.is_empty() => nonblocking,
            settled => return Ok(settled),
        };
        if let Some((_, winning)) = self.solutions.iter().find(|(solved, _)| solved == bounds) {
            return Ok(Some(winning.clone()));
        }
        budget.enter("solving");
        let slack = Slack::new(space, bounds)?;
        // Tighter bounds can only shrink the winning set, so one for looser bounds is a valid start.
        let start = match self.solutions.iter().rfind(|(solved, _)| no_looser(bounds, solved)) {
            Some((solved, winning)) => slack.restrict(winning, solved)?,
            None => slack.restrict(&nonblocking, &[])?,
        };
        let transitions = slack.constrain(&self.encoded(space)?.transitions, Renewal::Full)?;
        let first = space.manager.and(&space.initial()?, &slack.exactly(|bound| bound)?)?;
        let winning = Solver::new(space, &transitions, bounds)?.solve(start, &first)?;
        if let Some(winning) = &winning {
            if self.solutions.len() == SOLUTIONS_KEPT {
                self.solutions.remove(0);
            }
            self.solutions.push((bounds.to_vec(), winning.clone()));
        }
        Ok(winning)
    }
}
