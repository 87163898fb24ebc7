//! A rules file into its statements. It has no blocks, so each ends at its `;`.

use std::ops::Range;

use rayon::prelude::{IntoParallelIterator, ParallelIterator};

use super::build::Builder;
use super::comments::{self, Stripped};
use super::draft::Draft;
use super::extent::Words;
use super::grammar::{Level, match_rule};
use super::nesting;
use super::parser::MOST_ERRORS;
use super::recovery::{self, RULE_STARTERS, Recovery, Surroundings};
use super::token::TokenKind;
use super::tree::{Broken, BrokenKind, Item, Statement};
use crate::budget::{Budget, Stop};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{FileId, Span};

/// The version of the format, which is also that of a file that states none.
pub const VERSION: &str = "1";
const MANY_TOKENS: usize = 20_000;

pub struct ParsedRules {
    pub statements: Vec<Item<Statement>>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn parse_rules(file: FileId, text: &str, budget: &Budget) -> Result<ParsedRules, Stop> {
    let code = comments::strip(file, text);
    let words = Words { text: &code.text, tokens: &code.tokens };
    let depth = nesting::depth(file, text, &code.tokens).map_err(|limit| *limit);
    match other_version(file, words).map_or(depth, Err) {
        Ok(depth) => nesting::with_room_for(depth, || statements(file, &code, budget)),
        Err(error) => Ok(ParsedRules { statements: Vec::new(), diagnostics: vec![error] }),
    }
}

/// Nothing else is said of such a file, whose syntax may be another.
fn other_version(file: FileId, words: Words) -> Option<Diagnostic> {
    let (version, is_number) = (words.get(1), words.kind(1) == Some(TokenKind::Number));
    (words.get(0) == "version" && is_number && version != VERSION).then(|| {
        let message = format!("this tdes reads version {VERSION} of rules, and no other");
        Diagnostic::error(Code::RulesVersion, message)
            .label(Span::new(file, words.tokens[1].range()), "")
            .help("use a newer tdes, or write the rules again with `tdes synth --emit rules`")
    })
}

fn statements(file: FileId, code: &Stripped, budget: &Budget) -> Result<ParsedRules, Stop> {
    let words = Words { text: &code.text, tokens: &code.tokens };
    let span = |first: usize, end: usize| Span {
        file,
        start: words.tokens[first].start,
        end: words.tokens[end - 1].end,
    };
    let (mut statements, mut diagnostics) = (Vec::new(), code.diagnostics.clone());
    let (mut recovery, mut first, count) = (Recovery::new(code.text.len()), 0, words.tokens.len());
    let (mut past_semicolon, mut correct) =
        (0, correct_statements(file, words, budget)?.into_iter().peekable());
    while first < count {
        budget.check()?;
        if diagnostics.len() >= MOST_ERRORS {
            let help = "check that this is a rules file, as `tdes synth --emit rules` writes it";
            diagnostics.push(recovery::too_many(span(first, first + 1)).help(help));
            return Ok(ParsedRules { statements: Vec::new(), diagnostics });
        }
        while correct.next_if(|(tokens, _)| tokens.start < first).is_some() {}
        if let Some((tokens, kind)) = correct.next_if(|(tokens, _)| tokens.start == first) {
            statements.push(Item { kind, span: span(first, tokens.end) });
            first = tokens.end;
            continue;
        }
        if past_semicolon <= first {
            past_semicolon =
                (first..count).find(|&at| words.get(at) == ";").map_or(count, |it| it + 1);
        }
        let mut end = past_semicolon;
        let draft = |end| Draft::new(file, words.text, span(first, end).range());
        let whole = draft(end);
        let kind = match match_rule(Level::Rules.rule(), &whole.text) {
            Ok(pair) => Builder { draft: &whole, diagnostics: &mut diagnostics }.statement(pair),
            Err(failure) => {
                // Past the mistake, a line that starts as a rule does is one.
                let stuck = words.tokens[first].start + failure.offset as u32;
                let starts = |&at: &usize| {
                    words.tokens[at].start >= stuck
                        && RULE_STARTERS.contains(&words.get(at))
                        && words.starts_line(at)
                };
                end = (first + 1..end).find(starts).unwrap_or(end);
                let around =
                    Surroundings { level: Level::Rules, next: words.get(end), spare_brace: false };
                let mended = recovery.mend(&draft(end), failure, around, &mut diagnostics);
                let statement = mended.and_then(|draft| {
                    let pair = match_rule(Level::Rules.rule(), &draft.text).ok()?;
                    Some(Builder { draft: &draft, diagnostics: &mut diagnostics }.statement(pair))
                });
                statement.unwrap_or_else(|| {
                    broken(file, Words { tokens: &words.tokens[first..end], ..words })
                })
            }
        };
        statements.push(Item { kind, span: span(first, end) });
        first = end;
    }
    Ok(ParsedRules { statements, diagnostics })
}

/// In a long file: each stretch between two `;` that is a statement without a mistake, found on all threads.
fn correct_statements(
    file: FileId,
    words: Words,
    budget: &Budget,
) -> Result<Vec<(Range<usize>, Statement)>, Stop> {
    let ends = (0..words.tokens.len()).filter(|&at| words.get(at) == ";").map(|at| at + 1);
    let mut stretches: Vec<_> =
        ends.scan(0, |first, end| Some(std::mem::replace(first, end)..end)).collect();
    // The stack of a pool's thread is not known, so what may nest deeply stays on this one.
    stretches.retain(|tokens| {
        words.tokens.len() > MANY_TOKENS
            && nesting::depth(file, words.text, &words.tokens[tokens.clone()])
                .is_ok_and(|it| it <= nesting::SHALLOW)
    });
    let parse = |tokens: Range<usize>| {
        let bytes =
            words.tokens[tokens.start].start as usize..words.tokens[tokens.end - 1].end as usize;
        let (draft, mut diagnostics) = (Draft::new(file, words.text, bytes), Vec::new());
        budget.check().ok()?;
        let pair = match_rule(Level::Rules.rule(), &draft.text).ok()?;
        let statement = Builder { draft: &draft, diagnostics: &mut diagnostics }.statement(pair);
        diagnostics.is_empty().then_some((tokens, statement))
    };
    let found = if stretches.is_empty() {
        Vec::new()
    } else {
        stretches.into_par_iter().filter_map(parse).collect()
    };
    budget.check().map(|()| found)
}

fn broken(file: FileId, words: Words) -> Statement {
    let kind = if words.get(0) == "let" { BrokenKind::Definition } else { BrokenKind::Edge };
    let mut names = recovery::intended_names(file, words, kind);
    names.truncate(1);
    let kind = if words.get(0) == "serve" { BrokenKind::Unknown } else { kind };
    Statement::Broken(Broken { kind, names })
}
