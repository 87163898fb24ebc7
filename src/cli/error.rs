//! How a command ends, and the one mapping from that to an exit status.

use std::io;
use std::path::{Path, PathBuf};

use miette::{GraphicalReportHandler, GraphicalTheme, MietteDiagnostic};

use super::terminal;
use crate::analysis::words::{BadRun, overrun, printable};
use crate::budget::{Budget, Stop};
use crate::compiler::disk::cause;
use crate::diagnostic::Diagnostic;

/// What a command that ran to its end found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes,
    /// No supervisor exists, a property fails, an event is refused.
    No,
}

impl From<bool> for Answer {
    fn from(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Its diagnostics have been shown.
    #[error("the model has errors")]
    Invalid,
    /// Its diagnostics have been shown.
    #[error("the model is past a limit of the language")]
    Oversized,
    #[error("{message}")]
    Usage { message: String, help: String },
    #[error("cannot read `{}`: {}", path.display(), cause(source))]
    Read { path: PathBuf, source: io::Error },
    #[error("cannot write `{}`: {}", path.display(), cause(source))]
    Write { path: PathBuf, source: io::Error },
    #[error(transparent)]
    Limit(#[from] Stop),
    /// A limit, with the phase in which it was reached and what weighs most.
    #[error("{message}")]
    Overrun { message: String, help: String },
    #[error("the reader of the output has gone")]
    ClosedPipe,
}

impl From<BadRun> for Error {
    fn from(bad: BadRun) -> Self {
        Self::usage(bad.message, bad.help)
    }
}

impl Error {
    pub fn usage(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::Usage { message: message.into(), help: help.into() }
    }

    pub fn read(path: &Path, source: io::Error) -> Self {
        Self::Read { path: path.into(), source }
    }

    pub fn write(path: &Path, source: io::Error) -> Self {
        match source.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Write { path: path.into(), source },
        }
    }

    /// The failure that goes with diagnostics that have been shown.
    pub fn after(diagnostics: &[Diagnostic]) -> Self {
        if diagnostics.iter().any(Diagnostic::is_limit) { Self::Oversized } else { Self::Invalid }
    }

    /// Adds to a limit what the budget knows of its cause.
    pub fn during(self, budget: Option<&Budget>) -> Self {
        let (Self::Limit(stop), Some(budget)) = (&self, budget) else { return self };
        let (phase, _) = budget.progress();
        let suggestion = budget.suggestion().filter(|_| matches!(phase, "exploring" | "solving"));
        let is_too_large = matches!(stop, Stop::TooLarge { .. }) && suggestion.is_some();
        let Some(message) = overrun(stop, phase).or(is_too_large.then(|| stop.to_string())) else {
            return self;
        };
        let suggestion = suggestion.map_or(String::new(), |text| format!("{text}\n"));
        let advice = match phase {
            "counting" => {
                "only the number of states is missing: `--no-count` does without it".into()
            }
            "drawing" => {
                let help = "raise `--timeout`, or lay out `--emit dot` yourself".into();
                return Self::Overrun { message, help };
            }
            _ => self.help().unwrap_or_default(),
        };
        let help = format!("{advice}\n{suggestion}{}", budget.weights());
        Self::Overrun { message, help: help.trim_end().into() }
    }

    /// Tells the user, unless diagnostics already have.
    pub fn show(&self) {
        if matches!(self, Self::Invalid | Self::Oversized | Self::ClosedPipe) {
            return;
        }
        let mut report = MietteDiagnostic::new(printable(&self.to_string()));
        report.help = self.help().map(|help| printable(&help));
        let mut theme = match terminal::stderr_colour() {
            true => GraphicalTheme::ascii(),
            false => GraphicalTheme::none(),
        };
        theme.characters.error = "error:".into();
        let mut text = String::new();
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
        if handler.render_report(&mut text, &report).is_ok() {
            terminal::tell(text.trim_start());
        }
    }

    fn help(&self) -> Option<String> {
        let text = match self {
            Self::Usage { help, .. }
            | Self::Overrun { help, .. }
            | Self::Limit(Stop::TooLarge { advice: help, .. }) => help,
            Self::Limit(Stop::States(_)) => {
                "raise `--max-states`, or try `--engine symbolic` unless you need a plain automaton"
            }
            Self::Limit(Stop::Memory(_)) => {
                "free some memory or raise `--max-memory`, try another `--engine`, or shrink the model"
            }
            Self::Limit(Stop::Timeout(_)) => {
                "raise `--timeout`, try another `--engine`, or shrink the model"
            }
            Self::Read { source, .. } | Self::Write { source, .. }
                if source.kind() == io::ErrorKind::IsADirectory =>
            {
                "name a file inside it"
            }
            _ => "",
        };
        (!text.is_empty()).then(|| text.to_owned())
    }
}

/// Shows a failure, and gives the exit status.
pub fn conclude(outcome: Result<Answer, Error>) -> u8 {
    if let Err(error) = &outcome {
        error.show();
    }
    match outcome {
        Ok(Answer::Yes) | Err(Error::ClosedPipe) => 0,
        Err(Error::Invalid) => 1,
        Err(Error::Usage { .. } | Error::Read { .. } | Error::Write { .. }) => 2,
        Ok(Answer::No) => 3,
        Err(Error::Oversized | Error::Limit(_) | Error::Overrun { .. }) => 4,
    }
}
