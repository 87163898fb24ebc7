//! Splits Structured Text into words, literals and signs, and keeps the comments between them.

use super::declarations::Comments;

pub struct Tokens<'a> {
    rest: &'a str,
    /// Those that were passed, and that no declaration has claimed yet.
    comments: Comments<'a>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, comments: Vec::new() }
    }

    /// Empty at the end of the text.
    pub fn peek(&self) -> &'a str {
        Self::new(self.rest).take()
    }

    pub fn take(&mut self) -> &'a str {
        self.pass_comments(char::is_whitespace);
        let token;
        (token, self.rest) = self.rest.split_at(token_length(self.rest));
        token
    }

    pub fn accept(&mut self, token: &str) -> bool {
        self.peek() == token && self.take() == token
    }

    /// Takes these tokens, which are given with spaces between them.
    pub fn expect(&mut self, tokens: &str) {
        for token in tokens.split(' ') {
            assert_eq!(self.take(), token, "a template has this before {:.60}", self.rest);
        }
    }

    /// The text as it stands up to the keyword, which is taken too.
    pub fn text_until(&mut self, keyword: &str) -> &'a str {
        let mut ahead = Self::new(self.rest);
        while ahead.take() != keyword {
            assert!(!ahead.rest.is_empty(), "a template lacks {keyword}");
        }
        let text = &self.rest[..self.rest.len() - ahead.rest.len() - keyword.len()];
        self.rest = ahead.rest;
        text
    }

    /// The comments since the last call, and those that end the current line.
    pub fn comments(&mut self) -> Comments<'a> {
        self.pass_comments(|c| c == ' ');
        std::mem::take(&mut self.comments)
    }

    fn pass_comments(&mut self, is_gap: impl Fn(char) -> bool + Copy) {
        self.rest = self.rest.trim_start_matches(is_gap);
        while let Some(inside) = self.rest.strip_prefix("(*") {
            let (comment, after) = inside.split_once("*)").expect("a comment is closed");
            self.comments.push(comment);
            self.rest = after.trim_start_matches(is_gap);
        }
    }
}

/// A number keeps its minus sign. Its point, as in `T#0.5ms` or `%IX0.1`, is one before a digit.
fn token_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let digit_follows = |at: usize| bytes.get(at + 1).is_some_and(u8::is_ascii_digit);
    let is_in_word = |at: usize| match bytes[at] {
        b'_' | b'#' | b'%' => true,
        b'-' => at == 0 && digit_follows(at),
        b'.' => digit_follows(at),
        byte => byte.is_ascii_alphanumeric(),
    };
    match bytes {
        [] => 0,
        [b':', b'=', ..] | [b'.', b'.', ..] => 2,
        [quote @ (b'\'' | b'"'), ..] => {
            let mut at = 1;
            while bytes[at] != *quote {
                // A dollar escapes what follows it, be that a quote or a dollar.
                at += if bytes[at] == b'$' { 2 } else { 1 };
            }
            at + 1
        }
        _ => (0..bytes.len()).take_while(|&at| is_in_word(at)).count().max(1),
    }
}
