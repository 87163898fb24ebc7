//! The bounds under which a story is told.

use crate::budget::Stop;
use crate::lower::{Bounds, Position, System};

/// Lifts each bound without which the start is still lost, and clears its counter. Where no bound
/// would help, counting up to the written one only hides the cause.
pub fn bounds_that_matter(
    system: &System,
    start: &mut Position,
    mut wins: impl FnMut(&Bounds, &Position) -> Result<bool, Stop>,
) -> Result<Bounds, Stop> {
    let mut bounds = system.written_bounds();
    for deadline in 0..bounds.len() {
        let written = bounds[deadline].take();
        if wins(&bounds, start)? {
            bounds[deadline] = written;
        } else {
            start.counters[deadline] = 0;
        }
    }
    Ok(bounds)
}

/// The counters, with 0 for each deadline whose bound is lifted.
pub fn counted<'a>(
    counters: &'a [u32],
    bounds: &'a [Option<u32>],
) -> impl Iterator<Item = u32> + 'a {
    counters.iter().zip(bounds).map(|(&counter, bound)| bound.map_or(0, |_| counter))
}
