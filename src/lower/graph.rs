//! The reachable states of a system and its moves, in compressed rows.

use super::System;
use crate::budget::{Budget, Stop};
use crate::model::{EventId, Expr};

/// The target of an eligible move that a spec, a `never` or an `only when` refuses.
pub const REFUSED: u32 = u32::MAX;

/// States are numbered breadth first from 0, on any number of threads.
pub struct Graph {}

impl Graph {
    /// Explores everything reachable by [`System::step`], on the current thread pool.
    pub fn explore(_system: &System, _budget: &Budget) -> Result<Self, Stop> {
        todo!()
    }
    pub fn states(&self) -> usize {
        todo!()
    }
    /// Every eligible event with its target, which may be [`REFUSED`]. The order is fixed, but is not that of the ids.
    pub fn moves(&self, _state: u32) -> impl Iterator<Item = (EventId, u32)> + Clone + '_ {
        std::iter::empty()
    }
    /// The value of each field.
    pub fn unpack(&self, _state: u32) -> Vec<u32> {
        todo!()
    }
    /// The predicate's value in each state.
    pub fn evaluate(&self, _predicate: &Expr) -> Vec<bool> {
        todo!()
    }
    /// A shortest run from the initial state.
    pub fn trace_to(&self, _state: u32) -> Vec<EventId> {
        todo!()
    }
    /// The reverse rows, built on first use.
    pub fn predecessors(&self, _budget: &Budget) -> Result<&Predecessors, Stop> {
        todo!()
    }
}

pub struct Predecessors {}

impl Predecessors {
    /// The source of each move into the state, once for each move.
    pub fn of(&self, _state: u32) -> &[u32] {
        todo!()
    }
}
