//! To CIF's synthesis, staying in range is a requirement, in plants too.
//!
//! A spec of tdes says that by itself, and a plant may not leave its range at all.

use rustc_hash::FxHashMap;

use super::Reader;
use crate::import::context::Result;
use crate::import::network::{Edge, Requirement};
use crate::import::term::Term;
use crate::model::Role;

impl Reader<'_, '_, '_> {
    /// A controllable event is disabled by a guard. A monitor would stay where that fails.
    pub(super) fn guard_ranges(&mut self) -> Result<()> {
        for id in 0..self.network.components.len() {
            for mut edge in std::mem::take(&mut self.network.components[id].edges) {
                if self.network.events[edge.event].controllable.is_some()
                    && !self.network.components[id].observed.contains(&edge.event)
                {
                    let in_range = self.in_range(&edge)?;
                    edge.guard = Term::all([edge.guard, in_range]);
                }
                self.network.components[id].add_edge(edge);
            }
        }
        Ok(())
    }

    /// Any other edge of a plant stops at the end of the range, and a requirement refuses it there.
    /// Gives the states where that is so, for each event.
    pub(super) fn require_ranges(&mut self) -> Result<FxHashMap<usize, Vec<Term>>> {
        let mut overflows = FxHashMap::<usize, Vec<Term>>::default();
        for id in 0..self.network.components.len() {
            if self.network.components[id].role == Role::Spec {
                continue;
            }
            for mut edge in std::mem::take(&mut self.network.components[id].edges) {
                let in_range = self.in_range(&edge)?;
                if in_range != Term::TRUE {
                    let taken = self.network.enabling(id, &edge);
                    let overflow = Term::all([taken.clone(), in_range.clone().negated()]);
                    overflows.entry(edge.event).or_default().push(overflow);
                    self.require_in(
                        id,
                        Requirement::OnlyWhen(edge.event, taken.implies(in_range)),
                        edge.span,
                    );
                }
                // Where intervals alone show the range to be kept, checking the model needs no search.
                for (variable, value) in &mut edge.updates {
                    *value = value.clamped(*variable, &edge.guard, &self.network.variables);
                }
                self.network.components[id].edges.push(edge);
            }
        }
        Ok(overflows)
    }

    /// What the updates ask for beyond the guard.
    fn in_range(&mut self, edge: &Edge) -> Result<Term> {
        let mut conditions = Vec::new();
        for (variable, value) in &edge.updates {
            if self.network.variables[*variable].is_integer() {
                let fits = value.fits(*variable, &edge.guard, &self.network.variables);
                let leaves = Term::all([edge.guard.clone(), fits.clone().negated()]);
                if self.prover.may_hold(&leaves, &self.network, edge.span, self.context)? {
                    conditions.push(fits);
                }
            }
        }
        Ok(Term::all(conditions))
    }
}
