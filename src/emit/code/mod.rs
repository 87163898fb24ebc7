//! The supervisor as code.
//!
//! One [`plan::Plan`] turns the model and the decision into constant tables. Each target's template
//! adds the same short program that reads them, so code does not grow with the model, and no
//! expression of the model meets a compiler's nesting limit or a linter.

mod bytecode;
mod decision;
mod describe;
mod identifiers;
mod options;
mod plan;
mod render;
mod storage;
mod table;
mod text;

pub use options::{HeaderName, Name, Options, Target};

use crate::budget::{Budget, Stop};
use crate::synth::Supervisor;
use crate::synth::decision::Decision;

pub struct GeneratedCode {
    pub source: String,
    /// For C, where [`Options::header`] names one.
    pub header: Option<String>,
}

pub fn generate(
    supervisor: &Supervisor,
    target: Target,
    options: &Options,
    budget: &Budget,
) -> Result<GeneratedCode, Stop> {
    budget.enter("generating code");
    let system = &supervisor.system;
    let diagram = match supervisor.winning.decision(budget)? {
        Decision::Needs(diagram) => diagram.minimised(system, budget)?,
        Decision::Zones(diagram) => {
            let small = diagram.minimised(system, budget)?;
            return Err(Stop::TooLarge {
                what: format!(
                    "no code for zones yet: {} nodes {} leaves {} zones {} differences",
                    small.nodes.len(),
                    small.leaves.len(),
                    small.leaves.iter().flatten().count(),
                    small.leaves.iter().flatten().flatten().count()
                ),
                advice: String::new(),
            });
        }
    };
    let plan = plan::Plan::new(system, &diagram, budget)?;
    render::render(&system.model, &plan, target, options, budget)
}
