//! Says why a name was not found, once every name and every use is known.

mod suggest;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::check::draft::Gaps;
use crate::check::entities::{Entity, EntityId, Key, OwnerId, TableId, Wanted};
use crate::check::index::{SymbolId, SymbolKind};
use crate::check::namespace::{Missing, Namespace};
use crate::check::reporter::Reporter;
use crate::check::scope::Frame;
use crate::check::wording::{self, names::Hint};
use crate::diagnostic::nearest;
use crate::source::Span;
use crate::syntax::intended_type;
use suggest::Dictionary;

/// The members of a larger component are not listed.
const FEW_MEMBERS: usize = 16;

/// Look-up tables that only a model with mistakes needs.
#[derive(Default)]
struct Caches<'t> {
    dictionaries: FxHashMap<(TableId, Wanted), Dictionary<EntityId>>,
    /// The first component with a member of each name.
    members: FxHashMap<Wanted, FxHashMap<Cow<'t, str>, OwnerId>>,
    /// The diagnostic for a name whose declaration seems to be missing or misspelt.
    undeclared: FxHashMap<(&'t str, Wanted, Option<SymbolId>), usize>,
}

pub fn report<'t>(names: &mut Namespace<'t>, gaps: &mut Gaps, reporter: &mut Reporter<'t>) {
    let missing = std::mem::take(&mut names.missing);
    Adviser { names, gaps, reporter }.report_all(missing.into_values());
}

fn built_in_type(missing: &Missing) -> Option<Hint> {
    let word = intended_type(&missing.key.base.text)?;
    let fits = missing.wanted == Wanted::Type || missing.wanted == Wanted::Enum && word == "bool";
    fits.then_some(Hint::Keyword(word))
}

struct Adviser<'a, 't> {
    names: &'a Namespace<'t>,
    gaps: &'a mut Gaps,
    reporter: &'a mut Reporter<'t>,
}

