//! The tightest bounds, for people.

use std::cmp::Ordering;

use super::{Wording, about_member, called, ragged_table};
use crate::diagnostic::{Diagnostic, Severity};
use crate::lower::System;
use crate::model::{Bound, Member, Model, RequirementId};

/// `together` has the tightest common bound of each group of deadlines that share one.
pub fn bounds_report(
    system: &System,
    solvable: bool,
    tightest: &[Option<u32>],
    together: &[(Vec<usize>, Option<u32>)],
) -> Wording {
    let model = &system.model;
    let mut finding = match (solvable, tightest.is_empty()) {
        (true, true) => Diagnostic::uncoded(Severity::Note, "the model has no deadlines"),
        (true, false) => {
            Diagnostic::uncoded(Severity::Note, "a supervisor exists with the bounds as written")
        }
        (false, true) => Diagnostic::uncoded(
            Severity::Error,
            "no supervisor exists, and the model has no deadlines",
        ),
        (false, false) => {
            Diagnostic::uncoded(Severity::Error, "no supervisor exists with the bounds as written")
        }
    };
    for (deadline, &tightest) in system.deadlines.iter().zip(tightest) {
        let Some(bound) = model[deadline.requirement].bound() else { continue };
        let message = verdict(model, bound, tightest);
        let member = Member::Requirement(deadline.requirement);
        finding = finding.label(bound.span, about_member(model, member, &message));
    }
    if tightest.len() > 1 {
        finding = finding.note(
            "each holds while the other deadlines stay as written; `--front` shows the trade-off",
        );
    }
    for (group, tightest) in together {
        let first = system.deadlines[group[0]].requirement;
        let Some(bound) = model[first].bound() else { continue };
        let verdict = verdict(model, bound, *tightest);
        finding = finding
            .note(format!("as one bound for {}: {verdict}", sharers(model, first, group.len())));
    }
    if !solvable {
        finding = finding.help("`tdes explain` shows what conflicts");
    }
    finding.into()
}

fn verdict(model: &Model, bound: Bound, tightest: Option<u32>) -> String {
    tightest.map_or("no bound here helps".into(), |ticks| {
        let verdict = match ticks.cmp(&bound.ticks) {
            Ordering::Less => "could be",
            Ordering::Equal => "is the tightest:",
            Ordering::Greater => "needs",
        };
        let strictly = match bound.strictly {
            true => format!(
                ", which is `strictly within {}`",
                model.count_of_time(u64::from(ticks) + 1)
            ),
            false => String::new(),
        };
        format!("{verdict} {}{strictly}", model.describe_wait(ticks.into()))
    })
}

/// Names a group of deadlines that share a bound.
pub fn sharers(model: &Model, first: RequirementId, count: usize) -> String {
    format!("all {count} deadlines declared with {}", called(model, first))
}

pub fn front_table(system: &System, front: &[Vec<u32>]) -> String {
    let model = &system.model;
    if front.is_empty() {
        return "No bounds, however loose, give a supervisor.\n".into();
    }
    let titles = system.deadlines.iter().map(|deadline| model[deadline.requirement].title().into());
    let rows = front.iter().map(|bounds| bounds.iter().map(u32::to_string).collect());
    let rows: Vec<Vec<String>> = std::iter::once(titles.collect()).chain(rows).collect();
    format!(
        "A supervisor exists exactly when the bounds, in {}, are at least one of these rows:\n{}",
        if model.timed { "ticks" } else { "steps" },
        ragged_table(&rows.iter().map(Vec::as_slice).collect::<Vec<_>>(), usize::MAX)
    )
}
