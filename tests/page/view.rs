//! `tdes view`, with scripts in place of browsers.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::support::{Workspace, example};

/// The script `name` writes its arguments into `seen`, one to a line.
fn with_browser(name: &str) -> Workspace {
    let workspace = Workspace::with_model(example("vehicle"));
    workspace
        .write("temporary/.keep", "")
        .write("source", "#!/bin/sh\nprintf '%s\\n' \"$@\" >seen\n");
    // Another process copies it, so that no thread here has the program open for writing.
    workspace.program("install").args(["-m", "755", "source", name]).run();
    workspace
}

#[test]
fn the_browser_gets_a_private_file_that_outlives_the_command() {
    let workspace = with_browser("my browser");
    let run = workspace.tdes("view model.tdes").env("TMPDIR", workspace.path("temporary"));
    let outcome = run.env("BROWSER", workspace.path("my browser")).run();
    let seen = workspace.read("seen");
    let file = seen.trim_end();
    assert!(file.contains("/temporary/tdes-") && file.ends_with(".html"), "{file}");
    outcome.says(file);
    let page = workspace.tdes("synth model.tdes --emit html").run().stdout;
    assert_eq!(fs::read_to_string(file).unwrap(), page);
    assert_eq!(fs::metadata(file).unwrap().permissions().mode() & 0o077, 0);
}

#[test]
fn browsers_are_tried_in_turn_and_take_arguments() {
    let workspace = with_browser("browser");
    let run = workspace.tdes("view model.tdes --policy eager").args(["--output=-my page.html"]);
    run.env("BROWSER", "./absent:false:./browser --app=%s --last").run();
    let file = workspace.path("-my page.html").canonicalize().unwrap();
    assert_eq!(workspace.read("seen"), format!("--app={}\n--last\n", file.display()));
    assert!(workspace.read("-my page.html").contains("\"policy\":\"eager\""));
}

#[test]
#[cfg(target_os = "linux")]
fn without_the_variable_the_platforms_opener_is_used() {
    let workspace = with_browser("xdg-open");
    let run = workspace.tdes("view model.tdes -o page.html").env("PATH", workspace.path(""));
    run.env("BROWSER", "").run();
    assert!(workspace.read("seen").ends_with("/page.html\n"));
}

#[test]
fn with_no_browser_it_says_where_the_page_is() {
    let workspace = Workspace::with_model(example("vehicle"));
    let run = workspace.tdes("view model.tdes -o page.html").env("BROWSER", "./absent");
    run.may_warn().run().says("/page.html").complains("No browser could be started");
    assert!(workspace.read("page.html").starts_with("<!DOCTYPE html>"));
}

#[test]
fn nothing_is_written_or_opened_where_there_is_no_page() {
    let workspace = with_browser("browser");
    workspace.write("impossible.tdes", example("vehicle") + "require never Vehicle.Road01;");
    for (arguments, status, words) in [
        ("impossible.tdes", 3, "supervisor"),
        ("model.tdes -o model.tdes", 2, "would be overwritten"),
        ("model.tdes -o -", 2, "needs the page in a file"),
    ] {
        let run = workspace.tdes(&format!("view {arguments}")).env("BROWSER", "./browser");
        run.env("TMPDIR", workspace.path("temporary")).exits(status).run().complains(words);
    }
    assert!(!workspace.path("seen").exists());
    assert_eq!(fs::read_dir(workspace.path("temporary")).unwrap().count(), 1);
}
