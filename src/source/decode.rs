//! Bytes into text, whichever way an editor saved them. Line ends stay as they are.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::MAX_SOURCE_BYTES;

const MARK: &str = "\u{feff}";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8 { mark: bool },
    Utf16 { big_endian: bool, mark: bool },
    Windows1252,
}

#[derive(Clone, Debug)]
pub struct Decoded {
    /// Without a byte-order mark.
    pub text: String,
    pub encoding: Encoding,
    /// The offset of the first character that had to be read as Windows-1252.
    pub first_guess: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Undecodable {
    #[error("the file is larger than the limit of {} MiB", MAX_SOURCE_BYTES >> 20)]
    TooLarge,
    #[error("this is a binary file, not text")]
    Binary,
    #[error("the file is UTF-16 text that is damaged or cut short")]
    DamagedUtf16,
    #[error("the file is saved as UTF-32, which tdes does not read")]
    Utf32,
}

pub fn decode(bytes: &[u8]) -> Result<Decoded, Undecodable> {
    let decoded = match bytes {
        _ if bytes.len() > MAX_SOURCE_BYTES => return Err(Undecodable::TooLarge),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(Undecodable::Utf32),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, false, true)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, true, true)?,
        [0xEF, 0xBB, 0xBF, rest @ ..] => eight_bit(rest, true),
        _ => match utf16_byte_order(bytes) {
            Some(big_endian) => utf16(bytes, big_endian, false)?,
            None => eight_bit(bytes, false),
        },
    };
    if looks_binary(&decoded.text) { Err(Undecodable::Binary) } else { Ok(decoded) }
}

/// Whether text without a mark is big-endian, if it is UTF-16 at all. Most of a model is ASCII,
/// whose UTF-16 has a zero byte on one side of each pair.
fn utf16_byte_order(bytes: &[u8]) -> Option<bool> {
    if !bytes.contains(&0) {
        return None;
    }
    let zeros = |side| bytes.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (first, second) = (zeros(0), zeros(1));
    let (most, least) = (first.max(second), first.min(second));
    (most > 1 && most > 4 * least && most * 16 >= bytes.len()).then_some(first > second)
}

/// A stray control character in text is left to the parser, which can point at it.
fn looks_binary(text: &str) -> bool {
    let controls = text.bytes().filter(|byte| matches!(byte, 0..=8 | 14..=31)).count();
    controls * 20 > text.len()
}

fn utf16(bytes: &[u8], big_endian: bool, mark: bool) -> Result<Decoded, Undecodable> {
    let codec = if big_endian { UTF_16BE } else { UTF_16LE };
    let text = codec.decode_without_bom_handling_and_without_replacement(bytes);
    let text = text.ok_or(if mark { Undecodable::DamagedUtf16 } else { Undecodable::Binary })?;
    let encoding = Encoding::Utf16 { big_endian, mark };
    Ok(Decoded { text: text.into_owned(), encoding, first_guess: None })
}

fn eight_bit(bytes: &[u8], mark: bool) -> Decoded {
    let encoding = Encoding::Utf8 { mark };
    let first_invalid = match std::str::from_utf8(bytes) {
        Ok(text) => return Decoded { text: text.into(), encoding, first_guess: None },
        Err(error) => error.valid_up_to(),
    };
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    if mark || valid > invalid {
        // UTF-8 with something pasted in: reading all of it as Windows-1252 would garble the rest.
        let chunks = bytes.utf8_chunks();
        let text = chunks.flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]);
        return Decoded { text: text.collect(), encoding, first_guess: Some(first_invalid) };
    }
    let first_guess = bytes.iter().position(|byte| !byte.is_ascii());
    Decoded { text: legacy(bytes).into_owned(), encoding: Encoding::Windows1252, first_guess }
}

impl Encoding {
    /// The inverse of [`decode`], for text whose characters all came from such a file, or ASCII.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let prefix = |mark| if mark { MARK } else { "" };
        match self {
            Self::Utf8 { mark } => [prefix(mark), text].concat().into_bytes(),
            Self::Utf16 { big_endian, mark } => {
                let units = prefix(mark).encode_utf16().chain(text.encode_utf16());
                units
                    .flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes })
                    .collect()
            }
            Self::Windows1252 => WINDOWS_1252.encode(text).0.into_owned(),
        }
    }
}
