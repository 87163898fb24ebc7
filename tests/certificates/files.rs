//! What a rules file may hold, and what the commands do with it.

use std::fmt::Write;

use serde_json::json;

use super::judge::ENGINES;
use crate::support::{Workspace, example};

const WORKSHOP: &str = include_str!("workshop.tdes");
const STORED: &str = include_str!("workshop_v1.rules");
const VERIFY: &str = "verify model.tdes --supervisor sup.rules --timeout 60";
const SIMULATE: &str = "simulate model.tdes --supervisor sup.rules --timeout 60";

const PRESS: &str = "const LIMIT = 10 ticks;
event start in [1, inf] prohibitible forcible;
event finish in [2, 4];
plant Press {
    activity Idle initial marked { start -> Busy; }
    activity Busy { finish -> Idle; }
}
require output: reach Press.Busy within LIMIT;
";

fn with(model: &str, rules: impl AsRef<[u8]>) -> Workspace {
    let workspace = Workspace::with_model(model);
    workspace.write("sup.rules", rules);
    workspace
}

#[test]
fn a_stored_file_of_version_1_holds_in_every_engine() {
    let workspace = with(WORKSHOP, STORED);
    for engine in ENGINES {
        let report = workspace.tdes(VERIFY).args(["--json", "--engine", engine]).json();
        let worst = report["checks"].as_array().unwrap().iter().map(|check| &check["worst"]);
        assert_eq!(
            json!(Vec::from_iter(worst)),
            json!([null, null, 6, 6, null, null, 4]),
            "{engine}"
        );
    }
}

#[test]
fn a_file_without_rules_leaves_only_the_only_when_lines() {
    for text in ["", "\u{feff}// Nothing.\r\n/* { */", "version 1;"] {
        let outcome = with(WORKSHOP, text).tdes(VERIFY).exits(3).run();
        outcome.says("holds  require rest").says("FAILS  require never");
    }
}

#[test]
fn settings_and_includes_reach_the_rules() {
    let workspace = with(
        "include \"parts/a.tdes\"; include \"parts/../parts/press.tdes\";",
        "force when waited(output) >= LIMIT - SPARE;",
    );
    workspace
        .write("parts/a.tdes", "include \"press.tdes\"; const SPARE = 3 ticks;")
        .write("parts/press.tdes", PRESS);
    workspace
        .tdes(VERIFY)
        .args(["--set", "LIMIT=20 ticks"])
        .run()
        .says("worst case 17 ticks, bound 20");
}

#[test]
fn requirements_with_one_text_go_by_their_number() {
    let model = format!("{PRESS}{}", "require reach Press.Busy within 3 ticks;".repeat(2));
    let rules = "force when waited(`reach Press.Busy within 3 ticks`[2]) == 3 ticks;";
    with(&model, rules).tdes(VERIFY).run().says("worst case 3 ticks, bound 10");
}

#[test]
fn safe_rounding_moves_no_time_of_a_rule() {
    let model = format!("tick = 1 s; rounding safe; {PRESS}");
    with(&model, "force when waited(output) >= 4 s;").tdes(VERIFY).run().says("worst case 4 ticks");
}

#[test]
fn a_deep_graph_of_lets_is_neither_copied_nor_followed_by_recursion() {
    let mut rules = String::from("let c0 = waited(output) >= 5 ticks;\n");
    for index in 1..=1500 {
        let earlier = format!("c{}", index - 1);
        writeln!(rules, "let c{index} = Press.Idle and {earlier} or Press.Busy and {earlier};")
            .unwrap();
    }
    let workspace = with(PRESS, rules + "force when c1500; initially not c1500;");
    for engine in ENGINES {
        workspace.tdes(VERIFY).args(["--engine", engine]).run().says("worst case 5 ticks");
    }
    workspace.tdes(SIMULATE).args(["--events", "tick*9"]).exits(3).run().says("event 6 of the run");
}

#[test]
fn the_length_of_a_wait_costs_nothing() {
    let workspace = with(PRESS, "force when waited(output) >= LIMIT;");
    let long = ["--set", "LIMIT=1000000000 ticks"];
    workspace.tdes(VERIFY).args(long).run().says("worst case 1000000000 ticks");
    let simulate =
        workspace.tdes(SIMULATE).args(long).args(["--json", "--events", "tick*2000000000"]);
    let report = simulate.exits(3).json();
    assert_eq!((&report["accepted"], &report["must_force"]), (&json!(1_000_000_000), &json!(true)));
}

