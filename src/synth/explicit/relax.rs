//! Applying a monotone rule to every state until nothing changes.
//!
//! Cells are updated in place, by all threads at once. A thread may read a value that is about to
//! change; the change then schedules the reader again, so the fixpoint is the same in any order.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::{IntoParallelIterator, ParallelIterator};

use super::arena::Arena;
use super::domain::{Cell, Domain};
use crate::budget::{Budget, Stop};

/// The states that one thread takes at a time.
const SHARE: usize = 1 << 12;
/// The shares that each thread does before all meet, and the budget is checked.
const SHARES_IN_A_WAVE: usize = 8;
/// Sweeps may look at each state this many times, on average, before the worklist takes over.
const MOST_SWEEP_WORK: usize = 5;

pub trait Rule<D: Domain>: Sync {
    /// Whether the state's value, now `id`, could still change.
    fn is_open(&self, state: u32, id: u32) -> bool;

    fn value(&self, domain: &D, state: u32) -> D::Set;

    /// Whether the predecessors must be looked at after a change to `id`.
    fn spreads(&self, _id: u32) -> bool {
        true
    }
}

pub fn wave_size() -> usize {
    SHARE * SHARES_IN_A_WAVE * rayon::current_num_threads()
}

/// Runs `work` on consecutive shares of `range`, in parallel where there are several.
pub fn in_shares<T: Send>(range: Range<usize>, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    let threads = rayon::current_num_threads();
    if threads == 1 || range.len() < 512 {
        return vec![work(range)];
    }
    let size = range.len().div_ceil(4 * threads).min(SHARE);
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

/// What one pass over some states did.
#[derive(Default)]
pub struct Pass {
    looked_at: usize,
    /// The states whose change concerns their predecessors.
    spreading: Vec<u32>,
    /// Whether there were other changes.
    pub silent_changes: bool,
    pub changes: bool,
}

impl<D: Domain, R: Rule<D>> Relaxation<'_, D, R> {
    /// Sweeps read memory in order and need no reverse rows, and a few of them settle most models.
    /// Their work is capped, so a model that needs many stays linear on the worklist.
    pub fn run(&mut self, mut backward: bool) -> Result<Pass, Stop> {
        let (states, mut all) = (self.arena.states(), Pass::default());
        let most_work =
            if self.domain.counters().is_empty() { MOST_SWEEP_WORK * states } else { 0 };
        let mut spreading = loop {
            let (flip, offset) = if backward { (u32::MAX, states as u32) } else { (0, 0) };
            let spreading =
                self.pass(states, |index| (index as u32 ^ flip).wrapping_add(offset), &mut all)?;
            // Passing over a closed state costs little, but not nothing.
            all.looked_at += states / 16;
            if spreading.is_empty() || all.looked_at > most_work {
                break spreading;
            }
            backward = !backward;
        };
        if !spreading.is_empty() {
            self.work_off(&mut spreading, &mut all)?;
        }
        Ok(all)
    }

    /// Changes spread in the order of their rank. With one counter that is Dijkstra's order, in
    /// which a need is final when it is passed on.
    fn work_off(&mut self, changed: &mut Vec<u32>, all: &mut Pass) -> Result<(), Stop> {
        let predecessors = self.arena.graph.predecessors(self.budget)?;
        let mut waiting = BTreeMap::<u32, Vec<u32>>::new();
        let mut listed = vec![false; self.arena.states()];
        let mut stale = Vec::new();
        loop {
            for state in changed.drain(..) {
                waiting
                    .entry(self.domain.rank(self.cells[state as usize].get()))
                    .or_default()
                    .push(state);
            }
            let Some((rank, states)) = waiting.pop_first() else { return Ok(()) };
            stale.clear();
            for state in states
                .into_iter()
                .filter(|&state| self.domain.rank(self.cells[state as usize].get()) == rank)
            {
                for &source in predecessors.of(state) {
                    if !std::mem::replace(&mut listed[source as usize], true) {
                        stale.push(source);
                    }
                }
            }
            stale.iter().for_each(|&state| listed[state as usize] = false);
            *changed = self.pass(stale.len(), |index| stale[index], all)?;
        }
    }

    /// Applies the rule once to each of `count` states, and returns those whose change must spread.
    fn pass(
        &mut self,
        count: usize,
        state_at: impl Fn(usize) -> u32 + Sync,
        all: &mut Pass,
    ) -> Result<Vec<u32>, Stop> {
        let mut spreading = Vec::new();
        for start in (0..count).step_by(wave_size()) {
            self.budget.check()?;
            let (domain, cells, rule) = (&*self.domain, self.cells, &self.rule);
            let shares = in_shares(start..count.min(start + wave_size()), |share| {
                let (mut pass, mut unnamed) = (Pass::default(), Vec::new());
                for state in share.map(&state_at) {
                    let old = cells[state as usize].get();
                    if rule.is_open(state, old) {
                        pass.looked_at += 1;
                        let mut value = rule.value(domain, state);
                        match domain.find(&mut value) {
                            Some(new) if new == old => {}
                            Some(new) => pass.record(state, new, cells, rule),
                            None => unnamed.push((state, value)),
                        }
                    }
                }
                (pass, unnamed)
            });
            for (mut pass, unnamed) in shares {
                for (state, value) in unnamed {
                    pass.record(state, self.domain.store(value), cells, rule);
                }
                all.looked_at += pass.looked_at;
                all.silent_changes |= pass.silent_changes;
                all.changes |= pass.changes;
                spreading.append(&mut pass.spreading);
            }
        }
        Ok(spreading)
    }
}

impl Pass {
    #[inline(always)]
    fn record<D: Domain>(&mut self, state: u32, id: u32, cells: &[D::Cell], rule: &impl Rule<D>) {
        cells[state as usize].set(id);
        self.changes = true;
        if rule.spreads(id) {
            self.spreading.push(state);
        } else {
            self.silent_changes = true;
        }
    }
}
