//! The computed tables: results of recent operations. A new entry replaces what was in its slot.

use super::table::{FALSE, Id, Live, hash};
use crate::budget::Budget;
use crate::lower::memory::make_room;

/// Set in a word of a key that names an operation, and not a node.
pub const OPERATION: u32 = 1 << 31;
/// Set in the first word of a key, beside the node, for an image that goes backward.
pub const BACKWARD: u32 = 1 << 31;

const FIRST_SIZE: usize = 1 << 10;

/// A key is a node, then nodes or operations. No key is all zeros, which marks an empty slot.
pub struct Cache<const WORDS: usize> {
    entries: Vec<([u32; WORDS], Id)>,
    /// Takes a hash to its slot.
    shift: u32,
    /// Since the cache last grew.
    insertions: usize,
}

impl<const WORDS: usize> Cache<WORDS> {
    const EMPTY: ([u32; WORDS], Id) = ([0; WORDS], FALSE);

    pub fn new() -> Self {
        let shift = u64::BITS - FIRST_SIZE.ilog2();
        Self { entries: vec![Self::EMPTY; FIRST_SIZE], shift, insertions: 0 }
    }

    #[inline(always)]
    fn slot(&self, key: [u32; WORDS]) -> usize {
        let rest = key[2..].iter().fold(0, |rest, &word| rest << 32 | u64::from(word));
        (hash(key[0], key[1], rest) >> self.shift) as usize
    }

    #[inline(always)]
    pub fn get(&self, key: [u32; WORDS]) -> Option<Id> {
        let (found, result) = &self.entries[self.slot(key)];
        // Word by word: a wider comparison would first have to gather the key in memory.
        let difference = (0..WORDS).fold(0, |bits, word| bits | found[word] ^ key[word]);
        (difference == 0).then_some(*result)
    }

    #[inline(always)]
    pub fn insert(&mut self, key: [u32; WORDS], result: Id) {
        let slot = self.slot(key);
        self.entries[slot] = (key, result);
        self.insertions += 1;
    }

    /// Forgets every entry that names a freed node, since its id will be given to another.
    pub fn retain(&mut self, live: &Live) {
        let lasts = |&word: &u32| word & OPERATION != 0 || live.contains(word);
        for entry in &mut self.entries {
            let (key, result) = &*entry;
            if !(live.contains(key[0] & !BACKWARD) && key[1..].iter().all(lasts) && lasts(result)) {
                *entry = Self::EMPTY;
            }
        }
    }

    /// Doubles once it has been written over, to at most `most` entries and as memory allows.
    pub fn grow_if_busy(&mut self, most: usize, budget: &Budget) {
        let size = self.entries.len();
        if self.insertions <= size
            || 2 * size > most
            || make_room(&mut self.entries, size, budget).is_err()
        {
            return;
        }
        self.entries.resize(2 * size, Self::EMPTY);
        self.shift -= 1;
        // The entry in slot i moves to 2i or 2i + 1, so from the end none is overwritten.
        for slot in (0..size).rev() {
            let (key, result) = std::mem::replace(&mut self.entries[slot], Self::EMPTY);
            if key != Self::EMPTY.0 {
                self.insert(key, result);
            }
        }
        self.insertions = 0;
    }
}
