//! Coreachability: the points that can still reach a goal.

use std::collections::VecDeque;

use super::arena::Location;
use super::sets::Set;
use super::step::Stepper;
use crate::budget::Stop;

/// The least `Y` that is `within` on the goal, and `within ∩ Some(Y)` elsewhere.
///
/// In most locations the answer is all of `within`, and such a location is *complete*. Completeness
/// spreads first, by edges into complete locations alone. Only then do partial sets spread, which
/// would otherwise list every way to the goal by the timers that it needs.
pub fn coreachable(stepper: &mut Stepper, within: &[Set], goal: &[bool]) -> Result<Vec<Set>, Stop> {
    let arena = stepper.arena;
    let mut reaching = vec![stepper.sets.nothing.clone(); within.len()];
    let mut complete: Vec<bool> = within.iter().map(|set| set.is_empty()).collect();
    let mut queues = [Queue::new(within.len()), Queue::new(within.len())];
    for location in
        arena.locations().filter(|&at| goal[at as usize] && !within[at as usize].is_empty())
    {
        reaching[location as usize] = within[location as usize].clone();
        complete[location as usize] = true;
        queues[0].extend(arena.sources.of(location));
    }
    while let Some((location, partial)) =
        queues[0].pop().map(|at| (at, false)).or_else(|| Some((queues[1].pop()?, true)))
    {
        let index = location as usize;
        if complete[index] {
            continue;
        }
        let found = stepper.reaching(location, &within[index], |edge| {
            (partial || complete[edge.target as usize]).then(|| &reaching[edge.target as usize])
        })?;
        if stepper.sets.contains(&found, &within[index])? {
            (reaching[index], complete[index]) = (within[index].clone(), true);
            queues[0].extend(arena.sources.of(location));
        } else if !partial {
            queues[1].extend(&[location]);
        } else if !stepper.sets.contains(&reaching[index], &found)? {
            reaching[index] = found;
            queues[1].extend(arena.sources.of(location));
        }
    }
    Ok(reaching)
}

/// First in, first out, with no location twice.
struct Queue {
    locations: VecDeque<Location>,
    queued: Vec<bool>,
}

impl Queue {
    fn new(count: usize) -> Self {
        Self { locations: VecDeque::new(), queued: vec![false; count] }
    }

    fn extend(&mut self, locations: &[Location]) {
        let is_new = |&&at: &&Location| !std::mem::replace(&mut self.queued[at as usize], true);
        self.locations.extend(locations.iter().filter(is_new));
    }

    fn pop(&mut self) -> Option<Location> {
        self.locations.pop_front().inspect(|&at| self.queued[at as usize] = false)
    }
}
