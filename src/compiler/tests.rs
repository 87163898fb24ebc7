//! What the command line cannot show reliably, because its memory limit counts the program's own code.

use std::path::Path;

use super::Compiler;
use super::disk::Disk;
use crate::budget::{Budget, Limits, Stop};
use crate::check::Setting;
use crate::synth::Engine;

/// Nobody samples the process here, so the limit only sets the room in the table of nodes.
fn states_of_the_line(memory: u64) -> Result<Option<String>, Stop> {
    let budget = Budget::new(Limits { memory: Some(memory), ..Limits::default() });
    let settings = &[("N", "30"), ("CAPACITY", "2")]
        .map(|(name, value)| Setting { name: name.into(), value: value.into() });
    let compiler = Compiler { settings, engine: Engine::Symbolic, ..Compiler::new(&Disk, &budget) };
    let text = include_bytes!("../../examples/line.tdes");
    let program = compiler.compile(Path::new("line.tdes"), text)?.program.unwrap();
    Ok(program.synthesise_and_count()?.states)
}

#[test]
fn collecting_garbage_changes_no_result() {
    // With a quarter of the room the live nodes do not fit, so the table is collected all the time.
    assert!(matches!(states_of_the_line(1 << 20), Err(Stop::TooLarge { .. })));
    assert_eq!(states_of_the_line(4 << 20), Ok(Some("830446239116283031584230486864".into())));
}
