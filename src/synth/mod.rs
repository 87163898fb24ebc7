//! Synthesis: two engines, and the one supervisor that both return.

mod auto;
mod diagram;
pub mod explicit;
mod supervisor;
pub mod symbolic;
mod validity;

use std::sync::Arc;

pub use crate::lower::{Denial, Needs, Position};
pub use diagram::{Bit, Branch, Diagram, Node};
pub use supervisor::{Control, Occurs, Supervisor, Winning};
pub use validity::{Fault, validate};

use crate::budget::{Budget, Stop};
use crate::lower::System;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    #[default]
    Auto,
    Explicit,
    Symbolic,
}

impl Engine {
    /// Does a job in this engine's way.
    pub fn choose<T: Send>(
        self,
        budget: &Budget,
        explicit: impl FnOnce(&Budget) -> Result<T, Stop>,
        symbolic: impl FnOnce(&Budget) -> Result<T, Stop> + Send,
    ) -> Result<T, Stop> {
        match self {
            Self::Auto => budget.race(explicit, symbolic),
            Self::Explicit => explicit(budget),
            Self::Symbolic => symbolic(budget),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Explicit => "explicit",
            Self::Symbolic => "symbolic",
        }
    }
}

/// A system that has been explored once, and can be solved for any bounds.
pub trait Game: Send {
    /// The engine at work. It is `Auto` only until the first answer.
    fn engine(&self) -> Engine;

    /// Whether a supervisor exists with one bound for each deadline. `None` asks whether some
    /// finite bound will do.
    fn solvable(&mut self, bounds: &[Option<u32>], budget: &Budget) -> Result<bool, Stop>;

    /// The needs of the initial state at the last bounds that were solvable, where the engine has
    /// them at hand. No bounds that are no looser, and below all of these, have a supervisor.
    fn initial_needs(&self) -> Needs {
        Needs::new()
    }

    /// The supervisor for the bounds as written, if there is one.
    fn supervisor(&mut self, budget: &Budget) -> Result<Option<Supervisor>, Stop>;
}

/// Explores a valid system. Parallel work runs on the current thread pool.
pub fn explore(
    system: &Arc<System>,
    engine: Engine,
    budget: &Budget,
) -> Result<Box<dyn Game>, Stop> {
    match engine {
        Engine::Auto => Ok(Box::new(auto::AutoGame::new(system))),
        Engine::Explicit => Ok(Box::new(explicit::explore(system, budget)?)),
        Engine::Symbolic => symbolic::explore(system, budget),
    }
}
