//! Minimal sets of specs, requirements and covers that have some effect together.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stop};
use crate::lower::System;
use crate::model::{Expr, Member, Model, Role};
use crate::source::Span;
use crate::synth::{self, Engine};

/// What it takes to copy and lower one part of a model for a trial, in nominal nanoseconds.
/// The engines count only what comes after that.
const WORK_PER_PART: u64 = 600;

pub type Members = BTreeSet<Member>;

impl Member {
    /// `spec`, `require` or `cover`.
    pub fn keyword(self, model: &Model) -> &'static str {
        match self {
            Self::Spec(_) => "spec",
            Self::Requirement(id) => model[id].keyword(),
        }
    }

    pub fn title(self, model: &Model) -> &str {
        match self {
            Self::Spec(id) => &model[id].name,
            Self::Requirement(id) => model[id].title(),
        }
    }

    pub fn span(self, model: &Model) -> Span {
        match self {
            Self::Spec(id) => model[id].span,
            Self::Requirement(id) => model[id].span,
        }
    }

    /// The specs whose states or variables it reads.
    fn reads(self, model: &Model) -> Members {
        let mut found = Members::new();
        let mut visit = |expr: &Expr| {
            expr.for_each_atom(&mut |atom| {
                let spec = model.owner(atom).filter(|&owner| model[owner].role == Role::Spec);
                found.extend(spec.map(Member::Spec));
            });
        };
        match self {
            Self::Spec(id) => {
                model[id].states.iter().for_each(|state| visit(&state.marked));
                for edge in &model[id].edges {
                    visit(&edge.guard);
                    edge.updates.iter().for_each(|(_, value)| visit(value));
                }
            }
            Self::Requirement(id) => model[id].rule.conditions().into_iter().for_each(visit),
        }
        found
    }
}

/// For a model with no supervisor: members that have none by themselves, and have one without any
/// single member. In source order; empty where the plant alone is at fault.
pub fn conflict(model: &Model, engine: Engine, budget: &Budget) -> Result<Vec<Member>, Stop> {
    minimal(model, all_members(model), engine, budget, |system| {
        Ok(!is_solvable(system, engine, budget)?)
    })
}

pub fn is_solvable(system: &Arc<System>, engine: Engine, budget: &Budget) -> Result<bool, Stop> {
    let written: Vec<_> = system.bounds().into_iter().map(Some).collect();
    synth::explore(system, engine, budget)?.solvable(&written, budget)
}

pub fn all_members(model: &Model) -> Members {
    let specs = model.component_ids().filter(|&id| model[id].role == Role::Spec);
    specs.map(Member::Spec).chain(model.requirement_ids().map(Member::Requirement)).collect()
}

/// The member and every spec that it depends on.
pub fn with_dependencies(model: &Model, member: Member) -> Members {
    closure(&[member], |member| member.reads(model))
}

pub fn system_of(model: &Model, members: &[Member]) -> Arc<System> {
    let members: Members = members.iter().copied().collect();
    Arc::new(System::new(model.keeping(|member| members.contains(&member))))
}

/// Shrinks `members`, which have the effect, until no single one can go. More members must never
/// take the effect away. A spec goes only together with all that read it.
pub fn minimal(
    model: &Model,
    mut members: Members,
    engine: Engine,
    budget: &Budget,
    has_effect: impl Fn(&Arc<System>) -> Result<bool, Stop>,
) -> Result<Vec<Member>, Stop> {
    let mut readers = FxHashMap::<Member, Members>::default();
    for &member in &members {
        for spec in member.reads(model) {
            readers.entry(spec).or_default().insert(member);
        }
    }
    // Requirements go first: without deadlines a trial is cheaper, and a cycle without `tick` harmless.
    // Whole groups are tried before their halves, so k members among n take about k log n trials.
    let (specs, requirements) =
        members.iter().partition(|member| matches!(member, Member::Spec(_)));
    let mut groups: Vec<Vec<Member>> = vec![specs, requirements];
    let mut undecided = Vec::new();
    while let Some(mut group) = groups.pop() {
        group.retain(|member| members.contains(member));
        if group.is_empty() {
            continue;
        }
        budget.spend(WORK_PER_PART * parts(model))?;
        let going = closure(&group, |member| readers.get(&member).cloned().unwrap_or_default());
        let rest: Vec<_> = members.difference(&going).copied().collect();
        let system = system_of(model, &rest);
        let drops_a_spec = going.iter().any(|member| matches!(member, Member::Spec(_)));
        let meaningful = !drops_a_spec || is_meaningful(&system, engine, budget)?;
        if meaningful && has_effect(&system)? {
            members = rest.into_iter().collect();
            groups.splice(..0, undecided.drain(..));
        } else if group.len() > 1 {
            let later = group.split_off(group.len() / 2);
            groups.extend([group, later]);
        } else if !meaningful {
            undecided.push(group);
        }
    }
    let mut members: Vec<_> = members.into_iter().collect();
    members.sort_by_key(|member| member.span(model));
    Ok(members)
}

fn parts(model: &Model) -> u64 {
    let components = model.components.iter().map(|found| found.states.len() + found.edges.len());
    (model.events.len() + model.requirements.len() + components.sum::<usize>()) as u64
}

/// Dropping a spec can expose a cycle without `tick`, on which a deadline has no meaning.
fn is_meaningful(system: &System, engine: Engine, budget: &Budget) -> Result<bool, Stop> {
    Ok(system.deadlines.is_empty() || synth::validate(&system.model, engine, budget)?.is_empty())
}

fn closure(seeds: &[Member], next: impl Fn(Member) -> Members) -> Members {
    let mut found: Members = seeds.iter().copied().collect();
    let mut pending = seeds.to_vec();
    while let Some(member) = pending.pop() {
        pending.extend(next(member).into_iter().filter(|&other| found.insert(other)));
    }
    found
}
