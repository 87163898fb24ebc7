//! The clocks of a system: a timer for each event that has bounds and for each dwell, and a
//! counter for each deadline.

use super::sets::{Clock, Federation, Zone};
use crate::lower::{Position, System, Timer};
use crate::model::EventId;
use crate::synth::decision::{Difference, Operand, Zones};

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

    pub fn operand(&self, clock: Clock, system: &System) -> Operand {
        match self.kind(clock) {
            ClockKind::Timer(timer) => Operand::Field(system.timer_field(timer)),
            ClockKind::Counter(deadline) => Operand::Counter(deadline),
        }
    }

    /// The set as comparisons, without those that every legal position satisfies.
    pub fn comparisons(&self, set: &Federation, system: &System) -> Zones {
        let operand = |x: usize| Some(self.operand(set.clocks()[x.checked_sub(1)?], system));
        let greatest = |operand| match operand {
            None => 0,
            Some(Operand::Field(field)) => i64::from(system.fields[field].max),
            Some(Operand::Counter(deadline)) => system.deadlines[deadline].bound.into(),
        };
        let differences = |zone: &Zone| {
            let mut kept = Vec::new();
            for (x, y, most) in zone.constraints() {
                let (left, right) = (operand(x), operand(y));
                if most < -greatest(right) {
                    return None;
                } else if most < greatest(left) {
                    kept.push(Difference { left, right, most });
                }
            }
            kept.sort_unstable();
            Some(kept)
        };
        let mut zones: Zones = set.zones().iter().filter_map(differences).collect();
        zones.sort_unstable();
        zones.dedup();
        if zones.first().is_some_and(Vec::is_empty) {
            zones.truncate(1);
        }
        zones
    }

    /// The clock's value at a position.
    pub fn read(&self, clock: Clock, system: &System, position: &Position) -> i64 {
        match self.kind(clock) {
            ClockKind::Timer(timer) => position.state[system.timer_field(timer)].into(),
            ClockKind::Counter(deadline) => position.counters[deadline].into(),
        }
    }
}
