//! A file's text and its format.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use super::context::{Context, Result, damaged};
use super::text::{Piece, whole_number};
use crate::diagnostic::{Code, Diagnostic, decoding};
use crate::source::{FileId, MAX_SOURCE_BYTES};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Faudes,
    Tct,
    Desuma,
    Waters,
    Supremica,
    Cif,
}

impl Format {
    /// By the extension, in either case, or else by the content.
    pub fn of(path: &Path, file: Piece) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let first_word = file.words().next().map(|word| word.text);
        Ok(match extension.to_str() {
            Some("gen") => Self::Faudes,
            Some("ads") => Self::Tct,
            Some("fsm") => Self::Desuma,
            Some("wmod") => Self::Waters,
            Some("cif") => Self::Cif,
            _ if file.text.contains("waters.sourceforge.net/xsd/module") => Self::Waters,
            _ if ["<Automata", "<SupremicaProject"].iter().any(|tag| file.text.contains(tag)) => {
                Self::Supremica
            }
            _ if file.text.contains("<Generator") => Self::Faudes,
            _ if file.text.contains("State size") => Self::Tct,
            _ if first_word.and_then(whole_number).is_some() => Self::Desuma,
            _ if file
                .words()
                .any(|word| matches!(word.text, "location" | "location:" | "import")) =>
            {
                Self::Cif
            }
            Some("xml") => Self::Supremica,
            _ => {
                let error = Diagnostic::error(
                    Code::ImportUnknownFormat,
                    "this file is in no format that tdes imports",
                )
                .label(file.slice(0, 0).span, "")
                .help(
                    "tdes reads .cif (ESCET), .gen (libFAUDES), .ads (TCT), .fsm (DESUMA), and \
                     .wmod and .xml (Supremica)",
                );
                return Err(error.into());
            }
        })
    }
}

/// Decodes a file, in the encoding of its XML declaration if it has one, and adds it to the sources.
pub fn load(path: &Path, bytes: &[u8], context: &mut Context) -> Result<(FileId, String)> {
    refuse_binary_tct(path, bytes, context)?;
    if let Some(label) = declared_encoding(bytes).filter(|_| bytes.len() <= MAX_SOURCE_BYTES) {
        let encoding = Encoding::for_label_no_replacement(label);
        // Editors and libFAUDES write UTF-8 under any declaration, and other text is hardly ever
        // valid UTF-8 by chance. A declaration that reads as ASCII is not in UTF-16.
        let is_utf8 = encoding.is_some_and(|encoding| encoding.output_encoding() == UTF_8)
            || std::str::from_utf8(bytes).is_ok();
        if !is_utf8 {
            let (text, faulty) = encoding.unwrap_or(UTF_8).decode_without_bom_handling(bytes);
            let file = context.sources.add(path.into(), text.to_string());
            if faulty {
                let at = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
                let label = String::from_utf8_lossy(label);
                let message = format!("this cannot be read in the declared encoding, `{label}`");
                return Err(damaged(Piece::whole(file, &text).slice(at, at).span, message));
            }
            return Ok((file, text.into_owned()));
        }
    }
    let (file, problem) = decoding::load(&mut context.sources, path.into(), bytes);
    match problem {
        Some(error) if error.is_error() => return Err(error.into()),
        guess => context.warnings.extend(guess),
    }
    Ok((file, context.sources.text(file).to_owned()))
}

/// TCT keeps its automata in a binary form, whose layout differs between its versions.
fn refuse_binary_tct(path: &Path, bytes: &[u8], context: &mut Context) -> Result<()> {
    let is_named_so = path
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("des") || it.eq_ignore_ascii_case("dat"));
    let is_wide_text = Encoding::for_bom(bytes).is_some();
    if is_named_so && bytes.contains(&0) && !is_wide_text {
        let file = context.sources.add(path.into(), String::new());
        let error = Diagnostic::error(Code::ImportUnknownFormat, "this is a binary file of TCT")
            .label(Piece::whole(file, "").span, "")
            .help("convert it to `.ADS` with TCT's procedure `FD`, and import that");
        return Err(error.into());
    }
    Ok(())
}

/// The `x` of `<?xml version="1.0" encoding="x"?>`.
fn declared_encoding(bytes: &[u8]) -> Option<&[u8]> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = declaration.split(|&byte| byte == b'>').next()?;
    let key = declaration.windows(8).position(|word| word == b"encoding")?;
    declaration[key..].split(|byte| b"\"'".contains(byte)).nth(1)
}
