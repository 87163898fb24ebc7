//! From a name as written to what it stands for.

use super::Evaluator;
use crate::check::entities::{Key, Meaning, OwnerId, Wanted};
use crate::check::namespace::{Found, Missing};
use crate::check::scope::Scope;
use crate::check::value::{Type, Value};
use crate::check::wording;
use crate::model::EventId;
use crate::source::Span;
use crate::syntax::tree::{IndexedName, Path};

pub fn is_tick(path: &Path) -> bool {
    matches!(&path.segments[..], [only] if only.name.text == "tick" && only.indices.is_empty())
}

/// Where the next name of a path is looked for.
#[derive(Clone, Copy)]
pub struct Holder {
    /// With none, outward from the scope.
    pub owner: Option<OwnerId>,
    /// False where the owner only stands in for one that is not known.
    pub exact: bool,
}

impl Holder {
    pub const SCOPE: Self = Self { owner: None, exact: true };
}

impl<'t> Evaluator<'_, 't> {
    /// The name, with its indices evaluated.
    pub fn key(&mut self, name: &'t IndexedName, scope: &Scope<'t>) -> Key<'t> {
        let key = self.plain_key(name, scope);
        name.indices.iter().fold(key, |key, index| key.indexed(self.constant_int(index, scope)))
    }

    pub fn plain_key(&mut self, name: &'t IndexedName, scope: &Scope<'t>) -> Key<'t> {
        self.reporter.spend(
            1 + (name.name.text.len() + scope.depth()) as u64 / 16,
            name.span,
            scope,
        );
        Key::plain(&name.name)
    }

    /// As [`Self::key`]. The events of an input have its values as their indices.
    fn member_key(&mut self, holder: Holder, name: &'t IndexedName, scope: &Scope<'t>) -> Key<'t> {
        let holds = holder.owner.and_then(|owner| self.names.owners[owner].holds.clone());
        let (Some(kind @ Type::Enum(_)), [index]) = (holds, &name.indices[..]) else {
            return self.key(name, scope);
        };
        let value = self.typed(index, &kind, scope);
        value.expr().and_then(|expr| self.fixed(expr, index.span, kind, scope));
        self.plain_key(name, scope).labelled(value.written())
    }

    /// Looks one name of a path up, and says nothing if it is not there.
    pub fn find_in(
        &mut self,
        holder: Holder,
        key: &Key<'t>,
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<Found> {
        match holder.exact {
            true => self.names.find_within(holder.owner, key, wanted, scope),
            false => self
                .names
                .find_within(holder.owner, key, wanted, &scope.as_dormant())?
                .entity()
                .map(Found::Like),
        }
    }

    /// As [`Self::find_in`], but a name that is not there will be reported.
    pub fn resolve_in(
        &mut self,
        holder: Holder,
        (key, span): (Key<'t>, Span),
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<Found> {
        let found = self.find_in(holder, &key, wanted, scope);
        // The owner that is meant may have members that its stand-in lacks.
        if found.is_none()
            && holder.exact
            && holder.owner.is_none_or(|owner| !self.names.owners[owner].opaque)
        {
            self.names.note_missing(Missing {
                key,
                span,
                wanted,
                within: holder.owner,
                scope: scope.clone(),
            });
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
        self.resolve_in(Holder { owner: Some(owner), exact: true }, (key, name.span), wanted, scope)
    }

    /// Where the members are of what was found as a [`Wanted::Component`].
    pub fn holder_of(&mut self, found: Found, span: Span, scope: &Scope<'t>) -> Option<Holder> {
        let entity = found.entity()?;
        self.force(entity, span, scope);
        let (owner, exact) = match self.names.entities[entity].meaning {
            Meaning::Component(owner)
            | Meaning::Enum(_, owner)
            | Meaning::Input(.., owner)
            | Meaning::Instance(_, Some(owner)) => (owner, found.exact().is_some()),
            Meaning::Instance(template, None) => {
                (*self.names.samples.get(&self.names.index.get(template).span)?, false)
            }
            _ => return None,
        };
        Some(Holder { owner: Some(owner), exact })
    }

    /// What a path with constant indices names, and the owner of that if the path has a dot.
    pub fn resolve(
        &mut self,
        path: &'t Path,
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<(Option<OwnerId>, Found)> {
        let (last, owners) = path.segments.split_last()?;
        let mut holder = Some(Holder::SCOPE);
        for name in owners {
            let key = self.key(name, scope);
            let found = holder.and_then(|holder| {
                self.resolve_in(holder, (key, name.span), Wanted::Component, scope)
            });
            holder = found.and_then(|found| self.holder_of(found, name.span, scope));
        }
        let key = self.member_key(holder.unwrap_or(Holder::SCOPE), last, scope);
        Some((holder?.owner, self.resolve_in(holder?, (key, last.span), wanted, scope)?))
    }

    /// What is declared before anything is expanded: a constant, an enum or a template, in the scope
    /// or in a plain group. The indices of the last name are ignored.
    pub fn find_hoisted(
        &mut self,
        path: &'t Path,
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<Found> {
        let (last, owners) = path.segments.split_last()?;
        let mut within = None;
        for name in owners {
            let found = self.names.find_within(
                within,
                &Key::plain(&name.name),
                Wanted::Component,
                scope,
            )?;
            within = match self.names.entities[found.entity()?].meaning {
                Meaning::Component(owner) | Meaning::Enum(_, owner) => Some(owner),
                Meaning::Broken => return Some(found),
                _ => None,
            };
            within.filter(|&owner| self.names.owners[owner].hoisted && name.indices.is_empty())?;
        }
        self.names.find_within(within, &Key::plain(&last.name), wanted, scope)
    }

    /// As [`Self::find_hoisted`], for a type or a template. One that is not there will be reported.
    pub fn resolve_hoisted(
        &mut self,
        path: &'t Path,
        wanted: Wanted,
        scope: &Scope<'t>,
    ) -> Option<&Meaning> {
        let has_index = path.segments.last().is_some_and(|last| !last.indices.is_empty());
        let found = self.find_hoisted(path, wanted, scope).filter(|_| !has_index);
        if let Some(premature) = self.premature.as_mut().filter(|_| found.is_none()) {
            premature.push((path, wanted, scope.clone()));
        }
        Some(&self.names.entities[found?.exact()?].meaning)
    }

    pub fn event(&mut self, path: &'t Path, scope: &Scope<'t>) -> Option<EventId> {
        if is_tick(path) {
            if let Some(untimed) = self.clock.untimed {
                let found = wording::time::tick_when_untimed(path.span, untimed);
                self.reporter.report_value(scope, found);
            }
            return self.model.tick();
        }
        let entity = self.resolve(path, Wanted::Event, scope)?.1.exact()?;
        self.force(entity, path.span, scope);
        match self.names.entities[entity].meaning {
            Meaning::Event(id) | Meaning::Parameter(Value::Event(id)) => id,
            _ => None,
        }
    }
}
