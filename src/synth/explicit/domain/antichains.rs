//! Several counters: a set is an antichain of vectors, and each distinct one is stored once.

use std::sync::Arc;
use std::sync::atomic::AtomicU32;

use rustc_hash::FxHashMap;

use super::columns::{Columns, List, Vector, wordwise};
use super::{Counter, Domain, Transition};
use crate::model::EventId;

/// Nominal nanoseconds for an operation, and for each vector that it reads.
const WORK_PER_OPERATION: u64 = 25;
const WORK_PER_VECTOR: u64 = 5;
/// To sort a vector into its list takes as long as this many comparisons.
const SORTING: usize = 40;

/// The minimal vectors, and the nominal nanoseconds that went into them.
#[derive(Clone)]
pub struct Set<V> {
    vectors: List<V>,
    work: u64,
}

#[derive(Clone)]
pub struct Antichains<V> {
    counters: Vec<Counter>,
    columns: Columns,
    bounds: V,
    ones: V,
    /// For each state, an index into `masks`: the columns whose deadlines are not met there.
    running: Arc<Vec<u32>>,
    masks: Vec<V>,
    /// For each response, the columns of the other deadlines.
    unanswered: Vec<(EventId, V)>,
    sets: Vec<Arc<[V]>>,
    ids: FxHashMap<Arc<[V]>, u32>,
    largest: usize,
}

impl<V> Set<V> {
    fn new(vectors: List<V>) -> Self {
        Self { work: WORK_PER_OPERATION + WORK_PER_VECTOR * vectors.len() as u64, vectors }
    }

    /// Counts the comparison of each of so many vectors with each of so many others.
    fn compared(&mut self, these: usize, those: usize) {
        self.work += (these * those / 2) as u64;
    }
}

impl<V: PartialEq> PartialEq for Set<V> {
    fn eq(&self, other: &Self) -> bool {
        self.vectors == other.vectors
    }
}

impl<V: Vector> Antichains<V> {
    #[inline(always)]
    fn running(&self, state: u32) -> &V {
        &self.masks[self.running[state as usize] as usize]
    }

    /// The columns whose counters the move carries from its source to its target.
    #[inline(always)]
    fn carried(&self, transition: Transition) -> V {
        let both =
            wordwise(self.running(transition.source), self.running(transition.target), |a, b| {
                a & b
            });
        match self.unanswered.iter().find(|(response, _)| *response == transition.event) {
            Some((_, others)) => wordwise(&both, others, |a, b| a & b),
            None => both,
        }
    }

    /// What the move adds to the columns of `mask`.
    #[inline(always)]
    fn cost(&self, transition: Transition, mask: &V) -> V {
        wordwise(&self.ones, mask, |one, mask| (one & mask) * u64::from(transition.cost))
    }
}

impl<V: Vector> Domain for Antichains<V> {
    type Cell = AtomicU32;
    type Set = Set<V>;
    const LOST: u32 = 1;
    const IN_PLACE: bool = false;

    fn new(counters: Vec<Counter>) -> Self {
        let columns = Columns::new(&counters);
        let mask = |keep: &dyn Fn(&Counter) -> bool| -> V {
            columns.pack(
                counters.iter().map(|counter| if keep(counter) { columns.largest() } else { 0 }),
            )
        };
        let (mut masks, mut indices) = (Vec::new(), FxHashMap::default());
        let running = (0..counters[0].met.len()).map(|state| {
            *indices.entry(mask(&|counter| !counter.met[state])).or_insert_with_key(|mask| {
                masks.push(mask.clone());
                masks.len() as u32 - 1
            })
        });
        // One more, for the sink.
        let running = Arc::new(running.chain([0]).collect());
        let responses = counters.iter().flat_map(|counter| &counter.responses);
        let mut domain = Self {
            bounds: columns.pack(counters.iter().map(|counter| counter.bound)),
            ones: columns.pack(counters.iter().map(|_| 1)),
            unanswered: responses
                .map(|event| (*event, mask(&|counter| !counter.responses.contains(event))))
                .collect(),
            counters,
            columns,
            running,
            masks,
            sets: Vec::new(),
            ids: FxHashMap::default(),
            largest: 1,
        };
        domain.store(Set::new(List::from_elem(V::zero(columns.words), 1)));
        domain.store(Set::new(List::new()));
        domain
    }

    fn counters(&self) -> &[Counter] {
        &self.counters
    }

    #[inline(always)]
    fn load(&self, id: u32) -> Set<V> {
        Set::new(self.sets[id as usize].iter().cloned().collect())
    }

    fn find(&self, set: &Set<V>) -> Option<u32> {
        self.ids.get(&set.vectors[..]).copied()
    }

    fn store(&mut self, set: Set<V>) -> u32 {
        self.find(&set).unwrap_or_else(|| {
            let (id, set) = (self.sets.len() as u32, Arc::<[V]>::from(&set.vectors[..]));
            self.largest = self.largest.max(set.len());
            self.sets.push(set.clone());
            self.ids.insert(set, id);
            id
        })
    }

