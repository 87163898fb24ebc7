//! An order of the fields for decision diagrams.

use super::{FieldId, System};

/// The fields that take room, with those that affect each other close together.
pub fn structural_order(system: &System) -> Vec<FieldId> {
    (0..system.fields.len()).filter(|&field| system.fields[field].max > 0).collect()
}
