//! Guards, marks and updates, typed as tdes types them, with constants folded.

use super::context::{Result, unsupported};
use super::network::Variable;
use crate::model::{Comparison, Extremum, Interval, Operator};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Truth(bool),
    Int(i64),
    /// A value of an enumeration.
    Literal(usize),
    Variable(usize),
    /// The value of a variable after the move. No reader leaves one in its network.
    Next(usize),
    /// A component is in a state.
    At(usize, usize),
    /// A term that the source gives a name, with the reader's number for that. It is never folded.
    Named(usize, Box<Term>),
    Not(Box<Term>),
    All(Vec<Term>),
    Any(Vec<Term>),
    Implies(Box<Term>, Box<Term>),
    Compare(Box<Term>, Comparison, Box<Term>),
    Arithmetic(Box<Term>, Operator, Box<Term>),
    Extreme(Box<Term>, Extremum, Box<Term>),
    /// A condition, the value where it holds, and the value elsewhere.
    If(Box<[Term; 3]>),
}

impl Term {
    pub const TRUE: Self = Self::Truth(true);
    pub const FALSE: Self = Self::Truth(false);

    pub fn constant(&self) -> Option<i64> {
        match self {
            Self::Truth(holds) => Some((*holds).into()),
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

    pub fn implies(self, then: Self) -> Self {
        match (self, then) {
            (given @ Self::Truth(_), then) | (given, then @ Self::Truth(_)) => {
                Self::any([given.negated(), then])
            }
            (given, then) => Self::Implies(given.into(), then.into()),
        }
    }

    /// The value of the first case whose condition holds.
    pub fn choice(mut cases: Vec<(Self, Self)>, otherwise: Self) -> Self {
        // tdes limits the depth of `if`, so many cases are halved.
        const FEW_CASES: usize = 32;
        if cases.len() > FEW_CASES {
            let later = Self::choice(cases.split_off(cases.len() / 2), otherwise);
            let is_early = Self::any(cases.iter().map(|(condition, _)| condition.clone()));
            let (_, last) = cases.remove(cases.len() - 1);
            return is_early.select(Self::choice(cases, last), later);
        }
        cases.into_iter().rfold(otherwise, |rest, (condition, value)| condition.select(value, rest))
    }

    fn select(self, yes: Self, no: Self) -> Self {
        match (self, yes, no) {
            (Self::Truth(holds), yes, no) => {
                if holds {
                    yes
                } else {
                    no
                }
            }
            (_, yes, no) if yes == no => yes,
            (condition, Self::Truth(true), no) => Self::any([condition, no]),
            (condition, Self::Truth(false), no) => Self::all([condition.negated(), no]),
            (condition, yes, Self::Truth(false)) => Self::all([condition, yes]),
            (condition, yes, Self::Truth(true)) => condition.implies(yes),
            (condition, yes, no) => Self::If([condition, yes, no].into()),
        }
    }

    pub fn extreme(self, which: Extremum, right: Self) -> Self {
        match self.constant().zip(right.constant()) {
            Some((left, right)) => Self::Int(which.of(left, right)),
            None => Self::Extreme(self.into(), which, right.into()),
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

    /// The same term, with other terms in the place of some parts. A name goes if its term changes.
    pub fn replacing(&self, replacement: &impl Fn(&Self) -> Option<Self>) -> Self {
        let part = |term: &Self| term.replacing(replacement);
        replacement(self).unwrap_or_else(|| match self {
            Self::Named(_, value) => {
                Some(part(value)).filter(|new| *new != **value).unwrap_or_else(|| self.clone())
            }
            Self::Not(inner) => part(inner).negated(),
            Self::All(terms) => Self::all(terms.iter().map(part)),
            Self::Any(terms) => Self::any(terms.iter().map(part)),
            Self::Implies(left, right) => part(left).implies(part(right)),
            Self::Compare(left, how, right) => part(left).compare(*how, part(right)),
            Self::Arithmetic(left, how, right) => part(left).apply(*how, part(right)),
            Self::Extreme(left, which, right) => part(left).extreme(*which, part(right)),
            Self::If(parts) => part(&parts[0]).select(part(&parts[1]), part(&parts[2])),
            _ => self.clone(),
        })
    }

    /// Without names, and so with all its constants folded.
    pub fn plain(&self) -> Self {
        self.replacing(&|part| {
            if let Self::Named(_, value) = part { Some(value.plain()) } else { None }
        })
    }

    /// A constant, written so that it mentions no part of the state.
    pub fn without_state(&self) -> Self {
        if self.has(|part| matches!(part, Self::Variable(_) | Self::At(..))) {
            self.plain()
        } else {
            self.clone()
        }
    }

    /// Visits the term and every part of it.
    pub fn visit(&self, visitor: &mut impl FnMut(&Self)) {
        visitor(self);
        match self {
            Self::Not(inner) | Self::Named(_, inner) => inner.visit(visitor),
            Self::All(terms) | Self::Any(terms) => terms.iter().for_each(|t| t.visit(visitor)),
            Self::If(terms) => terms.iter().for_each(|t| t.visit(visitor)),
            Self::Implies(left, right)
            | Self::Compare(left, _, right)
            | Self::Arithmetic(left, _, right)
            | Self::Extreme(left, _, right) => {
                left.visit(visitor);
                right.visit(visitor);
            }
            _ => {}
        }
    }

    pub fn has(&self, test: impl Fn(&Self) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |part| found |= test(part));
        found
    }

    pub fn size(&self) -> usize {
        let mut size = 0;
        self.visit(&mut |_| size += 1);
        size
    }

    /// Bounds on a number in the states where `guard` holds. They may be wider than they need be.
    pub fn bounds(&self, guard: &Self, variables: &[Variable]) -> Interval {
        let bounds = |part: &Self| part.bounds(guard, variables);
        match self {
            Self::Variable(id) => guard.narrow(*id, variables[*id].range()),
            Self::Next(id) => variables[*id].range(),
            Self::Named(_, value) => bounds(value),
            Self::Arithmetic(left, how, right) => {
                bounds(left).apply_guarded(*how, bounds(right)).unwrap_or(Interval::ANY)
            }
            Self::Extreme(left, which, right) => bounds(left).extreme(*which, bounds(right)),
            Self::If(parts) => bounds(&parts[1]).hull(bounds(&parts[2])),
            _ => self.constant().map_or(Interval::TRUTH, Interval::point),
        }
    }

    /// The other tools calculate in 32 bits, and tdes in 64.
    pub fn require_32_bits(&self, variables: &[Variable], span: Span) -> Result<()> {
        let Interval { min, max } = self.bounds(&Self::TRUE, variables);
        if i32::try_from(min).is_err() || i32::try_from(max).is_err() {
            let help = "narrow the ranges, or use smaller constants";
            return Err(unsupported(span, "arithmetic that may overflow 32 bits", help));
        }
        Ok(())
    }

    /// The part of a variable's range that this guard's comparisons with constants leave.
    fn narrow(&self, variable: usize, range: Interval) -> Interval {
        match self {
            Self::All(terms) => {
                terms.iter().fold(range, |range, term| term.narrow(variable, range))
            }
            Self::Named(_, value) => value.narrow(variable, range),
            Self::Compare(left, how, right) if left.plain() == Self::Variable(variable) => right
                .plain()
                .constant()
                .and_then(|limit| range.satisfying(*how, limit))
                .unwrap_or(range),
            _ => range,
        }
    }

    /// The nearest value in the range of `target`, where `guard` does not show it to be inside.
    pub fn clamped(&self, target: usize, guard: &Self, variables: &[Variable]) -> Self {
        let (target, mut value) = (&variables[target], self.clone());
        let (Interval { min, max }, [low, high]) = (self.bounds(guard, variables), target.ends());
        if target.is_integer() && min < target.min {
            value = value.extreme(Extremum::Max, low);
        }
        if target.is_integer() && max > target.max {
            value = value.extreme(Extremum::Min, high);
        }
        value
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
        let [low, high] = target.ends();
        let limit = |how, end: Self, shift| match shift {
            0 => base.clone().compare(how, end),
            _ => base.clone().compare(how, end.apply(Operator::Add, Self::Int(shift))),
        };
        let lower = (min < target.min).then(|| match step {
            -1 => limit(Comparison::Greater, low, 0),
            _ => limit(Comparison::GreaterOrEqual, low, -step),
        });
        let upper = (max > target.max).then(|| match step {
            1 => limit(Comparison::Less, high, 0),
            _ => limit(Comparison::LessOrEqual, high, -step),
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
