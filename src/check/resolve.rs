//! From a name as written to what it stands for.

use super::checker::Checker;
use super::missing::Missing;
use super::names::{EntityId, Key, Meaning, TableId, Wanted};
use super::scope::{Frame, OwnerId, Scope};
use super::value::{Term, Value};
use super::wording;
use crate::model::{Atom, EventId, Expr, Role};
use crate::source::Span;
use crate::syntax::tree::{IndexedName, Path};

#[derive(Clone, Copy)]
pub enum Found {
    Counter(Option<i64>),
    Exact(EntityId),
    /// One of a family, but it is not known which; this is another of them.
    Like(EntityId),
}

impl Found {
    pub fn exact(self) -> Option<EntityId> {
        if let Self::Exact(entity) = self { Some(entity) } else { None }
    }

    pub fn entity(self) -> Option<EntityId> {
        if let Self::Exact(entity) | Self::Like(entity) = self { Some(entity) } else { None }
    }
}

fn is_tick(path: &Path) -> bool {
    matches!(&path.segments[..], [only] if only.name.text == "tick" && only.indices.is_empty())
}

impl<'t> Checker<'t> {
    fn find_in(
        &mut self,
        table: TableId,
        key: &Key<'t>,
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<Found> {
        let found = self.names.find(table, key, wanted).map(Found::Exact).or_else(|| {
            let family = self.names.family(table, &key.base.text, wanted)?;
            let any_index = key.full.is_none() || family.vague || scope.dormant;
            any_index.then_some(Found::Like(family.first))
        })?;
        let entity = &mut self.names[found.entity()?];
        entity.used = true;
        self.index.refer(key.base.span, entity.symbol);
        Some(found)
    }

    /// Looks outward from the scope, and says nothing if there is no such name.
    pub fn find(&mut self, key: &Key<'t>, wanted: Wanted, scope: &Scope<'t>) -> Option<Found> {
        scope.frames().find_map(|frame| match frame {
            Frame::Table(table) => self.find_in(table, key, wanted, scope),
            Frame::Counter { name, value, symbol } => {
                (wanted == Wanted::Value && name == key.base.text && !key.is_indexed()).then(|| {
                    self.index.refer(key.base.span, symbol);
                    Found::Counter(value)
                })
            }
        })
    }

    pub fn resolve(
        &mut self,
        key: Key<'t>,
        span: Span,
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<Found> {
        let found = self.find(&key, wanted, scope);
        if found.is_none() {
            self.note_missing(Missing { key, span, wanted, within: None, scope: scope.clone() });
        }
        found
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
        let found = self.find_member(owner, &key, wanted, scope);
        if found.is_none() && !self.owners[owner].opaque {
            let (span, scope) = (name.span, scope.clone());
            self.note_missing(Missing { key, span, wanted, within: Some(owner), scope });
        }
        found
    }

    fn find_member(
        &mut self,
        owner: OwnerId,
        key: &Key<'t>,
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<Found> {
        let found = self.find_in(self.owners[owner].table, key, wanted, scope)?;
        (!matches!(self.names[found.entity()?].meaning, Meaning::Parameter(_))).then_some(found)
    }

    /// `Component.member`, with the component.
    pub fn resolve_dotted(
        &mut self,
        path: &'t Path,
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<(OwnerId, Found)> {
        let [component, member] = &path.segments[..] else {
            self.report(scope, wording::names::too_many_dots(&self.quote(path.span)));
            return None;
        };
        let key = self.key(component, scope);
        let found = self.resolve(key, component.span, Wanted::Component, scope);
        let meaning = found.and_then(Found::entity).map(|entity| &self.names[entity].meaning);
        let Some(&Meaning::Component(owner)) = meaning else {
            self.key(member, scope);
            return None;
        };
        if let Some(Found::Exact(_)) = found {
            return Some((owner, self.resolve_member(owner, member, wanted, scope)?));
        }
        // The component that is meant may have members that this one lacks.
        let key = self.key(member, scope);
        let like = self.find_member(owner, &key, wanted, &scope.asleep())?.entity()?;
        Some((owner, Found::Like(like)))
    }

    pub fn event(&mut self, path: &'t Path, scope: &Scope<'t>) -> Option<EventId> {
        if is_tick(path) {
            if let Some(untimed) = self.clock.untimed {
                self.report_value(scope, wording::time::tick_when_untimed(path.span, untimed));
            }
            return self.model.tick();
        }
        let found = match &path.segments[..] {
            [name] => {
                let key = self.key(name, scope);
                self.resolve(key, name.span, Wanted::Event, scope)?
            }
            _ => self.resolve_dotted(path, Wanted::Event, scope)?.1,
        };
        match self.names[found.exact()?].meaning {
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
                let value = self.find(&key, Wanted::Value, scope);
                if value.is_none()
                    && self
                        .find(&key, Wanted::Event, scope)
                        .is_some_and(|event| self.is_whole(event))
                {
                    return Value::Event(None);
                }
                let value = value.or_else(|| self.resolve(key, name.span, Wanted::Value, scope));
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

    fn is_whole(&self, found: Found) -> bool {
        found.entity().is_some_and(|entity| !matches!(self.names[entity].meaning, Meaning::Broken))
    }

    /// During the first pass only constants have values, and other names may not be declared yet.
    /// Those are set aside, to be explained once every name is known.
    fn read_constant(&mut self, path: &'t Path, scope: &Scope<'t>) -> Value {
        if let [name] = &path.segments[..]
            && name.indices.is_empty()
            && !self.names_a_variable(&name.name.text, scope)
            && let Some(found) = self.find(&Key::plain(&name.name), Wanted::Value, scope)
            && found.entity().is_none_or(|entity| {
                let meaning = &self.names[entity].meaning;
                !matches!(meaning, Meaning::Variable { .. } | Meaning::Parameter(Value::Bool(_)))
            })
        {
            return self.value_of(found, None);
        }
        self.premature.get_or_insert_default().push((path, scope.clone()));
        Value::Error
    }

    /// Ends the first pass.
    pub fn explain_premature_names(&mut self) {
        for (path, scope) in self.premature.take().unwrap_or_default() {
            if let Some(found) = self.read(path, &scope).kind() {
                self.report(&scope, wording::types::not_constant(&self.quote(path.span), found));
            }
        }
    }

    fn value_of(&self, found: Found, owner: Option<OwnerId>) -> Value {
        let entity = match found {
            Found::Counter(value) => return Value::Int(value.map(Term::constant)),
            Found::Exact(entity) | Found::Like(entity) => entity,
        };
        let value = match &self.names[entity].meaning {
            Meaning::Constant(value) | Meaning::Parameter(value) => value.clone(),
            Meaning::Variable { id, boolean: true } => {
                Value::Bool(id.map(|id| Expr::Atom(Atom::Variable(id))))
            }
            Meaning::Variable { id, .. } => {
                Value::Int(id.map(|id| Term::variable(id, &self.model)))
            }
            Meaning::State(state) => {
                let component = owner.and_then(|owner| self.owners[owner].id);
                Value::Bool(component.zip(*state).map(|(component, at)| Expr::at(component, at)))
            }
            _ => Value::Error,
        };
        if found.exact().is_some() { value } else { value.unknown() }
    }

    /// Charges for the copy that a `bool` parameter makes, and keeps plants from reading specs.
    fn check_reading(&mut self, value: &Value, span: Span, scope: &Scope<'t>) {
        let (Value::Bool(Some(expr)) | Value::Int(Some(Term { expr, .. }))) = value else { return };
        self.spend(super::search::size(expr), span, scope);
        if scope.owner.is_none_or(|owner| self.owners[owner].role != Role::Plant) {
            return;
        }
        let mut spec = None;
        expr.for_each_atom(&mut |atom| {
            spec = spec.or(self.model.owner(atom).filter(|&id| self.model[id].role == Role::Spec));
        });
        if let Some(spec) = spec {
            let found = wording::components::plant_reads_spec(span, &self.model[spec]);
            self.report_value(scope, found);
        }
    }
}
