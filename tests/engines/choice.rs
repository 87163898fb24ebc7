//! `--engine auto`.

use super::benchmark_model;
use crate::support::{Workspace, example};

fn chosen(model: &str, flags: &str) -> (String, String) {
    let workspace = Workspace::with_model(model);
    let [one, two] = [1, 2].map(|threads| {
        workspace.tdes(&format!("synth model.tdes --json {flags} --threads {threads}")).json()
    });
    assert_eq!(one, two);
    let field = |name: &str| one[name].as_str().unwrap().to_owned();
    (field("engine"), field("states"))
}

#[test]
fn a_small_model_is_solved_state_by_state() {
    assert_eq!(
        chosen(&example("line"), "--set N=3 --set CAPACITY=1"),
        ("explicit".into(), "135".into())
    );
}

#[test]
fn a_model_with_too_many_states_goes_to_the_diagrams() {
    let wanted = ("symbolic".into(), "69774355969990318578".into());
    assert_eq!(chosen(&example("line"), "--set N=20 --set CAPACITY=2"), wanted);
}

#[test]
fn a_model_whose_diagrams_are_large_stays_explicit() {
    assert_eq!(chosen(&benchmark_model("tasks"), "--set N=5"), ("explicit".into(), "48745".into()));
}

#[test]
fn the_limit_on_states_binds_only_the_explicit_engine() {
    let flags = "--set N=4 --set CAPACITY=2 --max-states 100";
    assert_eq!(chosen(&example("line"), flags).0, "symbolic");
}
