//! Breadth-first search over any numbered states.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Pace, Stop};
use crate::model::EventId;

/// A shortest path of at least one move from `start` to a state that is `wanted`.
pub fn shortest_path<Moves: Iterator<Item = (EventId, u32)>>(
    start: u32,
    moves: impl Fn(u32) -> Moves,
    mut wanted: impl FnMut(u32) -> bool,
    budget: &Budget,
) -> Result<Option<Vec<EventId>>, Stop> {
    let mut came_from = FxHashMap::from_iter([(start, None)]);
    let mut pending = VecDeque::from([start]);
    let mut pace = Pace::new(budget);
    while let Some(state) = pending.pop_front() {
        pace.step()?;
        for (event, target) in moves(state) {
            if wanted(target) {
                let back = std::iter::successors(Some((state, event)), |(at, _)| came_from[at]);
                let mut path: Vec<_> = back.map(|(_, event)| event).collect();
                path.reverse();
                return Ok(Some(path));
            }
            if let Entry::Vacant(entry) = came_from.entry(target) {
                entry.insert(Some((state, event)));
                pending.push_back(target);
            }
        }
    }
    Ok(None)
}
