//! Reading diagrams: counts, cofactors and plain copies.

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::table::Node;
use super::{Bdd, FALSE, Id, Manager, TRUE};
use crate::budget::Stop;

/// A copy of a set that needs no manager. Children come before their parents.
pub struct FrozenBdd {
    nodes: Vec<Node>,
    pub root: Id,
}

impl FrozenBdd {
    /// The bit that the node tests, and where it leads for 0 and for 1. `None` for a terminal.
    pub fn test(&self, id: Id) -> Option<(u32, [Id; 2])> {
        let node = self.nodes[id as usize];
        (id > TRUE).then_some((node.level / 2, node.children))
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// How many values of these sorted bits are in the set, which tests no others.
    pub fn count(&self, bits: &[u32]) -> BigUint {
        // count(node) = Σ count(child) · 2^(the bits skipped on the way to that child)
        let rank = |id: Id| bits.partition_point(|&bit| bit < self.nodes[id as usize].level / 2);
        let mut parents = vec![0u32; self.nodes.len()];
        self.nodes[2..]
            .iter()
            .flat_map(|node| node.children)
            .for_each(|id| parents[id as usize] += 1);
        let mut counts = vec![BigUint::ZERO, BigUint::from(1u8)];
        for (id, node) in (2..).zip(&self.nodes[2..]) {
            let mut count = BigUint::ZERO;
            for child in node.children {
                count += &counts[child as usize] << (rank(child) - rank(id) - 1);
                parents[child as usize] -= 1;
                // A count has as many bits as a state, so all of them together would be large.
                if parents[child as usize] == 0 {
                    counts[child as usize] = BigUint::ZERO;
                }
            }
            counts.push(count);
        }
        &counts[self.root as usize] << rank(self.root)
    }
}

impl Manager {
    /// Whether the set has the state with these bits.
    pub fn holds(&self, set: &Bdd, value: impl Fn(u32) -> bool) -> bool {
        let (forest, mut id) = (self.forest(), set.id);
        while id > TRUE {
            let node = forest.node(id);
            id = node.children[usize::from(value(node.level / 2))];
        }
        id == TRUE
    }

    /// The bits of some state of a set that is not empty, drawn at random.
    pub fn draw(&self, set: &Bdd, random: &mut fastrand::Rng) -> Vec<bool> {
        let mut bits: Vec<_> = (0..self.bits).map(|_| random.bool()).collect();
        let (forest, mut id) = (self.forest(), set.id);
        while id > TRUE {
            let node = forest.node(id);
            let bit = &mut bits[node.level as usize / 2];
            *bit ^= node.children[usize::from(*bit)] == FALSE;
            id = node.children[usize::from(*bit)];
        }
        bits
    }

    pub fn freeze(&self, set: &Bdd) -> Result<FrozenBdd, Stop> {
        self.forest().perform(|forest| {
            let mut nodes = vec![Node::terminal(FALSE), Node::terminal(TRUE)];
            let mut copies = FxHashMap::from_iter([(FALSE, FALSE), (TRUE, TRUE)]);
            let mut path = vec![set.id];
            while let Some(&id) = path.last().filter(|id| **id > TRUE) {
                let node = forest.node(id);
                match node.children.map(|child| copies.get(&child).copied().ok_or(child)) {
                    [Err(child), _] | [_, Err(child)] => path.push(child),
                    [Ok(low), Ok(high)] => {
                        forest.step()?;
                        copies.insert(id, nodes.len() as Id);
                        nodes.push(Node { level: node.level, children: [low, high] });
                        path.pop();
                    }
                }
            }
            Ok(FrozenBdd { nodes, root: copies[&set.id] })
        })
    }

    /// The distinct cofactors of each pair of sets, over all values of the bits above `bit`, less
    /// those whose first set is empty. A move that touches nothing above the bit can be studied on
    /// these alone.
    pub fn cofactors(&self, pairs: &[[Bdd; 2]], bit: u32) -> Result<Vec<[Bdd; 2]>, Stop> {
        self.forest().perform(|forest| {
            let mut pending: Vec<_> = pairs.iter().map(|[a, b]| [a.id, b.id]).collect();
            let mut seen = FxHashSet::default();
            let mut found = Vec::new();
            while let Some([a, b]) = pending.pop() {
                if a == FALSE || !seen.insert([a, b]) {
                    continue;
                }
                forest.step()?;
                let (left, right) = (forest.node(a), forest.node(b));
                let level = left.level.min(right.level);
                if level / 2 >= bit {
                    found.push([a, b].map(|id| forest.handle(id)));
                } else {
                    let ([a0, a1], [b0, b1]) = (left.split(a, level), right.split(b, level));
                    pending.extend([[a0, b0], [a1, b1]]);
                }
            }
            Ok(found)
        })
    }
}
