//! Mistakes in a rules file.

use super::types::a_type;
use super::{Quote, fix_from, list};
use crate::check::value::Type;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Event, Model, Requirement};
use crate::source::Span;
use crate::syntax::quote_name;

const COMPARISONS: &str =
    "compare it with a duration, as in `elapsed(go) <= 2 s` or `waited(soon) - elapsed(go) > 1 s`";

pub fn late_version(span: Span) -> Diagnostic {
    Diagnostic::error(Code::RulesVersion, "the version comes before all rules")
        .label(span, "")
        .help("move it to the top of the file, or remove it")
}

pub fn allowed_tick(span: Span) -> Diagnostic {
    Diagnostic::error(Code::NotProhibitible, "`tick` cannot have an `allow`")
        .label(span, "")
        .help("say where time may not pass, as in `force when waited(soon) >= 2 s;`")
}

pub fn not_prohibitible(span: Span, event: &Event) -> Diagnostic {
    let message = format!("`{}` is not prohibitible, so no rule can refuse it", event.name);
    Diagnostic::error(Code::NotProhibitible, message)
        .label(span, "")
        .label(event.span, "declared here")
        .help("refuse an earlier event, or declare this one `prohibitible` in the model")
}

pub fn force_when_untimed(span: Span, untimed: Span) -> Diagnostic {
    Diagnostic::error(Code::TimeWhenUntimed, "`force` refuses `tick`, and the model has none")
        .label(span, "")
        .label(untimed, "the model is untimed")
        .help("remove this rule")
}

pub fn allowed_twice(event: &Event, first: Span, second: Span) -> Diagnostic {
    Diagnostic::error(Code::RuleTwice, format!("`{}` has two `allow` rules", event.name))
        .label(second, "the second")
        .label(first, "the first")
        .help("keep one, and join their conditions with `and` or `or`")
}

pub fn two_rounds(first: Span, second: Span) -> Diagnostic {
    Diagnostic::error(Code::RuleTwice, "the file has two `serve` lines")
        .label(second, "the second")
        .label(first, "the first")
        .help("keep one: a supervisor serves a single round")
}

pub fn used_too_early(name: &str, used: Span, defined: Span) -> Diagnostic {
    Diagnostic::error(Code::UnknownName, format!("`{name}` is read before it is defined"))
        .label(used, "")
        .label(defined, "defined here")
        .help("in a rules file a `let` comes before all that reads it")
}

pub fn unknown_requirement(title: &str, span: Span, near: Option<&Requirement>) -> Diagnostic {
    let message = format!("the model has no requirement `{}`", Quote::new(title, span));
    let found = Diagnostic::error(Code::UnknownName, message).label(span, "");
    match near {
        Some(Requirement { name: Some(name), span, .. }) => {
            found.label(*span, "this has a similar name").help(format!("did you mean `{name}`?"))
        }
        Some(near) => {
            let text = quote_name(&near.text);
            found.label(near.span, "this has a similar text").help(format!("did you mean {text}?")).fix(span, text)
        }
        None => found.help(
            "write its name, or where it has none its text in backticks, as `tdes verify` prints it",
        ),
    }
}

pub fn ambiguous<'a>(
    span: Span,
    alike: impl ExactSizeIterator<Item = &'a Requirement>,
) -> Diagnostic {
    let count = alike.len();
    let found = Diagnostic::error(Code::WrongProbe, format!("{count} requirements have this text"))
        .label(span, "")
        .help(format!("choose one with an index after the text, from `[1]` to `[{count}]`"));
    (1..).zip(alike.take(2)).fold(found, |found, (number, requirement): (u32, _)| {
        found.label(requirement.span, format!("this is `[{number}]`"))
    })
}

fn about(span: Span, requirement: &Requirement, what: &str, help: &str) -> Diagnostic {
    let title = Quote::new(requirement.title(), span);
    Diagnostic::error(Code::WrongProbe, format!("`{title}` {what}"))
        .label(span, "")
        .label(requirement.span, "declared here")
        .help(help)
}

pub fn no_deadline(span: Span, requirement: &Requirement) -> Diagnostic {
    about(span, requirement, "is no deadline", "name a requirement or a cover that has `within`")
}

pub fn no_dwell(span: Span, requirement: &Requirement) -> Diagnostic {
    let help = "`held` reads a `hold`, or an `only when` with `for`; `waited` reads a deadline";
    about(span, requirement, "has no dwell time", help)
}

pub fn waiting_cover(span: Span, cover: &Requirement) -> Diagnostic {
    about(
        span,
        cover,
        "is a cover, and has no wait to read",
        "write its condition, or use `waited`",
    )
}

pub fn has_no_turn(span: Span, deadline: &Requirement) -> Diagnostic {
    about(span, deadline, "has no turn", "list it in the file's `serve` line")
}

pub fn cannot_take_turns(span: Span, deadline: &Requirement) -> Diagnostic {
    let help =
        "leave it out: no state ends the turn of a heartbeat, or of a cover under `marking fresh`";
    about(span, deadline, "cannot be served in turn", help)
}

pub fn out_of_turn(span: Span) -> Diagnostic {
    Diagnostic::error(Code::WrongProbe, "this deadline is out of its order")
        .label(span, "")
        .help("list each deadline once, in the order of the model")
}

pub fn never_settles(name: &Quote) -> Diagnostic {
    Diagnostic::error(Code::WrongProbe, format!("`{name}` is no input of a timed model"))
        .label(name.span, "")
        .help("`settled` says whether an `input` has kept its value since the last tick")
}

pub fn time_out_of_place(time: &Quote) -> Diagnostic {
    Diagnostic::error(
        Code::BadTimeComparison,
        format!("`{time}` is a time, and can only be compared"),
    )
    .label(time.span, "")
    .help(COMPARISONS)
}

pub fn no_difference(span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::BadTimeComparison,
        "a comparison holds one time, or the difference of two",
    )
    .label(span, "this adds times up")
    .help(COMPARISONS)
}

pub fn no_duration(value: &Quote, kind: Type, timed: bool) -> Diagnostic {
    let message = format!("`{value}` is {}, but a time needs a `duration`", a_type(&kind));
    let found = Diagnostic::error(Code::WrongType, message).label(value.span, "");
    let mended = format!("{value} {}", if timed { "ticks" } else { "steps" });
    match value.text.parse::<u64>() {
        Ok(_) => fix_from(found.help(format!("write `{mended}`")), &[value], value.span, mended),
        Err(_) => found.help("write a constant with a unit, as in `2 s` or `N ticks`"),
    }
}

/// `stops` has the value at which each of its times stops.
pub fn never_changes(
    span: Span,
    outcome: bool,
    stops: impl Iterator<Item = u32>,
    model: &Model,
) -> Diagnostic {
    let stops: Vec<_> = stops.map(|ticks| model.describe_time(ticks.into())).collect();
    let subject = if stops.len() == 1 {
        "the time starts at 0 and stops"
    } else {
        "the times start at 0 and stop"
    };
    Diagnostic::warning(Code::ConstantComparison, format!("this comparison is always {outcome}"))
        .label(span, format!("{subject} at {}", list(stops)))
        .help("a timer stops at its upper bound, or at its lower one if it has none, and a counter at its bound")
}
