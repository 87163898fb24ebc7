//! Declares events, with their bounds and flags.

use rustc_hash::FxHashMap;

use super::Declarer;
use crate::check::entities::Meaning;
use crate::check::evaluate::Rounding;
use crate::check::index::SymbolKind;
use crate::check::scope::Scope;
use crate::check::value::Measure;
use crate::check::wording;
use crate::model::{Event, EventId};
use crate::source::Span;
use crate::syntax::tree::{Bounds, Events};

#[derive(Clone, Copy, Default)]
struct Timing {
    lower: u32,
    upper: Option<u32>,
    rounded_to_zero: bool,
}

impl<'t> Declarer<'_, 't> {
    pub fn add_event(&mut self, event: Event, scope: &Scope<'t>) -> EventId {
        self.draft.model.events.push(event);
        self.draft.origins.events.push(scope.clone());
        EventId(self.draft.model.events.len() as u32 - 1)
    }

    pub fn declare_events(&mut self, events: &'t Events, extent: Span, scope: &Scope<'t>) {
        let timing = self.timing(events, scope);
        if timing.is_none() {
            self.reporter.leave_out(scope);
        }
        let Timing { lower, upper, rounded_to_zero } = timing.unwrap_or_default();
        let mut declared_events = Vec::new();
        for name in &events.names {
            let key = self.evaluator().key(name, scope);
            if key.text() == "tick" {
                self.reporter.report(scope, wording::names::event_named_tick(name.span));
                continue;
            }
            let what = (SymbolKind::Event, Meaning::Event(None));
            let declared = self.names.declare(
                self.names.table_of(scope),
                &key,
                what,
                extent,
                scope,
                self.reporter,
            );
            if scope.dormant || !declared.unique {
                self.reporter.leave_out(scope);
                continue;
            }
            let event = Event {
                lower,
                upper,
                prohibitible: events.prohibitible.is_some(),
                forcible: events.forcible.is_some(),
                internal: events.internal.is_some(),
                rounded_to_zero,
                ..Event::unbounded(self.names.printed(&key, scope, self.reporter), name.span)
            };
            let bounded = self.draft.model.timed && timing.is_some();
            let pause =
                events.paused_when.as_ref().map(|condition| self.reporter.quote(condition.span));
            self.names.index.describe(declared.symbol, || {
                wording::facts::event(&event, bounded, pause, self.draft.model.tick_micros)
            });
            let id = self.add_event(event, scope);
            self.names.entities[declared.entity].meaning = Meaning::Event(Some(id));
            declared_events.push(id);
        }
        if let Some(condition) = &events.paused_when {
            self.agenda.pauses.push((condition, declared_events, scope.as_physical()));
        }
    }

    fn timing(&mut self, events: &'t Events, scope: &Scope<'t>) -> Option<Timing> {
        if let Some(untimed) = self.clock.untimed {
            if let Some(bounds) = &events.bounds {
                // For the names in them. Their units are not a second mistake.
                self.bounds(events, bounds, &scope.as_dormant());
            }
            let bounds = events.bounds.as_ref().zip(events.names.last());
            let bounds =
                bounds.map(|(it, name)| (it.span, Span { start: name.span.end, ..it.span }));
            let timer =
                events.internal.or(events.paused_when.as_ref().map(|condition| condition.span));
            if let Some(found) =
                wording::time::timing_when_untimed(bounds, events.forcible, untimed)
                    .or(timer.map(|timer| wording::time::timer_when_untimed(timer, untimed)))
            {
                self.reporter.report_value(scope, found);
            }
            return Some(Timing::default());
        }
        let name = self.reporter.quote(events.names.first()?.span);
        let (lower, upper, rounded_to_zero) = events
            .bounds
            .as_ref()
            .map_or((Some(0), Some(None), false), |it| self.bounds(events, it, scope));
        if let (Some(flag), Some(lower), Some(upper)) = (events.internal, lower, upper)
            && upper != Some(lower)
        {
            let bounds = events.bounds.as_ref().map(|bounds| bounds.span);
            self.reporter
                .report_value(scope, wording::time::internal_with_range(&name, flag, bounds));
        }
        let Some(bounds) = &events.bounds else { return Some(Timing::default()) };
        let written = [&bounds.lower, &bounds.upper].map(|bound| self.reporter.quote(bound.span));
        if let (Some(lower), Some(Some(upper))) = (lower, upper)
            && lower > upper
        {
            let found = wording::time::bounds_reversed(
                &name,
                bounds.span,
                &written,
                [lower, upper].map(|ticks| wording::counted(ticks, "tick")),
            );
            self.reporter.report_value(scope, found);
        }
        if let (Some(flag), Some(Some(_))) = (events.prohibitible, upper) {
            let found = wording::time::prohibitible_deadline(&name, &written, flag);
            self.reporter.report_value(scope, found);
        }
        Some(Timing { lower: lower?, upper: upper?, rounded_to_zero })
    }

    /// The parts of a [`Timing`], as far as they are sound.
    fn bounds(
        &mut self,
        events: &Events,
        bounds: &'t Bounds,
        scope: &Scope<'t>,
    ) -> (Option<u32>, Option<Option<u32>>, bool) {
        let [early, late] = match (events.prohibitible.or(events.internal), events.forcible) {
            (Some(_), _) => [Rounding::Minimum; 2],
            // The controller picks its moment, so neither way of rounding would be safe.
            (None, Some(_)) => [Rounding::Exact; 2],
            (None, None) => [Rounding::Down, Rounding::Up],
        };
        let [lower, upper] = [&bounds.lower, &bounds.upper]
            .map(|bound| self.evaluator().duration_or_ticks(bound, scope));
        // Rounding could hide that they are the wrong way round, or that they differ.
        if let (Some(lower), Some(upper), Some(_)) = (lower, upper, self.clock.rounding)
            && [lower.measure, upper.measure] == [Measure::Micros; 2]
            && let Some(name) = events.names.first()
        {
            let name = self.reporter.quote(name.span);
            let written =
                [&bounds.lower, &bounds.upper].map(|bound| self.reporter.quote(bound.span));
            let found = match events.internal {
                _ if lower.amount > upper.amount => {
                    let times = written.each_ref().map(|bound| format!("`{bound}`"));
                    Some(wording::time::bounds_reversed(&name, bounds.span, &written, times))
                }
                Some(flag) if lower.amount < upper.amount => {
                    Some(wording::time::internal_with_range(&name, flag, Some(bounds.span)))
                }
                _ => None,
            };
            if let Some(found) = found {
                self.reporter.report_value(scope, found);
                return (None, None, false);
            }
        }
        let is_positive = lower.is_some_and(|lower| lower.amount > 0);
        let lower = lower
            .and_then(|lower| self.evaluator().whole_ticks(lower, early, bounds.lower.span, scope));
        let upper = upper.and_then(|upper| match upper.measure {
            Measure::Infinite => Some(None),
            _ => self.evaluator().whole_ticks(upper, late, bounds.upper.span, scope).map(Some),
        });
        (lower, upper, is_positive && lower == Some(0))
    }

    /// Outputs name events by their text alone, so `` `M.go` `` must not meet the `go` of `M`.
    pub fn check_printed_names(&mut self) {
        let mut first = FxHashMap::default();
        let mut found = vec![];
        for (event, scope) in self.draft.model.events.iter().zip(&self.draft.origins.events) {
            let owner = scope.owner.map(|owner| &self.names.owners[owner]);
            if owner.is_none_or(|owner| owner.unique)
                && let Some(earlier) = first.insert(event.name.as_str(), event.span)
            {
                found.push((scope.clone(), wording::names::print_alike(event, earlier)));
            }
        }
        found.into_iter().for_each(|(scope, found)| self.reporter.report(&scope, found));
    }
}
