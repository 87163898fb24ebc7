//! A diagnostic with its place worked out, for programs.

use std::fmt;

use serde::Serialize;

use crate::diagnostic::{self, Code, Severity};
use crate::source::Sources;

/// A mistake or a warning. It displays with its source lines, as `tdes check` prints it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// `error`, `warning` or `note`.
    pub severity: &'static str,
    /// Stable, as in `E0201`.
    pub code: &'static str,
    pub message: String,
    pub file: String,
    /// From 1. A diagnostic about the model as a whole points at its start.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    pub help: Option<String>,
    #[serde(skip)]
    text: String,
}

impl Diagnostic {
    pub(crate) fn all(found: &[diagnostic::Diagnostic], sources: &Sources) -> Vec<Self> {
        found.iter().map(|found| Self::new(found, sources)).collect()
    }

    fn new(found: &diagnostic::Diagnostic, sources: &Sources) -> Self {
        let span = found.labels.first().map(|label| label.span).unwrap_or_default();
        let (line, column) = sources.line_column(span);
        Self {
            severity: match found.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Note => "note",
            },
            code: found.code.map_or("", Code::as_str),
            message: found.message.clone(),
            file: sources.path(span.file).to_string_lossy().into(),
            line,
            column,
            help: found.help.clone(),
            text: found.render(sources, false),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text)
    }
}