#[test]
fn a_force_with_nothing_to_force_is_shown_with_its_rule() {
    let workspace =
        with(PRESS, "force when waited(output) >= 9 ticks;\nforce when elapsed(finish) == 1 tick;");
    insta::assert_snapshot!(workspace.tdes(VERIFY).exits(3).run().stdout);
}

#[test]
fn a_refusal_names_its_rule_at_the_prompt_too() {
    let workspace = with(
        PRESS,
        "\nallow start when waited(output) > 2 ticks;\nforce when waited(output) > 3 ticks;",
    );
    let refused = workspace.tdes(SIMULATE).args(["--events", "tick start"]).exits(3).run();
    refused.says("sup.rules:2:1").says("the condition for `start` does not hold");
    let asked = workspace.tdes(SIMULATE).stdin("tick*4\nwhy start\n").run();
    asked.says("`start` is forced, because `tick` is refused").says("sup.rules:3:1");
}

#[test]
fn a_random_run_keeps_to_the_rules_and_is_drawn() {
    let workspace = with(WORKSHOP, STORED);
    let outcome =
        workspace.tdes(SIMULATE).args("--random 200 --waits --chart run.svg".split(' ')).run();
    outcome.says("start: door=false").says("Cell[2].Press.finish");
    assert!(!outcome.stdout.contains("breaks") && !outcome.stdout.contains("late"));
    assert!(workspace.read("run.svg").contains("model.tdes, supervised"));
    let dropped = workspace.tdes(SIMULATE).args(["--start", "door=true", "--json"]).exits(2).run();
    dropped.complains("the supervisor keeps no first state");
}

#[test]
fn simulate_takes_an_automaton_too() {
    let workspace = Workspace::with_model(example("vehicle"));
    workspace.tdes("synth model.tdes -o sup.json").run();
    let [own, from_file] = ["", "--supervisor sup.json"].map(|flag| {
        workspace.tdes(format!("simulate model.tdes --json --random 40 {flag}").trim()).json()
    });
    for field in ["trace", "enabled", "must_force"] {
        assert_eq!(own[field], from_file[field]);
    }
    let idle = workspace.tdes("simulate model.tdes --supervisor sup.json --events tick*99");
    idle.exits(3).run().says("the supervisor has no transition on `tick` there");
}

#[test]
fn a_warning_about_the_rules_can_be_denied() {
    let workspace =
        with(PRESS, "force when waited(output) >= 5 ticks or elapsed(start) > 2 ticks;");
    workspace.tdes(VERIFY).may_warn().run().complains("W0601");
    workspace
        .tdes(VERIFY)
        .args(["--deny-warnings"])
        .may_warn()
        .exits(1)
        .run()
        .complains("the rules have 1 warning");
}

#[test]
fn the_words_of_rules_mean_nothing_in_a_model() {
    let model = "event allow, force in [1, inf] prohibitible; const elapsed = 1;
        plant P { var turn: 0..3 = elapsed; activity waited initial marked { allow, force when turn < 2; } }";
    let workspace =
        with(model, "allow allow when P.turn == elapsed; allow force when not P.waited;");
    let report = workspace.tdes(SIMULATE).args(["--json", "--events", "tick"]).may_warn().json();
    assert_eq!(report["enabled"], json!(["tick", "allow"]));
    for condition in ["0 < P.turn < 3", "elapsed(force) > 1 tick"] {
        workspace.write("model.tdes", format!("{model} require never {condition};"));
        workspace.tdes("check model.tdes").exits(1).run().complains("E010");
    }
}

#[test]
fn the_library_verifies_and_simulates_under_rules() {
    let model = tdes::compile("press.tdes", PRESS).unwrap();
    let rules = "force when waited(output) >= 2 ticks;";
    assert_eq!(model.verify_supervisor(rules).unwrap().checks[2].worst, Some(Some(2)));
    let mut run = model.simulator_under(rules).unwrap();
    run.restart("").unwrap();
    assert!(run.run("tick*3").unwrap_err().to_string().contains("<supervisor>:1:1"));
    assert_eq!(run.forced(), ["start"]);
    let Err(error) = model.verify_supervisor("allow finish when true;") else {
        panic!("it is accepted")
    };
    assert_eq!((error.kind(), error.diagnostics().len()), (tdes::ErrorKind::Model, 1));
}
