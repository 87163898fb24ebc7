//! Interval arithmetic: a range that holds every value of an expression, and perhaps more.

use super::{Atom, Comparison, Expr, Extremum, Operator, VariableId};

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    pub min: i64,
    pub max: i64,
}

impl Interval {
    pub const ANY: Self = Self { min: i64::MIN, max: i64::MAX };
    pub const TRUTH: Self = Self { min: 0, max: 1 };

    pub fn point(value: i64) -> Self {
        Self { min: value, max: value }
    }

    /// Its value, if it has only one.
    pub fn single(self) -> Option<i64> {
        (self.min == self.max).then_some(self.min)
    }

    /// The outcome, if it is the same for all values.
    pub fn compare(self, how: Comparison, other: Self) -> Option<bool> {
        let decided = |always: bool, never: bool| (always || never).then_some(always);
        match how {
            Comparison::Less => decided(self.max < other.min, self.min >= other.max),
            Comparison::Greater => other.compare(Comparison::Less, self),
            Comparison::GreaterOrEqual => self.compare(Comparison::Less, other).map(|less| !less),
            Comparison::LessOrEqual => other.compare(Comparison::GreaterOrEqual, self),
            Comparison::Equal => decided(
                self == other && self.min == self.max,
                self.max < other.min || other.max < self.min,
            ),
            Comparison::NotEqual => self.compare(Comparison::Equal, other).map(|equal| !equal),
        }
    }

    pub fn contains(self, other: Self) -> bool {
        self.min <= other.min && other.max <= self.max
    }

    /// `None` where they share no value.
    pub fn intersection(self, other: Self) -> Option<Self> {
        let (min, max) = (self.min.max(other.min), self.max.min(other.max));
        (min <= max).then_some(Self { min, max })
    }

    /// The least interval that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn extreme(self, which: Extremum, other: Self) -> Self {
        Self { min: which.of(self.min, other.min), max: which.of(self.max, other.max) }
    }

    /// The least interval that holds each of its values `x` with `x how limit`, if there is one.
    pub fn satisfying(self, how: Comparison, limit: i64) -> Option<Self> {
        let below = || Some(Self { max: limit.checked_sub(1)?, ..Self::ANY });
        let above = || Some(Self { min: limit.checked_add(1)?, ..Self::ANY });
        self.intersection(match how {
            Comparison::Equal => Self::point(limit),
            Comparison::Less => below()?,
            Comparison::LessOrEqual => Self { max: limit, ..Self::ANY },
            Comparison::Greater => above()?,
            Comparison::GreaterOrEqual => Self { min: limit, ..Self::ANY },
            Comparison::NotEqual if limit == self.min => above()?,
            Comparison::NotEqual if limit == self.max => below()?,
            Comparison::NotEqual => self,
        })
    }

    /// As [`Self::apply`], where a guard keeps a divisor from zero. Such a division counts as 0.
    pub fn apply_guarded(self, how: Operator, right: Self) -> Option<Self> {
        if !how.divides() || !right.contains(Self::point(0)) {
            return self.apply(how, right);
        }
        let sides = [Comparison::Less, Comparison::Greater].map(|side| right.satisfying(side, 0));
        (sides.into_iter().flatten())
            .try_fold(Self::point(0), |all, side| Some(all.hull(self.apply(how, side)?)))
    }

    /// `None` where the operation may overflow or divide by zero.
    pub fn apply(self, how: Operator, right: Self) -> Option<Self> {
        if how.divides() && right.contains(Self { min: 0, max: 0 }) {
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
            // Where the quotient is the same throughout, the remainder grows with the dividend.
            if let Some(divisor) = right.single().filter(|_| corners[0] == corners[3]) {
                return Some(Self { min: self.min % divisor, max: self.max % divisor });
            }
            // Otherwise it has the sign of the dividend, and is smaller than the divisor.
            let most = (right.min.unsigned_abs().max(right.max.unsigned_abs()) - 1) as i64;
            return Some(Self { min: self.min.clamp(-most, 0), max: self.max.clamp(0, most) });
        }
        Some(Self { min: corners.into_iter().min()?, max: corners.into_iter().max()? })
    }
}

impl Expr {
    /// `None` where a step of the arithmetic may overflow.
    pub fn interval(&self, range: &impl Fn(VariableId) -> Interval) -> Option<Interval> {
        match self {
            Self::Constant(value) => Some(Interval { min: *value, max: *value }),
            Self::Atom(Atom::Variable(variable)) => Some(range(*variable)),
            Self::Arithmetic(first, rest) => {
                rest.iter().try_fold(first.interval(range)?, |left, (how, right)| {
                    left.apply_guarded(*how, right.interval(range)?)
                })
            }
            Self::Extreme(which, terms) => {
                let each = terms.iter().map(|term| term.interval(range));
                each.reduce(|a, b| Some(a?.extreme(*which, b?)))?
            }
            Self::Select(selection) => {
                let (_, cases) = selection.cases_within(selection.index.interval(range)?);
                cases.iter().map(|case| case.interval(range)).reduce(|a, b| Some(a?.hull(b?)))?
            }
            _ => Some(Interval::TRUTH),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Comparison, Interval, Operator};

    fn ranges() -> impl Iterator<Item = Interval> {
        (-4..=4).flat_map(|min| (min..=4).map(move |max| Interval { min, max }))
    }

    #[test]
    fn a_comparison_leaves_the_least_interval_of_its_solutions() {
        use Comparison::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        for range in ranges() {
            for limit in (-5..=5).chain([i64::MIN, i64::MAX]) {
                for how in [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual] {
                    let left = (range.min..=range.max).filter(|&value| how.holds(value, limit));
                    let ends = left.clone().min().zip(left.max());
                    assert_eq!(range.satisfying(how, limit).map(|it| (it.min, it.max)), ends);
                }
            }
        }
    }

    #[test]
    fn every_result_lies_in_the_interval_and_points_stay_points() {
        use Operator::{Add, Divide, Multiply, Remainder, Subtract};
        for (left, right) in ranges().flat_map(|left| ranges().map(move |right| (left, right))) {
            for operator in [Add, Subtract, Multiply, Divide, Remainder] {
                let result = left.apply_guarded(operator, right).unwrap();
                assert!(result.single().is_some() || left.single().and(right.single()).is_none());
                for a in left.min..=left.max {
                    for b in right.min..=right.max {
                        let value = operator.apply(a, b).unwrap_or(0);
                        assert!(result.contains(Interval::point(value)));
                    }
                }
            }
        }
    }
}
