//! The diagram of a list of states.

use rayon::iter::{IndexedParallelIterator, IntoParallelRefMutIterator, ParallelIterator};
use rayon::slice::ParallelSliceMut;

use super::store::Store;
use super::{Bit, Branch, Diagram};
use crate::budget::{Budget, Stop};
use crate::lower::{FieldId, System, structural_order};

const BATCH: usize = 1 << 14;

/// A state's bits in the order of the levels, from the top bit of `head` on into its tail.
#[derive(Clone, Copy, Default)]
struct Key {
    head: u64,
    /// Finds the tail, which is kept apart so that sorting moves little.
    row: u32,
    leaf: u32,
}

struct Tails {
    words: Vec<u64>,
    /// Words for each state. Zero where states fit in the head.
    width: usize,
}

impl Tails {
    fn of(&self, key: &Key) -> &[u64] {
        &self.words[key.row as usize * self.width..][..self.width]
    }

    fn bit(&self, key: &Key, level: usize) -> bool {
        let word = if level < 64 { key.head } else { self.of(key)[level / 64 - 1] };
        word >> (63 - level % 64) & 1 == 1
    }

    fn first_difference(&self, a: &Key, b: &Key) -> Option<usize> {
        let tails = self.of(a).iter().zip(self.of(b)).map(|(a, b)| a ^ b);
        let mut differences = std::iter::once(a.head ^ b.head).chain(tails).enumerate();
        let (word, bits) = differences.find(|&(_, bits)| bits != 0)?;
        Some(word * 64 + bits.leading_zeros() as usize)
    }
}

impl<Leaf> Diagram<Leaf> {
    /// The diagram of `count` distinct states. `row(i)` gives the fields of one, and its index in `leaves`.
    pub fn from_states(
        system: &System,
        leaves: Vec<Leaf>,
        count: usize,
        row: impl Fn(usize) -> (Vec<u32>, u32) + Sync,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let order = structural_order(system).into_iter();
        let layout: Vec<_> = order.map(|field| (field, system.fields[field].bits())).collect();
        Self::from_rows(&layout, leaves, count, row, budget)
    }

    /// `layout` lists the fields from the top of the diagram down, each with its width in bits.
    pub fn from_rows(
        layout: &[(FieldId, u32)],
        leaves: Vec<Leaf>,
        count: usize,
        row: impl Fn(usize) -> (Vec<u32>, u32) + Sync,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let levels: Vec<_> = layout
            .iter()
            .flat_map(|&(field, bits)| (0..bits).rev().map(move |bit| Bit { field, bit }))
            .collect();
        let width = levels.len().div_ceil(64).saturating_sub(1);
        budget.reserve(count * (size_of::<Key>() + 8 * width))?;
        let mut keys = vec![Key::default(); count];
        let mut tails = Tails { words: vec![0; count * width], width };
        let mut batches = Vec::new();
        let mut rest = tails.words.as_mut_slice();
        for keys in keys.chunks_mut(BATCH) {
            let words;
            (words, rest) = rest.split_at_mut(keys.len() * width);
            batches.push((keys, words));
        }
        batches.par_iter_mut().enumerate().try_for_each(|(batch, (keys, words))| {
            let mut packed = vec![0; width + 1];
            for (offset, key) in keys.iter_mut().enumerate() {
                let index = batch * BATCH + offset;
                let (state, leaf) = row(index);
                pack(layout, &state, &mut packed);
                *key = Key { head: packed[0], row: index as u32, leaf };
                words[offset * width..][..width].copy_from_slice(&packed[1..]);
            }
            budget.check()
        })?;
        keys.par_sort_unstable_by(|a, b| {
            a.head.cmp(&b.head).then_with(|| tails.of(a).cmp(tails.of(b)))
        });
        let (store, root) = fold(&keys, &tails, levels.len(), budget)?;
        Ok(Self { levels, nodes: store.nodes, leaves, root })
    }
}

fn pack(layout: &[(FieldId, u32)], state: &[u32], words: &mut [u64]) {
    words.fill(0);
    let mut level = 0;
    for &(field, bits) in layout.iter().filter(|(_, bits)| *bits > 0) {
        let (word, offset) = (level as usize / 64, level % 64);
        let placed = u128::from(state[field]) << (128 - offset - bits);
        words[word] |= (placed >> 64) as u64;
        if offset + bits > 64 {
            words[word + 1] |= placed as u64;
        }
        level += bits;
    }
}

/// Sorted keys are the paths of a binary tree from left to right. Below the level where a key parts
/// from the next one its path is complete, so those nodes are made at once and the tree never exists.
///
/// With thousands of timers each state has a long path to itself. Those paths would take far more
/// room than the states, so then tests with a don't-care on one side are left out from the start.
fn fold(
    keys: &[Key],
    tails: &Tails,
    levels: usize,
    budget: &Budget,
) -> Result<(Store, Branch), Stop> {
    let fork = |index: usize| {
        let next = keys.get(index + 1)?;
        Some(tails.first_difference(&keys[index], next).expect("the states are distinct"))
    };
    let tree_size: usize = (0..keys.len()).map(|index| levels - fork(index).unwrap_or(0)).sum();
    let keeps_one_sided = tree_size <= 64 * keys.len() + 1_000_000;
    let mut store = Store::default();
    let mut lows = vec![Branch::DontCare; levels];
    let mut branch = Branch::DontCare;
    for (index, key) in keys.iter().enumerate() {
        if index % 1024 == 0 {
            budget.check()?;
        }
        let fork = fork(index);
        branch = Branch::Leaf(key.leaf);
        for level in (fork.map_or(0, |fork| fork + 1)..levels).rev() {
            if !keeps_one_sided && lows[level] == Branch::DontCare {
                continue;
            }
            branch = if tails.bit(key, level) {
                let low = std::mem::replace(&mut lows[level], Branch::DontCare);
                store.branch(level as u32, low, branch)
            } else {
                store.branch(level as u32, branch, Branch::DontCare)
            };
        }
        if let Some(fork) = fork {
            lows[fork] = branch;
        }
    }
    Ok((store, branch))
}
