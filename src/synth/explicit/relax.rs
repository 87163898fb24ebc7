//! Applying a monotone rule to the states until nothing changes, from a worklist.
//!
//! Cells are updated in place, by all threads at once. A thread may read a value that is about to
//! change; the change then lists the reader again, so the fixpoint is the same in any order.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::{IntoParallelIterator, ParallelIterator};

use super::arena::Arena;
use super::domain::{Cell, Domain};
use crate::budget::{Budget, Stop};
use crate::lower::memory::array;

/// The states between two checks of the budget.
pub const WAVE: usize = 1 << 18;
/// Fewer states than this are not worth waking a thread for.
pub const LIGHT_SHARE: usize = 1 << 9;

pub trait Rule<D: Domain>: Sync {
    /// Whether the state's value, now `id`, could still change.
    fn is_open(&self, state: u32, id: u32) -> bool;

    fn value(&self, domain: &D, state: u32) -> D::Set;

    /// Whether the predecessors must be looked at after a change to `id`.
    fn spreads(&self, _id: u32) -> bool {
        true
    }

    /// The value that any change gives each open predecessor, where no more need be known.
    fn contagion(&self) -> Option<u32> {
        None
    }
}

/// Runs `work` on consecutive shares of `range`, none below `least`, in parallel where there are several.
pub fn in_shares<T: Send>(
    range: Range<usize>,
    least: usize,
    work: impl Fn(Range<usize>) -> T + Sync,
) -> Vec<T> {
    let threads = rayon::current_num_threads();
    if threads == 1 || range.len() < 2 * least {
        return vec![work(range)];
    }
    let size = range.len().div_ceil(8 * threads).max(least);
    let share =
        |index: usize| range.start + index * size..range.end.min(range.start + (index + 1) * size);
    (0..range.len().div_ceil(size)).into_par_iter().map(|index| work(share(index))).collect()
}

pub struct Relaxation<'a, D: Domain, R> {
    pub arena: &'a Arena,
    pub domain: &'a mut D,
    pub cells: &'a [D::Cell],
    pub rule: R,
    pub budget: &'a Budget,
}

#[derive(Default)]
pub struct Changes {
    pub any: bool,
    /// Whether some were not passed on to the predecessors.
    pub silent: bool,
    /// Those that are still to be passed on.
    spreading: Vec<u32>,
}

