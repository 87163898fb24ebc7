//! Types and evaluates expressions. What reads no state is folded to a constant.

use super::loops::Turns;
use super::{Evaluator, Repetition};
use crate::check::scope::Scope;
use crate::check::value::{Duration, Measure, Term, Type, Value};
use crate::check::wording;
use crate::model::{self, Comparison};
use crate::source::Span;
use crate::syntax::tree::{Expr, ExprKind, Quantified, Quantifier};

impl<'t> Evaluator<'_, 't> {
    pub fn evaluate(&mut self, expr: &'t Expr, scope: &Scope<'t>) -> Value {
        if !self.reporter.spend(1, expr.span, scope) {
            return Value::Error;
        }
        match &expr.kind {
            ExprKind::Integer(value) => Value::Int(Some(Term::constant(*value))),
            ExprKind::Bool(value) => Value::Bool(Some(model::Expr::Constant((*value).into()))),
            ExprKind::Infinity => {
                let origin = expr.span;
                Value::Duration(Some(Duration { amount: 0, measure: Measure::Infinite, origin }))
            }
            ExprKind::Decimal { .. } => self.bare_decimal(expr, scope),
            ExprKind::Path(path) => self.read(path, scope),
            ExprKind::Quantity { amount, unit, unit_span } => {
                Value::Duration(self.quantity(amount, (*unit, *unit_span), expr.span, scope))
            }
            ExprKind::Negate(inner) => self.negative(inner, expr.span, scope),
            ExprKind::Arithmetic(first, rest) => self.chain(first, rest, scope),
            ExprKind::Compare(left, how, right) => {
                Value::Bool(self.compare(left, *how, right, scope))
            }
            ExprKind::Not(inner) => {
                Value::Bool(self.predicate(inner, scope).map(model::Expr::negated))
            }
            ExprKind::And(terms) => {
                Value::Bool(self.predicates(terms, false, scope).map(model::Expr::all))
            }
            ExprKind::Or(terms) => {
                Value::Bool(self.predicates(terms, true, scope).map(model::Expr::any))
            }
            ExprKind::Quantified(quantified) => self.quantify(quantified, expr, scope),
            ExprKind::Implies(_)
            | ExprKind::If(_)
            | ExprKind::Min(_)
            | ExprKind::Max(_)
            | ExprKind::Table(_) => {
                self.reporter.unsupported(expr.span, scope);
                Value::Error
            }
            ExprKind::Broken => Value::Error,
        }
    }

    pub fn predicate(&mut self, expr: &'t Expr, scope: &Scope<'t>) -> Option<model::Expr> {
        match self.evaluate(expr, scope) {
            Value::Bool(predicate) => predicate,
            other => self.mismatch(expr, Type::Bool, &other, scope),
        }
    }

    pub fn integer(&mut self, expr: &'t Expr, scope: &Scope<'t>) -> Option<Term> {
        match self.evaluate(expr, scope) {
            Value::Int(term) => term,
            other => self.mismatch(expr, Type::Int, &other, scope),
        }
    }

    pub fn constant_int(&mut self, expr: &'t Expr, scope: &Scope<'t>) -> Option<i64> {
        let term = self.integer(expr, scope)?;
        self.fixed(&term.expr, expr.span, Type::Int, scope)
    }

    /// The value of an expression that must read no state.
    pub fn fixed(
        &mut self,
        expr: &model::Expr,
        span: Span,
        kind: Type,
        scope: &Scope<'t>,
    ) -> Option<i64> {
        if let model::Expr::Constant(value) = expr {
            return Some(*value);
        }
        self.reporter.report(scope, wording::types::not_constant(&self.reporter.quote(span), kind));
        None
    }

    /// Reports a value of the wrong type, unless an earlier mistake made it.
    pub fn mismatch<T>(
        &mut self,
        expr: &Expr,
        expected: Type,
        found: &Value,
        scope: &Scope<'t>,
    ) -> Option<T> {
        let found = found.kind()?;
        let found = wording::types::mismatch(&self.reporter.quote(expr.span), expected, found);
        self.reporter.report(scope, found);
        None
    }

    fn bare_decimal(&mut self, expr: &Expr, scope: &Scope<'t>) -> Value {
        self.reporter.report(scope, wording::types::bare_decimal(&self.reporter.quote(expr.span)));
        Value::Error
    }

    /// Checks every term, also after one has failed. The terms after a constant that decides the
    /// chain are dormant, so `i == N or M[i + 1].Idle` needs no `M[N + 1]`.
    fn predicates(
        &mut self,
        terms: &'t [Expr],
        decisive: bool,
        scope: &Scope<'t>,
    ) -> Option<Vec<model::Expr>> {
        let decisive = Some(model::Expr::Constant(decisive.into()));
        let mut checked = Vec::with_capacity(terms.len());
        for term in terms {
            if checked.last() == Some(&decisive) {
                self.predicate(term, &scope.as_dormant());
            } else {
                checked.push(self.predicate(term, scope));
            }
        }
        checked.into_iter().collect()
    }

    fn compare(
        &mut self,
        left: &'t Expr,
        how: Comparison,
        right: &'t Expr,
        scope: &Scope<'t>,
    ) -> Option<model::Expr> {
        let sides = (self.evaluate(left, scope), self.evaluate(right, scope));
        self.compare_values(sides, how, [left, right], scope)
    }

    fn compare_values(
        &mut self,
        sides: (Value, Value),
        how: Comparison,
        written: [&Expr; 2],
        scope: &Scope<'t>,
    ) -> Option<model::Expr> {
        use model::Expr::{Compare, Constant};
        let equality = matches!(how, Comparison::Equal | Comparison::NotEqual);
        let span = written[0].span.to(written[1].span);
        let (left, right) = match sides {
            (Value::Int(left), Value::Int(right)) => (left?.expr, right?.expr),
            (Value::Bool(left), Value::Bool(right)) if equality => (left?, right?),
            (Value::Duration(left), Value::Duration(right)) => {
                let (left, right) = self.in_one_measure(left?, right?, span, scope)?;
                (Constant(left.amount), Constant(right.amount))
            }
            (left, right) => {
                let [a, b] = written.map(|side| self.reporter.quote(side.span));
                let found = wording::types::incomparable((&a, left.kind()?), (&b, right.kind()?));
                self.reporter.report(scope, found);
                return None;
            }
        };
        Some(match (left, right) {
            (Constant(left), Constant(right)) => Constant(how.holds(left, right).into()),
            (left, right) => Compare(Box::new(left), how, Box::new(right)),
        })
    }

    fn quantify(&mut self, quantified: &'t Quantified, expr: &Expr, scope: &Scope<'t>) -> Value {
        let Quantified { quantifier, variable: counter, range, body } = quantified;
        let head = Repetition { counter, range, extent: expr.span, declarations: 0 };
        let mut terms = Vec::new();
        let mut unrolled = self.unroll(&head, scope);
        while let Some(turn) = unrolled.next_turn(self.reporter) {
            terms.push(self.predicate(body, &turn));
        }
        let terms: Option<Vec<_>> = match unrolled.turns {
            Turns::None => Some(vec![]),
            Turns::Some => terms.into_iter().collect(),
            Turns::Unknown => None,
        };
        match quantifier {
            Quantifier::Any => Value::Bool(terms.map(model::Expr::any)),
            Quantifier::All => Value::Bool(terms.map(model::Expr::all)),
            Quantifier::Count => Value::Int(terms.map(Term::count)),
        }
    }
}
