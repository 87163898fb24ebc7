//! The token stream of libFAUDES, as a tree of sections.
//!
//! libFAUDES reads its XML style with this same tokeniser, and accepts files that are not XML.

use std::borrow::Cow;

use crate::import::context::{Context, Result, damaged, too_deep};
use crate::import::text::{Piece, is_blank, whole_number};
use crate::source::Span;

const MAX_DEPTH: usize = 200;

pub enum Token<'a> {
    Word(Word<'a>),
    /// The letters of `+CF+`.
    Flags(Word<'a>),
    Section(Box<Section<'a>>),
}

#[derive(Clone)]
pub struct Word<'a> {
    pub text: Cow<'a, str>,
    /// A quoted number is a name.
    pub quoted: bool,
    pub span: Span,
}

pub struct Section<'a> {
    pub name: &'a str,
    attributes: Vec<(&'a str, Word<'a>)>,
    pub content: Vec<Token<'a>>,
    /// The opening tag.
    pub span: Span,
}

impl Token<'_> {
    pub fn span(&self) -> Span {
        match self {
            Self::Word(word) | Self::Flags(word) => word.span,
            Self::Section(section) => section.span,
        }
    }
}

impl Word<'_> {
    pub fn index(&self) -> Option<u64> {
        whole_number(&self.text).filter(|_| !self.quoted)
    }

    /// A hexadecimal number holds flags.
    pub fn bits(&self) -> Option<u64> {
        let digits = self.text.strip_prefix("0x").filter(|_| !self.quoted)?;
        u64::from_str_radix(digits, 16).ok()
    }
}

impl<'a> Section<'a> {
    /// Its value counts as unquoted.
    pub fn attribute(&self, name: &str) -> Option<&Word<'a>> {
        self.attributes.iter().find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    pub fn required(&self, name: &str) -> Result<&Word<'a>> {
        let missing = || damaged(self.span, format!("`<{}>` needs `{name}=`", self.name));
        self.attribute(name).ok_or_else(missing)
    }
}

pub fn parse<'a>(file: Piece<'a>, context: &mut Context) -> Result<Vec<Token<'a>>> {
    let mut scanner = Scanner { file, at: 0 };
    let mut content = Vec::new();
    // Each open section holds what came before it in its parent.
    let mut open: Vec<Section> = Vec::new();
    while let Some(first) = scanner.skip_to_token()? {
        let start = scanner.at;
        context.spend(1, scanner.since(start))?;
        let closed = if scanner.eat("</") {
            let name = scanner.take(ends_name);
            scanner.take(|letter| !is_blank(letter));
            if !scanner.eat(">") {
                return Err(damaged(scanner.since(start), "this tag lacks its `>`"));
            }
            match open.last() {
                Some(section) if section.name == name => true,
                Some(section) => {
                    let message = format!("expected `</{}>`, not `</{name}>`", section.name);
                    return Err(damaged(scanner.since(start), message));
                }
                None => return Err(damaged(scanner.since(start), "this tag closes nothing")),
            }
        } else if first == '<' {
            let (section, empty) = scanner.opening_tag(context)?;
            if open.len() == MAX_DEPTH {
                return Err(too_deep(section.span, MAX_DEPTH));
            }
            open.push(Section { content: std::mem::take(&mut content), ..section });
            empty
        } else {
            content.push(match first {
                '+' => Token::Flags(scanner.delimited(first)?),
                _ => Token::Word(scanner.word(|letter| is_blank(letter) || "<>".contains(letter))?),
            });
            false
        };
        if closed && let Some(mut section) = open.pop() {
            std::mem::swap(&mut section.content, &mut content);
            content.push(Token::Section(Box::new(section)));
        }
    }
    match open.last() {
        Some(section) => {
            Err(damaged(file.last_line(), format!("the file ends before `</{}>`", section.name)))
        }
        None => Ok(content),
    }
}

struct Scanner<'a> {
    file: Piece<'a>,
    at: usize,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.file.text[self.at..]
    }

    fn since(&self, start: usize) -> Span {
        self.file.slice(start, self.at).span
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn take(&mut self, ends: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(ends).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    /// Passes blanks, comments and XML declarations, and gives the first letter of the next token.
    fn skip_to_token(&mut self) -> Result<Option<char>> {
        loop {
            self.take(|letter| !is_blank(letter));
            let start = self.at;
            if self.eat("%") {
                self.take(|letter| letter == '\n' || letter == '\r');
                continue;
            }
            let ignored = [("<!--", "-->"), ("<?", "?>"), ("<!DOCTYPE", ">"), ("<!doctype", ">")];
            let Some((opener, closer)) = ignored.into_iter().find(|(opener, _)| self.eat(opener))
            else {
                return Ok(self.rest().chars().next());
            };
            let Some(length) = self.rest().find(closer) else {
                return Err(damaged(self.since(start), format!("this `{opener}` is never closed")));
            };
            if closer == ">" && self.rest()[..length].contains('[') {
                return Err(damaged(self.since(start), "a `DOCTYPE` may not declare anything"));
            }
            self.at += length + closer.len();
        }
    }

    /// The section, and whether the tag also closes it.
    fn opening_tag(&mut self, context: &mut Context) -> Result<(Section<'a>, bool)> {
        let start = self.at;
        self.eat("<");
        let name = self.take(ends_name);
        let broken = damaged(self.since(start), "this tag is incomplete");
        let mut attributes = Vec::new();
        loop {
            self.take(|letter| !is_blank(letter));
            let empty = self.eat("/>");
            if (empty || self.eat(">")) && !name.is_empty() {
                let span = self.since(start);
                return Ok((Section { name, attributes, content: vec![], span }, empty));
            }
            let key = self.take(ends_name);
            self.take(|letter| !is_blank(letter));
            if name.is_empty() || key.is_empty() || !self.eat("=") {
                return Err(broken);
            }
            self.take(|letter| !is_blank(letter));
            let value = self.word(ends_name)?;
            context.spend(1, value.span)?;
            attributes.push((key, Word { quoted: false, ..value }));
        }
    }

    /// A quoted word, or a bare one up to where it `ends`.
    fn word(&mut self, ends: impl Fn(char) -> bool) -> Result<Word<'a>> {
        let start = self.at;
        if let Some(quote) = self.rest().chars().next().filter(|letter| "\"'".contains(*letter)) {
            return self.delimited(quote);
        }
        let text = self.take(ends);
        if text.is_empty() || text.contains(char::is_control) {
            return Err(damaged(self.since(start), "expected a name or a number"));
        }
        Ok(Word { text: unescaped(text), quoted: false, span: self.since(start) })
    }

    fn delimited(&mut self, delimiter: char) -> Result<Word<'a>> {
        let start = self.at;
        self.at += 1;
        let text = self.take(|letter| letter == delimiter || letter == '\n' || letter == '\r');
        if !self.rest().starts_with(delimiter) {
            return Err(damaged(
                self.since(start),
                format!("the closing `{delimiter}` is missing"),
            ));
        }
        self.at += 1;
        Ok(Word { text: unescaped(text), quoted: true, span: self.since(start) })
    }
}

fn ends_name(letter: char) -> bool {
    is_blank(letter) || "<>/=".contains(letter)
}

/// libFAUDES knows these five entities, and takes any other as plain text.
fn unescaped(text: &str) -> Cow<'_, str> {
    if !text.contains('&') {
        return text.into();
    }
    let entities =
        [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];
    entities.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to)).into()
}
