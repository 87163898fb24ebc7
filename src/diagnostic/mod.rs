//! The one type for everything that tdes says about a place in a file.

mod code;
pub mod decoding;
mod excerpt;
mod nearest;
mod render;

use crate::source::Span;
pub use code::Code;
pub use nearest::nearest;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

/// Text that mends the mistake when it replaces the span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub span: Span,
    pub replacement: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// Absent in what an analysis finds, which is no mistake in the text.
    pub code: Option<Code>,
    pub message: String,
    /// The first is the primary one.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub fix: Option<Fix>,
}

impl Diagnostic {
    pub fn uncoded(severity: Severity, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity, code: None, message, labels: vec![], notes: vec![], help: None, fix: None }
    }

    pub fn error(code: Code, message: impl Into<String>) -> Self {
        Self { code: Some(code), ..Self::uncoded(Severity::Error, message) }
    }

    pub fn warning(code: Code, message: impl Into<String>) -> Self {
        Self { code: Some(code), ..Self::uncoded(Severity::Warning, message) }
    }

    pub fn label(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { span, message: message.into() });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn fix(mut self, span: Span, replacement: impl Into<String>) -> Self {
        self.fix = Some(Fix { span, replacement: replacement.into() });
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether it reports a limit and not a mistake.
    pub fn is_limit(&self) -> bool {
        self.code.is_some_and(Code::is_limit)
    }
}
