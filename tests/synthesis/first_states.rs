//! Models with several first states, against the reference's verdict on each of them alone.

use serde_json::Value;

use crate::reference;
use crate::support::{Dfa, Workspace};

#[test]
fn every_engine_keeps_the_first_states_that_can_win_and_supervises_each_as_if_alone() {
    let (mut kept, mut dropped) = (0, 0);
    for model in reference::open_models(20_000..20_120) {
        let closed = model.closed();
        let wanted: Vec<_> = closed
            .iter()
            .filter_map(|it| Some((model.first_values(it), reference::supervisor(it)?.automaton)))
            .collect();
        let workspace = Workspace::with_model(model.to_string());
        for engine in ["explicit", "symbolic", "zones"].into_iter().filter(|it| model.suits(it)) {
            let synth = workspace.tdes("synth model.tdes --json -o sup.json --engine");
            let synth = synth.args([engine]).may_warn();
            if wanted.is_empty() {
                synth.exits(3).run();
                continue;
            }
            let count = (closed.len() - wanted.len()).to_string();
            assert_eq!(synth.json()["dropped_starts"]["count"], count, "{engine}\n{model}");
            let written: Value = serde_json::from_str(&workspace.read("sup.json")).unwrap();
            let starts = written["initial"].as_array().unwrap();
            assert_eq!((&written["version"], starts.len()), (&2.into(), wanted.len()), "\n{model}");
            for (values, automaton) in &wanted {
                let start = starts.iter().find(|start| start["values"] == *values);
                let state = start.unwrap_or_else(|| panic!("{values}\n{model}"))["state"].as_u64();
                Dfa::starting_at(&written, state.unwrap() as usize)
                    .assert_same_language(automaton, format!("{engine} {values}\n{model}"));
            }
        }
        kept += wanted.len();
        dropped += if wanted.is_empty() { 0 } else { closed.len() - wanted.len() };
    }
    assert!(kept > 100 && dropped > 20, "{kept} kept, {dropped} dropped");
}

/// The tests of `verify` hold it to the reference on one first state.
#[test]
fn a_check_holds_just_where_it_does_from_every_first_state() {
    let verdicts = |text: String, engine| {
        let workspace = Workspace::with_model(text);
        let verify = workspace.tdes("verify model.tdes --json --engine").args([engine]);
        let report = verify.exits_any(&[0, 3]).may_warn().json();
        let checks = report["checks"].as_array().unwrap().iter();
        Vec::from_iter(checks.map(|check| check["holds"] == true))
    };
    for model in reference::open_models(21_000..21_050) {
        let each = model.closed().into_iter().map(|it| verdicts(it.to_string(), "explicit"));
        let wanted = each.reduce(|a, b| a.iter().zip(b).map(|(a, b)| a & b).collect()).unwrap();
        for engine in ["explicit", "symbolic", "zones"].into_iter().filter(|it| model.suits(it)) {
            assert_eq!(verdicts(model.to_string(), engine), wanted, "{engine}\n{model}");
        }
    }
}
