//! Walks the blocks of a file, and hands each statement to the grammar.

use std::ops::Range;

use super::Parsed;
use super::braces::Braces;
use super::build::Builder;
use super::comments::Stripped;
use super::draft::Draft;
use super::entry::{Entry, names_in};
use super::extent::Words;
use super::grammar::{Failure, Level, Pair, match_rule, opens_block};
use super::nesting::{MAX_NESTING, too_deep};
use super::recovery::{self, Recovery, Surroundings};
use super::tree::{Broken, BrokenKind, Declaration, Item, Member, Name, Transition};
use crate::budget::{Budget, Stop};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{FileId, Span};

/// A file with this many syntax errors is hardly a model, and nobody reads further.
pub const MOST_ERRORS: usize = 1000;

pub enum Halt {
    Limit(Box<Diagnostic>),
    Stop(Stop),
}

/// The start of a block, as token numbers.
#[derive(Clone, Copy)]
pub struct Opening {
    pub head: usize,
    pub body: usize,
    /// Whether the head has an error that a missing `}` would merely follow from.
    quiet: bool,
}

pub struct Parser<'a> {
    file: FileId,
    words: Words<'a>,
    budget: &'a Budget,
    braces: Braces<'a>,
    recovery: Recovery,
    diagnostics: Vec<Diagnostic>,
    /// The next token.
    at: usize,
    depth: usize,
    /// Whether the end of the file is hidden by a comment, or skipped.
    cut_short: bool,
}

impl<'a> Parser<'a> {
    pub fn new(file: FileId, code: &'a Stripped, budget: &'a Budget) -> Self {
        let words = Words { text: &code.text, tokens: &code.tokens };
        Self {
            file,
            words,
            budget,
            braces: Braces::new(words),
            recovery: Recovery::new(code.text.len()),
            diagnostics: code.diagnostics.clone(),
            at: 0,
            depth: 0,
            cut_short: code.cut_short,
        }
    }

