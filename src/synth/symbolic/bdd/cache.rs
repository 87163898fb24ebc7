//! Results of recent operations. A new entry replaces whatever was in its slot.

use super::store::Id;

/// An operation, which is never 0, and its operands.
pub type Key = [u32; 4];

const FIRST_SIZE: usize = 1 << 12;

pub struct Cache {
    entries: Vec<(Key, Id)>,
    /// Since the cache last grew.
    insertions: usize,
}

impl Cache {
    pub fn new() -> Self {
        Self { entries: vec![([0; 4], 0); FIRST_SIZE], insertions: 0 }
    }

    #[inline(always)]
    fn slot(&self, [operation, a, b, c]: Key) -> usize {
        let first = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let second = u64::from(operation) << 32 | u64::from(c);
        let hash = (first.rotate_left(29) ^ second).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        (hash >> (u64::BITS - self.entries.len().trailing_zeros())) as usize
    }

    #[inline(always)]
    pub fn get(&self, key: Key) -> Option<Id> {
        let (found, result) = self.entries[self.slot(key)];
        (found == key).then_some(result)
    }

    #[inline(always)]
    pub fn insert(&mut self, key: Key, result: Id) {
        let slot = self.slot(key);
        self.entries[slot] = (key, result);
        self.insertions += 1;
    }

    pub fn clear(&mut self) {
        self.entries.fill(([0; 4], 0));
    }

    /// Doubles once it has been written over, to at most `most` entries.
    pub fn grow_if_busy(&mut self, most: usize) {
        let size = self.entries.len();
        if self.insertions > size && 2 * size <= most {
            let old = std::mem::replace(&mut self.entries, vec![([0; 4], 0); 2 * size]);
            for (key, result) in old.into_iter().filter(|(key, _)| key[0] != 0) {
                self.insert(key, result);
            }
            self.insertions = 0;
        }
    }
}
