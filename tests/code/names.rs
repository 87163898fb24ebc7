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

const NAMESAKES: &str = "event go in [1, inf] prohibitible;
    group Pump { enum Mode { Off, On } input mode: Mode = Off; }
    group Valve { enum Mode { On, Off } input mode: Mode = Off; }
    group Panel { enum Gate { Open, Shut } input wish: Gate = Shut; }
    plant Gate { activity Shut initial { go -> Open; } activity Open { go -> Shut; } }
    group G { plant H { activity I initial { go; } } }
    plant `G.H` { activity J initial { go; } }
    plant `G.H #1` { activity K initial { go; } }";

#[test]
fn enums_and_components_of_one_name_keep_their_own_values() {
    let workspace = Workspace::with_model(NAMESAKES);
    let code = workspace.tdes("synth model.tdes --emit c").may_warn().run().stdout;
    for constant in
        ["PUMP_MODE_OFF = 0", "VALVE_MODE_OFF = 1", "GATE_SHUT = 0", "PANEL_WISH_SHUT = 1"]
    {
        assert!(
            code.contains(&format!(" SUP_VALUE_{constant}")),
            "no {constant} in:\n{code:.9000}"
        );
    }
    assert!(!code.contains("SUP_VALUE_MODE_"));
    workspace.tdes("synth model.tdes -o sup.py").may_warn().run();
    let script = "import sup; print(*sorted(map(sup.Supervisor().activity, sup.COMPONENTS)))";
    assert_eq!(workspace.program("python3").args(["-c", script]).run().stdout, "I J K Shut\n");
}
