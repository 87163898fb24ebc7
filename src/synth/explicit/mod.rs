//! The explicit engine.

use std::sync::Arc;

use super::{Engine, Game, Needs, Supervisor};
use crate::budget::{Budget, Stop};
use crate::lower::{Graph, System};

pub struct ExplicitGame {}

pub fn explore(_system: &Arc<System>, _budget: &Budget) -> Result<ExplicitGame, Stop> {
    todo!()
}

impl ExplicitGame {
    /// A state that is lost at once keeps only the refused move that loses it.
    pub fn graph(&self) -> &Graph {
        todo!()
    }

    /// The needs of every state of the graph for these bounds, also where the initial state loses.
    pub fn solve(&mut self, _bounds: &[Option<u32>], _budget: &Budget) -> Result<Solution, Stop> {
        todo!()
    }
}

pub struct Solution {}

impl Solution {
    pub fn needs(&self, _state: u32) -> Needs {
        todo!()
    }
}

impl Game for ExplicitGame {
    fn engine(&self) -> Engine {
        Engine::Explicit
    }
    fn solvable(&mut self, _bounds: &[Option<u32>], _budget: &Budget) -> Result<bool, Stop> {
        todo!()
    }
    fn supervisor(&mut self, _budget: &Budget) -> Result<Option<Supervisor>, Stop> {
        todo!()
    }
}
