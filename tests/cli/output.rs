//! Nothing is lost, and nothing is left half written.

use super::{ENDLESS, GOOD, unsolvable};
use crate::support::{Workspace, example};

#[test]
fn a_run_that_fails_leaves_the_old_file_whole() {
    for (model, arguments, status) in [
        ("plant {".into(), "synth model.tdes", 1),
        (GOOD.into(), "synth missing.tdes", 2),
        (unsolvable(), "synth model.tdes", 3),
        (example("line"), &format!("{ENDLESS} --max-states 1000"), 4),
    ] {
        let workspace = Workspace::with_model(model);
        workspace.write("out.json", "old");
        workspace.tdes(arguments).args(["-o", "out.json"]).exits(status).run();
        assert_eq!(workspace.read("out.json"), "old");
        assert_eq!(workspace.files(), ["model.tdes", "out.json"]);
    }
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_answer() {
    let workspace = Workspace::with_model(GOOD);
    workspace.write("hopeless.tdes", unsolvable());
    for (arguments, status) in [
        ("synth model.tdes --emit json", 0),
        ("synth model.tdes", 0),
        ("synth hopeless.tdes --json", 3),
        ("completions zsh", 0),
        ("--help", 0),
    ] {
        let (_, writer) = std::io::pipe().unwrap();
        let output = workspace.tdes(arguments).command().stdout(writer).output().unwrap();
        assert_eq!(
            (output.status.code(), &*output.stderr),
            (Some(status), &b""[..]),
            "{arguments}"
        );
    }
}

#[test]
fn the_extension_implies_the_format() {
    let workspace = Workspace::with_model(GOOD);
    for (file, format) in [
        ("a.json", "json"),
        ("a.GV", "dot"),
        ("a.dot", "dot"),
        ("a.svg", "svg"),
        ("a.gen", "gen"),
        ("a.ads", "ads"),
        ("a.rs", "rust"),
        ("a.py", "python"),
        ("a.st", "st"),
        ("a.xml", "plcopen"),
        ("a.html", "html"),
    ] {
        workspace.tdes("synth model.tdes -o").args([file]).run().says("A supervisor exists");
        let emitted = workspace.tdes("synth model.tdes --emit").args([format]).run().stdout;
        assert_eq!(workspace.read(file), emitted);
    }
    workspace.tdes("synth model.tdes -o a.c").run();
    assert!(workspace.read("a.c").contains("#include \"a.h\""));
    assert!(workspace.read("a.h").contains("sup_step"));
}
