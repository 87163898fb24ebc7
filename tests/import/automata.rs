//! The files of TCT and DESUMA, and the command's own files.

use super::{assert_language, import, plant, refused, sample, supervisor, workspace};

pub fn ads(size: usize, markers: &str, transitions: &str) -> String {
    format!(
        "G\nState size:\n{size}\nMarker states:\n{markers}\nVocal states:\n\nTransitions:\n{transitions}\n"
    )
}

#[test]
fn odd_events_of_tct_are_controllable() {
    let files = workspace(&[("OVEN.ADS", &sample("oven.ads"))]);
    let outcome = import(&files, "--plant OVEN.ADS");
    outcome
        .says("untimed;")
        .says("event `1`, `3` prohibitible;\nevent `2`, `4`;")
        .says("plant OVEN {");
    assert_language(plant(&files), "0 1 1, 1 2 0, 1 4 2, 2 3 0", &[0]);
}

#[test]
fn a_star_marks_every_state_and_0_is_an_ordinary_event() {
    let files = workspace(&[("g.ads", &ads(2, "*", "0 0 1"))]);
    import(&files, "--plant g.ads").says("untimed;");
    assert_language(plant(&files), "0 0 1", &[0, 1]);
}

#[test]
fn supcon_of_tct_blocks_what_plant_or_spec_lacks() {
    let files = workspace(&[
        ("p.ads", &ads(1, "0", "0 1 0\n0 3 0")),
        ("s.ads", &ads(2, "*", "0 1 1\n0 6 0")),
    ]);
    let outcome = import(&files, "--plant p.ads --spec s.ads");
    outcome.complains("no spec has `3`").complains("no plant has `6`");
    assert_language(supervisor(&files), "0 1 1", &[0, 1]);
}

#[test]
fn faults_in_tct_files_are_named() {
    let vocal = ads(1, "0", "").replace("Vocal states:\n", "Vocal states:\n0 10");
    for (text, code, line, words) in [
        (vocal, "E0503", 7, "vocal states"),
        (ads(0, "", ""), "E0505", 1, "no states"),
        (ads(2, "2", ""), "E0506", 5, "no state 2"),
        (ads(2, "0", "0 1"), "E0501", 9, "three numbers"),
        (ads(2, "0", "0 a 1"), "E0501", 9, "whole number"),
        (ads(2, "0", "0 1 1\n0 1 0"), "E0504", 10, "nondeterministic"),
        (ads(2, "0", "Time bounds:"), "E0503", 9, "Time bounds"),
        (ads(usize::MAX, "", ""), "E0910", 3, "states"),
        ("G\nState size:\n2\nMarker states:\n0\n".into(), "E0501", 5, "`Transitions:`"),
    ] {
        refused(
            &workspace(&[("g.ads", &text)]),
            "--plant g.ads",
            code,
            &format!("g.ads:{line}"),
            words,
        );
    }
}

#[test]
fn desuma_starts_in_the_first_state_whatever_its_name() {
    let text = "2\n7\t0\t1\ngo on\t0\tc\tuo\n0\t1\t0\nEVENTS\nstop\tuc\to\n";
    let files = workspace(&[("g.fsm", text)]);
    let outcome = import(&files, "--plant g.fsm");
    outcome
        .complains("W0501")
        .says("alphabet stop;")
        .says("activity `7` initial { `go on` -> `0`; }");
}

#[test]
fn a_clash_of_controllability_needs_the_option() {
    let files = workspace(&[("g.fsm", "2\nx\t1\t1\na\ty\tc\to\ny\t0\t1\na\tx\tuc\to\n")]);
    refused(&files, "--plant g.fsm", "E0507", "g.fsm:5", "both controllable and uncontrollable");
    import(&files, "--plant g.fsm --controllable a").says("event a prohibitible;");
}

#[test]
fn faults_in_desuma_files_are_named() {
    for (text, code, line, words) in [
        ("0\n", "E0505", 1, "no states"),
        ("1\nx\t1\t1\na\tx\tc\to\t0.5\n", "E0503", 3, "probabilities"),
        ("1\nx\t1\t1\na\ty\tc\to\n", "E0506", 3, "`y` is not declared"),
        ("1\nx\t1\t1\na\tx\tyes\to\n", "E0501", 3, "`c` or `uc`"),
        ("2\nx\t1\t0\n", "E0501", 2, "ends before state 2 of 2"),
        ("1\nx\t1\t0\ny\t1\t0\n", "E0501", 3, "goes on"),
        ("1\nx\t1\t4000000000\n", "E0910", 2, "transitions"),
        ("4000000000\n", "E0910", 1, "states"),
    ] {
        refused(
            &workspace(&[("g.fsm", text)]),
            "--plant g.fsm",
            code,
            &format!("g.fsm:{line}"),
            words,
        );
    }
}

#[test]
fn output_replaces_neither_an_input_nor_a_good_file_with_a_failure() {
    let oven = sample("oven.gen");
    let files = workspace(&[("oven.gen", &oven), ("bad.gen", "<Generator>")]);
    files.tdes("import --plant oven.gen -o oven.gen").exits(2).run();
    assert_eq!(files.read("oven.gen"), oven);

    assert_eq!(files.tdes("import --plant oven.gen -o out.tdes").run().stdout, "");
    files.tdes("import --plant bad.gen -o out.tdes").exits(1).run();
    assert_eq!(files.read("out.tdes"), files.tdes("import --plant oven.gen").run().stdout);
}

#[test]
fn wrong_use_says_what_to_do() {
    let files = workspace(&[("oven.gen", &sample("oven.gen")), ("b.wmod", &sample("bakery.wmod"))]);
    files.tdes("import").exits(2).run().complains("--plant");
    files.tdes("import oven.gen").exits(2).run().complains("`--plant` or `--spec`");
    files.tdes("import --spec b.wmod").exits(2).run().complains("a whole module");
    files.tdes("import --plant gone.gen").exits(2).run().complains("cannot read `gone.gen`");
    files.tdes("import --plant - --spec -").exits(2).run().complains("twice");
    files.write("notes.txt", "hello");
    refused(&files, "--plant notes.txt", "E0502", "notes.txt:1", "no format");
}

#[test]
fn one_fsm_file_may_hold_several_automata_that_mark_nothing() {
    let text = "2\nA 0 1\ngo B c o\nB 0 0\n\n2\nA 0 1\ngo B c o\nB 0 1\nend A uc o\n";
    let files = workspace(&[("g.fsm", text)]);
    import(&files, "--plant g.fsm")
        .complains("--prefix-closed")
        .says("plant g_1 {")
        .says("plant g_2 {");
    assert!(supervisor(&files).is_none());
    assert_eq!(import(&files, "--plant g.fsm --prefix-closed").stderr, "");
    assert_language(supervisor(&files), "0 go 1, 1 end 2", &[0, 1, 2]);
}

#[test]
fn a_binary_file_of_tct_is_told_how_to_convert() {
    let files = workspace(&[("G.DES", "binary\x1a\0\0\x02\0")]);
    refused(&files, "--plant G.DES", "E0502", "G.DES:1", "convert it to `.ADS`");
}

#[test]
fn an_old_project_of_supremica_has_forbidden_states() {
    let files = workspace(&[("p.xml", &sample("oven-project.xml"))]);
    import(&files, "p.xml").says("// An oven that must not burn");
    assert_language(supervisor(&files), "0 heat 1, 1 cool 0", &[0]);
    files.write("p.xml", sample("oven-project.xml").replace("controllable=", "prioritized="));
    refused(&files, "p.xml", "E0503", "p.xml:7", "not prioritized");
}
