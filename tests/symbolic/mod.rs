//! The symbolic engine: against the reference and the explicit engine on small models, and against
//! arithmetic on large ones.

mod arithmetic;
mod large;
mod limits;
mod random;

use crate::support::Workspace;

/// The states under supervision, in decimal.
#[track_caller]
fn states(model: &str, settings: &str) -> String {
    let command = format!("synth model.tdes --engine symbolic --json {settings}");
    let summary = Workspace::with_model(model).tdes(&command).json();
    assert_eq!(summary["engine"], "symbolic");
    summary["states"].as_str().unwrap().into()
}
