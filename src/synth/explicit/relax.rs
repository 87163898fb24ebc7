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

    /// `None` where it is plain that nothing changes.
    fn value(&self, domain: &D, state: u32) -> Option<D::Set>;

    /// The value that each open predecessor of a changed state takes, if that is always the same.
    /// The rule is then plain backward reachability, and no state need be evaluated.
    fn inherited(&self) -> Option<u32> {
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

/// Fewer states make a wave where their sets are large.
pub fn wave_size(domain: &impl Domain) -> usize {
    (WAVE / domain.weight().saturating_mul(domain.weight())).max(64)
}

pub struct Relaxation<'a, D: Domain, R> {
    pub arena: &'a Arena,
    pub domain: &'a mut D,
    pub cells: &'a [D::Cell],
    pub rule: R,
    pub budget: &'a Budget,
}

impl<D: Domain, R: Rule<D>> Relaxation<'_, D, R> {
    /// Starts with every state, from the last: most moves lead to later states. Says whether any changed.
    pub fn run(&mut self) -> Result<bool, Stop> {
        let last = self.arena.sink() - 1;
        let changed = self.evaluate(self.arena.states(), |index| last - index as u32, |_| {})?;
        let any = !changed.is_empty();
        self.spread(changed).map(|()| any)
    }

    /// Passes changes on to their predecessors, where the rule holds at all other states.
    ///
    /// They spread in the order of their rank. With one counter that is Dijkstra's order, in which
    /// a need is final when it is passed on.
    pub fn spread(&mut self, mut changed: Vec<u32>) -> Result<(), Stop> {
        if changed.is_empty() {
            return Ok(());
        }
        let graph = &self.arena.graph;
        let listed = array(self.arena.states(), |_| AtomicBool::new(false), self.budget)?;
        if !D::IN_PLACE {
            return self.sweep(changed, &listed);
        }
        let mut waiting = BTreeMap::<u32, Vec<u32>>::new();
        loop {
            let rank = |state: u32| self.domain.rank(self.cells[state as usize].get());
            for run in changed.chunk_by(|&a, &b| rank(a) == rank(b)) {
                waiting.entry(rank(run[0])).or_default().extend_from_slice(run);
            }
            let Some((least, mut due)) = waiting.pop_first() else { return Ok(()) };
            due.retain(|&state| rank(state) == least);
            let stale = self.open_predecessors(&due, &listed)?;
            let visit = |index: usize| {
                listed[stale[index] as usize].store(false, Relaxed);
                graph.prefetch_moves(&stale[index..]);
            };
            changed = match self.rule.inherited() {
                Some(_) => stale,
                None => self.evaluate(stale.len(), |index| stale[index], visit)?,
            };
        }
    }

    /// With several counters no need is final early: a state's set grows with each further way that
    /// is found. So each state keeps the layer in which it first changed, and the layers are swept in
    /// order. A state then takes up in one go all that a sweep has found.
    fn sweep(&mut self, mut changed: Vec<u32>, listed: &[AtomicBool]) -> Result<(), Stop> {
        let mut layers = array(self.arena.states(), |_| None, self.budget)?;
        let mut agenda = BTreeMap::<(u32, u32), Vec<u32>>::new();
        let (mut sweep, mut layer) = (0, 0);
        loop {
            changed.iter().for_each(|&state| _ = layers[state as usize].get_or_insert(layer));
            for state in self.open_predecessors(&changed, listed)? {
                let own = layers[state as usize].unwrap_or(layer + 1);
                agenda.entry((sweep + u32::from(own <= layer), own)).or_default().push(state);
            }
            let Some((place, stale)) = agenda.pop_first() else { return Ok(()) };
            (sweep, layer) = place;
            let visit = |index: usize| listed[stale[index] as usize].store(false, Relaxed);
            changed = self.evaluate(stale.len(), |index| stale[index], visit)?;
        }
    }

    /// Lists each once. Where they inherit a value it also sets them, and two threads may both list one.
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
                        match rule.inherited() {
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

    /// Applies the rule once to each of `count` distinct states, and returns those that changed.
    fn evaluate(
        &mut self,
        count: usize,
        state_at: impl Fn(usize) -> u32 + Sync,
        visit: impl Fn(usize) + Sync,
    ) -> Result<Vec<u32>, Stop> {
        let (mut start, mut all_changed) = (0, Vec::new());
        while start < count {
            let (domain, cells, rule) = (&*self.domain, self.cells, &self.rule);
            let weight = domain.weight();
            let wave = start..count.min(start + wave_size(domain));
            start = wave.end;
            let shares = in_shares(wave, LIGHT_SHARE.div_ceil(weight), |share| {
                let (mut changed, mut deferred, mut work) = (Vec::new(), Vec::new(), 0);
                for index in share {
                    visit(index);
                    let state = state_at(index);
                    let old = cells[state as usize].get();
                    if rule.is_open(state, old)
                        && let Some(value) = rule.value(domain, state)
                    {
                        work += domain.work(&value);
                        match domain.find(&value) {
                            Some(new) if new == old => continue,
                            Some(new) if D::IN_PLACE => cells[state as usize].set(new),
                            known => deferred.push((state, known.ok_or(value))),
                        }
                        changed.push(state);
                    }
                }
                (changed, deferred, work)
            });
            let mut all_work = 0;
            for (changed, deferred, work) in shares {
                for (state, value) in deferred {
                    cells[state as usize].set(value.unwrap_or_else(|set| self.domain.store(set)));
                }
                all_changed.extend_from_slice(&changed);
                all_work += work;
            }
            self.budget.spend(all_work)?;
        }
        Ok(all_changed)
    }
}
