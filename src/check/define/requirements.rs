//! Defines requirements and covers.

use std::collections::BTreeSet;

use super::Definer;
use crate::check::declare::Demand;
use crate::check::entities::Meaning;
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
                Demand::Requirement(it) => (SymbolKind::Requirement, self.rule(it, &scope)),
                Demand::Cover(cover) => (SymbolKind::Cover, self.cover(cover, &scope)),
            };
            let named = item.kind.name().map(|name| {
                let key = self.evaluator().key(name, &scope);
                let what = (kind, Meaning::Requirement);
                let declared = self.names.declare(
                    self.names.table_of(&scope),
                    &key,
                    what,
                    item.span,
                    &scope,
                    self.reporter,
                );
                (self.names.printed(&key, &scope, self.reporter), declared.symbol)
            });
            let Some(rule) = rule.filter(|_| !scope.dormant) else {
                self.reporter.leave_out(&scope);
                continue;
            };
            let mut text = self.one_line(item.span, item.kind.name());
            let owner = scope.owner.map(|owner| format!("in {}", self.names.owners[owner].name));
            let place = Vec::from_iter(owner.into_iter().chain(scope.counters())).join(", ");
            if !place.is_empty() {
                self.reporter.spend(place.len() as u64 / 4, item.span, &scope);
                text = format!("{text} ({place})");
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

    fn rule(&mut self, written: &'t Requirement, scope: &Scope<'t>) -> Option<Rule> {
        let unless = self.unless(written.unless.as_ref(), scope);
        Some(match &written.form {
            Form::Never(states) => Rule::Never(self.evaluator().condition(states, scope)?),
            Form::Always(states) => {
                Rule::Never(self.evaluator().condition(states, scope)?.negated())
            }
            Form::OnlyWhen { events, condition, held } => {
                let (events, condition) =
                    (self.observe(events, scope), self.evaluator().condition(condition, scope));
                let dwell =
                    held.as_ref().map_or(Some(0), |held| self.evaluator().dwell(held, scope));
                Rule::OnlyWhen { events: events?, condition: condition?, dwell: dwell? }
            }
            Form::Hold { condition, duration } => {
                let condition = self.evaluator().condition(condition, scope);
                Rule::Hold {
                    dwell: self.evaluator().dwell(duration, scope)?,
                    condition: condition?,
                }
            }
            Form::Leave { condition, within } => {
                let (condition, bound) = (
                    self.evaluator().condition(condition, scope),
                    self.evaluator().deadline(within, scope),
                );
                Rule::Reach {
                    condition: Expr::any([condition?.negated(), unless?]),
                    start: Start::Always,
                    bound: bound?,
                }
            }
            Form::Reach { condition, within, start } => {
                let (condition, bound) = (
                    self.evaluator().condition(condition, scope),
                    self.evaluator().deadline(within, scope),
                );
                let start = match start {
                    tree::Start::Always => Start::Always,
                    tree::Start::After(triggers) => Start::After(self.observe(triggers, scope)?),
                    tree::Start::Once => Start::Once,
                };
                Rule::Reach { condition: Expr::any([condition?, unless?]), start, bound: bound? }
            }
            Form::Response { responses, within, triggers } => {
                let (responses, triggers) =
                    (self.observe(responses, scope), self.observe(triggers, scope));
                let bound = self.evaluator().deadline(within, scope)?;
                Rule::Respond { responses: responses?, triggers: triggers?, bound, unless: unless? }
            }
        })
    }

    fn cover(&mut self, cover: &'t Cover, scope: &Scope<'t>) -> Option<Rule> {
        let condition = self.evaluator().condition(&cover.condition, scope);
        let unless = self.unless(cover.unless.as_ref(), scope);
        let bound = match (&cover.within, &cover.unless) {
            (Some(within), _) => Some(self.evaluator().deadline(within, scope)?),
            (None, None) => None,
            (None, Some(unless)) => {
                self.reporter
                    .report(scope, wording::covers::unless_without_a_deadline(unless.span));
                return None;
            }
        };
        Some(Rule::Cover { condition: condition?, bound, unless: unless? })
    }

    fn unless(&mut self, written: Option<&'t tree::Expr>, scope: &Scope<'t>) -> Option<Expr> {
        written.map_or(Some(Expr::FALSE), |condition| self.evaluator().condition(condition, scope))
    }

    /// The events, sorted and each once, if all are known.
    fn observe(&mut self, paths: &'t [Path], scope: &Scope<'t>) -> Option<Vec<EventId>> {
        let observe = |path: &'t Path| {
            let event = self.evaluator().event(path, scope).filter(|_| !scope.dormant)?;
            self.observed.entry((path.span, event)).or_insert_with(|| (scope.clone(), false));
            Some(event)
        };
        let events: Vec<_> = paths.iter().map(observe).collect();
        let events: Option<BTreeSet<_>> = events.into_iter().collect();
        Some(events?.into_iter().collect())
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
