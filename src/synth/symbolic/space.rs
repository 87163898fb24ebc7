//! A system's states and predicates as diagrams.

use std::sync::Arc;

use num_bigint::BigUint;

use super::bdd::{Bdd, Manager, When};
use super::order::BitOrder;
use super::permits::Gates;
use super::word::Word;
use crate::budget::{Budget, Stop};
use crate::lower::{FieldId, System, Timer};
use crate::model::{Atom, Comparison, Expr, Operator};

/// Some rows of bits put a field out of its range. No move leads to one, so a predicate may say
/// anything there.
pub struct Space {
    pub system: Arc<System>,
    pub order: BitOrder,
    pub manager: Manager,
}

/// The levels of a register, with the bits of a value.
pub fn literals(bits: &[u32], when: When, value: u32) -> impl Iterator<Item = (u32, bool)> {
    bits.iter().enumerate().map(move |(index, &bit)| (when.level(bit), value >> index & 1 != 0))
}

impl Space {
    pub fn new(system: Arc<System>, budget: &Budget) -> Self {
        let order = BitOrder::new(&system);
        let manager = Manager::new(order.owners.len(), budget);
        Self { system, order, manager }
    }

    /// For a set that says nothing of slack.
    pub fn count(&self, set: &Bdd) -> Result<BigUint, Stop> {
        Ok(self.manager.freeze(set)?.count(&self.order.bits_of(0..self.system.fields.len())))
    }

    pub fn is(&self, field: FieldId, when: When, value: u32) -> Result<Bdd, Stop> {
        self.manager.cube(literals(self.order.field(field), when, value))
    }

    pub fn field(&self, field: FieldId) -> Result<Word, Stop> {
        self.manager.word(self.order.field(field), When::Now, self.system.fields[field].max)
    }

    pub fn predicate(&self, expr: &Expr) -> Result<Bdd, Stop> {
        self.predicate_over(expr, &Gates::default())
    }

    pub fn predicate_over(&self, expr: &Expr, gates: &Gates) -> Result<Bdd, Stop> {
        let (manager, system) = (&self.manager, &self.system);
        let each = |terms: &[Expr]| -> Result<Vec<_>, _> {
            terms.iter().map(|term| self.predicate_over(term, gates)).collect()
        };
        match expr {
            Expr::Constant(value) => Ok(Bdd::constant(*value != 0)),
            Expr::Atom(Atom::At(component, at)) => {
                self.is(system.location_field(*component), When::Now, at.0)
            }
            Expr::Atom(Atom::Waiting(id)) => self.is(system.waiting_field(*id), When::Now, 1),
            Expr::Atom(Atom::Dwelt(id)) => {
                let field = system.timer_field(Timer::Dwell(*id));
                self.is(field, When::Now, system.fields[field].max)
            }
            Expr::Atom(Atom::Fresh) => {
                let timers = self.order.bits_of(system.fields_read(expr));
                manager.cube(timers.into_iter().map(|bit| (When::Now.level(bit), false)))
            }
            Expr::Atom(Atom::Gate(gate)) => Ok(gates[&(*gate as usize)].clone()),
            Expr::Not(inner) => manager.not(&self.predicate_over(inner, gates)?),
            Expr::And(terms) => manager.all(each(terms)?),
            Expr::Or(terms) => manager.any(each(terms)?),
            Expr::Compare(left, how, right) => manager.compare(
                &self.operand(left, right, gates)?,
                *how,
                &self.operand(right, left, gates)?,
            ),
            Expr::Atom(Atom::Variable(_))
            | Expr::Arithmetic(..)
            | Expr::Extreme(..)
            | Expr::Select(_) => {
                let zero = Word::constant(0);
                manager.compare(&self.number_over(expr, gates)?, Comparison::NotEqual, &zero)
            }
        }
    }

    pub fn number(&self, expr: &Expr) -> Result<Word, Stop> {
        self.number_over(expr, &Gates::default())
    }

    fn number_over(&self, expr: &Expr, gates: &Gates) -> Result<Word, Stop> {
        match expr {
            Expr::Constant(value) => Ok(Word::constant(*value)),
            Expr::Atom(Atom::Variable(id)) => {
                let offset = self.field(self.system.variable_field(*id))?;
                let min = Word::constant(self.system.model[*id].min.into());
                self.manager.calculate(&offset, Operator::Add, &min)
            }
            Expr::Arithmetic(first, rest) => match self.natural_terms(expr, gates)? {
                Some(terms) => self.manager.capped_sum(terms, i64::MAX),
                None => rest.iter().try_fold(
                    self.number_over(first, gates)?,
                    |left, (operator, right)| {
                        self.manager.calculate(&left, *operator, &self.number_over(right, gates)?)
                    },
                ),
            },
            Expr::Extreme(which, terms) => {
                terms[1..].iter().try_fold(self.number_over(&terms[0], gates)?, |so_far, term| {
                    self.manager.extreme(*which, &so_far, &self.number_over(term, gates)?)
                })
            }
            Expr::Select(selection) => self.selected(
                &self.number_over(&selection.index, gates)?,
                selection.first,
                &selection.cases,
                gates,
            ),
            _ => Ok(Word::truth(self.predicate_over(expr, gates)?)),
        }
    }

    /// The case that the index picks, by halving the cases. They are numbered from `first`.
    fn selected(
        &self,
        index: &Word,
        first: i64,
        cases: &[Expr],
        gates: &Gates,
    ) -> Result<Word, Stop> {
        if let [only] = cases {
            return self.number_over(only, gates);
        }
        let (low, high) = cases.split_at(cases.len() / 2);
        let middle = first + low.len() as i64;
        let is_low = self.manager.compare(index, Comparison::Less, &Word::constant(middle))?;
        let (low, high) =
            (self.selected(index, first, low, gates)?, self.selected(index, middle, high, gates)?);
        self.manager.either(&is_low, &low, &high)
    }

    /// A number that compares with `other` as the expression does. Against a constant `c`, a sum of
    /// natural numbers may stop counting at `c + 1`.
    fn operand(&self, expr: &Expr, other: &Expr, gates: &Gates) -> Result<Word, Stop> {
        if let Expr::Constant(limit) = other
            && let Some(terms) = self.natural_terms(expr, gates)?
        {
            return self.manager.capped_sum(terms, limit.saturating_add(1).max(0));
        }
        self.number_over(expr, gates)
    }

    /// The terms of a sum in which none can be negative, from the top of the order down.
    fn natural_terms(&self, expr: &Expr, gates: &Gates) -> Result<Option<Vec<Word>>, Stop> {
        let Expr::Arithmetic(first, rest) = expr else { return Ok(None) };
        let natural = |term: &Expr| match term {
            Expr::Constant(value) => *value >= 0,
            Expr::Atom(Atom::Variable(id)) => self.system.model[*id].min >= 0,
            Expr::Arithmetic(..) | Expr::Extreme(..) | Expr::Select(_) => false,
            _ => true,
        };
        let mut terms: Vec<_> = rest.iter().map(|(_, term)| term).chain([&**first]).collect();
        if rest.iter().any(|(operator, _)| *operator != Operator::Add)
            || !terms.iter().all(|term| natural(term))
        {
            return Ok(None);
        }
        terms.sort_by_cached_key(|term| {
            self.order.bits_of(self.system.fields_read(term)).first().copied()
        });
        terms
            .into_iter()
            .map(|term| self.number_over(term, gates))
            .collect::<Result<_, _>>()
            .map(Some)
    }
}
