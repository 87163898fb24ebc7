//! Declares names and looks them up, and records both for editors.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::entities::{Entities, Entity, EntityId, Key, Meaning, OwnerId, TableId, Wanted};
use super::index::{Indexer, SymbolId, SymbolKind};
use super::reporter::{ENTRY_COST, Reporter};
use super::scope::{Frame, Scope};
use super::value::Type;
use super::wording;
use crate::model::{ComponentId, Interval, Role};
use crate::source::Span;
use crate::syntax::tree::{Broken, BrokenKind, Expr};

pub struct Namespace<'t> {
    pub entities: Entities<'t>,
    pub owners: Vec<Owner<'t>>,
    pub index: Indexer,
    /// The uses of names that were not found, by their places.
    pub missing: BTreeMap<Span, Missing<'t>>,
    /// Some file could not be read, so any name might be declared.
    pub partial: bool,
    /// The definitions and arguments that have no value yet, because they may name anything.
    pub deferred: FxHashMap<EntityId, Deferred<'t>>,
    /// For each template and enum, by where its name is declared: an owner with its members.
    pub samples: FxHashMap<Span, OwnerId>,
    /// The plain names of variables, inputs and definitions, which hide outer names even before they
    /// are declared.
    pub hiding: FxHashSet<(TableId, &'t str)>,
}

pub enum Deferred<'t> {
    Waiting { text: &'t Expr, scope: Scope<'t>, kind: Option<Type> },
    Started,
}

/// What has members with names of their own.
pub struct Owner<'t> {
    /// Absent where it is dormant, or is no component.
    pub id: Option<ComponentId>,
    /// A plant, a spec, a group, an enum or an input.
    pub kind: SymbolKind,
    /// As outputs print it: `H[1].Gate`.
    pub name: String,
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
    /// Its constants, enums and templates are declared before anything is expanded.
    pub hoisted: bool,
    /// For an input, its type.
    pub holds: Option<Type>,
}

impl Owner<'_> {
    pub fn role(&self) -> Option<Role> {
        match self.kind {
            SymbolKind::Plant | SymbolKind::Input => Some(Role::Plant),
            SymbolKind::Spec => Some(Role::Spec),
            _ => None,
        }
    }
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
            deferred: FxHashMap::default(),
            samples: FxHashMap::default(),
            hiding: FxHashSet::default(),
        }
    }

    /// The name that outputs give to what is declared in the scope.
    pub fn printed(&self, key: &Key<'t>, scope: &Scope<'t>, reporter: &mut Reporter<'t>) -> String {
        let name = match scope.owner {
            Some(owner) => format!("{}.{}", self.owners[owner].name, key.text()),
            None => key.text().to_owned(),
        };
        reporter.spend(name.len() as u64 / 16, key.base.span, scope);
        name
    }

    /// The table of the owner that the scope is in, or else of the model.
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

    /// Declares an event of an input. No text declares it, so editors know it by the input alone.
    pub fn declare_implied(&mut self, owner: OwnerId, key: &Key<'t>, meaning: Meaning) {
        let Owner { table, symbol, .. } = self.owners[owner];
        let (name, span) = (key.text().to_owned().into(), self.index.get(symbol).span);
        let entity = Entity { name, span, kind: SymbolKind::Event, symbol, meaning, used: false };
        self.entities.add(table, key, entity, false);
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
            BrokenKind::Group => SymbolKind::Group,
            BrokenKind::Definition => SymbolKind::Definition,
            BrokenKind::Enum => SymbolKind::Enum,
            BrokenKind::Input => SymbolKind::Input,
            _ => return,
        };
        for base in &broken.names {
            let key = Key { full: None, ..Key::plain(base) };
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
        if self.index.get(entity.symbol).name == key.base.text {
            self.index.refer(key.base.span, entity.symbol);
        }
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

    /// Among the members of an owner, or with none outward from the scope.
    pub fn find_within(
        &mut self,
        within: Option<OwnerId>,
        key: &Key<'t>,
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<Found> {
        match within {
            Some(owner) => self.find_member(owner, key, wanted, scope),
            None => self.find(key, wanted, scope),
        }
    }

    /// The values that an index of a name is declared with, where [`Self::find_within`] would look.
    pub fn extent(
        &self,
        within: Option<OwnerId>,
        (base, index): (&'t str, usize),
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<Interval> {
        let mut tables = self.tables(within, scope).into_iter();
        let table = tables.find(|&table| self.entities.family(table, base, wanted).is_some())?;
        self.entities.extent(table, base, index)
    }

    /// Where [`Self::find_within`] looks.
    pub fn tables(&self, within: Option<OwnerId>, scope: &Scope<'t>) -> Vec<TableId> {
        let table = |frame| if let Frame::Table(table) = frame { Some(table) } else { None };
        within.map_or_else(
            || scope.frames().filter_map(table).collect(),
            |owner| vec![self.owners[owner].table],
        )
    }

    pub fn find_member(
        &mut self,
        owner: OwnerId,
        key: &Key<'t>,
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<Found> {
        let found = self.find_in(self.owners[owner].table, key, wanted, scope)?;
        (self.entities[found.entity()?].kind != SymbolKind::Parameter).then_some(found)
    }

    /// Whether the entity's value is being worked out.
    pub fn is_started(&self, entity: EntityId) -> bool {
        matches!(self.deferred.get(&entity), Some(Deferred::Started))
    }

    pub fn note_missing(&mut self, missing: Missing<'t>) {
        if !self.partial || missing.within.is_some() {
            self.missing.entry(missing.span).or_insert(missing);
        }
    }

    /// Whether the name stands for something that can change, declared yet or not.
    pub fn names_a_variable(&self, name: &'t str, scope: &Scope<'t>) -> bool {
        let verdict = scope.frames().find_map(|frame| match frame {
            Frame::Counter { name: counter, .. } => (counter == name).then_some(false),
            Frame::Table(table) if self.hiding.contains(&(table, name)) => Some(true),
            Frame::Table(table) => {
                let mut named = self.entities.named(table, name.into()).iter();
                named
                    .any(|&entity| self.entities[entity].meaning.suits(Wanted::Value))
                    .then_some(false)
            }
        });
        verdict == Some(true)
    }
}
