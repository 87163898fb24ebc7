//! Files as people save them.

use serde_json::{Value, json};

use super::{latin, utf16};
use crate::support::Workspace;

const CLEAN: &str = "// Le dépôt
event décharge in [1, inf] prohibitible;
event retour in [1, 2];
plant Dépôt {
    var n: 0..2 = 0;
    activity Prêt initial marked { décharge when n <= 1 do n += 1 -> Occupé; }
    activity Occupé { retour when n >= 1 and n != 0 do n -= 1 -> Prêt; }
}
cover prêt: Dépôt.Prêt within 9 ticks;
";

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 LE without a mark", utf16(text, u16::to_le_bytes)),
        ("UTF-16 BE without a mark", utf16(text, u16::to_be_bytes)),
        ("Windows-1252", latin(text)),
        ("Windows-1252 with no-break spaces", latin(&text.replace(' ', "\u{a0}"))),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("narrow spaces", text.replace(' ', "\u{202f}").into()),
        ("no final line end", format!("{text}// fin").into()),
        ("a decomposed accent", text.replacen("plant Dé", "plant De\u{301}", 1).into()),
    ]
}

fn supervisor(model: impl AsRef<[u8]>) -> Value {
    Workspace::with_model(model).tdes("synth model.tdes --emit json").may_warn().json()
}

fn diagnostics(model: impl AsRef<[u8]>, status: i32) -> Vec<Value> {
    let found = Workspace::with_model(model).tdes("check model.tdes --json").exits(status).json();
    let brief = |row: &Value| json!([row["code"], row["line"], row["column"]]);
    found["diagnostics"].as_array().unwrap().iter().map(brief).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_supervisor() {
    let expected = supervisor(CLEAN);
    assert!(expected.to_string().contains("décharge"));
    for (name, bytes) in variants(CLEAN) {
        assert_eq!(supervisor(bytes), expected, "{name}");
    }
    let symbols = [("->", "→"), ("inf", "∞"), ("<=", "≤"), (">=", "≥"), ("!=", "≠")];
    let pasted = symbols.iter().fold(CLEAN.to_owned(), |text, (old, new)| text.replace(old, new));
    assert_eq!(supervisor(pasted), expected);
}

#[test]
fn line_and_column_survive_decoding() {
    for (name, bytes) in variants(&CLEAN.replace("-> Occupé;", "=> Occupé;")) {
        assert_eq!(diagnostics(bytes, 1).last(), Some(&json!(["E0106", 6, 67])), "{name}");
    }
}

#[test]
fn only_a_guessed_encoding_gives_a_warning() {
    for (name, bytes) in variants(CLEAN) {
        let expected = name.starts_with("Windows").then(|| json!("W0101"));
        let codes: Vec<_> = diagnostics(bytes, 0).iter().map(|row| row[0].clone()).collect();
        assert_eq!(codes, Vec::from_iter(expected), "{name}");
    }
    let shown = Workspace::with_model(latin(CLEAN)).tdes("check model.tdes").may_warn().run();
    insta::assert_snapshot!(shown.stderr);
}

#[test]
fn one_pasted_letter_does_not_garble_a_utf8_file() {
    let mixed = [CLEAN.as_bytes(), &latin("require never Dépôt.Prêt and false;")].concat();
    assert_eq!(supervisor(&mixed), supervisor(CLEAN));
    assert!(diagnostics(&mixed, 0).contains(&json!(["W0101", 10, 16])));
}

#[test]
fn what_is_not_text_gets_one_plain_error() {
    let mut random = fastrand::Rng::with_seed(3);
    let noise: Vec<u8> = (0..4096).map(|_| random.u8(..)).collect();
    let whole = utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes);
    let utf32: Vec<u8> =
        "\u{feff}untimed;".chars().flat_map(|c| u32::to_le_bytes(c.into())).collect();
    let shown = [&noise[..], &whole[..whole.len() - 1], &utf32]
        .map(|bytes| Workspace::with_model(bytes).tdes("check model.tdes").exits(1).run().stderr);
    insta::assert_snapshot!(shown.concat());
    let without_zeros: Vec<u8> = noise.iter().map(|&byte| byte.max(1)).collect();
    for bytes in [without_zeros, vec![0; 64]] {
        assert_eq!(diagnostics(bytes, 1), [json!(["E0101", 1, 1])]);
    }
}

#[test]
fn keywords_and_any_text_in_backticks_are_names() {
    let model = "event event, when, ticket, `11`, `a``b c`, `not` in [1, 2];
        plant plant { activity initial initial marked {
            event, when when true -> initial; ticket, `11`, `a``b c`, `not` -> `initial`;
        } }";
    let found = supervisor(model);
    let mut names: Vec<_> =
        found["events"].as_array().unwrap().iter().map(|e| e["name"].as_str().unwrap()).collect();
    names.sort_unstable();
    assert_eq!(names, ["11", "a`b c", "event", "not", "tick", "ticket", "when"]);
}
