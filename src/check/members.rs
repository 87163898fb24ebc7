//! The first pass over the body of a plant or a spec.

use rustc_hash::FxHashSet;

use super::checker::{Checker, ENTRY_COST};
use super::components::role_of;
use super::index::{SymbolId, SymbolKind};
use super::names::Meaning;
use super::scope::{Frame, OwnerId, Repetition, Scope};
use super::wording;
use crate::model::{self, Expr, Role, StateId, VariableId};
use crate::source::Span;
use crate::syntax::tree::{
    BrokenKind, Component, Item, Loop, Member, Path, Range, State, Variable,
};

/// A member whose expressions wait for the second pass. An id is absent where it is dormant.
pub enum Pending<'t> {
    Alphabet(&'t [Path]),
    Variable(&'t Variable, Option<VariableId>, SymbolId),
    State(&'t State, Option<StateId>),
}

/// What the first pass has seen of a component's members.
#[derive(Default)]
pub struct Survey {
    /// The plain names of its variables, which hide outer names even before they are declared.
    variables: FxHashSet<String>,
    first: Option<Span>,
    initial: Option<Span>,
    /// The word `initial` is in its text, if only in a loop that may not run.
    mentions_initial: bool,
    /// The word `marked` is in its text, so it is not indifferent to marking.
    pub marks: bool,
    /// Some state is in doubt, and so is which states are marked.
    pub doubtful: bool,
}

impl<'t> Checker<'t> {
    pub fn declare_body(&mut self, owner: OwnerId, body: &'t Component, inside: &Scope<'t>) {
        if let Some(id) = self.owners[owner].id {
            self.origins.components[id.index()] = inside.clone();
        }
        let variables = body.members.iter().filter_map(|item| match &item.kind {
            Member::Variable(it) if it.name.indices.is_empty() => Some(it.name.name.text.clone()),
            _ => None,
        });
        self.owners[owner].survey.variables = variables.collect();
        self.declare_members(owner, &body.members, inside);
        let survey = &self.owners[owner].survey;
        if survey.initial.is_none() && !survey.doubtful {
            let found = wording::components::no_initial(body, survey.first);
            match survey.mentions_initial {
                true => self.report_value(inside, found),
                false => self.report(inside, found),
            }
        }
    }

    /// Whether the name stands for a variable of the scope's component, declared yet or not.
    pub fn names_a_variable(&self, name: &str, scope: &Scope<'t>) -> bool {
        let mut counters = scope.frames().map_while(|frame| match frame {
            Frame::Counter { name, .. } => Some(name),
            Frame::Table(_) => None,
        });
        scope.owner.is_some_and(|owner| self.owners[owner].survey.variables.contains(name))
            && !counters.any(|counter| counter == name)
    }

    fn declare_members(&mut self, owner: OwnerId, members: &'t [Item<Member>], scope: &Scope<'t>) {
        for item in members {
            if !self.spend(1, item.span, scope) {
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
            self.repeat(&head, scope, &mut |checker, turn| {
                checker.declare_members(owner, body, turn)
            });
        }
    }

    fn declare_member(&mut self, owner: OwnerId, item: &'t Item<Member>, scope: &Scope<'t>) {
        let pending = match &item.kind {
            Member::Alphabet(events) => {
                self.spend(ENTRY_COST, item.span, scope);
                Pending::Alphabet(events)
            }
            Member::Variable(variable) => self.declare_variable(owner, variable, item.span, scope),
            Member::State(state) => self.declare_state(owner, state, item.span, scope),
            Member::Events(events) => return self.declare_events(events, item.span, scope),
            Member::Broken(broken) => {
                if !matches!(broken.kind, BrokenKind::Event | BrokenKind::Variable) {
                    self.owners[owner].survey.doubtful |= broken.kind != BrokenKind::Alphabet;
                    self.doubt_alphabet(item.span, scope);
                }
                return self.declare_broken(broken, item.span, scope);
            }
            Member::Loop(_) => return,
        };
        self.owners[owner].pending.push((pending, scope.clone()));
    }

    fn declare_state(
        &mut self,
        owner: OwnerId,
        state: &'t State,
        extent: Span,
        scope: &Scope<'t>,
    ) -> Pending<'t> {
        let role = self.owners[owner].role;
        if role_of(state.role) != role {
            self.report(scope, wording::components::wrong_state_word(state.keyword, role));
        }
        let key = self.key(&state.name, scope);
        let component = self.owners[owner].id.filter(|_| !scope.dormant);
        let id = component.map(|component| {
            let component = &mut self.model.components[component.index()];
            let id = StateId(component.states.len() as u32);
            let (name, span) = (key.text().to_owned(), state.name.span);
            component.states.push(model::State { name, marked: Expr::TRUE, span });
            if state.initial.is_some() {
                component.initial = id;
            }
            id
        });
        let kind = if role == Role::Plant { SymbolKind::Activity } else { SymbolKind::State };
        let declared =
            self.declare(self.table_of(scope), &key, (kind, Meaning::State(id)), extent, scope);
        let sources = self.sources;
        self.index.describe(declared.symbol, || wording::facts::state(key.text(), state, sources));
        let survey = &mut self.owners[owner].survey;
        survey.first = survey.first.or(Some(state.name.span));
        survey.marks |= state.marked.is_some();
        survey.mentions_initial |= state.initial.is_some();
        if !declared.unique && !scope.skipped {
            survey.doubtful |= !scope.dormant;
            self.leave_out(scope);
        } else if let Some(word) = state.initial.filter(|_| !scope.skipped) {
            let earlier = survey.initial;
            survey.initial = earlier.or(Some(word));
            if let Some(first) = earlier {
                let title = self.owners[owner].title;
                self.report(scope, wording::components::two_initials((title, role), first, word));
            }
        }
        Pending::State(state, id)
    }

    fn declare_variable(
        &mut self,
        owner: OwnerId,
        variable: &'t Variable,
        extent: Span,
        scope: &Scope<'t>,
    ) -> Pending<'t> {
        let key = self.key(&variable.name, scope);
        let range = match &variable.range {
            Some(range) => self.variable_range(range, scope),
            None => Some((0, 1)),
        };
        let boolean = variable.range.is_none();
        let component = self.owners[owner].id.filter(|_| !scope.dormant);
        let id = component.zip(range).map(|(owner, (min, max))| {
            let id = VariableId(self.model.variables.len() as u32);
            let (name, span) = (self.member_name(&key, scope), variable.name.span);
            self.model.variables.push(model::Variable {
                name,
                owner,
                boolean,
                min,
                max,
                initial: min,
                span,
            });
            self.model.components[owner.index()].variables.push(id);
            id
        });
        let what = (SymbolKind::Variable, Meaning::Variable { id, boolean });
        let declared = self.declare(self.table_of(scope), &key, what, extent, scope);
        if id.is_none() || !declared.unique {
            self.leave_out(scope);
        }
        Pending::Variable(variable, id, declared.symbol)
    }

    fn variable_range(&mut self, range: &'t Range, scope: &Scope<'t>) -> Option<(i32, i32)> {
        let ends = (self.constant_int(&range.first, scope), self.constant_int(&range.last, scope));
        let (first, last) = (ends.0?, ends.1?);
        let found = match (i32::try_from(first), i32::try_from(last)) {
            _ if first > last => wording::components::empty_range(range.span, first, last),
            (Ok(min), Ok(max)) => return Some((min, max)),
            _ => wording::components::wide_range(range.span, first, last),
        };
        self.report_value(scope, found);
        None
    }
}
