//! Arguments, input files, exit codes and the summary.

use serde_json::json;

use super::{GOOD, unsolvable, with_a_warning};
use crate::support::{Outcome, Workspace, example};

const COMMANDS: &str =
    "check lower synth verify bounds explain simulate view fmt import lsp completions";

#[test]
fn a_clean_model_is_checked_in_silence() {
    let workspace = Workspace::with_model(GOOD);
    let silence = Outcome { status: 0, stdout: String::new(), stderr: String::new() };
    assert_eq!(workspace.tdes("check model.tdes").run(), silence);
    assert_eq!(workspace.tdes("check -").stdin(GOOD).run(), silence);
    assert_eq!(workspace.tdes("check model.tdes --json").json(), json!({"diagnostics": []}));
}

#[test]
fn diagnostics_as_json_say_where_and_what_to_do() {
    let typo = GOOD.replace("back -> A", "bakc -> A");
    let outcome = Workspace::empty().tdes("check - --json").stdin(typo).exits(1).run();
    assert_eq!(outcome.stderr, "");
    let report = outcome.json();
    let mut diagnostics = report["diagnostics"].as_array().unwrap().iter();
    let error = diagnostics.find(|found| found["severity"] == "error").unwrap();
    assert_eq!(json!([error["file"], error["line"], error["column"]]), json!(["<stdin>", 5, 18]));
    assert!(error["message"].as_str().unwrap().contains("bakc"));
    assert!(error["help"].as_str().unwrap().contains("back"));
}

#[test]
fn a_warning_fails_only_when_denied() {
    let workspace = Workspace::with_model(with_a_warning());
    workspace
        .tdes("synth model.tdes")
        .may_warn()
        .run()
        .complains("warning")
        .says("A supervisor exists");
    for command in ["check", "lower", "synth"] {
        let denied = workspace
            .tdes(command)
            .args(["model.tdes", "--deny-warnings"])
            .exits(1)
            .may_warn()
            .run();
        assert_eq!(denied.complains("`--deny-warnings`").stdout, "");
    }
}

#[test]
fn a_file_that_is_no_model_gets_a_plain_message() {
    let workspace = Workspace::empty();
    workspace.write("empty.tdes", "").write("folder/x", "");
    workspace.write("binary.tdes", Vec::from_iter((0..=255).cycle().take(1024)));
    for (file, status, words) in [
        ("missing.tdes", 2, "cannot read `missing.tdes`: no such file"),
        ("folder", 2, "cannot read `folder`: it is a directory"),
        ("empty.tdes", 1, "plant"),
        ("binary.tdes", 1, "text"),
        #[cfg(unix)]
        ("/dev/zero", 4, "64 MiB"),
    ] {
        workspace.tdes("synth").args([file]).exits(status).run().complains(words);
    }
}

#[test]
fn wrong_usage_exits_with_2_and_names_the_cause() {
    let workspace = Workspace::with_model(example("line"));
    for (arguments, words) in [
        ("synth --set N", "`--set N=30`"),
        ("synth --set CAPACTY=2", "CAPACITY"),
        ("synth --max-memory 2", "units K, M, G"),
        ("synth --max-memory 2X", "units K, M, G"),
        ("synth --timeout 0", "seconds above 0"),
        ("synth --timeout NaN", "seconds above 0"),
        ("synth --max-states many", "whole number"),
        ("synth --threads 0", "1..=1024"),
        ("synth --engine fast", "auto, explicit, symbolic, zones"),
        ("synth -o out.txt", "does not say which format"),
        ("synth --emit json --json", "both write to standard output"),
        ("synth --emit c --minimize", "applies to an automaton"),
        ("synth --emit c -o sup.h", "names a header"),
        ("lower --emit c", "json, dot, svg, gen, ads"),
        ("lower -o plant.c", "does not say which format"),
    ] {
        workspace.tdes(arguments).args(["model.tdes"]).exits(2).run().complains(words);
    }
    assert_eq!(workspace.files(), ["model.tdes"]);
}

#[test]
fn the_summary_as_json_has_the_documented_fields() {
    let workspace = Workspace::with_model(example("line"));
    let summary = workspace.tdes("synth model.tdes --json --engine explicit").json();
    assert_eq!(summary, json!({"solvable": true, "engine": "explicit", "states": "135"}));
    let summary =
        workspace.tdes("synth - --json --engine explicit").stdin(unsolvable()).exits(3).json();
    assert_eq!(summary, json!({"solvable": false, "engine": "explicit", "states": "0"}));
    let size = workspace.tdes("lower - --json").stdin(GOOD).json();
    assert_eq!(size, json!({"states": "5", "transitions": "7"}));
}

#[test]
fn the_summary_gives_real_time_and_says_what_is_forced() {
    let model = format!("tick = 500 ms;\n{GOOD}require soon: reach P.B within 1500 ms;");
    let workspace = Workspace::with_model(model);
    workspace.tdes("synth model.tdes").run().says("\n  force when waited(soon) > 1 s;\n");
    let outcome = workspace.tdes("synth model.tdes --count").run();
    outcome.says("  soon  within 3 ticks (under 2 s)\n").says("force");
    assert!(outcome.stdout.ends_with("\n  go\n") && !outcome.stdout.contains("disable"));

    let workspace = Workspace::with_model(example("small_factory"));
    let outcome = workspace.tdes("synth model.tdes --count").run();
    outcome.says("disables\n  Lathe.start, Lathe.repair, Mill.start\n");
    Workspace::with_model(GOOD)
        .tdes("synth model.tdes")
        .run()
        .says("never has to disable or force");
}

#[test]
fn without_a_supervisor_the_reason_goes_to_standard_error() {
    let workspace = Workspace::with_model(unsolvable());
    let outcome = workspace.tdes("synth model.tdes --emit json").exits(3).run();
    outcome.complains("no supervisor exists").complains("reach P.B within 0 ticks");
    assert_eq!(outcome.stdout, "");
}

#[test]
fn each_commands_help_has_an_example_of_it() {
    let workspace = Workspace::empty();
    let overview = workspace.tdes("--help").run();
    for command in COMMANDS.split(' ') {
        overview.says(&format!("\n  {command} "));
        let help = workspace.tdes(command).args(["--help"]).run().stdout;
        let (_, examples) = help.split_once("\nExample").expect(&help);
        assert!(examples.contains(&format!("tdes {command}")), "{help}");
    }
}

#[test]
fn completions_work_in_bash() {
    let workspace = Workspace::empty();
    let complete = "source <(tdes completions bash)
        COMP_WORDS=(tdes synth --engine sym); COMP_CWORD=3; _tdes tdes sym --engine; echo $COMPREPLY";
    assert_eq!(workspace.shell(complete).run().stdout, "symbolic\n");
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        workspace.tdes("completions").args([shell]).run().says("max-states");
    }
}
