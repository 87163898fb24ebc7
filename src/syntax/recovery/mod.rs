//! What is wrong with a statement that does not match.
//!
//! Each known mistake proposes an edit. The grammar judges it: an edit that lets the statement
//! match, or match further, names the cause and is the fix.

mod advice;
mod bounds;
mod intent;
mod keywords;
mod names;
mod punctuation;
mod site;
mod wording;

use super::draft::Draft;
use super::extent::Words;
use super::grammar::{Failure, Level, Pair, match_rule};
use super::token::tokens;
use crate::diagnostic::Diagnostic;
pub use intent::{body_level, intended_kind, intended_names};
pub use keywords::{RULE_STARTERS, intended_type};
use site::{Confidence, Repair, Site};
pub use wording::{block_name, misplaced, too_many};

const MOST_REPAIRS: usize = 12;

/// The mistakes, from the most telling to the least.
const PROPOSERS: [fn(&Site) -> Vec<Repair>; 11] = [
    punctuation::number_with_separator,
    keywords::flags_out_of_order,
    keywords::wrong_word,
    punctuation::foreign_symbol,
    bounds::wrong_brackets,
    names::wrong_quotes,
    names::needs_backticks,
    punctuation::missing_semicolon,
    punctuation::missing_brace,
    punctuation::extra_token,
    punctuation::missing_token,
];

#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub level: Level,
    /// The token after the statement. Empty at the end of the file.
    pub next: &'a str,
    /// Whether the file has a `}` that no `{` accounts for.
    pub spare_brace: bool,
}

pub struct Recovery {
    /// How many bytes may still be matched on trial. This keeps any file linear.
    allowance: usize,
}

impl Recovery {
    pub fn new(file_length: usize) -> Self {
        Self { allowance: (1 << 20) + 4 * file_length }
    }

    /// `None` once the allowance is spent.
    pub fn attempt<'a>(
        &mut self,
        level: Level,
        draft: &'a Draft,
    ) -> Option<Result<Pair<'a>, Failure>> {
        self.allowance = self.allowance.checked_sub(draft.text.len())?;
        Some(match_rule(level.rule(), &draft.text))
    }

    /// Reports the statement's mistakes, and gives it back mended if its intent is plain.
    pub fn mend<'a>(
        &mut self,
        draft: &Draft<'a>,
        mut failure: Failure,
        around: Surroundings,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Draft<'a>> {
        let mut draft = draft.clone();
        for _ in 0..MOST_REPAIRS {
            let mut tokens = tokens(&draft.text);
            tokens.retain(|token| !token.is_comment());
            let words = Words { text: &draft.text, tokens: &tokens };
            let site = Site::new(&draft, words, &failure, around);
            if let Some(help) = advice::instead_of_repair(&site) {
                diagnostics.push(wording::mismatch(&site).help(help));
                return None;
            }
            let Some((repair, mended, remaining)) = self.first_that_helps(&site, &draft) else {
                diagnostics.push(wording::unexpected(&site));
                return None;
            };
            diagnostics.push(repair.diagnostic);
            match remaining {
                Some(next) => (draft, failure) = (mended, next),
                None => return (repair.confidence != Confidence::Doubtful).then_some(mended),
            }
        }
        None
    }

    fn first_that_helps<'a>(
        &mut self,
        site: &Site,
        draft: &Draft<'a>,
    ) -> Option<(Repair, Draft<'a>, Option<Failure>)> {
        let stuck_at = draft.span(site.range(site.at)).start;
        for repair in PROPOSERS.iter().flat_map(|propose| propose(site)) {
            let mended = draft.edited(&repair.edits);
            let Err(failure) = self.attempt(site.around.level, &mended)? else {
                return Some((repair, mended, None));
            };
            let reached = mended.span(failure.offset..failure.offset).start;
            let past_edits =
                repair.diagnostic.fix.as_ref().is_some_and(|fix| reached >= fix.span.end);
            if repair.confidence == Confidence::Sure && reached > stuck_at && past_edits {
                return Some((repair, mended, Some(failure)));
            }
        }
        None
    }
}
