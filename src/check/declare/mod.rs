//! Evaluates constants, expands loops and templates, and declares every name.
//!
//! The model gets its events, components, states and variables. Whatever may name something that is
//! declared later goes on the [`Agenda`].

mod agenda;
mod components;
mod constants;
mod events;
mod members;

pub use agenda::{Agenda, Body, Demand, Pending, StateSummary};
pub use constants::Override;

use crate::check::clock::{Clock, Tick};
use crate::check::draft::ModelDraft;
use crate::check::entities::TableId;
use crate::check::evaluate::{Evaluator, Premature, Repetition};
use crate::check::namespace::Namespace;
use crate::check::reporter::Reporter;
use crate::check::scope::{Frame, Scope};
use crate::check::value::{Duration, Measure, Value};
use crate::check::wording;
use crate::source::Span;
use crate::syntax::tree::{BrokenKind, Declaration, Expr, Item, Loop};
use components::Template;

/// Returns what is left to define, and a message for each setting that does not apply.
pub fn declare<'t>(
    items: &'t [Item<Declaration>],
    overrides: &'t [Override<'t>],
    draft: &mut ModelDraft<'t>,
    names: &mut Namespace<'t>,
    clock: &mut Clock,
    reporter: &mut Reporter<'t>,
) -> (Agenda<'t>, Vec<String>) {
    let mut declarer = Declarer {
        reporter,
        names,
        clock,
        draft,
        overrides,
        bad_settings: vec![],
        templates: vec![],
        premature: vec![],
        agenda: Agenda::default(),
    };
    declarer.declare_all(items);
    (declarer.agenda, declarer.bad_settings)
}

struct Declarer<'a, 't> {
    reporter: &'a mut Reporter<'t>,
    names: &'a mut Namespace<'t>,
    clock: &'a mut Clock,
    draft: &'a mut ModelDraft<'t>,
    overrides: &'t [Override<'t>],
    bad_settings: Vec<String>,
    templates: Vec<Template<'t>>,
    premature: Premature<'t>,
    agenda: Agenda<'t>,
}

