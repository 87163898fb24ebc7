//! Sets of clock values, and the operations on them.
//!
//! Most locations of a large plant ask the same questions about the same few sets. So equal sets
//! are stored once, and results are remembered.

mod ahead;
mod count;
mod federation;
mod meter;
#[cfg(test)]
mod tests;
mod union;
mod zone;

use std::borrow::Borrow;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use ahead::Ceiling;
pub use federation::{Clock, Clocks, Federation, clocks_of_either};
pub use zone::{Constraint, UNBOUNDED, Zone, negation};

use self::federation::numbering;
use self::meter::Meter;
use self::union::Cover;
use crate::budget::{Budget, Stop};

/// Results are forgotten each time that this much has been stored.
const BYTES_BETWEEN_SWEEPS: usize = 64 << 20;
const BYTES_PER_RESULT: usize = 64;
/// In nominal nanoseconds.
const WORK_PER_LOOKUP: u64 = 20;
const WORK_PER_OPERATION: u64 = 300;

/// A shared federation. Two are `==` if they are one copy, so sets with the same points may differ.
#[derive(Clone, Debug)]
pub struct Set(Arc<Federation>);

impl From<Federation> for Set {
    fn from(federation: Federation) -> Self {
        Self(Arc::new(federation))
    }
}

impl Deref for Set {
    type Target = Federation;

    fn deref(&self) -> &Federation {
        &self.0
    }
}

impl PartialEq for Set {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Set {}

impl Hash for Set {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Intersection,
    Union,
    Difference,
    PiecesOutside,
    Touching,
    Contains,
    Overlap,
    Until,
    Simplified,
    Endless,
    BeforeTick,
    BeforeReset(Clock),
    UpperLimits(Clock),
}

pub struct Sets {
    meter: Meter,
    stored: FxHashSet<Arc<Federation>>,
    results: FxHashMap<(Operation, Set, Set), Set>,
    bytes_since_sweep: usize,
    pub nothing: Set,
    pub everything: Set,
}

impl Sets {
    pub fn new(budget: &Budget) -> Self {
        let [nothing, everything] =
            [Federation::default(), Federation::everything()].map(Set::from);
        Self {
            meter: Meter::new(budget),
            stored: [nothing.0.clone(), everything.0.clone()].into_iter().collect(),
            results: FxHashMap::default(),
            bytes_since_sweep: 0,
            nothing,
            everything,
        }
    }

    /// Reports other work, in nominal nanoseconds.
    pub fn spend(&mut self, work: u64) -> Result<(), Stop> {
        self.meter.spend(work)
    }

    /// All that has been spent on these sets.
    pub fn work(&self) -> u64 {
        self.meter.total()
    }

    pub fn store(&mut self, federation: Federation) -> Set {
        if let Some(known) = self.stored.get::<Federation>(federation.borrow()) {
            return Set(known.clone());
        }
        self.bytes_since_sweep += federation.bytes();
        let set = Set::from(federation);
        self.stored.insert(set.0.clone());
        set
    }

    pub fn all_or_nothing(&self, all: bool) -> Set {
        if all { &self.everything } else { &self.nothing }.clone()
    }

    /// Where the clock is between a least and a greatest value.
    pub fn range(&mut self, clock: Clock, least: i64, greatest: i64) -> Set {
        self.store(Federation::of_ranges([(clock, least, greatest)]))
    }

    /// Looks a result up, or works it out from both sets' zones over the clocks of either.
    fn remember(
        &mut self,
        operation: Operation,
        [left, right]: [&Set; 2],
        work: impl FnOnce(&mut Meter) -> Result<Federation, Stop>,
    ) -> Result<Set, Stop> {
        self.meter.spend(WORK_PER_LOOKUP)?;
        let key = (operation, left.clone(), right.clone());
        if let Some(known) = self.results.get(&key) {
            return Ok(known.clone());
        }
        self.meter.spend(WORK_PER_OPERATION)?;
        let result = work(&mut self.meter)?;
        if self.bytes_since_sweep > BYTES_BETWEEN_SWEEPS {
            self.results.clear();
            self.stored.retain(|federation| Arc::strong_count(federation) > 1);
            self.bytes_since_sweep = 0;
        }
        let result = self.store(result);
        self.bytes_since_sweep += BYTES_PER_RESULT;
        self.results.insert(key, result.clone());
        Ok(result)
    }

