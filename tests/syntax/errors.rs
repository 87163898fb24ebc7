//! Each syntax error, as `tdes check` shows it. The snapshots also show that nothing else follows.

use super::mistakes::{GROUPS, MODEL, model_with};
use crate::support::Workspace;

fn rendered(model: impl AsRef<[u8]>) -> String {
    let workspace = Workspace::with_model(model);
    workspace.write("empty.tdes", "").tdes("check model.tdes").exits(1).run().stderr
}

#[test]
fn the_model_without_a_mistake_has_no_error() {
    Workspace::with_model(MODEL).tdes("check model.tdes").run();
}

#[test]
fn each_mistake_is_explained() {
    for (group, mistakes) in GROUPS {
        let explain = |&mistake| {
            let (correct, wrong, _) = mistake;
            format!("==== {wrong:?} for {correct:?}\n\n{}", rendered(model_with(mistake)))
        };
        insta::assert_snapshot!(group, mistakes.iter().map(explain).collect::<String>());
    }
}

#[test]
fn one_run_reports_mistakes_at_every_level_and_a_wrong_name() {
    let model = MODEL
        .replace("[1, 3];", "[1, 3]")
        .replace("start -> Busy; }", "start -> Busy;")
        .replace("level: 0..3", "level 0..3")
        .replace("level = 0 -> Open", "level = -> Open")
        .replace("reach Arm.Home", "reach Arm.Hom");
    let found = Workspace::with_model(model).tdes("check --json model.tdes").exits(1).json();
    let lines: Vec<_> =
        found["diagnostics"].as_array().unwrap().iter().map(|row| &row["line"]).collect();
    assert_eq!(lines, [8, 15, 26, 31, 45]);
}

#[test]
fn underlines_stay_in_place_after_tabs_wide_letters_and_accents() {
    let model =
        MODEL.replace("event unload in [1, 3]", "\tevent 搬出,\te\u{301}té, unload in (1, 3)");
    insta::assert_snapshot!(rendered(model));
}

#[test]
fn a_huge_line_is_cut_down_to_the_mistake() {
    let chain = "Arm.Away or ".repeat(500);
    let model = format!("{MODEL}require never {chain}Arm.Away || {chain}Arm.Away;");
    insta::assert_snapshot!(rendered(model));
}

#[test]
fn a_model_cannot_command_the_terminal() {
    let shown = rendered(format!("{MODEL}event a \u{1b}[2J \u{202e} `\u{9b}`; // \u{7}\u{8}"));
    assert!(shown.contains("the invisible character U+001B"), "{shown}");
    assert!(!shown.contains(|found: char| found.is_control() && found != '\n'), "{shown:?}");
    assert!(!shown.contains('\u{202e}'), "{shown:?}");
}
