use std::collections::BTreeSet;

use serde_json::json;

use super::{ODD_NAMES, PRESS, printed_run, strings, vehicle};
use crate::reference;
use crate::support::Workspace;

#[test]
fn random_runs_keep_to_the_reference_and_end_with_its_choices() {
    let (mut runs, mut forcing) = (0, 0);
    for (seed, model) in reference::valid_models(17_000..17_180).enumerate() {
        let Some(supervisor) = reference::supervisor(&model) else { continue };
        let (supervised, plant) = (supervisor.automaton, reference::tick_automaton(&model));
        let workspace = Workspace::with_model(model.to_string());
        let report = workspace
            .tdes(&format!("simulate model.tdes --random 25 --seed {seed} --json"))
            .may_warn()
            .json();
        let trace = strings(&report["trace"]);
        let allowed = &supervised.edges[supervised.after(trace.clone()).unwrap()];
        let eligible = &plant.edges[plant.after(trace.clone()).unwrap()];
        assert!(trace.len() == 25 || allowed.is_empty(), "{model}");
        assert_eq!(
            BTreeSet::from_iter(strings(&report["enabled"])),
            allowed.keys().map(String::as_str).collect(),
            "{model}"
        );
        let must_force = eligible.contains_key("tick") && !allowed.contains_key("tick");
        assert_eq!(report["must_force"], must_force, "{model}");
        let scripted =
            workspace.tdes("simulate model.tdes --json --events").args([trace.join(" ")]);
        assert_eq!(scripted.may_warn().json(), report);
        (runs, forcing) = (runs + 1, forcing + u32::from(must_force));
    }
    assert!(runs > 35 && forcing > 0, "{runs} runs, {forcing} end in forcing");
}

#[test]
fn the_seed_decides_the_run() {
    let workspace = vehicle(5, 9);
    let run =
        |seed| workspace.tdes("simulate model.tdes --random 40 --seed").args([seed]).run().stdout;
    assert_eq!(run("1"), run("1"));
    assert_ne!(run("1"), run("2"));
}

#[test]
fn the_end_of_a_script_shows_activities_timers_and_slack() {
    let workspace = Workspace::with_model(PRESS);
    let run =
        workspace.tdes("simulate model.tdes --events").args(["oil tick oiled tick start tick"]);
    insta::assert_snapshot!(run.run().stdout);
}

#[test]
fn a_refused_event_ends_the_script_and_says_why() {
    let workspace = Workspace::with_model(PRESS);
    let run = || workspace.tdes("simulate model.tdes --events").args(["tick ".repeat(9)]).exits(3);
    let report = run().args(["--json", "--random", "5"]).json();
    assert_eq!(
        (&report["accepted"], &report["enabled"], &report["must_force"]),
        (&json!(6), &json!(["oil"]), &json!(true))
    );
    run()
        .run()
        .says("forced: oil")
        .says("disabled: tick start")
        .says("can wait no longer")
        .says("event 7");
}

#[test]
fn an_unknown_event_gets_the_nearest_name() {
    let wrong = |model, events| {
        Workspace::with_model(model)
            .tdes("simulate model.tdes --events")
            .args([events])
            .exits(2)
            .run()
    };
    wrong(PRESS, "tick strat").complains("no event `strat`").complains("did you mean `start`?");
    wrong(PRESS, "xyzzy").complains("tick start finish oil oiled");
    wrong(ODD_NAMES, "tick go on").complains("'`go on`'");
    wrong(ODD_NAMES, "tick `go on").complains("never closed");
}

#[test]
fn a_printed_run_can_be_pasted_whatever_its_names() {
    let workspace = Workspace::with_model(ODD_NAMES);
    let first = workspace.tdes("simulate model.tdes --random 60").run().stdout;
    let trace = printed_run(&first, "trace");
    assert!(trace.contains("`go on`") && trace.contains("`a``b`"), "{trace}");
    assert_eq!(workspace.tdes("simulate model.tdes --events").args([trace]).run().stdout, first);
}

#[test]
fn commas_line_breaks_and_decomposed_accents_are_read_too() {
    let workspace = Workspace::with_model(PRESS.replace("start", "démarre"));
    let run = workspace
        .tdes("simulate model.tdes --json --events")
        .args(["tick,de\u{301}marre,\r\n tick"]);
    assert_eq!(run.json()["trace"], json!(["tick", "démarre", "tick"]));
}

#[test]
fn without_a_supervisor_only_the_unsupervised_plant_runs() {
    let workspace = vehicle(2, 9);
    workspace.tdes("simulate model.tdes --random 3").exits(3).run().complains("--unsupervised");
    assert_eq!(workspace.tdes("simulate model.tdes --json").exits(3).json()["solvable"], false);
    let idle =
        workspace.tdes("simulate model.tdes --unsupervised --events").args(["tick ".repeat(4)]);
    idle.run().says("`service`: late, at 3 ticks").says("late by 2 ticks");
}

#[test]
fn a_long_run_shows_its_two_ends() {
    let text = vehicle(5, 9).tdes("simulate model.tdes --random 1000").run().stdout;
    assert!(text.contains("events not shown") && text.lines().count() < 230);
    assert_eq!(printed_run(&text, "trace").split(' ').count(), 1000);
}

#[test]
fn a_trace_of_many_ticks_is_printed_short_and_replays() {
    let workspace = Workspace::with_model(
        "event `go on` prohibitible; event done in [30000, 30000];
         plant P { activity A initial marked { `go on` -> B; } activity B { done -> A; } }
         require leave P.B within 29999 ticks;",
    );
    let report = workspace.tdes("verify model.tdes --engine explicit").exits(3).run().stdout;
    let trace = printed_run(&report, "trace");
    assert_eq!(trace, "`go on` tick*30000");
    let replayed = workspace.tdes("simulate model.tdes --unsupervised --events").args([trace]);
    replayed.run().says("late by 1 tick").says("enabled: done");
}

#[test]
fn a_name_with_a_star_is_not_a_count() {
    let workspace = Workspace::with_model(
        "untimed; event `a b`, `a b*10` prohibitible;
         plant P { activity A initial marked { `a b`, `a b*10` -> A; } }",
    );
    let run = |events: &str| workspace.tdes("simulate model.tdes --events").args([events]);
    let trace = |events| run(events).args(["--json"]).json()["trace"].clone();
    assert_eq!(trace("`a b`*2 `a b*10` `a b*10`*1"), json!(["a b", "a b", "a b*10", "a b*10"]));
    let ten = ["`a b`"; 10].join(" ");
    assert_eq!(printed_run(&run(&ten).run().stdout, "trace"), ten);
    run("`a b`*99999999999999999999999").exits(2).run().complains("at most 10000000 events");
    run("`a c`*3").exits(2).run().complains("no event `a c`");
}

#[test]
fn a_trace_too_long_to_paste_is_left_out() {
    let text = vehicle(5, 9).tdes("simulate model.tdes --random 20000").run().stdout;
    assert!(text.contains("trace: (20000 events, too many to print)") && text.len() < 50_000);
}
