//! Pieces of a file that know where they are.

use super::context::{Result, damaged};
use crate::source::{FileId, Span};

#[derive(Clone, Copy, Debug)]
pub struct Piece<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl<'a> Piece<'a> {
    pub fn whole(file: FileId, text: &'a str) -> Self {
        Self { text, span: Span { file, start: 0, end: text.len() as u32 } }
    }

    pub fn slice(self, start: usize, end: usize) -> Self {
        let offset = |at: usize| self.span.start + at as u32;
        let span = Span { start: offset(start), end: offset(end), ..self.span };
        Self { text: &self.text[start..end], span }
    }

    pub fn trim(self) -> Self {
        let end = self.text.trim_end_matches(is_blank).len();
        self.slice(end - self.text[..end].trim_start_matches(is_blank).len(), end)
    }

    /// The parts between separators, trimmed. Empty ones are left out.
    pub fn split(self, separator: fn(char) -> bool) -> impl Iterator<Item = Self> {
        let mut start = 0;
        let parts = self.text.split_inclusive(separator).map(move |part| {
            start += part.len();
            self.slice(start - part.len(), start).trim()
        });
        parts.filter(|part| !part.text.is_empty())
    }

    pub fn lines(self) -> impl Iterator<Item = Self> {
        self.split(|letter| letter == '\n' || letter == '\r')
    }

    pub fn words(self) -> impl Iterator<Item = Self> {
        self.split(is_blank)
    }

    /// The last line that is not blank: where a truncated file stops.
    pub fn last_line(self) -> Span {
        let content = self.trim();
        let start = content.text.rfind(['\n', '\r']).map_or(0, |end| end + 1);
        content.slice(start, content.text.len()).trim().span
    }

    /// Its value, where `what` should be a whole number.
    pub fn number(self, what: &str) -> Result<u64> {
        whole_number(self.text)
            .ok_or_else(|| damaged(self.span, format!("{what} must be a whole number")))
    }
}

/// A number too large for 64 bits is past every limit, so it saturates.
pub fn whole_number(text: &str) -> Option<u64> {
    let digits = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    digits.then(|| text.parse().unwrap_or(u64::MAX))
}

/// DOS editors end a file with Ctrl-Z, and joined files hold byte-order marks.
pub fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\x1a' | '\u{feff}')
}
