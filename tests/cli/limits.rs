//! A model that is too large gets exit 4 and advice.

use super::{ENDLESS, GOOD};
use crate::support::{Workspace, example};

#[test]
fn each_limit_is_named_with_its_flag() {
    let workspace = Workspace::with_model(example("line"));
    for (flag, value, words) in [
        ("--max-states", "1_000", "the limit of 1000 states"),
        ("--max-memory", "24M", "the memory limit of 24 MB"),
        ("--timeout", "0.2", "the time limit of 0.2 s"),
    ] {
        let outcome = workspace.tdes(ENDLESS).args([flag, value]).exits(4).run();
        assert_eq!(outcome.complains(words).complains(flag).stdout, "");
    }
}

#[test]
fn limits_that_are_not_reached_change_nothing() {
    let workspace = Workspace::with_model(GOOD);
    let limited = "lower model.tdes --max-states 5 --max-memory 1.5GiB --timeout 1e6 --threads 3";
    assert_eq!(workspace.tdes(limited).run(), workspace.tdes("lower model.tdes").run());
    workspace.tdes("lower model.tdes --max-states 4").exits(4).run();
}

#[test]
#[cfg(unix)]
fn a_small_address_space_gives_a_message_and_not_an_abort() {
    let workspace = Workspace::with_model(example("line"));
    let outcome = workspace.shell(&format!("ulimit -v 250000; tdes {ENDLESS}")).exits(4).run();
    outcome.complains("the memory limit");
}

#[test]
fn the_deepest_nesting_fits_on_the_stack() {
    let nested = (0..99).fold("P.B".to_owned(), |inner, _| format!("not (P.A or {inner} and P.B)"));
    let workspace = Workspace::with_model(format!("{GOOD}require go only when {nested};"));
    for engine in ["explicit", "symbolic", "zones"] {
        workspace.tdes("synth model.tdes --emit c --engine").args([engine]).run();
    }
}

#[test]
fn a_limit_names_its_phase_and_what_weighs_most() {
    let workspace = Workspace::with_model(example("level_crossing"));
    let outcome =
        workspace.tdes("synth model.tdes --engine explicit --max-states 1000").exits(4).run();
    outcome.complains("while exploring").complains("timers: `Track[1].enter` (2,800 ticks)");
}
