//! Coreachability: the points that can still reach a goal.

use super::agenda::Queue;
use super::arena::Edge;
use super::sets::Set;
use super::step::Stepper;
use crate::budget::Stop;

/// The least and the greatest effort with which a location is looked at.
const GLANCE: usize = 0;
const PARTIAL: usize = 2;

/// The least `Y` that is `within` on the goal, and `within ∩ Some(Y)` elsewhere.
///
/// In most locations the answer is all of `within`, and such a location is *complete*. Completeness
/// spreads first where a glance at the edges shows it, and then by edges into complete locations
/// alone. Only then do partial sets spread, which would otherwise list every way to the goal by the
/// timers that it needs.
pub fn coreachable(stepper: &mut Stepper, within: &[Set], goal: &[bool]) -> Result<Vec<Set>, Stop> {
    let arena = stepper.arena;
    let mut reaching = vec![stepper.sets.nothing.clone(); within.len()];
    let mut complete: Vec<bool> = within.iter().map(|set| set.is_empty()).collect();
    let mut queues = [(); 3].map(|()| Queue::new(within.len()));
    for location in
        arena.locations().filter(|&at| goal[at as usize] && !within[at as usize].is_empty())
    {
        reaching[location as usize] = within[location as usize].clone();
        complete[location as usize] = true;
        queues[GLANCE].extend(arena.sources.of(location));
    }
    while let Some((effort, location)) =
        queues.iter_mut().enumerate().find_map(|(effort, queue)| Some((effort, queue.pop()?)))
    {
        let index = location as usize;
        if complete[index] {
            continue;
        }
        let after = |edge: Edge| {
            (effort == PARTIAL || complete[edge.target as usize])
                .then(|| &reaching[edge.target as usize])
        };
        let found = match effort {
            GLANCE => stepper.at_a_glance(location, &within[index], after)?,
            _ => stepper.reaching(location, &within[index], after)?,
        };
        if stepper.sets.contains(&found, &within[index])? {
            (reaching[index], complete[index]) = (within[index].clone(), true);
            queues[GLANCE]
                .extend(arena.sources.of(location).iter().filter(|&&at| !complete[at as usize]));
        } else if effort < PARTIAL {
            queues[effort + 1].extend(&[location]);
        } else if !stepper.sets.contains(&reaching[index], &found)? {
            reaching[index] = found;
            queues[PARTIAL].extend(arena.sources.of(location));
        }
    }
    Ok(reaching)
}
