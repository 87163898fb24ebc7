//! Arguments on the text of a model that rule a fault out without exploring.

use std::collections::BTreeSet;

use crate::lower::components;
use crate::model::{Atom, Component, Edge, EventId, Expr, Interval, Model, Role, VariableId};

fn plants(model: &Model) -> impl Iterator<Item = &Component> {
    model.components.iter().filter(|component| component.role == Role::Plant)
}

/// False where each update of a plant stays in range for all values that its guard lets through.
pub fn may_overflow(model: &Model) -> bool {
    plants(model).flat_map(|plant| &plant.edges).any(|edge| {
        edge.updates.iter().any(|(variable, update)| {
            let values = update.interval(&|read| narrowed(model, read, &edge.guard));
            values.is_none_or(|values| !model[*variable].range().contains(values))
        })
    })
}

/// The variable's range, less what the guard's comparisons with constants exclude.
fn narrowed(model: &Model, variable: VariableId, guard: &Expr) -> Interval {
    let declared = model[variable].range();
    let terms = if let Expr::And(terms) = guard { terms } else { std::slice::from_ref(guard) };
    let mut range = declared;
    for term in terms {
        let Expr::Compare(left, how, right) = term else { continue };
        let (Expr::Atom(Atom::Variable(read)), &Expr::Constant(limit)) = (&**left, &**right) else {
            continue;
        };
        if *read != variable {
            continue;
        }
        let Some(left) = range.satisfying(*how, limit) else { return declared };
        range = left;
    }
    range
}

/// False where every activity of a plant with hand-written ticks offers `tick`, or an uncontrollable
/// event that nothing can hold up. A timer that stops time makes its own event eligible.
pub fn may_stop_time(model: &Model) -> bool {
    let Some(tick) = model.tick() else { return false };
    let owners = plant_counts(model);
    plants(model).filter(|plant| plant.alphabet.contains(&tick)).any(|plant| {
        let mut safe = vec![false; plant.states.len()];
        for edge in plant.edges.iter().filter(|edge| edge.guard == Expr::TRUE) {
            let event = &model[edge.event];
            safe[edge.source.index()] |= edge.event == tick
                || !event.prohibitible
                    && event.lower == 0
                    && !event.can_pause()
                    && owners[edge.event.index()] == 1;
        }
        safe.contains(&false)
    })
}

fn plant_counts(model: &Model) -> Vec<usize> {
    let mut counts = vec![0; model.events.len()];
    plants(model).flat_map(|plant| &plant.alphabet).for_each(|event| counts[event.index()] += 1);
    counts
}

/// The events that could be on a cycle without `tick`, sorted. One with a lower bound cannot, since
/// its timer must run between two occurrences. Nor can the change of an input, or an event
/// that is on no cycle of some component.
pub fn events_on_cycles_without_tick(model: &Model) -> Vec<EventId> {
    let owners = plant_counts(model);
    let possible = |id: EventId| {
        model.timed && !model.is_tick(id) && model[id].lower == 0 && owners[id.index()] > 0
    };
    let mut suspect: Vec<bool> = model.event_ids().map(possible).collect();
    let changes = model.inputs.iter().flat_map(|input| &input.changes);
    changes.for_each(|change| suspect[change.index()] = false);
    let mut users = vec![Vec::new(); suspect.len()];
    for id in model.component_ids() {
        model[id]
            .alphabet
            .iter()
            .filter(|event| suspect[event.index()])
            .for_each(|event| users[event.index()].push(id));
    }
    let mut pending: BTreeSet<_> = users.iter().flatten().copied().collect();
    while let Some(id) = pending.pop_first() {
        let circling = circling_events(&model[id], &suspect);
        for &event in &model[id].alphabet {
            if suspect[event.index()] && !circling.contains(&event) {
                suspect[event.index()] = false;
                pending.extend(&users[event.index()]);
            }
        }
    }
    model.event_ids().filter(|event| suspect[event.index()]).collect()
}

/// The suspects on the component's own cycles of suspects.
fn circling_events(component: &Component, suspect: &[bool]) -> BTreeSet<EventId> {
    let edges: Vec<&Edge> =
        component.edges.iter().filter(|edge| suspect[edge.event.index()]).collect();
    let mut targets = vec![Vec::new(); component.states.len()];
    edges.iter().for_each(|edge| targets[edge.source.index()].push(edge.target.0));
    let group = components(targets.len(), |state| targets[state as usize].iter().copied());
    edges
        .iter()
        .filter(|edge| group[edge.source.index()] == group[edge.target.index()])
        .map(|edge| edge.event)
        .collect()
}
