//! The page in headless Chromium, whose tests are in JavaScript, and `tdes view`.

#[cfg(unix)]
mod view;

use crate::support::{Workspace, example, root};

fn in_chromium(file: &str) {
    let workspace = Workspace::empty();
    let node =
        workspace.program("node").args(["--test"]).args([root().join("tests/page").join(file)]);
    let outcome = node.env("TDES", env!("CARGO_BIN_EXE_tdes")).exits_any(&[0, 1]).run();
    assert_eq!(outcome.status, 0, "{}", outcome.stdout);
}

#[test]
fn a_person_can_try_a_supervisor() {
    in_chromium("using.test.js");
}

#[test]
fn what_is_enabled_and_forced_is_what_simulate_says() {
    in_chromium("agreement.test.js");
}

#[test]
fn the_page_is_no_automaton_and_no_file_for_a_plc() {
    let workspace = Workspace::with_model(example("vehicle"));
    workspace.tdes("synth model.tdes -o a.html --minimize").exits(2).run().complains("--minimize");
    workspace.tdes("synth model.tdes -o a.html --program").exits(2).run().complains("--program");
    workspace.tdes("lower model.tdes -o a.html").exits(2).run().complains("which format");
    assert_eq!(workspace.files(), ["model.tdes"]);
}

#[test]
fn the_page_gives_away_no_folder_of_its_author() {
    let workspace = Workspace::empty();
    workspace.write("private folder/model.tdes", example("vehicle"));
    let model = workspace.path("private folder/model.tdes");
    let page = workspace.tdes("synth --emit html").args([model]).run().stdout;
    assert!(page.contains("\"model.tdes:") && !page.contains("private folder"));
}
