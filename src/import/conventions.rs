//! Says in tdes what the other tools take for granted.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::context::{Context, Result, listed};
use super::network::{Component, Edge, Network};
use super::term::Term;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::Role;
use crate::source::Span;

/// What a tool makes of an event that only the plants have, or only the specs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Foreign {
    /// The side without it does not restrict it.
    Passes,
    /// `supcon` of TCT takes the `meet` of plant and spec, so it never happens.
    Blocked,
}

/// Joins edges that differ only in their guards, and refuses plain nondeterminism. Whether other
/// guards overlap is left to the checker.
pub fn join_edges(network: &mut Network, context: &mut Context) -> Result<()> {
    for component in &mut network.components {
        let mut edges: Vec<Edge> = Vec::new();
        let mut guards: Vec<Vec<Term>> = Vec::new();
        let mut places = FxHashMap::default();
        for edge in std::mem::take(&mut component.edges) {
            context.spend(1, edge.span)?;
            let guard = edge.guard.clone();
            let key = (edge.source, edge.event, edge.target, edge.updates.clone());
            let place = *places.entry(key).or_insert_with(|| {
                edges.push(edge);
                guards.push(vec![]);
                edges.len() - 1
            });
            guards[place].push(guard);
        }
        edges.iter_mut().zip(guards).for_each(|(edge, guards)| edge.guard = Term::any(guards));

        let mut first_edges = FxHashMap::default();
        for edge in &edges {
            if let Some(first) = first_edges.insert((edge.source, edge.event, &edge.guard), edge) {
                let (state, event) = (&component.states[edge.source], &network.events[edge.event]);
                let message = format!(
                    "`{}` is nondeterministic: `{}` has two outcomes in the state `{}`",
                    component.name, event.name, state.name
                );
                let error = Diagnostic::error(Code::ImportNondeterminism, message)
                    .label(edge.span, "this is one")
                    .label(first.span, "and this is the other")
                    .help("give each outcome its own event, or make the automaton deterministic in its tool");
                return Err(error.into());
            }
        }
        component.edges = edges;
    }
    Ok(())
}

pub fn warn_of_unmarked(network: &Network, context: &mut Context) {
    for component in &network.components {
        if component.states.iter().all(|state| state.marked == Term::FALSE) {
            let message = format!("`{}` marks no state, so no supervisor exists", component.name);
            let help = "to leave marking to the other components, delete its `marked when false`";
            context.warn(
                Diagnostic::warning(Code::ImportNothingMarked, message)
                    .label(component.span, "")
                    .help(help),
            );
        }
    }
}

/// In tdes a spec lets foreign events pass, and may have no event that the plants lack.
/// `start` stands for the model as a whole.
pub fn align_alphabets(
    network: &mut Network,
    foreign: Foreign,
    start: Span,
    context: &mut Context,
) {
    let has = |role| network.components.iter().any(|component| component.role == role);
    let has_plant = has(Role::Plant);
    let blocked = foreign == Foreign::Blocked && has_plant && has(Role::Spec);
    let (of_plants, of_specs) = (network.alphabet(Role::Plant), network.alphabet(Role::Spec));
    let mut warn = |events: &BTreeSet<usize>, lacking: &str, helper: &str| {
        let Some(&first) = events.first() else { return };
        let names = listed(events.iter().map(|&event| network.events[event].name.as_str()));
        let meaning = if blocked {
            format!("TCT's `supcon` never allows that, so `{helper}` blocks it")
        } else {
            format!("`{helper}` makes that possible at any time")
        };
        let warning = Diagnostic::warning(
            Code::ImportAlphabetsDiffer,
            format!("no {lacking} has {names}: {meaning}"),
        );
        context.warn(warning.label(network.events[first].span, ""));
    };

    let mut helpers = Vec::new();
    let unplanted = of_specs.difference(&of_plants).copied();
    let unplanted: BTreeSet<usize> =
        unplanted.filter(|&event| network.tick != Some(event)).collect();
    if !unplanted.is_empty() || !has_plant {
        let (name, comment) = match blocked {
            true => ("Absent", "Events that only the specs have. They never happen."),
            false => ("Environment", "Events that only the specs have. They can always happen."),
        };
        warn(&unplanted, "plant", name);
        let mut plant = Component::helper(name, "Always", Role::Plant, comment, start);
        if !blocked {
            plant.edges = unplanted.iter().map(|&event| Edge::plain(0, event, 0, start)).collect();
        }
        helpers.push(Component { alphabet: unplanted, ..plant });
    }
    if blocked && !of_plants.is_subset(&of_specs) {
        let alphabet = &of_plants - &of_specs;
        warn(&alphabet, "spec", "Unlisted");
        let comment = "Events that no spec has. Delete this to let them pass, as `selfloop` would.";
        let spec = Component::helper("Unlisted", "Always", Role::Spec, comment, start);
        helpers.push(Component { alphabet, ..spec });
    }
    network.components.append(&mut helpers);
}
