//! The quantities that a condition may read.

use std::sync::Arc;

use crate::lower::{FieldId, FieldKind, Position, System};
use crate::model::{Definition, Interval, Spelt};
use crate::synth::decision::Operand;

/// Every sample evaluates every `let` on offer, so together they may have only so many atoms.
const MOST_ATOMS_OF_DEFINITIONS: usize = 4_000;

/// The fields of a state come first, then the deadlines' counters, and then the model's `let`s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Quantity(pub usize);

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    Field(FieldId, FieldKind),
    Counter(usize),
    Definition(&'a Definition),
}

/// The value of each quantity at one position. A variable counts from its least value, as its field does.
pub type Sample = Vec<i64>;

#[derive(Clone)]
pub struct Vocabulary {
    pub system: Arc<System>,
    /// Indices into the model's definitions.
    definitions: Vec<usize>,
}

impl Vocabulary {
    pub fn new(system: &Arc<System>) -> Self {
        let mut atoms = 0;
        let all = &system.model.spellings.definitions;
        let fits = |&index: &usize| {
            all[index].value.for_each_atom(&mut |_| atoms += 1);
            atoms <= MOST_ATOMS_OF_DEFINITIONS
        };
        Self { definitions: (0..all.len()).take_while(fits).collect(), system: system.clone() }
    }

    pub fn count(&self) -> usize {
        self.system.fields.len() + self.system.deadlines.len() + self.definitions.len()
    }

    /// Those that have more than one value.
    pub fn quantities(&self) -> impl Iterator<Item = Quantity> + '_ {
        (0..self.count()).map(Quantity).filter(|&it| self.range(it).min < self.range(it).max)
    }

    pub fn kind(&self, Quantity(index): Quantity) -> Kind<'_> {
        let System { fields, deadlines, model, .. } = &*self.system;
        match index.checked_sub(fields.len()) {
            None => Kind::Field(index, fields[index].kind),
            Some(deadline) if deadline < deadlines.len() => Kind::Counter(deadline),
            Some(past) => Kind::Definition(
                &model.spellings.definitions[self.definitions[past - deadlines.len()]],
            ),
        }
    }

    pub fn of_operand(&self, operand: Operand) -> Quantity {
        match operand {
            Operand::Field(field) => Quantity(field),
            Operand::Counter(deadline) => Quantity(self.system.fields.len() + deadline),
        }
    }

    pub fn range(&self, quantity: Quantity) -> Interval {
        let up_to = |max: u32| Interval { min: 0, max: max.into() };
        match self.kind(quantity) {
            Kind::Field(field, _) => up_to(self.system.fields[field].max),
            Kind::Counter(deadline) => up_to(self.system.deadlines[deadline].bound),
            Kind::Definition(definition) => definition.range.unwrap_or(up_to(1)),
        }
    }

    pub fn is_time(&self, quantity: Quantity) -> bool {
        matches!(self.kind(quantity), Kind::Counter(_) | Kind::Field(_, FieldKind::Elapsed(_)))
    }

    /// Whether its values have an order, so that it is compared and not listed.
    pub fn is_number(&self, quantity: Quantity) -> bool {
        match self.kind(quantity) {
            Kind::Field(_, FieldKind::Variable(id)) => {
                // The turn of a round is the one number that the model has no name for.
                let model = &self.system.model;
                let is_named = model.spellings.paths.contains_key(&Spelt::Variable(id));
                is_named && !model[id].boolean && model[id].enumeration.is_none()
            }
            Kind::Definition(definition) => definition.range.is_some(),
            _ => self.is_time(quantity),
        }
    }

    pub fn sample(&self, Position { state, counters }: &Position) -> Sample {
        let system = &self.system;
        let value = |&index: &usize| {
            system.model.spellings.definitions[index].value.value(&|atom| system.read(atom, state))
        };
        let stored = state.iter().chain(counters).map(|&value| value.into());
        stored.chain(self.definitions.iter().map(value)).collect()
    }

    /// Whether a time moves on with a tick at the position.
    pub fn runs(&self, quantity: Quantity, Position { state, .. }: &Position) -> bool {
        match self.kind(quantity) {
            Kind::Field(_, FieldKind::Elapsed(timer)) => self.system.keeps_value(timer, state),
            Kind::Counter(deadline) => {
                !self.system.holds(&self.system.deadlines[deadline].met, state)
            }
            _ => false,
        }
    }
}