impl<'t> Declarer<'_, 't> {
    fn evaluator(&mut self) -> Evaluator<'_, 't> {
        let Self { reporter, names, clock, draft, premature, .. } = self;
        Evaluator { reporter, names, clock, model: &draft.model, premature: Some(premature) }
    }

    fn declare_all(&mut self, items: &'t [Item<Declaration>]) {
        let scope = Scope::global();
        let tick = self.read_model_options(items, &scope);
        if self.draft.model.timed {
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

    /// Now that every name is declared, each of these is either unknown or not a constant.
    fn explain_premature_names(&mut self) {
        for (path, scope) in std::mem::take(&mut self.premature) {
            let mut evaluator = Evaluator { premature: None, ..self.evaluator() };
            if let Some(found) = evaluator.read(path, &scope).kind() {
                let found = wording::types::not_constant(&self.reporter.quote(path.span), found);
                self.reporter.report(&scope, found);
            }
        }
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
                Declaration::MarkingFresh => self.draft.model.fresh_marking = true,
                Declaration::Tick(length) => match tick {
                    Some((_, first)) => {
                        self.reporter.report(scope, wording::time::two_ticks(first, item.span))
                    }
                    None => tick = Some((length, item.span)),
                },
                _ => {}
            }
        }
        self.note_gaps(items, false);
        self.clock.uncertain |= self.names.partial;
        self.draft.model.timed = self.clock.untimed.is_none();
        if let Some(((_, tick), untimed)) = tick.zip(self.clock.untimed) {
            self.reporter.report(scope, wording::time::tick_when_untimed(tick, untimed));
            // Either line may be the wrong one, so neither decides what else is a mistake.
            (self.clock.untimed, self.clock.uncertain, self.draft.model.timed) = (None, true, true);
        }
        tick
    }

    fn define_tick(&mut self, length: &'t Expr, declaration: Span, scope: &Scope<'t>) {
        let value = self.evaluator().evaluate(length, scope);
        self.clock.tick = Tick::Faulty;
        match value {
            _ if self.clock.untimed.is_some() => {}
            Value::Duration(Some(Duration { amount, measure: Measure::Micros, .. }))
                if amount > 0 =>
            {
                self.clock.tick = Tick::Micros(amount, declaration);
                self.draft.model.tick_micros = Some(amount as u64);
            }
            Value::Error | Value::Duration(None) => {}
            _ => self
                .reporter
                .report(scope, wording::time::bad_tick(&self.reporter.quote(length.span))),
        }
    }

    /// Finds the declarations whose mistakes could make anything else look wrong.
    fn note_gaps(&mut self, items: &'t [Item<Declaration>], in_loop: bool) {
        for item in items {
            match &item.kind {
                Declaration::Loop(inner) => self.note_gaps(&inner.body, true),
                Declaration::Include(_) => self.names.partial = true,
                Declaration::Tick(_) | Declaration::Untimed => self.clock.uncertain |= in_loop,
                Declaration::Broken(broken) => {
                    let may_be = |kind| broken.kind == kind || broken.kind == BrokenKind::Unknown;
                    self.names.partial |= broken.kind == BrokenKind::Include;
                    self.draft.gaps.plants |= may_be(BrokenKind::Component);
                    self.clock.uncertain |= may_be(BrokenKind::Tick);
                }
                _ => {}
            }
        }
    }

    /// Declares what this pass itself looks up, apart from constants.
    fn hoist(&mut self, items: &'t [Item<Declaration>], table: TableId, scope: &Scope<'t>) {
        for item in items {
            match &item.kind {
                Declaration::Broken(broken) => {
                    self.names.declare_broken(broken, item.span, scope, self.reporter)
                }
                Declaration::Component(template) if template.parameters.is_some() => {
                    self.declare_template(template, item.span, table, scope)
                }
                _ => {}
            }
        }
    }

    fn declare_items(&mut self, items: &'t [Item<Declaration>], in_loop: bool, scope: &Scope<'t>) {
        for item in items {
            if !self.reporter.spend(1, item.span, scope) {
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
            Declaration::Input(_) | Declaration::Initially(_) => {
                self.reporter.unsupported(item.span, scope)
            }
            Declaration::Events(events) => self.declare_events(events, item.span, scope),
            Declaration::RoundingSafe => self.reporter.unsupported(item.span, scope),
            Declaration::Component(component) if component.parameters.is_none() => {
                self.declare_component(component, item.span, scope)
            }
            Declaration::Group(_) | Declaration::Definition(_) => {
                self.reporter.unsupported(item.span, scope)
            }
            Declaration::Instance(instance) => self.declare_instance(instance, item.span, scope),
            Declaration::Requirement(it) => {
                self.postpone(Demand::Requirement(it), item.span, scope)
            }
            Declaration::Cover(cover) => self.postpone(Demand::Cover(cover), item.span, scope),
            Declaration::Enum(_) => self.reporter.unsupported(item.span, scope),
            Declaration::Tick(_)
            | Declaration::Untimed
            | Declaration::MarkingFresh
            | Declaration::Include(_)
                if in_loop =>
            {
                let found = wording::names::in_a_loop(&self.reporter.quote(item.span));
                self.reporter.report(scope, found)
            }
            _ => {}
        }
    }

    fn postpone(&mut self, demand: Demand<'t>, span: Span, scope: &Scope<'t>) {
        // One with a name is counted when that is declared.
        if demand.name().is_none() {
            self.reporter.count_declaration(span, scope);
        }
        self.agenda.requirements.push((Item { kind: demand, span }, scope.clone()));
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
        let mut unrolled = self.evaluator().unroll(&head, scope);
        while let Some(turn) = unrolled.next_turn(self.reporter) {
            let table = if has_locals { self.names.entities.new_table() } else { TableId::GLOBAL };
            let turn = if has_locals { turn.with(Frame::Table(table)) } else { turn };
            self.hoist(body, table, &turn);
            let mut constants = self.declare_constants(body, table, &turn);
            self.evaluate_constants(&mut constants, &turn);
            self.declare_items(body, true, &turn);
        }
    }
}
