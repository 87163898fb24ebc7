//! The winning points of every location: the greatest sets that are safe and coreachable.

use super::agenda::{Agenda, Order};
use super::arena::{Arena, Location};
use super::coreach::coreachable;
use super::progress::must_leave;
use super::sets::Set;
use super::step::Stepper;
use crate::budget::{Budget, Stop};

/// A fixpoint that needs more sweeps than this is taken to creep.
const FIRST_PATIENCE: u32 = 2;

/// The winning set of each location, or `None` as soon as the start is lost.
pub fn solve(
    arena: &Arena,
    order: &Order,
    bounds: &[Option<u32>],
    budget: &Budget,
) -> Result<Option<Vec<Set>>, Stop> {
    budget.enter("solving");
    let stepper = Stepper::new(arena, bounds, budget);
    let mut ceiling: Vec<_> = arena.locations().map(|at| stepper.on_time(at).clone()).collect();
    for location in arena.skeleton.forbidden_first_states() {
        ceiling[location as usize] = stepper.sets.nothing.clone();
    }
    let mut solver =
        Solver { stepper, order, winning: ceiling.clone(), ceiling, agenda: Agenda::new(order) };
    arena.locations().for_each(|location| solver.agenda.add(location));
    let mut goals_that_hold = 0;
    for goal in arena.goals.iter().cycle() {
        solver.keep_safe()?;
        if solver.start_is_lost() || goals_that_hold == arena.goals.len() {
            break;
        }
        goals_that_hold = if solver.keep_coreachable(goal)? { 0 } else { goals_that_hold + 1 };
    }
    if std::env::var("ZS").is_ok() {
        let z: usize = solver.winning.iter().map(|s| s.zones().len()).sum();
        eprintln!(
            "locations {} edges {} zones {} max {:?} dim {:?}",
            arena.ticks.len(),
            arena.edges.items.len(),
            z,
            solver.winning.iter().map(|s| s.zones().len()).max(),
            solver.winning.iter().map(|s| s.clocks().len()).max()
        );
    }
    Ok((!solver.start_is_lost()).then_some(solver.winning))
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
}

impl Solver<'_> {
    fn start_is_lost(&self) -> bool {
        let mut first_states = self.stepper.arena.skeleton.first_states();
        !first_states.any(|location| self.winning[location as usize].holds(|_| 0))
    }

    /// Takes a part of a location's set in its place, and says whether that loses a point.
    pub fn shrink(&mut self, location: Location, to: Set) -> Result<bool, Stop> {
        let shrinks = !self.stepper.sets.contains(&to, &self.winning[location as usize])?;
        if shrinks {
            self.winning[location as usize] = to;
            self.stepper.arena.sources.of(location).iter().for_each(|&at| self.agenda.add(at));
        }
        Ok(shrinks)
    }

    /// The greatest fixpoint of `Safe`.
    fn keep_safe(&mut self) -> Result<(), Stop> {
        let (first_sweep, mut patience) = (self.agenda.coming_sweep(), FIRST_PATIENCE);
        if let Ok(p) = std::env::var("ZP") {
            patience = p.parse().unwrap();
        }
        let mut last = None;
        while !self.start_is_lost() {
            if std::env::var("ZS").is_ok() && last != self.agenda.coming_sweep() {
                last = self.agenda.coming_sweep();
                let z: usize = self.winning.iter().map(|s| s.zones().len()).sum();
                eprintln!(
                    "sweep {last:?} zones {z} max {:?}",
                    self.winning.iter().map(|s| s.zones().len()).max()
                );
            }
            if self.agenda.coming_sweep() >= Some(first_sweep.unwrap_or(0) + patience) {
                for clock in self.stepper.arena.clocks.all().rev() {
                    must_leave(self, clock, patience.max(2))?;
                }
                patience = patience.max(1).saturating_mul(2);
            }
            let Some(location) = self.agenda.next() else { break };
            let (ceiling, winning) = (&self.ceiling[location as usize], &self.winning);
            if !winning[location as usize].is_empty() {
                let safe =
                    self.stepper.safe(location, ceiling, |edge| &winning[edge.target as usize])?;
                self.shrink(location, safe)?;
            }
        }
        Ok(())
    }

    /// Drops the points that cannot reach the goal, and says whether there were any.
    fn keep_coreachable(&mut self, goal: &[bool]) -> Result<bool, Stop> {
        let mut changed = false;
        for (location, set) in (0..).zip(coreachable(&mut self.stepper, &self.winning, goal)?) {
            if self.shrink(location, set.clone())? {
                self.ceiling[location as usize] = set;
                self.agenda.add(location);
                changed = true;
            }
        }
        Ok(changed)
    }
}
