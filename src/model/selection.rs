//! One of several expressions, picked as the model runs: `if`, and an index that reads the state.

use std::sync::Arc;

use super::{Enumeration, Expr, Interval};
use crate::source::Span;

/// The case that the index names. Only that one is read.
///
/// An index beyond either end gives the case at that end. No meaning rests on this: checking rules
/// such an index out, or notes it as a [`StrayIndex`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Selection {
    pub index: Expr,
    /// The index of the first case.
    pub first: i64,
    /// Never empty.
    pub cases: Vec<Expr>,
    /// Absent in an `if`, whose index is its condition.
    pub table: Option<Arc<TableText>>,
}

/// How to show a look-up.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct TableText {
    /// As in the source: `GAIN[k]`.
    pub written: String,
    /// The type of the entries, if that is an enum.
    pub enumeration: Option<Arc<Enumeration>>,
}

/// A look-up whose index may leave its table.
#[derive(Clone, Debug)]
pub struct StrayIndex {
    /// Where it is read, and finds no entry.
    pub condition: Expr,
    /// Each index that reads the state, in the order of the text.
    pub indices: Vec<TableIndex>,
    /// As in the source: `GAIN[k]`.
    pub written: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct TableIndex {
    pub value: Expr,
    /// From the least index that has an entry to the greatest.
    pub allowed: Interval,
    /// As in the source.
    pub written: String,
}

/// The look-ups of a plant's edge that a valid model never takes out of their tables.
#[derive(Clone, Debug, Default)]
pub struct StrayIndices {
    pub in_guard: Vec<StrayIndex>,
    /// These count only where the edge is taken.
    pub in_updates: Vec<StrayIndex>,
}

impl Selection {
    /// The indices that have a case.
    pub fn indices(&self) -> Interval {
        Interval { min: self.first, max: self.first + (self.cases.len() as i64 - 1) }
    }

    pub fn case(&self, index: i64) -> &Expr {
        &self.cases[self.position(index)]
    }

    /// The cases that these values of the index pick, and the index of the first.
    pub fn cases_within(&self, values: Interval) -> (i64, &[Expr]) {
        let (low, high) = (self.position(values.min), self.position(values.max));
        (self.first + low as i64, &self.cases[low..=high])
    }

    fn position(&self, index: i64) -> usize {
        (index.clamp(self.first, self.indices().max) - self.first) as usize
    }

    /// As an expression: just the case, where the index is constant or makes no difference.
    pub fn folded(mut self) -> Expr {
        match self.index.constant() {
            Some(index) => self.cases.swap_remove(self.position(index)),
            None if self.cases.windows(2).all(|pair| pair[0] == pair[1]) => {
                self.cases.swap_remove(0)
            }
            None => Expr::Select(Box::new(self)),
        }
    }
}

impl Expr {
    /// `if condition then chosen else otherwise`
    pub fn conditional(condition: Self, chosen: Self, otherwise: Self) -> Self {
        Selection { index: condition, first: 0, cases: vec![otherwise, chosen], table: None }
            .folded()
    }
}

impl TableIndex {
    /// The condition that it is allowed, as the language writes it.
    pub fn within_bounds(&self) -> String {
        format!("{0} >= {1} and {0} <= {2}", self.written, self.allowed.min, self.allowed.max)
    }
}

impl StrayIndex {
    /// Where at least one of them finds no entry.
    pub fn any(strays: &[Self]) -> Expr {
        Expr::any(strays.iter().map(|stray| stray.condition.clone()))
    }
}
