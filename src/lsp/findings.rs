//! What only exploring a model can show.

use std::collections::{BTreeMap, BTreeSet};

use crate::budget::{Budget, Stop, optional};
use crate::compiler::report::Bounds;
use crate::compiler::{Program, Unvalidated};
use crate::diagnostic::Diagnostic;
use crate::model::{Bound, Model, Requirement, Role};
use crate::source::Span;

/// Of the deadlines that one loop makes, this many are listed.
const MAX_LISTED: usize = 12;
/// In nominal nanoseconds.
const WORK_FOR_QUICK_RULES: u64 = 300_000_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    /// The errors of `tdes check` that need exploring.
    Validity,
    /// Also tightest bounds, conflicts and rules.
    Synthesis,
}

#[derive(Default)]
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    pub hints: Vec<Hint>,
    /// The rule of each event that has one, with the name in its declaration.
    pub rules: Vec<(Span, String)>,
}

/// A remark on the bound of a deadline.
#[derive(Clone, PartialEq, Eq)]
pub struct Hint {
    pub bound: Span,
    pub label: String,
    pub details: String,
}

/// Keeps what it found before the budget ran out.
pub fn find(checked: &Unvalidated, depth: Depth, budget: &Budget) -> Findings {
    let mut findings = Findings::default();
    if let Err(stop) = findings.fill(checked, depth, budget)
        && depth == Depth::Synthesis
    {
        let details = format!("The editor's analysis ended: {stop}. `tdes bounds` goes further.");
        let label = "tightest: unknown, run `tdes bounds`";
        let mut bounds: Vec<_> = deadlines(&checked.model).map(|(_, bound)| bound.span).collect();
        bounds.sort_unstable();
        bounds.dedup();
        let hint = |bound| Hint { bound, label: label.into(), details: details.clone() };
        findings.hints = bounds.into_iter().map(hint).collect();
    }
    findings
}

impl Findings {
    fn fill(&mut self, checked: &Unvalidated, depth: Depth, budget: &Budget) -> Result<(), Stop> {
        match checked.clone().validate(budget)? {
            Err(errors) => self.diagnostics = errors,
            Ok(_) if depth == Depth::Validity => {}
            Ok(program) => {
                // Rules that are quickly found do not wait for the bounds, which may take all the time.
                let quick =
                    optional(rules(&program.within(&budget.allowing(WORK_FOR_QUICK_RULES))))?;
                self.rules = quick.clone().unwrap_or_default();
                let bounds = program.bounds_telling(false, |solvable| {
                    self.diagnostics.extend((!solvable).then(|| conflict(&program)));
                })?;
                self.hints = hints(program.model(), &bounds);
                if quick.is_none() {
                    self.rules = optional(rules(&program))?.unwrap_or_default();
                }
            }
        }
        Ok(())
    }
}

fn rules(program: &Program) -> Result<Vec<(Span, String)>, Stop> {
    let Some(supervisor) = program.synthesise()?.supervisor else { return Ok(Vec::new()) };
    let (model, rules) = (program.model(), program.rules(&supervisor)?);
    let forcing = model.tick().and_then(|tick| rules.of(tick));
    let mut found = Vec::new();
    for event in model.event_ids().filter(|&id| !model.is_tick(id)) {
        found.extend(rules.of(event).map(|rule| (model[event].span, rule)));
    }
    // Any allowed forcible event may take the place of a tick.
    let forcible = model.events.iter().filter(|event| event.forcible).map(|event| event.span);
    found.extend(
        BTreeSet::from_iter(forcible).into_iter().filter_map(|span| Some((span, forcing.clone()?))),
    );
    Ok(found)
}

fn conflict(program: &Program) -> Diagnostic {
    let conflict = program.why_unsolvable(None);
    match program.model().components.iter().find(|component| component.role == Role::Plant) {
        Some(plant) if conflict.labels.is_empty() => conflict.label(plant.span, ""),
        _ => conflict,
    }
}

fn deadlines(model: &Model) -> impl Iterator<Item = (&Requirement, Bound)> {
    model.requirements.iter().filter_map(|requirement| Some((requirement, requirement.bound()?)))
}

/// One hint for each bound as written, which a loop may turn into many deadlines.
fn hints(model: &Model, bounds: &Bounds) -> Vec<Hint> {
    let mut by_place = BTreeMap::<_, Vec<_>>::new();
    let tightest = bounds.deadlines.iter().map(|deadline| deadline.tightest);
    for ((requirement, bound), tightest) in deadlines(model).zip(tightest) {
        by_place.entry((bound.span, bound.strictly)).or_default().push((requirement, tightest));
    }
    let hint = |((bound, strictly), found): (_, Vec<(&Requirement, Option<u32>)>)| {
        let describe = |ticks: Option<u32>| match ticks.map(u64::from) {
            None => "no bound helps".to_owned(),
            Some(ticks) if strictly => {
                let time = model.real_time(ticks + 1).map(|time| format!(" ({time})"));
                format!("strictly {}{}", model.count_of_time(ticks + 1), time.unwrap_or_default())
            }
            Some(ticks) => model.describe_wait(ticks),
        };
        let each = || found.iter().map(|&(_, ticks)| ticks);
        let label = match (each().flatten().min(), each().flatten().max()) {
            (least, most) if least != most => format!("{} to {}", describe(least), describe(most)),
            (least, _) if least.is_some() && each().any(|ticks| ticks.is_none()) => {
                format!("{}; for some, no bound helps", describe(least))
            }
            (least, _) => describe(least),
        };
        let mut details =
            "The least bound with a supervisor, while every other bound stays as written."
                .to_owned();
        if found.len() > 1 {
            for (requirement, ticks) in found.iter().take(MAX_LISTED) {
                details += &format!("\n{}: {}", requirement.title(), describe(*ticks));
            }
        }
        if found.len() > MAX_LISTED {
            details += &format!("\nand {} more", found.len() - MAX_LISTED);
        }
        Hint { bound, label: format!("tightest: {label}"), details }
    };
    by_place.into_iter().map(hint).collect()
}
