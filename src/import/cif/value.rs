//! The values of CIF. Only a truth, an integer or a literal may depend on the state.

use crate::import::context::{Failure, Result, mistaken, unsupported};
use crate::import::term::Term;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Bool,
    Int,
    Enum(usize),
}

#[derive(Clone, Debug)]
pub enum Value {
    Scalar(Kind, Term),
    Real(f64),
    Text(String),
    List(Vec<Value>),
    Set(Vec<Value>),
    Dictionary(Vec<(Value, Value)>),
    /// A field has a name once the tuple has a declared type.
    Tuple(Vec<(String, Value)>),
}

impl Value {
    pub fn truth(holds: bool) -> Self {
        Self::Scalar(Kind::Bool, Term::Truth(holds))
    }

    /// The integers of CIF have 32 bits.
    pub fn integer(value: i64, span: Span) -> Result<Self> {
        i32::try_from(value).map_err(|_| undefined(span))?;
        Ok(Self::Scalar(Kind::Int, Term::Int(value)))
    }

    pub fn real(value: f64, span: Span) -> Result<Self> {
        if value.is_finite() { Ok(Self::Real(value)) } else { Err(undefined(span)) }
    }

    pub fn size(&self) -> usize {
        1 + match self {
            Self::Scalar(_, term) => term.size() - 1,
            Self::Real(_) => 0,
            Self::Text(text) => text.len() / 8,
            Self::List(members) | Self::Set(members) => members.iter().map(Self::size).sum(),
            Self::Dictionary(pairs) => pairs.iter().map(|(key, it)| key.size() + it.size()).sum(),
            Self::Tuple(fields) => fields.iter().map(|(name, it)| name.len() / 8 + it.size()).sum(),
        }
    }

    /// Its term, where it must be of this kind.
    pub fn term(self, wanted: Kind, span: Span) -> Result<Term> {
        match (self, wanted) {
            (Self::Scalar(kind, term), _) if kind == wanted => Ok(term),
            (_, Kind::Bool) => Err(mistaken(span, "expected a condition")),
            (_, Kind::Int) => Err(mistaken(span, "expected an integer")),
            (_, Kind::Enum(_)) => Err(mistaken(span, "expected a value of the same enumeration")),
        }
    }

    /// The same value, where it must not depend on the state.
    pub fn fixed(self, span: Span) -> Result<Self> {
        let Self::Scalar(kind, term) = self else { return Ok(self) };
        let term = term.plain();
        term.constant().ok_or_else(|| not_fixed(span))?;
        Ok(Self::Scalar(kind, term))
    }

    pub fn fixed_integer(self, span: Span) -> Result<i64> {
        self.term(Kind::Int, span)?.plain().constant().ok_or_else(|| not_fixed(span))
    }

    pub fn fixed_number(self, span: Span) -> Result<f64> {
        match self {
            Self::Real(value) => Ok(value),
            other => Ok(other.fixed_integer(span)? as f64),
        }
    }

    /// For fixed values. The order of a set or a dictionary does not count.
    pub fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Scalar(_, a), Self::Scalar(_, b)) => a == b,
            (Self::Real(a), Self::Real(b)) => a == b,
            (Self::Real(a), Self::Scalar(_, Term::Int(b)))
            | (Self::Scalar(_, Term::Int(b)), Self::Real(a)) => *a == *b as f64,
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::List(a), Self::List(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.equals(b))
            }
            (Self::Tuple(a), Self::Tuple(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.1.equals(&b.1))
            }
            (Self::Set(a), Self::Set(b)) => a.len() == b.len() && a.iter().all(|it| it.is_in(b)),
            (Self::Dictionary(a), Self::Dictionary(b)) => {
                let has =
                    |(key, it): &(Self, Self)| b.iter().any(|b| b.0.equals(key) && b.1.equals(it));
                a.len() == b.len() && a.iter().all(has)
            }
            // `{}` is also the empty dictionary.
            (Self::Set(a), Self::Dictionary(b)) | (Self::Dictionary(b), Self::Set(a)) => {
                a.is_empty() && b.is_empty()
            }
            _ => false,
        }
    }

    pub fn is_in(&self, members: &[Self]) -> bool {
        members.iter().any(|member| member.equals(self))
    }

    pub fn set(members: impl IntoIterator<Item = Self>) -> Self {
        let mut distinct = Vec::new();
        for member in members {
            if !member.is_in(&distinct) {
                distinct.push(member);
            }
        }
        Self::Set(distinct)
    }

    /// Of two pairs with one key, the later counts.
    pub fn dictionary(pairs: impl IntoIterator<Item = (Self, Self)>) -> Self {
        let mut distinct: Vec<(Self, Self)> = Vec::new();
        for pair in pairs {
            distinct.retain(|(key, _)| !key.equals(&pair.0));
            distinct.push(pair);
        }
        Self::Dictionary(distinct)
    }

    /// The members of a list or a set, or the keys of a dictionary.
    pub fn members(self, span: Span) -> Result<Vec<Self>> {
        match self {
            Self::List(members) | Self::Set(members) => Ok(members),
            Self::Dictionary(pairs) => Ok(pairs.into_iter().map(|(key, _)| key).collect()),
            _ => Err(mistaken(span, "expected a list, a set or a dictionary")),
        }
    }
}

pub fn not_fixed(span: Span) -> Failure {
    let help = "CIF's synthesis too works out collections and real numbers only from constants";
    unsupported(span, "this calculation on a value that depends on the state", help)
}

pub fn undefined(span: Span) -> Failure {
    mistaken(span, "this calculation has no result")
}
