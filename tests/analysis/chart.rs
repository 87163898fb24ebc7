//! Timing charts. An XML parser and a renderer judge the file.

use super::{ODD_NAMES, PRESS, vehicle};
use crate::support::Workspace;

/// Renders `run.svg`, and gives each of its texts with its horizontal place.
fn texts(workspace: &Workspace) -> Vec<(String, f64)> {
    workspace.program("rsvg-convert").args(["run.svg", "-o", "run.png"]).run();
    let svg = workspace.read("run.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts
        .map(|node| (node.text().unwrap().into(), node.attribute("x").unwrap().parse().unwrap()))
        .collect()
}

#[track_caller]
fn place(texts: &[(String, f64)], wanted: &str) -> f64 {
    texts
        .iter()
        .find(|(text, _)| text == wanted)
        .unwrap_or_else(|| panic!("no {wanted:?} in {texts:?}"))
        .1
}

#[test]
fn activities_and_waits_lie_between_their_events_and_ticks() {
    let workspace = Workspace::with_model(PRESS);
    workspace
        .tdes("simulate model.tdes --chart run.svg --events")
        .args(["tick start tick tick finish oil"])
        .run();
    let texts = texts(&workspace);
    let order = ["Press", "0 s", "500 ms", "start", "Busy", "finish", "oil", "Service"];
    assert!(order.map(|text| place(&texts, text)).is_sorted(), "{texts:?}");
    assert_eq!(place(&texts, "2 of 4"), place(&texts, "Busy"));
    assert!(place(&texts, "maintenance") < place(&texts, "3 of 6"));
}

#[test]
fn verify_draws_its_first_failure() {
    let workspace = Workspace::with_model(PRESS);
    workspace.tdes("verify model.tdes --chart run.svg").exits(3).run();
    let texts = texts(&workspace);
    assert!(place(&texts, "Fails: maintenance") < place(&texts, "repeats for ever"));
}

#[test]
fn a_refused_event_is_drawn_last() {
    let workspace = Workspace::with_model(PRESS);
    workspace
        .tdes("simulate model.tdes --chart run.svg --events")
        .args(["oil finish"])
        .exits(3)
        .run();
    let texts = texts(&workspace);
    assert!(place(&texts, "oil") < place(&texts, "finish (refused)"));
}

#[test]
fn names_stay_text() {
    let workspace = Workspace::with_model(ODD_NAMES);
    workspace.tdes("simulate model.tdes --chart run.svg --random 60").run();
    let texts = texts(&workspace);
    assert!(["P <1>", "B & C", "<x>&"].map(|text| place(&texts, text)).is_sorted());
}

#[test]
fn no_chart_is_written_where_there_is_nothing_to_draw_or_too_much() {
    let workspace = vehicle(5, 9);
    workspace
        .tdes("simulate model.tdes --json --random 2001 --chart run.svg")
        .exits(4)
        .run()
        .complains("too wide");
    workspace
        .tdes("simulate model.tdes --random 5 --chart run.png")
        .exits(2)
        .run()
        .complains("SVG");
    workspace.tdes("synth model.tdes -o sup.json").run();
    workspace
        .tdes("verify model.tdes --supervisor sup.json --chart run.svg")
        .may_warn()
        .run()
        .complains("no chart");
    workspace.tdes("verify model.tdes --chart model.tdes").exits(2).run().complains("is an input");
    assert_eq!(workspace.files(), ["model.tdes", "sup.json"]);
}
