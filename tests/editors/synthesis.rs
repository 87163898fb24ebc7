//! What the server finds by exploring in the background.

use serde_json::{Value, json};

use super::client::{Client, MODEL, fields};
use super::text;
use crate::support::{Workspace, example};

/// Long enough for a busy machine.
const SECONDS: f64 = 100.0;

const PRESS: &str = "tick = 500 ms;
event start in [1, inf] prohibitible forcible;
event finish in [2, 4];
plant Press {
    activity Idle initial marked { start -> Busy; }
    activity Busy marked { finish -> Idle; }
}
cover busy: Press.Busy;
require finish within 10 s after start;
";

fn open(model: &str, inlay_hints: bool, seconds: f64) -> Client {
    let params = json!({
        "capabilities": {
            "textDocument": {"inlayHint": {}},
            "workspace": {"inlayHint": {"refreshSupport": inlay_hints}},
        },
        "initializationOptions": {"analysisSeconds": seconds},
    });
    let mut client = Client::start(Workspace::with_model(model), params);
    client.open_saved(MODEL);
    client
}

fn inlay_hints(client: &mut Client) -> Value {
    let mut params = client.document(MODEL);
    params["range"] =
        json!({"start": {"line": 0, "character": 0}, "end": {"line": 9999, "character": 0}});
    client.ask("textDocument/inlayHint", params)
}

fn await_hints(client: &mut Client) -> Value {
    loop {
        client.await_call("workspace/inlayHint/refresh");
        let hints = inlay_hints(client);
        if hints != json!([]) {
            return hints;
        }
    }
}

#[test]
fn the_tightest_bound_appears_on_saving_and_goes_on_editing() {
    let mut client = open(PRESS, true, SECONDS);
    let hints = await_hints(&mut client);
    assert_eq!(fields(&hints, "label"), ["tightest: 4 ticks (under 2.5 s)"]);
    assert_eq!(hints[0]["position"], text::cursor(PRESS, "10 s|"));
    assert!(client.ask_at("hover", MODEL, "1|0 s").to_string().contains("tightest: 4 ticks"));
    assert!(client.diagnostics(MODEL).is_empty());

    client.replace(MODEL, "[2, 4]", "[2, 7]");
    client.replace(MODEL, "within", "strictly within");
    assert_eq!(inlay_hints(&mut client), json!([]));
    client.save(MODEL);
    assert_eq!(fields(&await_hints(&mut client), "label"), ["tightest: strictly 8 ticks (4 s)"]);
}

#[test]
fn without_inlay_hints_the_bounds_are_diagnostics_and_agree_with_the_command() {
    let mut client = open(&example("vehicle"), false, SECONDS);
    let shown = client.await_diagnostics(MODEL, "tightest");
    let printed = client.disk.tdes("bounds model.tdes --json").json();
    let deadlines = printed["deadlines"].as_array().unwrap();
    assert_eq!(shown.len(), deadlines.len());
    for (hint, deadline) in shown.iter().zip(deadlines) {
        assert_eq!(hint["severity"], 4);
        let start = format!("tightest: {} tick", deadline["tightest"]);
        assert!(hint["message"].as_str().unwrap().starts_with(&start), "{hint} {deadline}");
    }
}

#[test]
fn the_deadlines_of_a_loop_share_one_hint() {
    let model = "for i in 1..3 {
        plant M[i] { event step in [i, i]; activity A initial { step -> B; } activity B { step -> A; } }
        require quick[i]: leave M[i].B within 9 ticks;
    }";
    let hints = await_hints(&mut open(model, true, SECONDS));
    assert_eq!(fields(&hints, "label"), ["tightest: 1 tick to 3 ticks"]);
    assert!(hints[0]["tooltip"].as_str().unwrap().contains("quick[2]: 2 ticks"), "{hints}");
}

#[test]
fn each_member_of_a_conflict_is_underlined() {
    let quick = "require quick: leave Press.Busy within 3 ticks;";
    let model = format!("{PRESS}{quick}");
    let mut client = open(&model, false, SECONDS);
    let conflict = client.await_diagnostics(MODEL, "no supervisor exists");
    let underlined: Vec<_> =
        conflict.iter().map(|found| text::slice(&model, &found["range"])).collect();
    assert_eq!(underlined, ["cover busy: Press.Busy;", quick]);
    assert_eq!(conflict[0]["severity"], 1);

    client.replace(MODEL, "3 ticks", "4 ticks");
    client.save(MODEL);
    client.await_diagnostics(MODEL, "tightest");
    assert!(client.diagnostics(MODEL).iter().all(|found| found["severity"] == 4));
}

#[test]
fn errors_that_need_exploring_appear_without_saving() {
    let mut client = open(PRESS, false, 0.0);
    client.replace(MODEL, "start in [1", "start in [0");
    client.replace(MODEL, "[2, 4]", "[0, 4]");
    assert_eq!(client.await_diagnostics(MODEL, "cycle")[0]["code"], "E0401");
}

fn enormous() -> String {
    let machines = "for i in 1..40 { plant M[i] {
        event turn in [1000 + 7 * i, 90000 + 1009 * i];
        activity A initial marked { turn -> B; } activity B { turn -> A; } } }";
    format!("{machines}\nrequire leave M[1].B within 100000 ticks;\n")
}

#[test]
fn a_model_that_is_too_large_says_so_beside_its_deadlines() {
    open(&enormous(), false, 0.2).await_diagnostics(MODEL, "tightest: unknown");
}

#[test]
fn exploring_holds_up_no_request_and_an_edit_cancels_it() {
    let mut client = open(&enormous(), false, 10_000.0);
    assert!(client.ask_at("hover", MODEL, "{ |turn").to_string().contains("M[1].turn"));
    client.set_text(MODEL, PRESS);
    client.save(MODEL);
    client.await_diagnostics(MODEL, "tightest: 4 ticks");
}

#[test]
fn hints_come_at_a_tick_of_ten_milliseconds() {
    let model = example("level_crossing");
    let tightest = Workspace::with_model(&model).tdes("bounds model.tdes --json").json();
    let ticks = tightest["deadlines"][0]["tightest"].to_string();
    let hints = await_hints(&mut open(&model, true, SECONDS));
    assert!(ticks.len() > 2 && hints.to_string().contains(&ticks), "no {ticks} in {hints}");
}

#[test]
fn an_event_shows_its_rule_on_hover() {
    let mut client = open(
        &PRESS.replace("require", "require output: reach Press.Busy within 5 s;\nrequire"),
        true,
        SECONDS,
    );
    await_hints(&mut client);
    let hover = client.ask_at("hover", MODEL, "{ sta|rt ->").to_string();
    assert!(hover.contains("`output` can fail") && hover.contains("force when"), "{hover}");
    assert!(!client.ask_at("hover", MODEL, "{ fin|ish ->").to_string().contains("force when"));
}
