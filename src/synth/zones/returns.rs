//! For verification: the points from which some run gets to a goal.

use super::agenda::Queue;
use super::arena::Edge;
use super::sets::Set;
use super::step::Stepper;
use crate::budget::Stop;

/// The least and the greatest effort with which a location is looked at.
const GLANCE: usize = 0;
const PARTIAL: usize = 2;

/// Sets that are right at each point which a run reaches, where `envelope` holds all of those.
///
/// A location is *done* once its set holds its envelope. It then counts as having every point, since
/// no run arrives at any other. That spreads first, and sets of some points only where it cannot.
pub fn returning(stepper: &mut Stepper, envelope: &[Set], goal: &[bool]) -> Result<Vec<Set>, Stop> {
    let (arena, everything) = (stepper.arena, stepper.sets.everything.clone());
    let mut sets: Vec<_> =
        goal.iter().map(|&is_goal| stepper.sets.all_or_nothing(is_goal)).collect();
    let mut queues = [(); 3].map(|()| Queue::new(sets.len()));
    for location in arena.locations().filter(|&at| goal[at as usize]) {
        queues[GLANCE].extend(arena.sources.of(location));
    }
    while let Some((effort, location)) =
        queues.iter_mut().enumerate().find_map(|(effort, queue)| Some((effort, queue.pop()?)))
    {
        let index = location as usize;
        if sets[index] == everything || envelope[index].is_empty() {
            continue;
        }
        let after = |edge: Edge| {
            Some(&sets[edge.target as usize]).filter(|&set| effort == PARTIAL || *set == everything)
        };
        let found = match effort {
            GLANCE => stepper.at_a_glance(location, &everything, after)?,
            _ => stepper.reaching(location, &everything, after)?,
        };
        if stepper.sets.contains(&found, &envelope[index])? {
            sets[index] = everything.clone();
            queues[GLANCE].extend(arena.sources.of(location));
        } else if effort < PARTIAL {
            queues[effort + 1].extend(&[location]);
        } else {
            let found = stepper.sets.touching(&found, &envelope[index])?;
            if !stepper.sets.contains(&sets[index], &found)? {
                let has_all = stepper.sets.contains(&found, &sets[index])?;
                sets[index] =
                    if has_all { found } else { stepper.sets.union(&sets[index], &found)? };
                queues[PARTIAL].extend(arena.sources.of(location));
            }
        }
    }
    Ok(sets)
}
