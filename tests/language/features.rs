//! Each construct means what its plain spelling means.

use super::{codes_of, diagnostics_of};
use crate::support::{Dfa, Workspace};

fn supervisor(workspace: &Workspace) -> Dfa {
    Dfa::from_json(&workspace.tdes("synth model.tdes --emit json --minimize").may_warn().json())
}

#[track_caller]
fn assert_twins(source: &str, plain: &str) {
    let [found, wanted] = [source, plain].map(|text| supervisor(&Workspace::with_model(text)));
    assert!(wanted.edges.len() > 1, "{plain}");
    found.assert_same_language(&wanted, source);
}

const SWITCHES: &str = "untimed;
    plant Switch() {
        event on, off prohibitible;
        activity Off initial marked { on -> On; }
        activity On { off -> Off; }
    }
    for i in 1..3 { plant S[i] = Switch(); }";

#[test]
fn an_instance_is_its_template_with_the_arguments_written_in() {
    assert_twins(
        "plant Left = Machine(1 s, 2, deliver); tick = 500 ms; event deliver in [1, 1];
        plant Machine(slowest: duration, batch: int, put: event) {
            event work in [1, slowest];
            var made: 0..batch = 0;
            activity Run initial marked when made == 0 {
                work when made < batch do made += 1 -> Run;
                put when made == batch do made = 0 -> Run;
            }
        }",
        "event `Left.work` in [1, 2]; event deliver in [1, 1];
        plant Left {
            activity Zero initial marked { `Left.work` -> One; }
            activity One { `Left.work` -> Two; }
            activity Two { deliver -> Zero; }
        }",
    );
}

#[test]
fn loops_declare_states_variables_and_edges() {
    assert_twins(
        "untimed;
        for i in 0..1 { for j in i..1 { const K = 10 * i + j; event e[K][-1]; } }
        plant P {
            activity A[0] initial marked { for j in 0..1 { e[j][-1] -> A[j + 1]; } }
            for i in 1..2 { var seen[i]: bool = i == 2; activity A[i] { e[11][-1] when seen[i] -> A[0]; } }
            for i in 1..0 { activity Never initial { } }
            activity Unused { }
        }
        spec S { state X initial { e[11][-1] -> X; } }
        plant Q { activity X initial { } alphabet e[0][-1]; }",
        "untimed; event `e[1][-1]`, `e[11][-1]`;
        plant P { activity A initial marked { `e[1][-1]` -> B; } activity B { `e[11][-1]` -> A; } }",
    );
}

#[test]
fn quantifiers_are_chains() {
    for (quantified, plain) in [
        ("any(i in 2..3: S[i].On)", "S[2].On or S[3].On"),
        ("all(i in 1..3: S[i].On)", "S[1].On and S[2].On and S[3].On"),
        (
            "count(i in 1..3: S[i].On) >= 2",
            "S[1].On and (S[2].On or S[3].On) or S[2].On and S[3].On",
        ),
        ("any(i in 1..3: any(j in i + 2..3: S[i].On and S[j].On))", "S[1].On and S[3].On"),
        ("S[1].On and all(i in 1..0: S[i].On) or any(i in 1..0: S[9].On)", "S[1].On"),
        ("any(i in 1..3: i < 3 and S[i].On and S[i + 1].On)", "S[2].On and (S[1].On or S[3].On)"),
        ("all(i in 0..2: i == 0 or S[2 / i].On)", "S[2].On and S[1].On"),
        ("S[1].On != S[2].On", "S[1].On and S[2].Off or S[1].Off and S[2].On"),
    ] {
        let [found, wanted] =
            [quantified, plain].map(|it| format!("{SWITCHES} require never {it};"));
        assert_twins(&found, &wanted);
    }
}

#[test]
fn terms_after_a_deciding_constant_are_still_checked_for_names_and_types() {
    let source = format!("{SWITCHES} require never false and Nowhere.On and 3;");
    assert_eq!(codes_of(&source, 1), ["E0201", "E0210"]);
}

#[test]
fn a_bool_parameter_is_read_afresh_in_each_state() {
    assert_twins(
        &format!(
            "{SWITCHES} spec Gate(go: event, safe: bool) {{ state A initial {{ go when safe -> A; }} }}
            spec G = Gate(S[1].on, S[2].On and not S[3].On);"
        ),
        &format!("{SWITCHES} require S[1].on only when S[2].On and S[3].Off;"),
    );
}

