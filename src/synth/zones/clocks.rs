//! The clocks of a system: a timer for each event that has bounds, and a counter for each deadline.

use super::sets::Clock;
use crate::lower::{Position, System};
use crate::model::EventId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ClockKind {
    /// The ticks for which the event has been enabled.
    Timer(EventId),
    /// The ticks for which this deadline of the system has waited.
    Counter(usize),
}

/// Timers come first, in the order of their events.
pub struct ClockTable {
    kinds: Vec<ClockKind>,
    timers: Vec<Option<Clock>>,
    first_counter: usize,
}

impl ClockTable {
    pub fn new(system: &System) -> Self {
        let model = &system.model;
        let mut kinds = Vec::new();
        let timer = |event: EventId| {
            (model[event].lower > 0 || model[event].upper.is_some()).then(|| {
                kinds.push(ClockKind::Timer(event));
                Clock(kinds.len() as u32 - 1)
            })
        };
        let timers = model.event_ids().map(timer).collect();
        let first_counter = kinds.len();
        kinds.extend((0..system.deadlines.len()).map(ClockKind::Counter));
        Self { kinds, timers, first_counter }
    }

    pub fn all(&self) -> impl DoubleEndedIterator<Item = Clock> + use<> {
        (0..self.kinds.len() as u32).map(Clock)
    }

    pub fn kind(&self, clock: Clock) -> ClockKind {
        self.kinds[clock.0 as usize]
    }

    pub fn timer(&self, event: EventId) -> Option<Clock> {
        self.timers[event.index()]
    }

    pub fn counter(&self, deadline: usize) -> Clock {
        Clock((self.first_counter + deadline) as u32)
    }

    /// The clock's value at a position.
    pub fn read(&self, clock: Clock, system: &System, position: &Position) -> i64 {
        match self.kind(clock) {
            ClockKind::Timer(event) => position.state[system.elapsed_field(event)].into(),
            ClockKind::Counter(deadline) => position.counters[deadline].into(),
        }
    }
}
