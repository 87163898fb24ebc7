//! The models in `examples/`.

use super::{files_under, with_examples};
use crate::support::{Workspace, example};

const COARSE: [(&str, &str); 7] = [
    ("cluster_tool", "TICK=5s"),
    ("junction", "TICK=2s ROADS=2 LONGEST_WAIT=40s"),
    ("level_crossing", "TICK=2s"),
    ("lift", "TICK=1s FLOORS=2 LONGEST_WAIT=60s"),
    ("lock", "TICK=10s"),
    ("sorter", "TICK=100ms"),
    ("traffic_lights", "TICK=2s"),
];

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
        workspace.tdes("synth --deny-warnings -o sup.c").args([model]).run();
        // A plain automaton lists every value of every timer, so it needs a coarse tick.
        let name = model.file_stem().unwrap().to_str().unwrap();
        let coarse = COARSE.iter().find(|(example, _)| *example == name).map_or("", |it| it.1);
        let tdes = |command| {
            let settings = coarse.split_whitespace().flat_map(|setting| ["--set", setting]);
            workspace.tdes(command).args([model]).args(settings)
        };
        // These two have too many states to list at any tick.
        if !["lock", "sorter"].contains(&name) {
            tdes("synth --no-count --minimize -o sup.json").run();
            tdes("verify --supervisor sup.json").run();
        }
        // Otherwise the example would not need a supervisor.
        tdes("verify --no-count").exits(3).run();
    }
}

#[test]
fn their_limits_are_what_makes_them_hard() {
    for (name, setting) in [
        ("level_crossing", "WARNING=8 s"),
        ("traffic_lights", "LONGEST_WAIT=10 s"),
        ("cluster_tool", "RESIDENCY=0 s"),
        ("shared_tool", "N=4"),
        ("junction", "LONGEST_WAIT=20 s"),
        ("lift", "LONGEST_WAIT=30 s"),
        ("sorter", "CYCLE=5 s"),
    ] {
        let workspace = Workspace::with_model(example(name));
        workspace.tdes("synth model.tdes --json --set").args([setting]).exits(3).run();
    }
}
