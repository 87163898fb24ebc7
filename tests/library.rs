//! The public Rust interface gives what the command line gives.

use tdes::Format;

use crate::support::{Workspace, example};

#[test]
fn each_format_is_what_the_command_prints() {
    let workspace = Workspace::with_model(example("vehicle"));
    let model = tdes::compile("model.tdes", &example("vehicle")).unwrap();
    assert_eq!(model.warnings(), "");
    let supervisor = model.synthesise().unwrap().unwrap();
    for (format, name) in [
        (Format::Json, "json"),
        (Format::Dot, "dot"),
        (Format::C, "c"),
        (Format::Rust, "rust"),
        (Format::Python, "python"),
        (Format::StructuredText, "st"),
    ] {
        let printed = workspace.tdes("synth model.tdes --emit").args([name]).run().stdout;
        assert!(supervisor.emit(format).unwrap() == printed, "{name} differs");
    }
}

#[test]
fn mistakes_and_models_without_a_supervisor_are_told_apart() {
    let lamp = "plant Lamp { activity Off initial { flip -> On; } activity On { flip -> Off; } }";
    let error = |text: &str| tdes::compile("lamp.tdes", text).err().unwrap().to_string();
    assert!(error(lamp).contains("lamp.tdes:1:37"));
    assert!(error(&format!("event flip; {lamp}")).contains("E0401"));
    let model =
        tdes::compile("lamp.tdes", &format!("event flip in [1, 2]; {lamp} require never Lamp.On;"));
    assert!(model.unwrap().synthesise().unwrap().is_none());
}
