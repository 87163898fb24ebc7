//! Durations, bounds, and time in a model that has none.

use super::{Quote, also_label, counted, fix_from};
use crate::check::value::{Duration, Measure};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{MAX_BOUND, format_micros};
use crate::source::Span;
use crate::syntax::tree::Unit;

const UNTIMED: &str = "the model is untimed";

pub fn no_tick(duration: &Quote) -> Diagnostic {
    Diagnostic::error(
        Code::NoTickLength,
        format!("`{duration}` needs the length of a tick, which the model does not give"),
    )
    .label(duration.span, "this is real time")
    .help("add a line such as `tick = 500 ms;`, or count in `ticks`")
}

pub fn not_whole(
    written: &Quote,
    micros: i64,
    (tick, declaration): (i64, Span),
    used: Span,
    despite_rounding: bool,
) -> Diagnostic {
    let time = |micros: i128| format_micros(micros.unsigned_abs());
    let ticks = i128::from(micros / tick);
    let [below, above] = [ticks, ticks + 1]
        .map(|ticks| format!("`{}` ({})", time(ticks * i128::from(tick)), counted(ticks, "tick")));
    let found = Diagnostic::error(
        Code::NotWholeTicks,
        format!("`{written}` is not a whole number of ticks"),
    )
    .label(
        written.span,
        format!("{} is between {ticks} and {} ticks", time(micros.into()), ticks + 1),
    )
    .label(declaration, format!("a tick is {}", time(tick.into())));
    let found = also_label(found, used, "it becomes a bound here");
    match despite_rounding {
        true => found.note("an event that is forcible and not prohibitible is never rounded"),
        false => found,
    }
    .help(format!("write {below} or {above}, or choose a shorter tick"))
}

/// `margin` is how many ticks rounding takes off a deadline.
pub fn rounded_below_zero(written: &Quote, margin: i64, tick: i64, rounding: Span) -> Diagnostic {
    let least = format_micros((i128::from(margin) * i128::from(tick)).unsigned_abs());
    let why =
        if margin > 1 { ": one for the clock, and one for an input that is held back" } else { "" };
    Diagnostic::error(
        Code::BoundOutOfRange,
        format!("a deadline of `{written}` would fall below 0 ticks"),
    )
    .label(written.span, format!("this is less than {least}"))
    .label(rounding, format!("this takes {} off each deadline{why}", counted(margin, "tick")))
    .help(format!(
        "allow `{least}`, choose a shorter tick, or write `0 ticks` for \"before the next tick\""
    ))
}

pub fn internal_with_range(name: &Quote, flag: Span, bounds: Option<Span>) -> Diagnostic {
    Diagnostic::error(
        Code::InternalWithRange,
        format!("`{name}` is internal, so its bounds must be equal"),
    )
    .label(
        bounds.unwrap_or(name.span),
        if bounds.is_some() { "these differ" } else { "this has no bounds" },
    )
    .label(flag, "the controller takes it when it is due")
    .help("give it one time, as in `in [3 s, 3 s]`")
}

pub fn timer_when_untimed(span: Span, untimed: Span) -> Diagnostic {
    Diagnostic::error(Code::TimeWhenUntimed, "an event of an untimed model has no timer")
        .label(span, "`internal` and `paused when` speak of one")
        .label(untimed, UNTIMED)
        .help("remove this, or remove `untimed;`")
}

/// `below` is the duration rounded down.
pub fn fraction(written: &Quote, below: Duration) -> Diagnostic {
    let unit = match below.measure {
        Measure::Steps => "steps",
        Measure::Micros => "microseconds",
        _ => "ticks",
    };
    let above = Duration { amount: below.amount.saturating_add(1), ..below };
    Diagnostic::error(Code::NotWholeTicks, format!("`{written}` is not a whole number of {unit}"))
        .label(written.span, "nothing is rounded for you")
        .help(format!("write `{below}` or `{above}`"))
}

pub fn uneven_division(
    written: &Quote,
    dividend: Duration,
    [below, above]: [Duration; 2],
) -> Diagnostic {
    Diagnostic::error(Code::NotWholeTicks, format!("`{written}` does not divide evenly"))
        .label(
            written.span,
            format!("{dividend} leaves a remainder, and nothing is rounded for you"),
        )
        .help(format!("divide `{below}` or `{above}` instead"))
}

pub fn steps_when_timed(quantity: Span, unit: Span) -> Diagnostic {
    Diagnostic::error(Code::TicksAndSteps, "a timed model counts `ticks`, not `steps`")
        .label(quantity, "steps are the events of an untimed model")
        .help("write `ticks`, or add `untimed;` if the model has no clock")
        .fix(unit, "ticks")
}

pub fn time_when_untimed(
    quantity: Span,
    (unit, unit_span): (Unit, Span),
    untimed: Span,
) -> Diagnostic {
    let what = if unit == Unit::Ticks { "`ticks`" } else { "real time" };
    let found = Diagnostic::error(
        Code::TicksAndSteps,
        format!("an untimed model counts `steps`, not {what}"),
    )
    .label(quantity, "this needs a clock")
    .label(untimed, UNTIMED)
    .help("count events with `steps`, or remove `untimed;`");
    if unit == Unit::Ticks { found.fix(unit_span, "steps") } else { found }
}

