//! Durations, and their conversion to whole ticks.

use super::Evaluator;
use crate::check::clock::Tick;
use crate::check::scope::Scope;
use crate::check::value::{Duration, Measure, Type, Value};
use crate::check::wording;
use crate::model::{Bound, MAX_BOUND};
use crate::source::Span;
use crate::syntax::tree::{Expr, ExprKind, Unit, Within};

/// How `rounding safe` makes a real time `t` hold on a wall clock, with ticks of length `T`.
#[derive(Clone, Copy)]
pub enum Rounding {
    /// It must be a whole number of ticks even so.
    Exact,
    /// `floor(t / T)`
    Down,
    /// `ceil(t / T)`
    Up,
    /// `ceil(t / T) + 1`, since it can begin just before a tick. 0 stays 0.
    Minimum,
    /// `floor(t / T) - 1`, and one less where the change of an input can be held back.
    Deadline,
}

impl<'t> Evaluator<'_, 't> {
    pub fn quantity(
        &mut self,
        amount: &'t Expr,
        (unit, unit_span): (Unit, Span),
        origin: Span,
        scope: &Scope<'t>,
    ) -> Option<Duration> {
        let (digits, places) = match amount.kind {
            ExprKind::Decimal { digits, places } => (digits, places),
            _ => match self.evaluate(amount, scope) {
                Value::Int(term) => {
                    let term = term?;
                    if matches!(unit, Unit::Micros(_)) {
                        self.warn_if_rounded(&term, scope);
                    }
                    (self.fixed(&term.expr, amount.span, Type::Int, scope)?, 0)
                }
                Value::Duration(_) => {
                    let amount = self.reporter.quote(amount.span);
                    self.reporter.report(scope, wording::types::second_unit(&amount, unit_span));
                    return None;
                }
                other => return self.mismatch(amount, Type::Int, &other, scope),
            },
        };
        let (measure, length) = match unit {
            Unit::Ticks => (Measure::Ticks, 1),
            Unit::Steps => (Measure::Steps, 1),
            Unit::Micros(length) => (Measure::Micros, length),
        };
        let wrong_unit = match (measure, self.clock.untimed) {
            (Measure::Steps, None) if self.clock.uncertain => return None,
            (Measure::Steps, None) => Some(wording::time::steps_when_timed(origin, unit_span)),
            (Measure::Ticks | Measure::Micros, Some(untimed)) => {
                Some(wording::time::time_when_untimed(origin, (unit, unit_span), untimed))
            }
            _ => None,
        };
        if let Some(found) = wrong_unit {
            self.reporter.report_value(scope, found);
            return None;
        }
        let (scaled, divisor) = (i128::from(digits) * i128::from(length), 10i128.pow(places));
        let Ok(amount) = i64::try_from(scaled / divisor) else {
            self.reporter.report_value(scope, wording::types::overflow(origin, true));
            return None;
        };
        let duration = Duration { amount, measure, origin };
        if scaled % divisor != 0 {
            let found = wording::time::fraction(&self.reporter.quote(origin), duration);
            self.reporter.report_value(scope, found);
            return None;
        }
        Some(duration)
    }

    /// An event's bound or a `duration` argument, where an `int` counts as ticks.
    pub fn duration_or_ticks(&mut self, expr: &'t Expr, scope: &Scope<'t>) -> Option<Duration> {
        match self.evaluate(expr, scope) {
            Value::Duration(duration) => duration,
            Value::Int(term) => {
                let amount = self.fixed(&term?.expr, expr.span, Type::Int, scope)?;
                let measure = if self.model.timed { Measure::Ticks } else { Measure::Steps };
                Some(Duration { amount, measure, origin: expr.span })
            }
            other => self.mismatch(expr, Type::Duration, &other, scope),
        }
    }

    pub fn finite(
        &mut self,
        duration: Duration,
        used: Span,
        scope: &Scope<'t>,
    ) -> Option<Duration> {
        if duration.measure == Measure::Infinite {
            self.reporter.report_value(scope, wording::time::misplaced_inf(used, duration.origin));
            return None;
        }
        Some(duration)
    }

    /// Both in real time, unless neither is.
    pub fn in_one_measure(
        &mut self,
        left: Duration,
        right: Duration,
        used: Span,
        scope: &Scope<'t>,
    ) -> Option<(Duration, Duration)> {
        let (left, right) = (self.finite(left, used, scope)?, self.finite(right, used, scope)?);
        if left.measure == right.measure {
            return Some((left, right));
        }
        let (tick, _) = self.tick_length(used, scope)?;
        let in_micros = |duration: Duration| {
            let length = if duration.measure == Measure::Micros { 1 } else { tick };
            let amount = duration.amount.checked_mul(length)?;
            Some(Duration { amount, measure: Measure::Micros, ..duration })
        };
        let both = in_micros(left).zip(in_micros(right));
        if both.is_none() {
            self.reporter.report_value(scope, wording::types::overflow(used, true));
        }
        both
    }

    fn tick_length(&mut self, needed_by: Span, scope: &Scope<'t>) -> Option<(i64, Span)> {
        let found = match self.clock.tick {
            Tick::Micros(length, declaration) => return Some((length, declaration)),
            _ if scope.dormant || self.clock.uncertain => return None,
            Tick::Faulty => return None,
            Tick::Absent => wording::time::no_tick(&self.reporter.quote(needed_by)),
            Tick::Pending(declaration) => wording::time::circular_tick(needed_by, declaration),
        };
        self.clock.tick = Tick::Faulty;
        self.reporter.report_value(scope, found);
        None
    }

    /// The duration as a bound, in ticks or steps. `rounding` applies under `rounding safe`, and only
    /// to real time.
    pub fn whole_ticks(
        &mut self,
        duration: Duration,
        rounding: Rounding,
        used: Span,
        scope: &Scope<'t>,
    ) -> Option<u32> {
        let Duration { mut amount, measure, origin } = self.finite(duration, used, scope)?;
        if measure == Measure::Micros {
            let (tick, declaration) = self.tick_length(origin, scope)?;
            let safe = self.clock.rounding.filter(|_| amount >= 0);
            let (floor, is_whole) = (amount.div_euclid(tick), amount % tick == 0);
            let ceiling = floor.saturating_add((!is_whole).into());
            amount = match safe.map(|safe| (rounding, safe)) {
                Some((Rounding::Down, _)) => floor,
                Some((Rounding::Up, _)) => ceiling,
                Some((Rounding::Minimum, _)) => ceiling.saturating_add((amount > 0).into()),
                Some((Rounding::Deadline, safe)) => {
                    let margin = i64::from(self.safe_margin());
                    if floor < margin {
                        let found = wording::time::rounded_below_zero(
                            &self.reporter.quote(used),
                            margin,
                            tick,
                            safe,
                        );
                        self.reporter.report_value(scope, found);
                        return None;
                    }
                    floor - margin
                }
                _ if amount > 0 && !is_whole => {
                    let written = self.reporter.quote(origin);
                    let found = wording::time::not_whole(
                        &written,
                        amount,
                        (tick, declaration),
                        used,
                        safe.is_some(),
                    );
                    self.reporter.report_value(scope, found);
                    return None;
                }
                _ => floor,
            };
        }
        let ticks = u32::try_from(amount).ok().filter(|&ticks| ticks <= MAX_BOUND);
        if ticks.is_none() {
            self.reporter.report_value(scope, wording::time::bound_out_of_range(duration, used));
        }
        ticks
    }

    /// The ticks that safe rounding takes off a deadline.
    fn safe_margin(&self) -> u32 {
        1 + u32::from(!self.model.inputs.is_empty())
    }

    /// The duration after `within` or `for`, which is the word.
    fn with_a_unit(
        &mut self,
        written: &'t Expr,
        word: &str,
        scope: &Scope<'t>,
    ) -> Option<Duration> {
        match self.evaluate(written, scope) {
            Value::Duration(duration) => duration,
            Value::Int(_) => {
                let simple = matches!(written.kind, ExprKind::Integer(_) | ExprKind::Path(_));
                let found = wording::types::no_unit(
                    &self.reporter.quote(written.span),
                    word,
                    simple,
                    self.model.timed,
                );
                self.reporter.report(scope, found);
                None
            }
            other => self.mismatch(written, Type::Duration, &other, scope),
        }
    }

    /// The ticks after `for`.
    pub fn dwell(&mut self, written: &'t Expr, scope: &Scope<'t>) -> Option<u32> {
        let duration = self.with_a_unit(written, "for", scope)?;
        self.whole_ticks(duration, Rounding::Minimum, written.span, scope)
    }

    /// The ticks of a turn, which safe rounding leaves alone.
    pub fn share(&mut self, written: &'t Expr, scope: &Scope<'t>) -> Option<u32> {
        let duration = self.with_a_unit(written, "within", scope)?;
        self.whole_ticks(duration, Rounding::Exact, written.span, scope)
    }

    pub fn deadline(&mut self, within: &'t Within, scope: &Scope<'t>) -> Option<Bound> {
        let (duration, span) =
            (self.with_a_unit(&within.bound, "within", scope)?, within.bound.span);
        // Safe rounding has already taken off the tick that `strictly` would.
        let is_rounded = self.clock.rounding.is_some() && duration.measure == Measure::Micros;
        let strictly = within.strictly && !is_rounded;
        let margin = if is_rounded { self.safe_margin() } else { strictly.into() };
        let ticks = self
            .whole_ticks(duration, Rounding::Deadline, span, scope)?
            .checked_sub(strictly.into());
        if ticks.is_none() {
            self.reporter.report_value(scope, wording::time::strictly_zero(within.span));
        }
        Some(Bound { ticks: ticks?, strictly, margin, span })
    }
}
