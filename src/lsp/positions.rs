//! Between byte offsets and the protocol's positions, whose columns count UTF-16 code units.

use lsp_types::{Position, Range};

use crate::source::Lines;

#[derive(Clone, Copy)]
pub struct Positions<'a> {
    text: &'a str,
    lines: &'a Lines,
}

impl<'a> Positions<'a> {
    pub fn new(text: &'a str, lines: &'a Lines) -> Self {
        Self { text, lines }
    }

    pub fn position(self, offset: u32) -> Position {
        let line = self.lines.line_of(offset as usize);
        let bytes = self.lines.range(self.text, line);
        let before = &self.text[bytes.start..bytes.end.min(offset as usize)];
        let units = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
        Position::new(line as u32, units as u32)
    }

    pub fn range(self, start: u32, end: u32) -> Range {
        Range::new(self.position(start), self.position(end))
    }

    /// A column past the end of its line means that end, as the protocol asks.
    pub fn offset(self, position: Position) -> u32 {
        let bytes = self.lines.range(self.text, position.line as usize);
        let mut units = 0;
        let found = self.text[bytes.clone()].char_indices().find(|(_, character)| {
            units += character.len_utf16();
            units > position.character as usize
        });
        found.map_or(bytes.end, |(at, _)| bytes.start + at) as u32
    }
}
