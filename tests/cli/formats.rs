//! Automata as JSON, DOT and SVG.

use serde_json::{Value, json};

use super::GOOD;
use crate::support::{Workspace, example};

/// Written by the first release for the example `pedestrian`. It must stay readable for good.
const VERSION_1: &str = include_str!("supervisor_v1.json");

const VERIFY: &str = "verify model.tdes --supervisor sup.json";

#[test]
fn version_1_is_what_is_written_and_read() {
    let workspace = Workspace::with_model(example("pedestrian"));
    assert_eq!(workspace.tdes("synth model.tdes --emit json").run().stdout, VERSION_1);
    let windows = format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"));
    let utf_16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [VERSION_1.into(), windows.into_bytes(), utf_16] {
        workspace.write("sup.json", &bytes).tdes(VERIFY).run();
        workspace.write("sup", bytes).tdes("verify model.tdes --supervisor sup").run();
    }
}

#[test]
fn states_may_be_numbered_in_any_way() {
    let mut automaton: Value = serde_json::from_str(VERSION_1).unwrap();
    let renumber = |state: &mut Value| *state = json!(4_000_000_000 - state.as_u64().unwrap());
    automaton["states"] = json!(u32::MAX);
    renumber(&mut automaton["initial"]);
    automaton["marked"].as_array_mut().unwrap().iter_mut().for_each(renumber);
    for transition in automaton["transitions"].as_array_mut().unwrap() {
        transition.as_array_mut().unwrap().iter_mut().step_by(2).for_each(renumber);
    }
    let workspace = Workspace::with_model(example("pedestrian"));
    workspace.write("sup.json", automaton.to_string()).tdes(VERIFY).run();
}

#[test]
fn a_damaged_supervisor_gets_its_cause_named() {
    let workspace = Workspace::with_model(example("pedestrian"));
    let edit = |old, new| VERSION_1.replacen(old, new, 1);
    for (text, words) in [
        (" \n".into(), "it is empty"),
        (VERSION_1[..100].into(), "cut short"),
        ("digraph {}".into(), "not valid JSON"),
        ("[".repeat(100_000), "sup.json"),
        (r#"{"solvable": true}"#.into(), "no `version`"),
        (r#"{"version": 3}"#.into(), "it has version 3"),
        (edit("\"marked\"", "\"final\""), "missing field `marked`"),
        (edit("\"initial\": 0", "\"initial\": -1"), "a whole number"),
        (edit("\"initial\": 0", "\"initial\": 99"), "`initial` names state 99"),
        (edit("\"marked\": [", "\"marked\": [99, "), "`marked` names state 99"),
        (edit("\"tick\", 1]", "\"tick\", 99]"), "`transitions` names state 99"),
        (edit("\"tick\", 1]", "\"tock\", 1]"), "`tock`, which is not among"),
        (edit("\"tick\", 1]", "\"tick\"]"), "a transition such as"),
        (edit("\"tick\", 1]", "\"tick\", 1], [0, \"tick\", 0]"), "two transitions on `tick`"),
        (edit("\"name\": \"pass\"", "\"name\": \"jump\""), "`jump` twice"),
    ] {
        workspace.write("sup.json", text).tdes(VERIFY).exits(2).run().complains(words);
    }
}

/// Graphviz itself reads the file, and says what it would draw.
#[test]
fn a_picture_tells_the_kinds_of_state_and_move_apart() {
    let workspace = Workspace::with_model(example("pedestrian"));
    let graph = workspace.shell("tdes synth model.tdes --emit dot | dot -Tjson0").json();
    let all = |key: &str| graph[key].as_array().unwrap().iter();
    let edge = |event: &str| {
        all("edges")
            .find(|edge| edge["label"].as_str().is_some_and(|label| label.ends_with(event)))
            .unwrap()
    };
    assert_eq!(edge("tick")["style"], "dashed");
    assert!(edge("jump")["arrowhead"].as_str().unwrap().contains("tee"));
    assert_eq!(edge("jump")["penwidth"], "2.4");
    assert!(["style", "arrowhead", "penwidth"].iter().all(|key| edge("pass").get(key).is_none()));

    let doubled: Vec<_> = all("objects").filter(|state| state["peripheries"] == "2").collect();
    assert_eq!(doubled.len(), 1);
    assert_eq!(doubled[0]["label"], "Gone, Curb");
    assert!(all("objects").any(|state| state["label"] == "Coming, Road\\njump: 1, pass: 2"));
    assert!(graph["label"].as_str().unwrap().contains("forced before the next tick"));
}

#[test]
fn names_stay_text_in_every_format() {
    let name = r#"a"];<b>&amp;\N\ é\"#;
    let quoted = format!("`{name}`");
    let workspace =
        Workspace::with_model(GOOD.replace("back", &quoted).replace(" B", &format!(" {quoted}")));
    assert_eq!(workspace.tdes("lower model.tdes --emit json").json()["events"][2]["name"], name);
    let picture = workspace.tdes("lower model.tdes --activities --emit svg").run().stdout;
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let picture = roxmltree::Document::parse_with_options(&picture, options).unwrap();
    let texts = picture.descendants().filter(|node| node.has_tag_name("text"));
    assert_eq!(texts.filter(|node| node.text().map(str::trim) == Some(name)).count(), 2);
}

#[test]
fn a_picture_that_cannot_be_drawn_says_why() {
    let workspace = Workspace::with_model(example("line"));
    let too_large = workspace.tdes("synth model.tdes --set N=4 -o out.svg").exits(4).run();
    too_large.complains("too large to read").complains("--minimize");
    let draw = || workspace.tdes("synth model.tdes -o out.svg").env("PATH", workspace.path("bin"));
    draw().exits(2).run().complains("`dot` was not found").complains("Graphviz");
}

#[test]
#[cfg(unix)]
fn a_failure_of_graphviz_is_passed_on() {
    let workspace = Workspace::with_model(example("line"));
    let draw = || workspace.tdes("synth model.tdes -o out.svg").env("PATH", workspace.path("bin"));
    workspace.write("bin/dot", "#!/bin/sh\necho '<svg'; echo out of ink >&2; exit 1");
    workspace.program("chmod").args(["+x", "bin/dot"]).run();
    draw().exits(2).run().complains("out of ink");
    assert_eq!(workspace.files(), ["bin", "model.tdes"]);
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let workspace = Workspace::with_model(example("line"));
    let emit = |threads| {
        workspace.tdes("synth model.tdes --set N=5 --emit json --threads").args([threads]).run()
    };
    assert_eq!(emit("1"), emit("3"));
}

#[test]
fn version_2_is_read_and_written_as_stored() {
    let stored = include_str!("supervisor_v2.json");
    let workspace = Workspace::with_model(include_str!("supervisor_v2.tdes"));
    assert_eq!(workspace.tdes("synth model.tdes --emit json").run().stdout, stored);
    workspace.write("sup.json", stored).tdes(VERIFY).run().says("All 3 checks hold");
}
