//! In tdes a plant reads only plants. So a spec that a plant reads becomes a plant, with
//! requirements that keep the supervisor the same.

use std::collections::{BTreeMap, BTreeSet};

use super::context::{Context, Result};
use super::network::{Network, Requirement};
use super::term::Term;
use crate::model::Role;

/// The specs that a plant, one of these specs, or one of the terms depends on. `writers` has those of
/// each variable.
pub fn specs_that_plants_need<'n>(
    network: &'n Network,
    terms: impl Iterator<Item = &'n Term>,
    writers: &[Vec<usize>],
) -> BTreeSet<usize> {
    let is_plant = |id: &usize| network.components[*id].role == Role::Plant;
    let mut waiting: Vec<usize> = (0..network.components.len()).filter(is_plant).collect();
    let (mut specs, mut seen) = (BTreeSet::new(), vec![false; writers.len()]);
    let mut note = |part: &Term, waiting: &mut Vec<usize>| {
        let needed = match part {
            Term::At(component, _) => std::slice::from_ref(component),
            Term::Variable(id) if !std::mem::replace(&mut seen[*id], true) => &writers[*id],
            _ => &[],
        };
        waiting.extend(needed.iter().filter(|id| !is_plant(id) && specs.insert(**id)));
    };
    terms.for_each(|term| term.visit(&mut |part| note(part, &mut waiting)));
    while let Some(plant) = waiting.pop() {
        let plant = &network.components[plant];
        plant.terms().for_each(|term| term.visit(&mut |part| note(part, &mut waiting)));
        let assigned = plant.edges.iter().flat_map(|edge| &edge.updates);
        assigned.for_each(|(id, _)| note(&Term::Variable(*id), &mut waiting));
    }
    specs
}

/// A plant may refuse a controllable event just as a spec does. Any other event it must let pass,
/// and one of the requirements that this gives refuses it instead.
pub fn make_plant(
    network: &mut Network,
    id: usize,
    context: &mut Context,
) -> Result<Vec<Requirement>> {
    let spec = &network.components[id];
    let refusable = spec.alphabet.difference(&spec.observed).copied();
    let refusable = refusable.filter(|&event| network.events[event].controllable.is_none());
    let mut allowed: BTreeMap<_, _> =
        refusable.map(|event| (event, (vec![], BTreeSet::new()))).collect();
    for edge in &spec.edges {
        if let Some((conditions, unguarded)) = allowed.get_mut(&edge.event) {
            context.spend(edge.size(), edge.span)?;
            conditions.push(network.enabling(id, edge));
            unguarded.extend((edge.guard == Term::TRUE).then_some(edge.source));
        }
    }
    allowed.retain(|_, (_, unguarded)| unguarded.len() < spec.states.len());
    let spec = &mut network.components[id];
    spec.role = Role::Plant;
    spec.comment = "A spec in the source. It is a plant here because plants depend on it.".into();
    spec.observed.extend(allowed.keys());
    let requirement =
        |(event, (conditions, _))| Requirement::OnlyWhen(event, Term::any(conditions));
    Ok(allowed.into_iter().map(requirement).collect())
}
