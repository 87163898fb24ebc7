//! A verdict, for people.

use super::{Cause, Check, Failure, Property, Subject, Verdict};
use crate::analysis::Blocking;
use crate::analysis::words::{
    Timeline, Wording, called, counted, event_name, goal, local_state, refusal, run_line,
    start_line, table,
};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::lower::{Refusal, Step};
use crate::model::{EventId, Model, NamedValues, Rule};
use crate::source::Span;

/// The advice for a supervisor that does not fit the model.
pub const SYNTHESISE_AGAIN: &str =
    "synthesise it again from this model, with the same `--set` values";

impl Property {
    /// `controllable`, `nonblocking`, `require` or `cover`.
    pub fn kind(self, model: &Model) -> &'static str {
        match self {
            Self::Controllable => "controllable",
            Self::Nonblocking => "nonblocking",
            Self::Requirement(id) => model[id].keyword(),
        }
    }

    pub fn title(self, model: &Model) -> &str {
        self.requirement().map_or(self.kind(model), |id| model[id].title())
    }
}

impl Verdict {
    /// Each failure with its run, then a line for every check.
    pub fn wording(&self, subject: &Subject) -> Wording {
        let mut report = Wording::default();
        for check in &self.checks {
            if let Some(failure) = &check.failure {
                let (subject, start) = subject.starting_at(&failure.start);
                report.finding(finding(&subject, check, failure));
                report.text(run(&subject, check, failure, start.as_ref()));
            }
        }
        let rows: Vec<_> = self.checks.iter().map(|check| summary(&subject.model, check)).collect();
        report.text(table(&rows, 0) + &conclusion(self, subject));
        report
    }
}

fn summary(model: &Model, check: &Check) -> [String; 3] {
    let bound = check.property.requirement().and_then(|id| model[id].bound());
    let worst = match (bound, check.worst) {
        (None, _) => String::new(),
        (Some(_), None) => "no worst case: some run never meets it".into(),
        (Some(bound), Some(worst)) => {
            format!("worst case {}, bound {}", model.describe_wait(worst.into()), bound.ticks)
        }
    };
    let title = match check.property {
        Property::Requirement(id) => format!("{} {}", model[id].keyword(), model[id].title()),
        property => property.kind(model).into(),
    };
    [if check.failure.is_none() { "holds" } else { "FAILS" }.into(), title, worst]
}

fn finding(subject: &Subject, check: &Check, failure: &Failure) -> Diagnostic {
    let model = &subject.model;
    let state = failure.state(&subject.system);
    if let Cause::Refuses(event) = failure.cause {
        return uncontrollable(subject, &state, event);
    }
    let Property::Requirement(id) = check.property else { return blocking(subject, &state) };
    let why = match (&failure.cause, &model[id].rule) {
        (Cause::Breaks, rule @ (Rule::OnlyWhen { .. } | Rule::Hold { .. })) => {
            let name = failure.trace.last().map_or(String::new(), |it| event_name(model, it));
            match (rule, rule.dwell()) {
                (Rule::Hold { .. }, _) => format!("{name} can end this too soon"),
                (_, Some(_)) => format!("{name} can happen before this has held for long enough"),
                (_, None) => format!("{name} can happen where this does not hold"),
            }
        }
        (Cause::Breaks, _) if failure.trace.is_empty() && failure.leap.is_none() => {
            "the plant starts in such a state".into()
        }
        (Cause::Breaks, _) => "the plant can reach such a state".into(),
        (Cause::Late, _) => {
            format!("the worst case is {}", model.describe_wait(check.worst.unwrap_or(0).into()))
        }
        (Cause::Circles(_), _) => "the plant can circle for ever without meeting this".into(),
        (Cause::Halts, _) => "the plant can halt before it meets this".into(),
        (Cause::Blocks | Cause::Refuses(_), _) => "this goal can get out of reach".into(),
    };
    Diagnostic::uncoded(Severity::Error, format!("{} fails", called(model, id)))
        .label(model[id].span, why)
}

fn uncontrollable(subject: &Subject, state: &[u32], event: EventId) -> Diagnostic {
    let (model, system) = (&subject.model, &subject.system);
    let name = event_name(model, event);
    let mut finding = Diagnostic::uncoded(
        Severity::Error,
        format!("not controllable: {name} is refused, and cannot be stopped"),
    );
    match system.step(event, state) {
        Step::Refused(Refusal::Spec(spec)) if subject.supervisor == Some(spec) => {
            finding = finding.note(format!("the supervisor has no transition on {name} there"));
        }
        Step::Refused(cause) => {
            let (span, why) = refusal(system, state, event, cause);
            finding = finding.label(span, why);
        }
        _ => {}
    }
    match model.is_tick(event) {
        true => finding.note("time passes unless a forcible event is allowed, and none is"),
        false => finding.label(model[event].span, "is not prohibitible"),
    }
}

