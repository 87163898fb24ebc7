//! Random models with additions that change how states and needs are stored, but not the language.

use crate::reference;
use crate::support::{Description, Dfa, Workspace};

fn keeps_the_language(seeds: std::ops::Range<u64>, changed: impl Fn(&Description) -> String) {
    let mut solvable = 0;
    for model in reference::valid_models(seeds) {
        let workspace = Workspace::with_model(changed(&model));
        let synth = workspace.tdes("synth model.tdes --engine explicit --emit json");
        match reference::supervisor(&model) {
            Some(wanted) => {
                Dfa::from_json(&synth.may_warn().json())
                    .assert_same_language(&wanted.automaton, &model);
                solvable += 1;
            }
            None => drop(synth.exits(3).run()),
        }
    }
    assert!(solvable >= 10, "only {solvable} models have a supervisor");
}

/// Constant variables of 30 bits push the model's own fields to the end of a word, and beyond.
fn padded(model: &Description, variables: usize) -> String {
    let variables: String =
        (0..variables).map(|i| format!("var w{i}: 0..1000000000 = 999999999; ")).collect();
    format!("plant Padding {{ {variables}activity A initial {{}} }}\n{model}")
}

#[test]
fn states_of_two_words() {
    keeps_the_language(40_000..40_080, |model| padded(model, 2));
}

#[test]
fn states_of_many_words() {
    keeps_the_language(40_100..40_180, |model| padded(model, 8));
}

#[test]
fn variables_too_wide_for_a_table() {
    let unused = " {\n    var wide: 0..100000 = 0;\n";
    keeps_the_language(40_200..40_320, |model| model.to_string().replace(" {\n", unused));
}

#[test]
fn components_with_many_states_and_few_edges() {
    keeps_the_language(40_400..40_460, |model| {
        let spare = |noun| format!("    for i in 1..300 {{ {noun} Spare[i] {{}} }}\n");
        let lines = model.to_string();
        let extended = lines.lines().map(|line| match line.split(' ').next() {
            Some("plant") => format!("{line}\n{}", spare("activity")),
            Some("spec") => format!("{line}\n{}", spare("state")),
            _ => format!("{line}\n"),
        });
        extended.collect()
    });
}

/// Deadlines that are always met, with the largest bound, make each need take a word for each column.
#[test]
fn needs_of_two_words_and_of_many() {
    for (seeds, extra) in [(40_500..40_580, 1), (40_600..40_680, 7)] {
        keeps_the_language(seeds, |model| {
            let unit = if model.timed { "ticks" } else { "steps" };
            format!(
                "{model}{}",
                format!("require reach true within 2147483647 {unit};\n").repeat(extra)
            )
        });
    }
}

#[test]
fn more_events_than_sixteen_bits_can_number() {
    let model = "untimed; for i in 1..66000 { event idle[i]; } event go prohibitible; event fail;
        plant P { activity A initial marked { go -> B; } activity B marked { fail -> C; } activity C {} }
        spec Unused { state S initial { } }
        plant Q { for i in 1..66000 { alphabet idle[i]; } activity A initial {} }";
    let summary = Workspace::with_model(model)
        .tdes("synth model.tdes --engine explicit --json")
        .may_warn()
        .json();
    assert_eq!(summary["states"], "1");
}
