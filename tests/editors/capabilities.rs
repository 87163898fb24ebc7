//! The server sends a client only what that client has announced.

use serde_json::{Value, json};

use super::client::{Client, MODEL, OVEN, fields};
use crate::support::Workspace;

/// A client that has opened the text, and what the server offers it.
fn announcing(capabilities: Value, text: &str) -> (Client, Value) {
    let mut client = Client::uninitialized(Workspace::with_model(text));
    let offer = client.ask("initialize", json!({"capabilities": capabilities}));
    client.notify("initialized", json!({}));
    client.open(MODEL, text);
    (client, offer["capabilities"].clone())
}

fn kinds(list: &Value) -> Vec<u64> {
    list.as_array().unwrap().iter().map(|entry| entry["kind"].as_u64().unwrap()).collect()
}

/// The server's offer, and its fixes for a misspelt event.
fn fixes(capabilities: Value) -> (Client, Value, Value) {
    let (mut client, offer) = announcing(capabilities, &OVEN.replace("finish -> I", "finsh -> I"));
    let mut params = client.document(MODEL);
    params["range"] = client.diagnostics(MODEL)[0]["range"].clone();
    params["context"] = json!({"diagnostics": []});
    let fixes = client.ask("textDocument/codeAction", params);
    (client, offer, fixes)
}

#[test]
fn a_fix_is_a_literal_only_where_those_are_announced() {
    for preferred in [true, false] {
        let actions = json!({"codeActionLiteralSupport": {}, "isPreferredSupport": preferred});
        let (client, offer, found) = fixes(json!({"textDocument": {"codeAction": actions}}));
        assert_eq!(offer["codeActionProvider"], json!({"codeActionKinds": ["quickfix"]}));
        assert_eq!(client.edited(MODEL, &found[0]["edit"]), OVEN);
        assert_eq!(found[0].get("isPreferred").is_some(), preferred);
    }
    let (_, offer, found) = fixes(json!({}));
    assert_eq!((offer.get("codeActionProvider"), found), (None, json!([])));
}

#[test]
fn a_fix_is_a_command_for_a_client_that_only_applies_edits() {
    let (mut client, offer, found) = fixes(json!({"workspace": {"applyEdit": true}}));
    assert_eq!(offer["codeActionProvider"], true);
    assert_eq!(offer["executeCommandProvider"]["commands"], json!([found[0]["command"]]));
    assert_eq!(found[0].get("edit"), None);
    client.ask("workspace/executeCommand", found[0].clone());
    assert_eq!(client.edited(MODEL, &client.latest["workspace/applyEdit"]["edit"]), OVEN);

    let unknown = json!({"command": "other", "arguments": found[0]["arguments"]});
    assert_eq!(client.request("workspace/executeCommand", unknown)["error"]["code"], -32602);
    let (mut unable, ..) = fixes(json!({}));
    let refusal = unable.request("workspace/executeCommand", found[0].clone());
    assert_eq!(refusal["error"]["code"], -32602);
}

