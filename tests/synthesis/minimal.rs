//! Minimisation of arbitrary partial automata, against Moore's algorithm.

use fastrand::Rng;

use super::seeds;
use crate::reference;
use crate::support::description::{Component, Edge, Event, Label, Predicate, State};
use crate::support::{Description, Dfa, Workspace};

/// Copies of a random automaton, wired into each other so that they merge, with a few states
/// changed so that some only nearly do.
fn redundant_automaton(seed: u64) -> Description {
    let mut rng = Rng::with_seed(seed);
    let (size, copies, events) = (rng.usize(2..12), rng.usize(1..8), rng.usize(1..4));
    let mut states = vec![State::default(); size * copies];
    for original in 0..size {
        let mark = (rng.u8(..4) == 0).then_some(Predicate::Constant(true));
        let targets: Vec<_> =
            (0..events).map(|_| (rng.u8(..8) > 0).then(|| rng.usize(..size))).collect();
        for state in states[original..].iter_mut().step_by(size) {
            state.mark = mark.clone();
            for (event, target) in targets.iter().enumerate() {
                state.edges.extend(target.filter(|_| rng.u8(..100) > 0).map(|target| Edge {
                    label: Label::Event(event),
                    guard: Predicate::Constant(true),
                    updates: Vec::new(),
                    target: target + size * rng.usize(..copies),
                }));
            }
        }
    }
    Description {
        events: vec![Event::default(); events],
        components: vec![Component { states, ..Component::default() }],
        ..Description::default()
    }
}

#[test]
fn states_merge_exactly_when_their_futures_are_equal() {
    for model in seeds(100).map(redundant_automaton) {
        let workspace = Workspace::with_model(model.to_string());
        let minimal = Dfa::from_json(
            &workspace.tdes("lower model.tdes --minimize --emit json").may_warn().json(),
        );
        let wanted = reference::tick_automaton(&model).minimal();
        assert_eq!(minimal, wanted, "\n{model}");
    }
}
