//! The types of the language and their values.

use std::fmt;

use crate::model::{Atom, EventId, Expr, Interval, Model, Operator, VariableId, format_micros};
use crate::source::Span;
use crate::syntax::tree::ParameterKind;

pub type Type = ParameterKind;

/// A value can have a type and still be unknown: after a mistake, and in text that is checked
/// but never expanded, such as an empty loop.
#[derive(Clone)]
pub enum Value {
    Int(Option<Term>),
    Bool(Option<Expr>),
    Duration(Option<Duration>),
    Event(Option<EventId>),
    /// Not even its type is known.
    Error,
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
        match kind {
            Type::Int => Self::Int(None),
            Type::Bool => Self::Bool(None),
            Type::Duration => Self::Duration(None),
            Type::Event => Self::Event(None),
        }
    }

    pub fn kind(&self) -> Option<Type> {
        match self {
            Self::Int(_) => Some(Type::Int),
            Self::Bool(_) => Some(Type::Bool),
            Self::Duration(_) => Some(Type::Duration),
            Self::Event(_) => Some(Type::Event),
            Self::Error => None,
        }
    }

    pub fn unknown(&self) -> Self {
        self.kind().map_or(Self::Error, Self::unknown_of)
    }

    /// As the language writes it, if it is a known `int` or `duration`.
    pub fn written(&self) -> Option<String> {
        match self {
            Self::Int(term) => Some(term.as_ref()?.fixed()?.to_string()),
            Self::Duration(duration) => Some(duration.as_ref()?.to_string()),
            _ => None,
        }
    }
}

impl Term {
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
        if let Expr::Constant(value) = self.expr { Some(value) } else { None }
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
