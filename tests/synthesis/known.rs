//! Models whose answers are known.

use crate::support::{Dfa, Workspace, example};

fn automaton(model: &str, arguments: &str) -> Dfa {
    let workspace = Workspace::with_model(model);
    Dfa::from_json(&workspace.tdes(arguments).args(["model.tdes", "--emit", "json"]).json())
}

#[test]
fn the_vehicles_minimal_supervisor_has_129_states_and_192_transitions() {
    assert_eq!(automaton(&example("vehicle"), "synth --minimize").size(), (129, 192));
}

#[test]
fn the_activity_graph_has_no_time() {
    let graph = automaton(&example("line"), "lower --activities");
    assert_eq!(graph.size(), (8, 24));
    assert!(graph.edges.iter().all(|row| !row.contains_key("tick")));
}

#[test]
fn a_bound_of_a_million_ticks_adds_no_states() {
    let model = example("vehicle").replace("within 5", "within 1000000");
    let workspace = Workspace::with_model(model.replace("within 9", "within 1000000"));
    let summary =
        workspace.tdes("synth model.tdes --json --engine explicit --max-states 100").json();
    assert_eq!(summary["solvable"], true);
}

/// Splitting off one state a round, as Moore's algorithm does, would take 10⁹ steps here.
#[test]
fn a_long_chain_is_minimised() {
    let model = "event go in [40000, 40000];
        plant P { activity A initial marked { go -> B; } activity B marked { go -> A; } }";
    assert_eq!(automaton(model, "lower --minimize").size(), (40_001, 40_001));
}
