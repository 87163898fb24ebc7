//! A shared decision diagram from a state's bits to its needs, or to another kind of leaf.

mod build;
mod merge;
mod minimise;
mod store;
#[cfg(test)]
mod tests;

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::Needs;
use crate::lower::{FieldId, FieldKind, System};

/// One bit of one field of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bit {
    pub field: FieldId,
    pub bit: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Branch {
    /// Supervision never asks about these states.
    DontCare,
    /// An index into [`Diagram::leaves`].
    Leaf(u32),
    /// An index into [`Diagram::nodes`].
    Node(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    /// An index into [`Diagram::levels`]. It grows along every path.
    pub level: u32,
    pub low: Branch,
    pub high: Branch,
}

#[derive(Clone, Debug)]
pub struct Diagram<Leaf = Needs> {
    pub levels: Vec<Bit>,
    /// Children come before their parents.
    pub nodes: Vec<Node>,
    /// Each differs from the others.
    pub leaves: Vec<Leaf>,
    pub root: Branch,
}

impl<Leaf> Diagram<Leaf> {
    /// Every state is a don't-care.
    pub const INDIFFERENT: Self =
        Self { levels: Vec::new(), nodes: Vec::new(), leaves: Vec::new(), root: Branch::DontCare };

    /// `None` for a don't-care.
    pub fn look_up(&self, state: &[u32]) -> Option<&Leaf> {
        let mut branch = self.root;
        loop {
            match branch {
                Branch::DontCare => return None,
                Branch::Leaf(leaf) => return Some(&self.leaves[leaf as usize]),
                Branch::Node(index) => {
                    let node = self.nodes[index as usize];
                    let Bit { field, bit } = self.levels[node.level as usize];
                    branch = if state[field] >> bit & 1 == 1 { node.high } else { node.low };
                }
            }
        }
    }

    /// How many nodes test a bit of a timer.
    pub fn tests_of_timers(&self, system: &System) -> usize {
        let kind = |node: &Node| system.fields[self.levels[node.level as usize].field].kind;
        self.nodes.iter().filter(|node| matches!(kind(node), FieldKind::Elapsed(_))).count()
    }

    /// Leaves that become equal are joined, which can leave tests that make no difference.
    pub fn map_leaves<New: Clone + Eq + Hash>(self, change: impl Fn(Leaf) -> New) -> Diagram<New> {
        let Self { levels, mut nodes, leaves: old, mut root } = self;
        let (leaves, numbers) = distinct(old.into_iter().map(change));
        let children = nodes.iter_mut().flat_map(|node| [&mut node.low, &mut node.high]);
        for branch in children.chain([&mut root]) {
            if let Branch::Leaf(leaf) = branch {
                *leaf = numbers[*leaf as usize];
            }
        }
        Diagram { levels, nodes, leaves, root }
    }
}

/// Each different item once, in the order of their first appearance, and the index there of every item.
pub fn distinct<T: Clone + Eq + Hash>(items: impl IntoIterator<Item = T>) -> (Vec<T>, Vec<u32>) {
    let (mut different, mut known) = (Vec::new(), FxHashMap::default());
    let index = |item| {
        *known.entry(item).or_insert_with_key(|item: &T| {
            different.push(item.clone());
            different.len() as u32 - 1
        })
    };
    let indices = items.into_iter().map(index).collect();
    (different, indices)
}
