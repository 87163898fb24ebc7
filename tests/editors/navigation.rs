//! Hover, definitions, references, outlines and semantic colours.

use serde_json::{Value, json};

use super::client::{Client, MODEL, OVEN, fields};
use super::text;
use crate::support::{Workspace, example};

fn hover(client: &mut Client, piece: &str) -> String {
    client.ask_at("hover", MODEL, piece)["contents"]["value"].as_str().unwrap().into()
}

const PRESS: &str = "// About the file.

tick = 500 ms; // About the clock.
// Starts a stroke,
// by the pedal.
event start in [1 s, inf] prohibitible forcible;
event finish in [2, 1.5 s]; /* The *ram* is [up](x). */
plant Press { // Hydraulic.
    activity Idle initial marked { start -> Busy; } // At rest.
    activity Busy { finish -> Idle; }
}
";

#[test]
fn hover_gives_bounds_in_ticks_and_real_time_with_flags_and_comments() {
    let mut client = Client::editing(PRESS);
    for _ in ["complete", "half typed"] {
        let start = hover(&mut client, "{ st|art");
        assert!(start.starts_with("event start in [2, inf] prohibitible forcible"), "{start}");
        assert!(start.ends_with("\n\nStarts a stroke,\nby the pedal."), "{start}");
        let finish = hover(&mut client, "{ finish|");
        assert!(
            finish.contains("[2, 3]") && finish.contains("1 s") && finish.contains("1.5 s"),
            "{finish}"
        );
        assert!(finish.ends_with("\n\nThe *ram* is [up](x)."), "{finish}");
        assert!(hover(&mut client, "plant |Press").ends_with("\n\nHydraulic."));
        assert!(hover(&mut client, "-> |Idle").ends_with("\n\nAt rest."));
        assert!(!hover(&mut client, "-> |Busy").contains('\n'));
        assert!(hover(&mut client, "forc|ible").contains("before the next tick"));
        client.set_text(MODEL, &format!("{PRESS}require never Press."));
    }
}

#[test]
fn a_comment_stays_text_in_markdown() {
    let hovers = json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}}});
    let mut client = Client::start(Workspace::empty(), json!({"capabilities": hovers}));
    client.open(MODEL, PRESS);
    let shown = hover(&mut client, "{ finish|");
    assert!(shown.starts_with("```tdes\nevent finish"), "{shown}");
    assert!(shown.ends_with("```\n\nThe \\*ram\\* is \\[up\\](x)."), "{shown}");
}

#[test]
fn definitions_are_found_through_templates_and_loops() {
    let model = example("line");
    let mut client = Client::editing(&model);
    for (used, declared) in [
        ("M[i].|finish", "event |finish"),
        ("= |Machine", "plant |Machine"),
        ("[|fastest,", "(|fastest:"),
        ("do |level", "var |level"),
        ("(|M[i]", "plant |M[i]"),
        ("B[|i]", "for |i in 1..N - 1"),
    ] {
        let found = client.ask_at("definition", MODEL, used);
        assert_eq!(found[0]["range"]["start"], text::cursor(&model, declared), "{used}");
    }
    let shown = hover(&mut client, "M[i].|finish");
    assert!(shown.contains("M[1].finish") && shown.contains("M[3].finish"), "{shown}");
    assert_eq!(hover(&mut client, "-> |Busy"), "activity Busy");
    client.replace(MODEL, "N = 3", "N = 30");
    assert!(hover(&mut client, "M[i].|finish").ends_with("\n// the first 8 of 30"));
}

#[test]
fn definitions_and_references_cross_files_that_are_closed() {
    let main = "include \"oven.tdes\";\nrequire finish only when Öfen.Idle;";
    let mut client = Client::over(&[(MODEL, main), ("other.tdes", main), ("oven.tdes", OVEN)]);
    client.open_saved(MODEL);
    for piece in ["require |finish", "\"ov|en"] {
        assert_eq!(client.ask_at("definition", MODEL, piece)[0]["uri"], client.uri("oven.tdes"));
    }
    let mut params = client.at(MODEL, "require |finish");
    for (declaration, in_oven) in [(true, 3), (false, 2)] {
        params["context"] = json!({"includeDeclaration": declaration});
        let found = client.ask("textDocument/references", params.clone());
        let mut wanted = vec![client.uri(MODEL), client.uri("other.tdes")];
        wanted.extend(vec![client.uri("oven.tdes"); in_oven]);
        assert_eq!(fields(&found, "uri"), wanted);
    }
    assert_eq!(
        client.ask_at("documentHighlight", MODEL, "require |finish").as_array().unwrap().len(),
        1
    );
}

#[test]
fn the_outline_nests_where_the_client_can() {
    let mut flat = Client::editing(OVEN);
    let symbols = flat.ask("textDocument/documentSymbol", flat.document(MODEL));
    assert_eq!(fields(&symbols, "name"), ["finish", "Öfen", "Idle", "Busy"]);
    assert_eq!(symbols[3]["containerName"], "Öfen");
    assert_eq!(fields(&flat.ask("workspace/symbol", json!({"query": "öfn"})), "name"), ["Öfen"]);

    let nests =
        json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}});
    let mut client = Client::start(Workspace::empty(), json!({"capabilities": nests}));
    client.open(MODEL, OVEN);
    let symbols = client.ask("textDocument/documentSymbol", client.document(MODEL));
    assert_eq!(fields(&symbols, "name"), ["finish", "Öfen"]);
    assert_eq!(fields(&symbols[1]["children"], "name"), ["Idle", "Busy"]);
    assert_eq!(
        text::slice(OVEN, &symbols[1]["children"][1]["range"]),
        "activity Busy { finish -> Idle; }"
    );
}

#[test]
fn semantic_tokens_colour_each_name_by_its_kind() {
    let mut client = Client::uninitialized(Workspace::empty());
    let offer = client.ask("initialize", json!({}));
    let legend = &offer["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    client.open(MODEL, OVEN);
    let reply = client.ask("textDocument/semanticTokens/full", client.document(MODEL));
    let data: Vec<usize> = serde_json::from_value(reply["data"].clone()).unwrap();
    let (mut line, mut column, mut coloured) = (0, 0, vec![]);
    for token in data.chunks(5) {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let at = |character| -> Value { json!({"line": line, "character": character}) };
        let name = text::slice(OVEN, &json!({"start": at(column), "end": at(column + token[2])}));
        coloured.push(format!("{name}:{}", legend[token[3]].as_str().unwrap()));
    }
    let edge = |from, to| format!("{from}:enumMember finish:function {to}:enumMember");
    let wanted =
        format!("finish:function Öfen:type {} {}", edge("Idle", "Busy"), edge("Busy", "Idle"));
    assert_eq!(coloured.join(" "), wanted);
}
