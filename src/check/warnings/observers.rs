//! Plants that hold up the end of another's motion, because a loop was forgotten.

use rustc_hash::FxHashSet;

use super::edges::edges_by_source;
use crate::check::search::Search;
use crate::model::{Atom, ComponentId, EventId, Expr, Model, Rule, StateId};

pub struct Blocked {
    pub event: EventId,
    /// The plant in which the event is due, and where.
    pub driver: (ComponentId, StateId),
    /// The plant that has no edge for it meanwhile, and where.
    pub observer: (ComponentId, StateId),
}

pub fn blocked_events(
    model: &Model,
    plants: &[Vec<ComponentId>],
    search: &mut Search,
) -> Vec<Blocked> {
    let mut found = Vec::new();
    let must_happen = |&event: &EventId| model[event].upper.is_some() && !model[event].forcible;
    for event in
        model.event_ids().filter(must_happen).filter(|event| plants[event.index()].len() > 1)
    {
        let sharing = &plants[event.index()];
        let size = sharing.iter().map(|&id| model[id].edges.len() as u64).sum();
        if !search.afford(size) {
            break;
        }
        // Two plants that are both sent on their way to the event are meant to meet there.
        let mut drivers =
            sharing.iter().filter_map(|&id| Some((id, motion_ended_by(model, id, event)?)));
        let (Some(driver), None) = (drivers.next(), drivers.next()) else { continue };
        for &other in sharing.iter().filter(|&&other| other != driver.0) {
            let blocks = |state| {
                model[other].edges_from(state, event).is_empty()
                    && !is_forbidden(model, other, state)
            };
            let state =
                met_with(model, driver, other, search).into_iter().find(|&state| blocks(state));
            found.extend(state.map(|state| Blocked { event, driver, observer: (other, state) }));
        }
    }
    found
}

/// Whether some `never` rules the activity out, so that what happens there does not matter.
fn is_forbidden(model: &Model, id: ComponentId, state: StateId) -> bool {
    let known = |atom| match atom {
        Atom::At(component, at) if component == id => Some((at == state).into()),
        _ => None,
    };
    let mut rules = model.requirements.iter().map(|requirement| &requirement.rule);
    rules.any(|rule| matches!(rule, Rule::Never(states) if states.given(&known) == Expr::TRUE))
}

/// An activity that a command starts, and that this event ends whatever other plants do.
fn motion_ended_by(model: &Model, id: ComponentId, event: EventId) -> Option<StateId> {
    let edges = model[id].edges.iter();
    let commanded: FxHashSet<_> = edges
        .filter(|edge| model[edge.event].prohibitible && edge.source != edge.target)
        .map(|edge| edge.target)
        .collect();
    let mut ending = model[id].edges_on(event).iter();
    ending
        .find(|edge| edge.guard == Expr::TRUE && commanded.contains(&edge.source))
        .map(|edge| edge.source)
}

/// The activities that `other` can be in while the driver is in its own, by their shared events alone.
/// Empty where a guard of one reads the other, which may well keep them in step.
fn met_with(
    model: &Model,
    (driver, state): (ComponentId, StateId),
    other: ComponentId,
    search: &mut Search,
) -> Vec<StateId> {
    let pair = [driver, other];
    let mut is_coupled = false;
    for (reader, read) in [(driver, other), (other, driver)] {
        model[reader].edges.iter().for_each(|edge| {
            edge.guard.for_each_atom(&mut |atom| is_coupled |= model.owner(atom) == Some(read))
        });
    }
    let (edges, start) =
        (pair.map(|id| edges_by_source(&model[id])), pair.map(|id| model[id].initial));
    let (mut seen, mut pending, mut met) = (FxHashSet::from_iter([start]), vec![start], Vec::new());
    while let Some(at) = pending.pop().filter(|_| !is_coupled) {
        met.extend((at[0] == state).then_some(at[1]));
        for (own, partner) in [(0, 1), (1, 0)] {
            for edge in &edges[own][at[own].index()] {
                let partner = &model[pair[partner]];
                let targets: Vec<_> = match partner.alphabet.binary_search(&edge.event) {
                    Ok(_) => partner
                        .edges_from(at[1 - own], edge.event)
                        .iter()
                        .map(|it| it.target)
                        .collect(),
                    Err(_) => vec![at[1 - own]],
                };
                if !search.afford(1 + targets.len() as u64) {
                    return Vec::new();
                }
                let next = targets.into_iter().map(|target| {
                    if own == 0 { [edge.target, target] } else { [target, edge.target] }
                });
                pending.extend(next.filter(|&next| seen.insert(next)));
            }
        }
    }
    met.sort_unstable();
    met
}
