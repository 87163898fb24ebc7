//! The protocol's positions and edits, done the slow and plain way.

use serde_json::{Value, json};

pub fn position(text: &str, offset: usize) -> Value {
    let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
    let line = before.rsplit('\n').next().unwrap();
    json!({"line": before.matches('\n').count(), "character": line.encode_utf16().count()})
}

fn offset(text: &str, wanted: &Value) -> usize {
    let mut boundaries = (0..=text.len()).filter(|&at| text.is_char_boundary(at));
    let inside_crlf = |at: usize| text[..at].ends_with('\r') && text[at..].starts_with('\n');
    let found = boundaries.find(|&at| !inside_crlf(at) && position(text, at) == *wanted);
    found.unwrap_or_else(|| panic!("{wanted} is not in:\n{text}"))
}

/// The position of the `|` in a piece of the text.
#[track_caller]
pub fn cursor(text: &str, piece: &str) -> Value {
    let start = text.find(&piece.replace('|', "")).unwrap_or_else(|| panic!("no {piece:?}"));
    position(text, start + piece.find('|').unwrap())
}

pub fn slice<'a>(text: &'a str, range: &Value) -> &'a str {
    &text[offset(text, &range["start"])..offset(text, &range["end"])]
}

pub fn apply(text: &str, edits: &Value) -> String {
    let locate = |edit: &Value| {
        let [start, end] = ["start", "end"].map(|end| offset(text, &edit["range"][end]));
        (start, end, edit["newText"].as_str().unwrap().to_owned())
    };
    let mut edits: Vec<_> = edits.as_array().unwrap().iter().map(locate).collect();
    edits.sort();
    let mut text = text.to_owned();
    for (start, end, new) in edits.into_iter().rev() {
        text.replace_range(start..end, &new);
    }
    text
}
