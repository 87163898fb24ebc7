//! What only the conditions of a rules file can read: times, waits, turns and the flags of inputs.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::{Evaluator, Rounding};
use crate::check::entities::{Meaning, Wanted};
use crate::check::scope::Scope;
use crate::check::value::{Duration, Value};
use crate::check::wording;
use crate::diagnostic::{Diagnostic, nearest};
use crate::model::{
    self, Atom, CircuitBuilder, Comparison, Gap, Gate, Interval, Model, Operator, RequirementId,
    Rule, Serving, Start, Time,
};
use crate::source::Span;
use crate::syntax::tree::{Expr, ExprKind, Path, Probe};

/// What the conditions of one rules file share.
pub struct Probes {
    pub circuit: CircuitBuilder,
    pub serving: Option<Serving>,
    /// A `serve` line has a mistake, so any deadline may have a turn.
    pub is_serving_unknown: bool,
    /// The requirements by their names, and those without a name by their texts.
    titles: FxHashMap<String, Vec<RequirementId>>,
}

/// One side of a comparison less the other, as far as it has been read.
#[derive(Default)]
struct Difference {
    /// Those added and those subtracted, each with the value at which it stops.
    times: [Vec<(Time, u32)>; 2],
    ticks: i64,
}

impl Probes {
    pub fn new(model: &Model) -> Self {
        let mut titles = FxHashMap::<_, Vec<_>>::default();
        for id in model.requirement_ids() {
            titles.entry(model[id].title().nfc().collect()).or_default().push(id);
        }
        Self {
            circuit: CircuitBuilder::default(),
            serving: None,
            is_serving_unknown: false,
            titles,
        }
    }
}

impl Probe {
    fn is_time(self) -> bool {
        matches!(self, Self::Elapsed | Self::Waited | Self::Held | Self::Served)
    }
}

/// Whether it is a time, or a sum that has one among its terms.
pub(super) fn has_time(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Probe(probe, _) => probe.is_time(),
        ExprKind::Negate(inner) => has_time(inner),
        ExprKind::Arithmetic(first, rest) => {
            matches!(rest[0].0, Operator::Add | Operator::Subtract)
                && (has_time(first) || rest.iter().any(|(_, term)| has_time(term)))
        }
        _ => false,
    }
}

