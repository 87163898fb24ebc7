//! The formatter. It changes only the space between tokens, and the spelling of pasted symbols.

mod layout;
mod pieces;

use super::grammar::{Rule, match_rule};
use super::nesting::{MAX_NESTING, with_room_for};
use super::parse;
use super::token::line_end;
use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::source::FileId;

/// The text in the one style, with its kind of line end, or else its syntax errors.
pub fn format(file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
    let errors =
        parse(file, text, &Budget::unlimited()).map_or(Vec::new(), |parsed| parsed.diagnostics);
    if !errors.is_empty() {
        return Err(errors);
    }
    Ok(with_room_for(MAX_NESTING, || {
        let file = match_rule(Rule::file, text).expect("every statement of the file has matched");
        layout::print(&pieces::pieces(text, file)).replace('\n', line_end(text))
    }))
}
