//! The session's life, and input that breaks the protocol.

use serde_json::{Value, json};

use super::client::{Client, MODEL, OVEN, fields, frame};
use super::text;
use crate::support::{Workspace, example};

#[test]
fn requests_are_served_only_between_initialize_and_shutdown() {
    let mut client = Client::uninitialized(Workspace::empty());
    let query = || json!({"query": ""});
    assert_eq!(client.request("workspace/symbol", query())["error"]["code"], -32002);
    assert_eq!(client.ask("initialize", json!({}))["serverInfo"]["name"], "tdes");
    assert_eq!(client.request("initialize", json!({}))["error"]["code"], -32600);
    assert_eq!(client.ask("workspace/symbol", query()), json!([]));
    assert_eq!(client.ask("shutdown", Value::Null), Value::Null);
    assert_eq!(client.request("workspace/symbol", query())["error"]["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
}

#[test]
fn the_server_ends_with_status_1_when_its_editor_vanishes() {
    let mut client = Client::editing(OVEN);
    client.diagnostics(MODEL);
    drop(client.server.stdin.take());
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn a_malformed_request_gets_an_error_and_the_server_lives_on() {
    let mut client = Client::editing(OVEN);
    let deep = "[".repeat(100_000);
    let bodies: [(&[u8], i32, Value); 10] = [
        (br#"{"id": 1, "method": "#, -32700, Value::Null),
        (b"\xff\xfe", -32700, Value::Null),
        (b"", -32700, Value::Null),
        (deep.as_bytes(), -32700, Value::Null),
        (b"[1, 2]", -32600, Value::Null),
        (br#"{"id": "a"}"#, -32600, json!("a")),
        (br#"{"id": 7, "method": 5}"#, -32600, json!(7)),
        (br#"{"id": {}, "method": "shutdown"}"#, -32600, Value::Null),
        (br#"{"id": 8, "method": "textDocument/unheardOf"}"#, -32601, json!(8)),
        (br#"{"id": 9, "method": "textDocument/hover", "params": {"x": 1}}"#, -32602, json!(9)),
    ];
    for (body, code, id) in bodies {
        client.send_frame(body);
        let reply = client.reply();
        assert_eq!((&reply["error"]["code"], &reply["id"]), (&json!(code), &id), "{reply}");
    }
    for bytes in [
        "Content-Type: json\r\n\r\n{}",
        "Content-Length: x\r\n\r\n",
        "Content-Length: 99999999999999\r\n\r\n",
        "Content-Length: 3\r\n\r\n{\"id\": 1}",
    ] {
        client.send_bytes(bytes.as_bytes());
        assert_eq!(client.reply()["error"]["code"], -32700, "{bytes}");
    }
    client.notify("textDocument/didChange", json!({"nonsense": 1}));
    client.await_call("window/logMessage");
    assert_eq!(client.ask_at("definition", MODEL, "fin|ish ->")[0]["range"]["start"]["line"], 0);
}

#[test]
fn an_edit_that_is_not_unicode_still_counts() {
    for stray in [&br"\ud83d"[..], br"\ude00", b"\xe9"] {
        let mut client = Client::editing("const  A = 1;\n");
        let start = json!({"line": 0, "character": 0});
        let change =
            json!({"range": {"start": start, "end": start}, "text": "STRAY */ const B = A;\n"});
        let document = json!({"uri": client.uri(MODEL), "version": 1});
        let params = json!({"textDocument": document, "contentChanges": [change]});
        let body = json!({"method": "textDocument/didChange", "params": params}).to_string();
        let (before, after) = body.split_once("STRAY").unwrap();
        let sound = br"/* \\ud83d \ud83d\ude00";
        client.send_frame(&[before.as_bytes(), sound, stray, after.as_bytes()].concat());

        let mut params = client.document(MODEL);
        params["options"] = json!({"tabSize": 4, "insertSpaces": true});
        let symbols = client.ask("textDocument/documentSymbol", params.clone());
        assert_eq!(fields(&symbols, "name"), ["B", "A"]);
        let mut at = client.document(MODEL);
        at["position"] = json!({"line": 0, "character": 23});
        assert_eq!(client.ask("textDocument/prepareRename", at.clone())["start"], at["position"]);
        assert_eq!(client.ask("textDocument/formatting", params), Value::Null);
    }
}

#[test]
fn a_request_that_is_withdrawn_while_it_waits_is_not_worked_on() {
    // The first request keeps the server busy with a long check while the rest arrives.
    let mut client = Client::editing("for i in 1..3000 { plant P[i] { activity A initial {} } }");
    let query = |id| json!({"id": id, "method": "workspace/symbol", "params": {"query": "P"}});
    let cancel = json!({"method": "$/cancelRequest", "params": {"id": "second"}});
    client.send_bytes(
        &[query("first"), query("second"), cancel]
            .map(|body| frame(body.to_string().as_bytes()))
            .concat(),
    );
    assert_eq!(client.reply()["result"][0]["name"], "P");
    assert_eq!(client.reply()["error"]["code"], -32800);
}

#[test]
fn unknown_documents_and_positions_past_the_end_have_empty_answers() {
    let mut client = Client::editing(OVEN);
    for (name, line) in [("closed.tdes", 0), (MODEL, u32::MAX)] {
        let mut params = client.document(name);
        params["position"] = json!({"line": line, "character": u32::MAX});
        assert_eq!(client.ask("textDocument/definition", params), Value::Null);
    }
}

#[test]
fn uris_may_be_escaped_or_not() {
    let folder = "Öl [neu] 100%";
    let mut client = Client::over(&[(&format!("{folder}/oven #1.tdes"), OVEN)]);
    let name = format!("{folder}/main.tdes");
    client.open(&name, "include \"oven #1.tdes\";\nrequire finish only when Öfen.Idle;");
    let target = client.ask_at("definition", &name, "Öfen.|Idle");
    assert_eq!(target[0]["uri"], client.uri(&format!("{folder}/oven #1.tdes")));

    let mut params = client.at(&name, "Öfen.|Idle");
    params["textDocument"]["uri"] = format!("{}Öl [neu] 100%25/main.tdes", client.uri("")).into();
    assert_eq!(client.ask("textDocument/definition", params), target);
}

/// The client fails on any reply or diagnostic that reports an internal error.
#[test]
fn every_feature_answers_on_randomly_damaged_models() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut client = Client::editing("");
    let originals = [example("line"), OVEN.replace('\n', "\r\n")];
    let litter =
        ["", "{", "}", "(", "[", ";", "`", "\"", "/*", "🔥", "\r", ".", "->", " require ", " for "];
    for _ in 0..150 {
        let mut text = random.choice(&originals).unwrap().clone();
        let start = text.floor_char_boundary(random.usize(..=text.len()));
        let length = if random.u8(..4) == 0 { text.len() } else { random.usize(..12) };
        let insertion = random.choice(litter).unwrap();
        text.replace_range(start..text.floor_char_boundary(start + length), insertion);
        client.set_text(MODEL, &text);
        let mut params = client.document(MODEL);
        params["position"] = text::position(&text, start + insertion.len());
        params["range"] = json!({"start": text::position(&text, 0), "end": params["position"]});
        params["context"] = json!({"diagnostics": [], "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false});
        params["options"] = json!({"tabSize": 4, "insertSpaces": true});
        params["newName"] = "renamed".into();
        for feature in "codeAction completion definition documentHighlight documentSymbol formatting hover inlayHint references semanticTokens/full signatureHelp".split(' ') {
            client.ask(&format!("textDocument/{feature}"), params.clone());
        }
        let reply = client.request("textDocument/rename", params);
        assert!(reply["error"].is_null() || reply["error"]["code"] == -32803, "{reply}");
    }
}
