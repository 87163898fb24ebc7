//! Defines plants and specs: arguments, initial values, marks, edges and alphabets.

use super::Definer;
use crate::check::declare::{Body, Pending, StateSummary};
use crate::check::entities::{EntityId, Meaning, OwnerId, Wanted};
use crate::check::evaluate::Repetition;
use crate::check::index::SymbolId;
use crate::check::scope::Scope;
use crate::check::search;
use crate::check::value::{Type, Value};
use crate::check::wording;
use crate::model::{self, EventId, Expr, Role, StateId, VariableId};
use crate::source::Span;
use crate::syntax::tree::{self, Edge, ExprKind, Item, Loop, Path, State, Transition, Variable};

impl<'t> Definer<'_, 't> {
    pub fn define_component(&mut self, owner: OwnerId, body: Body<'t>) {
        self.define_arguments(body.arguments);
        for (member, scope) in body.members {
            match member {
                _ if self.reporter.halted() => return,
                Pending::Variable(variable, id, symbol) => {
                    self.define_variable(variable, id, symbol, &scope)
                }
                Pending::State(state, id) => {
                    self.define_state(owner, &body.states, state, id, &scope)
                }
                Pending::Alphabet(events) => drop(self.add_to_alphabet(owner, events, &scope)),
            }
        }
        if let Some(id) = self.names.owners[owner].id {
            let component = &mut self.draft.model.components[id.index()];
            component.alphabet.sort_unstable();
            component.alphabet.dedup();
            component.edges.sort_by_key(|edge| (edge.event, edge.source));
        }
    }

    fn define_arguments(&mut self, arguments: Vec<(EntityId, &'t tree::Expr, Scope<'t>)>) {
        for (parameter, argument, caller) in arguments {
            let before = self.reporter.diagnostics.len();
            let is_event = self.names.entities[parameter].meaning.suits(Wanted::Event);
            let value = match &argument.kind {
                _ if !is_event => Value::Bool(self.evaluator().predicate(argument, &caller)),
                ExprKind::Path(path) => Value::Event(self.evaluator().event(path, &caller)),
                _ => {
                    let found = self.evaluator().evaluate(argument, &caller);
                    Value::Event(self.evaluator().mismatch(argument, Type::Event, &found, &caller))
                }
            };
            self.reporter.point_at_parameter(
                before,
                argument.span,
                &self.names.entities[parameter],
            );
            self.names.entities[parameter].meaning = Meaning::Parameter(value);
        }
    }

    /// Returns those of the events that are known.
    fn add_to_alphabet(
        &mut self,
        owner: OwnerId,
        paths: &'t [Path],
        scope: &Scope<'t>,
    ) -> Vec<EventId> {
        let mut events = Vec::with_capacity(paths.len());
        for path in paths {
            let event = self.evaluator().event(path, scope).filter(|_| !scope.dormant);
            let Some((event, id)) = event.zip(self.names.owners[owner].id) else {
                self.reporter.leave_out(scope);
                self.draft.gaps.note_event(self.names.owners[owner].role, path.span, scope);
                continue;
            };
            if self.names.owners[owner].role == Role::Spec {
                self.observed.entry((path.span, event)).or_insert_with(|| scope.clone());
            }
            self.draft.model.components[id.index()].alphabet.push(event);
            events.push(event);
        }
        events
    }

    fn define_variable(
        &mut self,
        variable: &'t Variable,
        id: Option<VariableId>,
        symbol: SymbolId,
        scope: &Scope<'t>,
    ) {
        let written = &variable.initial;
        let initial = match variable.domain {
            tree::Domain::Named(_) => None,
            tree::Domain::Range(_) => self.evaluator().constant_int(written, scope),
            tree::Domain::Bool => (self.evaluator().predicate(written, scope))
                .and_then(|value| self.evaluator().fixed(&value, written.span, Type::Bool, scope)),
        };
        let Some((id, initial)) = id.zip(initial) else { return self.reporter.leave_out(scope) };
        let declared = &mut self.draft.model.variables[id.index()];
        if (declared.min.into()..=declared.max.into()).contains(&initial) {
            declared.initial = initial as i32;
            self.names.index.describe(symbol, || wording::facts::variable(declared));
        } else {
            let found = wording::components::initial_out_of_range(variable, initial, declared);
            self.reporter.report_value(scope, found);
        }
    }

    fn define_state(
        &mut self,
        owner: OwnerId,
        states: &StateSummary,
        state: &'t State,
        id: Option<StateId>,
        scope: &Scope<'t>,
    ) {
        let marked = match &state.marked_when {
            Some(condition) => self.evaluator().predicate(condition, scope),
            None => {
                let marked = state.marked.is_some() || !states.marks;
                Some(Expr::Constant(marked.into()))
            }
        };
        match (self.names.owners[owner].id.zip(id), marked) {
            (Some((component, id)), Some(marked)) if !states.partial => {
                self.draft.model.components[component.index()].states[id.index()].marked = marked;
            }
            _ => self.reporter.leave_out(scope),
        }
        self.define_transitions(owner, id, &state.transitions, scope);
    }

    fn define_transitions(
        &mut self,
        owner: OwnerId,
        source: Option<StateId>,
        transitions: &'t [Item<Transition>],
        scope: &Scope<'t>,
    ) {
        for item in transitions {
            match &item.kind {
                _ if !self.reporter.spend(1, item.span, scope) => return,
                Transition::Edge(edge) => self.define_edge(owner, source, edge, item.span, scope),
                Transition::Broken(_) => {
                    self.reporter.leave_out(scope);
                    self.draft.gaps.note_event(self.names.owners[owner].role, item.span, scope);
                }
                Transition::Loop(Loop { variable: counter, range, body }) => {
                    let head = Repetition { counter, range, extent: item.span, declarations: 0 };
                    let mut unrolled = self.evaluator().unroll(&head, scope);
                    while let Some(turn) = unrolled.next_turn(self.reporter) {
                        self.define_transitions(owner, source, body, &turn);
                    }
                }
            }
        }
    }

    fn define_edge(
        &mut self,
        owner: OwnerId,
        source: Option<StateId>,
        edge: &'t Edge,
        span: Span,
        scope: &Scope<'t>,
    ) {
        let events = self.add_to_alphabet(owner, &edge.events, scope);
        let guard = edge
            .guard
            .as_ref()
            .map_or(Some(Expr::TRUE), |it| self.evaluator().predicate(it, scope));
        let updates = self.updates(owner, &edge.updates, scope);
        let target = edge.target.as_ref().map_or(source, |target| {
            let found = self.evaluator().resolve_member(owner, target, Wanted::State, scope)?;
            match self.names.entities[found.exact()?].meaning {
                Meaning::State(state) => state,
                _ => None,
            }
        });
        let (Some(id), Some(source), Some(guard), Some(target)) =
            (self.names.owners[owner].id, source, guard, target)
        else {
            return self.reporter.leave_out(scope);
        };
        let size =
            search::size(&guard) + updates.iter().map(|(_, it)| search::size(it)).sum::<u64>();
        if self.reporter.spend((size + 1) * events.len() as u64, span, scope) {
            let copies = std::iter::repeat_n((guard, updates), events.len());
            let edges = (events.into_iter().zip(copies)).map(|(event, (guard, updates))| {
                model::Edge { source, event, guard, updates, target, strays: None, span }
            });
            self.draft.model.components[id.index()].edges.extend(edges);
        }
    }
}
