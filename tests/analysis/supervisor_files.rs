//! `verify --supervisor`.

use serde_json::{Value, json};

use super::{PRESS, rows, vehicle};
use crate::reference;
use crate::support::{Outcome, Workspace, example};

const VERIFY: &str = "verify model.tdes --supervisor sup.json";

fn press_with(change: impl FnOnce(&mut Value)) -> Workspace {
    let workspace = Workspace::with_model(PRESS);
    let mut automaton = workspace.tdes("synth model.tdes --minimize --emit json").json();
    change(&mut automaton);
    workspace.write("sup.json", automaton.to_string());
    workspace
}

fn failing(workspace: &Workspace) -> Vec<String> {
    let report = workspace.tdes(VERIFY).args(["--json"]).exits(3).json();
    let failed = rows(&report["checks"]).iter().filter(|check| check["holds"] == false);
    failed.map(|check| check["name"].as_str().unwrap().into()).collect()
}

fn rejected(workspace: &Workspace) -> Outcome {
    workspace.tdes(VERIFY).exits(2).run()
}

#[test]
fn every_synthesised_supervisor_passes() {
    let mut verified = 0;
    for (index, model) in reference::valid_models(11_000..11_220).enumerate() {
        let workspace = Workspace::with_model(model.to_string());
        let synth = workspace.tdes("synth model.tdes --json -o sup.json");
        if synth
            .args((index % 2 == 0).then_some("--minimize"))
            .exits_any(&[0, 3])
            .may_warn()
            .run()
            .status
            == 0
        {
            workspace.tdes(VERIFY).may_warn().run().says("checks hold");
            verified += 1;
        }
    }
    assert!(verified > 45, "only {verified} models have a supervisor");
}

#[test]
fn a_supervisor_for_looser_bounds_shows_its_true_worst_case() {
    let loose = vehicle(5, 9).tdes("synth model.tdes --emit json").run().stdout;
    let workspace = vehicle(4, 9);
    workspace.write("sup.json", loose);
    assert_eq!(failing(&workspace), ["service"]);
    workspace.tdes(VERIFY).exits(3).run().says("worst case 5 ticks, bound 4");
}

#[test]
fn a_missing_transition_on_an_uncontrollable_event_is_caught() {
    let workspace = press_with(|automaton| {
        automaton["transitions"].as_array_mut().unwrap().retain(|step| step[1] != "finish");
    });
    assert_eq!(failing(&workspace)[0], "controllable");
    workspace.tdes(VERIFY).exits(3).run().says("the supervisor has no transition on `finish`");
}

#[test]
fn the_marks_of_the_file_count() {
    let workspace = press_with(|automaton| automaton["marked"] = json!([]));
    assert_eq!(failing(&workspace), ["nonblocking", "maintenance"]);
    workspace.tdes(VERIFY).exits(3).run().says("not among its `marked`");
}

#[test]
fn the_order_of_the_events_does_not_matter() {
    let workspace = press_with(|automaton| automaton["events"].as_array_mut().unwrap().reverse());
    workspace.tdes(VERIFY).run().says("All 4 checks hold");
}

#[test]
fn a_file_for_another_model_is_named_as_such() {
    let workspace = press_with(|_| {});
    workspace.write("model.tdes", PRESS.replace("finish", "finished"));
    rejected(&workspace)
        .complains("another model: it has the event `finish`")
        .complains("`finished`");
    workspace.write("model.tdes", PRESS.replace("oil prohibitible forcible", "oil prohibitible"));
    rejected(&workspace).complains("`oil` is forcible in the supervisor, but not in the model");
}

#[test]
fn events_that_the_file_does_not_list_stay_free_with_a_warning() {
    let workspace = Workspace::with_model(example("line"));
    workspace.tdes("synth model.tdes --set N=2 -o sup.json").run();
    let outcome = workspace.tdes(VERIFY).args(["--set", "N=3"]).exits(3).may_warn().run();
    outcome.complains("may be for another model").complains("M[3].start M[3].finish");
}

#[test]
fn a_damaged_file_gets_its_cause() {
    let workspace = press_with(|automaton| automaton["transitions"][0][2] = 9999.into());
    rejected(&workspace).complains("`sup.json`").complains("names state 9999");
    workspace.write("sup.json", &workspace.read("sup.json")[..100]);
    rejected(&workspace).complains("cut short");
    workspace
        .tdes("verify model.tdes --supervisor none.json")
        .exits(2)
        .run()
        .complains("no such file");
    workspace.tdes("verify - --supervisor -").exits(2).run().complains("cannot both");
}