impl<D: Domain, R: Rule<D>> Relaxation<'_, D, R> {
    /// Starts with every state, from the last: most moves lead to later states.
    pub fn run(&mut self) -> Result<Changes, Stop> {
        let (last, mut changes) = (self.arena.sink() - 1, Changes::default());
        self.evaluate(self.arena.states(), |index| last - index as u32, |_| {}, &mut changes)?;
        self.spread(changes)
    }

    /// Starts with the predecessors of `seeds`, where the rule holds at all other states.
    pub fn run_from(&mut self, seeds: Vec<u32>) -> Result<Changes, Stop> {
        self.spread(Changes { spreading: seeds, ..Changes::default() })
    }

    /// Changes spread in the order of their rank. With one counter that is Dijkstra's order, in
    /// which a need is final when it is passed on.
    fn spread(&mut self, mut changes: Changes) -> Result<Changes, Stop> {
        if changes.spreading.is_empty() {
            return Ok(changes);
        }
        let graph = &self.arena.graph;
        let listed = array(self.arena.states(), |_| AtomicBool::new(false), self.budget)?;
        let mut waiting = BTreeMap::<u32, Vec<u32>>::new();
        loop {
            let rank = |state: u32| self.domain.rank(self.cells[state as usize].get());
            for run in changes.spreading.chunk_by(|&a, &b| rank(a) == rank(b)) {
                waiting.entry(rank(run[0])).or_default().extend_from_slice(run);
            }
            changes.spreading.clear();
            let Some((least, mut changed)) = waiting.pop_first() else { return Ok(changes) };
            changed.retain(|&state| rank(state) == least);
            let stale = self.open_predecessors(&changed, &listed)?;
            if self.rule.contagion().is_some() {
                changes.any |= !stale.is_empty();
                changes.spreading = stale;
            } else {
                let visit = |index: usize| {
                    listed[stale[index] as usize].store(false, Relaxed);
                    graph.prefetch_moves(&stale[index..]);
                };
                self.evaluate(stale.len(), |index| stale[index], visit, &mut changes)?;
            }
        }
    }

    /// Lists each once. Under contagion it also sets them, and two threads may both list one.
    fn open_predecessors(&self, changed: &[u32], listed: &[AtomicBool]) -> Result<Vec<u32>, Stop> {
        let predecessors = self.arena.graph.predecessors(self.budget)?;
        let (cells, rule, mut stale) = (self.cells, &self.rule, Vec::new());
        for wave in changed.chunks(WAVE) {
            self.budget.check()?;
            let least = if D::IN_PLACE { LIGHT_SHARE } else { WAVE };
            let shares = in_shares(0..wave.len(), least, |share| {
                let (states, mut found) = (&wave[share], Vec::new());
                for (index, &state) in states.iter().enumerate() {
                    predecessors.prefetch(&states[index..]);
                    for &source in predecessors.of(state) {
                        let (cell, listed) = (&cells[source as usize], &listed[source as usize]);
                        if !rule.is_open(source, cell.get()) {
                            continue;
                        }
                        match rule.contagion() {
                            Some(id) => cell.set(id),
                            None if listed.load(Relaxed) || listed.swap(true, Relaxed) => continue,
                            None => {}
                        }
                        found.push(source);
                    }
                }
                found
            });
            shares.iter().for_each(|found| stale.extend_from_slice(found));
        }
        Ok(stale)
    }

    /// Applies the rule once to each of `count` distinct states.
    fn evaluate(
        &mut self,
        count: usize,
        state_at: impl Fn(usize) -> u32 + Sync,
        visit: impl Fn(usize) + Sync,
        all: &mut Changes,
    ) -> Result<(), Stop> {
        let mut start = 0;
        while start < count {
            self.budget.check()?;
            let (domain, cells, rule) = (&*self.domain, self.cells, &self.rule);
            let wave = start..count.min(start + (WAVE / domain.weight()).max(16));
            start = wave.end;
            let shares = in_shares(wave, LIGHT_SHARE.div_ceil(domain.weight()), |share| {
                let (mut changes, mut deferred) = (Changes::default(), Vec::new());
                for index in share {
                    visit(index);
                    let state = state_at(index);
                    let old = cells[state as usize].get();
                    if rule.is_open(state, old) {
                        let value = rule.value(domain, state);
                        match domain.find(&value) {
                            Some(new) if new == old => {}
                            Some(new) if D::IN_PLACE => changes.record(state, new, cells, rule),
                            known => deferred.push((state, known.ok_or(value))),
                        }
                    }
                }
                (changes, deferred)
            });
            for (mut changes, deferred) in shares {
                for (state, value) in deferred {
                    changes.record(
                        state,
                        value.unwrap_or_else(|set| self.domain.store(set)),
                        cells,
                        rule,
                    );
                }
                all.any |= changes.any;
                all.silent |= changes.silent;
                all.spreading.append(&mut changes.spreading);
            }
            if self.domain.weight() > self.arena.heaviest {
                return Err(self.arena.too_heavy());
            }
        }
        Ok(())
    }
}

impl Changes {
    #[inline(always)]
    fn record<D: Domain>(&mut self, state: u32, id: u32, cells: &[D::Cell], rule: &impl Rule<D>) {
        cells[state as usize].set(id);
        self.any = true;
        if rule.spreads(id) {
            self.spreading.push(state);
        } else {
            self.silent = true;
        }
    }
}
