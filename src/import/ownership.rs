//! Gives each shared variable an owner.
//!
//! In Waters any automaton reads and writes any variable. In tdes only its owner writes a variable,
//! and a plant reads only plants. So a variable with one writer moves into that writer, and one with
//! several gets a component of its own, which watches their states to make the same updates.

use std::collections::{BTreeMap, BTreeSet};

use super::context::{Context, Result, unsupported};
use super::network::{Component, Edge, Network};
use super::promotion;
use super::term::Term;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Comparison, Role};

/// The components that read or write a variable, and the events on which each writes it.
#[derive(Clone, Default)]
struct Users {
    all: BTreeSet<usize>,
    writers: BTreeMap<usize, BTreeSet<usize>>,
}

/// What one component writes to a variable on one event.
struct Writes {
    /// Each value, with the states and guards under which it is written.
    values: Vec<(Term, Term)>,
    /// Whether every edge for the event writes.
    always: bool,
}

pub fn assign_owners(network: &mut Network, context: &mut Context) -> Result<()> {
    let users = users(network);
    for (id, users) in users.iter().enumerate() {
        warn_of_partial_updates(network, id, users, context)?;
    }
    let writers: Vec<Vec<usize>> =
        users.iter().map(|it| it.writers.keys().copied().collect()).collect();
    let needed = promotion::specs_that_plants_need(network, std::iter::empty(), &writers);
    refuse_shared_updates(network, &needed, &writers)?;
    for spec in needed {
        let (span, requirements) =
            (network.components[spec].span, promotion::make_plant(network, spec, context)?);
        network
            .requirements
            .extend(requirements.into_iter().map(|requirement| (requirement, span)));
    }
    for (id, users) in users.iter().enumerate() {
        let is_plant = |user: &&usize| network.components[**user].role == Role::Plant;
        let first_user = users.all.iter().find(is_plant).or(users.all.first()).copied();
        let owner = match (users.writers.keys().next(), first_user) {
            (Some(&writer), _) if users.writers.len() == 1 => writer,
            (None, Some(reader)) => reader,
            _ => {
                let role = first_user.map_or(Role::Plant, |user| network.components[user].role);
                add_holder(network, id, role, users, context)?
            }
        };
        let (variable, states) =
            (&mut network.variables[id], &mut network.components[owner].states);
        variable.owner = owner;
        if variable.marked != Term::TRUE {
            for state in states {
                context.spend(state.marked.size() + variable.marked.size(), variable.span)?;
                state.marked = Term::all([state.marked.clone(), variable.marked.clone()]);
            }
        }
    }
    Ok(())
}

fn users(network: &Network) -> Vec<Users> {
    let mut users = vec![Users::default(); network.variables.len()];
    for (component, edges) in network.components.iter().map(|c| &c.edges).enumerate() {
        for edge in edges {
            for (variable, _) in &edge.updates {
                users[*variable].all.insert(component);
                users[*variable].writers.entry(component).or_default().insert(edge.event);
            }
            for term in edge.terms() {
                term.visit(&mut |part| {
                    if let Term::Variable(variable) = part {
                        users[*variable].all.insert(component);
                    }
                });
            }
        }
    }
    users
}

/// Where a spec's value disagrees with another, that must count as its refusal of the event. Among
/// plants it would take the event away, and among outcomes it would refuse one that cannot happen.
fn refuse_shared_updates(
    network: &Network,
    needed: &BTreeSet<usize>,
    writers: &[Vec<usize>],
) -> Result<()> {
    for (id, spec) in network.components.iter().enumerate().filter(|(_, it)| it.role == Role::Spec)
    {
        for edge in &spec.edges {
            let event = &network.events[edge.event];
            if let Some((shared, _)) = edge.updates.iter().find(|(it, _)| writers[*it].len() > 1)
                && event.controllable.is_none()
                && (needed.contains(&id) || event.is_outcome)
            {
                let construct = format!(
                    "a spec that assigns the shared variable `{}`, or reads its next value, on the uncontrollable event `{}`",
                    network.variables[*shared].name, event.name
                );
                return Err(unsupported(
                    edge.span,
                    construct,
                    "move the action or the condition to a plant",
                ));
            }
        }
    }
    Ok(())
}

