//! Several counters: a set is an antichain of vectors, and each distinct one is stored once.
//!
//! A vector packs its columns into words, each column under a guard bit, so that one subtraction
//! compares them all. A set is kept sorted, and a vector below another then always comes before it.

use std::hash::Hash;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Counter, Domain, Transition};
use crate::model::EventId;

pub trait Vector: AsRef<[u64]> + AsMut<[u64]> + Clone + Ord + Hash + Send + Sync + 'static {
    fn zero(words: usize) -> Self;
}

impl<const N: usize> Vector for [u64; N] {
    fn zero(_: usize) -> Self {
        [0; N]
    }
}

pub type WideVector = SmallVec<[u64; 6]>;

impl Vector for WideVector {
    fn zero(words: usize) -> Self {
        Self::from_elem(0, words)
    }
}

/// Small sets need no allocation.
type Set<V> = SmallVec<[V; 4]>;

/// How columns lie in words.
#[derive(Clone, Copy)]
pub struct Columns {
    /// Of a value, without its guard.
    bits: u32,
    in_a_word: usize,
    pub words: usize,
    guards: u64,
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

#[inline(always)]
fn wordwise<V: Vector>(a: &V, b: &V, combine: impl Fn(u64, u64) -> u64) -> V {
    let mut combined = a.clone();
    combined.as_mut().iter_mut().zip(b.as_ref()).for_each(|(a, &b)| *a = combine(*a, b));
    combined
}

impl Columns {
    pub fn new(counters: &[Counter]) -> Self {
        // A column also holds one more than its bound, for a moment.
        let bits =
            counters.iter().map(|counter| (counter.bound + 1).ilog2() + 1).max().unwrap_or(1);
        let in_a_word = 64 / (bits as usize + 1);
        let guards = (0..in_a_word as u32).map(|column| 1 << (column * (bits + 1) + bits)).sum();
        Self { bits, in_a_word, words: counters.len().div_ceil(in_a_word), guards }
    }

    fn largest(self) -> u32 {
        u32::MAX >> (32 - self.bits)
    }

    fn place(self, column: usize) -> (usize, u32) {
        (column / self.in_a_word, (column % self.in_a_word) as u32 * (self.bits + 1))
    }

    fn pack<V: Vector>(self, values: impl Iterator<Item = u32>) -> V {
        let mut vector = V::zero(self.words);
        for (column, value) in values.enumerate() {
            let (word, shift) = self.place(column);
            vector.as_mut()[word] |= u64::from(value) << shift;
        }
        vector
    }

    /// The guard bit of each column where `a <= b`. A column computes `2^bits + b - a`, which
    /// borrows from its guard exactly when `a > b`, and never from the next column.
    #[inline(always)]
    fn compare(self, a: u64, b: u64) -> u64 {
        ((b | self.guards) - a) & self.guards
    }

    #[inline(always)]
    fn at_most<V: Vector>(self, a: &V, b: &V) -> bool {
        a.as_ref()
            .iter()
            .zip(b.as_ref())
            .fold(self.guards, |all, (&a, &b)| all & self.compare(a, b))
            == self.guards
    }

    #[inline(always)]
    fn maximum<V: Vector>(self, a: &V, b: &V) -> V {
        wordwise(a, b, |a, b| {
            let guards = self.compare(a, b);
            // `2^bits - 1` in each column whose guard is set: a mask of those where `b` is larger.
            let from_b = guards - (guards >> self.bits);
            b & from_b | a & !from_b
        })
    }

    /// Whether some vector of the set is at most this one. A block has no branch, and so vectorises.
    #[inline(always)]
    fn holds<V: Vector>(self, set: &[V], vector: &V) -> bool {
        set.rchunks(16).any(|block| {
            block.iter().fold(false, |found, least| found | self.at_most(least, vector))
        })
    }

    #[inline]
    fn minimise<V: Vector>(self, set: &mut Set<V>) {
        if set.len() < 2 {
            return;
        }
        set.sort();
        let mut kept = 1;
        for index in 1..set.len() {
            if !self.holds(&set[..kept], &set[index]) {
                set.swap(kept, index);
                kept += 1;
            }
        }
        set.truncate(kept);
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
        domain.store(Set::from_elem(V::zero(columns.words), 1));
        domain.store(Set::new());
        domain
    }

