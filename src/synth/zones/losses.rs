//! The order in which the solver drops points, from which a story of a defeat can be told.

use std::sync::Arc;

use super::agenda::Order;
use super::arena::Arena;
use super::search::Search;
use super::sets::{Set, UNBOUNDED};
use super::solve::{Cause, Shrinking, Solver};
use super::step::Stepper;
use super::walk::Point;
use super::winning::needs;
use crate::budget::{Budget, Stop};
use crate::lower::{Needs, Position, REFUSED, Run, System};
use crate::model::{EventId, MAX_BOUND};
use crate::synth::losses::{Loss, LostGame, Reason, goals};

/// A system's game, for questions about any of its positions.
pub struct TimedGame {
    arena: Arena,
    order: Order,
}

/// A solving of the game, with every set that it went through.
struct Losses<'a> {
    stepper: Stepper<'a>,
    history: Vec<Vec<Shrinking>>,
    winning: Vec<Set>,
    /// The winning sets with every bound lifted, where there are deadlines.
    unbounded: Option<Vec<Set>>,
}

impl TimedGame {
    pub fn new(system: &Arc<System>, budget: &Budget) -> Result<Self, Stop> {
        let arena = Arena::new(system, budget)?;
        Ok(Self { order: Order::new(&arena), arena })
    }

    pub fn wins(
        &self,
        bounds: &[Option<u32>],
        start: &Position,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let solved = self.solve(bounds, Some(start), budget)?;
        Ok(Point::at(&self.arena, start).is_none_or(|point| solved.shrinking(&point).is_none()))
    }

    /// Goes on until the start is lost, or nothing more is.
    pub fn losses(
        &self,
        bounds: &[Option<u32>],
        start: &Position,
        budget: &Budget,
    ) -> Result<impl LostGame + use<'_>, Stop> {
        let lifted =
            (!bounds.is_empty()).then(|| self.solve(&vec![None; bounds.len()], None, budget));
        let unbounded = lifted.transpose()?.map(|solved| solved.winning);
        Ok(Losses { unbounded, ..self.solve(bounds, Some(start), budget)? })
    }

    /// Solves it to the end, or only until the position is lost.
    fn solve(
        &self,
        bounds: &[Option<u32>],
        until_lost: Option<&Position>,
        budget: &Budget,
    ) -> Result<Losses<'_>, Stop> {
        let point = until_lost.and_then(|position| Point::at(&self.arena, position));
        let mut solver = Solver::new(&self.arena, &self.order, bounds, budget);
        solver.history = Some(vec![Vec::new(); solver.winning.len()]);
        solver.run(&mut |winning| {
            point.as_ref().is_some_and(|point| !point.is_in(&winning[point.location as usize]))
        })?;
        let Solver { stepper, history, winning, .. } = solver;
        Ok(Losses { stepper, history: history.unwrap_or_default(), winning, unbounded: None })
    }
}

impl Losses<'_> {
    fn shrinking(&self, point: &Point) -> Option<&Shrinking> {
        let history = &self.history[point.location as usize];
        history.get(history.partition_point(|shrinking| point.is_in(&shrinking.left)))
    }
}

impl LostGame for Losses<'_> {
    fn loss(&self, position: &Position) -> Option<Loss> {
        let shrinking = self.shrinking(&Point::at(self.stepper.arena, position)?)?;
        let reason = match shrinking.cause {
            Cause::Blocked(goal) => Reason::Blocked(goal),
            Cause::Unsafe | Cause::Outrun(_) => Reason::Defeated,
        };
        Some(Loss { order: shrinking.step, reason })
    }

    fn stalls(&self, position: &Position, event: EventId) -> bool {
        let arena = self.stepper.arena;
        let Some(point) = Point::at(arena, position) else { return false };
        let Some(Shrinking { cause: Cause::Outrun(clock), .. }) = self.shrinking(&point) else {
            return false;
        };
        let mut edges =
            arena.moves(point.location).filter(|&edge| arena.action(edge).event == event);
        edges.any(|edge| arena.keeps(*clock, point.location, edge))
    }

    fn needs(&self, state: &[u32]) -> Needs {
        let arena = self.stepper.arena;
        let bounds = vec![MAX_BOUND; arena.system.deadlines.len()];
        let of = |(sets, at): (&Vec<Set>, u32)| needs(arena, &sets[at as usize], state, &bounds);
        self.unbounded.as_ref().zip(arena.locate(state)).map_or(Needs::new(), of)
    }

    /// The ticks of waiting after which the position or the target of a move is first lost in another
    /// step than now, or a move becomes eligible.
    fn ticks_until_a_change(&mut self, position: &Position) -> Result<u64, Stop> {
        let arena = self.stepper.arena;
        let Some(point) = Point::at(arena, position) else { return Ok(1) };
        let sets_of =
            |location| self.history[location as usize].iter().map(|it: &Shrinking| &it.left);
        let mut sets: Vec<Set> = sets_of(point.location).cloned().collect();
        for &edge in arena.edges.of(point.location) {
            sets.push(arena.action(edge).guard.clone());
            for after in
                (edge.target != REFUSED).then(|| sets_of(edge.target)).into_iter().flatten()
            {
                sets.push(self.stepper.before(point.location, edge, after)?);
            }
        }
        let stretches = sets.iter().flat_map(|set| point.delays_within(set));
        let changes =
            stretches.flat_map(|(first, last)| [first, last + 1]).filter(|&ticks| ticks > 0);
        Ok(changes.min().unwrap_or(UNBOUNDED) as u64)
    }

    fn way_to(&self, position: &Position, goal: usize, budget: &Budget) -> Result<Run, Stop> {
        let arena = self.stepper.arena;
        let Some(point) = Point::at(arena, position) else { return Ok(Run::new()) };
        let condition = || goals(&arena.system).nth(goal).map(|(_, met)| arena.evaluate(met));
        let states = arena.goals.get(goal).cloned().or_else(condition).unwrap_or_default();
        let found = Search::new(arena, Some(point), budget)
            .run_to(|stepper, at| Ok(stepper.sets.all_or_nothing(states[at as usize])))?;
        Ok(found.map_or(Run::new(), |walk| walk.run))
    }
}
