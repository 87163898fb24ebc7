//! What the analyses answer. A report serialises to the JSON that its command prints, and displays
//! as that command's text. Times are in ticks, or in steps for an untimed model.

mod bounds;
mod diagnostic;
mod explanation;
mod story;
mod synthesis;
mod verification;

use serde::Serialize;

pub use bounds::{Bounds, Deadline, SharedBound};
pub use diagnostic::Diagnostic;
pub use explanation::{Decision, Explanation};
pub use story::{Remedy, Story, Turn};
pub(crate) use synthesis::Synthesis;
pub use verification::{Check, Verification};

use super::Program;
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
    fn new(program: &Program, name: &str, kind: &'static str, span: Option<Span>) -> Self {
        let sources = program.sources();
        let file = span.map(|span| sources.path(span.file).to_string_lossy().into());
        Self { name: name.into(), file, line: span.map(|span| sources.line_column(span).0), kind }
    }

    fn of(program: &Program, member: Member) -> Self {
        let model = program.model();
        Self::new(program, member.title(model), member.keyword(model), Some(member.span(model)))
    }

    fn all(program: &Program, members: &[Member]) -> Vec<Self> {
        members.iter().map(|&member| Self::of(program, member)).collect()
    }
}

fn names(model: &Model, events: &[EventId]) -> Vec<String> {
    events.iter().map(|&event| model[event].name.clone()).collect()
}

/// A report as `--json` prints it.
pub(crate) fn json(report: &impl Serialize) -> String {
    serde_json::to_string_pretty(report).expect("a report has only strings as keys") + "\n"
}

macro_rules! reports {
    ($($report:ty),*) => {$(
        impl $report {
            /// What the command prints with `--json`.
            pub fn to_json(&self) -> String {
                json(self)
            }
        }

        impl std::fmt::Display for $report {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                let wording = crate::budget::on_large_stack(|| self.wording());
                out.write_str(&wording.render(self.program.sources(), false))
            }
        }

        impl std::fmt::Debug for $report {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                out.write_str(json(self).trim_end())
            }
        }
    )*};
}

reports!(Bounds, Decision, Explanation, Verification);
