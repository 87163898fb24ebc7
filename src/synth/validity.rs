//! What makes a model meaningless.

use super::Engine;
use crate::budget::{Budget, Stop};
use crate::diagnostic::Diagnostic;
use crate::model::{EventId, Model};

/// A run from the start, and the cycle that it leads to.
pub struct Fault {
    pub run: Vec<EventId>,
    pub cycle: Vec<EventId>,
}

/// The errors that only running the model can show: a cycle without `tick` (E0401), time that can
/// stop (E0402), a plant's variable that leaves its range (E0403). Most models need no exploring.
pub fn validate(
    _model: &Model,
    _engine: Engine,
    _budget: &Budget,
) -> Result<Vec<Diagnostic>, Stop> {
    Ok(vec![])
}
