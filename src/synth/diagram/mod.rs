//! A shared decision diagram from a state's bits to its needs, or to another kind of leaf.

mod build;
mod merge;
mod minimise;
mod store;
#[cfg(test)]
mod tests;

use super::Needs;
use crate::lower::FieldId;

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
