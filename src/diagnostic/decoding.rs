//! What there is to say about how a file is encoded.

use std::path::PathBuf;

use super::{Code, Diagnostic};
use crate::source::{Decoded, FileId, Sources, Span, Undecodable, decode};

/// Decodes a file and adds it to the sources. Where the diagnostic is an error, its text is empty.
pub fn load(sources: &mut Sources, path: PathBuf, bytes: &[u8]) -> (FileId, Option<Diagnostic>) {
    let file = sources.next_id();
    let (problem, text) = match decode(bytes) {
        Ok(decoded) => (guessed_encoding(&decoded, file), decoded.text),
        Err(reason) => (Some(undecodable(reason, file)), String::new()),
    };
    (sources.add(path, text), problem)
}

/// A warning, where the encoding is a guess.
pub fn guessed_encoding(decoded: &Decoded, file: FileId) -> Option<Diagnostic> {
    let start = decoded.first_guess?;
    let character = decoded.text[start..].chars().next()?;
    let span = Span::new(file, start..start + character.len_utf8());
    let message = "the file is not valid UTF-8, and was read as Windows-1252";
    Some(
        Diagnostic::warning(Code::NotUtf8, message)
            .label(span, format!("read as `{character}`"))
            .help("save the file as UTF-8, so that every program reads the same letters"),
    )
}

pub fn undecodable(reason: Undecodable, file: FileId) -> Diagnostic {
    let (code, help) = match reason {
        Undecodable::TooLarge => {
            (Code::TooMuchSource, "write what repeats as a template and a `for` loop")
        }
        Undecodable::Binary => {
            (Code::NotText, "check the file's name, or save it as plain text in UTF-8")
        }
        Undecodable::DamagedUtf16 | Undecodable::Utf32 => (Code::NotText, "save the file as UTF-8"),
    };
    Diagnostic::error(code, reason.to_string()).label(Span::new(file, 0..0), "").help(help)
}
