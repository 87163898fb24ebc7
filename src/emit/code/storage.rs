//! Which of a system's fields the generated state stores, and where.

use std::ops::Range;

use crate::lower::{FieldId, FieldKind, System};

pub struct Storage {
    /// The stored fields, in order.
    pub fields: Vec<FieldId>,
    /// The positions of the timers.
    pub timers: Range<usize>,
    positions: Vec<Option<u32>>,
}

impl Storage {
    pub fn new(system: &System) -> Self {
        let is_stored = |&field: &FieldId| match system.fields[field].kind {
            FieldKind::Location(_) | FieldKind::Variable(_) => true,
            // An event with the bounds [0, 0] counts no ticks, but it does stop them.
            FieldKind::Elapsed(timer) if system.upper(timer).is_some() => true,
            FieldKind::Elapsed(_) | FieldKind::Waited(_) | FieldKind::Waiting(_) => {
                system.fields[field].max > 0
            }
        };
        let mut fields: Vec<_> = (0..system.fields.len()).filter(is_stored).collect();
        // Dwell times lie among the waits, and all timers are to be side by side.
        fields.sort_by_key(|&field| matches!(system.fields[field].kind, FieldKind::Waiting(_)));
        let mut positions = vec![None; system.fields.len()];
        for (position, &field) in (0..).zip(&fields) {
            positions[field] = Some(position);
        }
        let is_timer =
            |field: &&FieldId| matches!(system.fields[**field].kind, FieldKind::Elapsed(_));
        let first = fields.iter().take_while(|field| !is_timer(field)).count();
        let timers = first..first + fields[first..].iter().take_while(is_timer).count();
        Self { fields, timers, positions }
    }

    /// `None` for a field that is always 0 and is not stored.
    pub fn find(&self, field: FieldId) -> Option<i64> {
        self.positions[field].map(i64::from)
    }

    pub fn position(&self, field: FieldId) -> i64 {
        self.find(field).expect("a field that can change is stored")
    }
}
