//! Nodes, each stored once.

use rustc_hash::FxHashMap;

use super::{Branch, Node};

#[derive(Default)]
pub struct Store {
    /// Children come before their parents.
    pub nodes: Vec<Node>,
    index: FxHashMap<Node, u32>,
}

impl Store {
    /// The branch that tests `level`, or skips it where the answer makes no difference.
    pub fn branch(&mut self, level: u32, low: Branch, high: Branch) -> Branch {
        if low == high {
            return low;
        }
        let node = Node { level, low, high };
        Branch::Node(*self.index.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() as u32 - 1
        }))
    }
}

/// The first level that either branch tests, and the pair of branches for each value of its bit.
pub fn split(
    (left_nodes, left): (&[Node], Branch),
    (right_nodes, right): (&[Node], Branch),
) -> (u32, [(Branch, Branch); 2]) {
    let top = |nodes: &[Node], branch| match branch {
        Branch::Node(node) => nodes[node as usize],
        _ => Node { level: u32::MAX, low: branch, high: branch },
    };
    let (a, b) = (top(left_nodes, left), top(right_nodes, right));
    let level = a.level.min(b.level);
    let (a_low, a_high) = if a.level == level { (a.low, a.high) } else { (left, left) };
    let (b_low, b_high) = if b.level == level { (b.low, b.high) } else { (right, right) };
    (level, [(a_low, b_low), (a_high, b_high)])
}
