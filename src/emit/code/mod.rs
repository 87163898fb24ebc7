//! The supervisor as code.
//!
//! One [`plan::Plan`] turns the model and the decision into constant tables. Each target's template
//! adds the same short program that reads them, so code does not grow with the model, and no
//! expression of the model meets a compiler's nesting limit or a linter.

pub(super) mod bytecode;
mod clocks;
mod comparisons;
mod decision;
pub(super) mod describe;
mod identifiers;
mod options;
pub(super) mod plan;
mod plc;
mod ports;
pub(super) mod reasons;
mod render;
mod signals;
pub(super) mod storage;
pub(super) mod table;
pub(super) mod text;

pub use options::{HeaderName, Name, Options, Target};
pub use plc::PlcOptions;

use crate::budget::{Budget, Stop};
use crate::synth::{Engine, Supervisor, smallest_tables};

pub struct GeneratedCode {
    pub source: String,
    /// For C, where [`Options::header`] names one.
    pub header: Option<String>,
}

pub fn generate(
    supervisor: &Supervisor,
    engine: Engine,
    target: Target,
    options: &Options,
    budget: &Budget,
) -> Result<GeneratedCode, Stop> {
    budget.enter("generating code");
    let system = &supervisor.system;
    let tables = smallest_tables(supervisor, engine, budget)?;
    let plan = plan::Plan::new(system, &tables, budget)?;
    let code =
        render::render(&system.model, supervisor.round.is_some(), &plan, target, options, budget)?;
    if options.plc.program {
        plc::refuse_hidden_keywords(&code.source)?;
    }
    Ok(code)
}
