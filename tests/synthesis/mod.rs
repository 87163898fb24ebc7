//! Lowering, synthesis and minimisation, against the reference.

mod first_states;
mod known;
mod minimal;
mod rules;
mod sufficient;
mod summary;

use std::ops::Range;

use crate::reference::{self, Fault};
use crate::support::description::{Event, Form, Label, Requirement};
use crate::support::{Description, Dfa, Workspace};

/// `TDES_SEEDS=20000` runs a longer search.
fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("TDES_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn lowering_gives_the_tick_automaton() {
    for model in reference::valid_models(seeds(200)) {
        let workspace = Workspace::with_model(model.to_string());
        let lowered =
            Dfa::from_json(&workspace.tdes("lower model.tdes --emit json").may_warn().json());
        let wanted = reference::tick_automaton(&model);
        lowered.assert_same_language(&wanted, &model);
        assert_eq!(lowered.size(), wanted.size(), "\n{model}");
    }
}

#[test]
fn the_activity_graph_is_the_plant_with_its_timing_taken_out() {
    let by_hand = |model: &Description| model.components.iter().any(|c| c.has(Label::Tick));
    for model in reference::valid_models(seeds(60)).filter(|model| !by_hand(model)) {
        let workspace = Workspace::with_model(model.to_string());
        let graph = Dfa::from_json(
            &workspace.tdes("lower model.tdes --activities --emit json").may_warn().json(),
        );
        let events = vec![Event::default(); model.events.len()];
        let untimed = Description { timed: false, events, pauses: Vec::new(), ..model.clone() };
        graph.assert_same_language(&reference::tick_automaton(&untimed), &model);
    }
}

#[test]
fn synthesis_gives_the_language_of_the_papers_algorithms() {
    for model in reference::valid_models(seeds(500)) {
        let workspace = Workspace::with_model(model.to_string());
        let synth =
            workspace.tdes("synth model.tdes --engine explicit --json -o sup.json").may_warn();
        let Some(wanted) = reference::supervisor(&model) else {
            assert_eq!(synth.exits(3).json()["solvable"], false);
            assert_eq!(workspace.files(), ["model.tdes"]);
            continue;
        };
        let summary = synth.json();
        assert_eq!(summary["solvable"], true);
        if !model.has_deadlines() {
            assert_eq!(summary["states"], wanted.states.to_string(), "\n{model}");
        }
        let written = serde_json::from_str(&workspace.read("sup.json")).unwrap();
        Dfa::from_json(&written).assert_same_language(&wanted.automaton, &model);
    }
}

#[test]
fn minimising_gives_the_one_smallest_automaton_numbered_breadth_first() {
    for model in reference::valid_models(seeds(200)) {
        let Some(wanted) = reference::supervisor(&model) else { continue };
        let workspace = Workspace::with_model(model.to_string());
        let written = workspace.tdes("synth model.tdes --emit json --minimize").may_warn().json();
        let minimal = Dfa::from_json(&written);
        minimal.assert_same_language(&wanted.automaton, &model);
        assert_eq!(minimal.size(), wanted.automaton.minimal().size(), "\n{model}");

        let mut highest = 0;
        for transition in written["transitions"].as_array().unwrap() {
            let target = transition[2].as_u64().unwrap();
            assert!(target <= highest + 1, "{transition} skips a number\n{model}");
            highest = highest.max(target);
        }
    }
}

#[test]
fn a_model_is_refused_exactly_when_it_has_a_fault() {
    let mut seen = Vec::new();
    for model in reference::small_models(seeds(500)) {
        let faults = reference::faults(&model);
        if faults.is_empty() {
            // The other tests run these.
            continue;
        }
        let workspace = Workspace::with_model(model.to_string());
        let report = workspace.tdes("check model.tdes --json").exits(1).json();
        let diagnostics = report["diagnostics"].as_array().unwrap().iter();
        for error in diagnostics.filter(|found| found["severity"] == "error") {
            let fault = match error["code"].as_str().unwrap() {
                "E0401" => Fault::CycleWithoutTick,
                "E0402" => Fault::TimeStops,
                "E0403" => Fault::OutOfRange,
                _ => panic!("{error}\n{model}"),
            };
            assert!(faults.contains(&fault), "{error} is not among {faults:?}\n{model}");
            seen.push(fault);
        }
    }
    for fault in [Fault::CycleWithoutTick, Fault::TimeStops, Fault::OutOfRange] {
        assert!(seen.contains(&fault), "no model has {fault:?}");
    }
}

/// A test on models that are all trivial, or all hopeless, would prove little.
#[test]
fn each_feature_is_in_models_whose_supervisor_has_work_to_do() {
    let models: Vec<_> = reference::valid_models(0..500).collect();
    let restricted: Vec<_> = models.iter().filter(|model| is_restricted(model)).collect();
    assert!(restricted.len() * 5 > models.len(), "{} of {}", restricted.len(), models.len());
    let found: Vec<_> = restricted.into_iter().flat_map(features).collect();
    let wanted = "untimed fresh variables plant-tick spec-tick never only-when task cover reach \
                  leave after once respond heartbeat strictly input paused for hold unless";
    for feature in wanted.split(' ') {
        assert!(found.iter().filter(|&&name| name == feature).count() >= 3, "too few: {feature}");
    }
}

fn is_restricted(model: &Description) -> bool {
    reference::supervisor(model).is_some_and(|supervisor| {
        let size = supervisor.automaton.minimal().size();
        size.0 > 2 && size != reference::tick_automaton(model).minimal().size()
    })
}

fn features(model: &Description) -> Vec<&'static str> {
    let ticks = |spec| model.components.iter().any(|c| c.is_spec == spec && c.has(Label::Tick));
    let strict = |r: &Requirement| matches!(r, Requirement::Deadline { strictly: true, .. });
    let flags = [
        ("untimed", !model.timed),
        ("fresh", model.fresh_marking),
        ("variables", !model.variables.is_empty()),
        ("plant-tick", ticks(false)),
        ("spec-tick", ticks(true)),
        ("input", !model.inputs.is_empty()),
        ("paused", !model.pauses.is_empty()),
        ("strictly", model.requirements.iter().any(strict)),
    ];
    let forms = model.requirements.iter().map(|requirement| match requirement {
        Requirement::Never(_) => "never",
        Requirement::OnlyWhen(..) => "only-when",
        Requirement::Dwell { holds: true, .. } => "hold",
        Requirement::Dwell { .. } => "for",
        Requirement::Task(_) => "task",
        Requirement::Deadline { form, .. } => match form {
            Form::Cover(_) => "cover",
            Form::Reach(_) => "reach",
            Form::Leave(_) => "leave",
            Form::ReachAfter(..) => "after",
            Form::ReachOnce(_) => "once",
            Form::Unless(..) => "unless",
            _ if form.is_heartbeat() => "heartbeat",
            Form::Respond { .. } => "respond",
        },
    });
    flags.into_iter().filter_map(|(name, used)| used.then_some(name)).chain(forms).collect()
}
