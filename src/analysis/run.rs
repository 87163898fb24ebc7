//! A run, move by move. Deadlines are only watched here: a counter may pass its bound.

use crate::lower::{Step, System};
use crate::model::EventId;
use crate::synth::{Denial, Position};

/// One occurrence of an event in a run.
pub struct Occurrence {
    pub event: EventId,
    pub from: Position,
    pub to: Position,
    /// Each deadline's counter as the move arrives, before meeting the deadline clears it.
    pub arriving: Vec<u32>,
}

impl Occurrence {
    pub fn take(system: &System, from: &Position, event: EventId) -> Result<Self, Denial> {
        let state = match system.step(event, &from.state) {
            Step::Moved(state) => state,
            Step::Refused(refusal) => return Err(Denial::Refused(refusal)),
            Step::Ineligible | Step::OutOfRange(..) => return Err(Denial::Ineligible),
        };
        let counted = system.deadlines.iter().zip(&from.counters);
        let (arriving, counters) = counted
            .map(|(deadline, &counter)| system.count(deadline, counter, &from.state, event, &state))
            .map(|count| (count.arriving, count.after))
            .unzip();
        Ok(Self { event, from: from.clone(), to: Position { state, counters }, arriving })
    }

    /// Whether the move ends a wait for the deadline.
    pub fn meets(&self, system: &System, deadline: usize) -> bool {
        let deadline = &system.deadlines[deadline];
        !system.holds(&deadline.met, &self.from.state)
            && (deadline.response == Some(self.event)
                || system.holds(&deadline.met, &self.to.state))
    }

    /// Whether the move starts a wait. A heartbeat ends one and starts the next.
    pub fn starts_wait(&self, system: &System, deadline: usize) -> bool {
        let met = &system.deadlines[deadline].met;
        !system.holds(met, &self.to.state)
            && (system.holds(met, &self.from.state) || self.meets(system, deadline))
    }

    /// Whether this is the move that passes the deadline's bound.
    pub fn misses(&self, system: &System, deadline: usize) -> bool {
        let bound = system.deadlines[deadline].bound;
        self.from.counters[deadline] <= bound && self.arriving[deadline] > bound
    }
}

/// The moves of a run from the start, up to the first that the system cannot make.
pub fn replay<'a>(
    system: &'a System,
    events: &'a [EventId],
) -> impl Iterator<Item = Occurrence> + 'a {
    events.iter().scan(Position::initial(system), |position, &event| {
        let occurrence = Occurrence::take(system, position, event).ok()?;
        position.clone_from(&occurrence.to);
        Some(occurrence)
    })
}

/// Where [`replay`] ends.
pub fn position_after(system: &System, events: &[EventId]) -> Position {
    replay(system, events)
        .last()
        .map_or_else(|| Position::initial(system), |occurrence| occurrence.to)
}
