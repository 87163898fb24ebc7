//! Spends the don't-cares on making a diagram small.
//!
//! Finding the smallest is NP-hard, so a few greedy sweeps compete. Each goes down the levels and
//! replaces branches by their union with a compatible one, which keeps every answer that matters.

use rustc_hash::{FxHashMap, FxHashSet};

use super::merge::Merger;
use super::store::{Store, split};
use super::{Branch, Diagram, Node};
use crate::budget::{Budget, Stop};
use crate::lower::{FieldId, FieldKind, System};

/// How many groups of its level a node tries to join.
const GROUPS_TRIED: usize = 64;
/// The pairs of nodes that a sweep may open, however small the diagram.
const LEAST_EFFORT: usize = 50_000;

#[derive(Clone, Copy)]
enum Sweep<'a> {
    /// Only skips tests that have a don't-care on one side. It never makes a diagram larger.
    Restrict,
    /// Skips each of these levels that no state needs.
    Levels(&'a dyn Fn(usize) -> bool),
    /// Skips each test whose two sides are compatible.
    Siblings,
    /// The same, and then joins compatible nodes of one level.
    Cousins,
}

/// The nodes of a diagram: distinct, and none redundant.
struct Shape {
    nodes: Vec<Node>,
    root: Branch,
}

impl<Leaf: Clone + Ord> Diagram<Leaf> {
    /// A small diagram with the same needs on every state that this one cares about. It has no
    /// don't-cares below its root, and no unused nodes or leaves.
    pub fn minimised(&self, system: &System, budget: &Budget) -> Result<Self, Stop> {
        let is_timer = |field: FieldId| matches!(system.fields[field].kind, FieldKind::Elapsed(_));
        self.minimised_shedding(is_timer, budget)
    }

    /// Tries to do without the `least_useful` fields before any other.
    pub fn minimised_shedding(
        &self,
        least_useful: impl Fn(FieldId) -> bool,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let sweep = |shape: &Shape, sweep| shape.swept(sweep, self.levels.len(), budget);
        let shed_first = |level: usize| least_useful(self.levels[level].field);
        let whole = Shape::reduced(&self.nodes, self.root);
        let mut children = whole.nodes.iter().flat_map(|node| [node.low, node.high]);
        if !children.any(|branch| branch == Branch::DontCare) {
            return Ok(self.with_shape(whole));
        }
        let lean = sweep(&whole, Sweep::Levels(&shed_first))?;
        let leanest = sweep(&lean, Sweep::Levels(&|_| true))?;
        let mut best = sweep(&whole, Sweep::Restrict)?;
        for (start, finish) in [
            (&leanest, Sweep::Restrict),
            (&leanest, Sweep::Siblings),
            (&leanest, Sweep::Cousins),
            (&lean, Sweep::Cousins),
        ] {
            // Where leaving levels out has only tangled the diagram, going on from there is slow and vain.
            if start.nodes.len() > whole.nodes.len() {
                continue;
            }
            let candidate = sweep(start, finish)?;
            if candidate.nodes.len() < best.nodes.len() {
                best = candidate;
            }
        }
        let small = self.with_shape(best);
        assert!(small.covers(self, budget)?, "minimising a diagram changed its decision");
        Ok(small)
    }

    /// Keeps only the leaves that the shape uses, in the order of their needs.
    fn with_shape(&self, Shape { mut nodes, mut root }: Shape) -> Self {
        let children = nodes.iter_mut().flat_map(|node| [&mut node.low, &mut node.high]);
        let mut uses: Vec<_> = children
            .chain([&mut root])
            .filter_map(|branch| if let Branch::Leaf(leaf) = branch { Some(leaf) } else { None })
            .collect();
        let mut kept: Vec<_> = uses.iter().map(|leaf| &self.leaves[**leaf as usize]).collect();
        kept.sort_unstable();
        kept.dedup();
        for leaf in &mut uses {
            **leaf = kept.partition_point(|needs| *needs < &self.leaves[**leaf as usize]) as u32;
        }
        let leaves = kept.into_iter().cloned().collect();
        Self { levels: self.levels.clone(), nodes, leaves, root }
    }

