//! Types and evaluates expressions. What reads no state is folded to a constant.

use super::loops::Turns;
use super::probes::has_time;
use super::read::bare_name;
use super::{Evaluator, Repetition};
use crate::check::entities::{Key, Wanted};
use crate::check::scope::Scope;
use crate::check::value::{Duration, Measure, Term, Type, Value};
use crate::check::wording;
use crate::model::{self, Comparison, Extremum};
use crate::source::Span;
use crate::syntax::tree::{Expr, ExprKind, IndexedName, Quantified, Quantifier};

/// Levels of an expression and of the definitions that it waits for. Text within the limit on nesting
/// stays below this.
pub const DEEPEST: usize = 1500;

impl<'t> Evaluator<'_, 't> {
    pub fn evaluate(&mut self, expr: &'t Expr, scope: &Scope<'t>) -> Value {
        self.evaluate_as(expr, None, scope)
    }

    /// Where `hint` is an enum, its values need not name it. The result may have any type.
    pub fn evaluate_as(&mut self, expr: &'t Expr, hint: Option<&Type>, scope: &Scope<'t>) -> Value {
        if !self.reporter.spend(1, expr.span, scope) || !self.descend(expr.span, scope) {
            return Value::Error;
        }
        let named = bare_name(expr).zip(hint.and_then(Type::enumeration));
        let value = named.and_then(|(name, wanted)| self.enum_value(name, wanted, scope));
        let value = value.unwrap_or_else(|| self.by_form(expr, hint, scope));
        self.guards.depth -= 1;
        value
    }

    /// Goes a level deeper, unless that would pass the limit.
    pub fn descend(&mut self, span: Span, scope: &Scope<'t>) -> bool {
        let has_room = self.guards.depth < DEEPEST;
        match has_room {
            true => self.guards.depth += 1,
            false => self.reporter.reach_limit(scope, wording::limits::nested_value(span, DEEPEST)),
        }
        has_room
    }

    /// A value of this type, which is unknown where the text has another.
    pub fn typed(&mut self, expr: &'t Expr, kind: &Type, scope: &Scope<'t>) -> Value {
        match self.evaluate_as(expr, Some(kind), scope) {
            value if value.kind().as_ref() == Some(kind) => value,
            other => self
                .mismatch(expr, kind.clone(), &other, scope)
                .unwrap_or_else(|| Value::unknown_of(kind.clone())),
        }
    }

    fn by_form(&mut self, expr: &'t Expr, hint: Option<&Type>, scope: &Scope<'t>) -> Value {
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
            ExprKind::Between(terms, hows) => Value::Bool(self.between(terms, *hows, scope)),
            ExprKind::Probe(probe, path) => self.probe(*probe, path, expr.span, scope),
            ExprKind::Not(inner) => {
                Value::Bool(self.predicate(inner, scope).map(model::Expr::negated))
            }
            ExprKind::And(terms) => {
                Value::Bool(self.predicates(terms, true, scope).map(model::Expr::all))
            }
            ExprKind::Or(terms) => {
                Value::Bool(self.predicates(terms, false, scope).map(model::Expr::any))
            }
            // `a implies b implies c` is `not (a and b and not c)`.
            ExprKind::Implies(terms) => {
                Value::Bool(self.predicates(terms, true, scope).map(|checked| {
                    let is_premise = (1..).map(|number| number < terms.len());
                    model::Expr::any(checked.into_iter().zip(is_premise).map(
                        |(term, is_premise)| {
                            if is_premise { term.negated() } else { term }
                        },
                    ))
                }))
            }
            ExprKind::Quantified(quantified) => self.quantify(quantified, expr, scope),
            ExprKind::If(parts) => self.conditional(parts, hint, scope),
            ExprKind::Min(terms) => self.extreme(Extremum::Min, terms, scope),
            ExprKind::Max(terms) => self.extreme(Extremum::Max, terms, scope),
            ExprKind::Table(rows) => self.table(rows, expr.span, hint, scope),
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

    /// Each term is read where those before it have the truth `so_far`. It checks every one, also after
    /// one has failed. The terms after a constant that decides the chain are dormant, so
    /// `i == N or M[i + 1].Idle` needs no `M[N + 1]`.
    fn predicates(
        &mut self,
        terms: &'t [Expr],
        so_far: bool,
        scope: &Scope<'t>,
    ) -> Option<Vec<model::Expr>> {
        let (decisive, start) =
            (Some(model::Expr::Constant((!so_far).into())), self.guards.assumed.len());
        for term in terms {
            if self.guards.assumed[start..].last().is_some_and(|(last, _)| *last == decisive) {
                self.predicate(term, &scope.as_dormant());
            } else {
                let checked = self.predicate(term, scope);
                self.guards.assumed.push((checked, so_far));
            }
        }
        self.guards.assumed.drain(start..).map(|(term, _)| term).collect()
    }

    fn compare(
        &mut self,
        left: &'t Expr,
        how: Comparison,
        right: &'t Expr,
        scope: &Scope<'t>,
    ) -> Option<model::Expr> {
        if has_time(left) || has_time(right) {
            return self.compare_times([left, right], how, scope);
        }
        // One side tells the type of the other, which may be the bare name of an enum's value.
        let is_declared = |name: &'t IndexedName| {
            self.names.find(&Key::plain(&name.name), Wanted::Value, scope).is_some()
        };
        let right_first = !bare_name(left).is_none_or(is_declared);
        let [first, second] = if right_first { [right, left] } else { [left, right] };
        let first = self.evaluate(first, scope);
        let second = self.evaluate_as(second, first.kind().as_ref(), scope);
        let sides = if right_first { (second, first) } else { (first, second) };
        self.compare_values(sides, how, [left, right], scope)
    }

    /// `low <= middle <= high`.
    fn between(
        &mut self,
        [low, middle, high]: &'t [Expr; 3],
        [above, below]: [Comparison; 2],
        scope: &Scope<'t>,
    ) -> Option<model::Expr> {
        let (first, second) =
            (self.compare(low, above, middle, scope), self.compare(middle, below, high, scope));
        Some(model::Expr::all([first?, second?]))
    }

    fn compare_values(
        &mut self,
        sides: (Value, Value),
        how: Comparison,
        written: [&Expr; 2],
        scope: &Scope<'t>,
    ) -> Option<model::Expr> {
        use model::Expr::Constant;
        let equality = matches!(how, Comparison::Equal | Comparison::NotEqual);
        let span = written[0].span.to(written[1].span);
        let (left, right) = match sides {
            (Value::Int(left), Value::Int(right)) => (left?.expr, right?.expr),
            (Value::Bool(left), Value::Bool(right)) if equality => (left?, right?),
            (Value::Enum(a, left), Value::Enum(b, right)) if equality && a == b => (left?, right?),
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
        Some(left.compared(how, right))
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
