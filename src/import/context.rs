//! What every step of an import shares: the files read so far, the warnings and the limits.

use std::fmt::Display;

use rustc_hash::FxHashSet;

use crate::budget::{Budget, Stop};
use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::source::{Loader, Sources, Span};

/// The most states of one automaton, and the most values of a range that is expanded.
pub const MAX_COUNT: u64 = 1_000_000;
/// The deepest nesting of lists, loops, instances, groups, imports and brackets.
pub const MAX_DEPTH: usize = 100;
/// The most tokens, states, edges and expression parts of one import, after expansion.
const MAX_WORK: u64 = 10_000_000;

#[derive(Debug)]
pub enum Failure {
    /// A file is damaged, or says something that tdes cannot.
    Refused(Box<Diagnostic>),
    /// An option does not fit the files.
    Usage {
        message: String,
        help: String,
    },
    Stopped(Stop),
}

pub type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    pub fn is_limit(&self) -> bool {
        !matches!(self, Self::Refused(error) if !error.is_limit())
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Refused(Box::new(diagnostic))
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

pub struct Context<'a> {
    pub sources: Sources,
    pub warnings: Vec<Diagnostic>,
    pub loader: &'a dyn Loader,
    pub budget: &'a Budget,
    said: FxHashSet<String>,
    work: u64,
}

impl<'a> Context<'a> {
    pub fn new(loader: &'a dyn Loader, budget: &'a Budget) -> Self {
        let (sources, warnings, said) = Default::default();
        Self { sources, warnings, loader, budget, said, work: 0 }
    }

    /// Counts work before it is done, so that a small file cannot ask for a huge model.
    pub fn spend(&mut self, amount: usize, span: Span) -> Result<()> {
        let before = self.work;
        self.work = before.saturating_add(amount as u64);
        if self.work > MAX_WORK {
            let message = format!("the model expands to more than {MAX_WORK} parts");
            return Err(too_large(span, message));
        }
        if before >> 12 != self.work >> 12 {
            self.budget.check()?;
        }
        Ok(())
    }

    /// Admits a count that a file declares, as in "states".
    pub fn admit(&mut self, count: u64, what: &str, span: Span) -> Result<usize> {
        if count > MAX_COUNT {
            return Err(too_large(span, format!("this asks for more than {MAX_COUNT} {what}")));
        }
        // A few bytes can ask for many, so each is charged for the memory that it will take.
        self.spend(4 * count as usize, span)?;
        Ok(count as usize)
    }

    /// Says each thing once, however often a file gives cause.
    pub fn warn(&mut self, warning: Diagnostic) {
        if self.said.insert(warning.message.clone()) {
            self.warnings.push(warning);
        }
    }
}

/// How deep a reader has gone into what refers to other text, which no single file shows.
#[derive(Default)]
pub struct Depth(usize);

impl Depth {
    pub fn enter(&mut self, limit: usize, span: Span) -> Result<()> {
        if self.0 == limit {
            return Err(too_deep(span, limit));
        }
        self.0 += 1;
        Ok(())
    }

    pub fn leave<T>(&mut self, result: T) -> T {
        self.0 -= 1;
        result
    }
}

pub fn too_large(span: Span, message: String) -> Failure {
    let help = "check this for a slip; a model that is really so large must be split into parts";
    Diagnostic::error(Code::ImportTooLarge, message).label(span, "past the limit").help(help).into()
}

pub fn too_deep(span: Span, limit: usize) -> Failure {
    let message = format!("this is nested more than {limit} deep");
    let help = "look for something that is not closed, or split a long guard into several";
    Diagnostic::error(Code::TooDeep, message).label(span, "past the limit").help(help).into()
}

/// The file breaks the rules of its format.
pub fn damaged(span: Span, message: impl Into<String>) -> Failure {
    let help = "mend the file here, or save it again from its tool";
    Diagnostic::error(Code::ImportDamaged, message).label(span, "").help(help).into()
}

/// The file is right, and says something for which tdes has no words.
pub fn unsupported(span: Span, construct: impl Display, help: &str) -> Failure {
    Diagnostic::error(Code::ImportUnsupported, format!("tdes cannot import {construct}"))
        .label(span, "leaving this out would change the model")
        .help(help)
        .into()
}

/// The file is well formed, and its own tool would reject the model.
pub fn mistaken(span: Span, message: impl Into<String>) -> Failure {
    Diagnostic::error(Code::ImportWrongName, message)
        .label(span, "")
        .help("correct the model in its tool")
        .into()
}

pub fn undeclared<'a>(
    span: Span,
    kind: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Failure {
    let error =
        Diagnostic::error(Code::ImportWrongName, format!("the {kind} `{name}` is not declared"));
    let error = error.label(span, "");
    match nearest(name, known) {
        Some(near) => error.help(format!("did you mean `{near}`?")).into(),
        None => error.help("declare it, or correct the name").into(),
    }
}

pub fn repeated(span: Span, kind: &str, name: impl Display) -> Failure {
    mistaken(span, format!("the {kind} `{name}` is declared twice"))
}

pub fn left_out(span: Span, what: &str, reason: &str) -> Diagnostic {
    Diagnostic::warning(Code::ImportLeftOut, format!("{what} left out"))
        .label(span, "")
        .note(reason)
}

/// Names for a message: "`a`, `b` and 7 more".
pub fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 8;
    let mut names: Vec<String> = names.into_iter().map(|name| format!("`{name}`")).collect();
    if names.len() > SHOWN + 1 {
        let more = names.split_off(SHOWN).len();
        names.push(format!("{more} more"));
    }
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}
