//! Breadth-first exploration, in parallel, with the numbering of a sequential search.
//!
//! Threads expand batches of the queue, drop the repeats among the successors, and look the rest up
//! in the table, which nobody writes meanwhile. One thread then files those not found, in the order
//! of the batches, and all threads write out the rows.

use std::mem::MaybeUninit;
use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use rayon::prelude::{IndexedParallelIterator, IntoParallelIterator, ParallelIterator};

use super::memory::{FAR_AHEAD, make_room};
use super::packed::{Kernel, StateSet, Successors, Words, hash};
use super::{Graph, REFUSED, System};
use crate::budget::{Budget, Stop};

/// A batch ends at about this many words of successors, which stay in a core's own cache.
const BATCH_WORDS: usize = 1 << 14;
const BATCHES_FOR_EACH_THREAD: usize = 4;
const MOVES_BETWEEN_REPORTS: usize = 1 << 10;
/// Nominal nanoseconds for a move, and for each word of its target.
const WORK_PER_MOVE: usize = 16;
const WORK_PER_WORD: usize = 4;
const WORK_PER_GUARD: usize = 30;
const WORK_PER_TEST: usize = 3;
/// After so many states, a race is first told how much work lies ahead.
const FIRST_FORECAST: usize = 64;

/// How much of a system is explored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Everything,
    /// A state that no supervisor can hold keeps only the refused move that loses it.
    Winnable,
}

pub struct Explorer {
    graph: Graph,
    extent: Extent,
    tests_per_move: usize,
    /// How many guards have been evaluated.
    guards: usize,
    batches: Vec<Batch>,
}

#[derive(Clone, Copy)]
enum Targets {
    /// The batch was alone, and could number its states at once.
    States,
    /// Indices into the batch's `distinct`, and so into its `numbers`.
    DistinctSuccessors,
}

struct Batch {
    successors: Successors,
    row_ends: Vec<u32>,
    hashes: Vec<u64>,
    /// For each move: `REFUSED`, or else its target as `targets_are` says.
    targets: Vec<u32>,
    targets_are: Targets,
    distinct: StateSet,
    /// The number of each distinct successor.
    numbers: Vec<u32>,
    /// The distinct successors that had no number yet, with their hashes.
    missing: Vec<(u32, u64)>,
}

impl Explorer {
    pub fn new(system: &System, extent: Extent, budget: &Budget) -> Result<Self, Stop> {
        let kernel = Kernel::new(system, budget)?;
        let mut found = StateSet::new(kernel.layout.width);
        system.for_each_first_state(budget, |state| {
            found.intern(&kernel.layout.pack(&state), budget)?;
            budget.count_states(found.count())
        })?;
        let (targets, events, high_events) = Default::default();
        let graph = Graph {
            kernel,
            first_states: found.count() as u32,
            found,
            rows: vec![0],
            targets,
            events,
            high_events,
            predecessors: OnceLock::new(),
        };
        Ok(Self {
            tests_per_move: graph.kernel.tests_per_move(),
            guards: 0,
            graph,
            extent,
            batches: Vec::new(),
        })
    }

