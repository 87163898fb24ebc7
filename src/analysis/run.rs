//! A run, step by step, where a wait is one step. Deadlines are only watched here: a counter may
//! pass its bound.

use crate::lower::{Run, Step, Stretch, System};
use crate::model::EventId;
use crate::synth::{Denial, Position};

/// One occurrence of an event in a run, or many ticks that change only timers and counters.
pub struct Occurrence {
    pub event: EventId,
    pub times: u64,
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
        Ok(Self { event, times: 1, from: from.clone(), to: Position { state, counters }, arriving })
    }

    /// As much of the stretch as makes one step. A tick that misses a deadline is a step by itself.
    pub fn take_some(system: &System, from: &Position, stretch: Stretch) -> Result<Self, Denial> {
        let Stretch { event, times } = stretch;
        if times > 1
            && system.model.is_tick(event)
            && let Some(quiet) = from.quiet_ticks(system)
            && let times @ 1.. = times.min(quiet.until_due()).min(quiet.in_time())
        {
            let to = quiet.after(times);
            return Ok(Self {
                event,
                times,
                from: from.clone(),
                arriving: to.counters.clone(),
                to,
            });
        }
        Self::take(system, from, event)
    }

    pub fn stretch(&self) -> Stretch {
        Stretch { event: self.event, times: self.times }
    }

    /// Whether the move ends a wait for the deadline.
    pub fn meets(&self, system: &System, deadline: usize) -> bool {
        let deadline = &system.deadlines[deadline];
        !system.holds(&deadline.met, &self.from.state)
            && (deadline.is_response(self.event) || system.holds(&deadline.met, &self.to.state))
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

/// The steps of a run from the start, up to the first move that the system cannot make. No step goes
/// past the end of a stretch.
pub fn replay<'a>(
    system: &'a System,
    stretches: &'a [Stretch],
) -> impl Iterator<Item = Occurrence> + 'a {
    let (mut position, mut stretches) = (Position::initial(system), stretches.iter().copied());
    let mut rest = None;
    std::iter::from_fn(move || {
        let stretch = rest.or_else(|| stretches.next())?;
        let occurrence = Occurrence::take_some(system, &position, stretch).ok()?;
        position.clone_from(&occurrence.to);
        let times = stretch.times - occurrence.times;
        rest = (times > 0).then_some(Stretch { times, ..stretch });
        Some(occurrence)
    })
}

/// Where [`replay`] ends.
pub fn position_after(system: &System, run: &Run) -> Position {
    replay(system, run.stretches())
        .last()
        .map_or_else(|| Position::initial(system), |occurrence| occurrence.to)
}
