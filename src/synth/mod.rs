//! The engines, and what each of them offers: synthesis, verification and the checks of validity.

mod auto;
pub mod decision;
mod diagram;
mod engine;
pub mod explicit;
pub mod guards;
pub mod losses;
pub mod policy;
mod solutions;
pub mod sufficient;
mod supervisor;
mod symbolic;
mod validity;
pub mod verification;
pub mod zones;

pub use crate::lower::{Denial, Needs, Position};
pub use auto::{Tables, best_for_rules, explore, smallest_tables};
pub use diagram::{Bit, Branch, Diagram, Node};
pub use engine::{Engine, Game};
pub use policy::Policy;
pub use supervisor::{Control, FirstStates, Occurs, Supervisor, Winning};
pub use symbolic::SetGame;
pub use validity::validate;

use engine::Method;
use solutions::Solutions;
use supervisor::kept;
use validity::{Fault, Flaw};
