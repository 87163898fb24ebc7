//! Any text as tokens. On a correct file they are the grammar's tokens, and its comments.

use std::ops::Range;

use super::name::{continues_name, starts_name};

/// The longest come first. Those of other languages are here so that an error can name them.
const LONG_SYMBOLS: [&str; 21] = [
    "-->", "...", "..=", "->", "==", "!=", "<=", ">=", "+=", "-=", "..", "=>", "=<", "<>", ":=",
    "::", "&&", "||", "++", "*=", "/=",
];
const DOUBLE_QUOTES: [char; 6] = ['"', '“', '”', '„', '«', '»'];
const SINGLE_QUOTES: [char; 5] = ['\'', '‘', '’', '‚', '´'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A plain name or a keyword.
    Word,
    /// A name in backticks.
    QuotedName,
    Number,
    /// Text in straight double quotes.
    Text,
    /// Text in any other quotes.
    ForeignText,
    /// Punctuation, an operator, a quote that is never closed, or any other character.
    Symbol,
    LineComment,
    BlockComment,
    /// A comment as another language writes it, such as `# note`.
    ForeignComment,
    /// From a `/*` to the end of the file.
    UnclosedComment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub start: u32,
    pub end: u32,
}

impl Token {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn text(self, source: &str) -> &str {
        &source[self.range()]
    }

    pub fn is_name(self) -> bool {
        matches!(self.kind, TokenKind::Word | TokenKind::QuotedName)
    }

    pub fn is_comment(self) -> bool {
        use TokenKind::{BlockComment, ForeignComment, LineComment, UnclosedComment};
        matches!(self.kind, LineComment | BlockComment | ForeignComment | UnclosedComment)
    }
}

pub fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

/// The standard library knows which characters do not print: it spells them as `\u{..}`.
pub fn is_invisible(character: char) -> bool {
    character.is_control() || character.escape_debug().len() > 2
}

pub fn has_line_end(text: &str) -> bool {
    text.contains(['\n', '\r'])
}

/// The first line end of the text, or LF.
pub fn line_end(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

pub fn is_quote(character: char) -> bool {
    DOUBLE_QUOTES.contains(&character) || SINGLE_QUOTES.contains(&character)
}

/// Every token and comment of the text, in order.
pub fn tokens(text: &str) -> Vec<Token> {
    let mut lexer = Lexer { between_statements: true, star_comments_close: true };
    let mut found = Vec::new();
    let mut rest = text.trim_start_matches(is_space);
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let (kind, length) = match first {
            '#' if continues_time_literal(text, found.last(), start) => (TokenKind::Symbol, 1),
            _ => lexer.next(first, rest),
        };
        let token = Token { kind, start: start as u32, end: (start + length) as u32 };
        if !token.is_comment() {
            lexer.between_statements = matches!(first, ';' | '{' | '}');
        }
        found.push(token);
        rest = rest[length..].trim_start_matches(is_space);
    }
    found
}

/// The `#` of a PLC's `T#500ms` is not meant as a comment.
fn continues_time_literal(text: &str, previous: Option<&Token>, start: usize) -> bool {
    previous.is_some_and(|token| {
        token.end as usize == start && matches!(token.text(text), "T" | "t" | "TIME" | "time")
    })
}

struct Lexer {
    between_statements: bool,
    /// False once a search for `*)` has failed, so that it is not repeated.
    star_comments_close: bool,
}

impl Lexer {
    fn next(&mut self, first: char, rest: &str) -> (TokenKind, usize) {
        let line = || rest.find(['\n', '\r']).unwrap_or(rest.len());
        let symbol = (TokenKind::Symbol, first.len_utf8());
        match rest.as_bytes() {
            [b';' | b',' | b'{' | b'}' | b'[' | b']' | b')', ..] => symbol,
            _ if starts_name(first) => (TokenKind::Word, run(rest, continues_name)),
            [b'0'..=b'9', ..] => (TokenKind::Number, number(rest)),
            [b'/', b'/', ..] => (TokenKind::LineComment, line()),
            [b'/', b'*', ..] => match rest[2..].find("*/") {
                Some(inside) => (TokenKind::BlockComment, inside + 4),
                None => (TokenKind::UnclosedComment, rest.len()),
            },
            [b'#', ..] => (TokenKind::ForeignComment, line()),
            [b'%', ..] | [b'-', b'-', ..] if self.between_statements => {
                (TokenKind::ForeignComment, line())
            }
            [b'(', b'*', ..] if self.star_comments_close => {
                let inside = rest[2..].find("*)");
                self.star_comments_close = inside.is_some();
                inside.map_or(symbol, |inside| (TokenKind::ForeignComment, inside + 4))
            }
            [b'`', ..] => backticks(rest).map_or(symbol, |length| (TokenKind::QuotedName, length)),
            _ if is_quote(first) => quotes(first, rest).unwrap_or(symbol),
            _ => match LONG_SYMBOLS.iter().find(|long| rest.starts_with(**long)) {
                Some(long) => (TokenKind::Symbol, long.len()),
                None => symbol,
            },
        }
    }
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|character| !belongs(character)).unwrap_or(text.len())
}

fn number(text: &str) -> usize {
    let digits = |text| run(text, |character| character.is_ascii_digit());
    let whole = digits(text);
    match text[whole..].strip_prefix('.').map(digits) {
        Some(fraction @ 1..) => whole + 1 + fraction,
        _ => whole,
    }
}

/// A doubled backtick stands for one. Where nothing else closes the name, the last pair does,
/// so that no stretch of a line is read over and over.
fn backticks(text: &str) -> Option<usize> {
    let mut end = 1;
    let mut last_pair = None;
    loop {
        end += run(&text[end..], |character| !matches!(character, '`' | '\n' | '\r'));
        match text.as_bytes()[end..] {
            [b'`', b'`', ..] => end += 2,
            [b'`', ..] => return Some(end + 1),
            _ => return last_pair,
        }
        last_pair = Some(end);
    }
}

fn quotes(first: char, text: &str) -> Option<(TokenKind, usize)> {
    let family: &[char] =
        if DOUBLE_QUOTES.contains(&first) { &DOUBLE_QUOTES } else { &SINGLE_QUOTES };
    let closed_by = |closers: &[char]| {
        let mut inside = text.char_indices().skip(1).take_while(|(_, c)| !matches!(c, '\n' | '\r'));
        inside.find(|(_, found)| closers.contains(found)).map(|(at, last)| at + last.len_utf8())
    };
    let straight = if first == '"' { closed_by(&['"']) } else { None };
    straight
        .map(|length| (TokenKind::Text, length))
        .or_else(|| Some((TokenKind::ForeignText, closed_by(family)?)))
}
