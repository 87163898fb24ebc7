//! Evaluates constants, expands loops, groups and templates, and declares every name.
//!
//! The model gets its events, components, states and variables. Whatever may name something that is
//! declared later goes on the [`Agenda`].

mod agenda;
mod constants;
mod events;
mod members;
mod owners;
mod templates;
mod variables;

pub use agenda::{Agenda, Body, Demand, FirstValue, Pending, StateSummary};
pub use constants::Override;

use rustc_hash::FxHashMap;

use crate::check::clock::{Clock, Tick};
use crate::check::draft::ModelDraft;
use crate::check::entities::{TableId, Wanted};
use crate::check::evaluate::{Evaluator, Guards, Premature, Repetition};
use crate::check::namespace::Namespace;
use crate::check::reporter::Reporter;
use crate::check::scope::{Frame, Scope};
use crate::check::value::{Duration, Measure, Value};
use crate::check::wording;
use crate::model::Event;
use crate::source::Span;
use crate::syntax::tree::{BrokenKind, Declaration, Expr, IndexedName, Item, Loop};
use constants::Constants;
use templates::{Template, TemplateText};

/// Groups and loops, one within the other, after expansion.
const DEEPEST_BLOCK: usize = 400;

/// What a list of declarations is the body of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Block {
    Model,
    Group,
    Loop,
}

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
        hoisted_groups: FxHashMap::default(),
        depth: 0,
        guards: Guards::default(),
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
    /// The scope inside each plain group that is hoisted and not yet declared, by its extent.
    hoisted_groups: FxHashMap<Span, Scope<'t>>,
    /// How many blocks are being declared, one within the other.
    depth: usize,
    guards: Guards,
    premature: Premature<'t>,
    agenda: Agenda<'t>,
}

