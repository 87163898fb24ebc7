//! Makes every component deterministic, as tdes needs it to be.
//!
//! Where the plant chooses among edges, each outcome becomes an uncontrollable event. Anywhere else
//! the earlier edge wins, which is right if no run comes to the choice. `proof` makes sure of that.

use std::collections::{BTreeMap, BTreeSet};

use super::context::{Context, Result, listed};
use super::network::{Edge, Event, Network, Overlap};
use super::prover::Prover;
use super::term::Term;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::Role;

pub fn make_deterministic(
    network: &mut Network,
    prover: &mut Prover,
    context: &mut Context,
) -> Result<()> {
    let shared = shared_variables(network);
    for id in 0..network.components.len() {
        let mut edges = std::mem::take(&mut network.components[id].edges);
        let mut order: Vec<usize> = (0..edges.len()).collect();
        let keys: Vec<_> = edges.iter().map(|edge| (edge.event, edge.source)).collect();
        order.sort_by_key(|&edge| keys[edge]);
        // The outcome that each edge is, and how many each event has where that is more than one.
        let (mut outcomes, mut counts) = (vec![0; edges.len()], BTreeMap::<usize, usize>::new());
        for rivals in order.chunk_by(|&a, &b| keys[a] == keys[b]) {
            for (place, &edge) in rivals.iter().enumerate().skip(1) {
                let mut taken = BTreeSet::new();
                for &earlier in &rivals[..place] {
                    let [first, second] =
                        edges.get_disjoint_mut([earlier, edge]).expect("two edges");
                    if is_choice(id, first, second, &shared, (network, prover), context)? {
                        taken.insert(outcomes[earlier]);
                    }
                }
                outcomes[edge] = (0..).take_while(|outcome| taken.contains(outcome)).count();
                if outcomes[edge] > 0 {
                    let count = counts.entry(keys[edge].0).or_default();
                    *count = (*count).max(outcomes[edge] + 1);
                }
            }
        }
        let mut choices = BTreeMap::<usize, Vec<(Edge, usize)>>::new();
        for (edge, outcome) in edges.into_iter().zip(outcomes) {
            match counts.contains_key(&edge.event) {
                true => choices.entry(edge.event).or_default().push((edge, outcome)),
                false => network.components[id].add_edge(edge),
            }
        }
        for (event, edges) in choices {
            divide(network, id, (event, counts[&event]), edges, context)?;
        }
    }
    warn_of_outcomes(network, context);
    Ok(())
}

/// Those that more than one component assigns.
fn shared_variables(network: &Network) -> BTreeSet<usize> {
    let (mut writers, mut shared) = (BTreeMap::new(), BTreeSet::new());
    for (id, component) in network.components.iter().enumerate() {
        for &(variable, _) in component.edges.iter().flat_map(|edge| &edge.updates) {
            shared.extend((*writers.entry(variable).or_insert(id) != id).then_some(variable));
        }
    }
    shared
}

/// Whether the two edges need to be different outcomes. Otherwise the second comes to exclude the first.
fn is_choice(
    id: usize,
    first: &Edge,
    second: &mut Edge,
    shared: &BTreeSet<usize>,
    (network, prover): (&mut Network, &mut Prover),
    context: &mut Context,
) -> Result<bool> {
    let component = &network.components[id];
    let both = Term::all([network.enabling(id, first), second.guard.clone()]);
    let is_plain = first.guard == Term::TRUE && second.guard == Term::TRUE;
    context.spend(1, second.span)?;
    if !is_plain && !prover.may_hold(&both, network, second.span, context)? {
        return Ok(false);
    }
    if (first.target, &first.updates) != (second.target, &second.updates) {
        let event = &network.events[first.event];
        let is_chosen =
            event.controllable.or(event.forcible).is_some() || network.tick == Some(first.event);
        if !is_chosen && !component.is_language {
            return Ok(true);
        }
        let message = format!(
            "`{}` is nondeterministic: `{}` has two outcomes in the state `{}`",
            component.name, event.name, component.states[first.source].name
        );
        // A monitor's own edge may be refused, and so may a value that another component disagrees
        // with. Then no move shows the overlap.
        let mut assigned = first.updates.iter().chain(&second.updates);
        let may_be_refused = component.observed.contains(&first.event)
            || assigned.any(|(variable, _)| shared.contains(variable));
        let event = Some(first.event).filter(|_| !may_be_refused);
        let overlap = Overlap { event, condition: both, message, spans: [second.span, first.span] };
        if is_plain {
            return Err(overlap.error().into());
        }
        network.overlaps.push(overlap);
    }
    second.guard = Term::all([second.guard.clone(), first.guard.clone().negated()]);
    Ok(false)
}

