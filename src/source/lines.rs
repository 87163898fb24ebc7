//! Between byte offsets and lines.

use std::ops::Range;

/// Characters are counted ahead in blocks, so that a column is quick to find on a huge line.
const BLOCK: usize = 1024;

/// The lines of one text, which end at LF, CRLF or CR. Lines and columns count from 0.
#[derive(Clone, Debug)]
pub struct Lines {
    starts: Vec<u32>,
    characters_before_block: Vec<u32>,
}

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl Lines {
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let mut starts = vec![0];
        for (at, &byte) in bytes.iter().enumerate() {
            if byte == b'\n' || (byte == b'\r' && bytes.get(at + 1) != Some(&b'\n')) {
                starts.push(at as u32 + 1);
            }
        }
        let mut total = 0;
        let mut characters_before_block = vec![0];
        for block in bytes.chunks(BLOCK) {
            total += count_characters(block) as u32;
            characters_before_block.push(total);
        }
        Self { starts, characters_before_block }
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start as usize <= offset) - 1
    }

    /// The bytes of a line, without its line end. A line past the last is empty, at the very end.
    pub fn range(&self, text: &str, line: usize) -> Range<usize> {
        let start_of = |line: usize| self.starts.get(line).map_or(text.len(), |&at| at as usize);
        let (start, next) = (start_of(line), start_of(line.saturating_add(1)));
        start..start + text[start..next].trim_end_matches(['\n', '\r']).len()
    }

    /// How many characters of its line come before the offset.
    pub fn column_of(&self, text: &str, offset: usize) -> usize {
        let characters_before = |offset: usize| {
            let block = offset / BLOCK;
            self.characters_before_block[block] as usize
                + count_characters(&text.as_bytes()[block * BLOCK..offset])
        };
        let offset = offset.min(text.len());
        characters_before(offset) - characters_before(self.starts[self.line_of(offset)] as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::Lines;

    #[test]
    fn every_kind_of_line_end_ends_one_line() {
        let text = "a\r\nb\rc\n\né";
        let lines = Lines::new(text);
        let found: Vec<_> = (0..6).map(|line| &text[lines.range(text, line)]).collect();
        assert_eq!(found, ["a", "b", "c", "", "é", ""]);
    }

    #[test]
    fn columns_count_characters_across_blocks() {
        let text = format!("first\n{}", "é漢x".repeat(2000));
        let lines = Lines::new(&text);
        for (column, (offset, _)) in text[6..].char_indices().enumerate() {
            assert_eq!(lines.column_of(&text, offset + 6), column);
        }
    }
}
