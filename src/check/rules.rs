//! Reads the statements of a rules file, in the outermost scope of a model that has no mistake.

use rustc_hash::FxHashMap;

use crate::check::entities::{Key, Meaning, TableId, Wanted};
use crate::check::evaluate::{DEEPEST, Evaluator, Probes};
use crate::check::index::SymbolKind;
use crate::check::scope::Scope;
use crate::check::value::{Type, Value};
use crate::check::{search, wording};
use crate::diagnostic::Diagnostic;
use crate::model::{EventId, Literal, Model, Rule, RuleLine, Rulebook, Serving};
use crate::source::Span;
use crate::syntax::tree::{BrokenKind, Expr, Item, Name, Path, Statement};

/// What the statements say, but for the circuit, which the evaluator holds.
#[derive(Default)]
pub struct Said {
    lines: Vec<RuleLine>,
    starts: Vec<(Literal, Span)>,
}

struct Reader<'a, 't> {
    evaluator: Evaluator<'a, 't>,
    scope: Scope<'t>,
    said: Said,
    /// Where each event is named in an `allow`.
    allowed: FxHashMap<EventId, Span>,
}

pub fn read<'t>(statements: &'t [Item<Statement>], evaluator: Evaluator<'_, 't>) -> Said {
    let (said, allowed) = Default::default();
    let mut reader = Reader { evaluator, scope: Scope::global(), said, allowed };
    // Any condition may read the turns.
    let mut first_serve = None;
    for Item { kind, span } in statements {
        match (kind, first_serve) {
            (Statement::Serve { .. }, Some(first)) => {
                reader.report(wording::rules::two_rounds(first, *span))
            }
            (Statement::Serve { deadlines, share }, None) => {
                let serving = reader.serving(deadlines, share);
                let probes = reader.evaluator.probes();
                probes.is_serving_unknown |= serving.is_none();
                (probes.serving, first_serve) = (serving, Some(*span));
            }
            (Statement::Broken(broken), _) if broken.kind == BrokenKind::Unknown => {
                reader.evaluator.probes().is_serving_unknown = true;
            }
            _ => {}
        }
    }
    for (position, item) in statements.iter().enumerate() {
        if !reader.evaluator.reporter.halted() {
            reader.statement(item, position == 0);
        }
    }
    reader.report_early_uses(statements);
    reader.said
}

impl Said {
    pub fn into_rulebook(self, probes: Probes, model: &Model) -> Rulebook {
        let (mut circuit, mut each) = (probes.circuit, vec![Vec::new(); model.events.len()]);
        self.lines.iter().for_each(|line| each[line.event.index()].push(line.permits));
        Rulebook {
            permits: each.into_iter().map(|lines| circuit.all(lines)).collect(),
            initially: circuit.all(self.starts.iter().map(|&(kept, _)| kept).collect()),
            initially_span: self.starts.first().map(|&(_, span)| span),
            circuit: circuit.finish(),
            lines: self.lines,
            serving: probes.serving,
        }
    }
}

