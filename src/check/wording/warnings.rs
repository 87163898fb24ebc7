//! Warnings that come up while expressions are evaluated.

use super::Quote;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

pub fn rounded_factor(division: &Quote) -> Diagnostic {
    Diagnostic::warning(Code::RoundedFactor, format!("`{division}` is rounded before it becomes a duration"))
        .label(division.span, "the remainder of this division is dropped")
        .help("divide last, as in `CYCLE * 3 / 2` or `3 s / 2`; if the rounding is meant, give the quotient a name with `const`")
}

pub fn backward_range(range: &Quote, first: i64, last: i64) -> Diagnostic {
    Diagnostic::warning(
        Code::BackwardRange,
        format!("the range `{range}` is empty, so its body is left out"),
    )
    .label(range.span, format!("a range does not count down from {first} to {last}"))
    .help("write the smaller end first; to leave the body out on purpose, write `1..0`")
}

pub fn rounded_pause(condition: Span, rounding: Span) -> Diagnostic {
    Diagnostic::warning(Code::RoundedPause, "safe rounding does not cover a timer that pauses")
        .label(condition, "each pause can gain or lose a tick")
        .label(rounding, "this allows for one start and one end")
        .help("widen the bounds by a tick for each pause that can happen")
}

pub fn nothing_open(condition: Span) -> Diagnostic {
    Diagnostic::warning(Code::NothingOpen, "this `initially` leaves no choice")
        .label(condition, "all that it reads has one first value")
        .help("remove `initial` from the component, or start the variable at `any`")
}
