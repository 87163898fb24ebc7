//! The choice of an engine.

use std::sync::Arc;

use super::{Game, explicit};
use crate::budget::{Budget, Stop};
use crate::lower::System;

pub fn explore(system: &Arc<System>, budget: &Budget) -> Result<Box<dyn Game>, Stop> {
    Ok(Box::new(explicit::explore(system, budget)?))
}
