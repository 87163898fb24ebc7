//! The choice of an engine: both race for the first answer, and the winner gives the rest.
//!
//! Nothing in a model's text tells reliably whether its decision diagrams stay small.

use std::sync::Arc;

use super::symbolic::SymbolicGame;
use super::{Engine, Game, Needs, Supervisor, explicit};
use crate::budget::{Budget, Stop};
use crate::lower::System;

/// About the least that the explicit engine spends on a state, in nominal nanoseconds.
const WORK_PER_STATE: u64 = 100;

pub struct AutoGame {
    system: Arc<System>,
    winner: Option<Box<dyn Game>>,
}

impl AutoGame {
    pub fn new(system: &Arc<System>) -> Self {
        Self { system: system.clone(), winner: None }
    }

    fn ask<T: Send>(
        &mut self,
        budget: &Budget,
        question: impl Fn(&mut dyn Game, &Budget) -> Result<T, Stop> + Sync,
    ) -> Result<T, Stop> {
        if let Some(game) = &mut self.winner {
            return question(game.as_mut(), budget);
        }
        let answered =
            |mut game: Box<dyn Game>, budget: &Budget| Ok((question(game.as_mut(), budget)?, game));
        let system = &self.system;
        let (answer, winner) = budget.race(
            |budget| answered(Box::new(explicit::explore(system, budget)?), budget),
            |budget| {
                let mut game = SymbolicGame::new(system, budget)?;
                let states = game.reachable_states(budget)?;
                budget.foresee(u64::try_from(states * WORK_PER_STATE).unwrap_or(u64::MAX))?;
                answered(Box::new(game), budget)
            },
        )?;
        self.winner = Some(winner);
        Ok(answer)
    }
}

impl Game for AutoGame {
    fn engine(&self) -> Engine {
        self.winner.as_ref().map_or(Engine::Auto, |game| game.engine())
    }

    fn solvable(&mut self, bounds: &[Option<u32>], budget: &Budget) -> Result<bool, Stop> {
        self.ask(budget, |game, budget| game.solvable(bounds, budget))
    }

    fn initial_needs(&self) -> Needs {
        self.winner.as_ref().map_or(Needs::new(), |game| game.initial_needs())
    }

    fn supervisor(&mut self, budget: &Budget) -> Result<Option<Supervisor>, Stop> {
        self.ask(budget, |game, budget| game.supervisor(budget))
    }
}
