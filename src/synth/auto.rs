//! The choice of an engine for synthesis: all race for the first answer, and the winner gives the rest.
//!
//! Nothing in a model's text tells reliably whether its decision diagrams stay small.

use std::sync::Arc;

use super::decision::Zones;
use super::policy::Choices;
use super::{Diagram, Engine, Game, Method, Needs, Supervisor, zones};
use crate::budget::{Budget, Stop, optional};
use crate::lower::System;

/// A decision with fewer tests of timers' bits, and fewer needs, is not worth a second synthesis.
const MANY_ROWS: usize = 128;
/// A second synthesis may take this many times the work of the first, and a second at least.
const PATIENCE: u64 = 4;
const LEAST_WORK: u64 = 1_000_000_000;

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

/// What generated code holds of a supervisor.
pub struct Tables {
    pub decision: Diagram<Zones>,
    pub commands: Diagram<Choices>,
}

impl Tables {
    fn new(supervisor: &Supervisor, budget: &Budget) -> Result<Self, Stop> {
        let decision =
            supervisor.winning.decision(budget)?.minimised(&supervisor.system, budget)?;
        Ok(Self { decision, commands: supervisor.commands(budget)?.clone() })
    }

    fn rows(&self) -> usize {
        let conditions = self.commands.leaves.iter().flatten().map(|(zones, _)| zones);
        let differences = self.decision.leaves.iter().chain(conditions).flatten().flatten();
        self.decision.nodes.len() + self.commands.nodes.len() + differences.count()
    }
}

/// Tables that list the values of timers grow as the tick shrinks, so `auto` then asks the zone
/// engine too, though that lost the race.
pub fn smallest_tables(
    supervisor: &Supervisor,
    engine: Engine,
    budget: &Budget,
) -> Result<Tables, Stop> {
    let system = &supervisor.solved;
    let own = Tables::new(supervisor, budget)?;
    let tests = own.decision.tests_of_timers(system) + own.commands.tests_of_timers(system);
    let may_grow = tests > 0 && tests + own.decision.leaves.len() >= MANY_ROWS;
    if engine != Engine::Auto || !may_grow || zones::Zones.entry(system).is_none() {
        return Ok(own);
    }
    let Some(second) = by_zones(supervisor, LEAST_WORK, budget)? else { return Ok(own) };
    let second = Tables::new(&second, budget)?;
    Ok(if second.rows() < own.rows() { second } else { own })
}

/// Where deadlines compete, only the zone engine can verify rules, and it is slow on those that list
/// the values of timers. So `auto` asks it for them too, though it lost the race.
pub fn best_for_rules(
    supervisor: &Supervisor,
    engine: Engine,
    budget: &Budget,
) -> Result<Option<Supervisor>, Stop> {
    let is_worth_it = engine == Engine::Auto
        && supervisor.engine != Engine::Zones
        && zones::has_competing_deadlines(&supervisor.solved);
    if is_worth_it { by_zones(supervisor, LEAST_WORK / 4, budget) } else { Ok(None) }
}

/// The same supervisor from the zone engine, unless that takes much longer than the first did.
fn by_zones(
    supervisor: &Supervisor,
    least_work: u64,
    budget: &Budget,
) -> Result<Option<Supervisor>, Stop> {
    let patience = supervisor.work.saturating_mul(PATIENCE).max(least_work);
    let solve = |budget: &Budget| zones::Zones.game(&supervisor.solved, budget)?.supervisor(budget);
    Ok(optional(budget.attempt(patience, solve))?.flatten().flatten())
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

    fn fork(&self) -> Option<Box<dyn Game>> {
        self.winner.as_ref()?.fork()
    }

    fn supervisor(&mut self, budget: &Budget) -> Result<Option<Supervisor>, Stop> {
        self.ask(budget, |game, budget| game.supervisor(budget))
    }

    fn counted_supervisor(&mut self, budget: &Budget) -> Result<Option<Supervisor>, Stop> {
        self.ask(budget, |game, budget| game.counted_supervisor(budget))
    }
}