    fn vectors(&self, id: u32) -> Vec<Vec<u32>> {
        let unpack = |vector: &V| {
            let places = (0..self.counters.len()).map(|column| self.columns.place(column));
            places
                .map(|(word, shift)| {
                    (vector.as_ref()[word] >> shift) as u32 & self.columns.largest()
                })
                .collect()
        };
        let mut vectors: Vec<_> = self.sets[id as usize].iter().map(unpack).collect();
        vectors.sort_unstable();
        vectors
    }

    fn set_of(&self, vectors: &[Vec<u32>]) -> Set<V> {
        let mut set =
            vectors.iter().map(|vector| self.columns.pack(vector.iter().copied())).collect();
        self.columns.minimise(&mut set);
        Set::new(set)
    }

    fn rank(&self, _: u32) -> u32 {
        0
    }

    fn weight(&self) -> usize {
        self.largest
    }

    fn work(&self, set: &Set<V>) -> u64 {
        set.work * self.columns.words as u64
    }

    fn is_empty(&self, set: &Set<V>) -> bool {
        set.vectors.is_empty()
    }

    #[inline]
    fn or(&self, set: &mut Set<V>, other: &Set<V>) {
        let columns = self.columns;
        set.work += other.work;
        if columns.plainly_holds(&set.vectors, &other.vectors) {
            return;
        } else if columns.plainly_holds(&other.vectors, &set.vectors) {
            return set.vectors.clone_from(&other.vectors);
        }
        set.compared(2 * set.vectors.len(), other.vectors.len());
        let is_new = |vector: &&V| !columns.holds(&set.vectors, vector);
        let new: List<V> = other.vectors.iter().filter(is_new).cloned().collect();
        if !new.is_empty() {
            set.vectors.retain(|vector| !columns.holds(&new, vector));
            set.vectors.extend(new);
            set.vectors.sort();
        }
    }

    /// `A AND B` is the minimal vectors of `{max(a, b)}`. If some `b <= a`, then `max(a, b) = a` is
    /// below every other pair with `a`, so only the remaining vectors need pairing.
    #[inline]
    fn and(&self, set: &mut Set<V>, other: &Set<V>) {
        let columns = self.columns;
        set.work += other.work;
        if let ([a], [b]) = (&mut set.vectors[..], &other.vectors[..]) {
            return *a = columns.maximum(a, b);
        } else if columns.plainly_holds(&other.vectors, &set.vectors) {
            return;
        } else if columns.plainly_holds(&set.vectors, &other.vectors) {
            return set.vectors.clone_from(&other.vectors);
        }
        set.compared(2 * set.vectors.len(), other.vectors.len());
        let split = |own: &List<V>, rival: &List<V>| -> (List<V>, List<V>) {
            own.iter().cloned().partition(|vector| columns.holds(rival, vector))
        };
        let (held, theirs) = split(&other.vectors, &set.vectors);
        if theirs.is_empty() {
            return set.vectors = held;
        }
        let (mut both, ours) = split(&set.vectors, &other.vectors);
        if ours.is_empty() {
            return;
        }
        both.extend(held);
        for a in &ours {
            let mut pairs: List<V> = theirs.iter().map(|b| columns.maximum(a, b)).collect();
            columns.minimise(&mut pairs);
            set.compared(theirs.len(), SORTING + pairs.len());
            both.extend(pairs);
        }
        let candidates = both.len();
        columns.minimise(&mut both);
        set.compared(candidates, SORTING + both.len());
        set.vectors = both;
    }

    #[inline(always)]
    fn pre(&self, transition: Transition, needs: u32) -> Set<V> {
        let (carried, cost) =
            (self.carried(transition), self.cost(transition, self.running(transition.source)));
        let after = &self.sets[needs as usize];
        let (mut before, mut flattened) = (List::with_capacity(after.len()), false);
        for need in after.iter() {
            let kept = wordwise(need, &carried, |need, mask| need & mask);
            flattened |= kept != *need;
            let need = wordwise(&kept, &cost, |need, cost| need + cost);
            if self.columns.at_most(&need, &self.bounds) {
                before.push(need);
            }
        }
        let mut before = Set::new(before);
        // Adding the same to every vector changes no order; clearing a column may.
        if flattened {
            self.columns.minimise(&mut before.vectors);
            before.compared(after.len(), SORTING + before.vectors.len());
        }
        before
    }

    fn post(&self, transition: Transition, counters: &Set<V>) -> Set<V> {
        let carried = self.carried(transition);
        let cost = self.cost(transition, &carried);
        let advance = |counter| {
            wordwise(&wordwise(counter, &carried, |a, mask| a & mask), &cost, |a, cost| a + cost)
        };
        let mut after = counters.vectors.iter().map(advance).collect();
        self.columns.minimise(&mut after);
        Set::new(after)
    }

    fn fitting(&self, set: &Set<V>, other: &Set<V>) -> Set<V> {
        let fits = |vector: &&V| {
            let slack = wordwise(&self.bounds, vector, |bound, used| bound - used);
            self.columns.holds(&other.vectors, &slack)
        };
        Set::new(set.vectors.iter().filter(fits).cloned().collect())
    }

    fn contains(&self, set: &Set<V>, other: &Set<V>) -> bool {
        self.columns.plainly_holds(&set.vectors, &other.vectors)
            || other.vectors.iter().all(|vector| self.columns.holds(&set.vectors, vector))
    }
}
