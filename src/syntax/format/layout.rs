//! Pieces into lines.

use unicode_width::UnicodeWidthStr;

use super::pieces::{Piece, Role};
use crate::syntax::grammar::Rule;

const WIDTH: usize = 100;
const INDENT: &str = "    ";

#[derive(Default)]
struct Printer {
    text: String,
    column: usize,
    depth: usize,
    /// Whether nothing has had a line of its own since the last `{`, or at all.
    block_is_new: bool,
    /// Whether a block at the top level has just ended.
    after_top_block: bool,
    /// Whether the block that is open holds the values of an enum, which have a line each.
    in_enum: bool,
    /// Where the comments directly above the next statement start, in `text`.
    heading: Option<usize>,
}

pub fn print(mut pieces: &[Piece]) -> String {
    let mut printer = Printer { block_is_new: true, ..Printer::default() };
    while let Some(first) = pieces.first() {
        let taken = match first.role {
            Role::Token(Rule::close_brace) => printer.close_block(first),
            Role::Token(_) => printer.statement(pieces),
            _ => printer.comment(first),
        };
        pieces = &pieces[taken..];
    }
    if !printer.text.is_empty() {
        printer.text.push('\n');
    }
    printer.text
}

fn width(pieces: &[Piece]) -> usize {
    pieces.iter().map(|piece| piece.text.width() + usize::from(piece.spaced)).sum()
}

impl Printer {
    fn new_line(&mut self, depth: usize) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.text.extend(std::iter::repeat_n(INDENT, depth));
        self.column = depth * INDENT.len();
    }

    /// Starts the line of a statement or a comment, and says where any empty line above it would go.
    fn new_entry(&mut self, first: &Piece) -> usize {
        let wants_gap = first.line_ends > 1 || self.after_top_block;
        if wants_gap && !self.block_is_new {
            self.text.push('\n');
            self.heading = None;
        }
        let start = self.heading.take().unwrap_or(self.text.len());
        (self.block_is_new, self.after_top_block) = (false, false);
        self.new_line(self.depth);
        start
    }

    fn write(&mut self, piece: &Piece, spaced: bool) {
        self.text.extend(spaced.then_some(' '));
        self.text.push_str(&piece.text);
        self.column = match piece.text.rsplit_once('\n') {
            Some((_, last_line)) => last_line.width(),
            None => self.column + usize::from(spaced) + piece.text.width(),
        };
    }

    fn comment(&mut self, comment: &Piece) -> usize {
        let trails = comment.line_ends == 0 && !self.text.is_empty();
        if !trails {
            self.heading = Some(self.new_entry(comment));
        }
        self.write(comment, trails);
        1
    }

    fn close_block(&mut self, brace: &Piece) -> usize {
        self.depth -= 1;
        self.in_enum = false;
        self.new_line(self.depth);
        self.write(brace, false);
        (self.block_is_new, self.after_top_block, self.heading) = (false, self.depth == 0, None);
        1
    }

    /// Prints the first statement, with its block if that stays on the line. Says how many pieces it took.
    fn statement(&mut self, pieces: &[Piece]) -> usize {
        let ends = |piece: &Piece| piece.is(Rule::semicolon) || piece.is(Rule::open_brace);
        let length = match self.in_enum {
            true => 1 + usize::from(pieces[1].is(Rule::comma)),
            false => pieces.iter().position(ends).map_or(pieces.len(), |last| last + 1),
        };
        let (head, rest) = pieces.split_at(length);
        let start = self.new_entry(&head[0]);
        self.fill(head);
        if !head[length - 1].is(Rule::open_brace) {
            return length;
        }
        if rest[0].is(Rule::close_brace) {
            self.write(&rest[0], false);
            return length + 1;
        }
        let flat = [Rule::kw_activity, Rule::kw_state, Rule::kw_anywhere, Rule::kw_enum];
        let is_flat = flat.into_iter().any(|keyword| head[0].is(keyword));
        if let Some(body) =
            short_body(rest).filter(|body| is_flat && self.column + width(body) <= WIDTH)
        {
            body.iter().for_each(|piece| self.write(piece, piece.spaced));
            return length + body.len();
        }
        if self.depth == 0 && start > 0 && !self.text[..start].ends_with('\n') {
            self.text.insert(start, '\n');
        }
        self.depth += 1;
        (self.block_is_new, self.in_enum) = (true, head[0].is(Rule::kw_enum));
        length
    }

    /// Prints one statement, going on in a new line where the next part would not fit.
    fn fill(&mut self, statement: &[Piece]) {
        self.write(&statement[0], false);
        for (at, piece) in statement.iter().enumerate().skip(1) {
            let overflows = piece.joint.is_some() && {
                let rest = &statement[at + 1..];
                let part =
                    rest.iter().take_while(|next| next.joint < piece.joint && !next.is_comment());
                self.column + width(&statement[at..=at + part.count()]) > WIDTH
            };
            let breaks = overflows
                || statement[at - 1].role == Role::LineComment
                || (piece.role == Role::LineComment && piece.line_ends > 0);
            if breaks {
                self.new_line(self.depth + 1);
            }
            self.write(piece, piece.spaced && !breaks);
        }
    }
}

/// Edges or values with their `}`, if they read well on one line: no comment, no loop, and a
/// guard or an update only where there is one edge.
fn short_body<'a>(rest: &'a [Piece<'a>]) -> Option<&'a [Piece<'a>]> {
    let stops = |piece: &Piece| {
        piece.is_comment() || piece.is(Rule::open_brace) || piece.is(Rule::close_brace)
    };
    let body =
        &rest[..=rest.iter().position(stops).filter(|&at| rest[at].is(Rule::close_brace))?];
    let edges = body.iter().filter(|piece| piece.is(Rule::semicolon)).count();
    let has_clause = body.iter().any(|piece| piece.is(Rule::kw_when) || piece.is(Rule::kw_do));
    (edges == 1 || !has_clause).then_some(body)
}
