//! Declares what has members: plants, specs, groups and enums.

use std::sync::Arc;

use super::agenda::Body;
use super::{Block, Declarer};
use crate::check::entities::{Key, Meaning, OwnerId, TableId, role_of};
use crate::check::index::{SymbolId, SymbolKind};
use crate::check::namespace::{Declared, Owner};
use crate::check::scope::Scope;
use crate::check::value::Value;
use crate::check::wording;
use crate::model::{self, ComponentId, Enumeration, Expr, Role, StateId};
use crate::source::Span;
use crate::syntax::tree::{self, Component, Enum, Group, IndexedName};

/// With no role, that of a group.
pub fn owner_kind(role: Option<tree::Role>) -> SymbolKind {
    match role.map(role_of) {
        Some(Role::Plant) => SymbolKind::Plant,
        Some(Role::Spec) => SymbolKind::Spec,
        None => SymbolKind::Group,
    }
}

impl<'t> Declarer<'_, 't> {
    pub fn declare_component(&mut self, body: &'t Component, extent: Span, scope: &Scope<'t>) {
        let (owner, inside) = self.open_with_body(&body.name, Some(body.role), extent, scope);
        self.declare_body(owner, body, &inside);
    }

    pub fn declare_group(&mut self, group: &'t Group, extent: Span, scope: &Scope<'t>) {
        match self.hoisted_groups.remove(&extent) {
            Some(inside) => self.declare_items(&group.declarations, Block::Group, &inside),
            None => {
                let (_, inside) = self.open_with_body(&group.name, None, extent, scope);
                self.declare_block(
                    &group.declarations,
                    Block::Group,
                    self.names.table_of(&inside),
                    &inside,
                );
            }
        }
    }

    /// A component or a group that is no instance, and the scope inside it.
    pub fn open_with_body(
        &mut self,
        name: &'t IndexedName,
        role: Option<tree::Role>,
        extent: Span,
        scope: &Scope<'t>,
    ) -> (OwnerId, Scope<'t>) {
        let key = self.evaluator().key(name, scope);
        let meaning = Meaning::Component(self.names.owners.len());
        let (owner, declared) =
            self.open((&key, name.span), (owner_kind(role), meaning), extent, scope);
        let Owner { kind, ref name, table, .. } = self.names.owners[owner];
        self.names.index.describe(declared.symbol, || wording::facts::owner(kind, name));
        (owner, scope.inside(owner, table))
    }

    pub fn declare_enum(
        &mut self,
        written: &'t Enum,
        extent: Span,
        table: TableId,
        scope: &Scope<'t>,
    ) {
        let values = written.values.iter().map(|value| value.text.clone()).collect();
        let enumeration = Arc::new(Enumeration {
            name: written.name.text.clone(),
            values,
            span: written.name.span,
        });
        let key = Key::plain(&written.name);
        let what = (SymbolKind::Enum, Meaning::Enum(enumeration.clone(), self.names.owners.len()));
        let symbol = self.names.declare(table, &key, what, extent, scope, self.reporter).symbol;
        self.names.index.describe(symbol, || wording::facts::enumeration(&enumeration));
        let owner = self.add_owner(&written.name.text, SymbolKind::Enum, symbol);
        self.name_owner(owner, &key, scope);
        self.names.owners[owner].hoisted = true;
        self.names.samples.entry(enumeration.span).or_insert(owner);
        let (table, inside) =
            (self.names.owners[owner].table, scope.inside(owner, self.names.owners[owner].table));
        for (position, name) in (0..).zip(&written.values) {
            let value = Value::Enum(enumeration.clone(), Some(Expr::Constant(position)));
            let what = (SymbolKind::EnumValue, Meaning::Constant(value));
            let symbol = self
                .names
                .declare(table, &Key::plain(name), what, name.span, &inside, self.reporter)
                .symbol;
            self.names.index.describe(symbol, || format!("{}.{}", enumeration.name, name.text));
        }
    }

    pub fn add_owner(&mut self, title: &'t str, kind: SymbolKind, symbol: SymbolId) -> OwnerId {
        let table = self.names.entities.new_table();
        self.names.owners.push(Owner {
            id: None,
            kind,
            name: title.into(),
            title,
            written: String::new(),
            symbol,
            table,
            unique: false,
            opaque: false,
            hoisted: false,
            holds: None,
        });
        self.agenda.bodies.push(Body::default());
        self.names.owners.len() - 1
    }

    fn name_owner(&mut self, owner: OwnerId, key: &Key<'t>, scope: &Scope<'t>) {
        let outer = scope
            .owner
            .map_or(String::new(), |outer| format!("{}.", self.names.owners[outer].written));
        let (base, indices) =
            (self.reporter.sources.slice(key.base.span), &key.text()[key.base.text.len()..]);
        self.names.owners[owner].name = self.names.printed(key, scope, self.reporter);
        if !scope.dormant {
            self.names.owners[owner].written = format!("{outer}{base}{indices}");
        }
    }

    /// Declares a component, a group or an input that has no members yet. The meaning must name the
    /// next owner.
    pub fn open(
        &mut self,
        (key, span): (&Key<'t>, Span),
        (kind, meaning): (SymbolKind, Meaning),
        extent: Span,
        scope: &Scope<'t>,
    ) -> (OwnerId, Declared) {
        let declared = self.names.declare(
            self.names.table_of(scope),
            key,
            (kind, meaning),
            extent,
            scope,
            self.reporter,
        );
        let owner = self.add_owner(&key.base.text, kind, declared.symbol);
        self.name_owner(owner, key, scope);
        self.names.owners[owner].unique =
            declared.unique && scope.owner.is_none_or(|outer| self.names.owners[outer].unique);
        if !declared.unique {
            self.reporter.leave_out(scope);
        }
        if let Some(role) = self.names.owners[owner].role().filter(|_| !scope.dormant) {
            self.names.owners[owner].id =
                Some(ComponentId(self.draft.model.components.len() as u32));
            self.draft.origins.components.push(scope.clone());
            self.draft.model.components.push(model::Component {
                name: self.names.owners[owner].name.clone(),
                role,
                states: vec![],
                initial: StateId(0),
                variables: vec![],
                alphabet: vec![],
                edges: vec![],
                span,
            });
        }
        (owner, declared)
    }
}
