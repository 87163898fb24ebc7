//! Completion in statements that are half typed.

use serde_json::{Value, json};

use super::client::{Client, MODEL, fields};
use super::text;

const DECLARATIONS: &str = "const N = 2;
event go, `go on` in [1, inf] prohibitible;
plant Machine(slow: duration, put: event) {
    event done in [1, slow];
    activity Idle initial marked { put -> Busy; }
    activity Busy { done -> Idle; }
}
for i in 1..N { plant M[i] = Machine(2, go); }
spec Store {
    var level: 0..N = 0;
    state Open initial { `go on` do level += 1 -> Open; }
}
";

/// The items for the `|` in text that follows the declarations.
fn complete(client: &mut Client, typed: &str) -> Value {
    let text = format!("{DECLARATIONS}{}", typed.replace('|', ""));
    client.set_text(MODEL, &text);
    let mut params = client.document(MODEL);
    params["position"] = text::position(&text, DECLARATIONS.len() + typed.find('|').unwrap());
    client.ask("textDocument/completion", params)
}

#[test]
fn only_what_fits_is_offered() {
    let predicate = "not any all count if min max true false";
    let door = "plant Door { var shut: bool = true; activity Up initial {} activity Down {";
    let cases = [
        ("req|", "const cover enum event for group include initially input let marking output plant require rounding spec tick untimed".into()),
        ("plant Q { act| }", "activity event var alphabet observes anywhere let output initially require cover for".into()),
        ("event e |", "in prohibitible forcible internal paused".into()),
        ("event e in [1, |", "N inf".into()),
        ("event e in [1, inf] forcible |", "prohibitible internal paused".into()),
        ("event |", String::new()),
        ("plant Q(x: |", "Machine int duration bool event".into()),
        ("plant Q = |", "Machine".into()),
        ("plant Q = Machine(|", "N".into()),
        ("plant Q = Machine(N * (1 + 1), g|o);", "go `go on` M Q tick".into()),
        ("require |", "go `go on` M never always reach leave hold".into()),
        ("require M[1].|", "done".into()),
        ("require go |", "only when within strictly within".into()),
        ("require go only when |", format!("N M Store {predicate}")),
        ("require safe: never M[N - 1].|;", "Idle Busy".into()),
        ("require never not Store.le|\nrequire never false;", "level Open".into()),
        ("require never any(k in 1..N: M[|", "k N".into()),
        ("require never any(k in 1..N: M[k].Busy) and M[|", "N".into()),
        ("require reach M[1].Idle |", "within strictly within and or implies".into()),
        ("require reach M[1].Idle within 3 ticks |", "after once unless".into()),
        ("require leave within 3 ticks after M[1].|", "done".into()),
        ("cover c: Store.Open within 3 |", "ticks steps us ms s min h unless".into()),
        ("event e\nrequire never Store.|", "level Open".into()),
        ("for j in 1..2 { cover c[j]: M[|", "j N".into()),
        (&*format!("{door} |"), "go `go on` M tick for".into()),
        (&*format!("{door} go, M[2].| }} }}"), "done".into()),
        (&*format!("{door} go -> | }} }}"), "Up Down".into()),
        (&*format!("{door} go -> D|"), "Up Down".into()),
        (&*format!("{door} go do | -> Up; }} }}"), "shut".into()),
        (&*format!("{door} go when shut and |"), format!("shut Up Down N M Door {predicate}")),
        (
            "plant T(e: event, n: int) { activity A initial { | } }",
            "e go `go on` M tick for".into(),
        ),
        ("// require |", String::new()),
        ("/* require | */", String::new()),
    ];
    let mut client = Client::editing("");
    let sorted = |words: &str| {
        let mut words: Vec<_> = words.split(' ').collect();
        words.sort_unstable();
        words.join(" ")
    };
    let mut wrong = vec![];
    for (typed, wanted) in &cases {
        let offered = fields(&complete(&mut client, typed), "label").join(" ");
        if sorted(&offered) != sorted(wanted) {
            wrong.push(format!("{typed}  offers  {offered}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn an_item_replaces_the_word_so_far() {
    let mut client = Client::editing("");
    for typed in ["require g|", "require `g|", "require `g|`"] {
        let items = complete(&mut client, typed);
        let item =
            items.as_array().unwrap().iter().find(|item| item["label"] == "`go on`").unwrap();
        let text = text::apply(&client.text(MODEL), &json!([item["textEdit"]]));
        assert_eq!(text.lines().last(), Some("require `go on`"));
    }
}

#[test]
fn an_include_offers_models_and_folders() {
    let mut client =
        Client::over(&[(MODEL, ""), ("a.tdes", ""), ("notes.txt", ""), ("lib/b.tdes", "")]);
    client.open_saved(MODEL);
    assert_eq!(fields(&complete(&mut client, "include \"|"), "label"), ["a.tdes", "lib/"]);
    assert_eq!(fields(&complete(&mut client, "include \"lib/|\";"), "label"), ["b.tdes"]);
}

#[test]
fn signature_help_marks_the_argument() {
    let mut client = Client::editing(&format!("{DECLARATIONS}plant Q = Machine(1, M[1"));
    let help = client.ask_at("signatureHelp", MODEL, "(1, M[1|");
    assert_eq!(help["signatures"][0]["label"], "Machine(slow: duration, put: event)");
    assert_eq!(help["activeParameter"], 1);
}
