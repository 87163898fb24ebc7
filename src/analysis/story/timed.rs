//! A lost game from the zone engine, whose cost does not grow with its times.

use std::sync::Arc;

use super::game::{Loss, LostGame, Reason, bounds_that_matter};
use super::play::{Told, play};
use crate::budget::{Budget, Stop};
use crate::lower::{Needs, Position, Run, System};
use crate::model::EventId;
use crate::synth::zones::{Losses, TimedGame};

struct LostZones<'a> {
    losses: Losses<'a>,
    /// Solved with every bound lifted, where there are deadlines.
    unbounded: Option<Losses<'a>>,
}

pub fn tell(
    system: &Arc<System>,
    mut start: Position,
    budget: &Budget,
) -> Result<Option<Told>, Stop> {
    let game = TimedGame::new(system, budget)?;
    let bounds = bounds_that_matter(system, &mut start, |bounds, start| {
        Ok(game.solve(bounds, Some(start), budget)?.loss(start).is_none())
    })?;
    let unbounded =
        (!bounds.is_empty()).then(|| game.solve(&vec![None; bounds.len()], None, budget));
    let losses = game.solve(&bounds, Some(&start), budget)?;
    play(
        &mut LostZones { losses, unbounded: unbounded.transpose()? },
        system,
        &bounds,
        start,
        budget,
    )
}

impl LostGame for LostZones<'_> {
    fn loss(&self, position: &Position) -> Option<Loss> {
        let (order, goal) = self.losses.loss(position)?;
        Some(Loss { order, reason: goal.map_or(Reason::Defeated, Reason::Blocked) })
    }

    fn stalls(&self, position: &Position, event: EventId) -> bool {
        self.losses.outruns(position, event)
    }

    fn needs(&self, state: &[u32]) -> Needs {
        self.unbounded.as_ref().map_or(Needs::new(), |solved| solved.needs(state))
    }

    fn way_to(&self, position: &Position, goal: usize, budget: &Budget) -> Result<Run, Stop> {
        self.losses.way_to(position, goal, budget)
    }

    fn ticks_until_a_change(&mut self, position: &Position) -> Result<u64, Stop> {
        self.losses.ticks_until_a_change(position)
    }
}
