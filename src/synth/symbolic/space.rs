//! A system's states and predicates as diagrams.

use std::sync::Arc;

use num_bigint::BigUint;

use super::bdd::{Bdd, Kernel, When};
use super::layout::Layout;
use super::word::Word;
use crate::budget::{Budget, Stop};
use crate::lower::{FieldId, System};
use crate::model::{Atom, Comparison, Expr, Operator};

/// A predicate means nothing on a row of bits in which some field is out of its range. No move
/// leads to one.
pub struct Space {
    pub system: Arc<System>,
    pub layout: Layout,
    pub kernel: Kernel,
}

/// The levels of a register, with the bits of a value.
pub fn literals(bits: &[u32], when: When, value: u32) -> impl Iterator<Item = (u32, bool)> {
    bits.iter().enumerate().map(move |(index, &bit)| (when.level(bit), value >> index & 1 != 0))
}

impl Space {
    pub fn new(system: Arc<System>, budget: &Budget) -> Result<Self, Stop> {
        let layout = Layout::new(&system);
        let kernel = Kernel::new(layout.owners.len(), budget)?;
        Ok(Self { system, layout, kernel })
    }

    pub fn initial(&self) -> Result<Bdd, Stop> {
        let fields = self.system.initial().into_iter().enumerate();
        self.kernel
            .cube(fields.flat_map(|(id, value)| literals(self.layout.field(id), When::Now, value)))
    }

    /// For a set that says nothing of slack.
    pub fn contains(&self, set: &Bdd, state: &[u32]) -> bool {
        self.kernel.contains(set, |bit| self.layout.value(bit, state, |_| 0))
    }

    /// For a set that says nothing of slack.
    pub fn count(&self, set: &Bdd) -> Result<BigUint, Stop> {
        Ok(self.kernel.snapshot(set)?.count(&self.layout.bits_of(0..self.system.fields.len())))
    }

    pub fn is(&self, field: FieldId, when: When, value: u32) -> Result<Bdd, Stop> {
        self.kernel.cube(literals(self.layout.field(field), when, value))
    }

    pub fn field(&self, field: FieldId) -> Result<Word, Stop> {
        self.kernel.word(self.layout.field(field), When::Now, self.system.fields[field].max)
    }

    pub fn predicate(&self, expr: &Expr) -> Result<Bdd, Stop> {
        let (kernel, system) = (&self.kernel, &self.system);
        let each = |terms: &[Expr]| -> Result<Vec<_>, _> {
            terms.iter().map(|term| self.predicate(term)).collect()
        };
        match expr {
            Expr::Constant(value) => Ok(Bdd::constant(*value != 0)),
            Expr::Atom(Atom::At(component, at)) => {
                self.is(system.location_field(*component), When::Now, at.0)
            }
            Expr::Atom(Atom::Waiting(id)) => self.is(system.waiting_field(*id), When::Now, 1),
            Expr::Atom(Atom::Fresh) => {
                let timers = self.layout.bits_of(system.fields_read(expr));
                kernel.cube(timers.into_iter().map(|bit| (When::Now.level(bit), false)))
            }
            Expr::Not(inner) => kernel.not(&self.predicate(inner)?),
            Expr::And(terms) => kernel.all(each(terms)?),
            Expr::Or(terms) => kernel.any(each(terms)?),
            Expr::Compare(left, how, right) => {
                kernel.compare(&self.operand(left, right)?, *how, &self.operand(right, left)?)
            }
            Expr::Atom(Atom::Variable(_)) | Expr::Arithmetic(..) => {
                let zero = Word::constant(0);
                kernel.compare(&self.number(expr)?, Comparison::NotEqual, &zero)
            }
        }
    }

    pub fn number(&self, expr: &Expr) -> Result<Word, Stop> {
        match expr {
            Expr::Constant(value) => Ok(Word::constant(*value)),
            Expr::Atom(Atom::Variable(id)) => {
                let offset = self.field(self.system.variable_field(*id))?;
                let min = Word::constant(self.system.model[*id].min.into());
                self.kernel.calculate(&offset, Operator::Add, &min)
            }
            Expr::Arithmetic(first, rest) => match self.natural_terms(expr)? {
                Some(terms) => self.kernel.capped_sum(terms, i64::MAX),
                None => rest.iter().try_fold(self.number(first)?, |left, (operator, right)| {
                    self.kernel.calculate(&left, *operator, &self.number(right)?)
                }),
            },
            _ => Ok(Word::truth(self.predicate(expr)?)),
        }
    }

    /// A number that compares with `other` as the expression does.
    fn operand(&self, expr: &Expr, other: &Expr) -> Result<Word, Stop> {
        if let Expr::Constant(limit) = other
            && let Some(terms) = self.natural_terms(expr)?
        {
            return self.kernel.capped_sum(terms, limit.saturating_add(1).max(0));
        }
        self.number(expr)
    }

    /// The terms of a sum in which none can be negative, from the top of the order down.
    fn natural_terms(&self, expr: &Expr) -> Result<Option<Vec<Word>>, Stop> {
        let Expr::Arithmetic(first, rest) = expr else { return Ok(None) };
        let natural = |term: &Expr| match term {
            Expr::Constant(value) => *value >= 0,
            Expr::Atom(Atom::Variable(id)) => self.system.model[*id].min >= 0,
            Expr::Arithmetic(..) => false,
            _ => true,
        };
        let mut terms: Vec<_> = rest.iter().map(|(_, term)| term).chain([&**first]).collect();
        if rest.iter().any(|(operator, _)| *operator != Operator::Add)
            || !terms.iter().all(|term| natural(term))
        {
            return Ok(None);
        }
        terms.sort_by_cached_key(|term| {
            self.layout.bits_of(self.system.fields_read(term)).first().copied()
        });
        terms.into_iter().map(|term| self.number(term)).collect::<Result<_, _>>().map(Some)
    }
}
