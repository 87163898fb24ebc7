//! Values of the wrong type, and arithmetic that has no result.

use std::borrow::Borrow;

use super::{Quote, fix_from};
use crate::check::value::Type;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Interval, Operator};
use crate::source::Span;

pub fn type_name(kind: &Type) -> &str {
    match kind {
        Type::Int => "int",
        Type::Duration => "duration",
        Type::Bool => "bool",
        Type::Event => "event",
        Type::Enum(enumeration) => &enumeration.name,
        Type::Table(_, entry) => type_name(entry),
    }
}

pub fn a_type(kind: impl Borrow<Type>) -> String {
    let name = type_name(kind.borrow());
    match kind.borrow() {
        Type::Table(1, _) => format!("a table of `{name}`"),
        Type::Table(indices, _) => format!("a table of `{name}` with {indices} indices"),
        _ if name.starts_with(|first: char| "aeiouAEIO".contains(first)) => format!("an `{name}`"),
        _ => format!("a `{name}`"),
    }
}

pub fn mismatch(value: &Quote, expected: Type, found: Type) -> Diagnostic {
    let help = match (&expected, &found) {
        (Type::Table(..), _) => "give every entry of a table the same type".into(),
        (_, Type::Table(..)) => format!("pick an entry, as in `{value}[1]`"),
        (Type::Enum(names), _) => format!("write one of its values, such as `{}`", names.values[0]),
        (Type::Bool, Type::Enum(names)) => format!("compare it with a value, as in `{value} == {}`", names.values[0]),
        (Type::Bool, Type::Int) if value.text == "0" || value.text == "1" => "write `true` or `false`".into(),
        (Type::Bool, Type::Int) => format!("compare it with something, as in `{value} > 0`"),
        (Type::Bool, Type::Event) => "a condition speaks of states: name the one that this event leads to, as in `Press.Busy`".into(),
        (Type::Bool, _) => "write a condition, such as `Press.Idle` or `level < 3`".into(),
        (Type::Int, Type::Duration) => "write a number without a unit; to count the ticks of a duration, divide it by `1 tick`".into(),
        (Type::Int, Type::Bool) => "write a number; `count(i in 1..N: …)` says how many conditions hold".into(),
        (Type::Int, _) => "write a number or the name of a constant".into(),
        (Type::Duration, _) => "write a length of time, such as `3 ticks` or `2 s`".into(),
        (Type::Event, _) => "write the name of an event".into(),
    };
    let (expected, found) = (a_type(expected), a_type(found));
    Diagnostic::error(
        Code::WrongType,
        format!("`{value}` is {found}, but {expected} is needed here"),
    )
    .label(value.span, format!("this is {found}"))
    .help(help)
}

/// `simple` where a unit can follow without parentheses.
pub fn no_unit(bound: &Quote, word: &str, simple: bool, timed: bool) -> Diagnostic {
    let unit = if timed { "ticks" } else { "steps" };
    let mended = if simple { format!("{bound} {unit}") } else { format!("({bound}) {unit}") };
    let found = Diagnostic::error(
        Code::WrongType,
        format!(
            "`{bound}` is an `int`, but {} needs a `duration`",
            if word == "for" { "`for`" } else { "a deadline" }
        ),
    )
    .label(bound.span, "this has no unit")
    .help(format!("write `{word} {mended}`"));
    fix_from(found, &[bound], bound.span, mended)
}

pub fn second_unit(amount: &Quote, unit: Span) -> Diagnostic {
    let unit = Span { start: amount.span.end, ..unit };
    Diagnostic::error(
        Code::WrongType,
        format!("`{amount}` is a `duration` already, but a unit follows only an `int`"),
    )
    .label(amount.span, "this has its own unit")
    .help(format!("write just `{amount}`"))
    .fix(unit, "")
}

/// `unit` splits an operation such as `N + 1 ticks` into `N + 1` and `ticks`.
pub fn bad_operands(
    operator: Operator,
    [(left, a), (right, b)]: [(&Quote, Type); 2],
    unit: Option<(Quote, Quote)>,
) -> Diagnostic {
    let (x, y) = (a_type(&a), a_type(&b));
    let message = match operator {
        Operator::Add => format!("cannot add {y} to {x}"),
        Operator::Subtract => format!("cannot subtract {y} from {x}"),
        Operator::Multiply => format!("cannot multiply {x} by {y}"),
        Operator::Divide | Operator::Remainder => format!("cannot divide {x} by {y}"),
    };
    let found = Diagnostic::error(Code::WrongType, message)
        .label(right.span, format!("this is {y}"))
        .label(left.span, format!("this is {x}"));
    match (a, b, unit) {
        (Type::Int, Type::Duration, Some((amount, unit))) => {
            let mended = format!("({amount}) {unit}");
            let found =
                found.help(format!("a unit belongs to the one value before it: write `{mended}`"));
            fix_from(found, &[&amount], amount.span.to(unit.span), mended)
        }
        (Type::Int, Type::Duration, _) => {
            found.help(format!("give `{left}` a unit, such as `ticks`"))
        }
        (Type::Duration, Type::Int, _) => {
            found.help(format!("give `{right}` a unit, such as `ticks`"))
        }
        (Type::Duration, Type::Duration, _) => {
            found.help("multiply a duration by a plain number, as in `2 * CYCLE`")
        }
        _ => found
            .help("calculate only with numbers and durations; join conditions with `and` and `or`"),
    }
}

