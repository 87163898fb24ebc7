//! Sets comments aside, and reports those that are written wrongly.

use std::borrow::Cow;

use super::parser::MOST_ERRORS;
use super::token::{Token, TokenKind, tokens};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{FileId, Span};

pub struct Stripped<'a> {
    /// With spaces in place of the wrong comments, so that offsets are the file's.
    pub text: Cow<'a, str>,
    /// Without comments.
    pub tokens: Vec<Token>,
    pub diagnostics: Vec<Diagnostic>,
    /// Whether a comment that is never closed hides the rest of the file.
    pub cut_short: bool,
}

pub fn strip(file: FileId, source: &str) -> Stripped<'_> {
    let mut tokens = tokens(source);
    let cut_short = tokens.last().is_some_and(|last| last.kind == TokenKind::UnclosedComment);
    let (mut text, mut diagnostics) = (Cow::from(source), Vec::new());
    for token in &tokens {
        if matches!(token.kind, TokenKind::ForeignComment | TokenKind::UnclosedComment) {
            text.to_mut().replace_range(token.range(), &" ".repeat(token.range().len()));
            if diagnostics.len() < MOST_ERRORS {
                diagnostics.push(wrong_comment(Span::new(file, token.range()), token.text(source)));
            }
        } else if token.kind == TokenKind::LineComment && diagnostics.len() < MOST_ERRORS {
            diagnostics.extend(false_line_end(Span::new(file, token.range()), token.text(source)));
        }
    }
    tokens.retain(|token| !token.is_comment());
    Stripped { text, tokens, diagnostics, cut_short }
}

/// Some editors show these as a new line, so a rule after one would look live and be ignored.
fn false_line_end(span: Span, comment: &str) -> Option<Diagnostic> {
    let is_break = |found| matches!(found, '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}');
    let (at, found) = comment.char_indices().find(|&(_, found)| is_break(found))?;
    let start = span.start + at as u32;
    let place = Span { start, end: start + found.len_utf8() as u32, ..span };
    let message = format!("U+{:04X} looks like a line end, but the comment goes on", found as u32);
    comment[at..].contains(';').then(|| {
        Diagnostic::error(Code::BadComment, message)
            .label(place, "what follows would be ignored")
            .help("write a real line end here, or a space")
    })
}

fn wrong_comment(span: Span, comment: &str) -> Diagnostic {
    let opener = &comment[..if comment.starts_with(['#', '%']) { 1 } else { 2 }];
    let start = Span { end: span.start + opener.len() as u32, ..span };
    let foreign =
        Diagnostic::error(Code::BadComment, format!("`{opener}` does not start a comment"));
    match opener {
        "/*" => Diagnostic::error(Code::BadComment, "this comment is never closed")
            .label(start, "everything from here on is part of it")
            .help("write `*/` where the comment ends"),
        "(*" => foreign
            .label(start, "")
            .help("write a comment between `/*` and `*/`")
            .fix(span, format!("/*{}*/", &comment[2..comment.len() - 2])),
        _ => foreign.label(start, "").help("start a comment with `//`").fix(start, "//"),
    }
}
