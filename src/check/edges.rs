//! The second pass over plants and specs: initial values, marks, edges and alphabets.

use rustc_hash::FxHashMap;

use super::arithmetic::Operation;
use super::checker::Checker;
use super::index::SymbolId;
use super::members::Pending;
use super::names::{EntityId, Meaning, Wanted};
use super::resolve::Found;
use super::scope::{OwnerId, Repetition, Scope};
use super::search;
use super::value::{Term, Type};
use super::wording;
use crate::model::{self, EventId, Expr, Role, StateId, VariableId};
use crate::source::Span;
use crate::syntax::tree::{Edge, Item, Loop, Path, State, Transition, Update, Variable};

impl<'t> Checker<'t> {
    pub fn define_components(&mut self) {
        for owner in 0..self.owners.len() {
            self.define_arguments(owner);
            for (pending, scope) in std::mem::take(&mut self.owners[owner].pending) {
                match pending {
                    _ if self.halted() => return,
                    Pending::Variable(variable, id, symbol) => {
                        self.define_variable(variable, id, symbol, &scope)
                    }
                    Pending::State(state, id) => self.define_state(owner, state, id, &scope),
                    Pending::Alphabet(events) => drop(self.add_to_alphabet(owner, events, &scope)),
                }
            }
            if let Some(id) = self.owners[owner].id {
                let component = &mut self.model.components[id.index()];
                component.alphabet.sort_unstable();
                component.alphabet.dedup();
                component.edges.sort_by_key(|edge| (edge.event, edge.source));
            }
        }
    }

