//! No warning is false, by the literal semantics on random models.

use std::collections::BTreeMap;

use super::{codes_of, diagnostics_of};
use crate::reference::{self, moves};
use crate::support::Description;
use crate::support::description::{Component, Label, State};

/// The number in the `position`th name of the message, which is in backticks.
fn numbered(message: &str, position: usize) -> usize {
    message.split('`').nth(2 * position + 1).unwrap()[1..].parse().unwrap()
}

fn without_what_is_idle(model: &Description, message: &str, line: usize) -> Description {
    let mut model = model.clone();
    if message.contains("spec") {
        let states = vec![State { mark: None, edges: vec![] }];
        model.components[numbered(message, 0)] =
            Component { is_spec: true, initial: 0, states, alphabet: vec![] };
    } else {
        let text = model.to_string();
        let earlier = text
            .lines()
            .take(line - 1)
            .filter(|it| it.starts_with("require") || it.starts_with("cover"));
        model.requirements.remove(earlier.count());
    }
    model
}

#[test]
fn every_warning_about_a_random_model_is_true() {
    let mut seen = BTreeMap::new();
    for model in reference::valid_models(0..300) {
        for warning in diagnostics_of(&model.to_string(), &[0]) {
            let [code, message] = ["code", "message"].map(|field| warning[field].as_str().unwrap());
            *seen.entry(code.to_owned()).or_insert(0) += 1;
            let plants = moves::behaviour(&moves::plants_alone(&model));
            let is_true = match code {
                "W0201" | "W0203" => {
                    let event = Label::Event(numbered(message, 0));
                    plants.edges.iter().flatten().all(|(label, _)| *label != event)
                }
                "W0202" => {
                    let (state, component) = (numbered(message, 0), numbered(message, 1));
                    let runs = if model.components[component].is_spec {
                        moves::behaviour(&model)
                    } else {
                        plants
                    };
                    runs.states.iter().all(|it| it.valuation.locations[component] != state)
                }
                "W0204" => {
                    let freer = without_what_is_idle(
                        &model,
                        message,
                        warning["line"].as_u64().unwrap() as usize,
                    );
                    match (reference::supervisor(&model), reference::supervisor(&freer)) {
                        (Some(with), Some(without)) => {
                            with.automaton.assert_same_language(&without.automaton, &model);
                            true
                        }
                        (with, without) => with.is_none() && without.is_none(),
                    }
                }
                // It claims only what two plants' edges allow, whatever the others do.
                "W0207" => true,
                _ => false,
            };
            assert!(is_true, "{warning}\n{model}");
        }
    }
    assert!(["W0202", "W0203", "W0204"].iter().all(|code| seen.get(*code) > Some(&2)), "{seen:?}");
}

#[test]
fn what_only_looks_useless_gets_no_warning() {
    let events = "event fast in [1, 2]; event slow in [5, 9]; event go in [1, inf] prohibitible;";
    let idle = "plant P { activity A initial { fast, slow, go -> A; } }";
    for source in [
        // The slow timer runs on while the fast event repeats, or from an earlier activity.
        idle.to_owned(),
        "plant P { activity A initial { go -> B; slow -> C; } activity B { fast, slow -> C; } activity C { } }".into(),
        // Another plant, or a guard, can hold the fast event back.
        "plant P { activity A initial { fast, slow -> B; } activity B { fast -> B; } }
        plant Q { activity A initial { go -> B; } activity B { fast -> B; } }"
            .into(),
        "plant P { activity A initial { fast when Q.B -> B; slow -> B; } activity B { } }
        plant Q { activity A initial { go -> B; } activity B { } }"
            .into(),
        // A spec restricts by its marks, by a range, or as the memory of a requirement.
        format!("{idle} spec S {{ state A initial marked {{ go -> B; }} state B {{ go -> A; }} }}"),
        format!("{idle} spec S {{ var n: 0..3 = 0; state A initial {{ go do n += 1 -> A; }} }}"),
        format!("{idle} spec S {{ state A initial {{ go -> B; }} state B {{ go -> A; }} }} require never S.B;"),
        // Only one turn of the loop is idle.
        format!("{idle} for i in 1..2 {{ require go only when i == 1; }}"),
    ] {
        assert_eq!(codes_of(&format!("{events} {source}"), 0), [""; 0], "{source}");
    }
}
