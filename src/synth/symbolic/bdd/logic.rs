//! The Boolean operations.

use rustc_hash::FxHashMap;

use super::forest::{Forest, Made};
use super::{Bdd, FALSE, Id, Manager, Operation, TRUE, fold_pairwise};
use crate::budget::Stop;

const AND: u32 = Operation::And as u32;
const OR: u32 = Operation::Or as u32;
const MINUS: u32 = Operation::Minus as u32;
const XOR: u32 = Operation::Xor as u32;

/// The result, where it is plain without looking into the operands.
#[inline(always)]
fn evident<const OPERATION: u32>(a: Id, b: Id) -> Option<Id> {
    match (OPERATION, a, b) {
        (AND | OR, ..) if a == b => Some(a),
        (MINUS | XOR, ..) if a == b => Some(FALSE),
        (AND, FALSE, _) | (AND, _, FALSE) | (MINUS, FALSE, _) | (MINUS, _, TRUE) => Some(FALSE),
        (OR, TRUE, _) | (OR, _, TRUE) => Some(TRUE),
        (AND, TRUE, _) | (OR | XOR, FALSE, _) => Some(b),
        (AND, _, TRUE) | (OR | XOR | MINUS, _, FALSE) => Some(a),
        _ => None,
    }
}

impl Forest {
    #[inline(always)]
    pub fn and(&mut self, a: Id, b: Id) -> Made {
        self.apply::<AND>(a, b)
    }

    #[inline(always)]
    pub fn or(&mut self, a: Id, b: Id) -> Made {
        self.apply::<OR>(a, b)
    }

    #[inline(always)]
    fn apply<const OPERATION: u32>(&mut self, a: Id, b: Id) -> Made {
        match evident::<OPERATION>(a, b) {
            Some(result) => Ok(result),
            None if OPERATION != MINUS && a > b => self.descend::<OPERATION>(b, a),
            None => self.descend::<OPERATION>(a, b),
        }
    }

    /// Shannon expansion at the top level `x`: `a ∘ b = if x then a₁ ∘ b₁ else a₀ ∘ b₀`.
    fn descend<const OPERATION: u32>(&mut self, a: Id, b: Id) -> Made {
        let key = [a, b, OPERATION];
        if let Some(result) = self.cache.get(key) {
            return Ok(result);
        }
        self.step()?;
        let (left, right) = (self.node(a), self.node(b));
        let level = left.level.min(right.level);
        let ([a0, a1], [b0, b1]) = (left.split(a, level), right.split(b, level));
        let children = [self.apply::<OPERATION>(a0, b0)?, self.apply::<OPERATION>(a1, b1)?];
        let result = self.remake(level, children, [(a, left), (b, right)])?;
        self.cache.insert(key, result);
        Ok(result)
    }

    /// Coudert and Madre's restrict: a test is skipped where one of its sides is not cared about.
    fn restrict(&mut self, set: Id, care: Id) -> Made {
        if set <= TRUE || care <= TRUE {
            return Ok(set);
        }
        let key = [set, care, Operation::Restrict as u32];
        if let Some(result) = self.cache.get(key) {
            return Ok(result);
        }
        self.step()?;
        let (node, care_node) = (self.node(set), self.node(care));
        let [low, high] = node.children;
        let result = if care_node.level < node.level {
            let either = self.or(care_node.children[0], care_node.children[1])?;
            self.restrict(set, either)?
        } else {
            match care_node.split(care, node.level) {
                [FALSE, care] => self.restrict(high, care)?,
                [care, FALSE] => self.restrict(low, care)?,
                [if_low, if_high] => {
                    let children = [self.restrict(low, if_low)?, self.restrict(high, if_high)?];
                    self.make(node.level, children)?
                }
            }
        };
        self.cache.insert(key, result);
        Ok(result)
    }

    /// Renames each of these sorted bits `x` to `x′`, which is one level down, so the order holds.
    fn prime(&mut self, set: Id, bits: &[u32], done: &mut FxHashMap<Id, Id>) -> Made {
        let node = self.node(set);
        if bits.last().is_none_or(|&last| node.level / 2 > last) {
            return Ok(set);
        }
        if let Some(&result) = done.get(&set) {
            return Ok(result);
        }
        self.step()?;
        let [low, high] = node.children;
        let children = [self.prime(low, bits, done)?, self.prime(high, bits, done)?];
        let moves = bits.binary_search(&(node.level / 2)).is_ok();
        let result = self.make(node.level + u32::from(moves), children)?;
        done.insert(set, result);
        Ok(result)
    }
}

impl Manager {
    fn apply<const OPERATION: u32>(&self, a: &Bdd, b: &Bdd) -> Result<Bdd, Stop> {
        match evident::<OPERATION>(a.id, b.id) {
            Some(id) if id == a.id => Ok(a.clone()),
            Some(id) if id == b.id => Ok(b.clone()),
            _ => self.build(|forest| forest.apply::<OPERATION>(a.id, b.id)),
        }
    }

    pub fn and(&self, a: &Bdd, b: &Bdd) -> Result<Bdd, Stop> {
        self.apply::<AND>(a, b)
    }

    pub fn or(&self, a: &Bdd, b: &Bdd) -> Result<Bdd, Stop> {
        self.apply::<OR>(a, b)
    }

    /// `a ∧ ¬b`.
    pub fn minus(&self, a: &Bdd, b: &Bdd) -> Result<Bdd, Stop> {
        self.apply::<MINUS>(a, b)
    }

    pub fn xor(&self, a: &Bdd, b: &Bdd) -> Result<Bdd, Stop> {
        self.apply::<XOR>(a, b)
    }

    pub fn not(&self, a: &Bdd) -> Result<Bdd, Stop> {
        self.minus(&Bdd::TRUE, a)
    }

    /// A set that agrees with this one wherever `care` holds, and is mostly smaller.
    pub fn restrict(&self, set: &Bdd, care: &Bdd) -> Result<Bdd, Stop> {
        self.build(|forest| forest.restrict(set.id, care.id))
    }

    /// If-then-else.
    pub fn choose(&self, condition: &Bdd, then: &Bdd, otherwise: &Bdd) -> Result<Bdd, Stop> {
        self.or(&self.and(condition, then)?, &self.minus(otherwise, condition)?)
    }

    pub fn all(&self, mut terms: Vec<Bdd>) -> Result<Bdd, Stop> {
        terms.sort_by_cached_key(|term| self.top(term));
        Ok(fold_pairwise(terms, |a, b| self.and(a, b))?.unwrap_or(Bdd::TRUE))
    }

    pub fn any(&self, mut terms: Vec<Bdd>) -> Result<Bdd, Stop> {
        terms.sort_by_cached_key(|term| self.top(term));
        Ok(fold_pairwise(terms, |a, b| self.or(a, b))?.unwrap_or(Bdd::FALSE))
    }

    /// Where each of these distinct levels has its value.
    pub fn cube(&self, literals: impl IntoIterator<Item = (u32, bool)>) -> Result<Bdd, Stop> {
        let mut literals: Vec<_> = literals.into_iter().collect();
        literals.sort_unstable();
        self.build(|forest| {
            literals.iter().rev().try_fold(TRUE, |below, &(level, value)| {
                forest.step()?;
                forest.make(level, if value { [FALSE, below] } else { [below, FALSE] })
            })
        })
    }

    /// The set as a condition on the state after a move that writes these sorted bits.
    pub fn after(&self, set: &Bdd, written: &[u32]) -> Result<Bdd, Stop> {
        self.build(|forest| forest.prime(set.id, written, &mut FxHashMap::default()))
    }
}
