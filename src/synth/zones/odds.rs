//! How the zone engine races: the longer the timers, the likelier it is to win.

use crate::budget::Entry;
use crate::lower::{FieldKind, System};

/// With no timer this long, listing the timers' values is as cheap as comparing them.
const SHORTEST_WORTH_A_ZONE: u64 = 8;
/// Below this length of timers zones seldom win, and are charged so many percent.
const SHORT_LENGTH: u64 = 24;
const OUTSIDER: u64 = 300;
/// From there on the charge falls with the length, as if it were in full at this one.
const EVEN_LENGTH: u64 = 16;
/// The explicit engine's head start at a full charge, in nominal nanoseconds.
const HANDICAP: u64 = 12_000_000;

pub fn entry(system: &System) -> Option<Entry> {
    let handicap = HANDICAP * charge(system).min(100) / 100;
    (longest_timers(system)[0] >= SHORTEST_WORTH_A_ZONE && system.pausing_timers().next().is_none())
        .then_some(Entry { handicap, work_per_state: 0 })
}

/// Whether a timer or a deadline is so long that zones pay, for work that counts deadlines out too.
pub fn has_long_times(system: &System) -> bool {
    let longest =
        system.bounds().into_iter().map(u64::from).fold(longest_timers(system)[0], u64::max);
    longest >= SHORTEST_WORTH_A_ZONE && system.pausing_timers().next().is_none()
}

/// Whether three deadlines or more are so long that no engine but this one can hold their counters together.
pub fn has_competing_deadlines(system: &System) -> bool {
    let long = system.bounds().into_iter().filter(|&bound| u64::from(bound) >= SHORT_LENGTH);
    long.count() >= 3 && has_long_times(system)
}

/// The percentage of its work that the engine is charged, once it has listed the locations.
///
/// Until then it pays in full, because there may be too many of them. The rivals pay for the product
/// of the timers that run together, so the two longest stand for the rest.
pub fn charge(system: &System) -> u64 {
    let [longest, second] = longest_timers(system);
    let length = (longest * second).isqrt();
    if length < SHORT_LENGTH { OUTSIDER } else { 100 * EVEN_LENGTH / length.min(16 * EVEN_LENGTH) }
}

fn longest_timers(system: &System) -> [u64; 2] {
    let counts = |kind| matches!(kind, FieldKind::Elapsed(_) | FieldKind::Waited(_));
    let timers = system.fields.iter().filter(|field| counts(field.kind));
    timers.map(|field| u64::from(field.max)).fold([1, 1], |[longest, second], length| {
        [longest.max(length), second.max(longest.min(length))]
    })
}