    /// The part explored so far.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    pub fn finish(mut self, budget: &Budget) -> Result<Graph, Stop> {
        let mut states = self.graph.states().max(FIRST_FORECAST);
        while !self.advance(states, budget)? {
            // Each state that has been found is still to be expanded, and while they outnumber the
            // expanded ones, they will find more in their turn.
            let found = self.graph.found.count() as u64;
            let all = found.saturating_mul(found.min(2 * states as u64)) / states as u64;
            let each = self.work(self.graph.transitions(), self.guards) / states as u64;
            budget.expect((all - states as u64).saturating_mul(each))?;
            states += states / 2;
        }
        Ok(self.graph)
    }

    /// In nominal nanoseconds.
    fn work(&self, moves: usize, guards: usize) -> u64 {
        let width = self.graph.kernel.layout.width;
        let each = WORK_PER_MOVE + WORK_PER_WORD * width + WORK_PER_TEST * self.tests_per_move;
        moves as u64 * each as u64 + guards as u64 * WORK_PER_GUARD as u64
    }

    /// Expands states until `states` have their moves, and says whether none is left.
    pub fn advance(&mut self, states: usize, budget: &Budget) -> Result<bool, Stop> {
        budget.enter("exploring");
        let width = self.graph.kernel.layout.width;
        let (mut reported, mut guards) = (self.graph.transitions(), self.guards);
        loop {
            let queue = self.graph.states()..self.graph.found.count().min(states);
            // A long timer makes millions of rounds of one state each, too many to report one by one.
            let moves = self.graph.transitions() - reported;
            if queue.is_empty() || moves >= MOVES_BETWEEN_REPORTS {
                reported += moves;
                budget.count_states(self.graph.found.count())?;
                let before = std::mem::replace(&mut guards, self.guards);
                budget.spend(self.work(moves, guards - before))?;
            }
            match width {
                _ if queue.is_empty() => return Ok(self.graph.states() == self.graph.found.count()),
                1 => self.expand::<[u64; 1]>(queue, budget)?,
                2 => self.expand::<[u64; 2]>(queue, budget)?,
                _ => self.expand::<Vec<u64>>(queue, budget)?,
            }
        }
    }

    /// Expands a leading part of the queue.
    fn expand<W: Words>(&mut self, queue: Range<usize>, budget: &Budget) -> Result<(), Stop> {
        let (graph, prune) = (&mut self.graph, self.extent == Extent::Winnable);
        let width = graph.kernel.layout.width;
        let degree = graph.transitions() / graph.states().max(1) + 1;
        let size = (BATCH_WORDS / (degree * width)).max(1);
        let threads = rayon::current_num_threads();
        let count = if threads == 1 {
            1
        } else {
            queue.len().div_ceil(size).min(threads * BATCHES_FOR_EACH_THREAD)
        };
        if self.batches.len() < count {
            self.batches.resize_with(count, || Batch::new(width));
        }
        let batches = &mut self.batches[..count];
        let size = size.min(queue.len().div_ceil(count));
        let share = |index: usize| {
            queue.start + index * size..queue.end.min(queue.start + (index + 1) * size)
        };
        if let [batch] = batches {
            batch.generate::<W>(graph, share(0), prune);
            batch.insert_successors::<W>(&mut graph.found, budget)?;
        } else {
            run_with_affinity(batches.iter_mut().enumerate(), |(index, batch)| {
                batch.generate::<W>(graph, share(index), prune);
                batch.look_up_successors::<W>(&graph.found, budget)
            })?;
            for batch in &mut *batches {
                batch.insert_missing::<W>(&mut graph.found, budget)?;
            }
        }
        self.guards += batches.iter().map(|batch| batch.successors.guards).sum::<usize>();
        append_rows(graph, batches, budget)
    }
}

impl Batch {
    fn new(width: usize) -> Self {
        let (successors, row_ends, hashes, targets, numbers, missing) = Default::default();
        Self {
            successors,
            row_ends,
            hashes,
            targets,
            targets_are: Targets::States,
            distinct: StateSet::new(width),
            numbers,
            missing,
        }
    }

    fn generate<W: Words>(&mut self, graph: &Graph, states: Range<usize>, prune: bool) {
        let width = W::width(graph.kernel.layout.width);
        let (mut state, mut scratch) = (W::zeroed(width), [W::zeroed(width), W::zeroed(width)]);
        self.successors.truncate(0, width);
        self.successors.guards = 0;
        self.row_ends.clear();
        for index in states {
            state.as_mut().copy_from_slice(graph.found.state::<W>(index));
            graph.kernel.expand(&state, &mut scratch, prune, &mut self.successors);
            self.row_ends.push(self.successors.count() as u32);
        }
        hash_all::<W>(&self.successors.states, width, &mut self.hashes);
    }

    fn insert_successors<W: Words>(
        &mut self,
        found: &mut StateSet,
        budget: &Budget,
    ) -> Result<(), Stop> {
        found.make_room::<W>(self.hashes.len(), budget)?;
        self.targets_are = Targets::States;
        let successors = &self.successors;
        probe_all::<W>(
            &successors.states,
            &self.hashes,
            &mut self.targets,
            |index, state, hash, ahead| {
                found.prefetch(ahead);
                if successors.is_refused(index) { REFUSED } else { found.insert::<W>(state, hash) }
            },
        );
        Ok(())
    }

    fn look_up_successors<W: Words>(
        &mut self,
        found: &StateSet,
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.targets_are = Targets::DistinctSuccessors;
        let Self { successors, hashes, targets, distinct, numbers, missing, .. } = self;
        distinct.clear();
        distinct.make_room::<W>(2 * hashes.len(), budget)?;
        probe_all::<W>(&successors.states, hashes, targets, |index, state, hash, _| {
            if successors.is_refused(index) { REFUSED } else { distinct.insert::<W>(state, hash) }
        });
        hash_all::<W>(distinct.words(), distinct.width(), hashes);
        missing.clear();
        probe_all::<W>(distinct.words(), hashes, numbers, |index, state, hash, ahead| {
            found.prefetch(ahead);
            found.find::<W>(state, hash).unwrap_or_else(|_| {
                missing.push((index as u32, hash));
                REFUSED
            })
        });
        Ok(())
    }