    pub fn run(mut self) -> Result<Parsed, Halt> {
        let mut declarations = self.block(None)?;
        if self.cut_short {
            // Like a file that cannot be included, the missing text might declare anything.
            let kind = Declaration::Broken(Broken { kind: BrokenKind::Include, names: Vec::new() });
            let end = self.words.text.len();
            declarations.push(Item { kind, span: Span::new(self.file, end..end) });
        }
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.labels[0].span.start);
        Ok(Parsed { declarations, diagnostics: self.diagnostics })
    }

    /// The entries up to the block's `}`, or those of the file.
    pub fn block<Kind: Entry>(
        &mut self,
        opening: Option<Opening>,
    ) -> Result<Vec<Item<Kind>>, Halt> {
        if let Some(Opening { body, .. }) = opening.filter(|_| self.depth > MAX_NESTING) {
            let help = "close each block with `}`, and move inner loops into a template";
            return Err(Halt::Limit(too_deep(self.span(body - 1..body), help).into()));
        }
        self.depth += 1;
        let mut items = Vec::new();
        while !self.block_ends(opening, Kind::LEVEL) {
            let first = self.at;
            match self.words.get(first) {
                ";" | "}" => self.skip_stray(),
                "{" if self.braces.unclosed > 0 => self.skip_stray(),
                _ => {
                    let kind = self.entry()?;
                    items.push(Item { kind, span: self.span(first..self.at) });
                }
            }
            if first / 1024 != self.at / 1024 {
                self.budget.check().map_err(Halt::Stop)?;
            }
        }
        self.depth -= 1;
        items.shrink_to_fit();
        Ok(items)
    }

    fn span(&self, tokens: Range<usize>) -> Span {
        let (first, last) = (self.words.tokens[tokens.start], self.words.tokens[tokens.end - 1]);
        Span { file: self.file, start: first.start, end: last.end }
    }

    /// Takes the block's `}`, or reports that it is missing.
    fn block_ends(&mut self, opening: Option<Opening>, level: Level) -> bool {
        let end = self.words.tokens.len();
        if self.diagnostics.len() >= MOST_ERRORS && self.at < end {
            self.diagnostics.push(recovery::too_many(self.span(self.at..self.at + 1)));
            (self.at, self.cut_short) = (end, true);
        }
        let Some(opening) = opening else { return self.at == end };
        if self.at == end || self.braces.missing_before(self.at, opening, level) {
            let is_hidden = self.at == end && self.cut_short;
            if !opening.quiet && !is_hidden {
                self.report_unclosed(opening);
            }
            self.braces.unclosed -= 1;
            return true;
        }
        let closes = self.words.get(self.at) == "}" && !self.braces.is_extra(self.at, opening);
        self.at += usize::from(closes);
        closes
    }

    fn report_unclosed(&mut self, opening: Opening) {
        let last = self.span(self.at - 1..self.at);
        let place = Span { start: last.end, ..last };
        let name = recovery::block_name(self.words, opening.head);
        self.diagnostics.push(
            Diagnostic::error(Code::Brace, format!("{name} has no closing `}}`"))
                .label(place, "`}` is missing here")
                .label(self.span(opening.body - 1..opening.body), "the block starts here")
                .help(format!("write `}}` where {name} ends"))
                .fix(place, self.braces.closer(opening, self.at - 1)),
        );
    }

    fn skip_stray(&mut self) {
        let span = self.span(self.at..self.at + 1);
        let error = match (self.words.get(self.at), self.words.get(self.at.wrapping_sub(1))) {
            ("}", _) => {
                self.braces.unclosed += 1;
                Diagnostic::error(Code::Brace, "this `}` is one too many")
                    .help("remove it, or write the `{` that it belongs to")
            }
            ("{", _) => {
                self.braces.unclosed -= 1;
                Diagnostic::error(Code::Brace, "this `{` is one too many").help("remove it")
            }
            (_, "}") => Diagnostic::error(Code::Semicolon, "a block takes no `;` after its `}`")
                .help("remove the `;`"),
            _ => Diagnostic::error(Code::Semicolon, "this `;` ends nothing").help("remove the `;`"),
        };
        self.diagnostics.push(error.label(span, "").fix(span, ""));
        self.at += 1;
    }

    fn entry<Kind: Entry>(&mut self) -> Result<Kind, Halt> {
        let statement = self.at..self.words.statement_end(self.at);
        let draft = Draft::new(self.file, self.words.text, self.span(statement.clone()).range());
        match match_rule(Kind::LEVEL.rule(), &draft.text) {
            Ok(pair) => self.accept(&draft, pair),
            Err(failure) => self.recover(statement, &draft, failure),
        }
    }

    /// Builds a statement that matched, and the block that it opens.
    fn accept<Kind: Entry>(&mut self, draft: &Draft, pair: Pair) -> Result<Kind, Halt> {
        let (head, has_block) = (self.at, opens_block(pair.as_rule()));
        let closed_by_repair = draft.text[pair.as_span().end()..].starts_with('}');
        let mut builder = Builder { draft, diagnostics: &mut self.diagnostics };
        let end = builder.span(&pair).end;
        let mut entry = Kind::build(&mut builder, pair);
        self.at += 1;
        while self.words.tokens.get(self.at).is_some_and(|token| token.start < end) {
            self.at += 1;
        }
        if has_block && !closed_by_repair {
            let opening = self.open(head, false);
            entry.fill(self, opening)?;
        }
        Ok(entry)
    }

    fn open(&mut self, head: usize, broken: bool) -> Opening {
        let implied = self.words.get(self.at - 1) != "{";
        self.braces.unclosed += isize::from(implied);
        Opening { head, body: self.at, quiet: implied || broken }
    }

    fn recover<Kind: Entry>(
        &mut self,
        statement: Range<usize>,
        draft: &Draft,
        failure: Failure,
    ) -> Result<Kind, Halt> {
        self.budget.check().map_err(Halt::Stop)?;
        let words = Words { tokens: &self.words.tokens[statement.clone()], ..self.words };
        let kind = recovery::intended_kind(words, Kind::LEVEL);
        for home in Level::ALL.into_iter().filter(|&level| level != Kind::LEVEL) {
            if let Some(Ok(pair)) = self.recovery.attempt(home, draft) {
                let span = self.span(statement.start..statement.end);
                self.diagnostics.push(recovery::misplaced(words, span, Kind::LEVEL, home));
                let names = match home {
                    Level::File => self.accept::<Declaration>(draft, pair)?.into_names(),
                    Level::Component => self.accept::<Member>(draft, pair)?.into_names(),
                    Level::State => self.accept::<Transition>(draft, pair)?.into_names(),
                    Level::Rules => unreachable!("it is no level of a model"),
                };
                let kind = recovery::intended_kind(words, home);
                return Ok(Kind::broken(Broken { kind, names }));
            }
        }
        let spare_brace = self.braces.unclosed < 0;
        let around =
            Surroundings { level: Kind::LEVEL, next: self.words.get(statement.end), spare_brace };
        if let Some(mended) = self.recovery.mend(draft, failure, around, &mut self.diagnostics)
            && let Ok(pair) = match_rule(Kind::LEVEL.rule(), &mended.text)
        {
            return self.accept(&mended, pair);
        }
        self.at = statement.end;
        let mut names = recovery::intended_names(self.file, words, kind);
        let last = self.words.get(self.at - 1);
        let is_head = matches!(kind, BrokenKind::Component | BrokenKind::Group | BrokenKind::State);
        if last == "{" || (is_head && spare_brace) {
            let opening = self.open(statement.start, true);
            let inner = self.skip_block(
                opening,
                recovery::body_level(self.words, opening, kind, Kind::LEVEL),
            )?;
            names.extend(inner.into_iter().filter(|_| !is_head));
        }
        Ok(Kind::broken(Broken { kind, names }))
    }

    /// Reads the block of a broken head for its syntax errors, and the names that it declares.
    fn skip_block(&mut self, opening: Opening, level: Level) -> Result<Vec<Name>, Halt> {
        Ok(match level {
            Level::File => names_in(self.block::<Declaration>(Some(opening))?),
            Level::Component => names_in(self.block::<Member>(Some(opening))?),
            Level::State => names_in(self.block::<Transition>(Some(opening))?),
            Level::Rules => unreachable!("it is no level of a model"),
        })
    }
}