    fn counters(&self) -> &[Counter] {
        &self.counters
    }

    #[inline(always)]
    fn load(&self, id: u32) -> Set<V> {
        self.sets[id as usize].iter().cloned().collect()
    }

    fn find(&self, set: &Set<V>) -> Option<u32> {
        self.ids.get(&set[..]).copied()
    }

    fn store(&mut self, set: Set<V>) -> u32 {
        self.find(&set).unwrap_or_else(|| {
            let (id, set) = (self.sets.len() as u32, Arc::<[V]>::from(&set[..]));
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
        set
    }

    fn rank(&self, _: u32) -> u32 {
        0
    }

    fn weight(&self) -> usize {
        self.largest
    }

    fn work(&self, set: &Set<V>) -> u64 {
        (100 + 50 * set.len() + 2 * set.len().pow(2) * self.columns.words) as u64
    }

    fn is_empty(&self, set: &Set<V>) -> bool {
        set.is_empty()
    }

    #[inline]
    fn or(&self, set: &mut Set<V>, other: &Set<V>) {
        let new: Set<V> =
            other.iter().filter(|vector| !self.columns.holds(set, vector)).cloned().collect();
        if set.is_empty() {
            *set = new;
        } else if !new.is_empty() {
            set.retain(|vector| !self.columns.holds(&new, vector));
            set.extend(new);
            set.sort();
        }
    }

    /// `A AND B` is the minimal vectors of `{max(a, b)}`. If some `b <= a`, then `max(a, b) = a` is
    /// below every other pair with `a`, so only the remaining vectors need pairing.
    #[inline]
    fn and(&self, set: &mut Set<V>, other: &Set<V>) {
        let columns = self.columns;
        if let ([a], [b]) = (&mut set[..], &other[..]) {
            return *a = columns.maximum(a, b);
        }
        let (mut both, ours): (Set<V>, Set<V>) =
            set.iter().cloned().partition(|vector| columns.holds(other, vector));
        if ours.is_empty() {
            return;
        }
        let (held, theirs): (Set<V>, Set<V>) =
            other.iter().cloned().partition(|vector| columns.holds(set, vector));
        both.extend(held);
        for a in &ours {
            let mut pairs: Set<V> = theirs.iter().map(|b| columns.maximum(a, b)).collect();
            columns.minimise(&mut pairs);
            both.extend(pairs);
        }
        columns.minimise(&mut both);
        *set = both;
    }

    #[inline(always)]
    fn pre(&self, transition: Transition, needs: u32) -> Set<V> {
        let (carried, cost) =
            (self.carried(transition), self.cost(transition, self.running(transition.source)));
        let (mut before, mut flattened) = (Set::new(), false);
        for need in self.sets[needs as usize].iter() {
            let kept = wordwise(need, &carried, |need, mask| need & mask);
            flattened |= kept != *need;
            let need = wordwise(&kept, &cost, |need, cost| need + cost);
            if self.columns.at_most(&need, &self.bounds) {
                before.push(need);
            }
        }
        // Adding the same to every vector changes no order; clearing a column may.
        if flattened {
            self.columns.minimise(&mut before);
        }
        before
    }

    fn post(&self, transition: Transition, counters: &Set<V>) -> Set<V> {
        let carried = self.carried(transition);
        let cost = self.cost(transition, &carried);
        let advance = |counter| {
            wordwise(&wordwise(counter, &carried, |a, mask| a & mask), &cost, |a, cost| a + cost)
        };
        let mut after = counters.iter().map(advance).collect();
        self.columns.minimise(&mut after);
        after
    }

    fn fitting(&self, set: &Set<V>, other: &Set<V>) -> Set<V> {
        let fits = |vector: &&V| {
            self.columns.holds(other, &wordwise(&self.bounds, vector, |bound, used| bound - used))
        };
        set.iter().filter(fits).cloned().collect()
    }

    fn contains(&self, set: &Set<V>, other: &Set<V>) -> bool {
        other.iter().all(|vector| self.columns.holds(set, vector))
    }
}
