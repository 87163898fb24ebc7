//! Diagnostics while typing, across files, with their fixes; and formatting.

use serde_json::{Value, json};

use super::client::{Client, MODEL, OVEN, fields};
use super::text;
use crate::support::Workspace;

const NONE: [&str; 0] = [];
const MAIN: &str = "include \"lib/events.tdes\";
plant P { activity A initial marked { go -> A; } }
";
const EVENTS: &str = "event go in [1, 2];\n";

#[test]
fn positions_count_utf16_with_every_kind_of_line_end() {
    for (mark, end) in [("", "\n"), ("", "\r\n"), ("", "\r"), ("\u{feff}", "\n")] {
        let mut client = Client::editing(&format!("{mark}{}", OVEN.replace('\n', end)));
        assert_eq!(client.underlined(MODEL), NONE);
        client.replace(MODEL, "finish -> Idle", "finsh -> Idle");
        let found = client.diagnostics(MODEL);
        assert_eq!(found[0]["range"]["start"], json!({"line": 3, "character": 29}));
        client.replace(MODEL, "[1, 2]", "[1, Ö]");
        assert_eq!(client.underlined(MODEL), ["Ö", "finsh"]);
        client.replace(MODEL, "Ö]", "2]");
        client.replace(MODEL, "finsh", "finish");
        assert_eq!(client.underlined(MODEL), NONE);
    }
}

#[test]
fn the_editor_and_the_command_line_report_the_same() {
    let model = OVEN.replace("[1, 2]", "[3, 2]").replace("Busy {", "Idle {");
    let mut client = Client::editing(&model);
    let printed = client.disk.tdes("check model.tdes --json").exits(1).json();
    let shown = Value::from(client.diagnostics(MODEL));
    assert_eq!(fields(&shown, "code"), fields(&printed["diagnostics"], "code"));
    let twice = shown.as_array().unwrap().last().unwrap();
    assert!(twice["message"].as_str().unwrap().contains("\nhelp: "), "{twice}");
    assert_eq!(twice["relatedInformation"][0]["location"]["range"]["start"]["line"], 2);
}

#[test]
fn a_quick_fix_mends_the_model() {
    for (right, wrong) in [("finish -> Idle", "finsh -> Idle"), ("2];", "2]"), ("event", "Event")] {
        let mut client = Client::editing(&OVEN.replace(right, wrong));
        let mut params = client.document(MODEL);
        params["range"] = client.diagnostics(MODEL)[0]["range"].clone();
        params["context"] = json!({"diagnostics": []});
        let actions = client.ask("textDocument/codeAction", params.clone());
        assert_eq!(client.edited(MODEL, &actions[0]["edit"]), OVEN);
        params["range"] =
            json!({"start": {"line": 4, "character": 0}, "end": {"line": 4, "character": 1}});
        assert_eq!(client.ask("textDocument/codeAction", params), json!([]));
    }
}

#[test]
fn an_unsaved_edit_of_a_fragment_rechecks_the_models_that_include_it() {
    let mut client =
        Client::over(&[(MODEL, MAIN), ("other.tdes", MAIN), ("lib/events.tdes", EVENTS)]);
    for name in ["lib/events.tdes", MODEL, "other.tdes"] {
        client.open_saved(name);
        assert_eq!(client.underlined(name), NONE);
    }
    client.replace("lib/events.tdes", "go in [1, 2]", "went in [1, N]");
    assert_eq!(client.underlined(MODEL), ["go"]);
    assert_eq!(client.underlined("other.tdes"), ["go"]);
    assert_eq!(client.underlined("lib/events.tdes"), ["N"]);
    client.close("lib/events.tdes");
    assert_eq!(client.underlined(MODEL), NONE);
    assert_eq!(client.underlined("lib/events.tdes"), NONE);
}

#[test]
fn errors_in_a_closed_included_file_show_there_and_follow_the_disk() {
    let disk = Workspace::with_model(MAIN);
    let watcher = json!({"didChangeWatchedFiles": {"dynamicRegistration": true}});
    let mut client = Client::start(disk, json!({"capabilities": {"workspace": watcher}}));
    client.await_call("client/registerCapability");
    client.open_saved(MODEL);
    assert_eq!(client.underlined(MODEL), ["\"lib/events.tdes\""]);

    client.disk.write("lib/events.tdes", "event go in [1, N];");
    let change = json!({"uri": client.uri("lib/events.tdes"), "type": 1});
    client.notify("workspace/didChangeWatchedFiles", json!({"changes": [change]}));
    assert_eq!(client.underlined(MODEL), NONE);
    assert_eq!(client.underlined("lib/events.tdes"), ["N"]);
    client.close(MODEL);
    assert_eq!(client.underlined("lib/events.tdes"), NONE);
}

#[test]
fn files_that_were_never_saved_can_include_and_be_included() {
    let mut client = Client::over(&[]);
    client.open("untitled:Untitled-1", MAIN);
    assert_eq!(client.diagnostics("untitled:Untitled-1").len(), 1);
    client.open("lib/events.tdes", EVENTS);
    assert_eq!(client.underlined("untitled:Untitled-1"), NONE);
}

#[test]
fn a_fragment_alone_shows_only_its_own_mistakes() {
    let mut client = Client::editing(EVENTS);
    assert_eq!(client.underlined(MODEL), NONE);
    client.replace(MODEL, "2", "N");
    assert_eq!(client.underlined(MODEL), ["N"]);
}

#[test]
fn a_fragment_is_read_within_the_closed_model_that_includes_it() {
    let main = format!("include \"a/b/rules.tdes\";\n{OVEN}");
    let rules = "require finish only when Öfen.Idle or Öfen.Busy or Öfen.Cold;";
    let mut client = Client::over(&[(MODEL, &main), ("a/b/rules.tdes", rules)]);
    client.open_saved("a/b/rules.tdes");
    assert_eq!(client.underlined("a/b/rules.tdes"), ["Cold"]);
}

#[test]
fn files_that_include_each_other_show_the_cycle_once() {
    let first = format!("include \"second.tdes\";\n{OVEN}");
    let mut client = Client::over(&[(MODEL, &first), ("second.tdes", "include \"model.tdes\";")]);
    client.open_saved(MODEL);
    client.open_saved("second.tdes");
    assert_eq!(client.diagnostics(MODEL).len() + client.diagnostics("second.tdes").len(), 1);
}

#[test]
fn formatting_gives_what_fmt_gives_and_leaves_broken_text() {
    for end in ["\n", "\r\n", "\r"] {
        let messy = OVEN.replace("plant Öfen {\n    ", "plant   Öfen{").replace('\n', end);
        let mut client = Client::editing(&messy);
        let mut params = client.document(MODEL);
        params["options"] = json!({"tabSize": 8, "insertSpaces": false});
        let formatted = text::apply(&messy, &client.ask("textDocument/formatting", params.clone()));
        client.disk.tdes("fmt model.tdes").run();
        assert_ne!(formatted, messy);
        assert_eq!(formatted, client.disk.read(MODEL));
        client.set_text(MODEL, &formatted);
        assert_eq!(client.ask("textDocument/formatting", params.clone()), json!([]));
        client.set_text(MODEL, "plant   P { activity ");
        assert_eq!(client.ask("textDocument/formatting", params), Value::Null);
    }
}
