//! A correct file as a flat list of tokens and comments, each with the role that decides its spacing.

use std::borrow::Cow;

use crate::source::Lines;
use crate::syntax::grammar::{Pair, Rule};
use crate::syntax::token::{TokenKind, tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Token(Rule),
    LineComment,
    BlockComment,
}

/// A line breaks at a looser joint sooner than at a tighter one within it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Joint {
    And,
    List,
    Branch,
    Clause,
}

#[derive(Clone, Debug)]
pub struct Piece<'a> {
    /// With LF for every line end.
    pub text: Cow<'a, str>,
    pub role: Role,
    /// How many line ends the author left before it.
    pub line_ends: usize,
    /// Whether a space goes before it on a line.
    pub spaced: bool,
    /// Set where a long statement may go on in a new line before it.
    pub joint: Option<Joint>,
}

impl Piece<'_> {
    pub fn is(&self, rule: Rule) -> bool {
        self.role == Role::Token(rule)
    }

    pub fn is_comment(&self) -> bool {
        !matches!(self.role, Role::Token(_))
    }
}

struct Collector<'a> {
    text: &'a str,
    lines: Lines,
    pieces: Vec<Piece<'a>>,
    /// The end of the last piece.
    end: usize,
}

pub fn pieces<'a>(text: &'a str, file: Pair) -> Vec<Piece<'a>> {
    let mut collector = Collector { text, lines: Lines::new(text), pieces: Vec::new(), end: 0 };
    let (mut starts_value, mut bounds_end) = (false, 0);
    for pair in file.into_inner().flatten() {
        let (rule, span) = (pair.as_rule(), pair.as_span());
        if !pair.into_inner().is_empty() {
            starts_value |= matches!(rule, Rule::bounds | Rule::parenthesised | Rule::table);
            bounds_end = if rule == Rule::bounds { span.end() } else { bounds_end };
            continue;
        }
        collector.comments_up_to(span.start());
        if rule == Rule::EOI {
            break;
        }
        let previous = collector.pieces.last().map(|piece| piece.role);
        let is_suffix = matches!(rule, Rule::open_paren | Rule::open_bracket) && !starts_value;
        let spaced = !is_suffix && !hugs_left(rule) && !previous.is_some_and(hugs_right);
        let joint = joint_before(previous, rule).filter(|_| span.start() >= bounds_end);
        let text = standard_spelling(rule).unwrap_or(&text[span.start()..span.end()]).into();
        let role = Role::Token(rule);
        collector.push(span.start()..span.end(), Piece { text, role, line_ends: 0, spaced, joint });
        starts_value = false;
    }
    collector.pieces
}

impl<'a> Collector<'a> {
    fn push(&mut self, range: std::ops::Range<usize>, piece: Piece<'a>) {
        let line_ends = self.lines.line_of(range.start) - self.lines.line_of(self.end);
        self.pieces.push(Piece { line_ends, ..piece });
        self.end = range.end;
    }

    fn comments_up_to(&mut self, offset: usize) {
        let (origin, gap) = (self.end, &self.text[self.end..offset]);
        for comment in tokens(gap) {
            let (text, role) = match (comment.text(gap), comment.kind) {
                // What was read as a no-break space may end a letter of another encoding.
                (text, TokenKind::LineComment) => (text.trim_ascii_end().into(), Role::LineComment),
                (text, _) => {
                    (text.replace("\r\n", "\n").replace('\r', "\n").into(), Role::BlockComment)
                }
            };
            let range = origin + comment.start as usize..origin + comment.end as usize;
            self.push(range, Piece { text, role, line_ends: 0, spaced: true, joint: None });
        }
    }
}

fn hugs_left(rule: Rule) -> bool {
    use Rule::{close_bracket, close_paren, colon, comma, dot, dots, semicolon};
    matches!(rule, semicolon | comma | colon | dot | dots | close_bracket | close_paren)
}

fn hugs_right(role: Role) -> bool {
    use Rule::{dot, dots, negate, open_bracket, open_paren};
    matches!(role, Role::Token(dot | dots | negate | open_bracket | open_paren))
}

fn joint_before(previous: Option<Role>, rule: Rule) -> Option<Joint> {
    match (previous, rule) {
        (Some(Role::Token(Rule::kw_strictly)), _) => None,
        (Some(Role::Token(Rule::comma)), _) | (_, Rule::kw_or) => Some(Joint::List),
        (_, Rule::kw_and) => Some(Joint::And),
        (_, Rule::kw_implies | Rule::kw_else) => Some(Joint::Branch),
        (_, Rule::kw_do | Rule::kw_strictly | Rule::kw_within) => Some(Joint::Clause),
        (_, Rule::kw_for | Rule::kw_unless | Rule::kw_paused) => Some(Joint::Clause),
        _ => None,
    }
}

/// For symbols that may be pasted from a paper.
fn standard_spelling(rule: Rule) -> Option<&'static str> {
    match rule {
        Rule::arrow => Some("->"),
        Rule::infinity => Some("inf"),
        Rule::at_most => Some("<="),
        Rule::at_least => Some(">="),
        Rule::unequal => Some("!="),
        _ => None,
    }
}
