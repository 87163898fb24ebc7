//! Declares names and looks them up, and records both for editors.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::entities::{Entities, Entity, EntityId, Key, Meaning, OwnerId, TableId, Wanted};
use super::index::{Indexer, SymbolId, SymbolKind};
use super::reporter::{ENTRY_COST, Reporter};
use super::scope::{Frame, Scope};
use super::wording;
use crate::model::{ComponentId, Role};
use crate::source::Span;
use crate::syntax::tree::{Broken, BrokenKind};

pub struct Namespace<'t> {
    pub entities: Entities<'t>,
    pub owners: Vec<Owner<'t>>,
    pub index: Indexer,
    /// The uses of names that were not found, by their places.
    pub missing: BTreeMap<Span, Missing<'t>>,
    /// Some file could not be read, so any name might be declared.
    pub partial: bool,
}

/// What has members with names of their own: a plant or a spec.
pub struct Owner<'t> {
    /// Absent where it is dormant.
    pub id: Option<ComponentId>,
    pub role: Role,
    /// The name over its body: its own, or that of its template.
    pub title: &'t str,
    /// As a model refers to it.
    pub written: String,
    pub symbol: SymbolId,
    pub table: TableId,
    /// False for a second component of one name, and where its name is not known.
    pub unique: bool,
    /// Its template is not known, so it may have any member.
    pub opaque: bool,
    /// The plain names of its variables, which hide outer names even before they are declared.
    pub variables: FxHashSet<String>,
}

pub struct Missing<'t> {
    pub key: Key<'t>,
    /// With the indices.
    pub span: Span,
    pub wanted: Wanted,
    /// The component that it should be a member of; otherwise it was looked for in the scope.
    pub within: Option<OwnerId>,
    pub scope: Scope<'t>,
}

/// What [`Namespace::declare`] made.
pub struct Declared {
    pub entity: EntityId,
    pub symbol: SymbolId,
    /// False for a second declaration of a name, and where the name is not known.
    pub unique: bool,
}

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

impl<'t> Namespace<'t> {
    pub fn new(partial: bool) -> Self {
        Self {
            entities: Entities::new(),
            owners: vec![],
            index: Indexer::default(),
            missing: BTreeMap::new(),
            partial,
        }
    }

    /// The table of the component that the scope is in, or else of the model.
    pub fn table_of(&self, scope: &Scope<'t>) -> TableId {
        scope.owner.map_or(TableId::GLOBAL, |owner| self.owners[owner].table)
    }

    pub fn declare(
        &mut self,
        table: TableId,
        key: &Key<'t>,
        (kind, meaning): (SymbolKind, Meaning),
        extent: Span,
        scope: &Scope<'t>,
        reporter: &mut Reporter<'t>,
    ) -> Declared {
        let span = key.base.span;
        if kind == SymbolKind::Parameter {
            reporter.spend(ENTRY_COST, span, scope);
        } else {
            reporter.count_declaration(span, scope);
        }
        let owner = scope.owner.map(|owner| self.owners[owner].symbol);
        let symbol = self.index.declare(&key.base.text, kind, span, extent, owner);
        let name = key.full.clone().unwrap_or(Cow::Borrowed(&key.base.text));
        let entity = Entity { name, span, kind, symbol, meaning, used: false };
        let skipped = scope.skipped && table == self.table_of(scope);
        let (entity, earlier) = self.entities.add(table, key, entity, skipped);
        if let Some(earlier) = earlier {
            let first = (self.entities[earlier].span, self.entities[earlier].kind);
            reporter.report(scope, wording::names::declared_twice(key.text(), first, (span, kind)));
        }
        Declared { entity, symbol, unique: earlier.is_none() && key.full.is_some() }
    }

    /// Declares the names of a declaration with a syntax error, so that their uses raise nothing.
    pub fn declare_broken(
        &mut self,
        broken: &'t Broken,
        extent: Span,
        scope: &Scope<'t>,
        reporter: &mut Reporter<'t>,
    ) {
        let kind = match broken.kind {
            BrokenKind::Constant => SymbolKind::Constant,
            BrokenKind::Event | BrokenKind::Unknown => SymbolKind::Event,
            BrokenKind::Component => SymbolKind::Plant,
            BrokenKind::Variable => SymbolKind::Variable,
            BrokenKind::State => SymbolKind::State,
            _ => return,
        };
        for base in &broken.names {
            let key = Key { base, full: None };
            self.declare(
                self.table_of(scope),
                &key,
                (kind, Meaning::Broken),
                extent,
                scope,
                reporter,
            );
        }
    }

    fn find_in(
        &mut self,
        table: TableId,
        key: &Key<'t>,
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<Found> {
        let found = self.entities.find(table, key, wanted).map(Found::Exact).or_else(|| {
            let family = self.entities.family(table, &key.base.text, wanted)?;
            let any_index = key.full.is_none() || family.any_index || scope.dormant;
            any_index.then_some(Found::Like(family.first))
        })?;
        let entity = &mut self.entities[found.entity()?];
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

    /// As [`Self::find`], but a name that is not there will be reported.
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

    pub fn find_member(
        &mut self,
        owner: OwnerId,
        key: &Key<'t>,
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<Found> {
        let found = self.find_in(self.owners[owner].table, key, wanted, scope)?;
        (!matches!(self.entities[found.entity()?].meaning, Meaning::Parameter(_))).then_some(found)
    }

    pub fn note_missing(&mut self, missing: Missing<'t>) {
        if !self.partial || missing.within.is_some() {
            self.missing.entry(missing.span).or_insert(missing);
        }
    }

    /// Whether the name stands for a variable of the scope's component, declared yet or not.
    pub fn names_a_variable(&self, name: &str, scope: &Scope<'t>) -> bool {
        let mut counters = scope.frames().map_while(|frame| match frame {
            Frame::Counter { name, .. } => Some(name),
            Frame::Table(_) => None,
        });
        scope.owner.is_some_and(|owner| self.owners[owner].variables.contains(name))
            && !counters.any(|counter| counter == name)
    }
}
