//! The reachable states of a system and its moves, in compressed rows.

use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::{IndexedParallelIterator, ParallelIterator, ParallelSlice};

use super::memory::{FAR_AHEAD, NEAR_AHEAD, prefetch};
use super::packed::{Kernel, Predicate, StateSet, hash};
use super::{Explorer, Extent, Predecessors, System};
use crate::budget::{Budget, Stop};
use crate::model::{EventId, Expr, FirstValues};

/// The target of an eligible move that a spec, a `never` or an `only when` refuses.
pub const REFUSED: u32 = u32::MAX;

/// States are numbered breadth first from the first states, on any number of threads.
pub struct Graph {
    pub(super) kernel: Kernel,
    pub(super) found: StateSet,
    pub(super) first_states: u32,
    /// Where each expanded state's moves start, and then where the last one's end.
    pub(super) rows: Vec<u32>,
    pub(super) targets: Vec<u32>,
    pub(super) events: Vec<u16>,
    /// The upper half of each event's id. Empty unless the model has that many events.
    pub(super) high_events: Vec<u16>,
    pub(super) predecessors: OnceLock<Predecessors>,
}

impl Graph {
    /// Explores everything reachable by [`System::step`], on the current thread pool.
    pub fn explore(system: &System, budget: &Budget) -> Result<Self, Stop> {
        Explorer::new(system, Extent::Everything, budget)?.finish(budget)
    }

    /// The states whose moves are known. While exploring is under way, moves also lead past them.
    pub fn states(&self) -> usize {
        self.rows.len() - 1
    }

    /// The states in which a run can start.
    pub fn first_states(&self) -> Range<u32> {
        0..self.first_states
    }

    /// Those of them that a `never` forbids.
    pub fn forbidden_first_states(&self) -> Vec<u32> {
        let system = &self.kernel.layout.system;
        let forbidden = |&state: &u32| system.holds(&system.forbidden, &self.unpack(state));
        self.first_states().filter(forbidden).collect()
    }

    /// The moves, refused ones too.
    pub fn transitions(&self) -> usize {
        self.targets.len()
    }

    #[inline(always)]
    pub(super) fn row(&self, state: u32) -> Range<usize> {
        self.rows[state as usize] as usize..self.rows[state as usize + 1] as usize
    }

    /// Every eligible event with its target, which may be [`REFUSED`]. The order is fixed, but is not that of the ids.
    #[inline(always)]
    pub fn moves(&self, state: u32) -> impl Iterator<Item = (EventId, u32)> + Clone + '_ {
        let row = self.row(state);
        let moves = self.events[row.clone()].iter().zip(&self.targets[row.clone()]).zip(row);
        moves.map(|((&low, &target), index)| {
            let high = self.high_events.get(index).map_or(0, |&high| u32::from(high) << 16);
            (EventId(high | u32::from(low)), target)
        })
    }

    /// Called for each state of a list, with the rest of the list.
    #[inline(always)]
    pub fn prefetch_moves(&self, coming: &[u32]) {
        if let Some(&far) = coming.get(FAR_AHEAD) {
            let row = self.rows[coming[NEAR_AHEAD] as usize] as usize;
            prefetch(&self.rows, far as usize);
            prefetch(&self.targets, row);
            prefetch(&self.events, row);
        }
    }

    /// The value of each field.
    pub fn unpack(&self, state: u32) -> Vec<u32> {
        self.kernel.layout.unpack(self.found.state::<Vec<u64>>(state as usize))
    }

    /// The state whose fields have these values.
    pub fn find(&self, values: &[u32]) -> Option<u32> {
        let state = self.kernel.layout.pack(values);
        self.found.find::<Vec<u64>>(&state, hash(&state)).ok()
    }

    /// The predicate's value in each state.
    pub fn evaluate(&self, predicate: &Expr) -> Vec<bool> {
        let layout = &self.kernel.layout;
        let predicate = Predicate::new(predicate, layout);
        let states = self.found.words().par_chunks_exact(layout.width).with_min_len(1 << 14);
        states.map(|state| predicate.holds(state, layout)).collect()
    }

    /// A shortest run from a first state.
    pub fn trace_to(&self, state: u32) -> Vec<EventId> {
        self.discovery(state).1
    }

    /// Where [`Self::trace_to`] starts.
    pub fn first_values(&self, state: u32) -> FirstValues {
        let first = if self.first_states == 1 { 0 } else { self.discovery(state).0 };
        self.kernel.layout.system.first_values(&self.unpack(first))
    }

    /// The first state from which the search found this one, and the way that it took.
    fn discovery(&self, state: u32) -> (u32, Vec<EventId>) {
        // States are numbered as they are found, so each is first named by the move that found it.
        let first = self.first_states as usize;
        let mut finders = Vec::new();
        for source in 0..state {
            if first + finders.len() > state as usize {
                break;
            }
            for (event, target) in self.moves(source) {
                if target as usize == first + finders.len() {
                    finders.push((source, event));
                }
            }
        }
        let (mut run, mut at) = (Vec::new(), state);
        while let Some(index) = (at as usize).checked_sub(first) {
            let (source, event) = finders[index];
            run.push(event);
            at = source;
        }
        run.reverse();
        (at, run)
    }

    /// The reverse rows, built on first use.
    pub fn predecessors(&self, budget: &Budget) -> Result<&Predecessors, Stop> {
        if let Some(built) = self.predecessors.get() {
            return Ok(built);
        }
        let built = Predecessors::new(self, budget)?;
        Ok(self.predecessors.get_or_init(|| built))
    }
}