fn blocking(subject: &Subject, state: &[u32]) -> Diagnostic {
    let system = &subject.system;
    let mut finding = Diagnostic::uncoded(
        Severity::Error,
        "blocking: the plant can get where no marked state is in reach",
    );
    for id in system.model.component_ids() {
        let at = &system.model[id].states[system.location(id, state).index()];
        if system.holds(&at.marked, state) {
            continue;
        }
        finding = if subject.supervisor == Some(id) {
            finding.note("the supervisor's state there is not among its `marked`")
        } else {
            let (name, local) = (&system.model[id].name, local_state(system, id, state));
            finding.label(at.span, format!("`{name}` is then at `{local}`, which is not marked"))
        };
    }
    let kind = Blocking::at(system, state.to_vec());
    kind.into_iter().fold(finding, |finding, kind| finding.note(kind.words(&subject.model)))
}

fn run(subject: &Subject, check: &Check, failure: &Failure, start: Option<&NamedValues>) -> String {
    if failure.leap.is_some() {
        return format!("  The run that gets there is too long to show.\n{}\n", start_line(start));
    }
    let (model, system) = (&subject.model, &subject.system);
    let requirement = check.property.requirement();
    let (trace, cycle) = (&failure.trace, failure.cycle());
    let mut events = trace.clone();
    events.append(cycle);
    if let Cause::Refuses(event) = failure.cause {
        events.push(event);
    }
    let ending = match failure.cause {
        Cause::Refuses(_) => "refused".into(),
        Cause::Blocks => format!("from here no run reaches {}", goal(model, requirement)),
        Cause::Breaks => "this breaks it".into(),
        Cause::Late => String::new(),
        Cause::Circles(_) => "and round again".into(),
        Cause::Halts => "no move is left".into(),
    };
    let remark = |index: u64, _: Option<&_>| match index {
        _ if index == trace.len() && failure.cycle().len() == 1 => {
            "this can repeat for ever".into()
        }
        _ if index == trace.len() && !failure.cycle().is_empty() => "the cycle begins".into(),
        _ if index + 1 == events.len() => ending.clone(),
        _ => String::new(),
    };
    let watched = |&index: &usize| Some(system.deadlines[index].requirement) == requirement;
    let deadlines = (0..system.deadlines.len()).filter(watched).collect();
    let cuts = vec![trace.len(), trace.len() + 1, events.len().saturating_sub(1)];
    let mut text = Timeline { system, events: &events, cuts, deadlines, remark: &remark }.table();
    if events.is_empty() {
        text += "  It fails from the start.\n";
    }
    text += &start_line(start);
    text += &run_line(model, "trace", trace);
    text += &run_line(model, "loop", cycle);
    text + "\n"
}

fn conclusion(verdict: &Verdict, subject: &Subject) -> String {
    let failures = verdict.checks.iter().filter(|check| check.failure.is_some()).count();
    let states = verdict.states.as_ref().map(|states| format!(", on {}", counted(states, "state")));
    let (checks, states) = (verdict.checks.len(), states.unwrap_or_default());
    let flag = if subject.is_supervised() { "--supervisor FILE" } else { "--unsupervised" };
    match failures {
        0 => format!("\nAll {checks} checks hold{states}.\n"),
        _ => format!(
            "\n{failures} of {checks} checks fail{}{states}.\n\
             `tdes simulate {flag} --events '...'` replays a trace.\n",
            if failures == 1 { "s" } else { "" }
        ),
    }
}

/// The warning for a supervisor that leaves events of the model free. `name` is what it is called.
pub fn unlisted_events(subject: &Subject, name: &str) -> Option<Diagnostic> {
    let free = subject.unsupervised_events();
    let count = counted(free.len(), "event");
    let message =
        format!("{name} does not list {count} of the model, so it may be for another model");
    let note = format!("it is taken to allow these always: {}", subject.model.format_run(&free));
    let warning = Diagnostic::uncoded(Severity::Warning, message).note(note).help(SYNTHESISE_AGAIN);
    (!free.is_empty()).then_some(warning)
}

/// The error for rules whose `initially`, the first of which is here, leaves no first state.
pub fn no_kept_start(span: Span) -> Diagnostic {
    Diagnostic::error(Code::NoFirstState, "the rules keep none of the model's first states")
        .label(span, "")
        .help("each `initially` of the rules must hold in some first state of the model")
}
