//! A number for each state, as an edge-valued decision diagram: each edge on its path adds to it.
//!
//! The set of the states with one number has to count what it has read so far, so its size grows with
//! the number. Here parts that differ only by a constant are one node.

use rustc_hash::FxHashMap;

use super::forest::{Abort, Forest, Made};
use super::table::BOTTOM;
use super::{Bdd, Direction, FALSE, Id, Manager, Relation, TRUE};
use crate::budget::Stop;

/// What to add, and the index of a node. Node `FALSE` has no rank, and node `TRUE` adds no more.
type Edge = (i64, Id);

pub struct Ranks {
    /// Each with its level.
    nodes: Vec<(u32, [Edge; 2])>,
    root: Edge,
}

/// The states of `within` with a move of the relation, whose ranks from `from` and `to` differ by `gap`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Question {
    from: Id,
    to: Id,
    gap: i64,
    relation: Id,
    within: Id,
}

impl Ranks {
    fn split(&self, node: Id, level: u32) -> [Edge; 2] {
        let (own, edges) = self.nodes[node as usize];
        if own == level { edges } else { [(0, node); 2] }
    }
}

impl Forest {
    fn edge_to(
        &mut self,
        sets: &[Id],
        ranks: &mut Ranks,
        known: &mut FxHashMap<Vec<Id>, Id>,
    ) -> Result<Edge, Abort> {
        let Some(least) = sets.iter().position(|&set| set != FALSE) else { return Ok((0, FALSE)) };
        let sets = &sets[least..=sets.iter().rposition(|&set| set != FALSE).unwrap_or(least)];
        if let Some(&node) = known.get(sets) {
            return Ok((least as i64, node));
        }
        self.step()?;
        let level = sets.iter().fold(BOTTOM, |level, &set| level.min(self.node(set).level));
        let mut edges = [(0, FALSE); 2];
        for (value, edge) in edges.iter_mut().enumerate() {
            let below = sets.iter().map(|&set| self.node(set).split(set, level)[value]);
            *edge = self.edge_to(&Vec::from_iter(below), ranks, known)?;
        }
        known.insert(sets.to_vec(), ranks.nodes.len() as Id);
        ranks.nodes.push((level, edges));
        Ok((least as i64, ranks.nodes.len() as Id - 1))
    }

    fn answer(
        &mut self,
        ranks: &Ranks,
        asked: Question,
        known: &mut FxHashMap<Question, Id>,
    ) -> Made {
        let Question { from, to, gap, relation, within } = asked;
        if [from, to, relation, within].contains(&FALSE) {
            return Ok(FALSE);
        } else if from == to && relation == TRUE {
            return Ok(if gap == 0 { within } else { FALSE });
        } else if let Some(&result) = known.get(&asked) {
            return Ok(result);
        }
        self.step()?;
        let tops = [from, to].map(|node| ranks.nodes[node as usize].0);
        let level = tops.into_iter().fold(self.node(within).level, u32::min);
        let level = level.min(self.node(relation).level & !1);
        let matrix = self.matrix(relation, level, Direction::Forward);
        let mut children = self.node(within).split(within, level);
        for ((child, row), (before, from)) in
            children.iter_mut().zip(matrix).zip(ranks.split(from, level))
        {
            let within = std::mem::replace(child, FALSE);
            for (relation, (after, to)) in row.into_iter().zip(ranks.split(to, level)) {
                let below = Question { from, to, gap: gap - before + after, relation, within };
                let found = self.answer(ranks, below, known)?;
                *child = self.or(*child, found)?;
            }
        }
        let result = self.make(level, children)?;
        known.insert(asked, result);
        Ok(result)
    }
}

impl Manager {
    /// The states of each of these disjoint sets get its index as their rank.
    pub fn ranks(&self, sets: &[Bdd]) -> Result<Ranks, Stop> {
        let sets: Vec<_> = sets.iter().map(|set| set.id).collect();
        self.forest().perform(|forest| {
            let mut ranks = Ranks { nodes: vec![(BOTTOM, [(0, FALSE); 2]); 2], root: (0, FALSE) };
            let mut known = FxHashMap::from_iter([(vec![TRUE], TRUE)]);
            ranks.root = forest.edge_to(&sets, &mut ranks, &mut known)?;
            Ok(ranks)
        })
    }

    /// The states of `within` from which a move leads to a rank that is 1 less. Each must have a rank.
    pub fn lowering(&self, ranks: &Ranks, relation: &Relation, within: &Bdd) -> Result<Bdd, Stop> {
        let (root, relation, within) = (ranks.root.1, relation.0.id, within.id);
        let asked = Question { from: root, to: root, gap: 1, relation, within };
        self.build(|forest| forest.answer(ranks, asked, &mut FxHashMap::default()))
    }
}