fn add_holder(
    network: &mut Network,
    id: usize,
    role: Role,
    users: &Users,
    context: &mut Context,
) -> Result<usize> {
    let span = network.variables[id].span;
    let name = std::mem::replace(&mut network.variables[id].name, "value".into());
    let comment = match users.writers.len() {
        0 => "A variable that no automaton uses.",
        _ => "A variable that several automata assign. Its updates are gathered here.",
    };
    let mut holder = Component::helper(&name, "Holding", role, comment, span);
    let mut writers: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (&writer, events) in &users.writers {
        events.iter().for_each(|&event| writers.entry(event).or_default().push(writer));
    }
    for (event, writers) in writers {
        let writes = writers.iter().map(|&writer| writes(network, writer, id, event, context));
        let writes = writes.collect::<Result<Vec<_>>>()?;
        // The first component that writes gives the value, and the later ones must agree.
        let mut none_so_far = Term::TRUE;
        for (index, first) in writes.iter().enumerate() {
            for (value, when) in &first.values {
                let mut guard = vec![none_so_far.clone(), when.clone()];
                for (other, when) in writes[index + 1..].iter().flat_map(|later| &later.values) {
                    context.spend(value.size() + other.size() + when.size(), span)?;
                    let agrees = value.clone().compare(Comparison::Equal, other.clone());
                    guard.push(Term::any([when.clone().negated(), agrees]));
                }
                context.spend(none_so_far.size(), span)?;
                let (guard, updates) = (Term::all(guard), vec![(id, value.clone())]);
                holder.add_edge(Edge { guard, updates, ..Edge::plain(0, event, 0, span) });
            }
            let conditions = first.values.iter().map(|(_, when)| when.clone());
            let writing = if first.always { Term::TRUE } else { Term::any(conditions) };
            none_so_far = Term::all([none_so_far, writing.negated()]);
        }
        holder.add_edge(Edge { guard: none_so_far, ..Edge::plain(0, event, 0, span) });
    }
    for &writer in users.writers.keys() {
        for edge in &mut network.components[writer].edges {
            edge.updates.retain(|(written, _)| *written != id);
        }
    }
    network.components.push(holder);
    Ok(network.components.len() - 1)
}

fn writes(
    network: &Network,
    writer: usize,
    variable: usize,
    event: usize,
    context: &mut Context,
) -> Result<Writes> {
    let component = &network.components[writer];
    context.spend(component.edges.len() / 8, component.span)?;
    let (mut conditions, mut always) = (Vec::<(&Term, Vec<Term>)>::new(), true);
    for edge in component.edges.iter().filter(|edge| edge.event == event) {
        let Some(value) = edge.update_of(variable) else {
            always = false;
            continue;
        };
        context.spend(conditions.len() + edge.guard.size(), edge.span)?;
        let when = network.enabling(writer, edge);
        match conditions.iter_mut().find(|(known, _)| *known == value) {
            Some((_, others)) => others.push(when),
            None => conditions.push((value, vec![when])),
        }
    }
    // The event happens only where the writer takes an edge, so one value needs no condition,
    // but to keep its divisor from 0.
    let may_divide_by_zero = |part: &Term| matches!(part, Term::Arithmetic(_, how, by) if how.divides() && by.constant().is_none());
    let values = match &conditions[..] {
        [(value, _)] if always && !value.has(may_divide_by_zero) => {
            vec![((*value).clone(), Term::TRUE)]
        }
        _ => conditions.into_iter().map(|(value, when)| (value.clone(), Term::any(when))).collect(),
    };
    Ok(Writes { values, always })
}

/// Versions of Supremica disagree on a variable that only some edges of an event assign.
fn warn_of_partial_updates(
    network: &Network,
    id: usize,
    users: &Users,
    context: &mut Context,
) -> Result<()> {
    let variable = &network.variables[id];
    let mut skipping: BTreeMap<usize, Option<&Edge>> = BTreeMap::new();
    for (&writer, events) in &users.writers {
        let edges = &network.components[writer].edges;
        context.spend(events.len() * edges.len() / 8, variable.span)?;
        for &event in events {
            let skips =
                edges.iter().find(|edge| edge.event == event && edge.update_of(id).is_none());
            // Where one writer always assigns, no move leaves the variable alone.
            skipping.entry(event).and_modify(|edge| *edge = edge.and(skips)).or_insert(skips);
        }
    }
    if let Some(edge) = skipping.into_values().flatten().next() {
        let (variable, event) = (&variable.name, &network.events[edge.event].name);
        let message = format!(
            "`{variable}` keeps its value on the edges for `{event}` that do not assign it"
        );
        let warning = Diagnostic::warning(Code::ImportPartlyAssigned, message)
            .label(edge.span, "")
            .note("some versions of Supremica let it jump to any value there")
            .help(format!("add the action `{variable} = {variable}` to make every version agree"));
        context.warn(warning);
    }
    Ok(())
}
