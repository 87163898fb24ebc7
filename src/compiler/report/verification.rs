//! The answer of verification.

use serde::Serialize;

use super::declaration::Declaration;
use super::run::{Stretch, compact, listed_names};
use crate::analysis::Blocking;
use crate::analysis::verify::{self, Cause, Property, Subject, Verdict};
use crate::analysis::words::Wording;
use crate::budget::Stop;
use crate::compiler::Program;
use crate::diagnostic::Diagnostic;
use crate::emit::chart::Chart;
use crate::model::EventId;

/// Whether the plant keeps every promise as it stands.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Verification {
    pub holds: bool,
    /// The name of the engine that answered.
    pub engine: &'static str,
    /// How many states are reachable, in decimal. `None` where they were not counted, as that would
    /// have taken longer than the checks.
    pub states: Option<String>,
    /// Controllability, nonblocking, then each requirement in source order.
    pub checks: Vec<Check>,
    /// The least of the first states that rules drop, and that are therefore not checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) dropped_start: Option<String>,
    /// They open the text.
    #[serde(skip)]
    pub(crate) warnings: Vec<Diagnostic>,
    #[serde(skip)]
    pub(crate) program: Program,
    #[serde(skip)]
    subject: Subject,
    #[serde(skip)]
    verdict: Verdict,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Check {
    #[serde(flatten)]
    pub declaration: Declaration,
    pub holds: bool,
    /// For a deadline: the longest that any run waits, or `Some(None)` where one never meets it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst: Option<Option<u32>>,
    /// For a failure of a model with several first states: the one that the run leaves, as `--start` takes it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    /// For a failure: a run that shows it, unless that has more than 10,000,000 events.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<Vec<String>>,
    /// What can repeat for ever after the trace, with the same limit.
    #[serde(rename = "loop", skip_serializing_if = "Option::is_none")]
    pub cycle: Option<Vec<String>>,
    /// As `trace`, at any length.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compact_trace: Option<Vec<Stretch>>,
    /// As `cycle`, at any length.
    #[serde(rename = "compact_loop", skip_serializing_if = "Option::is_none")]
    pub compact_cycle: Option<Vec<Stretch>>,
    /// The event that is refused after the trace, and cannot be stopped.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refused: Option<String>,
    /// Where no marked state is in reach after the trace: `deadlock` or `livelock`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) blocking: Option<&'static str>,
}

impl Verification {
    pub(crate) fn new(program: &Program, subject: Subject, verdict: Verdict) -> Self {
        Self {
            holds: verdict.holds(),
            engine: verdict.engine.name(),
            states: verdict.states.as_ref().map(ToString::to_string),
            checks: verdict
                .checks
                .iter()
                .map(|check| Check::new(program, &subject, check))
                .collect(),
            dropped_start: None,
            warnings: Vec::new(),
            program: program.clone(),
            subject,
            verdict,
        }
    }

    /// Lists the runs event by event too. That costs what their waits are long, and text does without.
    pub(crate) fn with_single_events(mut self) -> Self {
        for check in &mut self.checks {
            check.trace = check.compact_trace.as_deref().and_then(listed_names);
            check.cycle = check.compact_cycle.as_deref().and_then(listed_names);
        }
        self
    }

    pub(crate) fn wording(&self) -> Wording {
        let mut wording = Wording::default();
        self.warnings.iter().for_each(|warning| wording.finding(warning.clone()));
        wording.append(self.verdict.wording(&self.subject));
        if let Some(start) = &self.dropped_start {
            wording.text(format!("That is only for the first states that the rules keep. They drop this one, for example:\n  {start}\n"));
        }
        wording
    }

    /// The run of the first failure as a timing chart, in SVG.
    pub(crate) fn first_failure_chart(&self) -> Option<Result<String, Stop>> {
        let mut checks = self.verdict.checks.iter();
        let (property, failure) =
            checks.find_map(|check| Some((check.property, check.failure.as_ref()?)))?;
        if failure.leap.is_some() {
            let what = "the run of the first failure is too long to draw".into();
            return Some(Err(Stop::TooLarge { what, advice: "leave out `--chart`".into() }));
        }
        let title = format!("Fails: {}", property.title(&self.subject.model));
        let (system, trace, cycle) =
            (&self.subject.system.starting_at(&failure.start), &failure.trace, failure.cycle());
        let refused = refused_event(&failure.cause);
        Some(Chart { title: &title, system, trace, cycle, refused }.svg())
    }
}

fn refused_event(cause: &Cause) -> Option<EventId> {
    if let Cause::Refuses(event) = *cause { Some(event) } else { None }
}

impl Check {
    fn new(program: &Program, subject: &Subject, check: &verify::Check) -> Self {
        let (model, property, failure) = (program.model(), check.property, check.failure.as_ref());
        let requirement = property.requirement().map(|id| &model[id]);
        let span = requirement.map(|requirement| requirement.span);
        let cycle = failure.map(|failure| failure.cycle()).filter(|cycle| !cycle.is_empty());
        let refused = failure.and_then(|failure| refused_event(&failure.cause));
        Self {
            declaration: Declaration::new(
                program,
                property.title(model),
                property.kind(model),
                span,
            ),
            holds: failure.is_none(),
            worst: requirement.and_then(|requirement| requirement.bound()).map(|_| check.worst),
            start: failure
                .and_then(|failure| Some(subject.starting_at(&failure.start).1?.to_string())),
            trace: None,
            cycle: None,
            compact_trace: failure
                .filter(|it| it.leap.is_none())
                .map(|failure| compact(model, &failure.trace)),
            compact_cycle: cycle.map(|cycle| compact(model, cycle)),
            refused: refused.map(|event| model[event].name.clone()),
            blocking: failure.filter(|_| property == Property::Nonblocking).and_then(|failure| {
                let system = subject.system.starting_at(&failure.start);
                Some(Blocking::at(&system, failure.state(&system))?.kind())
            }),
        }
    }
}
