//! Where a piece of text is being read: in which turn of which loops, and in which instance.

use std::rc::Rc;

use super::entities::{OwnerId, TableId};
use super::index::SymbolId;
use super::wording;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

#[derive(Clone)]
pub struct Scope<'t> {
    innermost: Rc<Link<'t>>,
    /// The innermost component or group whose body this is.
    pub owner: Option<OwnerId>,
    instance: Option<Rc<Instantiation<'t>>>,
    /// The text is not part of the model: it is in an empty loop or in a template that has no
    /// instance. Its names and types are checked, its values are not.
    pub dormant: bool,
    /// In an empty loop of this same file or component, whose declarations the rest cannot use.
    pub skipped: bool,
    /// The text says what a machine can do, so it reads no spec.
    pub physical: bool,
}

struct Link<'t> {
    frame: Frame<'t>,
    depth: usize,
    outer: Option<Rc<Link<'t>>>,
}

#[derive(Clone, Copy)]
pub enum Frame<'t> {
    Counter { name: &'t str, value: Option<i64>, symbol: SymbolId },
    Table(TableId),
}

struct Instantiation<'t> {
    name: String,
    span: Span,
    caller: Scope<'t>,
}

impl<'t> Scope<'t> {
    pub fn global() -> Self {
        let innermost =
            Rc::new(Link { frame: Frame::Table(TableId::GLOBAL), depth: 0, outer: None });
        Self {
            innermost,
            owner: None,
            instance: None,
            dormant: false,
            skipped: false,
            physical: false,
        }
    }

    pub fn with(&self, frame: Frame<'t>) -> Self {
        let innermost =
            Rc::new(Link { frame, depth: self.depth() + 1, outer: Some(self.innermost.clone()) });
        Self { innermost, ..self.clone() }
    }

    /// The body of a component or a group that is declared here.
    pub fn inside(&self, owner: OwnerId, table: TableId) -> Self {
        Self { owner: Some(owner), skipped: false, ..self.with(Frame::Table(table)) }
    }

    /// The scope of a template, as the instance `name` in `caller` sees it.
    pub fn instantiated(&self, name: String, span: Span, caller: &Self) -> Self {
        let instance = Some(Rc::new(Instantiation { name, span, caller: caller.clone() }));
        Self { instance, dormant: caller.dormant, ..self.clone() }
    }

    /// The same place, for text that is checked but not part of the model.
    pub fn as_dormant(&self) -> Self {
        Self { dormant: true, ..self.clone() }
    }

    /// The same place, as the body of an empty loop.
    pub fn as_skipped(&self) -> Self {
        Self { skipped: true, ..self.as_dormant() }
    }

    pub fn as_physical(&self) -> Self {
        Self { physical: true, ..self.clone() }
    }

    /// The places of the instances that this is expanded in, from the innermost out.
    pub fn instances(&self) -> impl Iterator<Item = Span> {
        std::iter::successors(self.instance.as_deref(), |it| it.caller.instance.as_deref())
            .map(|it| it.span)
    }

    /// How many frames a look-up may have to pass.
    pub fn depth(&self) -> usize {
        self.innermost.depth
    }

    /// From the innermost out.
    pub fn frames(&self) -> impl Iterator<Item = Frame<'t>> {
        std::iter::successors(Some(&*self.innermost), |link| link.outer.as_deref())
            .map(|link| link.frame)
    }

    /// The loop counters with their values, outermost first: `i = 1, j = 2`.
    pub fn counters(&self) -> Option<String> {
        let mut known: Vec<_> = (self.frames())
            .filter_map(|frame| match frame {
                Frame::Counter { name, value, .. } => Some(format!("{name} = {}", value?)),
                Frame::Table(_) => None,
            })
            .collect();
        known.reverse();
        (!known.is_empty()).then(|| known.join(", "))
    }

    /// Adds the instance that the diagnostic was found in.
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        let Some(instance) = &self.instance else { return diagnostic };
        wording::in_instance(diagnostic, instance.span, &instance.name, instance.caller.counters())
    }
}
