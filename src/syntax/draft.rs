//! The text of one statement, with the edits that mend it and the way back to the file.

use std::borrow::Cow;
use std::ops::Range;

use crate::source::{FileId, Span};

#[derive(Clone, Debug)]
pub struct Edit {
    pub range: Range<usize>,
    pub replacement: String,
}

#[derive(Clone, Debug)]
pub struct Draft<'a> {
    pub text: Cow<'a, str>,
    file: FileId,
    /// Where the statement starts in the file.
    origin: usize,
    /// In the order made, each in the offsets of its time.
    edits: Vec<Edit>,
}

impl<'a> Draft<'a> {
    pub fn new(file: FileId, source: &'a str, range: Range<usize>) -> Self {
        Self { file, origin: range.start, text: source[range].into(), edits: Vec::new() }
    }

    /// The edits are in order and do not overlap.
    pub fn edited(&self, edits: &[Edit]) -> Self {
        let mut draft = self.clone();
        for edit in edits.iter().rev() {
            draft.text.to_mut().replace_range(edit.range.clone(), &edit.replacement);
            draft.edits.push(edit.clone());
        }
        draft
    }

    /// Where a range of the draft came from. New text stands for all that it replaced.
    pub fn span(&self, range: Range<usize>) -> Span {
        let Range { mut start, mut end } = range;
        for Edit { range: old, replacement } in self.edits.iter().rev() {
            let new_end = old.start + replacement.len();
            start = if start >= new_end { start - new_end + old.end } else { start.min(old.start) };
            end = if end > old.start { end.saturating_sub(new_end) + old.end } else { end };
        }
        Span::new(self.file, self.origin + start.min(end)..self.origin + end)
    }
}
