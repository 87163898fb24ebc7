//! A federation: a union of zones, over only those clocks that it says something about.
//!
//! A location may have dozens of running timers, of which few matter to who wins there. Leaving the
//! others out keeps the matrices small, and lets many locations share one set.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::zone::{UNBOUNDED, Zone};

/// A timer or a deadline's counter, by its number in the arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Clock(pub u32);

/// Sorted.
pub type Clocks = SmallVec<[Clock; 8]>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Federation {
    /// Clock `i` of each zone is `clocks[i - 1]`.
    clocks: Clocks,
    zones: Vec<Zone>,
}

pub fn clocks_of_either(left: &[Clock], right: &[Clock]) -> Clocks {
    let mut clocks: Clocks = left.iter().chain(right).copied().collect();
    clocks.sort_unstable();
    clocks.dedup();
    clocks
}

/// For clock 0 and each of `wanted`, its number in a zone over `clocks`.
pub fn numbering(clocks: &[Clock], wanted: &[Clock]) -> SmallVec<[Option<usize>; 16]> {
    let number = |clock| clocks.binary_search(clock).ok().map(|index| index + 1);
    std::iter::once(Some(0)).chain(wanted.iter().map(number)).collect()
}

impl Federation {
    pub fn new(clocks: Clocks, mut zones: Vec<Zone>) -> Self {
        let matters = |&(index, _): &(usize, _)| !zones.iter().all(|zone| zone.ignores(index + 1));
        let kept: Clocks = clocks.iter().enumerate().filter(matters).map(|(_, &c)| c).collect();
        if kept.len() < clocks.len() {
            let sources = numbering(&clocks, &kept);
            zones = zones.iter().map(|zone| zone.renumbered(&sources)).collect();
        }
        zones.sort_unstable();
        zones.dedup();
        Self { clocks: kept, zones }
    }

    pub fn everything() -> Self {
        Self { clocks: Clocks::new(), zones: vec![Zone::everything(0)] }
    }

    /// The points where each of these clocks is between a least and a greatest value.
    pub fn of_ranges(ranges: impl IntoIterator<Item = (Clock, i64, i64)>) -> Self {
        let ranges: Vec<_> = ranges.into_iter().collect();
        let named: Clocks = ranges.iter().map(|&(clock, ..)| clock).collect();
        let clocks = clocks_of_either(&named, &[]);
        let constraints = ranges.iter().flat_map(|(clock, least, greatest)| {
            let x = clocks.partition_point(|other| other < clock) + 1;
            [(0, x, -least), (x, 0, *greatest)]
        });
        let zone = Zone::of(clocks.len(), constraints);
        Self::new(clocks, zone.into_iter().collect())
    }

    pub fn clocks(&self) -> &[Clock] {
        &self.clocks
    }

    pub fn zones(&self) -> &[Zone] {
        &self.zones
    }

    pub fn is_empty(&self) -> bool {
        self.zones.is_empty()
    }

    /// It can be false for several zones that only together hold every point.
    pub fn is_plainly_everything(&self) -> bool {
        self.clocks.is_empty() && !self.is_empty()
    }

    /// The clock's number in the zones.
    pub fn number(&self, clock: Clock) -> Option<usize> {
        self.clocks.binary_search(&clock).ok().map(|index| index + 1)
    }

    /// Whether the clock has a greatest value.
    pub fn limits(&self, clock: Clock) -> bool {
        self.number(clock)
            .is_some_and(|x| self.zones.iter().all(|zone| zone.bound(x, 0) != UNBOUNDED))
    }

    /// The zones over these clocks. Any other is projected away.
    pub fn zones_over(&self, clocks: &[Clock]) -> Cow<'_, [Zone]> {
        if *clocks == *self.clocks {
            return Cow::Borrowed(&self.zones);
        }
        let sources = numbering(&self.clocks, clocks);
        self.zones.iter().map(|zone| zone.renumbered(&sources)).collect()
    }

    /// The value of clock 0 and of each of [`Self::clocks`].
    pub fn point(&self, value: impl Fn(Clock) -> i64) -> SmallVec<[i64; 16]> {
        std::iter::once(0).chain(self.clocks.iter().map(|&clock| value(clock))).collect()
    }

    pub fn holds(&self, value: impl Fn(Clock) -> i64) -> bool {
        self.delays_within(value).any(|(first, _)| first == 0)
    }

    /// For each zone that waiting from the point passes through, the first and the last number of
    /// ticks after which it is there. The last may be [`UNBOUNDED`].
    pub fn delays_within(
        &self,
        value: impl Fn(Clock) -> i64,
    ) -> impl Iterator<Item = (i64, i64)> + '_ {
        let point = self.point(value);
        self.zones.iter().filter_map(move |zone| {
            let (mut first, mut last) = (0, UNBOUNDED);
            for x in 1..point.len() {
                if (1..point.len()).any(|y| point[x] - point[y] > zone.bound(x, y)) {
                    return None;
                }
                first = first.max(-zone.bound(0, x) - point[x]);
                if zone.bound(x, 0) != UNBOUNDED {
                    last = last.min(zone.bound(x, 0) - point[x]);
                }
            }
            (first <= last).then_some((first, last))
        })
    }

    /// How many ticks the point can wait without leaving the set, which may be [`UNBOUNDED`].
    /// `None` where it is outside.
    pub fn longest_stay(&self, value: impl Fn(Clock) -> i64) -> Option<i64> {
        let mut stretches: Vec<_> = self.delays_within(value).collect();
        stretches.sort_unstable();
        let reach = |end: i64, (first, last)| if first <= end + 1 { end.max(last) } else { end };
        Some(stretches.into_iter().fold(-1, reach)).filter(|&end| end >= 0)
    }

    pub fn bytes(&self) -> usize {
        let size = self.clocks.len() + 1;
        size_of::<Self>() + self.zones.len() * (size_of::<Zone>() + 8 * size * size)
    }
}
