//! Many ticks in one step.
//!
//! A tick is *quiet* if it changes only the timers and counters. Guards and conditions read neither,
//! so after one quiet tick the next does just the same, until a timer falls due. The rules of a
//! supervisor do read them, so a wait also ends where a `force` could change.

use super::{FieldId, FieldKind, Position, Run, Step, System, Timer};
use crate::model::{Atom, Gap};

/// The quiet ticks that can follow each other from a position.
pub struct QuietTicks<'a> {
    system: &'a System,
    from: &'a Position,
    /// The timers that advance.
    timers: Vec<Timer>,
    /// The deadlines whose counters advance.
    counters: Vec<usize>,
    /// The fields of all that advances.
    fields: Vec<FieldId>,
}

impl Position {
    /// None where the next tick is not eligible, is refused or is not quiet. Where it matters whether
    /// the timers are fresh, the tick that ends that is not quiet either.
    pub fn quiet_ticks<'a>(&'a self, system: &'a System) -> Option<QuietTicks<'a>> {
        let (model, state) = (&system.model, &self.state);
        let tick = model.tick()?;
        let Step::Moved(next) = system.step(tick, state) else { return None };
        let mut timers = Vec::new();
        for (field, (&before, &after)) in system.fields.iter().zip(state.iter().zip(&next)) {
            match field.kind {
                _ if before == after => {}
                FieldKind::Elapsed(timer) if after == before + 1 => timers.push(timer),
                FieldKind::Waited(_) if after == before + 1 => {}
                _ => return None,
            }
        }
        let counters: Vec<_> = (0..system.deadlines.len())
            .filter(|&index| !system.holds(&system.deadlines[index].met, state))
            .collect();
        let responds = counters.iter().any(|&index| system.deadlines[index].is_response(tick));
        let is_fresh = |state| system.read(Atom::Fresh, state) != 0;
        let spoils = model.fresh_marking && is_fresh(state) && !is_fresh(&next);
        let fields = (0..state.len()).filter(|&field| state[field] != next[field]).collect();
        (!responds && !spoils).then_some(QuietTicks {
            system,
            from: self,
            timers,
            counters,
            fields,
        })
    }
}

impl QuietTicks<'_> {
    /// How many can pass before a timer is due or a `force` could hold: at least 1, and `u64::MAX` where
    /// that never comes.
    pub fn until_due(&self) -> u64 {
        let left = |&timer: &Timer| Some(self.system.upper(timer)? - self.elapsed(timer));
        let due = self.timers.iter().filter_map(left).map(u64::from);
        let gaps = self.system.rules.iter().flat_map(|rules| rules.forcing_gaps.iter());
        due.chain(gaps.filter_map(|&gap| self.until_change(gap))).min().unwrap_or(u64::MAX)
    }

    /// How many pass until a timer reaches its next bound, lower or upper, or a rule could change,
    /// if that ever comes.
    pub fn until_bound(&self) -> Option<u64> {
        let left = |&timer: &Timer| {
            let (system, elapsed) = (self.system, self.elapsed(timer));
            let next = match timer {
                Timer::Event(event) if elapsed < system.model[event].lower => {
                    system.model[event].lower
                }
                _ => system.timer_max(timer),
            };
            u64::from(next - elapsed)
        };
        let gaps = self.system.rules.iter().flat_map(|rules| rules.gaps.iter());
        self.timers.iter().map(left).chain(gaps.filter_map(|&gap| self.until_change(gap))).min()
    }

    /// After how many the comparison has another outcome. The difference of two times stands still
    /// until one stops, and then moves one way, so it changes at most once.
    fn until_change(&self, gap: Gap) -> Option<u64> {
        let after =
            |ticks| gap.holds(|time| self.value(self.system.time_field(time), ticks).into());
        let (now, mut same, mut other) = (after(0), 0, u64::from(u32::MAX));
        if after(other) == now {
            return None;
        }
        while other - same > 1 {
            let middle = same.midpoint(other);
            *(if after(middle) == now { &mut same } else { &mut other }) = middle;
        }
        Some(other)
    }

    fn value(&self, field: FieldId, ticks: u64) -> u32 {
        let ticks = if self.fields.contains(&field) { ticks } else { 0 };
        advanced(self.from.state[field], ticks, self.system.fields[field].max)
    }

    /// Whether they change only the counters, if anything.
    pub fn keep_the_state(&self) -> bool {
        self.timers.is_empty()
    }

    /// How many can pass before one misses a deadline that is not missed yet. It may be 0.
    pub fn in_time(&self) -> u64 {
        let slack = |&index: &usize| {
            self.system.deadlines[index].bound.checked_sub(self.from.counters[index])
        };
        self.counters.iter().filter_map(slack).min().map_or(u64::MAX, u64::from)
    }

    /// The position after so many, which are at least 1 and at most [`Self::until_due`]. A counter
    /// may pass its bound.
    pub fn after(&self, ticks: u64) -> Position {
        let mut next = self.from.clone();
        for &field in &self.fields {
            next.state[field] = advanced(next.state[field], ticks, self.system.fields[field].max);
        }
        for &index in &self.counters {
            next.counters[index] = advanced(next.counters[index], ticks, u32::MAX);
        }
        next
    }

    fn elapsed(&self, timer: Timer) -> u32 {
        self.from.state[self.system.timer_field(timer)]
    }
}

fn advanced(value: u32, ticks: u64, most: u32) -> u32 {
    u64::from(value).saturating_add(ticks).min(most.into()) as u32
}

impl System {
    /// The state that a run leads to from this one, or the one where it meets a move that cannot be made.
    pub fn state_after(&self, state: Vec<u32>, run: &Run) -> Vec<u32> {
        let mut position = Position { state, counters: vec![0; self.deadlines.len()] };
        for stretch in run.stretches() {
            let mut left = stretch.times;
            while left > 0 {
                if self.model.is_tick(stretch.event)
                    && let Some(quiet) = position.quiet_ticks(self)
                {
                    let ticks = left.min(quiet.until_due());
                    (position, left) = (quiet.after(ticks), left - ticks);
                } else if let Step::Moved(next) = self.step(stretch.event, &position.state) {
                    (position.state, left) = (next, left - 1);
                } else {
                    return position.state;
                }
            }
        }
        position.state
    }
}
