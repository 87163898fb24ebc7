//! The types of the language and their values.

use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use crate::model::{
    Atom, Enumeration, EventId, Expr, Interval, Model, Operator, VariableId, format_micros,
};
use crate::source::Span;
use crate::syntax::tree::ParameterKind;

/// A longer table is cut short where it is shown.
const MOST_ENTRIES_SHOWN: usize = 24;

#[derive(Clone, PartialEq, Eq)]
pub enum Type {
    Int,
    Duration,
    Bool,
    Event,
    Enum(Arc<Enumeration>),
    /// Of so many indices, with entries of this type.
    Table(usize, Box<Type>),
}

impl From<ParameterKind> for Type {
    fn from(kind: ParameterKind) -> Self {
        match kind {
            ParameterKind::Int => Self::Int,
            ParameterKind::Duration => Self::Duration,
            ParameterKind::Bool => Self::Bool,
            ParameterKind::Event => Self::Event,
        }
    }
}

impl Type {
    pub fn enumeration(&self) -> Option<&Arc<Enumeration>> {
        match self {
            Self::Enum(enumeration) => Some(enumeration),
            Self::Table(_, entry) => entry.enumeration(),
            _ => None,
        }
    }
}

/// A value can have a type and still be unknown: after a mistake, and in text that is checked
/// but never expanded, such as an empty loop.
#[derive(Clone)]
pub enum Value {
    Int(Option<Term>),
    Bool(Option<Expr>),
    Duration(Option<Duration>),
    Event(Option<EventId>),
    /// The expression gives the value's position.
    Enum(Arc<Enumeration>, Option<Expr>),
    Table(Rc<Table>),
    /// Not even its type is known.
    Error,
}

/// Constants of one type, row by row. It is never empty.
pub struct Table {
    /// How many values each index has.
    pub shape: Vec<usize>,
    pub entries: Vec<Value>,
}

/// An integer that may depend on the state.
#[derive(Clone)]
pub struct Term {
    pub expr: Expr,
    pub range: Interval,
    /// A division in its text that dropped a remainder.
    pub rounded: Option<Span>,
}

#[derive(Clone, Copy)]
pub struct Duration {
    pub amount: i64,
    pub measure: Measure,
    /// Where it was written or computed, which is where it has to be put right.
    pub origin: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    Ticks,
    Steps,
    Micros,
    Infinite,
}

impl Value {
    pub fn unknown_of(kind: Type) -> Self {
        Self::of(kind, None)
    }

    /// The value that an expression of the model stands for, if it has this type.
    pub fn of(kind: Type, term: Option<Term>) -> Self {
        match kind {
            Type::Int => Self::Int(term),
            Type::Bool => Self::Bool(term.map(|term| term.expr)),
            Type::Enum(enumeration) => Self::Enum(enumeration, term.map(|term| term.expr)),
            Type::Duration => Self::Duration(None),
            Type::Event => Self::Event(None),
            Type::Table(..) => Self::Error,
        }
    }

    pub fn kind(&self) -> Option<Type> {
        match self {
            Self::Int(_) => Some(Type::Int),
            Self::Bool(_) => Some(Type::Bool),
            Self::Duration(_) => Some(Type::Duration),
            Self::Event(_) => Some(Type::Event),
            Self::Enum(enumeration, _) => Some(Type::Enum(enumeration.clone())),
            Self::Table(table) => {
                Some(Type::Table(table.shape.len(), table.entries[0].kind()?.into()))
            }
            Self::Error => None,
        }
    }

    pub fn unknown(&self) -> Self {
        self.kind().map_or(Self::Error, Self::unknown_of)
    }

    /// What the model holds of a known `int`, `bool` or value of an enum.
    pub fn expr(&self) -> Option<&Expr> {
        match self {
            Self::Int(term) => term.as_ref().map(|term| &term.expr),
            Self::Bool(expr) | Self::Enum(_, expr) => expr.as_ref(),
            _ => None,
        }
    }

    /// As [`Self::expr`], with the values that it can have.
    pub fn into_term(self) -> Option<Term> {
        let (expr, max) = match self {
            Self::Int(term) => return term,
            Self::Bool(expr) => (expr?, 1),
            Self::Enum(enumeration, expr) => (expr?, enumeration.values.len() as i64 - 1),
            _ => return None,
        };
        Some(Term::new(expr, Interval { min: 0, max }))
    }

    /// As the language writes it, if it is a known constant.
    pub fn written(&self) -> Option<String> {
        let fixed = || self.expr()?.constant();
        match self {
            Self::Int(_) => Some(fixed()?.to_string()),
            Self::Bool(_) => Some((fixed()? != 0).to_string()),
            Self::Enum(enumeration, _) => Some(enumeration.format(fixed()?)),
            Self::Duration(duration) => Some(duration.as_ref()?.to_string()),
            Self::Table(table) => table.written(),
            Self::Event(_) | Self::Error => None,
        }
    }
}

impl Table {
    /// What one index gives, where that counts from 0.
    pub fn row(&self, index: usize) -> Value {
        let width = self.entries.len() / self.shape[0];
        let entries = &self.entries[index * width..][..width];
        match &self.shape[1..] {
            [] => entries[0].clone(),
            shape => Value::Table(Rc::new(Self { shape: shape.into(), entries: entries.into() })),
        }
    }

    fn written(&self) -> Option<String> {
        if self.entries.len() + self.shape.len() > MOST_ENTRIES_SHOWN {
            return Some("[…]".into());
        }
        let rows: Option<Vec<_>> =
            (0..self.shape[0]).map(|index| self.row(index).written()).collect();
        Some(format!("[{}]", rows?.join(", ")))
    }
}

impl Term {
    pub fn new(expr: Expr, range: Interval) -> Self {
        let range = expr.constant().map_or(range, Interval::point);
        Self { expr, range, rounded: None }
    }

    pub fn constant(value: i64) -> Self {
        Self { expr: Expr::Constant(value), range: Interval::point(value), rounded: None }
    }

    pub fn variable(id: VariableId, model: &Model) -> Self {
        Self { expr: Expr::Atom(Atom::Variable(id)), range: model[id].range(), rounded: None }
    }

    /// How many of the predicates hold.
    pub fn count(mut predicates: Vec<Expr>) -> Self {
        let certain = predicates.iter().filter(|&term| *term == Expr::TRUE).count() as i64;
        predicates.retain(|term| !matches!(term, Expr::Constant(_)));
        if predicates.is_empty() {
            return Self::constant(certain);
        }
        let range = Interval { min: certain, max: certain + predicates.len() as i64 };
        let rest = predicates.into_iter().map(|term| (Operator::Add, term)).collect();
        let expr = Expr::Arithmetic(Box::new(Expr::Constant(certain)), rest);
        Self { expr, range, rounded: None }
    }

    /// Its value, if it reads nothing.
    pub fn fixed(&self) -> Option<i64> {
        self.expr.constant()
    }
}

impl fmt::Display for Duration {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (amount, plural) = (self.amount, if self.amount == 1 { "" } else { "s" });
        match self.measure {
            Measure::Ticks => write!(out, "{amount} tick{plural}"),
            Measure::Steps => write!(out, "{amount} step{plural}"),
            Measure::Infinite => write!(out, "inf"),
            Measure::Micros => {
                let sign = if amount < 0 { "-" } else { "" };
                write!(out, "{sign}{}", format_micros(amount.unsigned_abs().into()))
            }
        }
    }
}
