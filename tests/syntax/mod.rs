//! Decoding, syntax errors, limits and the formatter.

mod errors;
mod format;
mod limits;
mod mistakes;
mod mutation;
mod saved;

/// The words, numbers and symbols of a model without comments or backticks, found without the
/// product's own lexer.
fn words(model: &str) -> Vec<&str> {
    let mut found = Vec::new();
    for mut rest in
        model.lines().flat_map(|line| line.split("//").next().unwrap().split_whitespace())
    {
        while let Some(first) = rest.chars().next() {
            let run = |from: usize| {
                from + rest[from..]
                    .find(|c: char| !c.is_alphanumeric() && c != '_')
                    .unwrap_or(rest.len() - from)
            };
            let length = match run(0) {
                0 if ["->", "..", "==", "!=", "<=", ">=", "+=", "-="]
                    .iter()
                    .any(|two| rest.starts_with(two)) =>
                {
                    2
                }
                0 => first.len_utf8(),
                whole
                    if first.is_ascii_digit()
                        && matches!(rest.as_bytes()[whole..], [b'.', b'0'..=b'9', ..]) =>
                {
                    run(whole + 1)
                }
                word => word,
            };
            found.push(&rest[..length]);
            rest = &rest[length..];
        }
    }
    found
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// Windows-1252, for letters that Latin-1 has too.
fn latin(text: &str) -> Vec<u8> {
    text.chars().map(|letter| u8::try_from(letter).unwrap()).collect()
}