impl<'t> Adviser<'_, 't> {
    fn report_all(&mut self, all: impl Iterator<Item = Missing<'t>>) {
        let mut caches = Caches::default();
        for missing in all {
            self.reporter.check_budget();
            if self.reporter.halted() {
                return;
            }
            let tables = self.names.tables(missing.within, &missing.scope);
            let hint = self.index_hint(&missing, &tables);
            if hint.is_some() || !self.report_wrong_kind(&missing, &tables, &mut caches) {
                self.report_unknown(&missing, &tables, hint, &mut caches);
            }
        }
    }

    /// Where the name exists, but not with these indices.
    fn index_hint(&self, missing: &Missing<'t>, tables: &[TableId]) -> Option<Hint> {
        let Missing { key, wanted, .. } = missing;
        tables.iter().find_map(|&table| {
            let Some(family) = self.names.entities.family(table, &key.base.text, *wanted) else {
                let plain = self.names.entities.find(table, &Key::plain(key.base), *wanted)?;
                return key.is_indexed().then(|| Hint::NoIndex(self.names.entities[plain].span));
            };
            let (first, last) =
                (&self.names.entities[family.first], &self.names.entities[family.last]);
            Some(match family.skipped {
                true => Hint::EmptyLoop(first.span),
                false => Hint::Indices(first.span, first.name.to_string(), last.name.to_string()),
            })
        })
    }

    fn report_wrong_kind(
        &mut self,
        missing: &Missing<'t>,
        tables: &[TableId],
        caches: &mut Caches<'t>,
    ) -> bool {
        let Some(name) = &missing.key.full else { return false };
        let named = tables.iter().flat_map(|&table| self.names.entities.named(table, name.clone()));
        let Some(&other) = named.into_iter().next() else { return false };
        let other = (self.names.entities[other].span, self.names.entities[other].kind);
        let example = match (missing.wanted, missing.scope.owner) {
            (Wanted::Value, _) => self.qualified(missing, caches),
            _ => None,
        };
        let Missing { span, wanted, ref scope, .. } = *missing;
        let in_component =
            scope.owner.is_some_and(|owner| self.names.owners[owner].role().is_some());
        let found = wording::names::wrong_kind(name, span, other, wanted, example, in_component);
        self.reporter.report(&missing.scope, found);
        true
    }

    fn report_unknown(
        &mut self,
        missing: &Missing<'t>,
        tables: &[TableId],
        hint: Option<Hint>,
        caches: &mut Caches<'t>,
    ) {
        let mut undeclared = false;
        let hint = hint.or_else(|| self.qualified(missing, caches).map(Hint::Qualify));
        let hint = hint.or_else(|| self.shared_event(missing));
        let hint = hint.or_else(|| built_in_type(missing));
        let hint = hint.or_else(|| self.nearest_counter(missing)).unwrap_or_else(|| {
            let Some(near) = self.nearest_entity(missing, tables, caches) else {
                undeclared = true;
                return Hint::Declare(self.few_members(missing));
            };
            let near = &self.names.entities[near];
            undeclared = !near.used;
            if self.gaps.plant_events.remove(&missing.span) {
                self.gaps.meant_events.insert(Span { end: near.span.start, ..near.span });
            }
            Hint::Near(self.base_name(near).into(), Some(near.span))
        });
        let within = missing.within.map(|owner| &self.names.owners[owner]);
        let kind = match missing.wanted {
            Wanted::State => Wanted::Reading,
            Wanted::Variable => Wanted::Value,
            other => other,
        };
        let identity = (&*missing.key.base.text, kind, within.map(|it| it.symbol));
        if undeclared && let Some(&earlier) = caches.undeclared.get(&identity) {
            return wording::names::also_used(
                &mut self.reporter.diagnostics[earlier],
                missing.span,
            );
        }
        let within = within.map(|owner| (owner.title, owner.kind));
        let found =
            wording::names::unknown(&missing.key, missing.span, missing.wanted, within, hint);
        let turn = missing.scope.counters().filter(|_| missing.key.is_indexed());
        let position = self.reporter.diagnostics.len();
        self.reporter.report(&missing.scope, wording::in_turn(found, turn));
        if undeclared && position < self.reporter.diagnostics.len() {
            caches.undeclared.insert(identity, position);
        }
    }

    /// `Press.Idle`, for an `Idle` that lacks its component.
    fn qualified(&self, missing: &Missing<'t>, caches: &mut Caches<'t>) -> Option<String> {
        let wanted = match (missing.wanted, missing.within) {
            (Wanted::Value, None) => Wanted::Reading,
            (Wanted::Event, None) => Wanted::Event,
            _ => return None,
        };
        let members = caches.members.entry(wanted).or_insert_with(|| {
            let mut members = FxHashMap::default();
            for (id, owner) in
                self.names.owners.iter().enumerate().filter(|(_, it)| !it.written.is_empty())
            {
                for member in self
                    .names
                    .entities
                    .entries(owner.table)
                    .iter()
                    .map(|&it| &self.names.entities[it])
                {
                    if member.meaning.suits(wanted) && member.kind != SymbolKind::Parameter {
                        members.entry(member.name.clone()).or_insert(id);
                    }
                }
            }
            members
        });
        let owner = &self.names.owners[*members.get(missing.key.full.as_ref()?)?];
        Some(format!("{}.{}", owner.written, self.reporter.sources.slice(missing.span)))
    }

    /// For `Press.start`, where `start` is declared outside every component.
    fn shared_event(&self, missing: &Missing<'t>) -> Option<Hint> {
        missing.within.filter(|_| missing.wanted == Wanted::Event)?;
        let event = self.names.entities.find(TableId::GLOBAL, &missing.key, Wanted::Event)?;
        let event = &self.names.entities[event];
        (event.kind == SymbolKind::Event).then_some(Hint::Shared(event.span))
    }

    /// What could stand here, if it is a member of a component that has only a few.
    fn few_members(&self, missing: &Missing<'t>) -> Vec<String> {
        let entries = missing
            .within
            .map_or(&[][..], |owner| self.names.entities.entries(self.names.owners[owner].table));
        let members = (if entries.len() <= FEW_MEMBERS { entries } else { &[] })
            .iter()
            .map(|&id| &self.names.entities[id]);
        let suitable = members
            .filter(|it| it.meaning.suits(missing.wanted) && it.kind != SymbolKind::Parameter);
        suitable.map(|member| member.name.to_string()).collect()
    }

    /// Without its indices. The events of an input have no symbols of their own.
    fn base_name<'e>(&'e self, entity: &'e Entity<'t>) -> &'e str {
        let symbol = self.names.index.get(entity.symbol);
        if symbol.kind == entity.kind {
            &symbol.name
        } else {
            entity.name.split('[').next().unwrap_or_default()
        }
    }

    fn nearest_counter(&self, missing: &Missing<'t>) -> Option<Hint> {
        let counters = missing.scope.frames().filter_map(|frame| match frame {
            Frame::Counter { name, .. } if missing.wanted == Wanted::Value => Some(name),
            _ => None,
        });
        nearest(&missing.key.base.text, counters).map(|name| Hint::Near(name.to_owned(), None))
    }

    fn nearest_entity(
        &self,
        missing: &Missing<'t>,
        tables: &[TableId],
        caches: &mut Caches<'t>,
    ) -> Option<EntityId> {
        let Missing { key, wanted, .. } = missing;
        for &table in tables {
            caches.dictionaries.entry((table, *wanted)).or_insert_with(|| {
                let entries = self.names.entities.entries(table).iter().copied();
                let suitable = entries.filter(|&id| self.names.entities[id].meaning.suits(*wanted));
                Dictionary::new(suitable.map(|id| (self.base_name(&self.names.entities[id]), id)))
            });
        }
        let dictionaries = tables.iter().map(|&table| &caches.dictionaries[&(table, *wanted)]);
        let close: Vec<_> = dictionaries.flat_map(|it| it.around(&key.base.text)).collect();
        let best = nearest(&key.base.text, close.iter().map(|(name, _)| *name))?;
        close.iter().find(|(name, _)| *name == best).map(|&(_, entity)| entity)
    }
}
