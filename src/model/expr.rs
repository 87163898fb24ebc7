//! Predicates and integer expressions over a state.

use super::{ComponentId, RequirementId, Selection, StateId, VariableId};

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
    /// A gate of a [`Circuit`](super::Circuit). Only the conditions of a rules file have this.
    Gate(u32),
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extremum {
    Min,
    Max,
}

/// A truth value is 0 or 1, so `count` is a sum of predicates.
///
/// Checking proves that, with variables anywhere in their ranges, no step overflows 64 bits. It
/// also proves that no divisor is zero, if `and` and `or` are read from the left until they are
/// decided, a selection reads only its case, and an update is read only where its guard holds.
/// Generated code relies on that. Whatever reads in another order takes such a division to give 0.
///
/// Chains are lists, so depth is bounded by the nesting limit.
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
    /// Of two terms or more.
    Extreme(Extremum, Vec<Expr>),
    Select(Box<Selection>),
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
    pub fn divides(self) -> bool {
        matches!(self, Self::Divide | Self::Remainder)
    }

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

impl Extremum {
    pub fn of(self, left: i64, right: i64) -> i64 {
        match self {
            Self::Min => left.min(right),
            Self::Max => left.max(right),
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

    /// The comparison, with constants folded.
    pub fn compared(self, how: Comparison, right: Self) -> Self {
        match (self, right) {
            (Self::Constant(a), Self::Constant(b)) => Self::Constant(how.holds(a, b).into()),
            (left, right) => Self::Compare(Box::new(left), how, Box::new(right)),
        }
    }

    /// The least or the greatest of one term or more, flattened and with constants folded.
    pub fn extreme(which: Extremum, terms: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for term in terms {
            match term {
                Self::Extreme(same, inner) if same == which => kept.extend(inner),
                other => kept.push(other),
            }
        }
        let limit = kept.iter().filter_map(Self::constant).reduce(|a, b| which.of(a, b));
        kept.retain(|term| term.constant().is_none());
        kept.extend(limit.map(Self::Constant));
        if kept.len() == 1 { kept.remove(0) } else { Self::Extreme(which, kept) }
    }

    pub fn constant(&self) -> Option<i64> {
        if let Self::Constant(value) = self { Some(*value) } else { None }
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
            Self::Extreme(which, terms) => {
                let values = terms.iter().map(|term| term.value(read));
                values.reduce(|a, b| which.of(a, b)).unwrap_or(0)
            }
            Self::Select(selection) => selection.case(selection.index.value(read)).value(read),
        }
    }

    /// What is left to evaluate once some atoms are known.
    pub fn given(&self, known: &impl Fn(Atom) -> Option<i64>) -> Self {
        self.replacing(&|atom| known(atom).map(Self::Constant))
    }

    /// With expressions in the place of some atoms, and with constants folded.
    pub fn replacing(&self, replacement: &impl Fn(Atom) -> Option<Self>) -> Self {
        let replace = |part: &Self| part.replacing(replacement);
        match self {
            Self::Constant(_) => self.clone(),
            Self::Atom(atom) => replacement(*atom).unwrap_or(Self::Atom(*atom)),
            Self::Not(inner) => replace(inner).negated(),
            Self::And(terms) => Self::all(terms.iter().map(replace)),
            Self::Or(terms) => Self::any(terms.iter().map(replace)),
            Self::Compare(left, how, right) => replace(left).compared(*how, replace(right)),
            Self::Arithmetic(first, rest) => {
                let first = replace(first);
                let rest: Vec<_> = rest.iter().map(|(how, term)| (*how, replace(term))).collect();
                let constant = |term: &Self| matches!(term, Self::Constant(_));
                let folds = constant(&first) && rest.iter().all(|(_, term)| constant(term));
                let chain = Self::Arithmetic(Box::new(first), rest);
                if folds { Self::Constant(chain.value(&|_| 0)) } else { chain }
            }
            Self::Extreme(which, terms) => Self::extreme(*which, terms.iter().map(replace)),
            Self::Select(selection) => match replace(&selection.index) {
                Self::Constant(index) => replace(selection.case(index)),
                index => {
                    let cases = selection.cases.iter().map(replace).collect();
                    let (first, table) = (selection.first, selection.table.clone());
                    Selection { index, first, cases, table }.folded()
                }
            },
        }
    }

    /// Visits its operands, and not theirs.
    pub fn for_each_operand<'a>(&'a self, mut visit: impl FnMut(&'a Self)) {
        match self {
            Self::Constant(_) | Self::Atom(_) => {}
            Self::Not(inner) => visit(inner),
            Self::And(terms) | Self::Or(terms) | Self::Extreme(_, terms) => {
                terms.iter().for_each(visit)
            }
            Self::Compare(left, _, right) => {
                visit(left);
                visit(right);
            }
            Self::Arithmetic(first, rest) => {
                visit(first);
                rest.iter().for_each(|(_, term)| visit(term));
            }
            Self::Select(selection) => {
                visit(&selection.index);
                selection.cases.iter().for_each(visit);
            }
        }
    }

    pub fn for_each_atom(&self, visit: &mut impl FnMut(Atom)) {
        match self {
            Self::Atom(atom) => visit(*atom),
            _ => self.for_each_operand(|operand| operand.for_each_atom(visit)),
        }
    }
}
