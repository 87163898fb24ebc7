//! Packed states in one vector, behind an open-addressing table of their indices.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::{IntoParallelIterator, ParallelIterator};

use super::Words;
use crate::budget::{Budget, Stop};
use crate::lower::memory::{FAR_AHEAD, array, make_room, prefetch};

pub struct StateSet {
    width: usize,
    count: usize,
    words: Vec<u64>,
    /// 0 is empty. The low `bits` hold an index plus 1. The bits above hold more of the hash,
    /// which spares most comparisons with other states.
    slots: Vec<AtomicU32>,
    bits: u32,
}

#[inline(always)]
pub fn hash(state: &[u64]) -> u64 {
    const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
    let folded = state.iter().fold(MIXER, |hash, word| {
        let product = u128::from(hash ^ word) * 0xd1b5_4a32_d192_ed03;
        (product >> 64) as u64 ^ product as u64
    });
    folded.wrapping_mul(MIXER)
}

impl StateSet {
    const MOST_BITS: u32 = 31;

    pub fn new(width: usize) -> Self {
        Self {
            width,
            count: 0,
            words: Vec::new(),
            slots: (0..64).map(|_| AtomicU32::new(0)).collect(),
            bits: 6,
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn words(&self) -> &[u64] {
        &self.words
    }

    #[inline(always)]
    pub fn state<W: Words>(&self, index: usize) -> &[u64] {
        let width = W::width(self.width);
        &self.words[index * width..][..width]
    }

    pub fn clear(&mut self) {
        self.count = 0;
        self.words.clear();
        self.slots.iter_mut().for_each(|slot| *slot.get_mut() = 0);
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        (hash >> (64 - self.bits)) as usize
    }

    #[inline(always)]
    fn tag(&self, hash: u64) -> u32 {
        ((hash >> 32) as u32) << self.bits
    }

    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        prefetch(&self.slots, self.home(hash));
    }

    /// The state's index, or the empty slot where it belongs.
    #[inline(always)]
    pub fn find<W: Words>(&self, state: &[u64], hash: u64) -> Result<u32, usize> {
        let (mask, tag) = (self.slots.len() - 1, self.tag(hash));
        let mut at = self.home(hash);
        loop {
            let slot = self.slots[at].load(Relaxed);
            if slot == 0 {
                return Err(at);
            }
            let index = (slot ^ tag).wrapping_sub(1);
            if (index as usize) < mask
                && self.state::<W>(index as usize).iter().zip(state).all(|(a, b)| a == b)
            {
                return Ok(index);
            }
            at = (at + 1) & mask;
        }
    }

    /// The state's index, a new one if need be. [`Self::make_room`] must have allowed for it.
    #[inline(always)]
    pub fn insert<W: Words>(&mut self, state: &[u64], hash: u64) -> u32 {
        self.find::<W>(state, hash).unwrap_or_else(|at| {
            self.words.extend_from_slice(&state[..W::width(self.width)]);
            self.count += 1;
            *self.slots[at].get_mut() = self.tag(hash) | self.count as u32;
            self.count as u32 - 1
        })
    }

    /// Inserts one state of any width.
    pub fn intern(&mut self, state: &[u64], budget: &Budget) -> Result<u32, Stop> {
        self.make_room::<Vec<u64>>(1, budget)?;
        Ok(self.insert::<Vec<u64>>(state, hash(state)))
    }

    /// Keeps the table at most three quarters full after `more` insertions.
    pub fn make_room<W: Words>(&mut self, more: usize, budget: &Budget) -> Result<(), Stop> {
        make_room(&mut self.words, more * self.width, budget)?;
        let wanted = (self.count + more).div_ceil(3) * 4;
        if wanted <= self.slots.len() {
            return Ok(());
        }
        let bits = wanted.next_power_of_two().ilog2();
        if bits > Self::MOST_BITS {
            return Err(Stop::States(3 << (Self::MOST_BITS - 2)));
        }
        self.slots = Vec::new();
        self.slots = array(1 << bits, |_| AtomicU32::new(0), budget)?;
        self.bits = bits;
        const SHARE: usize = 1 << 15;
        let shares = self.count.div_ceil(SHARE);
        let refill =
            |share: usize| self.refill::<W>(share * SHARE, self.count.min((share + 1) * SHARE));
        if shares > 1 {
            (0..shares).into_par_iter().for_each(refill)
        } else {
            refill(0)
        }
        Ok(())
    }

    /// Threads may take the slots in any order: that changes no index.
    fn refill<W: Words>(&self, start: usize, end: usize) {
        for index in start..end {
            self.prefetch(hash(self.state::<W>((index + FAR_AHEAD).min(end - 1))));
            let hash = hash(self.state::<W>(index));
            let (mut at, entry) = (self.home(hash), self.tag(hash) | (index as u32 + 1));
            while self.slots[at].load(Relaxed) != 0
                || self.slots[at].compare_exchange(0, entry, Relaxed, Relaxed).is_err()
            {
                at = (at + 1) & (self.slots.len() - 1);
            }
        }
    }
}
