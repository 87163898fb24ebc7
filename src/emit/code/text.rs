//! Keeps text from a model harmless inside comments and string literals.

use super::Target;

/// Pairs that open or close a comment, a trigraph or a docstring in some target.
const SPECIAL_PAIRS: [[char; 2]; 6] =
    [['*', '/'], ['/', '*'], ['(', '*'], ['*', ')'], ['?', '?'], ['"', '"']];

const LONGEST_NOTE: usize = 100;

/// A comment that fits beside a row.
pub fn note(text: &str) -> String {
    comment(&shortened(text, LONGEST_NOTE))
}

pub fn shortened(text: &str, longest: usize) -> String {
    match text.char_indices().nth(longest) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// One line that is safe in a comment of any target. `#` would begin a directive to a Python
/// linter, and a backslash joins lines in C.
pub fn comment(text: &str) -> String {
    let mut safe = String::new();
    let mut previous = ' ';
    for c in text.chars() {
        if SPECIAL_PAIRS.contains(&[previous, c]) {
            safe.push(' ');
        }
        if c == ' ' || c.is_alphanumeric() || c.is_ascii_graphic() && !matches!(c, '#' | '\\') {
            safe.push(c);
        } else {
            safe += &format!("<U+{:04X}>", u32::from(c));
        }
        previous = c;
    }
    safe.truncate(safe.trim_end().len());
    safe
}

/// Comment lines of at most `width` characters where the words allow it.
pub fn wrapped(text: &str, first_indent: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let (mut line, mut is_empty) = (first_indent.to_owned(), true);
    for word in comment(text).split_whitespace() {
        if !is_empty && line.chars().count() + 1 + word.chars().count() > width {
            lines.push(std::mem::replace(&mut line, " ".repeat(first_indent.len())));
        } else if !is_empty {
            line.push(' ');
        }
        line += word;
        is_empty = false;
    }
    lines.push(line);
    lines
}

/// A string literal in plain ASCII. In C and Structured Text it holds the text's UTF-8.
pub fn literal(text: &str, target: Target) -> String {
    if target == Target::StructuredText {
        return plc_literal(text);
    }
    let mut quoted = String::from('"');
    for c in text.chars() {
        match (c, target) {
            ('"' | '\\', _) | ('?', Target::C) => quoted.extend(['\\', c]),
            (' '..='~', _) => quoted.push(c),
            (_, Target::C) => {
                quoted.extend(c.to_string().bytes().map(|byte| format!("\\{byte:03o}")));
            }
            (_, Target::Rust) => quoted.extend(c.escape_unicode()),
            (..='\u{ffff}', _) => quoted += &format!("\\u{:04x}", u32::from(c)),
            _ => quoted += &format!("\\U{:08x}", u32::from(c)),
        }
    }
    quoted + "\""
}

/// Some compilers look for comments and pragmas inside a string too. And those that write C turn
/// `$9Fe` into `\x9Fe`, which is one character there, so no hexadecimal digit follows an escape.
/// MatIEC would end the block at an `END_PROGRAM` in a string.
fn plc_literal(text: &str) -> String {
    let (mut quoted, mut is_escaped) = (String::from('\''), false);
    for (at, byte) in text.bytes().enumerate() {
        let may_close = text.as_bytes()[at.saturating_sub(3)..=at].eq_ignore_ascii_case(b"end_");
        let is_plain = matches!(byte, b' '..=b'~') && !b"$'\"\\*/{}?".contains(&byte);
        is_escaped = !is_plain || may_close || is_escaped && byte.is_ascii_hexdigit();
        match is_escaped {
            true => quoted += &format!("${byte:02X}"),
            false => quoted.push(byte.into()),
        }
    }
    quoted + "'"
}
