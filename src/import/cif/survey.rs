//! One pass over a file before it is parsed, for its comments and the depth of its nesting.

use std::collections::VecDeque;

use super::tree::Comments;
use crate::import::context::{Context, MAX_DEPTH, Result, damaged, too_deep};
use crate::import::text::Piece;
use crate::source::Span;

/// The comments that no statement has taken yet.
pub struct Commentary<'a> {
    file: Piece<'a>,
    waiting: VecDeque<Piece<'a>>,
    /// The end of the last statement or comment.
    position: usize,
}

pub fn survey<'a>(file: Piece<'a>, context: &mut Context) -> Result<Commentary<'a>> {
    let is_letter = |letter: char| letter.is_ascii_alphanumeric() || "_$".contains(letter);
    let (mut waiting, mut at) = (VecDeque::new(), 0);
    let (mut brackets, mut blocks) = (0_usize, 0_usize);
    while let Some(first) = file.text[at..].chars().next() {
        let rest = &file.text[at..];
        let length = if rest.starts_with("//") {
            rest.find(['\n', '\r']).unwrap_or(rest.len())
        } else if let Some(inside) = rest.strip_prefix("/*") {
            let unclosed = || damaged(file.slice(at, at + 2).span, "this comment is never closed");
            inside.find("*/").ok_or_else(unclosed)? + 4
        } else if first == '"' {
            let unclosed = || damaged(file.slice(at, at + 1).span, "this string is never closed");
            string_length(rest).ok_or_else(unclosed)?
        } else if is_letter(first) {
            rest.find(|letter| !is_letter(letter) && letter != '.').unwrap_or(rest.len())
        } else {
            first.len_utf8()
        };
        let token = file.slice(at, at + length);
        at += length;
        // A word may be several to the parser, as in `1if` and `0..if`.
        let opens = ["if", "switch", "while"].iter().filter_map(|it| token.text.strip_suffix(it));
        let mut opens = opens.map(|before| before.ends_with("..") || !before.contains(starts_name));
        match token.text {
            "(" | "[" | "{" => brackets += 1,
            ")" | "]" | "}" => brackets = brackets.saturating_sub(1),
            "end" => blocks = blocks.saturating_sub(1),
            _ if first == '/' && length > 1 => waiting.push_back(token),
            _ if first.is_whitespace() => continue,
            _ => blocks += usize::from(opens.any(|alone| alone)),
        }
        if brackets + blocks > MAX_DEPTH {
            return Err(too_deep(token.span, MAX_DEPTH));
        }
        context.spend(1, token.span)?;
    }
    Ok(Commentary { file, waiting, position: 0 })
}

fn starts_name(letter: char) -> bool {
    letter.is_ascii_alphabetic() && !"eE".contains(letter) || "_$".contains(letter)
}

fn string_length(text: &str) -> Option<usize> {
    let mut letters = text.char_indices().skip(1);
    loop {
        match letters.next()? {
            (at, '"') => return Some(at + 1),
            (_, '\n' | '\r') => return None,
            (_, '\\') => drop(letters.next()),
            _ => {}
        }
    }
}

impl Commentary<'_> {
    /// Those before and inside the statement, and one that follows on its last line.
    pub fn take(&mut self, statement: Span) -> Comments {
        let mut comments = Comments::default();
        while let Some(&comment) = self.waiting.front().filter(|it| it.span.start < statement.end) {
            self.waiting.pop_front();
            if comment.span.start < statement.start {
                self.pass(comment.span, &mut comments);
            }
            comments.before.extend(lines(comment.text).map(Some));
        }
        self.pass(statement, &mut comments);
        if let Some(&comment) = self.waiting.front()
            && self.skipped(comment.span).chars().all(|letter| " \t".contains(letter))
            && !comment.text.contains(['\n', '\r'])
        {
            self.waiting.pop_front();
            (comments.after, self.position) =
                (lines(comment.text).next(), comment.span.end as usize);
        }
        comments
    }

    fn skipped(&self, next: Span) -> &str {
        &self.file.text[self.position..next.start as usize]
    }

    /// Moves past `next`, and notes an empty line before it.
    fn pass(&mut self, next: Span, comments: &mut Comments) {
        let skipped = self.skipped(next);
        if ['\n', '\r'].iter().any(|&end| skipped.matches(end).count() > 1) {
            match comments.before.is_empty() {
                true => comments.gap = true,
                false => comments.before.push(None),
            }
        }
        self.position = next.end as usize;
    }
}

/// What each line of a comment holds after its `//`.
fn lines(comment: &str) -> impl Iterator<Item = String> {
    let (inside, is_block) = match comment.strip_prefix("//") {
        Some(inside) => (inside, false),
        None => (comment[2..comment.len() - 2].trim_matches('*').trim(), true),
    };
    let lines = inside.split("\r\n").flat_map(|part| part.split(['\n', '\r']));
    lines.map(move |line| match is_block {
        true => format!(" {}", line.trim().trim_start_matches('*').trim_start()),
        false => line.into(),
    })
}
