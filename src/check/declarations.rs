//! The first pass over the declarations of the model and of its loops.

use super::checker::Checker;
use super::names::TableId;
use super::scope::{Frame, Repetition, Scope};
use super::time::Tick;
use super::wording;
use crate::source::Span;
use crate::syntax::tree::{BrokenKind, Declaration, Expr, Item, Loop};

impl<'t> Checker<'t> {
    pub fn declare_all(&mut self, items: &'t [Item<Declaration>]) {
        let scope = Scope::global();
        let tick = self.read_model_options(items, &scope);
        if self.model.timed {
            self.add_tick_event(tick.map(|(_, span)| span).unwrap_or_default());
        }
        self.hoist(items, TableId::GLOBAL, &scope);
        let mut constants = self.declare_constants(items, TableId::GLOBAL, &scope);
        if let Some((length, declaration)) = tick {
            self.clock.tick = Tick::Pending(declaration);
            self.evaluate_constants_of(length, &mut constants, &scope);
            self.define_tick(length, declaration, &scope);
        }
        self.evaluate_constants(&mut constants, &scope);
        self.reject_unknown_settings(&constants);
        self.declare_items(items, false, &scope);
        self.check_unused_templates();
        self.explain_premature_names();
        self.check_printed_names();
    }

    /// Reads what holds for the whole model. Returns the length of a tick and its declaration.
    fn read_model_options(
        &mut self,
        items: &'t [Item<Declaration>],
        scope: &Scope<'t>,
    ) -> Option<(&'t Expr, Span)> {
        let mut tick = None;
        for item in items {
            match &item.kind {
                Declaration::Untimed => self.clock.untimed = self.clock.untimed.or(Some(item.span)),
                Declaration::MarkingFresh => self.model.fresh_marking = true,
                Declaration::Tick(length) => match tick {
                    Some((_, first)) => {
                        self.report(scope, wording::time::two_ticks(first, item.span))
                    }
                    None => tick = Some((length, item.span)),
                },
                _ => {}
            }
        }
        self.note_doubts(items, false);
        self.clock.doubtful |= self.doubts.names;
        self.model.timed = self.clock.untimed.is_none();
        if let Some(((_, tick), untimed)) = tick.zip(self.clock.untimed) {
            self.report(scope, wording::time::tick_when_untimed(tick, untimed));
            // Either line may be the wrong one, so neither decides what else is a mistake.
            (self.clock.untimed, self.clock.doubtful, self.model.timed) = (None, true, true);
        }
        tick
    }

    /// Finds the declarations whose mistakes could make anything else look wrong.
    fn note_doubts(&mut self, items: &'t [Item<Declaration>], in_loop: bool) {
        for item in items {
            match &item.kind {
                Declaration::Loop(inner) => self.note_doubts(&inner.body, true),
                Declaration::Include(_) => self.doubts.names = true,
                Declaration::Tick(_) | Declaration::Untimed => self.clock.doubtful |= in_loop,
                Declaration::Broken(broken) => {
                    let may_be = |kind| broken.kind == kind || broken.kind == BrokenKind::Unknown;
                    self.doubts.names |= broken.kind == BrokenKind::Include;
                    self.doubts.plants |= may_be(BrokenKind::Component);
                    self.clock.doubtful |= may_be(BrokenKind::Tick);
                }
                _ => {}
            }
        }
    }

    /// Declares what the first pass itself looks up, apart from constants.
    fn hoist(&mut self, items: &'t [Item<Declaration>], table: TableId, scope: &Scope<'t>) {
        for item in items {
            match &item.kind {
                Declaration::Broken(broken) => self.declare_broken(broken, item.span, scope),
                Declaration::Component(template) if template.parameters.is_some() => {
                    self.declare_template(template, item.span, table, scope)
                }
                _ => {}
            }
        }
    }

    fn declare_items(&mut self, items: &'t [Item<Declaration>], in_loop: bool, scope: &Scope<'t>) {
        for item in items {
            if !self.spend(1, item.span, scope) {
                return;
            }
            match &item.kind {
                Declaration::Loop(repeated) => self.declare_loop(repeated, item.span, scope),
                _ => self.declare_item(item, in_loop, scope),
            }
        }
    }

    fn declare_item(&mut self, item: &'t Item<Declaration>, in_loop: bool, scope: &Scope<'t>) {
        match &item.kind {
            Declaration::Events(events) => self.declare_events(events, item.span, scope),
            Declaration::Component(component) if component.parameters.is_none() => {
                self.declare_component(component, item.span, scope)
            }
            Declaration::Instance(instance) => self.declare_instance(instance, item.span, scope),
            Declaration::Requirement(_) | Declaration::Cover(_) => self.postpone(item, scope),
            Declaration::Tick(_)
            | Declaration::Untimed
            | Declaration::MarkingFresh
            | Declaration::Include(_)
                if in_loop =>
            {
                self.report(scope, wording::names::in_a_loop(&self.quote(item.span)))
            }
            _ => {}
        }
    }

    fn declare_loop(&mut self, repeated: &'t Loop<Declaration>, extent: Span, scope: &Scope<'t>) {
        let Loop { variable: counter, range, body } = repeated;
        let declarations = body.iter().map(|item| match &item.kind {
            Declaration::Events(events) => events.names.len(),
            Declaration::Loop(_) | Declaration::Broken(_) => 0,
            _ => 1,
        });
        let head = Repetition { counter, range, extent, declarations: declarations.sum() };
        // Constants and templates take no index, so each turn keeps its own.
        let has_locals = body.iter().any(|item| match &item.kind {
            Declaration::Component(component) => component.parameters.is_some(),
            other => matches!(other, Declaration::Constant(_)),
        });
        self.repeat(&head, scope, &mut |checker, turn| {
            let table = if has_locals { checker.names.new_table() } else { TableId::GLOBAL };
            let turn = if has_locals { &turn.with(Frame::Table(table)) } else { turn };
            checker.hoist(body, table, turn);
            let mut constants = checker.declare_constants(body, table, turn);
            checker.evaluate_constants(&mut constants, turn);
            checker.declare_items(body, true, turn);
        });
    }
}
