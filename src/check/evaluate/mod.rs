//! Gives expressions their types and values, for the passes that declare and define.
//!
//! The files here call each other because the language is recursive: an expression holds names,
//! durations and quantifiers, and their indices, amounts and ranges are expressions again.

mod arithmetic;
mod choices;
mod deferred;
mod expressions;
mod guards;
mod lookup;
mod loops;
mod probes;
mod read;
mod resolve;
mod time;

pub use arithmetic::Operation;
pub use expressions::DEEPEST;
pub use guards::{Fault, Guards, Hazard};
pub use loops::Repetition;
pub use probes::Probes;
pub use read::free_paths;
pub use time::Rounding;

use crate::check::clock::Clock;
use crate::check::entities::Wanted;
use crate::check::namespace::Namespace;
use crate::check::reporter::Reporter;
use crate::check::scope::Scope;
use crate::model::Model;
use crate::syntax::tree::Path;

/// Names that stood where only a constant, a type or a template can, and were not found to be one.
pub type Premature<'t> = Vec<(&'t Path, Wanted, Scope<'t>)>;

/// A pass lends these for one expression. The model is only read.
pub struct Evaluator<'a, 't> {
    pub reporter: &'a mut Reporter<'t>,
    pub names: &'a mut Namespace<'t>,
    pub clock: &'a mut Clock,
    pub guards: &'a mut Guards,
    pub model: &'a Model,
    /// Present while names are still being declared, when only constants can be read.
    pub premature: Option<&'a mut Premature<'t>>,
    /// Present in a rules file.
    pub probes: Option<&'a mut Probes>,
}
