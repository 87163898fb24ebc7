//! The choice of an engine for synthesis: all race for the first answer, and the winner gives the rest.
//!
//! Nothing in a model's text tells reliably whether its decision diagrams stay small.

use std::sync::Arc;

use super::decision::Zones;
use super::{Diagram, Engine, Game, Method, Needs, Node, Supervisor, zones};
use crate::budget::{Budget, Stop, optional};
use crate::lower::{FieldKind, System};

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

/// The decision that generated code holds. One that lists the values of timers grows as the tick
/// shrinks, so `auto` then asks the zone engine too, though that lost the race.
pub fn smallest_decision(
    supervisor: &Supervisor,
    engine: Engine,
    budget: &Budget,
) -> Result<Diagram<Zones>, Stop> {
    let system = &supervisor.system;
    let own = supervisor.winning.decision(budget)?.minimised(system, budget)?;
    let tests_timer = |node: &&Node| {
        matches!(system.fields[own.levels[node.level as usize].field].kind, FieldKind::Elapsed(_))
    };
    let tests = own.nodes.iter().filter(tests_timer).count();
    let may_grow = tests > 0 && tests + own.leaves.len() >= MANY_ROWS;
    if engine != Engine::Auto || !may_grow || zones::Zones.entry(system).is_none() {
        return Ok(own);
    }
    let patient = budget.allowing(supervisor.work.saturating_mul(PATIENCE).max(LEAST_WORK));
    let Some(second) = optional(
        zones::Zones.game(system, &patient).and_then(|mut game| game.supervisor(&patient)),
    )?
    .flatten() else {
        return Ok(own);
    };
    let second = second.winning.decision(budget)?.minimised(system, budget)?;
    let rows = |diagram: &Diagram<Zones>| {
        diagram.nodes.len() + diagram.leaves.iter().flatten().map(Vec::len).sum::<usize>()
    };
    Ok(if rows(&second) < rows(&own) { second } else { own })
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
