//! `tdes import`, and the export to the same tools.

mod automata;
mod cif;
mod damage;
mod export;
mod faudes;
mod module;
mod random_cif;
mod shared_variables;
mod timed;
mod waters;

use std::collections::BTreeMap;

use crate::support::{Dfa, Outcome, Workspace, root};

/// Each sample, with the arguments that import it.
const SAMPLES: [(&str, &str); 7] = [
    ("oven.gen", "--plant oven.gen"),
    ("oven-xml.gen", "--plant oven-xml.gen"),
    ("Oven.fsm", "--plant Oven.fsm"),
    ("oven.ads", "--plant oven.ads"),
    ("bakery.wmod", "bakery.wmod"),
    ("oven-project.xml", "oven-project.xml"),
    ("bakery.cif", "bakery.cif"),
];

fn sample(name: &str) -> String {
    std::fs::read_to_string(root().join("tests/import/samples").join(name)).unwrap()
}

fn workspace(files: &[(&str, &str)]) -> Workspace {
    let workspace = Workspace::empty();
    for (name, text) in files {
        workspace.write(name, text);
    }
    workspace
}

/// Imports into `model.tdes`. The outcome holds the model and the warnings.
#[track_caller]
fn import(workspace: &Workspace, arguments: &str) -> Outcome {
    let outcome = workspace.tdes(&format!("import {arguments}")).may_warn().run();
    workspace.write("model.tdes", &outcome.stdout);
    outcome
}

/// Asserts that the import fails with this code and these words, at `place`, as in `a.gen:3`.
#[track_caller]
fn refused(workspace: &Workspace, arguments: &str, code: &str, place: &str, words: &str) {
    let status = if code.starts_with("E09") { 4 } else { 1 };
    let outcome = workspace.tdes(&format!("import {arguments}")).exits(status).run();
    outcome.complains(code).complains(&format!("{place}:")).complains(words);
    assert_eq!(outcome.stdout, "");
}

#[track_caller]
fn plant(workspace: &Workspace) -> Dfa {
    Dfa::from_json(&workspace.tdes("lower model.tdes --emit json").json())
}

#[track_caller]
fn supervisor(workspace: &Workspace) -> Option<Dfa> {
    let outcome =
        workspace.tdes("synth model.tdes --emit json").exits_any(&[0, 3]).may_warn().run();
    (outcome.status == 0).then(|| Dfa::from_json(&outcome.json()))
}

/// How many states the supervisor has, from all its first states.
#[track_caller]
fn states(workspace: &Workspace) -> usize {
    let outcome = workspace.tdes("synth model.tdes --json").exits_any(&[0, 3]).may_warn().run();
    outcome.json()["states"].as_str().unwrap().parse().unwrap()
}

/// Asserts the language of `edges`, as in `0 a 1, 1 b 0`.
#[track_caller]
fn assert_language(got: impl Into<Option<Dfa>>, edges: &str, marked: &[usize]) {
    const STATES: usize = 10;
    let marked = (0..STATES).map(|state| marked.contains(&state)).collect();
    let mut wanted = Dfa { edges: vec![BTreeMap::new(); STATES], marked };
    for edge in edges.split_terminator(", ") {
        let words: Vec<&str> = edge.split(' ').collect();
        let [source, target] = [words[0], words[2]].map(|state| state.parse::<usize>().unwrap());
        wanted.edges[source].insert(words[1].into(), target);
    }
    got.into().expect("a supervisor exists").assert_same_language(&wanted, edges);
}
