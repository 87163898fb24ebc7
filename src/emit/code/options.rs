//! What the user chooses about generated code.

use std::str::FromStr;

use super::PlcOptions;
use crate::synth::Policy;

/// C99 tells names apart by 31 characters, and with this every function's suffix differs by then.
const LONGEST_NAME: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    C,
    Rust,
    Python,
    StructuredText,
}

pub struct Options<'a> {
    pub name: &'a Name,
    /// The model's file name, for the opening comment.
    pub model: &'a str,
    /// The file for C's declarations. Without one they open the source.
    pub header: Option<&'a HeaderName>,
    pub policy: Policy,
    pub plc: PlcOptions,
}

/// What every C and Structured Text identifier begins with.
#[derive(Clone, Debug)]
pub struct Name(pub(super) String);

/// A file name that `#include "…"` can spell.
#[derive(Clone, Debug)]
pub struct HeaderName(pub(super) String);

impl Name {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Default for Name {
    fn default() -> Self {
        Self("sup".into())
    }
}

impl FromStr for Name {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let is_word =
            |word: &str| !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric());
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || !name.split('_').all(is_word) {
            Err("a name begins with a letter, and has only A-Z, a-z and digits, \
                 with single underscores between them, as in `press_2`"
                .into())
        } else if name.len() > LONGEST_NAME {
            Err(format!("a name has at most {LONGEST_NAME} characters"))
        } else if is_standard_type(name) {
            Err(format!("C already has a type `{name}_t`; choose another name"))
        } else {
            Ok(Self(name.into()))
        }
    }
}

/// Whether `stddef.h` or `stdint.h`, which the code includes, defines `{name}_t`.
fn is_standard_type(name: &str) -> bool {
    let sized = name.strip_prefix('u').unwrap_or(name).strip_prefix("int").is_some_and(|rest| {
        let width = rest.trim_start_matches("_least").trim_start_matches("_fast");
        ["8", "16", "32", "64", "max", "ptr"].contains(&width)
    });
    sized || ["size", "ptrdiff", "wchar", "max_align", "nullptr"].contains(&name)
}

impl FromStr for HeaderName {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        if name.contains(|c: char| c.is_control() || "\"\\".contains(c)) || name.contains("??") {
            Err(format!(
                "C cannot include a file named {name:?}; \
                 choose a name without double quotes, backslashes or `??`"
            ))
        } else {
            Ok(Self(name.into()))
        }
    }
}
