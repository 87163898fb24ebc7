//! The parts of a model, as reports name them.

use serde::Serialize;

use crate::compiler::Program;
use crate::model::{EventId, Member, Model};
use crate::source::Span;

/// A spec, a requirement, a cover or a property, and where it is written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Declaration {
    /// A requirement without a name has its text here.
    pub name: String,
    /// None for the two properties that every model has.
    pub file: Option<String>,
    pub line: Option<usize>,
    /// `spec`, `require`, `cover`, `controllable` or `nonblocking`.
    pub kind: &'static str,
}

impl Declaration {
    pub(super) fn new(
        program: &Program,
        name: &str,
        kind: &'static str,
        span: Option<Span>,
    ) -> Self {
        let sources = program.sources();
        let file = span.map(|span| sources.path(span.file).to_string_lossy().into());
        Self { name: name.into(), file, line: span.map(|span| sources.line_column(span).0), kind }
    }

    pub(super) fn of(program: &Program, member: Member) -> Self {
        let model = program.model();
        Self::new(program, member.title(model), member.keyword(model), Some(member.span(model)))
    }

    pub(super) fn all(program: &Program, members: &[Member]) -> Vec<Self> {
        members.iter().map(|&member| Self::of(program, member)).collect()
    }
}

pub fn names(model: &Model, events: &[EventId]) -> Vec<String> {
    events.iter().map(|&event| model[event].name.clone()).collect()
}