    /// Notes that the scope's component has some event at this place, but not which.
    pub fn doubt_alphabet(&mut self, span: Span, scope: &Scope<'t>) {
        self.leave_out(scope);
        if !scope.dormant && scope.owner.is_some_and(|it| self.owners[it].role == Role::Plant) {
            self.doubts.plant_events.insert(span);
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
            let event = self.event(path, scope).filter(|_| !scope.dormant);
            let Some((event, id)) = event.zip(self.owners[owner].id) else {
                self.doubt_alphabet(path.span, scope);
                continue;
            };
            if self.owners[owner].role == Role::Spec {
                self.observed.entry((path.span, event)).or_insert_with(|| scope.clone());
            }
            self.model.components[id.index()].alphabet.push(event);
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
        let initial = match variable.range {
            Some(_) => self.constant_int(written, scope),
            None => (self.predicate(written, scope))
                .and_then(|value| self.fixed(&value, written.span, Type::Bool, scope)),
        };
        let Some((id, initial)) = id.zip(initial) else { return self.leave_out(scope) };
        let declared = &mut self.model.variables[id.index()];
        if (declared.min.into()..=declared.max.into()).contains(&initial) {
            declared.initial = initial as i32;
            self.index.describe(symbol, || wording::facts::variable(declared));
        } else {
            let found = wording::components::initial_out_of_range(variable, initial, declared);
            self.report_value(scope, found);
        }
    }

    fn define_state(
        &mut self,
        owner: OwnerId,
        state: &'t State,
        id: Option<StateId>,
        scope: &Scope<'t>,
    ) {
        let marked = match &state.marked_when {
            Some(condition) => self.predicate(condition, scope),
            None => {
                let marked = state.marked.is_some() || !self.owners[owner].survey.marks;
                Some(Expr::Constant(marked.into()))
            }
        };
        match (self.owners[owner].id.zip(id), marked) {
            (Some((component, id)), Some(marked)) if !self.owners[owner].survey.doubtful => {
                self.model.components[component.index()].states[id.index()].marked = marked;
            }
            _ => self.leave_out(scope),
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
                _ if !self.spend(1, item.span, scope) => return,
                Transition::Edge(edge) => self.define_edge(owner, source, edge, item.span, scope),
                Transition::Broken(_) => self.doubt_alphabet(item.span, scope),
                Transition::Loop(Loop { variable: counter, range, body }) => {
                    let head = Repetition { counter, range, extent: item.span, declarations: 0 };
                    self.repeat(&head, scope, &mut |checker, turn| {
                        checker.define_transitions(owner, source, body, turn)
                    });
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
        let guard = edge.guard.as_ref().map_or(Some(Expr::TRUE), |it| self.predicate(it, scope));
        let updates = self.updates(owner, &edge.updates, scope);
        let target = self.resolve_member(owner, &edge.target, Wanted::State, scope);
        let target = target.and_then(Found::exact).and_then(|it| match self.names[it].meaning {
            Meaning::State(state) => state,
            _ => None,
        });
        let (Some(id), Some(source), Some(guard), Some(target)) =
            (self.owners[owner].id, source, guard, target)
        else {
            return self.leave_out(scope);
        };
        let size =
            search::size(&guard) + updates.iter().map(|(_, it)| search::size(it)).sum::<u64>();
        if self.spend((size + 1) * events.len() as u64, span, scope) {
            let copies = std::iter::repeat_n((guard, updates), events.len());
            let edges = (events.into_iter().zip(copies)).map(|(event, (guard, updates))| {
                model::Edge { source, event, guard, updates, target, span }
            });
            self.model.components[id.index()].edges.extend(edges);
        }
    }

    fn updates(
        &mut self,
        owner: OwnerId,
        updates: &'t [Update],
        scope: &Scope<'t>,
    ) -> Vec<(VariableId, Expr)> {
        let mut written = FxHashMap::default();
        let mut checked = Vec::with_capacity(updates.len());
        for update in updates {
            let found = self.updated_variable(owner, &update.variable, scope);
            if let Some(entity) = found.and_then(Found::exact)
                && let Some(first) = written.insert(entity, update.span)
            {
                let name = &self.names[entity].name;
                self.report(scope, wording::components::written_twice(name, first, update.span));
            }
            match self.new_value(found, update, scope) {
                Some(update) => checked.push(update),
                None => self.leave_out(scope),
            }
        }
        checked
    }

    fn updated_variable(
        &mut self,
        owner: OwnerId,
        path: &'t Path,
        scope: &Scope<'t>,
    ) -> Option<Found> {
        if let [name] = &path.segments[..] {
            let key = self.key(name, scope);
            return self.resolve(key, name.span, Wanted::Variable, scope);
        }
        let (holder, found) = self.resolve_dotted(path, Wanted::Variable, scope)?;
        let foreign: Option<EntityId> = found.exact().filter(|_| holder != owner);
        if let Some(variable) = foreign {
            let names = [owner, holder].map(|component| self.owners[component].title);
            let (written, declared) = (self.quote(path.span), self.names[variable].span);
            self.report_value(scope, wording::components::foreign_write(&written, declared, names));
            return None;
        }
        Some(found)
    }

    fn new_value(
        &mut self,
        variable: Option<Found>,
        update: &'t Update,
        scope: &Scope<'t>,
    ) -> Option<(VariableId, Expr)> {
        let meaning = variable.and_then(Found::entity).map(|it| &self.names[it].meaning);
        let Some(&Meaning::Variable { id, boolean }) = meaning else {
            self.evaluate(&update.value, scope);
            return None;
        };
        let id = id.filter(|_| variable.and_then(Found::exact).is_some());
        let value = match (boolean, update.operator) {
            (true, None) => self.predicate(&update.value, scope)?,
            (false, None) => self.integer(&update.value, scope)?.expr,
            (true, Some(_)) => {
                let name = self.quote(update.variable.span);
                self.report(scope, wording::types::counting_a_bool(&name, update.span));
                return None;
            }
            (false, Some(operator)) => {
                let change = self.integer(&update.value, scope)?;
                let operation =
                    Operation { operator, left: update.variable.span, right: update.value.span };
                self.on_integers(Term::variable(id?, &self.model), operation, change, scope)?.expr
            }
        };
        Some((id?, value))
    }
}
