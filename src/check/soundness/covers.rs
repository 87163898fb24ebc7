//! A cover's goal is a marked state where its condition holds, so there has to be one.

use std::collections::BTreeSet;

use crate::check::search::{Search, size};
use crate::check::wording;
use crate::diagnostic::Diagnostic;
use crate::model::{ComponentId, Expr, Model, RequirementId, Rule, StateId};

pub fn hopeless(model: &Model, search: &mut Search) -> Vec<(RequirementId, Diagnostic)> {
    let covers = model.requirement_ids().filter_map(|id| match &model[id].rule {
        Rule::Cover { condition, unless: Expr::FALSE, .. } => Some((id, condition)),
        _ => None,
    });
    let covers: Vec<_> = covers.collect();
    let Some(&(first, _)) = covers.first() else { return vec![] };
    let marks: Vec<_> = model.component_ids().map(|id| marking(model, id)).collect();
    // One component that marks nothing is one mistake, however many covers there are.
    if let Some(id) = model.component_ids().find(|id| search.never(marks[id.index()].clone())) {
        return vec![(first, wording::covers::nothing_marked(&model[first], &model[id]))];
    }
    let explained = covers.into_iter().filter_map(|(id, condition)| {
        search.grant(condition);
        let culprits = culprits(model, condition, &marks, search)?;
        let culprits: Vec<_> = culprits.into_iter().map(|id| &model[id]).collect();
        Some((id, wording::covers::hopeless(&model[id], &culprits)))
    });
    explained.collect()
}

/// Where the component is marked.
fn marking(model: &Model, id: ComponentId) -> Expr {
    let states = &model[id].states;
    if states.iter().all(|state| state.marked == Expr::TRUE) {
        return Expr::TRUE;
    }
    let states = (0..).map(StateId).zip(states);
    Expr::any(states.map(|(at, state)| Expr::all([Expr::at(id, at), state.marked.clone()])))
}

/// If the condition holds in no marked state: components whose marks suffice to exclude it.
fn culprits(
    model: &Model,
    condition: &Expr,
    marks: &[Expr],
    search: &mut Search,
) -> Option<Vec<ComponentId>> {
    let mut involved = BTreeSet::new();
    let mut unread = vec![condition];
    while let Some(expr) = unread.pop() {
        search.afford(size(expr)).then_some(())?;
        expr.for_each_atom(&mut |atom| {
            let new = model.owner(atom).filter(|&id| involved.insert(id));
            unread.extend(new.map(|id| &marks[id.index()]));
        });
    }
    let mut excluded_by = |components: &[ComponentId]| {
        let marked = components.iter().map(|id| marks[id.index()].clone());
        let goal = Expr::all(std::iter::once(condition.clone()).chain(marked));
        search.afford(size(&goal)).then(|| search.never(goal))
    };
    let mut culprits: Vec<_> =
        involved.into_iter().filter(|id| marks[id.index()] != Expr::TRUE).collect();
    excluded_by(&culprits)?.then_some(())?;
    for position in (0..culprits.len()).rev() {
        let spared = culprits.remove(position);
        let verdict = excluded_by(&culprits);
        if verdict != Some(true) {
            culprits.insert(position, spared);
        }
        if verdict.is_none() {
            break;
        }
    }
    Some(culprits)
}
