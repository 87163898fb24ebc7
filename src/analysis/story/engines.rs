//! A story from each engine, and the choice among them.

use std::sync::Arc;

use super::bounds::bounds_that_matter;
use super::play::{Told, play};
use crate::budget::{Budget, Limits, Stop, unless_too_large};
use crate::lower::{Extent, Position, System};
use crate::synth::explicit::ExplicitGame;
use crate::synth::losses::LostGame;
use crate::synth::zones::{TimedGame, has_long_times};
use crate::synth::{Engine, SetGame};

/// The explicit engine tells the best stories, so it tries first, with so many states and so much work.
const FEW_STATES: u64 = 20_000;
const LITTLE_WORK: u64 = 20_000_000_000;
/// What each later try may take. The zone engine counts states without their timers.
const MOST_STATES: u64 = 2_000_000;
const MOST_WORK: u64 = 60_000_000_000;

type Teller = fn(&Arc<System>, Position, &Budget) -> Result<Option<Told>, Stop>;

/// None where the system is too large for every engine.
pub fn tell(
    system: &Arc<System>,
    start: &Position,
    engine: Engine,
    budget: &Budget,
) -> Result<Option<Told>, Stop> {
    let [listed, from_zones, from_sets] =
        [listed as Teller, from_zones, from_sets].map(|teller| (teller, MOST_STATES, MOST_WORK));
    let briefly = (listed.0, FEW_STATES, LITTLE_WORK);
    let tries = match engine {
        Engine::Explicit => vec![listed, from_sets],
        Engine::Zones => vec![from_zones, listed, from_sets],
        Engine::Symbolic => vec![from_sets, from_zones, listed],
        Engine::Auto if has_long_times(system) => vec![briefly, from_zones, listed, from_sets],
        Engine::Auto => vec![listed, from_sets],
    };
    for (teller, states, work) in tries {
        let budget = budget.narrowed(Limits { states: Some(states), ..Limits::default() });
        let told = unless_too_large(teller(system, start.clone(), &budget.allowing(work)))?;
        if let Some(told) = told.flatten() {
            return Ok(Some(told));
        }
    }
    Ok(None)
}

fn listed(
    system: &Arc<System>,
    mut start: Position,
    budget: &Budget,
) -> Result<Option<Told>, Stop> {
    let mut game = ExplicitGame::new(system, Extent::Everything, budget)?;
    let bounds = bounds_that_matter(system, &mut start, |bounds, start| {
        let fits = |need: &Vec<u32>| {
            let mut each = need.iter().zip(&start.counters).zip(bounds);
            each.all(|((need, counter), bound)| bound.is_none_or(|bound| need + counter <= bound))
        };
        Ok(game.needs(&start.state, bounds, budget)?.iter().any(fits))
    })?;
    play(&mut game.losses(&bounds, &start, budget)?, system, &bounds, start, budget)
}

fn from_zones(
    system: &Arc<System>,
    mut start: Position,
    budget: &Budget,
) -> Result<Option<Told>, Stop> {
    let game = TimedGame::new(system, budget)?;
    let bounds =
        bounds_that_matter(system, &mut start, |bounds, start| game.wins(bounds, start, budget))?;
    play(&mut game.losses(&bounds, &start, budget)?, system, &bounds, start, budget)
}

fn from_sets(
    system: &Arc<System>,
    mut start: Position,
    budget: &Budget,
) -> Result<Option<Told>, Stop> {
    let game = SetGame::new(system, budget)?;
    let bounds = bounds_that_matter(system, &mut start, |bounds, start| {
        Ok(game.losses(bounds, start, budget)?.loss(start).is_none())
    })?;
    play(&mut game.losses(&bounds, &start, budget)?, system, &bounds, start, budget)
}
