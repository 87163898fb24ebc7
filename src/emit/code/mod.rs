//! The supervisor as code.

mod options;

pub use options::{HeaderName, Name, Options, Target};

use crate::budget::{Budget, Stop};
use crate::synth::Supervisor;

pub struct Code {
    pub source: String,
    /// For C, where [`Options::header`] names one.
    pub header: Option<String>,
}

pub fn generate(_: &Supervisor, _: Target, _: &Options, _: &Budget) -> Result<Code, Stop> {
    todo!()
}
