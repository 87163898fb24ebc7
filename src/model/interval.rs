//! The values that an expression can take, bounded from outside.

use super::{Atom, Expr, Operator, VariableId};

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub min: i64,
    pub max: i64,
}

impl Interval {
    const TRUTH: Self = Self { min: 0, max: 1 };

    pub fn contains(self, other: Self) -> bool {
        self.min <= other.min && other.max <= self.max
    }

    /// `None` where the operation may overflow or divide by zero.
    pub fn apply(self, how: Operator, right: Self) -> Option<Self> {
        if matches!(how, Operator::Divide | Operator::Remainder)
            && right.contains(Self { min: 0, max: 0 })
        {
            return None;
        }
        // With the divisor on one side of zero, all but the remainder are extreme at corners.
        let corner =
            |a, b| if how == Operator::Remainder { Operator::Divide } else { how }.apply(a, b);
        let corners = [
            corner(self.min, right.min)?,
            corner(self.min, right.max)?,
            corner(self.max, right.min)?,
            corner(self.max, right.max)?,
        ];
        if how == Operator::Remainder {
            let most = (right.min.unsigned_abs().max(right.max.unsigned_abs()) - 1) as i64;
            return Some(Self { min: self.min.clamp(-most, 0), max: self.max.clamp(0, most) });
        }
        Some(Self { min: corners.into_iter().min()?, max: corners.into_iter().max()? })
    }
}

impl Expr {
    /// `None` where a step of the arithmetic may overflow or divide by zero.
    pub fn interval(&self, range: &impl Fn(VariableId) -> Interval) -> Option<Interval> {
        match self {
            Self::Constant(value) => Some(Interval { min: *value, max: *value }),
            Self::Atom(Atom::Variable(variable)) => Some(range(*variable)),
            Self::Arithmetic(first, rest) => {
                rest.iter().try_fold(first.interval(range)?, |left, (how, right)| {
                    left.apply(*how, right.interval(range)?)
                })
            }
            _ => Some(Interval::TRUTH),
        }
    }
}
