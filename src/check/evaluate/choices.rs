//! `if`, `min`, `max`, and tables as they are written.

use std::rc::Rc;

use super::Evaluator;
use crate::check::scope::Scope;
use crate::check::value::{Table, Term, Type, Value};
use crate::check::wording;
use crate::model::{self, Extremum};
use crate::source::Span;
use crate::syntax::tree::Expr;

/// An entry takes the memory of so many terms.
const TERMS_PER_ENTRY: u64 = 3;

impl<'t> Evaluator<'_, 't> {
    /// A branch that a constant condition does not choose is dormant.
    pub fn conditional(
        &mut self,
        [condition, first, second]: &'t [Expr; 3],
        hint: Option<&Type>,
        scope: &Scope<'t>,
    ) -> Value {
        let test = self.predicate(condition, scope);
        let chosen = test.as_ref().and_then(model::Expr::constant).map(|value| value != 0);
        self.guards.assumed.push((test, true));
        let branch = |this: &mut Self, text, truth, hint: Option<&Type>| {
            this.guards.assumed.last_mut().into_iter().for_each(|assumed| assumed.1 = truth);
            let scope = if chosen == Some(!truth) { scope.as_dormant() } else { scope.clone() };
            this.evaluate_as(text, hint, &scope)
        };
        let yes = branch(self, first, true, hint);
        let no = branch(self, second, false, yes.kind().as_ref().or(hint));
        let test = self.guards.assumed.pop().and_then(|(test, _)| test);
        let kinds = yes.kind().zip(no.kind());
        if let Some((wanted, _)) = kinds.clone().filter(|(a, b)| a != b) {
            return self.mismatch(second, wanted, &no, scope).unwrap_or(Value::Error);
        }
        match (chosen, kinds, test) {
            (Some(true), ..) => yes,
            (Some(false), ..) => no,
            (None, None, _) => Value::Error,
            (None, Some((kind @ (Type::Int | Type::Bool | Type::Enum(_)), _)), Some(test)) => {
                let term = yes.into_term().zip(no.into_term()).map(|(yes, no)| {
                    Term::new(
                        model::Expr::conditional(test, yes.expr, no.expr),
                        yes.range.hull(no.range),
                    )
                });
                Value::of(kind, term)
            }
            (None, Some((kind, _)), test) => {
                test.and_then(|test| self.fixed(&test, condition.span, Type::Bool, scope));
                Value::unknown_of(kind)
            }
        }
    }

    pub fn extreme(&mut self, which: Extremum, terms: &'t [Expr], scope: &Scope<'t>) -> Value {
        let values: Vec<_> = terms.iter().map(|term| self.evaluate(term, scope)).collect();
        let kind = values
            .iter()
            .find_map(Value::kind)
            .filter(|kind| *kind == Type::Duration)
            .unwrap_or(Type::Int);
        let (mut numbers, mut durations) = (Vec::new(), Vec::new());
        for (value, text) in values.into_iter().zip(terms) {
            match (value, &kind) {
                (Value::Int(term), Type::Int) => numbers.push(term),
                (Value::Duration(duration), Type::Duration) => durations.push(duration),
                (other, _) => {
                    return self.mismatch(text, kind, &other, scope).unwrap_or(Value::Error);
                }
            }
        }
        if kind == Type::Duration {
            let span = terms[0].span.to(terms[terms.len() - 1].span);
            let extreme = durations.into_iter().reduce(|a, b| {
                let (left, right) = self.in_one_measure(a?, b?, span, scope)?;
                Some(if which.of(left.amount, right.amount) == left.amount { left } else { right })
            });
            return Value::Duration(extreme.flatten());
        }
        Value::Int(numbers.into_iter().collect::<Option<Vec<_>>>().and_then(|terms| {
            let range = terms.iter().map(|term| term.range).reduce(|a, b| a.extreme(which, b))?;
            Some(Term::new(
                model::Expr::extreme(which, terms.into_iter().map(|term| term.expr)),
                range,
            ))
        }))
    }

    /// All rows have the type and the shape of the first.
    pub fn table(
        &mut self,
        rows: &'t [Expr],
        span: Span,
        hint: Option<&Type>,
        scope: &Scope<'t>,
    ) -> Value {
        let (mut first, mut entries, mut sound) = (None::<(Type, Vec<usize>)>, Vec::new(), true);
        for text in rows {
            let row = self.evaluate_as(text, first.as_ref().map(|(kind, _)| kind).or(hint), scope);
            let Some(kind) = row.kind() else {
                sound = false;
                continue;
            };
            let (shape, more) = match &row {
                Value::Table(table) => (table.shape.clone(), table.entries.clone()),
                entry => (Vec::new(), vec![entry.clone()]),
            };
            sound &= self.reporter.spend(
                (shape.len() + more.len()) as u64 * TERMS_PER_ENTRY,
                span,
                scope,
            );
            let (wanted, wanted_shape) = first.get_or_insert_with(|| (kind.clone(), shape.clone()));
            if kind != *wanted {
                sound &= self.mismatch::<()>(text, wanted.clone(), &row, scope).is_some();
            } else if shape != *wanted_shape {
                self.reporter.report(scope, wording::tables::ragged(rows[0].span, text.span));
                sound = false;
            }
            entries.extend(more.into_iter().filter(|_| sound));
        }
        match first.filter(|_| sound) {
            Some((_, inner)) => {
                Value::Table(Rc::new(Table { shape: [&[rows.len()], &*inner].concat(), entries }))
            }
            None => Value::Error,
        }
    }
}
