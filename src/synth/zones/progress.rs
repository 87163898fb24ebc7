//! A short cut for the greatest fixpoint, where it would creep.
//!
//! Beside a long timer or deadline, a short cycle puts off the loss by its own length, so the
//! greatest fixpoint takes away that little in each sweep. But every endless run lets time pass. So
//! in a part of the arena where the winning sets limit a clock that nothing resets, a winning run
//! must leave the part, and `Safe` has only one fixpoint there. It can be approached from below
//! instead, where such a cycle adds nothing.

use rustc_hash::FxHashMap;

use super::agenda::Agenda;
use super::arena::{Edge, Location};
use super::sets::{Clock, Set};
use super::solve::{Cause, Solver};
use crate::budget::Stop;
use crate::lower::for_each_component;

/// Shrinks the winning sets in each unsettled cycle on which the clock is limited and runs on.
pub fn must_leave(solver: &mut Solver, clock: Clock, patience: u32) -> Result<(), Stop> {
    let arena = solver.stepper.arena;
    let limited: Vec<bool> = solver.winning.iter().map(|set| set.limits(clock)).collect();
    let limited = &limited;
    let onward = |location| {
        let moves = arena.moves(location);
        moves
            .filter(move |&edge| {
                limited[edge.target as usize] && arena.keeps(clock, location, edge)
            })
            .map(|edge| edge.target)
    };
    let unsettled = arena.locations().filter(|&at| limited[at as usize] && solver.agenda.has(at));
    let unsettled: Vec<_> = unsettled.collect();
    solver.stepper.sets.spend(limited.len() as u64)?;
    let mut agenda = Agenda::new(solver.order);
    for_each_component(limited.len(), unsettled.into_iter(), onward, |members| {
        if members.iter().any(|&at| solver.agenda.has(at)) {
            let parts = from_below(solver, members, clock, patience, &mut agenda)?;
            solver.shrink(Cause::Outrun(clock), parts)?;
        }
        Ok(())
    })
}

/// Sets for these locations that hold the least fixpoint of `Safe`, and that it does not enlarge.
///
/// That fixpoint creeps in its turn where the *plant* can repeat a short cycle. A larger set does
/// no harm, since the greatest fixpoint goes on from it. So a set that has grown more than
/// `patience` times keeps only its limits on the clock, and after twice as many it gives up.
fn from_below(
    solver: &mut Solver,
    members: &[Location],
    clock: Clock,
    patience: u32,
    agenda: &mut Agenda,
) -> Result<Vec<(Location, Set)>, Stop> {
    let Solver { stepper, ceiling, winning, .. } = solver;
    let arena = stepper.arena;
    let mut grown: FxHashMap<Location, (Set, u32)> =
        members.iter().map(|&at| (at, (stepper.sets.nothing.clone(), 0))).collect();
    members.iter().for_each(|&at| agenda.add(at));
    while let Some(location) = agenda.next() {
        let (top, (old, times)) = (&winning[location as usize], &grown[&location]);
        if old == top {
            continue;
        }
        let after = |edge: Edge| match grown.get(&edge.target) {
            Some((set, _)) if arena.keeps(clock, location, edge) => set,
            _ => &winning[edge.target as usize],
        };
        let mut new = stepper.safe(location, &ceiling[location as usize], after)?;
        if stepper.sets.contains(old, &new)? {
            continue;
        }
        if *times / 2 >= patience || stepper.sets.contains(&new, top)? {
            new = top.clone();
        } else if *times >= patience {
            new = stepper.sets.upper_limits(&new, clock)?;
            new = stepper.sets.union(&new, old)?;
            new = stepper.sets.intersection(&new, top)?;
            new = stepper.sets.simplified(&new)?;
        }
        grown.insert(location, (new, times + 1));
        let sources = arena.sources.of(location).iter();
        sources.filter(|at| grown.contains_key(at)).for_each(|&at| agenda.add(at));
    }
    Ok(members.iter().map(|at| (*at, grown[at].0.clone())).collect())
}