    /// Whether this gives the needs of `original` on every state that `original` cares about.
    pub(super) fn covers(&self, original: &Self, budget: &Budget) -> Result<bool, Stop> {
        let mut seen = FxHashSet::default();
        let mut pending = vec![(self.root, original.root)];
        while let Some(pair) = pending.pop() {
            if !seen.insert(pair) {
                continue;
            }
            if seen.len().is_multiple_of(4096) {
                budget.check()?;
            }
            match pair {
                (_, Branch::DontCare) => {}
                (Branch::Leaf(a), Branch::Leaf(b))
                    if self.leaves[a as usize] == original.leaves[b as usize] => {}
                (Branch::Leaf(_) | Branch::DontCare, Branch::Leaf(_)) => return Ok(false),
                (a, b) => pending.extend(split((&self.nodes, a), (&original.nodes, b)).1),
            }
        }
        Ok(true)
    }
}

impl Shape {
    fn reduced(nodes: &[Node], root: Branch) -> Self {
        Self::rebuilt((0..).zip(nodes.iter().copied()), root)
    }

    /// `nodes` gives each node with the index that others know it by, children first.
    fn rebuilt(nodes: impl Iterator<Item = (u32, Node)>, root: Branch) -> Self {
        let mut store = Store::default();
        let mut made = FxHashMap::default();
        let renamed = |made: &FxHashMap<u32, Branch>, branch| match branch {
            Branch::Node(index) => made[&index],
            _ => branch,
        };
        for (index, node) in nodes {
            let (low, high) = (renamed(&made, node.low), renamed(&made, node.high));
            made.insert(index, store.branch(node.level, low, high));
        }
        Self { nodes: store.nodes, root: renamed(&made, root) }
    }

    fn swept(&self, sweep: Sweep, levels: usize, budget: &Budget) -> Result<Self, Stop> {
        let effort = match sweep {
            Sweep::Restrict => 0,
            _ => 8 * self.nodes.len() + LEAST_EFFORT,
        };
        let mut merger = Merger::new(&self.nodes, effort, budget);
        let mut waiting = vec![Vec::new(); levels];
        let mut seen = FxHashSet::default();
        let mut reached = vec![self.root];
        let mut decided = Vec::new();
        for level in 0..levels {
            budget.check()?;
            for branch in reached.drain(..) {
                if let Branch::Node(index) = branch
                    && seen.insert(index)
                {
                    waiting[merger.node(index).level as usize].push(index);
                }
            }
            let indices = std::mem::take(&mut waiting[level]);
            let mut nodes: Vec<_> = indices.iter().map(|&index| merger.node(index)).collect();
            match sweep {
                Sweep::Levels(wanted) if !wanted(level) => {}
                Sweep::Levels(_) => skip_level(&mut nodes, &mut merger)?,
                Sweep::Restrict | Sweep::Siblings => skip_tests(&mut nodes, &mut merger)?,
                Sweep::Cousins => {
                    skip_tests(&mut nodes, &mut merger)?;
                    join_cousins(&mut nodes, &mut merger)?;
                }
            }
            reached.extend(nodes.iter().flat_map(|node| [node.low, node.high]));
            decided.extend(indices.into_iter().zip(nodes));
        }
        Ok(Self::rebuilt(decided.into_iter().rev(), self.root))
    }
}

/// Makes both sides of every test the same, or changes none.
fn skip_level(nodes: &mut [Node], merger: &mut Merger) -> Result<(), Stop> {
    for node in nodes.iter() {
        if merger.merge(node.low, node.high)?.is_none() {
            return Ok(());
        }
    }
    skip_tests(nodes, merger)
}

/// Makes both sides of a test the same wherever they are compatible.
fn skip_tests(nodes: &mut [Node], merger: &mut Merger) -> Result<(), Stop> {
    for node in nodes {
        if let Some(both) = merger.merge(node.low, node.high)? {
            (node.low, node.high) = (both, both);
        }
    }
    Ok(())
}

/// Gathers the tests that remain into compatible groups, and gives each test its group's sides.
fn join_cousins(nodes: &mut [Node], merger: &mut Merger) -> Result<(), Stop> {
    let mut groups: Vec<Node> = Vec::new();
    let mut members = Vec::new();
    for node in nodes.iter_mut().filter(|node| node.low != node.high) {
        let mut joined = None;
        for (index, group) in groups.iter_mut().enumerate().rev().take(GROUPS_TRIED) {
            if let Some(low) = merger.merge(group.low, node.low)?
                && let Some(high) = merger.merge(group.high, node.high)?
            {
                (group.low, group.high) = (low, high);
                joined = Some(index);
                break;
            }
        }
        let group = joined.unwrap_or_else(|| {
            groups.push(*node);
            groups.len() - 1
        });
        members.push((node, group));
    }
    for (node, group) in members {
        *node = groups[group];
    }
    Ok(())
}
