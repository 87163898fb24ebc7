//! The tables of declared names: one for the model, one for each owner of members, and one for each
//! turn of a loop that declares constants, enums or templates.

use std::borrow::Cow;
use std::fmt::{Display, Write};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::index::{SymbolId, SymbolKind};
use super::value::{Type, Value};
use crate::model::{Enumeration, EventId, Interval, Role, StateId, VariableId};
use crate::source::Span;
use crate::syntax::tree::{self, Name};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TableId(u32);

impl TableId {
    pub const GLOBAL: Self = Self(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct EntityId(u32);

/// The position of a component, a group, an enum or an input among the owners of members.
pub type OwnerId = usize;

/// One expansion of a declaration. An id is absent where it is not part of the model.
pub enum Meaning {
    Constant(Value),
    Parameter(Value),
    /// A parameter whose type is this template, and the instance that it stands for.
    Instance(SymbolId, Option<OwnerId>),
    /// A `let` or an `output`.
    Definition(Value),
    Event(Option<EventId>),
    Variable(Option<VariableId>, Option<Type>),
    /// It is read like a variable, and has events like a component.
    Input(Option<VariableId>, Option<Type>, OwnerId),
    Enum(Arc<Enumeration>, OwnerId),
    State(Option<StateId>),
    /// A plant, a spec or a group.
    Component(OwnerId),
    Template(usize),
    Requirement,
    /// Its declaration has a syntax error, so any use of it passes.
    Broken,
}

/// What the place of a name calls for. An event, a state and a component may share a name, as they
/// often do in imported models, because no place takes more than one of them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Wanted {
    Event,
    /// A constant, a parameter or a variable, by itself.
    Value,
    /// A state or a variable, after its component.
    Reading,
    Variable,
    State,
    /// Whatever has members.
    Component,
    Template,
    Enum,
    /// An enum or a template, as the type of a parameter.
    Type,
}

pub struct Entity<'t> {
    /// With its indices: `M[1]`.
    pub name: Cow<'t, str>,
    pub span: Span,
    pub kind: SymbolKind,
    pub symbol: SymbolId,
    pub meaning: Meaning,
    pub used: bool,
}

/// A name as declared or used, with the values of its indices.
#[derive(Clone)]
pub struct Key<'t> {
    pub base: &'t Name,
    /// Absent where an index is not known.
    pub full: Option<Cow<'t, str>>,
    /// Those of them that are known numbers.
    pub indices: SmallVec<[i64; 2]>,
}

/// The declarations that share a name and differ in their indices.
#[derive(Clone, Copy)]
pub struct Family {
    pub first: EntityId,
    pub last: EntityId,
    /// Some member's index is not known, so any index may be right.
    pub any_index: bool,
    /// It is only declared in loops that are empty.
    pub skipped: bool,
}

pub struct Entities<'t> {
    all: Vec<Entity<'t>>,
    tables: Vec<Vec<EntityId>>,
    exact: FxHashMap<(TableId, Cow<'t, str>), SmallVec<[EntityId; 2]>>,
    families: FxHashMap<(TableId, &'t str), Vec<Family>>,
    /// For each index of a name, from the least value that it is declared with to the greatest.
    extents: FxHashMap<(TableId, &'t str), Vec<Interval>>,
}

impl Meaning {
    pub fn suits(&self, wanted: Wanted) -> bool {
        match self {
            Self::Broken => true,
            Self::Event(_) | Self::Parameter(Value::Event(_)) => wanted == Wanted::Event,
            Self::Parameter(_) => wanted == Wanted::Value,
            Self::Constant(_) | Self::Definition(_) => {
                matches!(wanted, Wanted::Value | Wanted::Reading)
            }
            Self::Input(..) => {
                matches!(wanted, Wanted::Value | Wanted::Reading | Wanted::Component)
            }
            Self::Enum(..) => matches!(wanted, Wanted::Component | Wanted::Enum | Wanted::Type),
            Self::Variable(..) => {
                matches!(wanted, Wanted::Value | Wanted::Reading | Wanted::Variable)
            }
            Self::State(_) => matches!(wanted, Wanted::Reading | Wanted::State),
            Self::Component(_) | Self::Instance(..) => wanted == Wanted::Component,
            Self::Template(_) => matches!(wanted, Wanted::Template | Wanted::Type),
            Self::Requirement => false,
        }
    }

    fn clashes_with(&self, other: &Self) -> bool {
        let one_way = |a: &Self, b: &Self| match (a, b) {
            (Self::Requirement, Self::Requirement) => true,
            (Self::Requirement | Self::Broken, _) | (_, Self::Requirement | Self::Broken) => false,
            (Self::Parameter(_) | Self::Instance(..), Self::State(_)) => false,
            (Self::Constant(_) | Self::Parameter(_) | Self::Instance(..), _) => true,
            (Self::Variable(..) | Self::Definition(_) | Self::Input(..), _) => true,
            (Self::Component(_) | Self::Enum(..), Self::Template(_) | Self::Enum(..)) => true,
            _ => std::mem::discriminant(a) == std::mem::discriminant(b),
        };
        one_way(self, other) || one_way(other, self)
    }
}

impl<'t> Key<'t> {
    pub fn plain(name: &'t Name) -> Self {
        Self { base: name, full: Some(Cow::Borrowed(&name.text)), indices: SmallVec::new() }
    }

    /// With one more index, which may be unknown.
    pub fn indexed(mut self, index: Option<i64>) -> Self {
        self.indices.extend(index);
        self.labelled(index)
    }

    /// With one more index, of any type.
    pub fn labelled(mut self, index: Option<impl Display>) -> Self {
        match (index, &mut self.full) {
            (Some(index), Some(full)) => drop(write!(full.to_mut(), "[{index}]")),
            _ => self.full = None,
        }
        self
    }

    pub fn text(&self) -> &str {
        self.full.as_deref().unwrap_or(&self.base.text)
    }

    pub fn is_indexed(&self) -> bool {
        !matches!(self.full, Some(Cow::Borrowed(_)))
    }
}

impl<'t> std::ops::Index<EntityId> for Entities<'t> {
    type Output = Entity<'t>;

    fn index(&self, id: EntityId) -> &Entity<'t> {
        &self.all[id.0 as usize]
    }
}

impl std::ops::IndexMut<EntityId> for Entities<'_> {
    fn index_mut(&mut self, id: EntityId) -> &mut Self::Output {
        &mut self.all[id.0 as usize]
    }
}

