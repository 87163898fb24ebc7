//! Vectors of slack, packed so that one subtraction compares all their columns, and lists of them.
//!
//! Each column lies under a guard bit. A list is kept sorted, and a vector below another then always
//! comes before it.

use std::hash::Hash;

use smallvec::SmallVec;

use super::Counter;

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
pub type List<V> = SmallVec<[V; 4]>;

/// How columns lie in words.
#[derive(Clone, Copy)]
pub struct Columns {
    /// Of a value, without its guard.
    bits: u32,
    in_a_word: usize,
    pub words: usize,
    guards: u64,
}

#[inline(always)]
pub fn wordwise<V: Vector>(a: &V, b: &V, combine: impl Fn(u64, u64) -> u64) -> V {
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

    pub fn largest(self) -> u32 {
        u32::MAX >> (32 - self.bits)
    }

    pub fn place(self, column: usize) -> (usize, u32) {
        (column / self.in_a_word, (column % self.in_a_word) as u32 * (self.bits + 1))
    }

    pub fn pack<V: Vector>(self, values: impl Iterator<Item = u32>) -> V {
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
    pub fn at_most<V: Vector>(self, a: &V, b: &V) -> bool {
        let (a, b, mut all) = (a.as_ref(), b.as_ref(), self.guards);
        for word in 0..a.len() {
            all &= self.compare(a[word], b[word]);
        }
        all == self.guards
    }

    #[inline(always)]
    pub fn maximum<V: Vector>(self, a: &V, b: &V) -> V {
        wordwise(a, b, |a, b| {
            let guards = self.compare(a, b);
            // `2^bits - 1` in each column whose guard is set: a mask of those where `b` is larger.
            let from_b = guards - (guards >> self.bits);
            b & from_b | a & !from_b
        })
    }

    /// Whether some vector of the set is at most this one. A block has no branch, and so vectorises.
    #[inline(always)]
    pub fn holds<V: Vector>(self, set: &[V], vector: &V) -> bool {
        set.rchunks(16).any(|block| {
            block.iter().fold(false, |found, least| found | self.at_most(least, vector))
        })
    }

    /// True where one pass shows that `set` holds every vector of `other`. Neighbouring states often
    /// have the same needs but for a few ticks, and then vectors in the same place compare.
    #[inline]
    pub fn plainly_holds<V: Vector>(self, set: &[V], other: &[V]) -> bool {
        match set {
            [only] => other.iter().all(|vector| self.at_most(only, vector)),
            _ => other.len() <= set.len() && set.iter().zip(other).all(|(a, b)| self.at_most(a, b)),
        }
    }

    #[inline]
    pub fn minimise<V: Vector>(self, set: &mut List<V>) {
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
