//! The models in `examples/`.

use super::{files_under, with_examples};
use crate::support::{Workspace, example};

#[test]
fn each_asks_a_question_is_clean_and_has_a_supervisor_that_verifies() {
    let workspace = with_examples();
    let mut models = files_under("examples");
    models.retain(|path| path.extension().is_some_and(|extension| extension == "tdes"));
    assert!(models.len() >= 10);
    for model in &models {
        let text = workspace.read(model.to_str().unwrap());
        let mut comment = text.lines().take_while(|line| line.starts_with("//"));
        assert!(comment.any(|line| line.contains('?')), "{model:?} opens with no question");
        workspace.tdes("fmt --check").args([model]).run();
        workspace.tdes("synth --deny-warnings --minimize -o sup.json").args([model]).run();
        workspace.tdes("verify --supervisor sup.json").args([model]).run();
        // Otherwise the example would not need a supervisor.
        workspace.tdes("verify").args([model]).exits(3).run();
    }
}

#[test]
fn their_limits_are_what_makes_them_hard() {
    for (name, setting) in [
        ("level_crossing", "WARNING=8 s"),
        ("traffic_lights", "LONGEST_WAIT=10 s"),
        ("cluster_tool", "RESIDENCY=0 s"),
        ("shared_tool", "N=4"),
    ] {
        let workspace = Workspace::with_model(example(name));
        workspace.tdes("synth model.tdes --json --set").args([setting]).exits(3).run();
    }
}
