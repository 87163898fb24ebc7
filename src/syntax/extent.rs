//! Where a statement ends, whether or not it is correct.

use super::entry::starter;
use super::grammar::Level;
use super::name::is_keyword;
use super::token::{Token, TokenKind, has_line_end};

/// How many tokens ahead a closing bracket is looked for.
const LOOKAHEAD: usize = 24;

/// Tokens without comments, and their text. Past the last token every word is empty.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
}

pub fn is_arrow(word: &str) -> bool {
    matches!(word, "->" | "→" | "=>" | "-->" | "⇒" | "⟶")
}

impl<'a> Words<'a> {
    pub fn get(self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| token.text(self.text))
    }

    pub fn kind(self, at: usize) -> Option<TokenKind> {
        self.tokens.get(at).map(|token| token.kind)
    }

    pub fn is_name(self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|token| token.is_name())
    }

    pub fn starts_line(self, at: usize) -> bool {
        let Some(token) = self.tokens.get(at) else { return true };
        at == 0 || has_line_end(&self.text[self.tokens[at - 1].end as usize..token.start as usize])
    }

    /// Whether no space parts this token from the one before.
    pub fn touches_previous(self, at: usize) -> bool {
        at > 0 && self.tokens.get(at).is_some_and(|token| token.start == self.tokens[at - 1].end)
    }

    /// The deepest level for the statement that starts here, if these words can be nothing else.
    /// A keyword that serves as a name is never followed by another name.
    pub fn evident_start(self, at: usize) -> Option<Level> {
        let (word, next) = (self.get(at), self.get(at + 1));
        let (_, level) = starter(word)?;
        let evident = match word {
            "tick" => next == "=",
            "marking" => next == "fresh",
            "rounding" => next == "safe",
            "anywhere" => next == "{" && matches!(self.get(at.wrapping_sub(1)), ";" | "{" | "}"),
            // As against `for DELAY`, at the end of a requirement.
            "for" if self.get(at + 2) != "in" => false,
            "include" => self.kind(at + 1) == Some(TokenKind::Text),
            "require" if matches!(next, "never" | "leave" | "reach" | "always" | "hold") => true,
            _ => self.is_name(at + 1) && !is_keyword(next),
        };
        evident.then_some(level)
    }

    /// One past the last token of the statement that starts at `first`: after its `;` or `{`, or
    /// else before a `}` or a line that is plainly another statement.
    pub fn statement_end(self, first: usize) -> usize {
        let takes_no_block = matches!(
            self.get(first),
            "event" | "alphabet" | "observes" | "var" | "const" | "input"
        );
        let (mut brackets, mut has_arrow, mut line_after_arrow) = (0_usize, false, None);
        let mut at = first;
        while at < self.tokens.len() {
            let word = self.get(at);
            if at > first && self.is_name(at) && self.starts_line(at) {
                if self.evident_start(at).is_some() {
                    return at;
                }
                line_after_arrow = line_after_arrow.or(has_arrow.then_some(at));
            }
            match word {
                "(" | "[" => brackets += 1,
                ")" | "]" => brackets = brackets.saturating_sub(1),
                ";" if brackets > 0 && self.bracket_closes_after(at) => {}
                "{" if self.get(first) == "enum" => return self.end_of_enum(at),
                "{" => match takes_no_block.then(|| self.end_of_set(at)).flatten() {
                    Some(close) => at = close,
                    None => return at + 1,
                },
                ";" => return at + 1,
                "}" => return at,
                _ if is_arrow(word) => match line_after_arrow {
                    Some(line) => return line,
                    None => has_arrow = true,
                },
                _ => {}
            }
            at += 1;
        }
        at
    }

    /// One past the `}` for the `{` of an enum, or else where another statement plainly starts.
    fn end_of_enum(self, open: usize) -> usize {
        let ends = |&at: &usize| {
            matches!(self.get(at), "{" | "}" | "") || self.evident_start(at).is_some()
        };
        let end = (open + 1..).find(ends).unwrap_or(open);
        end + usize::from(self.get(end) == "}")
    }

    /// For a `;` as in `[1; 2]`.
    fn bracket_closes_after(self, at: usize) -> bool {
        let rest_of_line = (at + 1..at + LOOKAHEAD).take_while(|&at| !self.starts_line(at));
        let mut rest = rest_of_line.map(|at| self.get(at));
        matches!(rest.find(|word| "()[]{}".contains(word)), Some(")" | "]"))
    }

    /// The `}` for a `{` as in `{1, 2}`.
    fn end_of_set(self, at: usize) -> Option<usize> {
        let stop = (at + 1..at + LOOKAHEAD).find(|&at| matches!(self.get(at), ";" | "{" | "}"))?;
        (self.get(stop) == "}").then_some(stop)
    }
}
