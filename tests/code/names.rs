//! The identifiers that programs spell, which must not change.

use super::awkward;
use crate::support::{Workspace, example};

/// Each pair is an identifier, and the start of the name in the comment on its line.
fn assert_spells(format: &str, pairs: &[(&str, &str)]) {
    let workspace = Workspace::with_model(awkward::named());
    let code = workspace.tdes(&format!("synth model.tdes --emit {format}")).may_warn().run().stdout;
    for (identifier, name) in pairs {
        let declares = |line: &&str| line.trim_start().split([' ', ',']).next() == Some(identifier);
        let line = code.lines().find(declares).unwrap_or_else(|| panic!("no {identifier}"));
        assert!(line.contains(&format!(" {name}")), "{identifier} is not {name}: {line}");
    }
}

#[test]
fn every_rival_for_an_identifier_gets_a_number_but_tick() {
    assert_spells(
        "c",
        &[
            ("SUP_EVENT_TICK", "tick"),
            ("SUP_EVENT_TICK_1", "Tick"),
            ("SUP_EVENT_COUNT_1", "count"),
            ("SUP_EVENT_GO_1", "go_1"),
            ("SUP_EVENT_GO_2", "GO"),
            ("SUP_EVENT_GO_4", "go"),
            ("SUP_EVENT_GROSSE_2", "größe"),
            ("SUP_EVENT_U542F_U52A8", "启动"),
        ],
    );
    assert_spells("rust", &[("SelfV1", "Self"), ("ALLV1", "ALL"), ("E11V2", "11"), ("Int", "int")]);
    assert_spells("st", &[("req_GO_2", "GO"), ("req_go_4", "go"), ("req_END_IF", "END_IF")]);
}

#[test]
fn a_name_that_would_not_compile_is_a_usage_error() {
    let workspace = Workspace::with_model(example("line"));
    for (name, cause) in [
        ("2nd", "begins with a letter"),
        ("a__b", "single underscores"),
        ("a_", "single underscores"),
        ("größe", "only A-Z"),
        ("a_name_that_is_too_long", "at most 20"),
        ("size", "`size_t`"),
        ("uint_fast8", "`uint_fast8_t`"),
    ] {
        workspace
            .tdes("synth model.tdes -o sup.c --name")
            .args([name])
            .exits(2)
            .run()
            .complains(cause);
    }
    workspace.tdes("synth model.tdes -o a\"b.c").exits(2).run().complains("cannot include");
    assert_eq!(workspace.files(), ["model.tdes"]);
}
