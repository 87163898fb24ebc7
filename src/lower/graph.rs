//! The reachable states of a system and its moves, in compressed rows.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::{
    IndexedParallelIterator, IntoParallelIterator, ParallelIterator, ParallelSlice,
};

use super::memory::array;
use super::packed::{Kernel, Predicate, StateSet, hash};
use super::{Explorer, Scope, System};
use crate::budget::{Budget, Stop};
use crate::model::{EventId, Expr};

/// The target of an eligible move that a spec, a `never` or an `only when` refuses.
pub const REFUSED: u32 = u32::MAX;

/// States are numbered breadth first from 0, on any number of threads.
pub struct Graph {
    pub(super) kernel: Kernel,
    pub(super) found: StateSet,
    /// Where each expanded state's moves start, and then where the last one's end.
    pub(super) rows: Vec<u32>,
    pub(super) targets: Vec<u32>,
    pub(super) events: Vec<u16>,
    /// The upper half of each event's id. Empty unless the model has that many events.
    pub(super) high_events: Vec<u16>,
    pub(super) predecessors: OnceLock<Predecessors>,
}

pub struct Predecessors {
    rows: Vec<u32>,
    sources: Vec<u32>,
}

impl Graph {
    /// Explores everything reachable by [`System::step`], on the current thread pool.
    pub fn explore(system: &System, budget: &Budget) -> Result<Self, Stop> {
        Explorer::new(system, Scope::Everything, budget)?.finish(budget)
    }

    /// The states whose moves are known. While exploring is under way, moves also lead past them.
    pub fn states(&self) -> usize {
        self.rows.len() - 1
    }

    /// The moves, refused ones too.
    pub fn transitions(&self) -> usize {
        self.targets.len()
    }

    #[inline(always)]
    fn row(&self, state: u32) -> Range<usize> {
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

    /// A shortest run from the initial state.
    pub fn trace_to(&self, state: u32) -> Vec<EventId> {
        // States are numbered as they are found, so each is first named by the move that found it.
        let mut finders = Vec::new();
        for source in 0..state {
            for (event, target) in self.moves(source) {
                if target as usize == finders.len() + 1 {
                    finders.push((source, event));
                }
            }
            if finders.len() >= state as usize {
                break;
            }
        }
        let (mut run, mut at) = (Vec::new(), state);
        while at > 0 {
            let (source, event) = finders[at as usize - 1];
            run.push(event);
            at = source;
        }
        run.reverse();
        run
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

impl Predecessors {
    /// A counting sort. Each thread reads every move and files those into its own range of targets,
    /// so the order in a row does not depend on the threads.
    fn new(graph: &Graph, budget: &Budget) -> Result<Self, Stop> {
        let states = graph.states();
        let share = states.div_ceil(rayon::current_num_threads().min(8)).max(1 << 16);
        let shares = || {
            (0..states.div_ceil(share))
                .into_par_iter()
                .map(|i| i * share..states.min((i + 1) * share))
        };
        let cursors = array(states + 1, AtomicU32::default, budget)?;
        let advance = |target: u32| {
            let cursor = &cursors[target as usize + 1];
            let at = cursor.load(Relaxed);
            cursor.store(at + 1, Relaxed);
            at
        };
        shares().for_each(|own| {
            graph
                .targets
                .iter()
                .filter(|&&target| own.contains(&(target as usize)))
                .for_each(|&target| _ = advance(target));
        });
        budget.check()?;
        let total = cursors.iter().fold(0, |start, cursor| {
            let count = cursor.load(Relaxed);
            cursor.store(start, Relaxed);
            start + count
        });
        let sources = array(total as usize, AtomicU32::default, budget)?;
        shares().for_each(|own| {
            for source in 0..states as u32 {
                for &target in graph.targets[graph.row(source)]
                    .iter()
                    .filter(|&&target| own.contains(&(target as usize)))
                {
                    sources[advance(target) as usize].store(source, Relaxed);
                }
            }
        });
        let plain = |cells: Vec<AtomicU32>| cells.into_iter().map(AtomicU32::into_inner).collect();
        Ok(Self { rows: plain(cursors), sources: plain(sources) })
    }

    /// The source of each move into the state, once for each move.
    #[inline]
    pub fn of(&self, state: u32) -> &[u32] {
        &self.sources[self.rows[state as usize] as usize..self.rows[state as usize + 1] as usize]
    }
}
