//! The value of an expression in a scope.

use super::Reader;
use super::functions;
use super::operators::{self, equal};
use super::outline::ScopeId;
use super::tree::{Expr, ExprKind};
use super::value::{Kind, Value, not_fixed};
use crate::import::context::{Result, mistaken, unsupported};
use crate::import::term::Term;

impl Reader<'_, '_, '_> {
    pub(super) fn evaluate(&mut self, expr: &Expr, scope: ScopeId) -> Result<Value> {
        let value = self.nested(expr.span, |reader| reader.value(expr, scope))?;
        // Each level pays for all below it, which also bounds the depth of a term.
        self.context.spend(value.size(), expr.span)?;
        Ok(value)
    }

    pub(super) fn term(&mut self, expr: &Expr, kind: Kind, scope: ScopeId) -> Result<Term> {
        self.evaluate(expr, scope)?.term(kind, expr.span)
    }

    /// A list of conditions, all of which must hold.
    pub(super) fn conditions(&mut self, list: &[Expr], scope: ScopeId) -> Result<Term> {
        let terms = list.iter().map(|condition| self.term(condition, Kind::Bool, scope));
        Ok(Term::all(terms.collect::<Result<Vec<_>>>()?))
    }

    fn fixed(&mut self, expr: &Expr, scope: ScopeId) -> Result<Value> {
        self.evaluate(expr, scope)?.fixed(expr.span)
    }

    fn all_fixed(&mut self, list: &[Expr], scope: ScopeId) -> Result<Vec<Value>> {
        list.iter().map(|member| self.fixed(member, scope)).collect()
    }

    fn value(&mut self, expr: &Expr, scope: ScopeId) -> Result<Value> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Truth(holds) => Ok(Value::truth(*holds)),
            ExprKind::Int(value) => Value::integer((*value).into(), span),
            ExprKind::Real(value) => Ok(Value::Real(*value)),
            ExprKind::Text(text) => Ok(Value::Text(text.clone())),
            ExprKind::Path(path) => self.read(path, scope),
            ExprKind::Received => {
                self.received.clone().ok_or_else(|| mistaken(span, "no value is received here"))
            }
            ExprKind::Derivative => {
                Err(unsupported(span, "a derivative", "tdes has no continuous time"))
            }
            ExprKind::Prefixed(operator, operand) => {
                let operand = self.evaluate(operand, scope)?;
                operators::prefixed(operator, operand, &self.network.variables, span)
            }
            ExprKind::Cast(target, operand) => {
                operators::cast(target, self.evaluate(operand, scope)?, span)
            }
            ExprKind::Chain(first, rest) => self.chain(first, rest, scope),
            ExprKind::If(branches, otherwise) => {
                let mut cases = Vec::new();
                for (conditions, value) in branches {
                    cases.push((self.conditions(conditions, scope)?, value));
                }
                self.choose(cases, otherwise, scope)
            }
            ExprKind::Switch(control, cases) => self.switch(control, cases, scope),
            ExprKind::Call(function, arguments) => {
                let ExprKind::Path(path) = &function.kind else {
                    return Err(unsupported(span, "a function as a value", "write out its result"));
                };
                let arguments = arguments.iter().map(|argument| self.evaluate(argument, scope));
                let arguments = arguments.collect::<Result<_>>()?;
                // With its `$`, the name of a standard function is that of the model's own.
                let name = self.context.sources.slice(path.span);
                functions::call(name, arguments, &self.network.variables, span)
            }
            _ => self.collection(expr, scope),
        }
    }

    /// Makes a collection, or takes a part of one.
    fn collection(&mut self, expr: &Expr, scope: ScopeId) -> Result<Value> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::List(members) => Ok(Value::List(self.all_fixed(members, scope)?)),
            ExprKind::Tuple(fields) => {
                let fields = self.all_fixed(fields, scope)?.into_iter();
                Ok(Value::Tuple(fields.map(|field| (String::new(), field)).collect()))
            }
            ExprKind::Set(members) => {
                self.context.spend(members.len().pow(2) / 16, span)?;
                Ok(Value::set(self.all_fixed(members, scope)?))
            }
            ExprKind::Dictionary(pairs) => {
                self.context.spend(pairs.len().pow(2) / 16, span)?;
                let pair = |(key, it): &(Expr, Expr)| {
                    Ok((self.fixed(key, scope)?, self.fixed(it, scope)?))
                };
                Ok(Value::dictionary(pairs.iter().map(pair).collect::<Result<Vec<_>>>()?))
            }
            ExprKind::Index(whole, index) => {
                let whole = self.evaluate(whole, scope)?;
                if let (Value::Tuple(fields), ExprKind::Path(path)) = (&whole, &index.kind)
                    && let Some((_, field)) =
                        fields.iter().find(|(it, _)| Some(&**it) == path.word())
                {
                    return Ok(field.clone());
                }
                operators::project(whole, self.evaluate(index, scope)?, span)
            }
            ExprKind::Slice(whole, [first, last]) => {
                let mut end = |end: &Option<Box<Expr>>| {
                    end.as_ref()
                        .map(|end| self.evaluate(end, scope)?.fixed_integer(span))
                        .transpose()
                };
                let ends = [end(first)?, end(last)?];
                operators::slice(self.evaluate(whole, scope)?, ends, span)
            }
            _ => Err(mistaken(span, "expected a collection")),
        }
    }

    fn chain(&mut self, first: &Expr, rest: &[(String, Expr)], scope: ScopeId) -> Result<Value> {
        let mut left = self.evaluate(first, scope)?;
        if let (Value::Scalar(Kind::Bool, term), word @ ("and" | "or")) = (&left, &*rest[0].0) {
            let mut terms = vec![term.clone()];
            for (_, operand) in rest {
                terms.push(self.term(operand, Kind::Bool, scope)?);
            }
            let joined = if word == "and" { Term::all(terms) } else { Term::any(terms) };
            return Ok(Value::Scalar(Kind::Bool, joined));
        }
        for (operator, operand) in rest {
            let (right, span) = (self.evaluate(operand, scope)?, first.span.to(operand.span));
            let work = match right {
                Value::Scalar(..) => left.size(),
                _ => left.size().saturating_mul(right.size()),
            };
            self.context.spend(work, span)?;
            left = operators::infix(left, operator, right, &self.network.variables, span)?;
        }
        Ok(left)
    }

    fn switch(
        &mut self,
        control: &Expr,
        cases: &[(Option<Expr>, Expr)],
        scope: ScopeId,
    ) -> Result<Value> {
        // Over an automaton, the keys are its locations.
        let automaton = match &control.kind {
            ExprKind::Path(path) => self.automaton_named(path, scope)?,
            _ => None,
        };
        let mut tested = Vec::new();
        // The cases are complete, so the last needs no test.
        let ((_, otherwise), others) = cases.split_last().expect("a switch has a case");
        for (key, value) in others.iter().filter_map(|(key, value)| Some((key.as_ref()?, value))) {
            let test = match automaton {
                Some(automaton) => self.term(key, Kind::Bool, automaton)?,
                None => {
                    equal(self.evaluate(control, scope)?, self.evaluate(key, scope)?, key.span)?
                }
            };
            tested.push((test, value));
        }
        self.choose(tested, otherwise, scope)
    }

    /// The value of the first case whose condition holds.
    pub(super) fn choose(
        &mut self,
        cases: Vec<(Term, &Expr)>,
        otherwise: &Expr,
        scope: ScopeId,
    ) -> Result<Value> {
        let decided = |(condition, _): &(Term, &Expr)| condition.plain().constant();
        let first_possible = cases.iter().find(|case| decided(case) != Some(0));
        // Where the branches can be written in tdes they stay, since parameters may choose among them.
        let last = self.evaluate(otherwise, scope);
        let written = match &last {
            Ok(Value::Scalar(kind, term)) => self.branches(&cases, (*kind, term.clone()), scope),
            Ok(_) => Err(not_fixed(otherwise.span)),
            Err(failure) if failure.is_limit() => return last,
            Err(_) if first_possible.is_some_and(|case| decided(case).is_none()) => return last,
            Err(_) => Err(not_fixed(otherwise.span)),
        };
        match (written, first_possible) {
            (Err(failure), None) if !failure.is_limit() => last,
            (Err(failure), Some(case)) if !failure.is_limit() && decided(case).is_some() => {
                self.evaluate(case.1, scope)
            }
            (result, _) => result,
        }
    }

    fn branches(
        &mut self,
        cases: &[(Term, &Expr)],
        (kind, last): (Kind, Term),
        scope: ScopeId,
    ) -> Result<Value> {
        let mut terms = Vec::new();
        for (condition, value) in cases {
            terms.push((condition.clone(), self.term(value, kind, scope)?));
        }
        Ok(Value::Scalar(kind, Term::choice(terms, last)))
    }
}