impl<'t> Entities<'t> {
    pub fn new() -> Self {
        let (exact, families, extents) = Default::default();
        Self { all: vec![], tables: vec![vec![]], exact, families, extents }
    }

    pub fn new_table(&mut self) -> TableId {
        self.tables.push(vec![]);
        TableId(self.tables.len() as u32 - 1)
    }

    /// What can be named in the table, in the order of declaration.
    pub fn entries(&self, table: TableId) -> &[EntityId] {
        &self.tables[table.0 as usize]
    }

    /// Everything of that name, of any kind.
    pub fn named(&self, table: TableId, name: Cow<'t, str>) -> &[EntityId] {
        self.exact.get(&(table, name)).map_or(&[], |found| found)
    }

    pub fn find(&self, table: TableId, key: &Key<'t>, wanted: Wanted) -> Option<EntityId> {
        let named = self.named(table, key.full.clone()?);
        named.iter().copied().find(|&id| self[id].meaning.suits(wanted))
    }

    pub fn family(&self, table: TableId, base: &'t str, wanted: Wanted) -> Option<Family> {
        let families = self.families.get(&(table, base))?.iter().copied();
        families.filter(|it| self[it.first].meaning.suits(wanted)).max_by_key(|it| it.any_index)
    }

    pub fn extent(&self, table: TableId, base: &'t str, index: usize) -> Option<Interval> {
        self.extents.get(&(table, base))?.get(index).copied()
    }

    /// Adds the entity. Where an earlier one has its name, that one keeps it and is returned too.
    pub fn add(
        &mut self,
        table: TableId,
        key: &Key<'t>,
        entity: Entity<'t>,
        skipped: bool,
    ) -> (EntityId, Option<EntityId>) {
        let id = EntityId(self.all.len() as u32);
        self.all.push(entity);
        let entities = &self.all;
        let meaning = |id: EntityId| &entities[id.0 as usize].meaning;
        if key.is_indexed() || skipped {
            let any_index = key.full.is_none() && !skipped;
            let families = self.families.entry((table, &key.base.text)).or_default();
            let kind = |id| std::mem::discriminant(meaning(id));
            match families.iter_mut().find(|family| kind(family.first) == kind(id)) {
                Some(_) if skipped => {}
                Some(family) if family.skipped => {
                    *family = Family { first: id, last: id, any_index, skipped }
                }
                Some(family) => {
                    (family.last, family.any_index) = (id, family.any_index || any_index)
                }
                None => families.push(Family { first: id, last: id, any_index, skipped }),
            }
        }
        let Some(name) = key.full.clone().filter(|_| !skipped) else { return (id, None) };
        if !key.indices.is_empty() {
            let extents = self.extents.entry((table, &key.base.text)).or_default();
            for (position, value) in key.indices.iter().copied().map(Interval::point).enumerate() {
                match extents.get_mut(position) {
                    Some(extent) => *extent = extent.hull(value),
                    None => extents.push(value),
                }
            }
        }
        let named = self.exact.entry((table, name)).or_default();
        let earlier = named.iter().copied().find(|&old| meaning(old).clashes_with(meaning(id)));
        let shadowed =
            |old| std::mem::discriminant(meaning(old)) == std::mem::discriminant(meaning(id));
        if !named.iter().copied().any(shadowed) {
            named.push(id);
            self.tables[table.0 as usize].push(id);
        }
        (id, earlier)
    }
}

pub fn role_of(role: tree::Role) -> Role {
    match role {
        tree::Role::Plant => Role::Plant,
        tree::Role::Spec => Role::Spec,
    }
}