    /// An operation on the zones of two sets, over the clocks of either.
    fn combine(
        &mut self,
        operation: Operation,
        [left, right]: [&Set; 2],
        work: impl FnOnce(&[Zone], &[Zone], &mut Meter) -> Result<Vec<Zone>, Stop>,
    ) -> Result<Set, Stop> {
        self.remember(operation, [left, right], |meter| {
            let clocks = clocks_of_either(left.clocks(), right.clocks());
            let zones = work(&left.zones_over(&clocks), &right.zones_over(&clocks), meter)?;
            Ok(Federation::new(clocks, union::join_pairs(zones, meter)?))
        })
    }

    /// An operation on each zone, whose results are over `clocks`.
    fn map(
        &mut self,
        operation: Operation,
        set: &Set,
        clocks: impl FnOnce() -> Clocks,
        change: impl Fn(&Zone, &[Clock]) -> Option<Zone>,
    ) -> Result<Set, Stop> {
        self.remember(operation, [set, set], |meter| {
            let (clocks, mut zones) = (clocks(), Vec::new());
            for zone in set.zones().iter().filter_map(|zone| change(zone, &clocks)) {
                meter.built(&zone)?;
                union::insert(&mut zones, zone, meter)?;
            }
            Ok(Federation::new(clocks, union::join_pairs(zones, meter)?))
        })
    }

    pub fn intersection(&mut self, left: &Set, right: &Set) -> Result<Set, Stop> {
        if left == right || left.is_empty() || right.is_plainly_everything() {
            Ok(left.clone())
        } else if right.is_empty() || left.is_plainly_everything() {
            Ok(right.clone())
        } else {
            self.combine(Operation::Intersection, [left, right], union::intersection)
        }
    }

    pub fn union(&mut self, left: &Set, right: &Set) -> Result<Set, Stop> {
        if left == right || right.is_empty() || left.is_plainly_everything() {
            Ok(left.clone())
        } else if left.is_empty() || right.is_plainly_everything() {
            Ok(right.clone())
        } else {
            self.combine(Operation::Union, [left, right], |left, right, meter| {
                let mut zones = left.to_vec();
                for zone in right {
                    union::insert(&mut zones, zone.clone(), meter)?;
                }
                Ok(zones)
            })
        }
    }

    /// It cuts zones to pieces, so the fixpoints do without it.
    pub fn difference(&mut self, left: &Set, right: &Set) -> Result<Set, Stop> {
        if left.is_empty() || right.is_empty() {
            return Ok(left.clone());
        } else if left == right || right.is_plainly_everything() {
            return Ok(self.nothing.clone());
        }
        self.combine(Operation::Difference, [left, right], union::difference)
    }

    /// As [`Self::difference`], but the pieces are not joined again, which can take far longer.
    pub fn pieces_outside(&mut self, left: &Set, right: &Set) -> Result<Set, Stop> {
        self.remember(Operation::PiecesOutside, [left, right], |meter| {
            let clocks = clocks_of_either(left.clocks(), right.clocks());
            let zones =
                union::difference(&left.zones_over(&clocks), &right.zones_over(&clocks), meter)?;
            Ok(Federation::new(clocks, zones))
        })
    }

    pub fn complement(&mut self, set: &Set) -> Result<Set, Stop> {
        self.difference(&self.everything.clone(), set)
    }

    /// The zones of the set that have a point in `other`, each of them whole.
    pub fn touching(&mut self, set: &Set, other: &Set) -> Result<Set, Stop> {
        if other.is_empty()
            || set.is_empty()
            || set.is_plainly_everything()
            || other.is_plainly_everything()
        {
            return Ok(if other.is_empty() { &self.nothing } else { set }.clone());
        }
        self.remember(Operation::Touching, [set, other], |meter| {
            // What `other` says of further clocks makes no difference.
            let others = other.zones_over(set.clocks());
            meter.compared(2 * set.clocks().len() * others.len() * set.zones().len())?;
            let touches = |zone: &&Zone| others.iter().any(|it| zone.intersection(it).is_some());
            Ok(Federation::new(
                set.clocks().into(),
                set.zones().iter().filter(touches).cloned().collect(),
            ))
        })
    }

