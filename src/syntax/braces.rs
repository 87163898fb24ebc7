//! Finds where a `}` is missing, or is one too many. Only where the file's braces do not add up
//! do keywords and indentation have a say.

use std::cell::OnceCell;

use super::extent::Words;
use super::grammar::Level;
use super::parser::Opening;
use super::token::{is_space, line_end};
use crate::source::Lines;

const WIDEST_INDENT: usize = 400;

pub struct Braces<'a> {
    words: Words<'a>,
    lines: OnceCell<Lines>,
    /// How many more `{` than `}` are still unaccounted for.
    pub unclosed: isize,
}

impl<'a> Braces<'a> {
    pub fn new(words: Words<'a>) -> Self {
        let weight = |at| isize::from(words.get(at) == "{") - isize::from(words.get(at) == "}");
        Self { words, lines: OnceCell::new(), unclosed: (0..words.tokens.len()).map(weight).sum() }
    }

    /// Whether the block, which holds entries of this level, should have ended before this token.
    pub fn missing_before(&self, at: usize, opening: Opening, level: Level) -> bool {
        if self.unclosed <= 0 {
            return false;
        }
        if self.words.get(at) == "}" {
            return self.words.starts_line(at) && self.indent(at) < self.indent(opening.head);
        }
        if self.words.evident_start(at).is_some_and(|deepest| deepest < level) {
            return true;
        }
        let head = self.indent(opening.head);
        let body_is_set_off =
            !self.words.starts_line(opening.body) || self.indent(opening.body) > head;
        self.words.starts_line(at) && self.indent(at) <= head && body_is_set_off
    }

    /// Whether the block plainly goes on after this `}`.
    pub fn is_extra(&self, at: usize, opening: Opening) -> bool {
        self.unclosed < 0
            && at + 1 < self.words.tokens.len()
            && self.words.starts_line(at + 1)
            && self.words.starts_line(opening.head)
            && match self.words.get(at + 1) {
                "}" => {
                    self.indent(at + 1) == self.indent(opening.head)
                        && self.indent(at) > self.indent(at + 1)
                }
                _ => self.indent(at + 1) > self.indent(opening.head),
            }
    }

    /// The text that closes a block after its last token.
    pub fn closer(&self, opening: Opening, last: usize) -> String {
        if self.line_of(last) == self.line_of(opening.head) {
            return if last < opening.body { "}" } else { " }" }.into();
        }
        let text = self.words.text;
        let after_head = self.lines().range(text, self.line_of(opening.head)).end;
        format!(
            "{}{}}}",
            line_end(&text[after_head..]),
            String::from_iter(self.leading_space(opening.head))
        )
    }

    fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| Lines::new(self.words.text))
    }

    fn line_of(&self, at: usize) -> usize {
        self.lines().line_of(self.words.tokens[at].start as usize)
    }

    fn leading_space(&self, at: usize) -> impl Iterator<Item = char> {
        let line = &self.words.text[self.lines().range(self.words.text, self.line_of(at))];
        line.chars().take(WIDEST_INDENT).take_while(|&found| is_space(found))
    }

    fn indent(&self, at: usize) -> usize {
        self.leading_space(at).map(|space| if space == '\t' { 4 } else { 1 }).sum()
    }
}
