//! Models that expand too far.

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

pub fn declarations(span: Span, limit: u64) -> Diagnostic {
    let message = format!("the model expands past the limit of {} declarations", grouped(limit));
    Diagnostic::error(Code::TooManyDeclarations, message)
        .label(span, "this passes the limit")
        .help("shorten the loops, or count with a `var` where there is now a state for each value")
}

pub fn expansion(span: Span, limit: u64) -> Diagnostic {
    let message = format!("the model expands past the limit of {} terms", grouped(limit));
    Diagnostic::error(Code::TooManyTerms, message)
        .label(span, "this passes the limit")
        .note("each turn of a loop counts, and each edge and each part of an expression in it")
        .help("shorten the ranges of `for`, `any`, `all` and `count`, or nest fewer of them")
}

pub fn nested_groups(span: Span, limit: usize) -> Diagnostic {
    Diagnostic::error(Code::TooDeep, format!("groups and loops are nested past the limit of {limit} levels"))
        .label(span, "this passes the limit")
        .help("a group that holds an instance of itself needs a loop around that, which is empty in the end")
}

pub fn nested_value(span: Span, limit: usize) -> Diagnostic {
    let message =
        format!("an expression is nested past the limit of {} levels", grouped(limit as u64));
    Diagnostic::error(Code::TooDeep, message)
        .label(span, "this passes the limit")
        .note("the definitions that it reads count too")
        .help("write a long chain of definitions with `any`, `all` or `count`")
}