/// Splits an event among the component's edges for it, each of which comes with its outcome.
fn divide(
    network: &mut Network,
    id: usize,
    (event, count): (usize, usize),
    mut edges: Vec<(Edge, usize)>,
    context: &mut Context,
) -> Result<()> {
    // Without an edge for an outcome, a spec would refuse it and a monitor would stay where it is.
    let component = &network.components[id];
    let must_follow = component.role == Role::Spec || component.observed.contains(&event);
    let events = split(network, event, count, context)?;
    edges.sort_by_key(|(edge, _)| edge.source);
    for rivals in edges.chunk_by(|a, b| a.0.source == b.0.source) {
        for (edge, outcome) in rivals {
            network.components[id].add_edge(Edge { event: events[*outcome], ..edge.clone() });
        }
        for (wanted, &event) in events.iter().enumerate().filter(|_| must_follow) {
            let (own, others): (Vec<_>, Vec<_>) = rivals.iter().partition(|(_, it)| *it == wanted);
            let mut uncovered = Term::all(own.iter().map(|(edge, _)| edge.guard.clone().negated()));
            for (edge, _) in others {
                context.spend(edge.size() + uncovered.size(), edge.span)?;
                let guard = Term::all([edge.guard.clone(), uncovered.clone()]);
                network.components[id].add_edge(Edge { event, guard, ..edge.clone() });
                uncovered = Term::all([uncovered, edge.guard.clone().negated()]);
            }
        }
    }
    Ok(())
}

/// Replaces an event by so many new ones, which every component treats as it did the old.
pub fn split(
    network: &mut Network,
    event: usize,
    count: usize,
    context: &mut Context,
) -> Result<Vec<usize>> {
    let (old, first) = (network.events[event].clone(), network.events.len());
    context.spend(count * (4 + old.name.len() / 8) + network.components.len() / 8, old.span)?;
    let numbered =
        |number| Event { name: format!("{}_{number}", old.name), is_outcome: true, ..old.clone() };
    network.events.extend((1..=count).map(numbered));
    let events: Vec<usize> = (first..first + count).collect();
    for component in &mut network.components {
        if !component.alphabet.remove(&event) {
            continue;
        }
        context.spend(count + component.edges.len() / 8, old.span)?;
        component.alphabet.extend(&events);
        if component.observed.remove(&event) {
            component.observed.extend(&events);
        }
        for edge in Vec::from_iter(component.edges.extract_if(.., |edge| edge.event == event)) {
            context.spend(edge.size().saturating_mul(count), edge.span)?;
            component.edges.extend(events.iter().map(|&event| Edge { event, ..edge.clone() }));
        }
    }
    network.events[event].outcomes = Some(events.clone());
    Ok(events)
}

fn warn_of_outcomes(network: &Network, context: &mut Context) {
    let is_split = |event: &&Event| {
        let has_several = event.outcomes.as_ref().is_some_and(|outcomes| outcomes.len() > 1);
        has_several && !event.is_outcome && event.controllable.is_none()
    };
    let split = network.events.iter().filter(is_split);
    let Some(first) = split.clone().next() else { return };
    let names = listed(split.map(|event| event.name.as_str()));
    let message = format!(
        "each outcome of {names} is an event of its own, so the supervisor must see which it was"
    );
    let warning = Diagnostic::warning(Code::ImportChoiceSeen, message)
        .label(first.span, "this is nondeterministic");
    context.warn(warning.note(format!("the outcomes are numbered, from `{}_1`", first.name)));
}
