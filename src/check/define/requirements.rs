//! Defines requirements and covers.

use super::Definer;
use crate::check::declare::Demand;
use crate::check::entities::{Meaning, TableId};
use crate::check::index::SymbolKind;
use crate::check::scope::Scope;
use crate::check::wording;
use crate::model::{self, EventId, Expr, Rule, Start};
use crate::source::Span;
use crate::syntax::tokens;
use crate::syntax::tree::{self, Cover, Form, IndexedName, Item, Path, Requirement};

impl<'t> Definer<'_, 't> {
    pub fn define_requirements(&mut self, items: Vec<(Item<Demand<'t>>, Scope<'t>)>) {
        for (item, scope) in items {
            if !self.reporter.spend(
                u64::from(item.span.end - item.span.start) / 16,
                item.span,
                &scope,
            ) {
                return;
            }
            let (kind, rule) = match item.kind {
                Demand::Requirement(it) => {
                    (SymbolKind::Requirement, self.rule(it, item.span, &scope))
                }
                Demand::Cover(cover) => (SymbolKind::Cover, self.cover(cover, &scope)),
            };
            let named = item.kind.name().map(|name| {
                let key = self.evaluator().key(name, &scope);
                let what = (kind, Meaning::Requirement);
                let declared = self.names.declare(
                    TableId::GLOBAL,
                    &key,
                    what,
                    item.span,
                    &scope,
                    self.reporter,
                );
                (key.text().to_owned(), declared.symbol)
            });
            let Some(rule) = rule.filter(|_| !scope.dormant) else {
                self.reporter.leave_out(&scope);
                continue;
            };
            let mut text = self.one_line(item.span, item.kind.name());
            if let Some(counters) = scope.counters() {
                self.reporter.spend(counters.len() as u64 / 4, item.span, &scope);
                text = format!("{text} ({counters})");
            }
            let (name, symbol) = named.unzip();
            let requirement = model::Requirement { name, text, rule, span: item.span };
            if let Some(symbol) = symbol {
                self.names.index.describe(symbol, || wording::facts::requirement(&requirement));
            }
            self.draft.model.requirements.push(requirement);
            self.draft.origins.requirements.push(scope);
        }
    }

    fn rule(&mut self, written: &'t Requirement, span: Span, scope: &Scope<'t>) -> Option<Rule> {
        if let Some(condition) = &written.unless {
            self.reporter.unsupported(condition.span, scope);
        }
        Some(match &written.form {
            Form::Always(_) | Form::Hold { .. } | Form::OnlyWhen { held: Some(_), .. } => {
                self.reporter.unsupported(span, scope);
                return None;
            }
            Form::Never(states) => Rule::Never(self.evaluator().predicate(states, scope)?),
            Form::OnlyWhen { events: event, condition, held: None } => {
                let (event, condition) =
                    (self.observe(event, scope), self.evaluator().predicate(condition, scope));
                Rule::OnlyWhen { events: vec![event?], condition: condition?, dwell: 0 }
            }
            Form::Leave { condition, within } => {
                let (condition, bound) = (
                    self.evaluator().predicate(condition, scope),
                    self.evaluator().deadline(within, scope),
                );
                Rule::Reach { condition: condition?.negated(), start: Start::Always, bound: bound? }
            }
            Form::Reach { condition, within, start } => {
                let (condition, bound) = (
                    self.evaluator().predicate(condition, scope),
                    self.evaluator().deadline(within, scope),
                );
                let start = match start {
                    tree::Start::Always => Start::Always,
                    tree::Start::After(trigger) => {
                        Start::After(vec![self.observe(trigger, scope)?])
                    }
                    tree::Start::Once => Start::Once,
                };
                Rule::Reach { condition: condition?, start, bound: bound? }
            }
            Form::Response { responses: response, within, triggers: trigger } => {
                let (response, trigger) =
                    (self.observe(response, scope), self.observe(trigger, scope));
                let bound = self.evaluator().deadline(within, scope)?;
                Rule::Respond {
                    responses: vec![response?],
                    triggers: vec![trigger?],
                    bound,
                    unless: Expr::FALSE,
                }
            }
        })
    }

    fn cover(&mut self, cover: &'t Cover, scope: &Scope<'t>) -> Option<Rule> {
        if let Some(condition) = &cover.unless {
            self.reporter.unsupported(condition.span, scope);
        }
        let condition = self.evaluator().predicate(&cover.condition, scope);
        let bound = match &cover.within {
            Some(within) => Some(self.evaluator().deadline(within, scope)?),
            None => None,
        };
        Some(Rule::Cover { condition: condition?, bound, unless: Expr::FALSE })
    }

    fn observe(&mut self, paths: &'t [Path], scope: &Scope<'t>) -> Option<EventId> {
        let [path] = paths else {
            self.reporter.unsupported(paths[1].span, scope);
            return None;
        };
        let event = self.evaluator().event(path, scope).filter(|_| !scope.dormant)?;
        self.observed.entry((path.span, event)).or_insert_with(|| scope.clone());
        Some(event)
    }

    /// The declaration without its keyword, name, comments and `;`, with single spaces.
    fn one_line(&self, declaration: Span, name: Option<&IndexedName>) -> String {
        let start = name.map_or(declaration.start, |name| name.span.end);
        let text = self.reporter.sources.slice(Span { start, ..declaration });
        let words = tokens(text).into_iter().filter(|token| !token.is_comment());
        let (mut line, mut end) = (String::new(), 0);
        // The first is the keyword, or the `:` after the name.
        for token in words.skip(1) {
            let word = token.text(text);
            if word != ";" {
                line.extend((token.start > end && !line.is_empty()).then_some(' '));
                line.push_str(word);
            }
            end = token.end;
        }
        line
    }
}
