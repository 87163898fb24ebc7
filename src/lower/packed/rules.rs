//! The fields that requirements add to a packed state: waits, and the timers of dwells.

use super::layout::{Layout, Slot};
use super::predicate::Predicate;
use crate::model::EventId;

pub struct PackedWait {
    slot: Slot,
    triggers: Vec<EventId>,
    responses: Vec<EventId>,
    ends: Predicate,
}

pub struct PackedDwell {
    slot: Slot,
    ticks: u32,
    condition: Predicate,
    holds: bool,
}

impl PackedWait {
    pub fn all(layout: &Layout) -> Vec<Self> {
        let waits = layout.system.deadlines.iter().filter_map(|deadline| {
            deadline.wait.as_ref().map(|wait| Self {
                slot: layout.slots[layout.system.waiting_field(deadline.requirement)],
                triggers: wait.triggers.clone(),
                responses: deadline.responses.clone(),
                ends: Predicate::new(&wait.ends, layout),
            })
        });
        waits.collect()
    }

    #[inline]
    pub fn advance(&self, event: EventId, state: &[u64], next: &mut [u64], layout: &Layout) {
        let running = self.slot.get(state) != 0 && !self.responses.contains(&event)
            || self.triggers.contains(&event);
        self.slot.set(next, (running && !self.ends.holds(next, layout)).into());
    }
}

impl PackedDwell {
    pub fn all(layout: &Layout) -> Vec<Self> {
        let dwells = layout.system.dwells.iter().map(|dwell| {
            let (slot, ticks) = layout.dwell(dwell.requirement);
            let condition = Predicate::new(&dwell.condition, layout);
            Self { slot, ticks, condition, holds: dwell.holds }
        });
        dwells.collect()
    }

    /// False if the move ends a `hold` too soon.
    #[inline]
    pub fn advance(
        &self,
        event: EventId,
        state: &[u64],
        next: &mut [u64],
        layout: &Layout,
    ) -> bool {
        if !self.condition.holds(state, layout) {
            return true;
        }
        let elapsed = self.slot.get(state);
        if self.condition.holds(next, layout) {
            self.slot.set(next, (elapsed + layout.model().cost(event)).min(self.ticks));
            return true;
        }
        self.slot.set(next, 0);
        !self.holds || elapsed == self.ticks
    }
}
