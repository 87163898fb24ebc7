//! The choice of an engine for synthesis: all race for the first answer, and the winner gives the rest.
//!
//! Nothing in a model's text tells reliably whether its decision diagrams stay small.

use std::sync::Arc;

use super::{Engine, Game, Needs, Supervisor};
use crate::budget::{Budget, Stop};
use crate::lower::System;

/// Explores a valid system. Parallel work runs on the current thread pool.
pub fn explore(
    system: &Arc<System>,
    engine: Engine,
    budget: &Budget,
) -> Result<Box<dyn Game>, Stop> {
    match engine {
        Engine::Auto => Ok(Box::new(AutoGame { system: system.clone(), winner: None })),
        chosen => chosen.run(system, budget, |method, budget| method.game(system, budget)),
    }
}

struct AutoGame {
    system: Arc<System>,
    winner: Option<Box<dyn Game>>,
}

impl AutoGame {
    fn ask<T: Send>(
        &mut self,
        budget: &Budget,
        question: impl Fn(&mut dyn Game, &Budget) -> Result<T, Stop> + Sync,
    ) -> Result<T, Stop> {
        if let Some(game) = &mut self.winner {
            return question(game.as_mut(), budget);
        }
        let (answer, winner) = Engine::Auto.run(&self.system, budget, |method, budget| {
            let mut game = method.game(&self.system, budget)?;
            Ok((question(game.as_mut(), budget)?, game))
        })?;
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

    fn counted_supervisor(&mut self, budget: &Budget) -> Result<Option<Supervisor>, Stop> {
        self.ask(budget, |game, budget| game.counted_supervisor(budget))
    }
}
