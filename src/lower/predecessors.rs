//! The moves of a graph, backward.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::{
    IndexedParallelIterator, IntoParallelIterator, IntoParallelRefMutIterator, ParallelIterator,
};

use super::Graph;
use super::memory::{FAR_AHEAD, NEAR_AHEAD, array, prefetch};
use crate::budget::{Budget, Stop};

/// Each thread needs a counter for every state, so more would cost more memory than they save time.
const MOST_THREADS: usize = 4;

pub struct Predecessors {
    rows: Vec<u32>,
    sources: Vec<u32>,
}

impl Predecessors {
    /// A counting sort. Each thread takes a range of sources, and its own part of every row, so
    /// rows are sorted whatever the number of threads.
    pub(super) fn new(graph: &Graph, budget: &Budget) -> Result<Self, Stop> {
        let states = graph.states();
        let threads =
            rayon::current_num_threads().min(MOST_THREADS).min(states.div_ceil(1 << 12)).max(1);
        let boundary = |index: usize| {
            graph.rows[..states]
                .partition_point(|&row| (row as usize) < graph.transitions() * index / threads)
        };
        let shares: Vec<_> =
            (0..threads).map(|index| boundary(index)..boundary(index + 1)).collect();
        let count = |sources: &std::ops::Range<usize>| {
            let mut counts = array(states + 1, |_| 0u32, budget)?;
            for &target in
                &graph.targets[graph.rows[sources.start] as usize..graph.rows[sources.end] as usize]
            {
                counts[states.min(target as usize)] += 1;
            }
            Ok(counts)
        };
        let mut cursors = (&shares).into_par_iter().map(count).collect::<Result<Vec<_>, Stop>>()?;
        // Rows are filled from their ends, which leaves the first thread's cursors at their starts.
        let mut end = 0;
        for state in 0..=states {
            for cursors in &mut cursors {
                end += cursors[state];
                cursors[state] = end;
            }
        }
        let sources = array(end as usize, |_| AtomicU32::new(0), budget)?;
        cursors.par_iter_mut().zip(shares).for_each(|(cursors, share)| {
            for source in share.rev() {
                for &target in &graph.targets[graph.row(source as u32)] {
                    let cursor = &mut cursors[states.min(target as usize)];
                    *cursor -= 1;
                    sources[*cursor as usize].store(source as u32, Relaxed);
                }
            }
        });
        let plain = sources.into_iter().map(AtomicU32::into_inner).collect();
        Ok(Self { rows: cursors.swap_remove(0), sources: plain })
    }

    /// The source of each move into the state, once for each move.
    #[inline]
    pub fn of(&self, state: u32) -> &[u32] {
        &self.sources[self.rows[state as usize] as usize..self.rows[state as usize + 1] as usize]
    }

    /// Called for each state of a list, with the rest of the list.
    #[inline(always)]
    pub fn prefetch(&self, coming: &[u32]) {
        if let Some(&far) = coming.get(FAR_AHEAD) {
            prefetch(&self.rows, far as usize);
            prefetch(&self.sources, self.rows[coming[NEAR_AHEAD] as usize] as usize);
        }
    }
}