pub fn bad_tick(length: &Quote) -> Diagnostic {
    Diagnostic::error(Code::BadTickLength, format!("`{length}` cannot be the length of a tick"))
        .label(length.span, "this must be real time, and more than zero")
        .help("write a time in `us`, `ms`, `s`, `min` or `h`, as in `tick = 500 ms;`")
}

pub fn circular_tick(span: Span, declaration: Span) -> Diagnostic {
    Diagnostic::error(Code::BadTickLength, "the length of a tick is defined in terms of ticks")
        .label(span, "this needs the length of a tick")
        .label(declaration, "that length is defined here")
        .help("use only real time for it, as in `tick = 500 ms;`")
}

pub fn two_ticks(first: Span, second: Span) -> Diagnostic {
    Diagnostic::error(Code::DeclaredTwice, "the length of a `tick` is declared twice")
        .label(second, "declared again here")
        .label(first, "first declared here")
        .help("remove one of them: a model has one clock")
}

pub fn misplaced_inf(used: Span, origin: Span) -> Diagnostic {
    let found =
        Diagnostic::error(Code::MisplacedInf, "`inf` can only be the upper bound of an event")
            .label(used, "a finite duration is needed here");
    also_label(found, origin, "this is `inf`").help(
        "write a finite duration; for a goal without a deadline, write a cover without `within`",
    )
}

pub fn bound_out_of_range(duration: Duration, used: Span) -> Diagnostic {
    let (message, help) = match duration.amount < 0 {
        true => (format!("a bound cannot be negative, but this is {duration}"), "write 0 or more"),
        false => (
            format!("a bound of {duration} is past the limit of {MAX_BOUND} ticks or steps"),
            "write a smaller bound or choose a longer tick; an event that may wait for ever has the upper bound `inf`",
        ),
    };
    let found = Diagnostic::error(Code::BoundOutOfRange, message)
        .label(duration.origin, format!("this is {duration}"));
    also_label(found, used, "it becomes a bound here").help(help)
}

pub fn strictly_zero(within: Span) -> Diagnostic {
    Diagnostic::error(Code::BoundOutOfRange, "nothing can happen strictly within no time")
        .label(within, "`strictly` takes one tick off, which leaves less than 0")
        .help("remove `strictly`, or allow at least one tick")
}

pub fn bounds_reversed(
    name: &Quote,
    span: Span,
    [first, second]: &[Quote; 2],
    [lower, upper]: [String; 2],
) -> Diagnostic {
    let message =
        format!("the lower bound of `{name}`, {lower}, is above its upper bound, {upper}");
    let found = Diagnostic::error(Code::BoundsReversed, message)
        .label(span, format!("at least {lower}, yet at most {upper}"));
    let is_literal = |bound: &Quote| bound.text.starts_with(|first: char| first.is_ascii_digit());
    if !is_literal(first) || !is_literal(second) {
        return found.help(format!("choose values so that `{first}` is at most `{second}`"));
    }
    let swapped = format!("[{second}, {first}]");
    fix_from(
        found.help(format!("the earliest time comes first: write `{swapped}`")),
        &[first, second],
        span,
        swapped,
    )
}

pub fn prohibitible_deadline(name: &Quote, [lower, upper]: &[Quote; 2], flag: Span) -> Diagnostic {
    Diagnostic::error(
        Code::ProhibitibleWithDeadline,
        format!("`{name}` is prohibitible, so it cannot have a finite upper bound"),
    )
    .label(upper.span, "it must happen by then")
    .label(flag, "but a supervisor may hold it back for ever, which would stop time")
    .help(format!("write `[{lower}, inf]`, or remove `prohibitible`"))
    .fix(upper.span, "inf")
}

pub fn tick_when_untimed(span: Span, untimed: Span) -> Diagnostic {
    Diagnostic::error(Code::TimeWhenUntimed, "an untimed model has no `tick`")
        .label(span, "this needs a clock")
        .label(untimed, UNTIMED)
        .help("remove this, or remove `untimed;`")
}

/// `bounds` are the brackets, and those with the `in` before them.
pub fn timing_when_untimed(
    bounds: Option<(Span, Span)>,
    forcible: Option<Span>,
    untimed: Span,
) -> Option<Diagnostic> {
    const FORCING: &str = "forcing preempts `tick`, and there is none";
    let found = match bounds {
        Some((bounds, clause)) => {
            let found = Diagnostic::error(
                Code::TimeWhenUntimed,
                "an event of an untimed model has no bounds",
            )
            .label(bounds, "bounds count ticks")
            .help("remove the bounds, or remove `untimed;`")
            .fix(clause, "");
            forcible.into_iter().fold(found, |found, flag| found.label(flag, FORCING))
        }
        None => Diagnostic::error(
            Code::TimeWhenUntimed,
            "an event of an untimed model cannot be `forcible`",
        )
        .label(forcible?, FORCING)
        .help("remove `forcible`, or remove `untimed;`")
        .fix(forcible?, ""),
    };
    Some(found.label(untimed, UNTIMED))
}
