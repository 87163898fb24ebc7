//! The symbolic engine.

use std::sync::Arc;

use super::Game;
use crate::budget::{Budget, Stop};
use crate::lower::System;
use crate::model::EventId;

pub fn explore(_system: &Arc<System>, _budget: &Budget) -> Result<Box<dyn Game>, Stop> {
    todo!()
}

/// A shortest run whose last event takes a plant's variable out of its range.
pub fn run_out_of_range(_system: &System, _budget: &Budget) -> Result<Option<Vec<EventId>>, Stop> {
    todo!()
}

/// A shortest run to a state where neither `tick` nor an uncontrollable event is eligible.
pub fn run_that_stops_time(
    _system: &System,
    _budget: &Budget,
) -> Result<Option<Vec<EventId>>, Stop> {
    todo!()
}

/// A shortest run to a cycle made of `suspects` alone, and that cycle.
pub fn cycle_without_tick(
    _system: &System,
    _suspects: &[EventId],
    _budget: &Budget,
) -> Result<Option<super::Fault>, Stop> {
    todo!()
}