#[test]
fn updates_read_the_old_values_and_a_spec_refuses_to_leave_a_range() {
    let model = supervisor(&Workspace::with_model(
        "untimed; event swap, up, probe prohibitible;
        plant P { activity A initial { swap, up, probe -> A; } }
        spec S {
            var x: -1..1 = -1;
            var y: -1..1 = 1;
            state A initial { swap do x = y, y = x -> A; up do x += 1 -> A; probe when y == -1 and x == 1 -> A; }
        }",
    ));
    let allows = |run: &str| model.after(run.split(' ')).is_some();
    assert_eq!(
        ["swap probe", "probe", "up up", "up up up", "swap up"].map(allows),
        [true, false, true, false, false]
    );
}

#[test]
fn each_deadline_allows_exactly_its_ticks() {
    let press = "tick = 500 ms; event start, finish in [1, inf] prohibitible forcible;
        plant P { activity Idle initial marked { start -> Busy; } activity Busy { finish -> Idle; } }";
    for (rule, before, longest) in [
        ("require leave P.Busy within 2 s", "tick start", Some(4)),
        ("require leave P.Busy strictly within 2 s", "tick start", Some(3)),
        ("require finish within 3 ticks after start", "tick start", Some(3)),
        ("require reach P.Idle strictly within 3 ticks after start", "tick start", Some(2)),
        ("require reach P.Busy within 1.5 s", "tick start tick finish", Some(3)),
        ("require reach P.Busy within 1.5 s once", "", Some(3)),
        ("require reach P.Busy within 1.5 s once", "tick start tick finish", None),
        ("cover rest: P.Idle within (2 + 3) ticks", "tick start", Some(5)),
        ("cover rest: P.Idle", "tick start", None),
    ] {
        let model = supervisor(&Workspace::with_model(format!("{press} {rule};")));
        let allows =
            |ticks| model.after(before.split_whitespace().chain(vec!["tick"; ticks])).is_some();
        assert_eq!((0..10).find(|&ticks| !allows(ticks + 1)), longest, "{rule}");
    }
}

#[test]
fn a_component_without_the_word_marked_is_indifferent() {
    for (mark, status) in [("", 0), ("marked when false", 3)] {
        let source = format!("{SWITCHES} spec Extra {{ state A initial {mark} {{ }} }}");
        Workspace::with_model(source)
            .tdes("synth model.tdes --json")
            .exits(status)
            .may_warn()
            .run();
    }
    let in_empty_loop =
        "spec Extra { state A initial { } for i in 1..0 { state B[i] marked { } } }";
    Workspace::with_model(format!("{SWITCHES} {in_empty_loop}"))
        .tdes("synth model.tdes")
        .exits(3)
        .run();
}

#[test]
fn includes_are_relative_and_read_once() {
    let workspace =
        Workspace::with_model("include \"lib/a.tdes\"; include \"lib/b.tdes\"; const N = 3;");
    workspace.write("lib/a.tdes", "include \"deep/switches.tdes\";");
    workspace.write("lib/b.tdes", "include \"../lib/deep/switches.tdes\"; require never S[N].On;");
    workspace.write("lib/deep/switches.tdes", SWITCHES);
    let plain = Workspace::with_model(format!("{SWITCHES} require never S[3].On;"));
    supervisor(&workspace).assert_same_language(&supervisor(&plain), "includes");
}

#[test]
fn events_states_and_components_may_share_a_name_and_inner_names_hide_outer_ones() {
    assert_twins(
        "untimed; event `1`, go; const n = 5;
        plant `1` { activity `1` initial marked { `1` -> go; } activity go { go -> `1`; } }
        plant T(n: int) { event go; var k: 0..n = 0; activity A initial { go when k < n do k += 1 -> A; } }
        plant M = T(1);",
        "untimed; event `1`, go, `M.go`;
        plant P { activity A initial marked { `1` -> B; } activity B { go -> A; } }
        plant M { activity A initial { `M.go` -> B; } activity B { } }",
    );
}

#[test]
fn dormant_text_is_not_judged_by_its_values() {
    let source = format!(
        "{SWITCHES} const N = 0;
        for i in 1..N {{ const SHARE = 6 / N; event e in [4, 2]; plant M[i] {{ activity A initial {{ }} }} require never M[i + 1].A; }}
        plant Oven(n: int, d: duration) {{
            event done in [2 s, d];
            var x: 1..n = 0;
            activity A[0] initial {{ done, tick -> A[n]; done -> A[1]; }}
            for i in 1..n {{ activity A[i] {{ }} }}
        }}"
    );
    assert_eq!(codes_of(&source, 0), [""; 0]);
}

#[test]
fn a_warning_fails_only_where_denied() {
    let source = format!("{SWITCHES} event spare;");
    assert_eq!(diagnostics_of(&source, &[0])[0]["severity"], "warning");
    Workspace::with_model(source)
        .tdes("check model.tdes --deny-warnings")
        .exits(1)
        .may_warn()
        .run();
}
