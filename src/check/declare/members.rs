//! Declares the members of a plant or a spec.

use super::Declarer;
use super::agenda::{Body, Demand, Pending};
use crate::check::entities::{Meaning, OwnerId, role_of};
use crate::check::evaluate::Repetition;
use crate::check::index::SymbolKind;
use crate::check::reporter::ENTRY_COST;
use crate::check::scope::Scope;
use crate::check::wording;
use crate::model::{self, Expr, Role, StateId};
use crate::source::Span;
use crate::syntax::tree::{BrokenKind, Component, Item, Loop, Member, State};

impl<'t> Declarer<'_, 't> {
    pub fn declare_body(&mut self, owner: OwnerId, body: &'t Component, inside: &Scope<'t>) {
        if let Some(id) = self.names.owners[owner].id {
            self.draft.origins.components[id.index()] = inside.clone();
        }
        let changing = body.members.iter().filter_map(|item| match &item.kind {
            Member::Variable(it) => Some(&it.name),
            Member::Definition(it) => Some(&it.name),
            _ => None,
        });
        self.hide(changing, self.names.owners[owner].table);
        self.declare_members(owner, &body.members, inside);
        let Body { states, unstarted, .. } = &mut self.agenda.bodies[owner];
        if states.initial.is_none() && !states.partial {
            *unstarted = Some((body, inside.clone()));
        }
    }

    fn declare_members(&mut self, owner: OwnerId, members: &'t [Item<Member>], scope: &Scope<'t>) {
        for item in members {
            if !self.reporter.spend(1, item.span, scope) {
                return;
            }
            let Member::Loop(Loop { variable: counter, range, body }) = &item.kind else {
                self.declare_member(owner, item, scope);
                continue;
            };
            let declarations = body.iter().map(|item| match &item.kind {
                Member::Events(events) => events.names.len(),
                other => usize::from(matches!(other, Member::State(_) | Member::Variable(_))),
            });
            let head =
                Repetition { counter, range, extent: item.span, declarations: declarations.sum() };
            let mut unrolled = self.evaluator().unroll(&head, scope);
            while let Some(turn) = unrolled.next_turn(self.reporter) {
                self.declare_members(owner, body, &turn);
            }
        }
    }

    fn declare_member(&mut self, owner: OwnerId, item: &'t Item<Member>, scope: &Scope<'t>) {
        let pending = match &item.kind {
            Member::Alphabet(events) => {
                self.reporter.spend(ENTRY_COST, item.span, scope);
                Pending::Alphabet(events)
            }
            Member::Observes(events) => {
                self.reporter.spend(ENTRY_COST, item.span, scope);
                Pending::Observes(events)
            }
            Member::Anywhere(transitions) => {
                self.reporter.spend(ENTRY_COST, item.span, scope);
                Pending::Anywhere(transitions)
            }
            Member::Definition(it) => return self.declare_definition(it, item.span, scope),
            Member::Requirement(it) => {
                return self.postpone(Demand::Requirement(it), item.span, scope);
            }
            Member::Cover(cover) => return self.postpone(Demand::Cover(cover), item.span, scope),
            Member::Variable(variable) => self.declare_variable(owner, variable, item.span, scope),
            Member::State(state) => self.declare_state(owner, state, item.span, scope),
            Member::Events(events) => return self.declare_events(events, item.span, scope),
            Member::Broken(broken) => {
                use BrokenKind::{Cover, Definition, Event, Requirement, Variable};
                if !matches!(broken.kind, Event | Variable | Definition | Requirement | Cover) {
                    self.agenda.bodies[owner].states.partial |= broken.kind != BrokenKind::Alphabet;
                    self.reporter.leave_out(scope);
                    self.draft.gaps.note_event(self.names.owners[owner].role(), item.span, scope);
                }
                return self.names.declare_broken(broken, item.span, scope, self.reporter);
            }
            Member::Loop(_) => return,
            Member::Initially(condition) => {
                self.agenda.bodies[owner].states.has_initially |= !scope.skipped;
                return self.postpone_start(condition, item.span, scope);
            }
        };
        self.agenda.bodies[owner].members.push((pending, scope.clone()));
    }

    fn declare_state(
        &mut self,
        owner: OwnerId,
        state: &'t State,
        extent: Span,
        scope: &Scope<'t>,
    ) -> Pending<'t> {
        let role = self.names.owners[owner].role().unwrap_or(Role::Plant);
        if role_of(state.role) != role {
            self.reporter.report(scope, wording::components::wrong_state_word(state.keyword, role));
        }
        let key = self.evaluator().key(&state.name, scope);
        let component = self.names.owners[owner].id.filter(|_| !scope.dormant);
        let id = component.map(|component| {
            let component = &mut self.draft.model.components[component.index()];
            let id = StateId(component.states.len() as u32);
            let (name, span) = (key.text().to_owned(), state.name.span);
            component.states.push(model::State { name, marked: Expr::TRUE, span });
            if state.initial.is_some() {
                component.initial = id;
            }
            id
        });
        let kind = if role == Role::Plant { SymbolKind::Activity } else { SymbolKind::State };
        let what = (kind, Meaning::State(id));
        let declared = self.names.declare(
            self.names.table_of(scope),
            &key,
            what,
            extent,
            scope,
            self.reporter,
        );
        let sources = self.reporter.sources;
        self.names
            .index
            .describe(declared.symbol, || wording::facts::state(key.text(), state, sources));
        let states = &mut self.agenda.bodies[owner].states;
        states.first = states.first.or(Some(state.name.span));
        states.marks |= state.marked.is_some();
        states.mentions_initial |= state.initial.is_some();
        if !declared.unique && !scope.skipped {
            states.partial |= !scope.dormant;
            self.reporter.leave_out(scope);
        } else if let Some(word) = state.initial.filter(|_| !scope.skipped) {
            let earlier = states.initial;
            states.initial = earlier.or(Some(word));
            if let Some(first) = earlier {
                let title = self.names.owners[owner].title;
                let found = wording::components::two_initials((title, role), first, word);
                self.reporter.report(scope, found);
            }
        }
        Pending::State(state, id)
    }
}