    fn insert_missing<W: Words>(
        &mut self,
        found: &mut StateSet,
        budget: &Budget,
    ) -> Result<(), Stop> {
        found.make_room::<W>(self.missing.len(), budget)?;
        for (at, &(index, hash)) in self.missing.iter().enumerate() {
            found.prefetch(self.missing.get(at + FAR_AHEAD).map_or(hash, |ahead| ahead.1));
            self.numbers[index as usize] =
                found.insert::<W>(self.distinct.state::<W>(index as usize), hash);
        }
        Ok(())
    }

    /// Fills both slices, which have one place for each move.
    fn write_moves(&self, targets: &mut [MaybeUninit<u32>], events: &mut [MaybeUninit<u16>]) {
        for (index, (place, event)) in targets.iter_mut().zip(events).enumerate() {
            let target = self.targets[index];
            place.write(match self.targets_are {
                Targets::States => target,
                Targets::DistinctSuccessors => {
                    *self.numbers.get(target as usize).unwrap_or(&REFUSED)
                }
            });
            event.write(self.successors.event(index).0 as u16);
        }
    }
}

/// Does every job once. A thread takes the same ones each time if it can, because their buffers are
/// still in its cache.
fn run_with_affinity<J: Send>(
    mut jobs: impl ExactSizeIterator<Item = J>,
    work: impl Fn(J) -> Result<(), Stop> + Sync,
) -> Result<(), Stop> {
    if jobs.len() == 1 {
        return jobs.try_for_each(work);
    }
    let jobs: Vec<_> = jobs.map(|job| Mutex::new(Some(job))).collect();
    let threads = rayon::current_num_threads();
    (0..jobs.len()).into_par_iter().with_max_len(1).try_for_each(|_| {
        let thread = rayon::current_thread_index().unwrap_or(0);
        let own = thread * jobs.len() / threads..(thread + 1) * jobs.len() / threads;
        let job =
            own.chain((0..jobs.len()).rev()).find_map(|index| jobs[index].lock().ok()?.take());
        work(job.expect("there are as many jobs as takers"))
    })
}

fn hash_all<W: Words>(states: &[u64], width: usize, hashes: &mut Vec<u64>) {
    hashes.clear();
    hashes.extend(states.chunks_exact(W::width(width)).map(hash));
}

/// Calls `probe` with each state's position, words and hash, and the hash of a later state to prefetch.
#[inline(always)]
fn probe_all<W: Words>(
    states: &[u64],
    hashes: &[u64],
    results: &mut Vec<u32>,
    mut probe: impl FnMut(usize, &[u64], u64, u64) -> u32,
) {
    results.clear();
    let Some(width) = states.len().checked_div(hashes.len()) else { return };
    results.extend(states.chunks_exact(W::width(width)).zip(hashes).enumerate().map(
        |(index, (state, &hash))| {
            probe(index, state, hash, *hashes.get(index + FAR_AHEAD).unwrap_or(&hash))
        },
    ));
}

fn append_rows(graph: &mut Graph, batches: &[Batch], budget: &Budget) -> Result<(), Stop> {
    let more: usize = batches.iter().map(|batch| batch.targets.len()).sum();
    let mut start = graph.targets.len();
    if start + more >= u32::MAX as usize {
        return Err(Stop::TooLarge {
            what: format!("the explicit engine holds at most {} transitions", u32::MAX),
            advice: "try `--engine symbolic`".into(),
        });
    }
    make_room(&mut graph.targets, more, budget)?;
    make_room(&mut graph.events, more, budget)?;
    let (mut targets, mut events) =
        (graph.targets.spare_capacity_mut(), graph.events.spare_capacity_mut());
    let mut jobs = Vec::with_capacity(batches.len());
    for batch in batches {
        let moves = batch.targets.len();
        make_room(&mut graph.rows, batch.row_ends.len(), budget)?;
        graph.rows.extend(batch.row_ends.iter().map(|end| start as u32 + end));
        if graph.kernel.layout.model().events.len() > 1 << 16 {
            graph
                .high_events
                .extend((0..moves).map(|index| (batch.successors.event(index).0 >> 16) as u16));
        }
        let (own_targets, own_events);
        (own_targets, targets) = targets.split_at_mut(moves);
        (own_events, events) = events.split_at_mut(moves);
        jobs.push((batch, own_targets, own_events));
        start += moves;
    }
    run_with_affinity(jobs.into_iter(), |(batch, targets, events)| {
        batch.write_moves(targets, events);
        Ok(())
    })?;
    // SAFETY: the jobs' slices tile the first `more` spare places of both vectors, and each job filled its own.
    unsafe {
        graph.targets.set_len(start);
        graph.events.set_len(start);
    }
    Ok(())
}
