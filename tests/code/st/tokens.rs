//! Words in capitals, numbers, signs and strings, without the comments.

pub fn tokens(source: &str) -> Vec<String> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '#');
    let mut tokens = Vec::new();
    let mut rest = source.trim_start();
    while !rest.is_empty() {
        let length = if let Some(comment) = rest.strip_prefix("(*") {
            let end = comment.find("*)").expect("a comment ends");
            assert!(!comment[..end].contains("(*"), "only some PLCs nest comments");
            end + 4
        } else if let Some(string) = rest.strip_prefix('\'') {
            let end = string.find('\'').expect("a string ends");
            tokens.push(format!("'{}", decoded(&string[..end])));
            end + 2
        } else {
            let pair = [":=", "<=", ">=", "<>", ".."].iter().any(|pair| rest.starts_with(pair));
            let word = rest.find(|c| !is_word(c)).unwrap_or(rest.len());
            let token = &rest[..if pair { 2 } else { word.max(1) }];
            assert!(!token.contains("__") && !token.ends_with('_'), "{token} is no identifier");
            tokens.push(token.to_uppercase());
            token.len()
        };
        rest = rest[length..].trim_start();
    }
    tokens
}

/// The bytes of a string, read as UTF-8. Each escape is `$` and two hexadecimal digits.
fn decoded(string: &str) -> String {
    assert!(
        string.is_ascii() && !string.contains(['*', '/', '{']),
        "{string} could hide a comment"
    );
    assert!(!string.to_uppercase().contains("END_"), "MatIEC could end the block at {string}");
    let mut pieces = string.split('$');
    let mut bytes = Vec::from(pieces.next().unwrap());
    for piece in pieces {
        bytes.push(u8::from_str_radix(&piece[..2], 16).unwrap());
        let runs_on = piece[2..].starts_with(|c: char| c.is_ascii_hexdigit());
        assert!(!runs_on, "in C, an escape of {string} takes in the digit after it");
        bytes.extend(piece[2..].bytes());
    }
    assert!(bytes.len() <= 80, "{string} is longer than a STRING");
    String::from_utf8(bytes).unwrap()
}

/// The empty text, and that of each string. A `STRING` holds the index of its text here.
pub fn texts(tokens: &[String]) -> Vec<String> {
    let texts = tokens.iter().filter_map(|token| token.strip_prefix('\''));
    std::iter::once("").chain(texts).map(str::to_owned).collect()
}
