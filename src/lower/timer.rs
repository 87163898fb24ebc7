//! The timers of a state: one for each event, and one for each rule with a dwell time.

use super::{FieldId, System};
use crate::model::{EventId, Expr, Model, RequirementId, Rule};

/// Each counts up from 0, and stays at the `max` of its field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Timer {
    /// The ticks for which the event has been enabled: its timer's default less its timer.
    Event(EventId),
    /// The ticks for which the condition of an `only when … for` or a `hold` has held.
    Dwell(RequirementId),
}

/// A condition that must have held for some ticks before certain moves.
#[derive(Clone, Debug)]
pub struct Dwell {
    pub requirement: RequirementId,
    pub condition: Expr,
    /// At least 1.
    pub ticks: u32,
    /// These events are refused until then. Their `permitted` says so too.
    pub events: Vec<EventId>,
    /// Whether a move that ends the condition is refused until then.
    pub holds: bool,
}

impl Dwell {
    pub(super) fn all(model: &Model) -> Vec<Self> {
        let dwell = |requirement: RequirementId| {
            let rule = &model[requirement].rule;
            let (condition, ticks) = rule.dwell()?;
            let (events, holds) = match rule {
                Rule::OnlyWhen { events, .. } => (events.clone(), false),
                _ => (Vec::new(), true),
            };
            Some(Self { requirement, condition: condition.clone(), ticks, events, holds })
        };
        model.requirement_ids().filter_map(dwell).collect()
    }

    pub fn timer(&self) -> Timer {
        Timer::Dwell(self.requirement)
    }

    /// Whether a move must wait for the time to be up. `ends` says whether it ends the condition.
    pub fn delays(&self, event: EventId, ends: bool) -> bool {
        self.holds && ends || self.events.contains(&event)
    }
}

impl System {
    /// Those of the events, then those of the dwells.
    pub fn timers(&self) -> impl Iterator<Item = Timer> + Clone + '_ {
        self.model.event_ids().map(Timer::Event).chain(self.dwells.iter().map(Dwell::timer))
    }

    /// The system with no bounds on its events, and every dwell time up at once. It has
    /// every run that this one has, and more.
    pub fn skeleton(&self) -> Self {
        let mut model = Model::clone(&self.model);
        model.events.iter_mut().for_each(|event| (event.lower, event.upper) = (0, None));
        let mut skeleton = Self { model: model.into(), ..self.clone() };
        self.timers().for_each(|timer| skeleton.fields[self.timer_field(timer)].max = 0);
        self.counters().for_each(|(_, field)| skeleton.fields[field].max = 0);
        skeleton.rules.iter_mut().for_each(|rules| rules.ignore_times = true);
        skeleton
    }

    pub fn timer_field(&self, timer: Timer) -> FieldId {
        match timer {
            Timer::Event(event) => self.elapsed_field(event),
            Timer::Dwell(requirement) => self.requirement_field(requirement),
        }
    }

    /// The value at which the timer stops counting.
    pub fn timer_max(&self, timer: Timer) -> u32 {
        self.fields[self.timer_field(timer)].max
    }

    /// The value at which the timer holds up `tick`.
    pub fn upper(&self, timer: Timer) -> Option<u32> {
        match timer {
            Timer::Event(event) => self.model[event].upper,
            Timer::Dwell(_) => None,
        }
    }

    /// The dwell of a requirement that has one.
    pub fn dwell(&self, requirement: RequirementId) -> &Dwell {
        &self.dwells[self.dwells.partition_point(|dwell| dwell.requirement < requirement)]
    }

    /// The events that can pause, and have a timer to keep meanwhile.
    pub fn pausing_timers(&self) -> impl Iterator<Item = EventId> + '_ {
        let model = &self.model;
        model.event_ids().filter(|&id| model[id].can_pause() && model[id].default_timer() > 0)
    }

    pub fn is_paused(&self, event: EventId, state: &[u32]) -> bool {
        self.holds(&self.model[event].paused, state)
    }

    /// Whether time that passes in this state counts.
    pub fn is_running(&self, timer: Timer, state: &[u32]) -> bool {
        match timer {
            Timer::Event(event) => self.enabled(event, state) && !self.is_paused(event, state),
            Timer::Dwell(id) => self.holds(&self.dwell(id).condition, state),
        }
    }

    /// Whether the timer can be above 0 in this state.
    pub fn keeps_value(&self, timer: Timer, state: &[u32]) -> bool {
        match timer {
            Timer::Event(event) => self.enabled(event, state) || self.is_paused(event, state),
            Timer::Dwell(_) => self.is_running(timer, state),
        }
    }

    /// Sets the timers of `next`, whose activities and variables are those after the move.
    pub(super) fn advance_timers(&self, event: EventId, state: &[u32], next: &mut [u32]) {
        let takes_time = self.model.cost(event) > 0;
        for timer in self.timers() {
            let field = self.timer_field(timer);
            let counts = takes_time
                && state[field] < self.fields[field].max
                && self.is_running(timer, state);
            let elapsed = state[field] + u32::from(counts);
            let kept = elapsed > 0 && timer != Timer::Event(event) && self.keeps_value(timer, next);
            next[field] = if kept { elapsed } else { 0 };
        }
    }
}
