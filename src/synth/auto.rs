//! The choice of an engine.

use std::sync::Arc;

use super::{Game, explicit};
use crate::budget::{Budget, Stop};
use crate::lower::System;

/// So many states are explored before a decision diagram could be set up.
pub const FEW_STATES: usize = 1 << 18;

pub fn explore(system: &Arc<System>, budget: &Budget) -> Result<Box<dyn Game>, Stop> {
    Ok(Box::new(explicit::explore(system, budget)?))
}
