//! Text into a typed tree, with recovery, and the formatter.

pub mod tree;

use std::borrow::Cow;

use crate::budget::{Budget, Stop};
use crate::diagnostic::Diagnostic;
use crate::source::FileId;
use tree::{Declaration, Expr, Item};

pub struct Parsed {
    pub declarations: Vec<Item<Declaration>>,
    /// In source order. After a limit (`is_limit`) there are no declarations.
    pub diagnostics: Vec<Diagnostic>,
}

/// Parses one file. Mistakes are mended where the intent is plain, and leave a `Broken` where not.
pub fn parse(_file: FileId, _text: &str, _budget: &Budget) -> Result<Parsed, Stop> {
    todo!()
}

/// Parses all of `text` as one value, as in `--set LIMIT="2 s"`.
pub fn parse_expression(_file: FileId, _text: &str) -> Option<Expr> {
    todo!()
}

/// The text in the one style, with its kind of line end, or else its syntax errors.
pub fn format(_file: FileId, _text: &str) -> Result<String, Vec<Diagnostic>> {
    todo!()
}

/// A name as a model must write it: in backticks where needed, with any backtick doubled.
pub fn quote_name(_name: &str) -> Cow<'_, str> {
    todo!()
}
