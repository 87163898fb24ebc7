//! The values that an integer expression can take, from those of its parts.

use crate::model::{Comparison, Operator, Variable};

/// With both ends. They are wider than any value, so that an overflow can be seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    pub min: i128,
    pub max: i128,
}

impl Interval {
    pub const TRUTH: Self = Self { min: 0, max: 1 };

    pub fn point(value: i64) -> Self {
        Self { min: value.into(), max: value.into() }
    }

    pub fn of(variable: &Variable) -> Self {
        Self { min: variable.min.into(), max: variable.max.into() }
    }

    pub fn contains(self, value: i128) -> bool {
        (self.min..=self.max).contains(&value)
    }

    pub fn fits_64_bits(self) -> bool {
        self.min >= i64::MIN.into() && self.max <= i64::MAX.into()
    }

    /// Its value, if it has only one.
    pub fn single(self) -> Option<i64> {
        i64::try_from(self.min).ok().filter(|_| self.min == self.max)
    }

    /// Holds every result. A divisor must not hold zero.
    pub fn apply(self, operator: Operator, other: Self) -> Self {
        let corners = |apply: fn(i128, i128) -> i128| {
            let [a, b] = [self.min, self.max].map(|end| apply(end, other.min));
            let [c, d] = [self.min, self.max].map(|end| apply(end, other.max));
            Self { min: a.min(b).min(c).min(d), max: a.max(b).max(c).max(d) }
        };
        match operator {
            Operator::Add => corners(i128::saturating_add),
            Operator::Subtract => corners(i128::saturating_sub),
            Operator::Multiply => corners(i128::saturating_mul),
            Operator::Divide => corners(i128::saturating_div),
            Operator::Remainder => {
                let divisor = other.min;
                if other.max == divisor && self.min / divisor == self.max / divisor {
                    return Self { min: self.min % divisor, max: self.max % divisor };
                }
                let most = other.min.abs().max(other.max.abs()) - 1;
                Self { min: self.min.clamp(-most, 0), max: self.max.clamp(0, most) }
            }
        }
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
}

#[cfg(test)]
mod tests {
    use super::{Interval, Operator};

    #[test]
    fn every_result_lies_in_the_interval_and_points_stay_points() {
        use Operator::{Add, Divide, Multiply, Remainder, Subtract};
        let ranges = || (-4..=4).flat_map(|min| (min..=4).map(move |max| Interval { min, max }));
        for (left, right) in ranges().flat_map(|left| ranges().map(move |right| (left, right))) {
            for operator in [Add, Subtract, Multiply, Divide, Remainder] {
                if matches!(operator, Divide | Remainder) && right.contains(0) {
                    continue;
                }
                let result = left.apply(operator, right);
                assert!(result.single().is_some() || left.single().and(right.single()).is_none());
                for a in left.min..=left.max {
                    for b in right.min..=right.max {
                        assert!(
                            result.contains(operator.apply(a as i64, b as i64).unwrap().into())
                        );
                    }
                }
            }
        }
    }
}
