//! Minimal sets of specs, requirements and covers that have some effect together.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Effort;
use crate::budget::{Budget, Stop};
use crate::lower::System;
use crate::model::{Expr, Member, Model, Role};
use crate::source::Span;
use crate::synth::{self, Engine};

/// What it takes to copy and lower one part of a model for a trial, in nominal nanoseconds.
/// The engines count only what comes after that.
const WORK_PER_PART: u64 = 600;

/// The search ends once so many trials have been given up.
const MOST_GIVEN_UP: usize = 3;

pub type Members = BTreeSet<Member>;

/// Members that have some effect together.
#[derive(Clone, Default)]
pub struct Cause {
    /// In source order.
    pub members: Vec<Member>,
    /// Some of them may not be needed, which took too long to tell.
    pub may_have_more: bool,
}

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
/// single member. There are none where the plant alone is at fault.
pub fn conflict(model: &Model, effort: Effort, budget: &Budget) -> Result<Cause, Stop> {
    minimal(model, all_members(model), effort, budget, |system, budget| {
        Ok(!is_solvable(system, effort.engine, budget)?)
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
    effort: Effort,
    budget: &Budget,
    has_effect: impl Fn(&Arc<System>, &Budget) -> Result<bool, Stop>,
) -> Result<Cause, Stop> {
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
    let (mut undecided, mut given_up, mut may_have_more) = (Vec::new(), 0, false);
    while let Some(mut group) = groups.pop() {
        group.retain(|member| members.contains(member));
        if group.is_empty() {
            continue;
        }
        if given_up == MOST_GIVEN_UP {
            may_have_more = true;
            break;
        }
        budget.spend(WORK_PER_PART * parts(model))?;
        let going = closure(&group, |member| readers.get(&member).cloned().unwrap_or_default());
        let rest: Vec<_> = members.difference(&going).copied().collect();
        let system = system_of(model, &rest);
        let drops_a_spec = going.iter().any(|member| matches!(member, Member::Spec(_)));
        let trial = budget.attempt(effort.patience(), |budget| {
            let meaningful = !drops_a_spec || is_meaningful(&system, effort.engine, budget)?;
            meaningful.then(|| has_effect(&system, budget)).transpose()
        })?;
        given_up += usize::from(trial.is_none());
        if trial == Some(Some(true)) {
            members = rest.into_iter().collect();
            groups.splice(..0, undecided.drain(..));
        } else if group.len() > 1 {
            let later = group.split_off(group.len() / 2);
            groups.extend([group, later]);
        } else if trial == Some(None) {
            undecided.push(group);
        } else {
            may_have_more |= trial.is_none();
        }
    }
    let mut members: Vec<_> = members.into_iter().collect();
    members.sort_by_key(|member| member.span(model));
    Ok(Cause { members, may_have_more })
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

#[cfg(test)]
mod tests {
    use super::{all_members, minimal};
    use crate::budget::Budget;
    use crate::model::{Expr, Member, Model, Requirement, RequirementId, Rule};

    /// Of eight rules, 2 and 5 have the effect together. Without rule `hard` that takes for ever to tell.
    fn cause(hard: Option<usize>) -> (Vec<Member>, bool) {
        let (name, text, span) = Default::default();
        let rule = Requirement { name, text, rule: Rule::Never(Expr::TRUE), span };
        let model = Model { requirements: vec![rule; 8], ..Model::empty() };
        let (members, budget) = (all_members(&model), Budget::unlimited());
        let cause = minimal(&model, members, Default::default(), &budget, |system, budget| {
            let has =
                |id: usize| matches!(system.model.requirements[id].rule, Rule::Never(Expr::TRUE));
            let is_hard = has(2) && has(5) && hard.is_some_and(|id| !has(id));
            budget.spend(if is_hard { u64::MAX } else { 0 }).map(|()| has(2) && has(5))
        });
        cause.map(|cause| (cause.members, cause.may_have_more)).unwrap()
    }

    #[test]
    fn a_member_stays_where_the_trial_without_it_is_given_up() {
        let members = |ids: &[u32]| {
            Vec::from_iter(ids.iter().map(|&id| Member::Requirement(RequirementId(id))))
        };
        assert_eq!(cause(None), (members(&[2, 5]), false));
        assert_eq!(cause(Some(4)), (members(&[2, 4, 5]), true));
    }
}
