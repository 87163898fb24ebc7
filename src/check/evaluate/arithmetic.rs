//! `+ - * / %` on integers and durations. Nothing overflows, divides by zero or is rounded unseen.

use super::{Evaluator, Fault, Hazard};
use crate::check::scope::Scope;
use crate::check::value::{Duration, Term, Type, Value};
use crate::check::wording;
use crate::model::{self, Comparison, Interval, Operator};
use crate::source::Span;
use crate::syntax::tree::{Expr, ExprKind};

/// One operation, with the text of its two sides.
#[derive(Clone, Copy)]
pub struct Operation {
    pub operator: Operator,
    pub left: Span,
    pub right: Span,
}

impl Operation {
    fn span(self) -> Span {
        self.left.to(self.right)
    }
}

impl<'t> Evaluator<'_, 't> {
    pub fn chain(
        &mut self,
        first: &'t Expr,
        rest: &'t [(Operator, Expr)],
        scope: &Scope<'t>,
    ) -> Value {
        let mut value = self.evaluate(first, scope);
        let mut left = first.span;
        for (operator, term) in rest {
            let right = self.evaluate(term, scope);
            let operation = Operation { operator: *operator, left, right: term.span };
            value = self.operate(value, operation, (right, term), scope);
            left = operation.span();
        }
        value
    }

    pub fn negative(&mut self, inner: &'t Expr, span: Span, scope: &Scope<'t>) -> Value {
        let operation = Operation { operator: Operator::Multiply, left: span, right: inner.span };
        match self.evaluate(inner, scope) {
            value @ (Value::Int(_) | Value::Duration(_)) => {
                self.operate(Value::Int(Some(Term::constant(-1))), operation, (value, inner), scope)
            }
            other => Value::Int(self.mismatch(inner, Type::Int, &other, scope)),
        }
    }

    fn operate(
        &mut self,
        left: Value,
        operation: Operation,
        (right, written): (Value, &Expr),
        scope: &Scope<'t>,
    ) -> Value {
        use Operator::{Add, Divide, Multiply, Remainder, Subtract};
        match (left, operation.operator, right) {
            (Value::Int(a), _, Value::Int(b)) => {
                Value::Int(a.zip(b).and_then(|(a, b)| self.on_integers(a, operation, b, scope)))
            }
            (Value::Duration(a), Multiply | Divide, Value::Int(b)) => Value::Duration(
                a.zip(b).and_then(|(a, b)| self.scale(a, operation, (&b, operation.right), scope)),
            ),
            (Value::Int(b), Multiply, Value::Duration(a)) => Value::Duration(
                a.zip(b).and_then(|(a, b)| self.scale(a, operation, (&b, operation.left), scope)),
            ),
            (Value::Duration(a), Add | Subtract | Remainder, Value::Duration(b)) => {
                Value::Duration(
                    a.zip(b).and_then(|(a, b)| self.on_durations(a, operation, b, scope)),
                )
            }
            (Value::Duration(a), Divide, Value::Duration(b)) => {
                let ratio = a.zip(b).and_then(|(a, b)| self.on_durations(a, operation, b, scope));
                Value::Int(ratio.map(|ratio| Term::constant(ratio.amount)))
            }
            (left, operator, right) => {
                let Some(kinds) = left.kind().zip(right.kind()) else { return Value::Error };
                let unit = match &written.kind {
                    ExprKind::Quantity { amount, unit_span, .. } => Some((
                        self.reporter.quote(operation.left.to(amount.span)),
                        self.reporter.quote(*unit_span),
                    )),
                    _ => None,
                };
                let (left, right) =
                    (self.reporter.quote(operation.left), self.reporter.quote(operation.right));
                let sides = [(&left, kinds.0), (&right, kinds.1)];
                self.reporter.report(scope, wording::types::bad_operands(operator, sides, unit));
                Value::Error
            }
        }
    }

    pub fn on_integers(
        &mut self,
        mut left: Term,
        operation: Operation,
        mut right: Term,
        scope: &Scope<'t>,
    ) -> Option<Term> {
        let operator = operation.operator;
        let divides = matches!(operator, Operator::Divide | Operator::Remainder);
        if divides && right.range.contains(Interval::point(0)) {
            if right.range.single().is_some() {
                let found = wording::types::division_by_zero(
                    &self.reporter.quote(operation.right),
                    right.range,
                );
                self.reporter.report_value(scope, found);
                return None;
            }
            let condition =
                right.expr.clone().compared(Comparison::Equal, model::Expr::Constant(0));
            self.note_hazard(
                Hazard { condition, span: operation.right, fault: Fault::Division(right.range) },
                scope,
            );
        }
        if left.range.apply_guarded(operator, right.range).is_none() {
            left = self.narrowed(left, operation.left, scope);
            right = self.narrowed(right, operation.right, scope);
        }
        let Some(range) = left.range.apply_guarded(operator, right.range) else {
            let certain = left.fixed().and(right.fixed()).is_some();
            self.reporter.report_value(scope, wording::types::overflow(operation.span(), certain));
            return None;
        };
        let expr = match (left.expr, right.expr) {
            (model::Expr::Constant(a), model::Expr::Constant(b)) => {
                let value = operator.apply(a, b).unwrap_or(0);
                let here = (operator == Operator::Divide && a.checked_rem(b) != Some(0))
                    .then(|| operation.span());
                let rounded = left.rounded.or(right.rounded).or(here);
                return Some(Term { rounded, ..Term::constant(value) });
            }
            (model::Expr::Arithmetic(first, mut rest), right) => {
                rest.push((operator, right));
                model::Expr::Arithmetic(first, rest)
            }
            (left, right) => model::Expr::Arithmetic(Box::new(left), vec![(operator, right)]),
        };
        Some(Term { expr, range, rounded: None })
    }

    /// `3 / 2 * CYCLE` reads as one and a half cycles, but is one.
    pub fn warn_if_rounded(&mut self, factor: &Term, scope: &Scope<'t>) {
        if let Some(division) = factor.rounded {
            let found = wording::warnings::rounded_factor(&self.reporter.quote(division));
            self.reporter.report_value(scope, found);
        }
    }

    fn scale(
        &mut self,
        duration: Duration,
        operation: Operation,
        (factor, written): (&Term, Span),
        scope: &Scope<'t>,
    ) -> Option<Duration> {
        self.warn_if_rounded(factor, scope);
        let factor = self.fixed(&factor.expr, written, Type::Int, scope)?;
        let duration = self.finite(duration, operation.span(), scope)?;
        self.exactly(duration, operation, factor, scope)
    }

    fn on_durations(
        &mut self,
        left: Duration,
        operation: Operation,
        right: Duration,
        scope: &Scope<'t>,
    ) -> Option<Duration> {
        let (left, right) = self.in_one_measure(left, right, operation.span(), scope)?;
        self.exactly(left, operation, right.amount, scope)
    }

    /// Applies the operation to the duration's amount, refusing a division that leaves a rest.
    fn exactly(
        &mut self,
        left: Duration,
        operation: Operation,
        right: i64,
        scope: &Scope<'t>,
    ) -> Option<Duration> {
        let (a, b) = (Term::constant(left.amount), Term::constant(right));
        let amount = self.on_integers(a, operation, b, scope)?.fixed()?;
        if operation.operator == Operator::Divide && left.amount % right != 0 {
            let below = left.amount.saturating_sub(left.amount.rem_euclid(right));
            let above = below.saturating_add(right.saturating_abs());
            let even = [below, above].map(|amount| Duration { amount, ..left });
            let found =
                wording::time::uneven_division(&self.reporter.quote(operation.span()), left, even);
            self.reporter.report_value(scope, found);
            return None;
        }
        Some(Duration { amount, origin: operation.span(), ..left })
    }
}
