//! The place where a statement stops matching, and the repairs proposed for it.

use std::ops::Range;

use super::Surroundings;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::draft::{Draft, Edit};
use crate::syntax::extent::Words;
use crate::syntax::grammar::{Failure, Rule};

pub const LONGEST_QUOTE: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Confidence {
    /// It stands if the match gets further, although other mistakes may remain.
    Sure,
    /// It stands only if the whole statement then matches.
    Likely,
    /// As `Likely`, but nothing is concluded from the mended statement.
    Doubtful,
}

pub struct Repair {
    pub edits: Vec<Edit>,
    pub confidence: Confidence,
    pub diagnostic: Diagnostic,
}

pub struct Site<'a> {
    draft: &'a Draft<'a>,
    pub words: Words<'a>,
    /// The token that does not fit, or the number of tokens if the statement ends too soon.
    pub at: usize,
    pub expected: &'a [Rule],
    pub around: Surroundings<'a>,
}

/// Text of the model on one short line, for a message.
pub fn abridged(text: &str) -> String {
    let kept = &text[..text.floor_char_boundary(LONGEST_QUOTE)];
    let more = if kept.len() < text.len() { "…" } else { "" };
    kept.split_whitespace().collect::<Vec<_>>().join(" ") + more
}

impl<'a> Site<'a> {
    pub fn new(
        draft: &'a Draft,
        words: Words<'a>,
        failure: &'a Failure,
        around: Surroundings<'a>,
    ) -> Self {
        let at = words.tokens.partition_point(|token| token.end as usize <= failure.offset);
        Self { draft, words, at, expected: &failure.expected, around }
    }

    pub fn len(&self) -> usize {
        self.words.tokens.len()
    }

    pub fn found(&self) -> &'a str {
        self.words.get(self.at)
    }

    /// The token so many before the one that does not fit.
    pub fn back(&self, count: usize) -> &'a str {
        self.words.get(self.at.wrapping_sub(count))
    }

    pub fn expects(&self, rule: Rule) -> bool {
        self.expected.contains(&rule)
    }

    /// The bytes of a token. Past the last, the empty range at the end.
    pub fn range(&self, at: usize) -> Range<usize> {
        let end = self.words.text.len();
        self.words.tokens.get(at).map_or(end..end, |token| token.range())
    }

    /// The bytes from the first of these tokens to the last.
    pub fn stretch(&self, tokens: Range<usize>) -> Range<usize> {
        self.range(tokens.start).start..self.range(tokens.end - 1).end
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        self.draft.span(range)
    }

    pub fn replace(&self, tokens: Range<usize>, replacement: impl Into<String>) -> Edit {
        Edit { range: self.stretch(tokens), replacement: replacement.into() }
    }

    /// Removes tokens with the space before them, or after them at the start.
    pub fn remove(&self, tokens: Range<usize>) -> Edit {
        let range = match tokens.start.checked_sub(1) {
            Some(before) => self.range(before).end..self.range(tokens.end - 1).end,
            None => 0..self.range(tokens.end).start,
        };
        // A comment in that space stays.
        let only = self.stretch(tokens);
        let space = |range: Range<usize>| self.words.text[range].trim().is_empty();
        let bare = space(range.start..only.start) && space(only.end..range.end);
        Edit { range: if bare { range } else { only }, replacement: String::new() }
    }

    /// Inserts directly after the token that comes before `at`.
    pub fn insert(&self, at: usize, text: impl Into<String>) -> Edit {
        let place = at.checked_sub(1).map_or(0, |before| self.range(before).end);
        Edit { range: place..place, replacement: text.into() }
    }

    fn apply(&self, range: Range<usize>, edits: &[Edit]) -> String {
        let (mut text, mut from) = (String::new(), range.start);
        for edit in edits {
            text += &self.words.text[from..edit.range.start];
            text += &edit.replacement;
            from = edit.range.end;
        }
        text + &self.words.text[from..range.end]
    }

    /// These tokens as they read after the edits, which lie among them.
    pub fn preview(&self, tokens: Range<usize>, edits: &[Edit]) -> String {
        let (range, edited) = (self.stretch(tokens), extent(edits));
        abridged(&self.apply(range.start.min(edited.start)..range.end.max(edited.end), edits))
    }

    /// The edits become the diagnostic's fix, and its label unless it has one.
    pub fn repair(
        &self,
        confidence: Confidence,
        edits: Vec<Edit>,
        mut diagnostic: Diagnostic,
    ) -> Repair {
        let span = self.span(extent(&edits));
        if diagnostic.labels.is_empty() {
            diagnostic = diagnostic.label(span, "");
        }
        let diagnostic = diagnostic.fix(span, self.apply(extent(&edits), &edits));
        Repair { edits, confidence, diagnostic }
    }
}

fn extent(edits: &[Edit]) -> Range<usize> {
    edits[0].range.start..edits[edits.len() - 1].range.end
}