impl<'t> Evaluator<'_, 't> {
    pub fn probes(&mut self) -> &mut Probes {
        self.probes.as_deref_mut().expect("only a rules file has this syntax")
    }

    fn refuse<T>(&mut self, mistake: Diagnostic, scope: &Scope<'t>) -> Option<T> {
        self.reporter.report_value(scope, mistake);
        None
    }

    /// A probe that stands outside a comparison of times.
    pub(super) fn probe(
        &mut self,
        probe: Probe,
        path: &'t Path,
        span: Span,
        scope: &Scope<'t>,
    ) -> Value {
        if probe.is_time() {
            let found = wording::rules::time_out_of_place(&self.reporter.quote(span));
            self.reporter.report(scope, found);
            return Value::Error;
        }
        let flag = match probe {
            Probe::Settled => self.settled(path, scope),
            Probe::Turn => self.place_in_round(path, scope).map(|index| {
                let turn = model::Expr::Atom(Atom::Variable(Serving::turn_variable(self.model)));
                turn.compared(Comparison::Equal, model::Expr::Constant(index as i64 + 1))
            }),
            _ => self.waiting(path, scope),
        };
        Value::Bool(flag.map(|flag| self.probes().circuit.condition(flag).as_expr()))
    }

    fn settled(&mut self, path: &'t Path, scope: &Scope<'t>) -> Option<model::Expr> {
        let entity = self.resolve(path, Wanted::Component, scope)?.1.exact()?;
        let flag = match self.names.entities[entity].meaning {
            Meaning::Input(value, ..) => self.model.input(self.model[value?].owner)?.settled,
            _ => None,
        };
        flag.map(|flag| model::Expr::Atom(Atom::Variable(flag))).or_else(|| {
            self.refuse(wording::rules::never_settles(&self.reporter.quote(path.span)), scope)
        })
    }

    fn waiting(&mut self, path: &'t Path, scope: &Scope<'t>) -> Option<model::Expr> {
        let id = self.named_deadline(path, scope)?;
        match &self.model[id].rule {
            Rule::Reach { condition, start: Start::Always, .. } => {
                Some(condition.clone().negated())
            }
            Rule::Cover { .. } => {
                self.refuse(wording::rules::waiting_cover(path.span, &self.model[id]), scope)
            }
            _ => Some(model::Expr::Atom(Atom::Waiting(id))),
        }
    }

    fn place_in_round(&mut self, path: &'t Path, scope: &Scope<'t>) -> Option<usize> {
        let id = self.named_deadline(path, scope)?;
        let Probes { serving, is_serving_unknown, .. } = self.probes();
        let place = serving.as_ref().and_then(|it| it.deadlines.iter().position(|&it| it == id));
        if place.is_none() && !*is_serving_unknown {
            return self.refuse(wording::rules::has_no_turn(path.span, &self.model[id]), scope);
        }
        place
    }

    pub fn named_deadline(&mut self, path: &'t Path, scope: &Scope<'t>) -> Option<RequirementId> {
        let id = self.named_requirement(path, scope)?;
        match self.model[id].bound() {
            Some(_) => Some(id),
            None => self.refuse(wording::rules::no_deadline(path.span, &self.model[id]), scope),
        }
    }

    fn named_requirement(&mut self, path: &'t Path, scope: &Scope<'t>) -> Option<RequirementId> {
        let keys: Vec<_> = path.segments.iter().map(|name| self.key(name, scope)).collect();
        let names: Option<Vec<_>> = keys.iter().map(|key| key.full.as_deref()).collect();
        let (title, model) = (names?.join("."), self.model);
        let titles = &self.probes().titles;
        let numbered = || {
            let ([key], &[number]) = (&keys[..], &keys[0].indices[..]) else { return None };
            let alike = titles
                .get(&key.base.text)
                .filter(|all| all.len() > 1 || model[all[0]].name.is_none())?;
            alike.get(usize::try_from(number).ok()?.checked_sub(1)?).copied()
        };
        let mistake = match titles.get(&title).map(Vec::as_slice) {
            Some(&[only]) => return Some(only),
            Some(alike) => wording::rules::ambiguous(path.span, alike.iter().map(|&id| &model[id])),
            None => match numbered() {
                Some(id) => return Some(id),
                None => {
                    let near = nearest(&title, model.requirements.iter().map(|it| it.title()));
                    let near = model.requirements.iter().find(|it| Some(it.title()) == near);
                    wording::rules::unknown_requirement(&title, path.span, near)
                }
            },
        };
        self.refuse(mistake, scope)
    }

    /// The time, and the value at which it stops.
    fn time(&mut self, probe: Probe, path: &'t Path, scope: &Scope<'t>) -> Option<(Time, u32)> {
        let model = self.model;
        match probe {
            Probe::Elapsed => {
                self.event(path, scope).map(|id| (Time::Elapsed(id), model[id].default_timer()))
            }
            Probe::Held => {
                let id = self.named_requirement(path, scope)?;
                match model[id].rule.dwell() {
                    Some((_, ticks)) => Some((Time::Held(id), ticks)),
                    None => self.refuse(wording::rules::no_dwell(path.span, &model[id]), scope),
                }
            }
            Probe::Served => {
                let turn = Serving::turn_deadline(model, self.place_in_round(path, scope)?);
                Some((Time::Waited(turn), self.probes().serving.as_ref()?.share))
            }
            _ => {
                let id = self.named_deadline(path, scope)?;
                Some((Time::Waited(id), model[id].bound()?.ticks))
            }
        }
    }

    /// A constant duration of either sign, in whole ticks.
    fn exact_ticks(&mut self, written: &'t Expr, scope: &Scope<'t>) -> Option<i64> {
        let duration = match self.evaluate(written, scope) {
            Value::Duration(duration) => duration?,
            other => {
                let (written, kind) = (self.reporter.quote(written.span), other.kind()?);
                let found = wording::rules::no_duration(&written, kind, self.model.timed);
                self.reporter.report(scope, found);
                return None;
            }
        };
        let size = Duration { amount: duration.amount.saturating_abs(), ..duration };
        let ticks = self.whole_ticks(size, Rounding::Exact, written.span, scope)?;
        Some(i64::from(ticks) * duration.amount.signum())
    }

    /// Adds the terms of one side. It reads them all, also after a mistake.
    fn gather(
        &mut self,
        side: &'t Expr,
        negated: bool,
        sum: &mut Difference,
        scope: &Scope<'t>,
    ) -> Option<()> {
        match &side.kind {
            _ if !has_time(side) => {
                let ticks = self.exact_ticks(side, scope)?;
                sum.ticks += if negated { -ticks } else { ticks };
            }
            ExprKind::Probe(probe, path) => {
                sum.times[usize::from(negated)].push(self.time(*probe, path, scope)?);
            }
            ExprKind::Negate(inner) => self.gather(inner, !negated, sum, scope)?,
            ExprKind::Arithmetic(first, rest) => {
                let mut read = self.gather(first, negated, sum, scope);
                for (operator, term) in rest {
                    let negated = negated != (*operator == Operator::Subtract);
                    read = read.and(self.gather(term, negated, sum, scope));
                }
                read?;
            }
            _ => unreachable!("nothing else has a time"),
        }
        Some(())
    }

    pub(super) fn compare_times(
        &mut self,
        [left, right]: [&'t Expr; 2],
        how: Comparison,
        scope: &Scope<'t>,
    ) -> Option<model::Expr> {
        let (mut sum, span) = (Difference::default(), left.span.to(right.span));
        self.gather(left, false, &mut sum, scope).and(self.gather(right, true, &mut sum, scope))?;
        if sum.times.iter().any(|times| times.len() > 1) {
            self.reporter.report(scope, wording::rules::no_difference(span));
            return None;
        }
        let [added, subtracted] = sum.times.map(|times| times.first().copied());
        let stop = |time: Option<(Time, u32)>| time.map_or(0, |(_, stop)| i64::from(stop));
        let (range, limit) = (Interval { min: -stop(subtracted), max: stop(added) }, -sum.ticks);
        if let Some(outcome) = range.compare(how, Interval::point(limit)) {
            // `x <= 3 s` may only restate that `x` stops there.
            if !outcome || !range.contains(Interval::point(limit)) {
                let stops = [added, subtracted].into_iter().flatten().map(|(_, stop)| stop);
                let found = wording::rules::never_changes(span, outcome, stops, self.model);
                self.reporter.report_value(scope, found);
            }
            return Some(model::Expr::Constant(outcome.into()));
        }
        let [left, right] = [added, subtracted].map(|it| it.filter(|it| it.1 > 0).map(|it| it.0));
        let circuit = &mut self.probes().circuit;
        let mut at_most = |ticks| circuit.add(Gate::Gap(Gap { left, right, ticks })).as_expr();
        Some(match how {
            Comparison::LessOrEqual => at_most(limit),
            Comparison::Less => at_most(limit - 1),
            Comparison::Greater => at_most(limit).negated(),
            Comparison::GreaterOrEqual => at_most(limit - 1).negated(),
            Comparison::Equal => model::Expr::all([at_most(limit), at_most(limit - 1).negated()]),
            Comparison::NotEqual => {
                model::Expr::any([at_most(limit).negated(), at_most(limit - 1)])
            }
        })
    }
}