impl<'t> Declarer<'_, 't> {
    fn evaluator(&mut self) -> Evaluator<'_, 't> {
        let Self { reporter, names, clock, guards, draft, premature, .. } = self;
        Evaluator {
            reporter,
            names,
            clock,
            guards,
            model: &draft.model,
            premature: Some(premature),
            probes: None,
        }
    }

    fn declare_all(&mut self, items: &'t [Item<Declaration>]) {
        let scope = Scope::global();
        let tick = self.read_model_options(items, &scope);
        if self.draft.model.timed {
            let span = tick.map(|(_, span)| span).unwrap_or_default();
            self.add_event(Event::unbounded("tick".into(), span), &scope);
        }
        let mut constants = Constants::default();
        self.hoist(items, Block::Model, (TableId::GLOBAL, true), &mut constants, &scope);
        if let Some((length, declaration)) = tick {
            self.clock.tick = Tick::Pending(declaration);
            self.evaluate_constants_of(length, &mut constants, &scope);
            self.define_tick(length, declaration, &scope);
        }
        self.evaluate_constants(&mut constants);
        self.reject_unknown_settings(&constants);
        self.declare_items(items, Block::Model, &scope);
        self.check_unused_templates();
        self.explain_premature_names();
        self.check_printed_names();
    }

    /// Now that every name is declared, each of these is unknown, or not what its place needs.
    fn explain_premature_names(&mut self) {
        for (path, wanted, scope) in std::mem::take(&mut self.premature) {
            let (written, before) =
                (self.reporter.quote(path.span), self.reporter.diagnostics.len());
            let mut evaluator = Evaluator { premature: None, ..self.evaluator() };
            let found = if wanted == Wanted::Value {
                let value = evaluator.read(path, &scope);
                match value.written() {
                    Some(_) => Some(wording::names::known_too_late(&written)),
                    None => value.kind().map(|kind| wording::types::not_constant(&written, kind)),
                }
            } else {
                evaluator
                    .resolve(path, wanted, &scope)
                    .map(|_| wording::names::known_too_late(&written))
            };
            if let Some(found) = found.filter(|_| self.reporter.diagnostics.len() == before) {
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
                Declaration::RoundingSafe => {
                    (self.clock.rounding, self.draft.model.safe_rounding) = (Some(item.span), true);
                }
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
    fn note_gaps(&mut self, items: &'t [Item<Declaration>], nested: bool) {
        for item in items {
            match &item.kind {
                Declaration::Loop(inner) => self.note_gaps(&inner.body, true),
                Declaration::Group(group) => self.note_gaps(&group.declarations, true),
                Declaration::Include(_) => self.names.partial = true,
                Declaration::Tick(_) | Declaration::Untimed => self.clock.uncertain |= nested,
                Declaration::Broken(broken) => {
                    let may_be = |kind| broken.kind == kind || broken.kind == BrokenKind::Unknown;
                    self.names.partial |= broken.kind == BrokenKind::Include;
                    self.draft.gaps.plants |=
                        [BrokenKind::Component, BrokenKind::Group, BrokenKind::Input]
                            .into_iter()
                            .any(may_be);
                    self.clock.uncertain |= may_be(BrokenKind::Tick);
                }
                _ => {}
            }
        }
    }

    /// Declares what this pass itself looks up: constants, enums and templates, also in plain groups.
    fn hoist(
        &mut self,
        items: &'t [Item<Declaration>],
        block: Block,
        (table, settable): (TableId, bool),
        constants: &mut Constants<'t>,
        scope: &Scope<'t>,
    ) {
        for item in items {
            match &item.kind {
                Declaration::Broken(broken) => {
                    self.names.declare_broken(broken, item.span, scope, self.reporter)
                }
                Declaration::Component(it) if it.parameters.is_some() => {
                    self.declare_template(TemplateText::Component(it), item.span, table, scope)
                }
                Declaration::Group(it) if it.parameters.is_some() => self.declare_template(
                    TemplateText::Group(it, item.span),
                    item.span,
                    table,
                    scope,
                ),
                Declaration::Group(it) if it.name.indices.is_empty() && block != Block::Loop => {
                    let (owner, inside) = self.open_with_body(&it.name, None, item.span, scope);
                    self.names.owners[owner].hoisted = true;
                    let table = (self.names.owners[owner].table, settable);
                    self.hoist(&it.declarations, Block::Group, table, constants, &inside);
                    self.hoisted_groups.insert(item.span, inside);
                }
                Declaration::Enum(it) => self.declare_enum(it, item.span, table, scope),
                Declaration::Constant(it) => {
                    self.declare_constant((it, item.span), (table, settable), constants, scope)
                }
                Declaration::Definition(it) if block == Block::Group => {
                    self.hide([&it.name], table)
                }
                Declaration::Input(it) if block == Block::Group => self.hide([&it.name], table),
                _ => {}
            }
        }
    }

    fn hide(&mut self, names: impl IntoIterator<Item = &'t IndexedName>, table: TableId) {
        let plain = names.into_iter().filter(|name| name.indices.is_empty());
        self.names.hiding.extend(plain.map(|name| (table, name.name.text.as_str())));
    }

    /// The body of a group or one turn of a loop, whose constants and templates go in this table.
    fn declare_block(
        &mut self,
        items: &'t [Item<Declaration>],
        block: Block,
        table: TableId,
        scope: &Scope<'t>,
    ) {
        // A group that holds an instance of itself has the same plain groups as the outer one.
        let (outer_groups, mut constants) =
            (std::mem::take(&mut self.hoisted_groups), Constants::default());
        self.hoist(items, block, (table, false), &mut constants, scope);
        self.evaluate_constants(&mut constants);
        self.declare_items(items, block, scope);
        self.hoisted_groups = outer_groups;
    }

    fn declare_items(&mut self, items: &'t [Item<Declaration>], block: Block, scope: &Scope<'t>) {
        self.depth += 1;
        for item in items {
            if self.depth > DEEPEST_BLOCK {
                self.reporter
                    .reach_limit(scope, wording::limits::nested_groups(item.span, DEEPEST_BLOCK));
            }
            if !self.reporter.spend(1, item.span, scope) {
                break;
            }
            self.declare_item(item, block, scope);
        }
        self.depth -= 1;
    }

    fn declare_item(&mut self, item: &'t Item<Declaration>, block: Block, scope: &Scope<'t>) {
        match &item.kind {
            Declaration::Loop(repeated) => self.declare_loop(repeated, item.span, scope),
            Declaration::Input(input) => self.declare_input(input, item.span, scope),
            Declaration::Initially(condition) => self.postpone_start(condition, item.span, scope),
            Declaration::Events(events) => self.declare_events(events, item.span, scope),
            Declaration::Component(it) if it.parameters.is_none() => {
                self.declare_component(it, item.span, scope)
            }
            Declaration::Group(it) if it.parameters.is_none() => {
                self.declare_group(it, item.span, scope)
            }
            Declaration::Definition(it) => self.declare_definition(it, item.span, scope),
            Declaration::Instance(instance) => self.declare_instance(instance, item.span, scope),
            Declaration::Requirement(it) => {
                self.postpone(Demand::Requirement(it), item.span, scope)
            }
            Declaration::Cover(cover) => self.postpone(Demand::Cover(cover), item.span, scope),
            Declaration::Tick(_)
            | Declaration::Untimed
            | Declaration::MarkingFresh
            | Declaration::RoundingSafe
            | Declaration::Include(_)
                if block != Block::Model =>
            {
                let found = wording::names::for_the_whole_model(
                    &self.reporter.quote(item.span),
                    block == Block::Loop,
                );
                self.reporter.report(scope, found)
            }
            _ => {}
        }
    }

    fn postpone_start(&mut self, condition: &'t Expr, span: Span, scope: &Scope<'t>) {
        self.reporter.count_declaration(span, scope);
        self.agenda.starts.push((condition, span, scope.clone()));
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
        // Constants, enums and templates take no index, so each turn keeps its own.
        let has_locals = body.iter().any(|item| match &item.kind {
            Declaration::Component(component) => component.parameters.is_some(),
            Declaration::Group(group) => group.parameters.is_some(),
            other => matches!(other, Declaration::Constant(_) | Declaration::Enum(_)),
        });
        let mut unrolled = self.evaluator().unroll(&head, scope);
        while let Some(turn) = unrolled.next_turn(self.reporter) {
            let table = if has_locals { self.names.entities.new_table() } else { TableId::GLOBAL };
            let turn = if has_locals { turn.with(Frame::Table(table)) } else { turn };
            self.declare_block(body, Block::Loop, table, &turn);
        }
    }
}
