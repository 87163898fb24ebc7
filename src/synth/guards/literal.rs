//! The simple tests of which conditions are made.

use super::vocabulary::Sample;
use super::{Quantity, Vocabulary};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Literal {
    /// An activity, an enum or a truth value is one of these, which are sorted.
    Among(Quantity, Vec<i64>),
    /// `left - right <= most`, where a side without a quantity is 0.
    AtMost { left: Option<Quantity>, right: Option<Quantity>, most: i64 },
}

pub fn all_hold(cube: &[Literal], sample: &Sample) -> bool {
    cube.iter().all(|literal| literal.holds(sample))
}

impl Literal {
    /// The value that it tests.
    pub fn measure(&self, value: impl Fn(Quantity) -> i64) -> i64 {
        match *self {
            Self::Among(quantity, _) => value(quantity),
            Self::AtMost { left, right, .. } => left.map_or(0, &value) - right.map_or(0, &value),
        }
    }

    pub fn of(&self, sample: &Sample) -> i64 {
        self.measure(|quantity| sample[quantity.0])
    }

    pub fn admits(&self, measure: i64) -> bool {
        match self {
            Self::Among(_, values) => values.binary_search(&measure).is_ok(),
            Self::AtMost { most, .. } => measure <= *most,
        }
    }

    pub fn holds(&self, sample: &Sample) -> bool {
        self.admits(self.of(sample))
    }

    /// Loosens it just enough to admit the value.
    pub fn admit(&mut self, measure: i64) {
        match self {
            Self::Among(_, values) => {
                if let Err(place) = values.binary_search(&measure) {
                    values.insert(place, measure);
                }
            }
            Self::AtMost { most, .. } => *most = measure.max(*most),
        }
    }

    pub fn quantities(&self) -> impl Iterator<Item = Quantity> + use<> {
        match *self {
            Self::Among(quantity, _) => [Some(quantity), None],
            Self::AtMost { left, right, .. } => [left, right],
        }
        .into_iter()
        .flatten()
    }

    pub fn negated(&self, vocabulary: &Vocabulary) -> Self {
        match *self {
            Self::Among(quantity, _) => {
                let others = (0..=vocabulary.range(quantity).max).filter(|&it| !self.admits(it));
                Self::Among(quantity, others.collect())
            }
            Self::AtMost { left, right, most } => {
                Self::AtMost { left: right, right: left, most: -most - 1 }
            }
        }
    }

    /// How many names it takes to write, where the shorter of a list and its complement is written.
    pub fn weight(&self, vocabulary: &Vocabulary) -> usize {
        match self {
            Self::Among(quantity, values) => {
                values.len().min(vocabulary.range(*quantity).max as usize + 1 - values.len())
            }
            Self::AtMost { .. } => self.quantities().count(),
        }
    }
}
