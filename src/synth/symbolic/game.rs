//! Explores a system once, and solves it for any bounds.

use std::sync::Arc;

use super::bdd::{Bdd, Moves};
use super::nonblocking::Nonblocking;
use super::slack::{Renewal, Slack};
use super::solve::Solver;
use super::space::Space;
use super::supervised::WinningSet;
use super::transition::Transition;
use crate::budget::{Budget, Stop};
use crate::lower::System;
use crate::synth::{Engine, Game, Solutions, Supervisor};

/// Each stage is computed when it is first needed, and kept.
pub struct SymbolicGame {
    space: Arc<Space>,
    stages: Stages,
}

#[derive(Default)]
struct Stages {
    encoded: Option<Arc<Encoded>>,
    /// The inner `None` says that no first state is in it.
    nonblocking: Option<Option<Nonblocking>>,
    solutions: Solutions<Bdd>,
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
            let reaches_all = bounds.is_empty()
                && stages.nonblocking(space, budget)?.is_some_and(|it| it.is_all_reached);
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

    fn nonblocking(&mut self, space: &Space, budget: &Budget) -> Result<Option<Nonblocking>, Stop> {
        if self.nonblocking.is_none() {
            budget.enter("exploring");
        }
        let encoded = self.encoded(space)?.clone();
        stage(&mut self.nonblocking, || Nonblocking::find(space, &encoded, budget)).cloned()
    }

    /// `None` if every first state loses.
    fn winning(
        &mut self,
        space: &Space,
        bounds: &[Option<u32>],
        budget: &Budget,
    ) -> Result<Option<Bdd>, Stop> {
        let nonblocking = match self.nonblocking(space, budget)? {
            Some(nonblocking) if !bounds.is_empty() => nonblocking.states,
            settled => return Ok(settled.map(|nonblocking| nonblocking.states)),
        };
        if let Some(winning) = self.solutions.recall(bounds) {
            return Ok(Some(winning.clone()));
        }
        budget.enter("solving");
        let slack = Slack::new(space, bounds)?;
        let mut winning = match self.solutions.looser_than(bounds) {
            Some((solved, winning)) => slack.restrict(winning, solved)?,
            None => slack.restrict(&nonblocking, &[])?,
        };
        let transitions = slack.constrain(&self.encoded(space)?.transitions, Renewal::Full)?;
        let first = space.manager.and(&space.initial()?, &slack.exactly(|bound| bound)?)?;
        if !Solver::new(space, &transitions, bounds)?.shrink(&mut winning, &first)? {
            return Ok(None);
        }
        self.solutions.add(bounds, winning.clone());
        Ok(Some(winning))
    }
}
