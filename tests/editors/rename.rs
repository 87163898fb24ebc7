//! Renaming changes every use, and never the meaning.

use serde_json::Value;

use super::client::{Client, MODEL, OVEN};
use super::text;
use crate::support::example;

#[track_caller]
fn rename(client: &mut Client, name: &str, piece: &str, new: &str) -> Result<Value, String> {
    let mut params = client.at(name, piece);
    params["newName"] = new.into();
    let reply = client.request("textDocument/rename", params);
    reply.get("result").cloned().ok_or_else(|| reply["error"]["message"].as_str().unwrap().into())
}

#[track_caller]
fn renamed(model: &str, piece: &str, new: &str) -> Result<String, String> {
    let mut client = Client::editing(model);
    rename(&mut client, MODEL, piece, new).map(|edit| client.edited(MODEL, &edit))
}

#[test]
fn a_new_name_gets_backticks_only_where_it_needs_them() {
    for (new, written) in [
        ("kühl", "kühl"),
        ("cool down", "`cool down`"),
        ("`cooled`", "cooled"),
        ("not", "`not`"),
        ("a`b", "`a``b`"),
        ("state", "state"),
    ] {
        assert_eq!(renamed(OVEN, "fin|ish ->", new), Ok(OVEN.replace("finish", written)));
    }
    let quoted = OVEN.replace("finish", "`the end`");
    assert_eq!(renamed(&quoted, "the| end", "finish"), Ok(OVEN.into()));
}

#[test]
fn prepare_gives_the_name_and_refuses_a_keyword() {
    let mut client = Client::editing(OVEN);
    assert_eq!(text::slice(OVEN, &client.ask_at("prepareRename", MODEL, "Bu|sy {")), "Busy");
    let reply = client.request("textDocument/prepareRename", client.at(MODEL, "ini|tial"));
    assert_eq!(reply["error"]["code"], -32803);
}

#[test]
fn a_name_that_would_clash_or_capture_is_refused() {
    let line = example("line");
    let local = "event a in [1, 1];\nplant P { event b in [1, 1]; activity A initial { a -> B; } activity B { b -> A; } }";
    for (model, piece, new) in [
        (OVEN, "|Busy", "Idle"),
        (OVEN, "|finish", "tick"),
        (OVEN, "|finish", " "),
        (OVEN, "|finish", "a\nb"),
        (&line, "const |CAPACITY", "N"),
        (&line, "const |CAPACITY", "i"),
        (&line, "|fastest", "slowest"),
        (local, "event |b", "a"),
    ] {
        assert!(renamed(model, piece, new).is_err(), "{piece} to {new}");
    }
}

#[test]
fn only_names_with_the_same_meaning_change() {
    let model = format!("{OVEN}plant Other {{ activity Busy initial {{}} }} // Busy\n");
    assert_eq!(renamed(&model, "|Busy", "Hot"), Ok(model.replacen("Busy", "Hot", 2)));
}

#[test]
fn one_use_with_two_meanings_renames_both() {
    let model = "plant M[1] { activity Up initial {} }\nplant M[2] { activity Up initial {} }\n\
                 require never not all(i in 1..2: M[i].Up);";
    assert_eq!(renamed(model, "|Up", "On"), Ok(model.replace("Up", "On")));
}

#[test]
fn a_use_that_cannot_be_followed_stops_the_rename() {
    let model = format!("{OVEN}require require finish only;");
    assert!(renamed(&model, "|finish", "cooled").unwrap_err().contains("model.tdes:6"));
    let elsewhere = format!("{OVEN}require never");
    assert_eq!(renamed(&elsewhere, "|finish", "cooled"), Ok(elsewhere.replace("finish", "cooled")));
}

#[test]
fn closed_models_that_include_the_file_are_renamed_and_can_object() {
    let user = "include \"../oven.tdes\";\nconst LIMIT = 1; event hot;\nrequire finish only when Öfen.Idle;";
    let mut client = Client::over(&[("oven.tdes", OVEN), ("uses/a.tdes", user)]);
    client.open_saved("oven.tdes");
    let edit = rename(&mut client, "oven.tdes", "|finish", "cooled").unwrap();
    assert_eq!(client.edited("oven.tdes", &edit), OVEN.replace("finish", "cooled"));
    assert_eq!(client.edited("uses/a.tdes", &edit), user.replace("finish", "cooled"));
    assert!(rename(&mut client, "oven.tdes", "|finish", "hot").is_err());
}

#[test]
fn a_closed_file_that_changed_unannounced_is_renamed_as_it_is_now() {
    let model = "include \"events.tdes\";\nplant P { activity A initial { go -> A; } }\n";
    let mut client = Client::over(&[(MODEL, model), ("events.tdes", "event go in [1, 2];\n")]);
    client.open_saved(MODEL);
    rename(&mut client, MODEL, "|go", "run").unwrap();
    let newer = "// The events.\nevent go in [1, 2];\nrequire go only when P.A;\n";
    client.disk.write("events.tdes", newer);
    let edit = rename(&mut client, MODEL, "|go", "run").unwrap();
    assert_eq!(client.edited("events.tdes", &edit), newer.replace("go", "run"));
}

#[test]
fn renaming_any_name_of_an_example_keeps_its_supervisor() {
    let model = example("line");
    let mut client = Client::editing(&model);
    let wanted = client.disk.tdes("synth model.tdes --json").json()["states"].clone();
    for name in
        "N CAPACITY Machine fastest start finish Idle Buffer put size level Open M B i".split(' ')
    {
        let piece =
            [format!(" |{name}["), format!("|{name}:"), format!("|{name}("), format!(" |{name} ")];
        let code = &model[model.find("tick =").unwrap()..];
        let piece = piece.iter().find(|piece| code.contains(&piece.replace('|', ""))).unwrap();
        let piece = if name == "N" { "const |N" } else { piece };
        let edit = rename(&mut client, MODEL, piece, "neuer Name").unwrap();
        client.disk.write("renamed.tdes", client.edited(MODEL, &edit));
        assert!(
            client.disk.read("renamed.tdes").matches("`neuer Name`").count() > 1 || name == "B"
        );
        assert_eq!(
            client.disk.tdes("synth renamed.tdes --json").json()["states"],
            wanted,
            "{name}"
        );
    }
}

#[test]
fn a_name_in_a_group_an_input_and_an_enums_value_are_renamed_in_every_use() {
    let (lock, sorter) = (example("lock"), example("sorter"));
    for (model, piece, old, new) in [
        (&lock, "Gate.wide_|open and not Exit", "wide_open", "clear_way"),
        (&lock, "input emergency_|stop", "emergency_stop", "red_button"),
        (&lock, "group Sig|nal(", "Signal", "Light"),
        (&sorter, "do part = Me|tal", "Metal", "Steel"),
    ] {
        assert_eq!(renamed(model, piece, new), Ok(model.replace(old, new)));
    }
}
