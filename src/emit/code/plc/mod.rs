//! What only Structured Text has: a choice of clock, and a whole program around the scan block.

mod names;
mod task;
mod terminals;

use serde::Serialize;

use crate::budget::Stop;
use crate::model::Model;
pub use names::refuse_hidden_keywords;
use task::Task;
use terminals::Terminals;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PlcOptions {
    /// Adds a program that wires the scan block to terminals, and a task that runs it.
    pub program: bool,
    /// The scan block reads a count, and no `TIME` or `LTIME`.
    pub count_clock: bool,
}

/// What the templates need to know of those choices.
#[derive(Serialize)]
pub struct Plc {
    pub counts: bool,
    program: Option<Program>,
}

#[derive(Serialize)]
struct Program {
    task: Task,
    terminals: Terminals,
}

impl Plc {
    pub fn new(model: &Model, options: PlcOptions, needs_ltime: bool) -> Result<Self, Stop> {
        // A whole program has to load as it is, and OpenPLC has no `LTIME`.
        let counts = model.timed && (options.count_clock || options.program && needs_ltime);
        let program = match options.program {
            true => Some(Program { task: Task::new(model)?, terminals: Terminals::new(model)? }),
            false => None,
        };
        Ok(Self { counts, program })
    }
}
