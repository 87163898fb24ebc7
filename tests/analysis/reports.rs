//! The JSON of `explain` and `bounds` holds all that their text says.

use serde_json::json;

use super::{PRESS, rows, strings};
use crate::support::Workspace;

/// The press must work, so a stroke can keep it from its oil for 5 ticks.
fn busy_press(oil_within: &str) -> Workspace {
    let text = PRESS.replace("within 6 ticks", oil_within);
    Workspace::with_model(text + "require output: reach Press.Busy within 5 s;")
}

#[test]
fn an_explanation_has_its_story_and_its_remedies() {
    let workspace = busy_press("within 4 ticks");
    let report = workspace.tdes("explain model.tdes --json").exits(3).json();
    let text = workspace.tdes("explain model.tdes").exits(3).run();
    let story = &report["story"];
    text.says(&format!("trace: {}\n", strings(&story["trace"]).join(" ")));
    assert_eq!(
        (&story["ending"], &story["broken"]["name"]),
        (&json!("late"), &json!("maintenance"))
    );
    let last = json!({ "event": "tick", "why": "nothing_to_force" });
    assert_eq!(rows(&story["turns"]).last(), Some(&last));
    assert_eq!((&story["loop"], &report["incomplete"]), (&json!([]), &json!(null)));

    let remedies = rows(&report["remedies"]);
    let lines = remedies.iter().map(|remedy| format!("  {}\n", remedy["text"].as_str().unwrap()));
    assert!(text.stdout.ends_with(&format!("What would help\n{}", lines.collect::<String>())));
    let of_kind = |kind: &str| remedies.iter().find(|remedy| remedy["kind"] == kind).unwrap();
    assert_eq!(of_kind("bound")["deadline"]["name"], "maintenance");
    assert_eq!(of_kind("bound")["bound"], 5);
    assert_eq!(of_kind("no_bound")["deadline"]["name"], "output");
    assert_eq!(of_kind("forcible")["event"], "finish");
    assert_eq!(of_kind("event_bounds")["event"], "start");
    assert_eq!(of_kind("event_bounds")["event_bounds"], json!([0, null]));
}

#[test]
fn a_decision_has_its_reason_and_what_would_follow() {
    let workspace = busy_press("within 6 ticks");
    let ask = |after: &str, event: &str| {
        let run = workspace.tdes("explain model.tdes --json").exits_any(&[0, 3]).may_warn();
        run.args(["--after", after, "--event", event]).json()
    };
    let refused = ask("tick*3", "start");
    assert_eq!(
        (&refused["reason"], &refused["story"]["ending"]),
        (&json!("losing"), &json!("late"))
    );
    assert_eq!(
        strings(&refused["story"]["trace"]).join(" "),
        "tick tick tick start tick tick tick tick"
    );
    assert_eq!(rows(&refused["story"]["turns"]).len(), 4);
    assert_eq!(ask("", "finish")["reason"], "ineligible");
    assert_eq!(ask("", "tick")["reason"], json!(null));
    assert_eq!(ask("tick*6", "oil")["reason"], "late");
    assert_eq!(ask("tick*3 start", "oil")["event"], "start");

    let either = "event a, b in [1, inf] prohibitible forcible;
        plant P { activity Idle initial { a -> Done; b -> Done; } activity Done {} }
        require reach P.Done within 1 tick;";
    let forced = Workspace::with_model(either)
        .tdes("explain model.tdes --after tick --event a --json")
        .json();
    assert_eq!((&forced["forced"], &forced["alternatives"]), (&json!(true), &json!(["b"])));
}

#[test]
fn bounds_have_their_unit_and_the_value_for_a_shared_one() {
    let report = busy_press("strictly within 7 ticks").tdes("bounds model.tdes --json").json();
    assert_eq!((&report["unit"], &report["tick_microseconds"]), (&json!("tick"), &json!(500_000)));
    let strictly: Vec<_> = rows(&report["deadlines"]).iter().map(|row| &row["strictly"]).collect();
    assert_eq!(strictly, [false, true, false]);
    assert_eq!(report["shared"], json!([]));

    // One job at a time, of 2 ticks each: one can be done after 2 ticks, and both after 4.
    let jobs = "for i in 1..2 {
            event start[i] prohibitible forcible;
            event done[i] in [2, 2];
            plant Job[i] {
                activity New initial { start[i] -> Busy; }
                activity Busy { done[i] -> Done; }
                activity Done {}
            }
            require reach Job[i].Done within 9 ticks;
        }
        require never Job[1].Busy and Job[2].Busy;";
    let report = Workspace::with_model(jobs).tdes("bounds model.tdes --json").json();
    assert_eq!(report["deadlines"][1]["tightest"], 2);
    assert_eq!(report["shared"], json!([{ "deadlines": [0, 1], "tightest": 4 }]));
}
