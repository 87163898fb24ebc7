//! Why a call gives no answer.

use crate::analysis::words::{BadRun, overrun};
use crate::budget::{Budget, Stop};
use crate::compiler::report::Diagnostic;

/// The mistakes in a model, a limit that was reached or a wrong request, worded for people.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The model has errors, or a rules file has.
    Model,
    /// One of the [`Limits`](crate::Limits) was reached, or a limit of the language or a format.
    Limit,
    /// [`Limits::cancel_when`](crate::Limits::cancel_when) ended the call.
    Cancelled,
    /// A setting, a name or a supervisor does not fit the model.
    Usage,
    /// The model's file cannot be read.
    Read,
    /// The event is not enabled where the run stands.
    Refused,
}

impl Error {
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The errors and warnings of a model or of rules that do not compile. Empty for any other failure.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// What to do about it, where the message does not say.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), help: None, diagnostics: Vec::new() }
    }

    pub(super) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(super) fn diagnosed(kind: ErrorKind, diagnostics: Vec<Diagnostic>) -> Self {
        let message: String = diagnostics.iter().map(Diagnostic::to_string).collect();
        Self { diagnostics, ..Self::new(kind, message) }
    }

    pub(super) fn stopped(stop: Stop) -> Self {
        let kind = if stop == Stop::Cancelled { ErrorKind::Cancelled } else { ErrorKind::Limit };
        let error = Self::new(kind, stop.to_string());
        match stop {
            Stop::TooLarge { advice, .. } => Self { help: Some(advice), ..error },
            _ => error,
        }
    }

    /// As [`Self::stopped`], with the phase and what weighs most.
    pub(super) fn stopped_during(stop: Stop, budget: &Budget) -> Self {
        let Some(message) = overrun(&stop, budget.progress().0) else { return Self::stopped(stop) };
        let help = Some(budget.weights().to_owned()).filter(|weights| !weights.is_empty());
        Self { help, ..Self::new(ErrorKind::Limit, message) }
    }

    pub(super) fn bad_run(bad: BadRun) -> Self {
        Self { help: Some(bad.help), ..Self::usage(bad.message) }
    }
}