    pub fn overlap(&mut self, left: &Set, right: &Set) -> Result<bool, Stop> {
        if left.is_empty() || right.is_empty() {
            return Ok(false);
        }
        let answer = self.remember(Operation::Overlap, [left, right], |meter| {
            let clocks = clocks_of_either(left.clocks(), right.clocks());
            let others = right.zones_over(&clocks);
            for zone in left.zones_over(&clocks).iter() {
                meter.compared(zone.size() * others.len())?;
                if others.iter().any(|other| zone.intersection(other).is_some()) {
                    return Ok(Federation::everything());
                }
            }
            Ok(Federation::default())
        })?;
        Ok(!answer.is_empty())
    }

    pub fn contains(&mut self, outer: &Set, inner: &Set) -> Result<bool, Stop> {
        if outer == inner || inner.is_empty() || outer.is_plainly_everything() {
            return Ok(true);
        } else if outer.is_empty() {
            return Ok(false);
        }
        let answer = self.remember(Operation::Contains, [outer, inner], |meter| {
            let clocks = clocks_of_either(outer.clocks(), inner.clocks());
            let outer = outer.zones_over(&clocks);
            let mut cover = Cover::new(&outer);
            for zone in inner.zones_over(&clocks).iter() {
                if !cover.contains(zone, meter)? {
                    return Ok(Federation::default());
                }
            }
            Ok(Federation::everything())
        })?;
        Ok(!answer.is_empty())
    }

    /// The same points in few and large zones.
    pub fn simplified(&mut self, set: &Set) -> Result<Set, Stop> {
        if set.zones().len() < 2 {
            return Ok(set.clone());
        }
        self.remember(Operation::Simplified, [set, set], |meter| {
            Ok(Federation::new(set.clocks().into(), union::simplified(set.zones(), meter)?))
        })
    }

    /// The points that reach `targets` by waiting, and are `within` all the way, at both ends too.
    pub fn until(&mut self, within: &Set, targets: &Set) -> Result<Set, Stop> {
        let targets = self.intersection(within, targets)?;
        if targets.is_empty() || targets == *within {
            return Ok(targets);
        }
        self.combine(Operation::Until, [within, &targets], |within, targets, meter| {
            union::until(within, targets.to_vec(), meter)
        })
    }

    /// The zones that waiting never leaves. Whatever stays in the set for ever ends in one of them.
    pub fn endless(&mut self, set: &Set) -> Result<Set, Stop> {
        if set.clocks().is_empty() {
            return Ok(set.clone());
        }
        let clocks = || set.clocks().into();
        self.map(Operation::Endless, set, clocks, |zone, _| zone.is_endless().then(|| zone.clone()))
    }

    /// The points that are in the set a tick later.
    pub fn before_tick(&mut self, set: &Set) -> Result<Set, Stop> {
        let clocks = || set.clocks().into();
        self.map(Operation::BeforeTick, set, clocks, |zone, _| zone.clone().shifted(-1))
    }

    /// The points that are in the set once the clock is put to 0.
    pub fn before_reset(&mut self, set: &Set, clock: Clock) -> Result<Set, Stop> {
        let Some(x) = set.number(clock) else { return Ok(set.clone()) };
        let others = || set.clocks().iter().copied().filter(|&other| other != clock).collect();
        self.map(Operation::BeforeReset(clock), set, others, |zone, others| {
            Some(zone.with((x, 0, 0))?.renumbered(&numbering(set.clocks(), others)))
        })
    }

    /// A larger set, whose zones keep only what limits this clock from above.
    pub fn upper_limits(&mut self, set: &Set, clock: Clock) -> Result<Set, Stop> {
        let x = set.number(clock);
        self.map(
            Operation::UpperLimits(clock),
            set,
            || set.clocks().into(),
            |zone, clocks| {
                let limits = zone.constraints().into_iter().filter(|&(left, ..)| Some(left) == x);
                Zone::of(clocks.len(), limits)
            },
        )
    }
}