pub fn incomparable((left, a): (&Quote, Type), (right, b): (&Quote, Type)) -> Diagnostic {
    let help = match (&a, &b) {
        (Type::Enum(_), Type::Enum(_)) if a == b => {
            "the values of an enum have no order: use `==` or `!=`".into()
        }
        (Type::Bool, Type::Bool) => "conditions have no order: use `==` or `!=`".into(),
        (Type::Bool, Type::Int) => {
            format!("a condition needs no comparison: write `{left}` or `not {left}`")
        }
        (Type::Event, _) | (_, Type::Event) => {
            "an event has no value: compare variables, or name a state".into()
        }
        (Type::Int, Type::Duration) => {
            format!("to compare a count of ticks with a duration, write `({right}) / 1 tick`")
        }
        _ => "compare two values of one type".to_owned(),
    };
    Diagnostic::error(
        Code::WrongType,
        format!("cannot compare {} with {} in this way", a_type(&a), a_type(&b)),
    )
    .label(right.span, format!("this is {}", a_type(b)))
    .label(left.span, format!("this is {}", a_type(a)))
    .help(help)
}

pub fn not_countable(name: &Quote, kind: Type, update: Span) -> Diagnostic {
    let help = match kind.enumeration() {
        Some(names) => format!("give it a value, as in `{name} = {}`", names.values[0]),
        None => format!("write `{name} = true`, `{name} = false` or `{name} = not {name}`"),
    };
    Diagnostic::error(
        Code::WrongType,
        format!("`{name}` is {}, so it cannot be counted up or down", a_type(kind)),
    )
    .label(update, "`+=` and `-=` need an `int`")
    .help(help)
}

pub fn bad_output(value: &Quote, kind: Type) -> Diagnostic {
    Diagnostic::error(Code::WrongType, format!("an output cannot be {}", a_type(&kind)))
        .label(value.span, format!("this is {}", a_type(kind)))
        .help("an output is a `bool`, an `int` or a value of an enum; write `let` for any other")
}

pub fn not_constant(value: &Quote, found: Type) -> Diagnostic {
    let (code, message, label) = match found {
        Type::Event => (
            Code::WrongType,
            "is an `event`, but an `int` or a `duration` is needed here",
            "this is an `event`",
        ),
        Type::Bool => (
            Code::NotConstant,
            "is a `bool` that can change as the model runs, but a constant is needed here",
            "not a constant",
        ),
        _ => (
            Code::NotConstant,
            "can change as the model runs, but a constant is needed here",
            "not a constant",
        ),
    };
    Diagnostic::error(code, format!("`{value}` {message}"))
        .label(value.span, label)
        .help("use only numbers, durations, constants, `int` and `duration` parameters and loop counters here")
}

/// `certain` where no variable takes part.
pub fn overflow(span: Span, certain: bool) -> Diagnostic {
    let (verb, help) = match certain {
        true => ("overflows", "use smaller numbers"),
        false => (
            "can overflow",
            "narrow the ranges of its variables, limit them in a guard, or use smaller factors",
        ),
    };
    Diagnostic::error(Code::Overflow, format!("this calculation {verb}"))
        .label(span, "the result does not fit in 64 bits")
        .note(format!("the largest integer is {}", i64::MAX))
        .help(help)
}

pub fn division_by_zero(divisor: &Quote, range: Interval) -> Diagnostic {
    if range.single().is_some() {
        return Diagnostic::error(Code::DivisionByZero, "division by zero")
            .label(divisor.span, "this is 0")
            .help("divide by something other than 0");
    }
    Diagnostic::error(Code::DivisionByZero, format!("the divisor `{divisor}` could be zero"))
        .label(divisor.span, format!("this is between {} and {}", range.min, range.max))
        .note(
            "a guard counts, and so does what comes before it in an `and`, `or`, `implies` or `if`",
        )
        .help(format!("test `{divisor} != 0` first, or give the variable a range without 0"))
}

pub fn bare_decimal(number: &Quote) -> Diagnostic {
    Diagnostic::error(Code::FractionWithoutUnit, format!("`{number}` is not a whole number"))
        .label(number.span, "only real time can have a fraction")
        .help(format!("write a whole number, or add a unit, as in `{number} s`; to scale a duration, write as in `CYCLE * 3 / 2`"))
}
