//! Says in tdes what the other tools take for granted.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Options;
use super::context::{Context, Result, left_out, listed};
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

/// Joins edges that differ only in their guards.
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
        component.edges = edges;
    }
    Ok(())
}

pub fn settle_marking(network: &mut Network, options: &Options, context: &mut Context) {
    if options.prefix_closed {
        let states = network.components.iter_mut().flat_map(|component| &mut component.states);
        states.for_each(|state| state.marked = Term::TRUE);
        network.variables.iter_mut().for_each(|variable| variable.marked = Term::TRUE);
    }
    for component in network.components.iter().filter(|component| component.marks_nothing()) {
        let message = format!("`{}` marks no state, so no supervisor exists", component.name);
        let help = "give `--prefix-closed` to mark every state; to leave marking to the other \
                    components, delete its `marked when false`";
        let warning = Diagnostic::warning(Code::ImportNothingMarked, message);
        context.warn(warning.label(component.span, "").help(help));
    }
}

/// Several first states are a choice that the supervisor of tdes is told.
pub fn settle_starts(network: &Network, context: &mut Context) -> Result<()> {
    let open = network.components.iter().filter(|component| component.initial.len() > 1);
    if let Some(spec) = open.clone().find(|component| component.is_language) {
        let error = Diagnostic::error(
            Code::ImportInitialState,
            format!("the spec `{}` has several initial states", spec.name),
        )
        .label(spec.states[spec.initial[1]].span, "this one is initial")
        .label(spec.states[spec.initial[0]].span, "and so is this")
        .help("make the spec deterministic in its tool");
        return Err(error.into());
    }
    let variables = network.variables.iter().filter(|variable| variable.initial.is_none());
    let open = open
        .map(|it| (it.name.as_str(), it.span))
        .chain(variables.map(|it| (it.name.as_str(), it.span)));
    if let Some((_, span)) = open.clone().next() {
        let names = listed(open.map(|(name, _)| name));
        let message =
            format!("the start of {names} is open, so the supervisor must be told its first state");
        let note =
            "it keeps the first states from which it can win, and `tdes synth` lists the others";
        context
            .warn(Diagnostic::warning(Code::ImportChoiceSeen, message).label(span, "").note(note));
    }
    Ok(())
}

pub fn leave_out_property(span: Span, context: &mut Context) {
    let reason =
        "synthesis does not use them; to check one with `tdes verify`, make it a specification";
    context.warn(left_out(span, "the components of kind property are", reason));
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