#[test]
fn symbol_kinds_above_18_go_only_to_the_request_that_announced_them() {
    let all = json!({"symbolKind": {"valueSet": Vec::from_iter(1..=26)}});
    let (early, late) = ([12, 5, 10, 10], [24, 5, 22, 22]);
    for (capabilities, outline, search) in [
        (json!({}), early, early),
        (json!({"textDocument": {"documentSymbol": all}}), late, early),
        (json!({"workspace": {"symbol": all}}), early, late),
    ] {
        let (mut client, _) = announcing(capabilities, OVEN);
        let listed = client.ask("textDocument/documentSymbol", client.document(MODEL));
        assert_eq!(kinds(&listed), outline);
        assert_eq!(kinds(&client.ask("workspace/symbol", json!({"query": ""}))), search);
    }
    let nests = json!({"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}});
    let (mut client, _) = announcing(json!({"textDocument": nests}), OVEN);
    let tree = client.ask("textDocument/documentSymbol", client.document(MODEL));
    assert_eq!([kinds(&tree), kinds(&tree[1]["children"])].concat(), early);
}

#[test]
fn completions_have_announced_kinds_and_no_snippets() {
    let text = format!("{OVEN}const N = 1;\nconst K = N;\ninclude \"x\";");
    let all = json!({"completionItemKind": {"valueSet": Vec::from_iter(1..=25)}});
    for (completion, wanted) in [(json!({}), [3, 13, 12, 17]), (all, [23, 20, 21, 19])] {
        let (mut client, _) =
            announcing(json!({"textDocument": {"completion": completion}}), &text);
        client.disk.write("lib/a.tdes", "");
        let first_kinds = ["{ |finish", "-> |Busy", "K = |N", "\"|x"].map(|piece| {
            let items = client.ask_at("completion", MODEL, piece);
            assert!(!items.to_string().contains("insertTextFormat"), "{items}");
            kinds(&items)[0]
        });
        assert_eq!(first_kinds, wanted);
    }
}

#[test]
fn a_diagnostic_has_only_the_announced_parts() {
    let twice = OVEN.replace("Busy {", "Idle {").replace("-> Busy", "-> Idle");
    let all = json!({"relatedInformation": true, "tagSupport": {"valueSet": [1]}});
    for (parts, announced) in [(json!({}), false), (all, true)] {
        let (mut client, _) =
            announcing(json!({"textDocument": {"publishDiagnostics": parts}}), &twice);
        let clash = client.diagnostics(MODEL).remove(0);
        assert_eq!(clash.get("relatedInformation").is_some(), announced);
        assert_eq!(clash["message"].as_str().unwrap().contains("\nmodel.tdes:3: "), !announced);
        client.set_text(MODEL, &format!("{OVEN}event unused;"));
        assert_eq!(client.diagnostics(MODEL)[0].get("tags").is_some(), announced);
        let published = &client.latest["textDocument/publishDiagnostics"];
        assert!(published.get("version").is_some(), "scripts rely on it without asking");
    }
}

#[test]
fn a_hover_has_the_format_that_the_client_lists_first() {
    for (formats, wanted) in [
        (json!(null), "plaintext"),
        (json!(["plaintext", "markdown"]), "plaintext"),
        (json!(["asciidoc", "markdown", "plaintext"]), "markdown"),
    ] {
        let hover = json!({"textDocument": {"hover": {"contentFormat": formats}}});
        let (mut client, _) = announcing(hover, OVEN);
        assert_eq!(client.ask_at("hover", MODEL, "{ |finish")["contents"]["kind"], wanted);
    }
}

#[test]
fn rename_has_options_only_where_announced_and_its_edit_is_plain() {
    let prepares = json!({"textDocument": {"rename": {"prepareSupport": true}}});
    assert_eq!(announcing(prepares, OVEN).1["renameProvider"], json!({"prepareProvider": true}));
    let (mut client, offer) = announcing(json!({}), OVEN);
    assert_eq!(offer["renameProvider"], true);
    let mut params = client.at(MODEL, "{ |finish");
    params["newName"] = "done".into();
    let edit = client.ask("textDocument/rename", params);
    assert_eq!(Vec::from_iter(edit.as_object().unwrap().keys()), ["changes"]);
}

#[test]
fn semantic_tokens_have_only_the_announced_types() {
    let types = json!({"textDocument": {"semanticTokens": {"tokenTypes": ["type"]}}});
    let (mut client, _) = announcing(types, OVEN);
    let tokens = client.ask("textDocument/semanticTokens/full", client.document(MODEL));
    assert_eq!(tokens["data"], json!([1, 6, 4, 1, 0]));
}

#[test]
fn a_client_without_inlay_hints_gets_diagnostics_and_is_asked_nothing() {
    let text = format!("{OVEN}require reach Öfen.Idle within 9 ticks;");
    let (mut client, _) =
        announcing(json!({"workspace": {"inlayHint": {"refreshSupport": true}}}), &text);
    let hints = Value::from(client.await_diagnostics(MODEL, "tightest"));
    assert_eq!(fields(&hints, "message"), ["tightest: 2 ticks"]);
    assert_eq!(Vec::from_iter(client.latest.keys()), ["textDocument/publishDiagnostics"]);
}
