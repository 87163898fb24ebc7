//! Covers that have no goal.

use super::{LONGEST_LIST, list, state_word};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Component, Expr, Requirement};
use crate::source::Span;

fn unsatisfied(cover: &Requirement, why: &str) -> Diagnostic {
    let message = format!("no marked state satisfies the cover `{}`: {why}", cover.title());
    Diagnostic::error(Code::CoverWithoutGoal, message)
        .label(cover.span, "its goal is a marked state where this holds")
}

pub fn nothing_marked(cover: &Requirement, component: &Component) -> Diagnostic {
    unsatisfied(cover, &format!("`{}` is never marked", component.name))
        .label(component.span, "none of its marks can hold")
        .help(format!(
            "write `marked` on some {} of `{}`",
            state_word(component.role),
            component.name
        ))
}

pub fn hopeless(cover: &Requirement, culprits: &[&Component]) -> Diagnostic {
    let Some(first) = culprits.first() else {
        return unsatisfied(cover, "its condition is never true")
            .help("correct the condition; a component is in only one state at a time");
    };
    let names = list(culprits.iter().map(|component| format!("`{}`", component.name)));
    let verb = if culprits.len() == 1 { "is" } else { "are" };
    let mut found = unsatisfied(cover, &format!("{names} {verb} not marked where it holds"));
    for component in culprits.iter().take(LONGEST_LIST) {
        let marked = component.states.iter().filter(|state| state.marked != Expr::FALSE);
        let marks = list(marked.clone().map(|state| match state.marked {
            Expr::TRUE => format!("in `{}`", state.name),
            _ => format!("in `{}` under a condition", state.name),
        }));
        let span = marked.map(|state| state.span).next().unwrap_or(component.span);
        found = found.label(span, format!("`{}` is marked only {marks}", component.name));
    }
    let word = state_word(first.role);
    found.help(format!("write `marked` on the {word} that the cover asks for, or use `require reach … within …`, which ignores marks"))
}

pub fn unless_without_a_deadline(condition: Span) -> Diagnostic {
    Diagnostic::error(Code::Misplaced, "`unless` needs a deadline")
        .label(condition, "this would suspend one")
        .help("add `within …` before it, or join the two conditions with `or`")
}
