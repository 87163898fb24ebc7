//! Seeded random models.

use std::ops::Range;

use serde_json::Value;

use crate::reference::{self, moves::State};
use crate::support::description::Requirement;
use crate::support::{Description, Dfa, Outcome, Workspace};

/// `TDES_SEEDS=20000` runs a longer search.
fn seeds(usual: u64) -> Range<u64> {
    let count = std::env::var("TDES_SEEDS").map_or(usual, |count| count.parse().unwrap());
    50_000..50_000 + count
}

/// From the explicit engine, then from the symbolic one.
fn from_both(model: &Description, command: &str) -> [Outcome; 2] {
    let workspace = Workspace::with_model(model.to_string());
    ["explicit", "symbolic"].map(|engine| {
        let run = workspace.tdes(command).args(["model.tdes", "--engine", engine]);
        run.exits_any(&[0, 1, 3]).may_warn().run()
    })
}

#[test]
fn the_language_is_that_of_the_papers_algorithms() {
    for model in reference::valid_models(seeds(200)) {
        let workspace = Workspace::with_model(model.to_string());
        let synth = workspace.tdes("synth model.tdes --engine symbolic --emit json");
        match reference::supervisor(&model) {
            Some(wanted) => {
                Dfa::from_json(&synth.may_warn().json())
                    .assert_same_language(&wanted.automaton, &model);
            }
            None => assert_eq!(synth.exits(3).run().stdout, ""),
        }
    }
}

/// The summary has the number of states, and the events that are disabled or forced.
#[test]
fn both_engines_give_the_same_summary() {
    let mut late = 0;
    for model in reference::valid_models(seeds(200)) {
        let [explicit, symbolic] = from_both(&model, "synth --count");
        assert_eq!(explicit, symbolic, "\n{model}");
        late += usize::from(symbolic.stdout.contains("As a deadline nears"));
    }
    assert!(late > 0, "no model had an event that is disabled only when time is short");
}

/// Large bounds take another path to the answer.
#[test]
fn both_engines_give_the_same_summary_where_some_bounds_are_large() {
    for mut model in reference::valid_models(seeds(120)).filter(Description::has_deadlines) {
        for requirement in model.requirements.iter_mut().step_by(2) {
            if let Requirement::Deadline { written, .. } = requirement {
                *written += 1 << (8 + 2 * *written);
            }
        }
        let [explicit, symbolic] = from_both(&model, "synth --count");
        assert_eq!(explicit, symbolic, "\n{model}");
    }
}

#[test]
fn both_engines_find_the_same_bounds() {
    for model in reference::valid_models(seeds(120)).filter(Description::has_deadlines) {
        let [explicit, symbolic] = from_both(&model, "bounds --front --json");
        assert_eq!(explicit, symbolic, "\n{model}");
    }
}

/// The engines may choose different runs of the same length.
#[test]
fn both_engines_give_the_same_verdicts_with_equally_short_traces() {
    for model in reference::valid_models(seeds(180)) {
        let [explicit, symbolic] =
            from_both(&model, "verify --json").map(|outcome| outcome.json()["checks"].clone());
        for check in symbolic.as_array().unwrap() {
            let end = replay(&model, State::initial(&model), &check["trace"]);
            assert!(replay(&model, end.clone(), &check["loop"]) == end, "{check}\n{model}");
        }
        assert_eq!(without_runs(explicit), without_runs(symbolic), "\n{model}");
    }
}

fn without_runs(mut checks: Value) -> Value {
    for check in checks.as_array_mut().unwrap() {
        check["trace"] = check["trace"].as_array().map(Vec::len).into();
        for field in ["loop", "compact_trace", "compact_loop"] {
            check[field] = Value::Null;
        }
    }
    checks
}

/// Panics on an event that the plant cannot do, or that a spec refuses.
fn replay(model: &Description, from: State, events: &Value) -> State {
    let unguarded = reference::moves::unguarded(model);
    events.as_array().into_iter().flatten().fold(from, |state, event| {
        let mut moves = state.successors(&unguarded).into_iter();
        let taken = moves.find(|(label, _)| *event == label.to_string());
        taken.unwrap_or_else(|| panic!("{event} cannot happen in {events}\n{model}")).1
    })
}

#[test]
fn both_engines_find_the_same_faults() {
    let mut seen = Vec::new();
    for model in reference::small_models(seeds(400)) {
        if !reference::faults(&model).is_empty() {
            let [explicit, symbolic] = from_both(&model, "synth --count");
            assert_eq!(faults(&explicit), faults(&symbolic), "\n{model}");
            seen.extend(faults(&symbolic).into_iter().map(|(code, _)| code));
        }
    }
    seen.sort();
    seen.dedup();
    assert_eq!(seen, ["E0401", "E0402", "E0403"]);
}

/// The code of each error, and the length of the run that shows it.
fn faults(outcome: &Outcome) -> Vec<(String, usize)> {
    let errors = outcome.stderr.split("error[").skip(1);
    let fault = |error: &str| {
        let run = error.split_once("a run that gets there:").map_or("", |(_, run)| run);
        (error[..5].to_owned(), run.lines().next().unwrap_or("").split_whitespace().count())
    };
    errors.map(fault).collect()
}
