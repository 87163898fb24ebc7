//! Text into a typed tree, with recovery, and the formatter.

mod braces;
mod build;
mod comments;
mod draft;
mod entry;
mod extent;
mod format;
mod grammar;
mod name;
mod nesting;
mod parser;
mod recovery;
mod rules;
mod token;
pub mod tree;

use crate::budget::{Budget, Stop};
use crate::diagnostic::Diagnostic;
use crate::source::FileId;
use build::Builder;
use draft::Draft;
pub use format::format;
use grammar::{Rule, match_rule};
pub use name::{KEYWORDS, quote_name, unquote_name};
use parser::{Halt, Parser};
pub use recovery::intended_type;
pub use rules::{ParsedRules, VERSION as RULES_VERSION, parse_rules};
pub use token::{Token, TokenKind, has_line_end, tokens};
use tree::{Declaration, Expr, Item};

pub struct Parsed {
    pub declarations: Vec<Item<Declaration>>,
    /// In source order. After a limit (`is_limit`) there are no declarations.
    pub diagnostics: Vec<Diagnostic>,
}

/// Parses one file. Mistakes are mended where the intent is plain, and leave a `Broken` where not.
pub fn parse(file: FileId, text: &str, budget: &Budget) -> Result<Parsed, Stop> {
    let code = comments::strip(file, text);
    let outcome = nesting::depth(file, text, &code.tokens)
        .map_err(Halt::Limit)
        .and_then(|depth| nesting::with_room_for(depth, || Parser::new(file, &code, budget).run()));
    match outcome {
        Ok(parsed) => Ok(parsed),
        Err(Halt::Limit(limit)) => Ok(Parsed { declarations: vec![], diagnostics: vec![*limit] }),
        Err(Halt::Stop(stop)) => Err(stop),
    }
}

/// Parses all of `text` as one value, as in `--set LIMIT="2 s"`.
pub fn parse_expression(file: FileId, text: &str) -> Option<Expr> {
    let depth = nesting::depth(file, text, &comments::strip(file, text).tokens).ok()?;
    nesting::with_room_for(depth, || {
        let (draft, mut diagnostics) = (Draft::new(file, text, 0..text.len()), Vec::new());
        let pair = match_rule(Rule::value, text).ok()?;
        let value = Builder { draft: &draft, diagnostics: &mut diagnostics }.expr(pair);
        diagnostics.is_empty().then_some(value)
    })
}

#[cfg(test)]
mod tests;
