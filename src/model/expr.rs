//! Predicates and integer expressions over a state.

use super::{ComponentId, RequirementId, StateId, VariableId};

/// What an expression can read of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Atom {
    /// The component is in this activity or state.
    At(ComponentId, StateId),
    Variable(VariableId),
    /// The requirement's wait is running. Only lowering writes this.
    Waiting(RequirementId),
    /// The requirement's condition has held for its whole dwell time. Only lowering writes this.
    Dwelt(RequirementId),
    /// Every event's timer is at its default. Only lowering writes this.
    Fresh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// Division and remainder truncate toward zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// A truth value is 0 or 1, so `count` is a sum of predicates.
///
/// Checking proves that, with variables anywhere in their ranges, no step overflows 64 bits or
/// divides by zero. Chains are lists, so depth is bounded by the nesting limit.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Constant(i64),
    Atom(Atom),
    Not(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Compare(Box<Expr>, Comparison, Box<Expr>),
    /// Folded from the left.
    Arithmetic(Box<Expr>, Vec<(Operator, Expr)>),
}

impl Comparison {
    pub fn holds(self, left: i64, right: i64) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }
}

impl Operator {
    /// `None` on overflow or division by zero.
    pub fn apply(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div(right),
            Self::Remainder => left.checked_rem(right),
        }
    }
}

impl Expr {
    pub const TRUE: Self = Self::Constant(1);
    pub const FALSE: Self = Self::Constant(0);

    pub fn at(component: ComponentId, state: StateId) -> Self {
        Self::Atom(Atom::At(component, state))
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant((value == 0).into()),
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    /// The conjunction, flattened and with constants folded.
    pub fn all(terms: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(terms, true)
    }

    /// The disjunction, flattened and with constants folded.
    pub fn any(terms: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(terms, false)
    }

    fn junction(terms: impl IntoIterator<Item = Self>, conjunction: bool) -> Self {
        let mut kept = Vec::new();
        for term in terms {
            match term {
                Self::Constant(value) if (value != 0) == conjunction => {}
                Self::Constant(_) => return Self::Constant((!conjunction).into()),
                Self::And(inner) if conjunction => kept.extend(inner),
                Self::Or(inner) if !conjunction => kept.extend(inner),
                other => kept.push(other),
            }
        }
        match kept.len() {
            0 => Self::Constant(conjunction.into()),
            1 => kept.remove(0),
            _ if conjunction => Self::And(kept),
            _ => Self::Or(kept),
        }
    }

    pub fn value(&self, read: &impl Fn(Atom) -> i64) -> i64 {
        match self {
            Self::Constant(value) => *value,
            Self::Atom(atom) => read(*atom),
            Self::Not(inner) => (inner.value(read) == 0).into(),
            Self::And(terms) => terms.iter().all(|term| term.value(read) != 0).into(),
            Self::Or(terms) => terms.iter().any(|term| term.value(read) != 0).into(),
            Self::Compare(left, how, right) => {
                how.holds(left.value(read), right.value(read)).into()
            }
            Self::Arithmetic(first, rest) => {
                rest.iter().fold(first.value(read), |left, (how, right)| {
                    how.apply(left, right.value(read)).unwrap_or(0)
                })
            }
        }
    }

    /// What is left to evaluate once some atoms are known.
    pub fn given(&self, known: &impl Fn(Atom) -> Option<i64>) -> Self {
        match self {
            Self::Constant(_) => self.clone(),
            Self::Atom(atom) => known(*atom).map_or(Self::Atom(*atom), Self::Constant),
            Self::Not(inner) => inner.given(known).negated(),
            Self::And(terms) => Self::all(terms.iter().map(|term| term.given(known))),
            Self::Or(terms) => Self::any(terms.iter().map(|term| term.given(known))),
            Self::Compare(left, how, right) => match (left.given(known), right.given(known)) {
                (Self::Constant(a), Self::Constant(b)) => Self::Constant(how.holds(a, b).into()),
                (left, right) => Self::Compare(Box::new(left), *how, Box::new(right)),
            },
            Self::Arithmetic(first, rest) => {
                let first = first.given(known);
                let rest: Vec<_> =
                    rest.iter().map(|(how, term)| (*how, term.given(known))).collect();
                let constant = |term: &Self| matches!(term, Self::Constant(_));
                let folds = constant(&first) && rest.iter().all(|(_, term)| constant(term));
                let chain = Self::Arithmetic(Box::new(first), rest);
                if folds { Self::Constant(chain.value(&|_| 0)) } else { chain }
            }
        }
    }

    pub fn for_each_atom(&self, visit: &mut impl FnMut(Atom)) {
        match self {
            Self::Constant(_) => {}
            Self::Atom(atom) => visit(*atom),
            Self::Not(inner) => inner.for_each_atom(visit),
            Self::And(terms) | Self::Or(terms) => {
                terms.iter().for_each(|term| term.for_each_atom(visit))
            }
            Self::Compare(left, _, right) => {
                left.for_each_atom(visit);
                right.for_each_atom(visit);
            }
            Self::Arithmetic(first, rest) => {
                first.for_each_atom(visit);
                rest.iter().for_each(|(_, term)| term.for_each_atom(visit));
            }
        }
    }
}
