//! Edges as they are written: events, guards and targets.
//!
//! An index that leaves its table counts as a value that leaves its range. So a spec's guard fails
//! there and its update is out of range, and a plant's edge keeps a note for the check of validity.

use std::sync::Arc;

use super::Definer;
use crate::check::entities::{Meaning, OwnerId, Wanted};
use crate::check::evaluate::{Fault, Repetition};
use crate::check::scope::Scope;
use crate::check::search::size;
use crate::model::{self, Expr, Role, StateId, StrayIndex, StrayIndices};
use crate::source::Span;
use crate::syntax::tree::{Edge, Item, Loop, Transition};

/// An edge that has no source yet.
#[derive(Clone)]
pub struct WrittenEdge {
    pub edge: model::Edge,
    stays: bool,
}

impl WrittenEdge {
    pub fn leaving(self, source: StateId) -> model::Edge {
        model::Edge {
            source,
            target: if self.stays { source } else { self.edge.target },
            ..self.edge
        }
    }

    pub fn size(&self) -> u64 {
        size(&self.edge.guard) + self.edge.updates.iter().map(|(_, value)| size(value)).sum::<u64>()
    }
}

impl<'t> Definer<'_, 't> {
    pub fn edges(
        &mut self,
        owner: OwnerId,
        transitions: &'t [Item<Transition>],
        scope: &Scope<'t>,
    ) -> Vec<WrittenEdge> {
        let mut edges = Vec::new();
        for item in transitions {
            match &item.kind {
                _ if !self.reporter.spend(1, item.span, scope) => break,
                Transition::Edge(edge) => edges.extend(self.edge(owner, edge, item.span, scope)),
                Transition::Broken(_) => {
                    self.reporter.leave_out(scope);
                    self.draft.gaps.note_event(self.names.owners[owner].role(), item.span, scope);
                }
                Transition::Loop(Loop { variable: counter, range, body }) => {
                    let head = Repetition { counter, range, extent: item.span, declarations: 0 };
                    let mut unrolled = self.evaluator().unroll(&head, scope);
                    while let Some(turn) = unrolled.next_turn(self.reporter) {
                        edges.extend(self.edges(owner, body, &turn));
                    }
                }
            }
        }
        edges
    }

    /// One for each of its events.
    fn edge(
        &mut self,
        owner: OwnerId,
        edge: &'t Edge,
        span: Span,
        scope: &Scope<'t>,
    ) -> Vec<WrittenEdge> {
        let events = self.add_to_alphabet(owner, &edge.events, scope);
        let guard = edge
            .guard
            .as_ref()
            .map_or(Some(Expr::TRUE), |it| self.evaluator().predicate(it, scope));
        let in_guard = self.strays(scope);
        self.guards.assumed.push((guard, true));
        let mut updates = self.updates(owner, &edge.updates, scope);
        let in_updates = self.strays(scope);
        let guard = self.guards.assumed.pop().and_then(|(guard, _)| guard);
        let target = edge.target.as_ref().map_or(Some(StateId(0)), |target| {
            let found = self.evaluator().resolve_member(owner, target, Wanted::State, scope)?;
            match self.names.entities[found.exact()?].meaning {
                Meaning::State(state) => state,
                _ => None,
            }
        });
        let (Some(&event), Some(guard), Some(target)) = (events.first(), guard, target) else {
            self.reporter.leave_out(scope);
            return Vec::new();
        };
        if let Some((id, value)) = updates.first_mut().filter(|_| !in_updates.is_empty()) {
            let outside = Expr::Constant(i64::from(self.draft.model[*id].max) + 1);
            *value = Expr::conditional(StrayIndex::any(&in_updates), outside, value.clone());
        }
        let is_plant = self.names.owners[owner].role() == Some(Role::Plant);
        let guard = Expr::all([StrayIndex::any(&in_guard).negated(), guard]);
        let may_stray = is_plant && !(in_guard.is_empty() && in_updates.is_empty());
        let strays = may_stray.then(|| Arc::new(StrayIndices { in_guard, in_updates }));
        let stays = edge.target.is_none();
        let edge = WrittenEdge {
            edge: model::Edge { source: target, event, guard, updates, target, strays, span },
            stays,
        };
        if !self.reporter.spend((edge.size() + 1) * events.len() as u64, span, scope) {
            return Vec::new();
        }
        let copies = std::iter::repeat_n(edge, events.len()).zip(events);
        copies
            .map(|(copy, event)| WrittenEdge { edge: model::Edge { event, ..copy.edge }, stays })
            .collect()
    }

    /// Settles the hazards so far, and gives the look-ups among them that may find no entry.
    fn strays(&mut self, scope: &Scope<'t>) -> Vec<StrayIndex> {
        let hazards = self.evaluator().settle(true, scope).into_iter();
        let strays = hazards.filter_map(|hazard| {
            let Fault::Index(indices) = hazard.fault else { return None };
            let (condition, span) = (hazard.condition, hazard.span);
            Some(StrayIndex {
                condition,
                indices: indices.to_vec(),
                written: self.reporter.quote(span).to_string(),
                span,
            })
        });
        strays.collect()
    }
}
