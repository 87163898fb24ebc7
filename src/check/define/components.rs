//! Defines plants and specs: marks, alphabets, and the edges that `anywhere` and `observes` imply.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Definer;
use super::edges::WrittenEdge;
use crate::check::declare::{Body, Pending, StateSummary};
use crate::check::entities::OwnerId;
use crate::check::scope::Scope;
use crate::check::search::size;
use crate::model::{ComponentId, Edge, EventId, Expr, Role, StateId};
use crate::source::Span;
use crate::syntax::tree::{Path, State};

/// An edge takes the memory of so many terms.
const TERMS_PER_EDGE: u64 = 4;

impl<'t> Definer<'_, 't> {
    pub fn define_component(&mut self, owner: OwnerId, body: Body<'t>) {
        let (mut edges, mut anywhere, mut observed) = (Vec::new(), Vec::new(), BTreeMap::new());
        let is_plant = self.names.owners[owner].role() == Some(Role::Plant);
        for (member, scope) in body.members {
            let scope = if is_plant { scope.as_physical() } else { scope };
            match member {
                _ if self.reporter.halted() => return,
                Pending::Variable(variable) => self.define_variable(&variable, &scope),
                Pending::State(state, id) => {
                    self.guards.assumed = vec![(
                        self.names.owners[owner].id.zip(id).map(|(it, id)| Expr::at(it, id)),
                        true,
                    )];
                    self.define_mark(owner, &body.states, state, id, &scope);
                    let written = self.edges(owner, &state.transitions, &scope);
                    edges.extend(written.into_iter().filter_map(|edge| Some(edge.leaving(id?))));
                    self.guards.assumed.clear();
                }
                Pending::Anywhere(transitions) => {
                    anywhere.extend(self.edges(owner, transitions, &scope))
                }
                Pending::Alphabet(events) => drop(self.add_to_alphabet(owner, events, &scope)),
                Pending::Observes(paths) => {
                    let events = self.add_to_alphabet(owner, paths, &scope);
                    observed.extend(events.into_iter().map(|event| (event, paths[0].span)));
                }
            }
        }
        let Some(id) =
            self.names.owners[owner].id.filter(|&id| self.draft.model.input(id).is_none())
        else {
            return;
        };
        self.add_from_anywhere(id, &anywhere, &mut edges);
        let model = &mut self.draft.model;
        let component = &mut model.components[id.index()];
        component.alphabet.sort_unstable();
        component.alphabet.dedup();
        edges.sort_by_key(|edge| (edge.event, edge.source));
        component.edges = edges;
        // No plant can hold an input back.
        for &event in model[id].alphabet.iter().filter(|_| is_plant) {
            let owner = self.draft.origins.events[event.index()].owner;
            if owner.is_some_and(|owner| self.names.owners[owner].holds.is_some()) {
                observed.entry(event).or_insert(model[id].span);
            }
        }
        self.add_stays(id, observed);
    }

    /// Returns those of the events that are known.
    pub fn add_to_alphabet(
        &mut self,
        owner: OwnerId,
        paths: &'t [Path],
        scope: &Scope<'t>,
    ) -> Vec<EventId> {
        let (mut events, role) = (Vec::with_capacity(paths.len()), self.names.owners[owner].role());
        for path in paths {
            let event = self.evaluator().event(path, scope).filter(|_| !scope.dormant);
            let Some((event, id)) = event.zip(self.names.owners[owner].id) else {
                self.reporter.leave_out(scope);
                self.draft.gaps.note_event(role, path.span, scope);
                continue;
            };
            if role == Some(Role::Spec) {
                self.observed.entry((path.span, event)).or_insert_with(|| (scope.clone(), true));
            }
            self.draft.model.components[id.index()].alphabet.push(event);
            events.push(event);
        }
        events
    }

    fn define_mark(
        &mut self,
        owner: OwnerId,
        states: &StateSummary,
        state: &'t State,
        id: Option<StateId>,
        scope: &Scope<'t>,
    ) {
        let marked = match &state.marked_when {
            Some(condition) => self.evaluator().condition(condition, scope),
            None => Some(Expr::Constant((state.marked.is_some() || !states.marks).into())),
        };
        match (self.names.owners[owner].id.zip(id), marked) {
            (Some((component, id)), Some(marked)) if !states.partial => {
                self.draft.model.components[component.index()].states[id.index()].marked = marked;
            }
            _ => self.reporter.leave_out(scope),
        }
    }

    /// A copy of each edge for every state that has none of its own for the event.
    fn add_from_anywhere(
        &mut self,
        id: ComponentId,
        anywhere: &[WrittenEdge],
        edges: &mut Vec<Edge>,
    ) {
        let own = edges.iter().filter(|_| !anywhere.is_empty());
        let own: FxHashSet<_> = own.map(|edge| (edge.source, edge.event)).collect();
        let (states, scope) =
            (self.draft.model[id].states.len() as u32, &self.draft.origins.components[id.index()]);
        for written in anywhere {
            let cost = (TERMS_PER_EDGE + written.size()) * u64::from(states);
            if self.reporter.spend(cost, written.edge.span, scope) {
                let sources = (0..states)
                    .map(StateId)
                    .filter(|&source| !own.contains(&(source, written.edge.event)));
                edges.extend(sources.map(|source| written.clone().leaving(source)));
            }
        }
    }

    /// For each event and state, an edge that stays where no other has a guard that holds.
    fn add_stays(&mut self, id: ComponentId, observed: BTreeMap<EventId, Span>) {
        let (component, scope) = (
            &mut self.draft.model.components[id.index()],
            &self.draft.origins.components[id.index()],
        );
        let mut stays = Vec::new();
        for (event, span) in observed {
            for source in (0..component.states.len() as u32).map(StateId) {
                let guard = Expr::all(
                    component
                        .edges_from(source, event)
                        .iter()
                        .map(|edge| edge.guard.clone().negated()),
                );
                if !self.reporter.spend(TERMS_PER_EDGE + size(&guard), span, scope) {
                    return;
                } else if guard != Expr::FALSE {
                    stays.push(Edge {
                        source,
                        event,
                        guard,
                        updates: Vec::new(),
                        target: source,
                        strays: None,
                        span,
                    });
                }
            }
        }
        component.edges.extend(stays);
        component.edges.sort_by_key(|edge| (edge.event, edge.source));
    }
}
