//! States that no run can reach, whatever the timing and the supervisor.

use rustc_hash::FxHashSet;

use super::edges::{edges_by_source, enabling};
use crate::check::search::Search;
use crate::model::{Component, ComponentId, Edge, Expr, Model, Open, Role, StateId};

/// For each component, the states that may be reachable. An edge is followed once its source is
/// reached, its guard can hold, and every plant that has its event has reached such an edge for it.
pub fn reachable_states(
    model: &Model,
    plants: &[Vec<ComponentId>],
    search: &mut Search,
) -> Vec<Vec<bool>> {
    let edges: Vec<_> = model.components.iter().map(edges_by_source).collect();
    let mut reached: Vec<_> =
        model.components.iter().map(|it| vec![false; it.states.len()]).collect();
    let mut unwilling: Vec<_> = plants.iter().map(Vec::len).collect();
    let mut willing = FxHashSet::default();
    let mut waiting: Vec<Vec<(ComponentId, StateId)>> = vec![vec![]; model.events.len()];
    let mut stack: Vec<_> = model.component_ids().map(|id| (id, model[id].initial)).collect();
    for &part in &model.first_states.open {
        if let Open::State(id) = part {
            stack.extend((0..=model.last_value(part)).map(|state| (id, StateId(state))));
        }
    }
    while let Some((id, state)) = stack.pop() {
        if std::mem::replace(&mut reached[id.index()][state.index()], true) {
            continue;
        }
        for edge in &edges[id.index()][state.index()] {
            if edge.guard != Expr::TRUE && search.never(enabling(id, edge)) {
                continue;
            }
            let event = edge.event.index();
            waiting[event].push((id, edge.target));
            if model[id].role == Role::Plant && unwilling[event] > 0 && willing.insert((id, event))
            {
                unwilling[event] -= 1;
            }
            if unwilling[event] == 0 {
                stack.append(&mut waiting[event]);
            }
        }
    }
    reached
}

/// The unreached states to warn of, in order, each with an edge that leads to it if there is one.
/// A state that is unreached only because another is gets no warning of its own.
pub fn first_unreached<'a>(
    component: &'a Component,
    reached: &[bool],
) -> Vec<(StateId, Option<&'a Edge>)> {
    if reached.iter().all(|&reached| reached) {
        return vec![];
    }
    let mut entries: Vec<Option<&Edge>> = vec![None; reached.len()];
    for edge in component.edges.iter().filter(|edge| edge.source != edge.target) {
        let entry = &mut entries[edge.target.index()];
        if entry.is_none() || reached[edge.source.index()] {
            *entry = Some(edge);
        }
    }
    let follows = |state: usize| entries[state].is_some_and(|edge| !reached[edge.source.index()]);
    let mut states: Vec<_> = (0..reached.len()).collect();
    states.sort_by_key(|&state| follows(state));
    let edges = edges_by_source(component);
    let mut explained = reached.to_vec();
    let mut causes = vec![];
    for cause in states {
        if explained[cause] {
            continue;
        }
        causes.push((StateId(cause as u32), entries[cause].filter(|_| !follows(cause))));
        let mut stack = vec![cause];
        while let Some(state) = stack.pop() {
            if !std::mem::replace(&mut explained[state], true) {
                stack.extend(edges[state].iter().map(|edge| edge.target.index()));
            }
        }
    }
    causes.sort_by_key(|(state, _)| *state);
    causes
}
