//! Where a piece of text is being read: in which turn of which loops, and in which instance.

use std::rc::Rc;

use super::checker::Checker;
use super::index::{SymbolId, SymbolKind};
use super::names::{Key, TableId, Wanted};
use super::resolve::Found;
use super::wording;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::tree::{ExprKind, Name, Range};

/// The position of a component in [`Checker::owners`].
pub type OwnerId = usize;

#[derive(Clone)]
pub struct Scope<'t> {
    innermost: Rc<Link<'t>>,
    /// The component whose body this is.
    pub owner: Option<OwnerId>,
    instance: Option<Rc<Instantiation<'t>>>,
    /// The text is not part of the model: it is in an empty loop or in a template that has no
    /// instance. Its names and types are checked, its values are not.
    pub dormant: bool,
    /// In an empty loop of this same file or component, whose declarations the rest cannot use.
    pub skipped: bool,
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

/// How often the body of a loop or a quantifier counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turns {
    None,
    Some,
    Unknown,
}

/// The head of a loop or a quantifier.
pub struct Repetition<'t> {
    pub counter: &'t Name,
    pub range: &'t Range,
    pub extent: Span,
    /// What each turn declares at least, so that a hopeless loop is refused before it starts.
    pub declarations: usize,
}

impl<'t> Scope<'t> {
    pub fn global() -> Self {
        let innermost =
            Rc::new(Link { frame: Frame::Table(TableId::GLOBAL), depth: 0, outer: None });
        Self { innermost, owner: None, instance: None, dormant: false, skipped: false }
    }

    pub fn with(&self, frame: Frame<'t>) -> Self {
        let innermost =
            Rc::new(Link { frame, depth: self.depth() + 1, outer: Some(self.innermost.clone()) });
        Self { innermost, ..self.clone() }
    }

    /// The body of a component that is declared here.
    pub fn inside(&self, owner: OwnerId, table: TableId) -> Self {
        Self { owner: Some(owner), skipped: false, ..self.with(Frame::Table(table)) }
    }

    /// The scope of a template, as the instance `name` in `caller` sees it.
    pub fn instantiated(&self, name: String, span: Span, caller: &Self) -> Self {
        let instance = Some(Rc::new(Instantiation { name, span, caller: caller.clone() }));
        Self { instance, dormant: caller.dormant, ..self.clone() }
    }

    pub fn asleep(&self) -> Self {
        Self { dormant: true, ..self.clone() }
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

    pub fn instance_span(&self) -> Option<Span> {
        self.instance.as_ref().map(|instance| instance.span)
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

impl<'t> Checker<'t> {
    /// Runs `body` for each value of the counter. Where there is none, or the range is not known,
    /// it runs once with an unknown counter, so that the text is still checked.
    pub fn repeat(
        &mut self,
        head: &Repetition<'t>,
        scope: &Scope<'t>,
        body: &mut dyn FnMut(&mut Self, &Scope<'t>),
    ) -> Turns {
        let first = self.constant_int(&head.range.first, scope);
        let last = self.constant_int(&head.range.last, scope);
        let Name { text: name, span } = head.counter;
        let owner = scope.owner.map(|owner| self.owners[owner].symbol);
        let symbol = self.index.declare(name, SymbolKind::Counter, *span, head.extent, owner);
        let turn = |value| scope.with(Frame::Counter { name, value, symbol });
        let Some((first, last)) = first.zip(last).filter(|_| !scope.dormant) else {
            self.leave_out(scope);
            body(self, &turn(None));
            return Turns::Unknown;
        };
        self.index.describe(symbol, || format!("{name} in {first}..{last}"));
        if first > last {
            if (first, last) != (1, 0) && self.counts_down(head.range, scope) {
                let range = self.quote(head.range.span);
                self.report(scope, wording::warnings::backward_range(&range, first, last));
            }
            body(self, &Scope { dormant: true, skipped: true, ..turn(None) });
            return Turns::None;
        }
        let turns = last.abs_diff(first).saturating_add(1);
        self.admit_loop(turns, head.declarations, head.range.span, scope);
        for value in first..=last {
            if self.halted() {
                return Turns::Unknown;
            }
            body(self, &turn(Some(value)));
        }
        Turns::Some
    }

    /// `5..1` and `N..1`. Ranges such as `2..N` and `i + 1..3` are empty on purpose.
    fn counts_down(&mut self, range: &'t Range, scope: &Scope<'t>) -> bool {
        match (&range.first.kind, &range.last.kind) {
            (ExprKind::Integer(_), ExprKind::Integer(_)) => true,
            (ExprKind::Path(path), ExprKind::Integer(0 | 1)) => {
                let found = self.find(&Key::plain(&path.segments[0].name), Wanted::Value, scope);
                found.and_then(Found::exact).is_some()
            }
            _ => false,
        }
    }
}
