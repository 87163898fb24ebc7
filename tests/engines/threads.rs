//! Models large enough for every parallel path give the same bytes on any number of threads.

use super::benchmark_model;
use crate::support::{Workspace, example};

/// Gives the number of states, which the symbolic engine must confirm.
fn agrees_on_all_threads(model: &str, settings: &str) -> String {
    let workspace = Workspace::with_model(model);
    let outputs = [1, 2, 5].map(|threads| {
        let command =
            format!("synth model.tdes {settings} --engine explicit --threads {threads} -o sup.c");
        (workspace.tdes(&command).run().stdout, workspace.read("sup.c"))
    });
    assert!(outputs.iter().all(|output| *output == outputs[0]));
    let [explicit, symbolic] = ["explicit", "symbolic"].map(|engine| {
        workspace
            .tdes(&format!("synth model.tdes {settings} --engine {engine} --threads 3 --json"))
            .json()["states"]
            .clone()
    });
    assert_eq!(explicit, symbolic);
    explicit.as_str().unwrap().to_owned()
}

#[test]
fn without_deadlines() {
    assert_eq!(agrees_on_all_threads(&example("line"), "--set N=7 --set CAPACITY=1"), "94343");
}

#[test]
fn with_one_deadline() {
    agrees_on_all_threads(&benchmark_model("throughput"), "--set N=5 --set DEADLINE=9");
}

#[test]
fn with_deadlines_that_compete() {
    agrees_on_all_threads(&benchmark_model("cluster"), "--set N=4");
    assert_eq!(agrees_on_all_threads(&benchmark_model("tool"), "--set N=4"), "30");
}

#[test]
fn three_engines_race_to_an_end_on_one_thread() {
    let workspace = Workspace::with_model(
        "event go in [500, inf] prohibitible;
         plant P { activity A initial { go; } }
         for i in 1..10 { input on[i]: bool = false; require go only when on[i]; }",
    );
    let report = workspace.tdes("synth model.tdes --json --threads 1 --timeout 200").json();
    assert_eq!(report["engine"], "symbolic");
}