impl<'t> Reader<'_, 't> {
    fn report(&mut self, mistake: Diagnostic) {
        self.evaluator.reporter.report(&self.scope, mistake);
    }

    fn statement(&mut self, Item { kind, span }: &'t Item<Statement>, is_first: bool) {
        let span = *span;
        match kind {
            Statement::Version if !is_first => self.report(wording::rules::late_version(span)),
            Statement::Version | Statement::Serve { .. } => {}
            Statement::Let { name, value } => self.define(name, value, span),
            Statement::Allow { events, condition } => {
                let events: Vec<_> =
                    events.iter().filter_map(|it| self.allowed_event(it)).collect();
                if let Some(permits) = self.condition(condition) {
                    let line = |event| RuleLine { event, permits, span };
                    self.said.lines.extend(events.into_iter().map(line));
                }
            }
            Statement::Force(condition) => {
                if let Some(untimed) = self.evaluator.clock.untimed {
                    return self.report(wording::rules::force_when_untimed(span, untimed));
                }
                let forced = self.condition(condition).zip(self.evaluator.model.tick());
                let line = |(forced, event): (Literal, _)| RuleLine {
                    event,
                    permits: forced.negated(),
                    span,
                };
                self.said.lines.extend(forced.map(line));
            }
            Statement::Initially(condition) => {
                let kept = self.condition(condition);
                self.said.starts.extend(kept.map(|kept| (kept, span)));
            }
            Statement::Broken(broken) => {
                let Evaluator { names, reporter, .. } = &mut self.evaluator;
                names.declare_broken(broken, span, &self.scope, reporter);
            }
        }
    }

    fn condition(&mut self, written: &'t Expr) -> Option<Literal> {
        let condition = self.evaluator.condition(written, &self.scope);
        if condition.is_none() {
            self.evaluator.reporter.leave_out(&self.scope);
        }
        Some(self.evaluator.probes().circuit.condition(condition?))
    }

    /// A condition becomes a gate, so that reading its name copies nothing.
    fn define(&mut self, name: &'t Name, written: &'t Expr, extent: Span) {
        let Self { evaluator, scope, .. } = self;
        let value = evaluator.evaluate(written, scope);
        evaluator.settle(false, scope);
        let value = match value {
            Value::Bool(Some(condition)) => {
                Value::Bool(Some(evaluator.probes().circuit.condition(condition).as_expr()))
            }
            Value::Event(_) => {
                evaluator.mismatch(written, Type::Bool, &value, scope).unwrap_or(Value::Error)
            }
            _ if value.expr().is_some_and(|expr| search::depth(expr) > DEEPEST) => {
                evaluator
                    .reporter
                    .reach_limit(scope, wording::limits::nested_value(written.span, DEEPEST));
                Value::Error
            }
            _ => value,
        };
        let Evaluator { names, reporter, .. } = evaluator;
        let what = (SymbolKind::Definition, Meaning::Definition(value));
        reporter.make_room_for_a_declaration();
        names.declare(TableId::GLOBAL, &Key::plain(name), what, extent, scope, reporter);
    }

    fn allowed_event(&mut self, path: &'t Path) -> Option<EventId> {
        let (event, model) = (self.evaluator.event(path, &self.scope), self.evaluator.model);
        let Some(event) = event else {
            self.evaluator.reporter.leave_out(&self.scope);
            return None;
        };
        let first = *self.allowed.entry(event).or_insert(path.span);
        if model.is_tick(event) {
            self.report(wording::rules::allowed_tick(path.span));
        } else if !model[event].prohibitible {
            self.report(wording::rules::not_prohibitible(path.span, &model[event]));
        } else if first != path.span {
            self.report(wording::rules::allowed_twice(&model[event], first, path.span));
        }
        Some(event)
    }

    fn serving(&mut self, paths: &'t [Path], share: &'t Expr) -> Option<Serving> {
        let model = self.evaluator.model;
        let mut deadlines = Vec::new();
        for path in paths {
            let Some(id) = self.evaluator.named_deadline(path, &self.scope) else { continue };
            // A turn ends in a state that meets its deadline, whatever the timers.
            let has_no_end = match &model[id].rule {
                Rule::Respond { responses, triggers, .. } => {
                    triggers.iter().any(|it| responses.contains(it))
                }
                Rule::Cover { .. } => model.timed && model.fresh_marking,
                _ => false,
            };
            if has_no_end {
                self.report(wording::rules::cannot_take_turns(path.span, &model[id]));
            } else if deadlines.last().is_some_and(|&last| last >= id) {
                self.report(wording::rules::out_of_turn(path.span));
            } else {
                deadlines.push(id);
            }
        }
        let ticks = self.evaluator.share(share, &self.scope);
        if ticks.is_none() || deadlines.len() < paths.len() {
            self.evaluator.reporter.leave_out(&self.scope);
            return None;
        }
        Some(Serving { deadlines, share: ticks? })
    }

    /// A name that was missing where it was read, and that a `let` has defined since.
    fn report_early_uses(&mut self, statements: &'t [Item<Statement>]) {
        let Evaluator { names, reporter, .. } = &mut self.evaluator;
        if names.missing.is_empty() {
            return;
        }
        let defined = statements.iter().filter_map(|item| match &item.kind {
            Statement::Let { name, .. } => Some((name.text.as_str(), name.span)),
            _ => None,
        });
        let defined: FxHashMap<_, _> = defined.rev().collect();
        names.missing.retain(|&span, missing| {
            let name = missing.key.text();
            let is_value = missing.within.is_none() && missing.wanted == Wanted::Value;
            let Some(&later) = defined.get(name).filter(|_| is_value) else { return true };
            reporter.report(&missing.scope, wording::rules::used_too_early(name, span, later));
            false
        });
    }
}
