//! Conditions on the next value of a variable, such as `n' <= 3`.
//!
//! Where the event assigns the variable, the condition is on that value. Otherwise the variable
//! jumps to any value that meets it.

use std::collections::BTreeSet;

use super::Reader;
use crate::import::context::{Result, unsupported};
use crate::import::network::{Component, Edge};
use crate::import::prover::Prover;
use crate::import::term::Term;
use crate::model::Role;

/// The variables whose next values a term reads.
pub fn primed(term: &Term) -> BTreeSet<usize> {
    let mut variables = BTreeSet::new();
    term.visit(&mut |part| {
        if let Term::Next(id) = part {
            variables.insert(*id);
        }
    });
    variables
}

impl Reader<'_, '_> {
    pub(super) fn resolve_next_values(&mut self, prover: &mut Prover) -> Result<()> {
        let mut resolved = Vec::new();
        for id in 0..self.network.components.len() {
            let edges = &self.network.components[id].edges;
            if edges.iter().any(|edge| !primed(&edge.guard).is_empty()) {
                let each = edges.clone().into_iter().map(|edge| self.resolved(id, edge, prover));
                resolved.push((id, each.collect::<Result<Vec<_>>>()?));
            }
        }
        for (id, edges) in resolved {
            self.network.components[id].edges.clear();
            edges.into_iter().flatten().for_each(|edge| self.network.components[id].add_edge(edge));
        }
        Ok(())
    }

    fn resolved(&mut self, id: usize, edge: Edge, prover: &mut Prover) -> Result<Vec<Edge>> {
        let mut edges = vec![edge.clone()];
        for variable in primed(&edge.guard) {
            let assigned = match edge.update_of(variable) {
                Some(value) => Some(value.clone()),
                None => self.assigned_by_another(id, &edge, variable, prover)?,
            };
            let jumps = assigned.is_none();
            let values = match assigned {
                Some(value) => vec![value],
                None => {
                    let variable = &self.network.variables[variable];
                    self.context.admit(
                        variable.max.abs_diff(variable.min) + 1,
                        "values",
                        edge.span,
                    )?;
                    variable.values()
                }
            };
            for open in std::mem::take(&mut edges) {
                for value in &values {
                    self.context.spend(open.size().saturating_mul(value.size()), edge.span)?;
                    let mut edge = open.clone();
                    edge.guard = open
                        .guard
                        .replacing(&|it| (*it == Term::Next(variable)).then(|| value.clone()));
                    edge.updates.extend(jumps.then(|| (variable, value.clone())));
                    edge.updates.sort_by_key(|(variable, _)| *variable);
                    edges.extend((edge.guard != Term::FALSE).then_some(edge));
                }
            }
        }
        Ok(edges)
    }

    /// The new value, where some other component assigns the variable on every edge for the event.
    fn assigned_by_another(
        &mut self,
        reader: usize,
        edge: &Edge,
        variable: usize,
        prover: &mut Prover,
    ) -> Result<Option<Term>> {
        let network = &self.network;
        let has_event =
            |(id, it): &(usize, &Component)| *id != reader && it.alphabet.contains(&edge.event);
        self.context.spend(network.components.len() / 8, edge.span)?;
        for (id, writer) in network.components.iter().enumerate().filter(has_event) {
            self.context.spend(writer.edges.len() / 8, edge.span)?;
            let edges = writer.edges.iter().filter(|other| other.event == edge.event);
            let cases =
                edges.map(|it| Some((network.enabling(id, it), it.update_of(variable)?.clone())));
            let Some(mut cases) = cases.collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())
            else {
                continue;
            };
            let mut is_open = writer.role == Role::Spec
                && network.components[reader].role == Role::Plant
                && network.events[edge.event].controllable.is_none();
            for (place, (when, value)) in cases.iter().enumerate() {
                self.context.spend(place / 8, edge.span)?;
                for (other, _) in cases[..place].iter().filter(|(_, other)| other != value) {
                    let both = Term::all([when.clone(), other.clone()]);
                    is_open |= !primed(&both).is_empty()
                        || prover.may_hold(&both, network, edge.span, self.context)?;
                }
            }
            if is_open {
                let name = &network.variables[variable].name;
                let construct = format!(
                    "a condition on the next value of `{name}`, which `{}` chooses",
                    writer.name
                );
                return Err(unsupported(
                    edge.span,
                    construct,
                    "move the condition to the edges that assign it",
                ));
            }
            return Ok(cases.pop().map(|(_, last)| Term::choice(cases, last)));
        }
        Ok(None)
    }
}
