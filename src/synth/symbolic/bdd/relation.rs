//! Relations between states, in a form where a bit that a move leaves alone costs nothing.

use rustc_hash::FxHashMap;

use super::cache::BACKWARD;
use super::forest::{Forest, Made};
use super::{Bdd, FALSE, Id, Manager, Operation, TRUE};
use crate::budget::Stop;

/// A diagram in which a path that skips a bit's next level keeps that bit as it is. A bit that may
/// take either value has a node there with two equal children, so Boolean operations do not apply.
#[derive(Clone, Debug)]
pub struct Relation(pub(super) Bdd);

impl Relation {
    pub const EMPTY: Self = Self(Bdd::FALSE);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// What is left of a relation below a bit, for each value that the bit goes from and to.
pub(super) type Matrix = [[Id; 2]; 2];

impl Forest {
    /// `level` is the current level of a bit, and the relation tests nothing above it.
    #[inline(always)]
    pub fn matrix(&self, relation: Id, level: u32, direction: Direction) -> Matrix {
        let node = self.node(relation);
        if node.level > level + 1 {
            return [[relation, FALSE], [FALSE, relation]];
        }
        let [from_0, from_1] = node.split(relation, level);
        let (node_0, node_1) = (self.node(from_0), self.node(from_1));
        let [a, b] = if node_0.level == level + 1 { node_0.children } else { [from_0, FALSE] };
        let [c, d] = if node_1.level == level + 1 { node_1.children } else { [FALSE, from_1] };
        match direction {
            Direction::Forward => [[a, b], [c, d]],
            Direction::Backward => [[a, c], [b, d]],
        }
    }

    /// The inverse of [`Self::matrix`], forward. A row in which the bit cannot change needs no node.
    fn assemble(&mut self, level: u32, [row_0, row_1]: Matrix) -> Made {
        let from_0 = if row_0[1] == FALSE { row_0[0] } else { self.insert(level + 1, row_0)? };
        let from_1 = if row_1[0] == FALSE { row_1[1] } else { self.insert(level + 1, row_1)? };
        self.make(level, [from_0, from_1])
    }

    /// Turns a formula into a [`Relation`]. A formula that skips the next level of a written bit
    /// leaves that bit free, so a node must be put there. One that only keeps the bit loses its node.
    fn relation_of(
        &mut self,
        formula: Id,
        written: &[u32],
        done: &mut FxHashMap<(Id, usize), Id>,
    ) -> Made {
        let Some((&bit, below)) = written.split_first().filter(|_| formula != FALSE) else {
            return Ok(formula);
        };
        if let Some(&result) = done.get(&(formula, written.len())) {
            return Ok(result);
        }
        self.step()?;
        let node = self.node(formula);
        let result = if node.level < 2 * bit {
            let [low, high] = node.children;
            let children =
                [self.relation_of(low, written, done)?, self.relation_of(high, written, done)?];
            self.make(node.level, children)?
        } else {
            let rows = node.split(formula, 2 * bit);
            let mut matrix = rows.map(|row| self.node(row).split(row, 2 * bit + 1));
            for entry in matrix.as_flattened_mut() {
                *entry = self.relation_of(*entry, below, done)?;
            }
            self.assemble(2 * bit, matrix)?
        };
        done.insert((formula, written.len()), result);
        Ok(result)
    }

    /// The union of two relations, entry by entry of their matrices.
    pub fn merge(&mut self, a: Id, b: Id) -> Made {
        let (a, b) = (a.min(b), a.max(b));
        if a == FALSE || a == b {
            return Ok(b);
        }
        let key = [a, b, Operation::Merge as u32];
        if let Some(result) = self.cache.get(key) {
            return Ok(result);
        }
        self.step()?;
        let level = self.node(a).level.min(self.node(b).level) & !1;
        let [mut matrix, other] = [a, b].map(|id| self.matrix(id, level, Direction::Forward));
        for (entry, other) in matrix.as_flattened_mut().iter_mut().zip(other.as_flattened()) {
            *entry = self.merge(*entry, *other)?;
        }
        let result = self.assemble(level, matrix)?;
        self.cache.insert(key, result);
        Ok(result)
    }

    #[inline(always)]
    pub fn image(&mut self, set: Id, relation: Id, within: Id, direction: Direction) -> Made {
        if set == FALSE || relation == FALSE || within == FALSE {
            Ok(FALSE)
        } else if relation == TRUE {
            self.and(set, within)
        } else {
            self.image_below(set, relation, within, direction)
        }
    }

    /// The relational product, which renames and intersects as it goes. Split at the top bit,
    /// `result[j] = within[j] ∩ (image(set[j], r[j][j]) ∪ image(set[1-j], r[1-j][j]))`.
    fn image_below(&mut self, set: Id, relation: Id, within: Id, direction: Direction) -> Made {
        let flag = if direction == Direction::Backward { BACKWARD } else { 0 };
        let key = [set | flag, relation, within];
        if let Some(result) = self.cache.get(key) {
            return Ok(result);
        }
        self.step()?;
        let (set_node, within_node) = (self.node(set), self.node(within));
        let level = set_node.level.min(within_node.level).min(self.node(relation).level & !1);
        let matrix = self.matrix(relation, level, direction);
        let (from, bounds) = (set_node.split(set, level), within_node.split(within, level));
        let mut children = [FALSE; 2];
        for to in 0..2 {
            let stayed = self.image(from[to], matrix[to][to], bounds[to], direction)?;
            children[to] = if stayed == bounds[to] {
                stayed
            } else {
                let flipped =
                    self.image(from[1 - to], matrix[1 - to][to], bounds[to], direction)?;
                self.or(stayed, flipped)?
            };
        }
        let result = self.remake(level, children, [(set, set_node), (within, within_node)])?;
        self.cache.insert(key, result);
        Ok(result)
    }
}

impl Manager {
    /// The moves that satisfy the formula and change only these sorted bits. The formula tests the
    /// next value of no other bit.
    pub fn relation(&self, formula: &Bdd, written: &[u32]) -> Result<Relation, Stop> {
        self.build(|forest| forest.relation_of(formula.id, written, &mut FxHashMap::default()))
            .map(Relation)
    }

    /// The states of `within` that are one move after, or before, a state of the set.
    pub fn image(
        &self,
        set: &Bdd,
        relation: &Relation,
        within: &Bdd,
        direction: Direction,
    ) -> Result<Bdd, Stop> {
        self.build(|forest| forest.image(set.id, relation.0.id, within.id, direction))
    }

    /// The states that have a move.
    pub fn sources(&self, relation: &Relation) -> Result<Bdd, Stop> {
        self.image(&Bdd::TRUE, relation, &Bdd::TRUE, Direction::Backward)
    }

    /// `∃ bits. set`, for sorted bits.
    pub fn forget(&self, set: &Bdd, bits: &[u32]) -> Result<Bdd, Stop> {
        self.image(set, &self.relation(&Bdd::TRUE, bits)?, &Bdd::TRUE, Direction::Forward)
    }

    /// The first bit that the relation reads or writes.
    pub fn top_of(&self, relation: &Relation) -> u32 {
        self.top(&relation.0)
    }
}
