//! The clocks of a system: a timer for each event that has bounds and for each dwell, and a
//! counter for each deadline.

use super::sets::Clock;
use crate::lower::{Position, System, Timer};
use crate::model::EventId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ClockKind {
    /// Its field stays at its `max`, while the clock runs on. No guard tells the two apart.
    Timer(Timer),
    /// The ticks for which this deadline of the system has waited.
    Counter(usize),
}

/// The timers of events come first, then those of dwells, each in their order.
pub struct ClockTable {
    kinds: Vec<ClockKind>,
    timers: Vec<Option<Clock>>,
    first_dwell: usize,
    first_counter: usize,
}

impl ClockTable {
    pub fn new(system: &System) -> Self {
        let model = &system.model;
        let mut kinds = Vec::new();
        let timer = |event: EventId| {
            (model[event].lower > 0 || model[event].upper.is_some()).then(|| {
                kinds.push(ClockKind::Timer(Timer::Event(event)));
                Clock(kinds.len() as u32 - 1)
            })
        };
        let timers = model.event_ids().map(timer).collect();
        let first_dwell = kinds.len();
        kinds.extend(system.dwells.iter().map(|dwell| ClockKind::Timer(dwell.timer())));
        let first_counter = kinds.len();
        kinds.extend((0..system.deadlines.len()).map(ClockKind::Counter));
        Self { kinds, timers, first_dwell, first_counter }
    }

    pub fn all(&self) -> impl DoubleEndedIterator<Item = Clock> + use<> {
        (0..self.kinds.len() as u32).map(Clock)
    }

    /// How many words hold a bit for each clock.
    pub fn words(&self) -> usize {
        self.kinds.len().div_ceil(64)
    }

    pub fn kind(&self, clock: Clock) -> ClockKind {
        self.kinds[clock.0 as usize]
    }

    pub fn timer(&self, event: EventId) -> Option<Clock> {
        self.timers[event.index()]
    }

    pub fn of(&self, timer: Timer) -> Option<Clock> {
        self.all().find(|&clock| self.kind(clock) == ClockKind::Timer(timer))
    }

    /// By its index among the system's dwells.
    pub fn dwell(&self, dwell: usize) -> Clock {
        Clock((self.first_dwell + dwell) as u32)
    }

    pub fn counter(&self, deadline: usize) -> Clock {
        Clock((self.first_counter + deadline) as u32)
    }

    /// A clock that no location has, and that a search may use to measure a run.
    pub fn stopwatch(&self) -> Clock {
        Clock(self.kinds.len() as u32)
    }

    pub fn is_counter(&self, clock: Clock) -> bool {
        clock.0 as usize >= self.first_counter
    }

    /// The clock's value at a position.
    pub fn read(&self, clock: Clock, system: &System, position: &Position) -> i64 {
        match self.kind(clock) {
            ClockKind::Timer(timer) => position.state[system.timer_field(timer)].into(),
            ClockKind::Counter(deadline) => position.counters[deadline].into(),
        }
    }
}
