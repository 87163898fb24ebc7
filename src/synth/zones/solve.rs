//! The winning points of every location: the greatest sets that are safe and coreachable.

use super::agenda::{Agenda, Order};
use super::arena::{Arena, Location};
use super::coreach::coreachable;
use super::progress::must_leave;
use super::sets::{Clock, Federation, Set};
use super::step::Stepper;
use crate::budget::{Budget, Stop};

/// A fixpoint that needs more sweeps than this is taken to creep.
const FIRST_PATIENCE: u32 = 2;

/// The sets of a [`Solver`] that has run to its end.
#[derive(Clone)]
pub struct Solution {
    ceiling: Vec<Set>,
    pub winning: Vec<Set>,
}

/// `None` as soon as every first state is lost. It starts from a solution for looser bounds, if given one.
pub fn solve(
    arena: &Arena,
    order: &Order,
    bounds: &[Option<u32>],
    looser: Option<&Solution>,
    budget: &Budget,
) -> Result<Option<Solution>, Stop> {
    // Sets only shrink, so a first state that is lost need not be looked at again.
    let mut first_states = arena.skeleton.first_states().peekable();
    let mut start_is_lost = |winning: &[Set]| {
        while first_states.next_if(|&at| !winning[at as usize].holds(|_| 0)).is_some() {}
        first_states.peek().is_none()
    };
    let mut solver = Solver::new(arena, order, bounds, budget);
    looser.into_iter().try_for_each(|looser| solver.start_within(looser))?;
    solver.run(&mut start_is_lost)?;
    let Solver { ceiling, winning, .. } = solver;
    Ok((!start_is_lost(&winning)).then_some(Solution { ceiling, winning }))
}

/// Why points were dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// What cannot be stopped leads to points that were dropped before.
    Unsafe,
    /// As `Unsafe`, or the plant can keep this clock running among the points dropped with them.
    Outrun(Clock),
    /// Every way to this goal passes points that were dropped before.
    Blocked(usize),
}

/// A location's set after one step of the solver.
#[derive(Clone)]
pub struct Shrinking {
    /// Counts from 1. A step can shrink the sets of many locations.
    pub step: u32,
    pub cause: Cause,
    pub left: Set,
}

/// Throughout, `Safe(winning)` within `ceiling` is part of `winning`. So a step never adds a point,
/// and need not intersect with the old set, which would only cut its zones up.
pub struct Solver<'a> {
    pub stepper: Stepper<'a>,
    pub order: &'a Order,
    /// The points that are on time, less those that were found to block.
    pub ceiling: Vec<Set>,
    pub winning: Vec<Set>,
    /// The locations whose sets may not be safe.
    pub agenda: Agenda<'a>,
    /// For each location, if it is asked for.
    pub history: Option<Vec<Vec<Shrinking>>>,
    steps: u32,
}

impl<'a> Solver<'a> {
    pub fn new(
        arena: &'a Arena,
        order: &'a Order,
        bounds: &[Option<u32>],
        budget: &Budget,
    ) -> Self {
        budget.enter("solving");
        let stepper = Stepper::new(arena, bounds, budget);
        let mut ceiling: Vec<_> = arena.locations().map(|at| stepper.on_time(at).clone()).collect();
        for location in arena.skeleton.forbidden_first_states() {
            ceiling[location as usize] = stepper.sets.nothing.clone();
        }
        let mut agenda = Agenda::new(order);
        arena.locations().for_each(|location| agenda.add(location));
        Self { stepper, order, winning: ceiling.clone(), ceiling, agenda, history: None, steps: 0 }
    }

    fn start_within(&mut self, looser: &Solution) -> Result<(), Stop> {
        let own = self.ceiling.iter_mut().chain(&mut self.winning);
        for (set, looser) in own.zip(looser.ceiling.iter().chain(&looser.winning)) {
            let both = self.stepper.sets.intersection(set, looser)?;
            let both = self.stepper.sets.simplified(&both)?;
            // Short cuts know a set that loses nothing by its being the same copy.
            if !self.stepper.sets.contains(&both, set)? {
                *set = self.stepper.sets.store(Federation::clone(&both));
            }
        }
        Ok(())
    }

    /// Shrinks the sets until they are the winning ones, or until `is_enough` says so.
    pub fn run(&mut self, is_enough: &mut dyn FnMut(&[Set]) -> bool) -> Result<(), Stop> {
        let (goals, mut goals_that_hold) = (self.stepper.arena.goals.len(), 0);
        for goal in (0..goals).cycle() {
            self.keep_safe(is_enough)?;
            if is_enough(&self.winning) || goals_that_hold == goals {
                break;
            }
            goals_that_hold = if self.keep_coreachable(goal)? { 0 } else { goals_that_hold + 1 };
        }
        Ok(())
    }

    /// Takes parts of these locations' sets in their place, and says whether that loses a point.
    pub fn shrink(
        &mut self,
        cause: Cause,
        parts: impl IntoIterator<Item = (Location, Set)>,
    ) -> Result<bool, Stop> {
        let (step, mut shrinks) = (self.steps.saturating_add(1), false);
        for (location, left) in parts {
            let index = location as usize;
            if self.stepper.sets.contains(&left, &self.winning[index])? {
                continue;
            }
            (self.steps, shrinks) = (step, true);
            self.stepper.arena.sources.of(location).iter().for_each(|&at| self.agenda.add(at));
            if let Cause::Blocked(_) = cause {
                self.ceiling[index] = left.clone();
                self.agenda.add(location);
            }
            if let Some(history) = &mut self.history {
                history[index].push(Shrinking { step, cause, left: left.clone() });
            }
            self.winning[index] = left;
        }
        Ok(shrinks)
    }

    /// The greatest fixpoint of `Safe`.
    fn keep_safe(&mut self, is_enough: &mut dyn FnMut(&[Set]) -> bool) -> Result<(), Stop> {
        let (first_sweep, mut patience) = (self.agenda.coming_sweep(), FIRST_PATIENCE);
        while !is_enough(&self.winning) {
            if self.agenda.coming_sweep() >= Some(first_sweep.unwrap_or(0).saturating_add(patience))
            {
                for clock in self.stepper.arena.clocks.all().rev() {
                    must_leave(self, clock, patience)?;
                }
                patience = patience.saturating_mul(2);
            }
            let Some(location) = self.agenda.next() else { break };
            let (ceiling, winning) = (&self.ceiling[location as usize], &self.winning);
            if !winning[location as usize].is_empty() {
                let safe =
                    self.stepper.safe(location, ceiling, |edge| &winning[edge.target as usize])?;
                self.shrink(Cause::Unsafe, [(location, safe)])?;
            }
        }
        Ok(())
    }

    /// Drops the points that cannot reach the goal, and says whether there were any.
    fn keep_coreachable(&mut self, goal: usize) -> Result<bool, Stop> {
        let states = &self.stepper.arena.goals[goal];
        let reaching = coreachable(&mut self.stepper, &self.winning, states)?;
        self.shrink(Cause::Blocked(goal), (0..).zip(reaching))
    }
}
