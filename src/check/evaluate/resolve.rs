//! From a name as written to what it stands for.

use std::fmt::Write;

use super::Evaluator;
use crate::check::entities::{Key, Meaning, OwnerId, Wanted};
use crate::check::namespace::{Found, Missing};
use crate::check::scope::Scope;
use crate::check::search;
use crate::check::value::{Term, Value};
use crate::check::wording;
use crate::model::{Atom, EventId, Expr, Role};
use crate::source::Span;
use crate::syntax::tree::{IndexedName, Path};

fn is_tick(path: &Path) -> bool {
    matches!(&path.segments[..], [only] if only.name.text == "tick" && only.indices.is_empty())
}

impl<'t> Evaluator<'_, 't> {
    /// The name, with its indices evaluated.
    pub fn key(&mut self, name: &'t IndexedName, scope: &Scope<'t>) -> Key<'t> {
        let mut key = Key::plain(&name.name);
        self.reporter.spend(
            1 + (name.name.text.len() + scope.depth()) as u64 / 16,
            name.span,
            scope,
        );
        for index in &name.indices {
            match (self.constant_int(index, scope), &mut key.full) {
                (Some(value), Some(full)) => drop(write!(full.to_mut(), "[{value}]")),
                _ => key.full = None,
            }
        }
        key
    }

    /// A member of the component. Parameters can only be named from inside, without a dot.
    pub fn resolve_member(
        &mut self,
        owner: OwnerId,
        name: &'t IndexedName,
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<Found> {
        let key = self.key(name, scope);
        let found = self.names.find_member(owner, &key, wanted, scope);
        if found.is_none() && !self.names.owners[owner].opaque {
            let (span, scope) = (name.span, scope.clone());
            self.names.note_missing(Missing { key, span, wanted, within: Some(owner), scope });
        }
        found
    }

    /// `Component.member`, with the component.
    pub fn resolve_dotted(
        &mut self,
        path: &'t Path,
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<(OwnerId, Found)> {
        let [component, member] = &path.segments[..] else {
            let found = wording::names::too_many_dots(&self.reporter.quote(path.span));
            self.reporter.report(scope, found);
            return None;
        };
        let key = self.key(component, scope);
        let found = self.names.resolve(key, component.span, Wanted::Component, scope);
        let meaning =
            found.and_then(Found::entity).map(|entity| &self.names.entities[entity].meaning);
        let Some(&Meaning::Component(owner)) = meaning else {
            self.key(member, scope);
            return None;
        };
        if let Some(Found::Exact(_)) = found {
            return Some((owner, self.resolve_member(owner, member, wanted, scope)?));
        }
        // The component that is meant may have members that this one lacks.
        let key = self.key(member, scope);
        let like = self.names.find_member(owner, &key, wanted, &scope.as_dormant())?.entity()?;
        Some((owner, Found::Like(like)))
    }

    pub fn event(&mut self, path: &'t Path, scope: &Scope<'t>) -> Option<EventId> {
        if is_tick(path) {
            if let Some(untimed) = self.clock.untimed {
                let found = wording::time::tick_when_untimed(path.span, untimed);
                self.reporter.report_value(scope, found);
            }
            return self.model.tick();
        }
        let found = match &path.segments[..] {
            [name] => {
                let key = self.key(name, scope);
                self.names.resolve(key, name.span, Wanted::Event, scope)?
            }
            _ => self.resolve_dotted(path, Wanted::Event, scope)?.1,
        };
        match self.names.entities[found.exact()?].meaning {
            Meaning::Event(id) | Meaning::Parameter(Value::Event(id)) => id,
            _ => None,
        }
    }

    /// The value of a name in an expression.
    pub fn read(&mut self, path: &'t Path, scope: &Scope<'t>) -> Value {
        if self.premature.is_some() {
            return self.read_constant(path, scope);
        }
        let (owner, found) = match &path.segments[..] {
            _ if is_tick(path) => return Value::Event(None),
            [name] => {
                let key = self.key(name, scope);
                let value = self.names.find(&key, Wanted::Value, scope);
                if value.is_none()
                    && self
                        .names
                        .find(&key, Wanted::Event, scope)
                        .is_some_and(|event| self.is_well_formed(event))
                {
                    return Value::Event(None);
                }
                let value =
                    value.or_else(|| self.names.resolve(key, name.span, Wanted::Value, scope));
                let Some(found) = value else { return Value::Error };
                (scope.owner, found)
            }
            _ => match self.resolve_dotted(path, Wanted::Reading, scope) {
                Some((owner, found)) => (Some(owner), found),
                None => return Value::Error,
            },
        };
        let value = self.value_of(found, owner);
        self.check_reading(&value, path.span, scope);
        value
    }

    fn is_well_formed(&self, found: Found) -> bool {
        found
            .entity()
            .is_some_and(|entity| !matches!(self.names.entities[entity].meaning, Meaning::Broken))
    }

    /// While names are being declared only constants have values, and other names may not be declared yet.
    /// Those are set aside, to be explained once every name is known.
    fn read_constant(&mut self, path: &'t Path, scope: &Scope<'t>) -> Value {
        if let [name] = &path.segments[..]
            && name.indices.is_empty()
            && !self.names.names_a_variable(&name.name.text, scope)
            && let Some(found) = self.names.find(&Key::plain(&name.name), Wanted::Value, scope)
            && found.entity().is_none_or(|entity| {
                let meaning = &self.names.entities[entity].meaning;
                !matches!(meaning, Meaning::Variable { .. } | Meaning::Parameter(Value::Bool(_)))
            })
        {
            return self.value_of(found, None);
        }
        if let Some(premature) = &mut self.premature {
            premature.push((path, scope.clone()));
        }
        Value::Error
    }

    fn value_of(&self, found: Found, owner: Option<OwnerId>) -> Value {
        let entity = match found {
            Found::Counter(value) => return Value::Int(value.map(Term::constant)),
            Found::Exact(entity) | Found::Like(entity) => entity,
        };
        let value = match &self.names.entities[entity].meaning {
            Meaning::Constant(value) | Meaning::Parameter(value) => value.clone(),
            Meaning::Variable { id, boolean: true } => {
                Value::Bool(id.map(|id| Expr::Atom(Atom::Variable(id))))
            }
            Meaning::Variable { id, .. } => Value::Int(id.map(|id| Term::variable(id, self.model))),
            Meaning::State(state) => {
                let component = owner.and_then(|owner| self.names.owners[owner].id);
                Value::Bool(component.zip(*state).map(|(component, at)| Expr::at(component, at)))
            }
            _ => Value::Error,
        };
        if found.exact().is_some() { value } else { value.unknown() }
    }

    /// Charges for the copy that a `bool` parameter makes, and keeps plants from reading specs.
    fn check_reading(&mut self, value: &Value, span: Span, scope: &Scope<'t>) {
        let (Value::Bool(Some(expr)) | Value::Int(Some(Term { expr, .. }))) = value else { return };
        self.reporter.spend(search::size(expr), span, scope);
        if scope.owner.is_none_or(|owner| self.names.owners[owner].role != Role::Plant) {
            return;
        }
        let mut spec = None;
        expr.for_each_atom(&mut |atom| {
            spec = spec.or(self.model.owner(atom).filter(|&id| self.model[id].role == Role::Spec));
        });
        if let Some(spec) = spec {
            let found = wording::components::plant_reads_spec(span, &self.model[spec]);
            self.reporter.report_value(scope, found);
        }
    }
}
