//! The first states as a set, which is never listed.

use super::bdd::{Bdd, When};
use super::space::{Space, literals};
use crate::budget::Stop;
use crate::lower::FieldId;
use crate::model::{Comparison, FirstValues};

use super::word::Word;

impl Space {
    /// Every first state. This mirrors `System::first_state`.
    pub fn initial(&self) -> Result<Bdd, Stop> {
        let Self { system, order, manager } = self;
        let mut fixed: Vec<_> = system.first_state(&[]).into_iter().map(Some).collect();
        let mut terms = vec![self.predicate(&system.model.first_condition())?];
        if let Some(rules) = &system.rules {
            terms.extend(self.conditions(&[rules.book.initially])?);
        }
        for field in system.open_fields() {
            fixed[field] = None;
            terms.push(self.between(field, 0, system.fields[field].max)?);
        }
        for (field, ends) in system.first_waits() {
            fixed[field] = None;
            terms.push(manager.xor(&self.is(field, When::Now, 1)?, &self.predicate(ends)?)?);
        }
        let fixed = fixed.into_iter().enumerate().filter_map(|(id, value)| Some((id, value?)));
        let bits = fixed.flat_map(|(id, value)| literals(order.field(id), When::Now, value));
        terms.push(manager.cube(bits)?);
        manager.all(terms)
    }

    /// Where no field is out of its range.
    pub fn in_range(&self) -> Result<Bdd, Stop> {
        let fields = self.system.fields.iter().enumerate().filter(|(_, field)| field.max > 0);
        let terms = fields.map(|(id, field)| self.between(id, 0, field.max));
        self.manager.all(terms.collect::<Result<_, _>>()?)
    }

    /// Where the field holds one of `low..=high`, whatever else its bits could hold.
    pub fn between(&self, field: usize, low: u32, high: u32) -> Result<Bdd, Stop> {
        let (manager, bits) = (&self.manager, self.order.field(field));
        // All that the bits can hold, or a comparison with the field's maximum would fold away.
        let most = u32::MAX.checked_shr(u32::BITS - bits.len() as u32).unwrap_or(0);
        let value = manager.word(bits, When::Now, most)?;
        manager.and(
            &manager.compare(&value, Comparison::GreaterOrEqual, &Word::constant(low.into()))?,
            &manager.compare(&value, Comparison::LessOrEqual, &Word::constant(high.into()))?,
        )
    }

    /// Of a set of first states that is not empty: the least values, and the state that has them.
    pub fn least_first_state(&self, states: &Bdd) -> Result<(FirstValues, Bdd), Stop> {
        self.least_values(states, self.system.open_fields())
    }

    /// The set that has only this state.
    pub fn state(&self, state: &[u32]) -> Result<Bdd, Stop> {
        let fields = state.iter().enumerate();
        self.manager
            .cube(fields.flat_map(|(id, &it)| literals(self.order.field(id), When::Now, it)))
    }

    /// The least values that the fields have in a set that is not empty, and the states that have them.
    pub fn least_values(
        &self,
        states: &Bdd,
        fields: impl Iterator<Item = FieldId>,
    ) -> Result<(Vec<u32>, Bdd), Stop> {
        let manager = &self.manager;
        let (mut values, mut left) = (Vec::new(), states.clone());
        for field in fields {
            let mut value = 0;
            for &bit in self.order.field(field).iter().rev() {
                let clear = manager.and(&left, &manager.cube([(When::Now.level(bit), false)])?)?;
                value = value << 1 | u32::from(clear.is_empty());
                if !clear.is_empty() {
                    left = clear;
                }
            }
            values.push(value);
        }
        Ok((values, left))
    }
}
