//! Small searches that the analyses share.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stop};
use crate::model::EventId;

/// Checks a budget now and then, for loops whose steps are cheaper than reading the clock.
pub struct Pace<'a> {
    budget: &'a Budget,
    steps: u32,
}

impl<'a> Pace<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { budget, steps: 0 }
    }

    pub fn step(&mut self) -> Result<(), Stop> {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(4096) { self.budget.check() } else { Ok(()) }
    }
}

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

/// The least value in `low..=high` that `works`, given that `high` does and that more never hurts.
/// The answer is usually close to `low`, so strides grow from there before the range is halved.
pub fn least(
    mut low: u32,
    mut high: u32,
    mut works: impl FnMut(u32) -> Result<bool, Stop>,
) -> Result<u32, Stop> {
    let mut stride = 0u32;
    while low < high {
        let guess = low + stride.min((high - low) / 2);
        if works(guess)? {
            high = guess;
        } else {
            low = guess + 1;
        }
        stride = stride.saturating_mul(3).saturating_add(1);
    }
    Ok(high)
}

#[cfg(test)]
mod tests {
    use super::least;

    #[test]
    fn the_number_of_guesses_depends_on_the_answer_and_not_on_the_range() {
        for answer in 0..100 {
            let mut guesses = 0;
            let found = least(0, u32::MAX, |guess| {
                guesses += 1;
                Ok(guess >= answer)
            });
            assert_eq!(found, Ok(answer));
            assert!(guesses <= 13, "{guesses} guesses for {answer}");
        }
    }
}
