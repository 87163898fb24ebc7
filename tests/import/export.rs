//! `--emit gen` and `--emit ads`: libFAUDES reads them, and so does `tdes import`.

use std::collections::BTreeMap;

use super::{import, plant, supervisor};
use crate::reference::{self, valid_models};
use crate::support::{Description, Dfa, Workspace, root};

/// Exports the plant and, if there is one, the supervisor. Gives the arguments that import them.
fn export(workspace: &Workspace, stem: &str, format: &str) -> String {
    let [plant, spec] = ["plant", "supervisor"].map(|kind| format!("{stem}-{kind}.{format}"));
    workspace.tdes(&format!("lower model.tdes -o {plant}")).may_warn().run();
    workspace.tdes(&format!("synth model.tdes -o {spec}")).may_warn().run();
    format!("--plant {plant} --spec {spec}")
}

fn solvable_models(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (Description, Dfa)> {
    let solved = |model| reference::supervisor(&model).map(|found| (model, found.automaton));
    valid_models(seeds).filter_map(solved)
}

#[test]
fn export_and_import_through_libfaudes_files_keep_the_language() {
    let mut count = 0;
    for (model, wanted) in solvable_models(7000..7100) {
        let files = Workspace::with_model(model.to_string());
        import(&files, &export(&files, "m", "gen"));
        plant(&files).assert_same_language(&reference::tick_automaton(&model), model.to_string());
        supervisor(&files).unwrap().assert_same_language(&wanted, model.to_string());
        count += 1;
    }
    assert!(count >= 20, "only {count} models have a supervisor");
}

#[test]
fn export_and_import_through_tct_files_keep_the_language() {
    let mut count = 0;
    for (model, wanted) in solvable_models(7150..7250) {
        let files = Workspace::with_model(model.to_string());
        let mut arguments = export(&files, "m", "ads");
        let text = files.read("m-plant.ads");
        let comments = || text.lines().filter_map(|line| line.strip_prefix("# "));
        let names: BTreeMap<&str, &str> =
            comments().filter_map(|line| line.split_once(" = ")).collect();
        let is_used = |label: &&str| {
            text.lines().any(|line| line.split(' ').nth(1) == Some(label) && !line.starts_with('#'))
        };
        if model.timed && is_used(&"0") {
            arguments += " --tick 0";
        }
        import(&files, &arguments);
        let mut got = supervisor(&files).unwrap();
        for row in &mut got.edges {
            let name = |label: &String| {
                names.get(label.as_str()).map_or(label.clone(), |name| name.to_string())
            };
            *row = row.iter().map(|(label, &target)| (name(label), target)).collect();
        }
        got.assert_same_language(&wanted, model.to_string());
        count += 1;
    }
    assert!(count >= 20, "only {count} models have a supervisor");
}

#[test]
fn forcible_events_come_back_from_an_exported_tct_file_and_from_no_other_comment() {
    let files = Workspace::with_model(
        "event go, stop in [1, inf] prohibitible forcible;
        plant P { activity A initial marked { go, stop -> A; } }
        require go within 2 ticks after go;",
    );
    let arguments = export(&files, "m", "ads");
    import(&files, &format!("{arguments} --tick 0")).says("event `1`, `3` prohibitible forcible;");
    assert!(supervisor(&files).is_some());
    import(&files, &arguments).complains("W0502").complains("--tick 0");

    files.write("other.ads", files.read("m-plant.ads").replace("by tdes", "by hand"));
    import(&files, "--plant other.ads --tick 0").says("event `1`, `3` prohibitible;");
}

fn ask_libfaudes(workspace: &Workspace, stems: &[String]) -> Vec<String> {
    let script = root().join("tests/import/second_opinion.py");
    let outcome = workspace.program("python3").args([script]).args(stems).run();
    // libFAUDES may greet with warnings of its own.
    outcome.stdout.lines().filter_map(|line| line.strip_prefix("= ")).map(str::to_owned).collect()
}

#[test]
fn libfaudes_removes_nothing_from_an_exported_supervisor() {
    let files = Workspace::empty();
    let (mut stems, mut wanted) = (Vec::new(), Vec::new());
    for (index, (model, supervisor)) in solvable_models(7300..7500).enumerate() {
        stems.push(format!("m{index}"));
        export(files.write("model.tdes", model.to_string()), &stems[index], "gen");
        let (states, transitions) = supervisor.minimal().size();
        wanted.push(format!("kept {states} {transitions}"));
    }
    assert!(stems.len() >= 30, "only {} models have a supervisor", stems.len());
    assert_eq!(ask_libfaudes(&files, &stems), wanted);
}

#[test]
fn libfaudes_needs_the_forcible_flag_to_agree() {
    let files = Workspace::with_model(
        "event go in [1, inf] prohibitible forcible;
        plant P { activity A initial marked { go -> A; } }
        require go within 2 ticks after go;",
    );
    export(&files, "m", "gen");
    assert!(ask_libfaudes(&files, &["m".into()])[0].starts_with("kept"));
    files.write("m-plant.gen", files.read("m-plant.gen").replace("+CF+", "+C+"));
    assert!(ask_libfaudes(&files, &["m".into()])[0].starts_with("shrunk"));
}

#[test]
fn names_that_libfaudes_forbids_are_replaced_and_stay_distinct() {
    let names = "`a b`, a_b, `a#b`, `<&>`, `+x+`, `12`, dépôt, `%\"`";
    let files = Workspace::with_model(format!(
        "untimed; event {names}; plant P {{ activity A initial {{ {names} -> A; }} }}"
    ));
    let arguments = export(&files, "m", "gen");
    assert_eq!(ask_libfaudes(&files, &["m".into()]), ["kept 1 8"]);
    assert!(files.read("m-plant.gen").contains("% \"a_b_\" stands for the event a b\n"));
    import(&files, &arguments).says("`<&>`, `+x+`, `12`");
}

#[test]
fn tct_gets_its_numbering_and_the_names_in_comments() {
    let files = Workspace::with_model(
        "event end in [1, 1]; event go prohibitible forcible;
        plant P { activity A initial marked { go -> B; } activity B { end -> A; } }",
    );
    let text = files.tdes("lower model.tdes --emit ads").run();
    text.says("# 0 = tick\n# 2 = end\n# 1 = go\n# Forcible: 1\n")
        .says(":\n3\n\nMarker states:\n0\n\n");
    text.says("Transitions:\n0 0 0\n0 1 1\n1 0 2\n2 2 0\n\n");

    files.write(
        "model.tdes",
        "untimed; for i in 1..5000 { event e[i]; } plant P { for i in 1..5000 { alphabet e[i]; } activity A initial {} }",
    );
    let outcome = files.tdes("lower model.tdes --emit ads").exits(4).run();
    assert_eq!(outcome.complains("9999").stdout, "");

    files.write("model.tdes", files.read("model.tdes").replace("5000", "500"));
    let outcome = files.tdes("lower model.tdes --emit ads").may_warn().run();
    outcome.complains("some versions of TCT refuse any past 999").says("# 1000 = e[500]");
}
