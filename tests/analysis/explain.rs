use serde_json::{Value, json};

use super::judge::{is_read, keeping};
use super::{CELL, PRESS, rows, vehicle};
use crate::reference;
use crate::support::{Description, Workspace};

pub fn names(members: &Value) -> Vec<&str> {
    rows(members).iter().map(|member| member["name"].as_str().unwrap()).collect()
}

/// The members have the effect, and lose it without any one that no other reads.
#[track_caller]
fn assert_minimal(
    model: &Description,
    members: &[&str],
    has_effect: impl Fn(&Description) -> bool,
) {
    assert!(has_effect(&keeping(model, members)), "{members:?} are not enough\n{model}");
    for spec in (0..model.components.len()).filter(|&index| model.components[index].is_spec) {
        let name = model.component_name(spec);
        assert!(
            members.contains(&name.as_str()) || !is_read(model, members, &name),
            "{members:?} read {name}\n{model}"
        );
    }
    for member in members {
        let rest: Vec<_> = members.iter().copied().filter(|other| other != member).collect();
        let smaller = keeping(model, &rest);
        if !is_read(model, &rest, member) && reference::faults(&smaller).is_empty() {
            assert!(!has_effect(&smaller), "{members:?} do not need {member}\n{model}");
        }
    }
}

#[test]
fn every_conflict_is_minimal() {
    let mut sizes = [0; 3];
    for model in reference::valid_models(14_000..14_280) {
        let solvable = reference::supervisor(&model).is_some();
        let workspace = Workspace::with_model(model.to_string());
        let report = workspace
            .tdes("explain model.tdes --json")
            .exits(if solvable { 0 } else { 3 })
            .may_warn()
            .json();
        assert_eq!(report["solvable"], solvable);
        if !solvable {
            let conflict = names(&report["conflict"]);
            assert_minimal(&model, &conflict, |part| reference::supervisor(part).is_none());
            sizes[conflict.len().min(2)] += 1;
        }
    }
    assert!(sizes.iter().all(|&count| count > 0), "conflicts by size: {sizes:?}");
}

#[test]
fn every_set_that_refuses_an_event_is_minimal() {
    let mut refusals = 0;
    for model in reference::valid_models(15_000..15_300) {
        let Some(supervisor) = reference::supervisor(&model) else { continue };
        let (supervised, plant) = (supervisor.automaton, reference::tick_automaton(&model));
        let mut random = fastrand::Rng::with_seed(1);
        let mut run: Vec<&str> = Vec::new();
        let refused = (0..30).find_map(|_| {
            let allowed = &supervised.edges[supervised.after(run.clone())?];
            let refused = plant.edges[plant.after(run.clone())?]
                .keys()
                .find(|&event| !allowed.contains_key(event));
            if refused.is_none() {
                run.push(random.choice(allowed.keys())?);
            }
            refused
        });
        let Some(event) = refused else { continue };
        let workspace = Workspace::with_model(model.to_string());
        let ask = || {
            workspace
                .tdes("explain model.tdes")
                .args(["--after", &run.join(" "), "--event", event])
                .exits(3)
        };
        let report = ask().args(["--json"]).may_warn().json();
        assert_eq!((&report["allowed"], &report["accepted"]), (&json!(false), &json!(run.len())));
        assert_minimal(&model, &names(&report["conflict"]), |part| {
            let whole = run.iter().copied().chain([event.as_str()]);
            reference::supervisor(part).unwrap().automaton.after(whole).is_none()
        });
        let text = ask().may_warn().run();
        assert!(!text.says("is refused").stdout.contains("too large"), "{}\n{model}", text.stdout);
        refusals += 1;
    }
    assert!(refusals > 25, "only {refusals} refusals");
}

#[test]
fn a_requirement_keeps_the_specs_that_it_reads() {
    let workspace = Workspace::with_model(CELL);
    let report = workspace.tdes("explain model.tdes --json").exits(3).json();
    let kinds: Value =
        rows(&report["conflict"]).iter().map(|member| member["kind"].clone()).collect();
    assert_eq!(kinds, json!(["spec", "spec", "require"]));
}

