//! Guards, marks and updates, typed as tdes types them, with constants folded.

use super::network::Variable;
use crate::model::{Comparison, Interval, Operator};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Truth(bool),
    Int(i64),
    /// A value of an enumeration.
    Literal(usize),
    Variable(usize),
    /// A component is in a state.
    At(usize, usize),
    Not(Box<Term>),
    All(Vec<Term>),
    Any(Vec<Term>),
    Compare(Box<Term>, Comparison, Box<Term>),
    Arithmetic(Box<Term>, Operator, Box<Term>),
}

impl Term {
    pub const TRUE: Self = Self::Truth(true);
    pub const FALSE: Self = Self::Truth(false);

    pub fn constant(&self) -> Option<i64> {
        match self {
            Self::Int(value) => Some(*value),
            Self::Literal(literal) => Some(*literal as i64),
            _ => None,
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Truth(holds) => Self::Truth(!holds),
            Self::Not(inner) => *inner,
            Self::Compare(left, how, right) => Self::Compare(left, opposite(how), right),
            other => Self::Not(Box::new(other)),
        }
    }

    pub fn all(terms: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(terms, true)
    }

    pub fn any(terms: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(terms, false)
    }

    fn junction(terms: impl IntoIterator<Item = Self>, all: bool) -> Self {
        let mut kept = Vec::new();
        for term in terms {
            match term {
                Self::Truth(holds) if holds == all => {}
                Self::Truth(_) => return term,
                Self::All(inner) if all => kept.extend(inner),
                Self::Any(inner) if !all => kept.extend(inner),
                _ => kept.push(term),
            }
        }
        kept.dedup();
        match kept.len() {
            0 => Self::Truth(all),
            1 => kept.remove(0),
            _ if all => Self::All(kept),
            _ => Self::Any(kept),
        }
    }

    pub fn compare(self, how: Comparison, right: Self) -> Self {
        match (self.constant(), right.constant()) {
            (Some(left), Some(right)) => Self::Truth(how.holds(left, right)),
            _ if self == right => Self::Truth(how.holds(0, 0)),
            _ => Self::Compare(Box::new(self), how, Box::new(right)),
        }
    }

    pub fn apply(self, how: Operator, right: Self) -> Self {
        let folded = self.constant().zip(right.constant()).and_then(|(a, b)| how.apply(a, b));
        match (folded, how, right) {
            (Some(value), ..) => Self::Int(value),
            (_, Operator::Add, Self::Int(step)) if step < 0 => {
                self.apply(Operator::Subtract, Self::Int(-step))
            }
            (_, _, right) => Self::Arithmetic(Box::new(self), how, Box::new(right)),
        }
    }

    /// The same term, with `value` in the place of a variable.
    pub fn with(&self, variable: usize, value: &Self) -> Self {
        let replace = |term: &Self| term.with(variable, value);
        match self {
            Self::Variable(read) if *read == variable => value.clone(),
            Self::Not(inner) => replace(inner).negated(),
            Self::All(terms) => Self::all(terms.iter().map(replace)),
            Self::Any(terms) => Self::any(terms.iter().map(replace)),
            Self::Compare(left, how, right) => replace(left).compare(*how, replace(right)),
            Self::Arithmetic(left, how, right) => replace(left).apply(*how, replace(right)),
            _ => self.clone(),
        }
    }

    /// Visits the term and every part of it.
    pub fn visit(&self, visitor: &mut impl FnMut(&Self)) {
        visitor(self);
        match self {
            Self::Not(inner) => inner.visit(visitor),
            Self::All(terms) | Self::Any(terms) => terms.iter().for_each(|t| t.visit(visitor)),
            Self::Compare(left, _, right) | Self::Arithmetic(left, _, right) => {
                left.visit(visitor);
                right.visit(visitor);
            }
            _ => {}
        }
    }

    pub fn size(&self) -> usize {
        let mut size = 0;
        self.visit(&mut |_| size += 1);
        size
    }

    /// Bounds on a number in the states where `guard` holds. They may be wider than they need be.
    pub fn bounds(&self, guard: &Self, variables: &[Variable]) -> Interval {
        match self {
            Self::Variable(id) => {
                guard.narrow(*id, Interval { min: variables[*id].min, max: variables[*id].max })
            }
            Self::Arithmetic(left, how, right) => {
                let [left, right] = [left, right].map(|side| side.bounds(guard, variables));
                left.apply(*how, right).unwrap_or(Interval::ANY)
            }
            _ => self.constant().map_or(Interval::TRUTH, Interval::point),
        }
    }

    /// The part of a variable's range that this guard's comparisons with constants leave.
    fn narrow(&self, variable: usize, range: Interval) -> Interval {
        match self {
            Self::All(terms) => {
                terms.iter().fold(range, |range, term| term.narrow(variable, range))
            }
            Self::Compare(left, how, right) if **left == Self::Variable(variable) => {
                right.constant().and_then(|limit| range.satisfying(*how, limit)).unwrap_or(range)
            }
            _ => range,
        }
    }

    /// The condition that must be added to `guard` to keep this value in the range of `target`.
    pub fn fits(&self, target: usize, guard: &Self, variables: &[Variable]) -> Self {
        let target = &variables[target];
        if !target.literals.is_empty() {
            let held = |literal: &usize| target.literals.contains(literal);
            let is =
                |&literal: &usize| self.clone().compare(Comparison::Equal, Self::Literal(literal));
            return match self {
                Self::Variable(id) if variables[*id].literals.iter().all(held) => Self::TRUE,
                Self::Literal(literal) => Self::Truth(held(literal)),
                _ => Self::any(target.literals.iter().map(is)),
            };
        }
        let Interval { min, max } = self.bounds(guard, variables);
        if max < target.min || min > target.max {
            return Self::FALSE;
        }
        // People write `x < 3`, not `x + 1 <= 3`.
        let (base, step) = match self {
            Self::Arithmetic(base, how, step) => match (how, step.constant()) {
                (Operator::Add, Some(step)) => (&**base, step),
                (Operator::Subtract, Some(step)) => (&**base, -step),
                _ => (self, 0),
            },
            _ => (self, 0),
        };
        let limit = |how, bound: i64| base.clone().compare(how, Self::Int(bound));
        let lower = (min < target.min).then(|| match step {
            -1 => limit(Comparison::Greater, target.min),
            _ => limit(Comparison::GreaterOrEqual, target.min - step),
        });
        let upper = (max > target.max).then(|| match step {
            1 => limit(Comparison::Less, target.max),
            _ => limit(Comparison::LessOrEqual, target.max - step),
        });
        Self::all(lower.into_iter().chain(upper))
    }
}

fn opposite(how: Comparison) -> Comparison {
    match how {
        Comparison::Equal => Comparison::NotEqual,
        Comparison::NotEqual => Comparison::Equal,
        Comparison::Less => Comparison::GreaterOrEqual,
        Comparison::LessOrEqual => Comparison::Greater,
        Comparison::Greater => Comparison::LessOrEqual,
        Comparison::GreaterOrEqual => Comparison::Less,
    }
}