#[test]
fn a_spec_that_alone_breaks_a_cycle_without_tick_is_blamed_and_the_deadline_is_not() {
    let workspace = Workspace::with_model(
        "event noise; event done in [1, 1];
         plant P { activity Busy initial { noise -> Busy; done -> Idle; } activity Idle marked {} }
         require reach P.Idle within 5 ticks;
         spec Quiet { state A initial { noise -> B; } state B {} }",
    );
    assert_eq!(
        names(&workspace.tdes("explain model.tdes --json").exits(3).json()["conflict"]),
        ["Quiet"]
    );
}

#[test]
fn one_culprit_is_found_among_many_members() {
    let innocent = "for i in 1..300 { require oil only when Press.Idle; }\n";
    let workspace = Workspace::with_model(
        format!("{innocent}{PRESS}{innocent}")
            .replace("Press.Service within 6", "Press.Idle within 0")
            + "cover work: Press.Service;",
    );
    let report = workspace.tdes("explain model.tdes --json").exits(3).may_warn().json();
    assert_eq!(names(&report["conflict"]), ["maintenance", "work"]);
}

#[test]
fn synth_gives_the_short_form_by_itself() {
    let outcome = vehicle(2, 9).tdes("synth model.tdes").exits(3).run();
    outcome.complains("cover charge").complains("`service` needs 3 ticks; you wrote 2");
    assert_eq!(outcome.stdout, "");
}

#[test]
fn synth_still_names_the_bound_where_a_conflict_costs_too_much() {
    // Without its spec, the counter runs through more states than are allowed.
    let workspace = Workspace::with_model(
        "event count in [1, inf] prohibitible; event done in [3, 3];
         plant C { var n: 0..999 = 0; activity On initial { count when n < 999 do n += 1 -> On; } }
         plant P { activity Busy initial { done -> Idle; } activity Idle marked {} }
         spec Still { alphabet count; state S initial {} }
         require soon: reach P.Idle within 2 ticks;",
    );
    let outcome =
        workspace.tdes("synth model.tdes --engine explicit --max-states 50").exits(3).run();
    outcome.complains("too tight").complains("`soon` needs 3 ticks; you wrote 2");
}

#[test]
fn a_forced_event_names_the_deadline_behind_it() {
    let workspace = Workspace::with_model(PRESS);
    let ask = |after: &str| workspace.tdes("explain model.tdes --event oil --after").args([after]);
    let late = "tick tick tick tick tick tick";
    let report = ask(late).args(["--json"]).json();
    assert_eq!((&report["allowed"], &report["forced"]), (&json!(true), &json!(true)));
    assert_eq!(
        (names(&report["forced_by"]), names(&report["conflict"])),
        (vec!["maintenance"], vec![])
    );
    ask(late).run().says("`oil` is forced, because `tick` is refused");
    ask("tick").run().says("`oil` is allowed");
}

#[test]
fn a_late_cover_brings_along_the_spec_whose_marks_make_it_late() {
    let workspace = Workspace::with_model(
        "event go prohibitible forcible;
         plant P { activity A initial { go -> B; } activity B {} }
         spec Went { state No initial { go -> Yes; } state Yes marked {} }
         cover soon: true within 1 tick;",
    );
    let report =
        workspace.tdes("explain model.tdes --after tick --event tick --json").exits(3).json();
    assert_eq!(names(&report["conflict"]), ["Went", "soon"]);
}

#[test]
fn an_event_that_the_plant_cannot_do_gets_the_reason() {
    let workspace = Workspace::with_model(PRESS);
    let ask = |after, event| {
        workspace
            .tdes("explain model.tdes")
            .args(["--after", after, "--event", event])
            .exits(3)
            .run()
    };
    ask("", "finish").says("`Press` is at `Idle`, with no edge for `finish`");
    ask("", "start").says("has been enabled for 0 ticks, and its lower bound is 1");
    ask("oil tick", "tick").says("`oiled` is at its upper bound");
    ask("tick oiled", "tick").says("it stops at event 2 of `--after`, `oiled`");
    workspace
        .tdes("explain model.tdes --event")
        .args(["tick tick"])
        .exits(2)
        .run()
        .complains("one event");
}
