//! Several counters: a set is an antichain of vectors, and each distinct one is stored once.

use std::sync::Arc;
use std::sync::atomic::AtomicU32;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Counter, Domain, Hop};

/// Four columns of a vector, which the processor handles at once. Bounds fit in 31 bits, and
/// signed comparisons are the ones that every vector unit has.
type Lanes = [i32; 4];
/// Vectors one after another. Small sets need no allocation.
type Set = SmallVec<[Lanes; 8]>;

#[derive(Clone)]
pub struct Antichains {
    counters: Vec<Counter>,
    /// The groups of lanes in a vector.
    width: usize,
    bounds: Vec<Lanes>,
    /// For each state and group, a bit for each lane whose deadline is met.
    met: Vec<u8>,
    has_responses: bool,
    sets: Vec<Arc<[Lanes]>>,
    ids: FxHashMap<Arc<[Lanes]>, u32>,
}

#[inline(always)]
fn lanewise(a: Lanes, b: Lanes, combine: impl Fn(i32, i32) -> i32) -> Lanes {
    std::array::from_fn(|lane| combine(a[lane], b[lane]))
}

#[inline(always)]
fn at_most(a: &[Lanes], b: &[Lanes]) -> bool {
    a.iter().zip(b).all(|(&a, &b)| lanewise(a, b, |a, b| (a > b).into()) == [0; 4])
}

/// 0 in the lanes whose bit is set, all ones in the others.
#[inline(always)]
fn unless(bits: u8) -> Lanes {
    lanewise([bits.into(); 4], [1, 2, 4, 8], |bits, lane| -i32::from(bits & lane == 0))
}

impl Antichains {
    /// Keeps the vector at the end of the set only if it is minimal, and drops those above it.
    #[inline(always)]
    fn settle_last(&self, set: &mut Set) {
        let (width, last) = (self.width, set.len() - self.width);
        let (older, new) = set.split_at_mut(last);
        let mut kept = 0;
        for at in (0..last).step_by(width) {
            let old = &older[at..at + width];
            if at_most(old, new) {
                // Then nothing was above it either, so nothing has moved.
                return set.truncate(last);
            }
            if !at_most(new, old) {
                if kept < at {
                    older.copy_within(at..at + width, kept);
                }
                kept += width;
            }
        }
        if kept < last {
            set.copy_within(last.., kept);
            set.truncate(kept + width);
        }
    }

    #[inline(always)]
    fn met(&self, state: u32, group: usize) -> u8 {
        self.met[state as usize * self.width + group]
    }

    /// The lanes whose deadline the move's event answers.
    #[inline(always)]
    fn answered(&self, hop: Hop, group: usize) -> u8 {
        if !self.has_responses {
            return 0;
        }
        let lanes = self.counters[group * 4..].iter().take(4).enumerate();
        lanes.map(|(lane, counter)| u8::from(counter.response == Some(hop.event)) << lane).sum()
    }

    fn sort(&self, set: &mut Set) {
        if self.width == 1 {
            set.sort_unstable();
        } else {
            let mut vectors: SmallVec<[&[Lanes]; 16]> = set.chunks_exact(self.width).collect();
            vectors.sort_unstable();
            let sorted = vectors.into_iter().flatten().copied().collect();
            *set = sorted;
        }
    }
}

impl Domain for Antichains {
    type Cell = AtomicU32;
    type Set = Set;
    const LOST: u32 = 1;

    fn new(counters: Vec<Counter>) -> Self {
        let width = counters.len().div_ceil(4);
        let mut bounds = vec![[0; 4]; width];
        // Unused lanes count as met, so they stay 0.
        let mut met = vec![0b1111; counters[0].met.len() * width];
        for (column, counter) in counters.iter().enumerate() {
            bounds[column / 4][column % 4] = counter.bound as i32;
            for (bits, &is_met) in
                met[column / 4..].iter_mut().step_by(width).zip(counter.met.iter())
            {
                *bits ^= u8::from(!is_met) << (column % 4);
            }
        }
        let has_responses = counters.iter().any(|counter| counter.response.is_some());
        let mut domain = Self {
            counters,
            width,
            bounds,
            met,
            has_responses,
            sets: vec![],
            ids: FxHashMap::default(),
        };
        domain.store(Set::from_elem([0; 4], width));
        domain.store(Set::new());
        domain
    }

    fn counters(&self) -> &[Counter] {
        &self.counters
    }

    #[inline]
    fn load(&self, id: u32) -> Set {
        Set::from_slice(&self.sets[id as usize])
    }

    fn find(&self, set: &mut Set) -> Option<u32> {
        self.sort(set);
        self.ids.get(&set[..]).copied()
    }

    fn store(&mut self, mut set: Set) -> u32 {
        self.find(&mut set).unwrap_or_else(|| {
            let (id, set) = (self.sets.len() as u32, Arc::<[Lanes]>::from(&set[..]));
            self.sets.push(set.clone());
            self.ids.insert(set, id);
            id
        })
    }

    fn vectors(&self, id: u32) -> Vec<Vec<u32>> {
        let columns = |vector: &[Lanes]| {
            vector.as_flattened()[..self.counters.len()].iter().map(|&need| need as u32).collect()
        };
        self.sets[id as usize].chunks_exact(self.width).map(columns).collect()
    }

    fn set_of(&self, vectors: &[Vec<u32>]) -> Set {
        let mut set = Set::new();
        for vector in vectors {
            set.extend(vector.chunks(4).map(|lanes| {
                std::array::from_fn(|lane| lanes.get(lane).map_or(0, |&need| need as i32))
            }));
            self.settle_last(&mut set);
        }
        set
    }

    fn rank(&self, _: u32) -> u32 {
        0
    }

    fn is_empty(&self, set: &Set) -> bool {
        set.is_empty()
    }

    #[inline]
    fn or(&self, set: &mut Set, other: &Set) {
        if set.is_empty() {
            return set.extend_from_slice(other);
        }
        for vector in other.chunks_exact(self.width) {
            vector.iter().for_each(|&lanes| set.push(lanes));
            self.settle_last(set);
        }
    }

    fn and(&self, set: &mut Set, other: &Set) {
        let mut both = Set::new();
        for a in set.chunks_exact(self.width) {
            // Where the other set already holds `a`, no pair with `a` can give less.
            let below = other.chunks_exact(self.width).find(|b| at_most(b, a));
            for b in below.unwrap_or(other).chunks_exact(self.width) {
                a.iter().zip(b).for_each(|(&a, &b)| both.push(lanewise(a, b, i32::max)));
                self.settle_last(&mut both);
            }
        }
        *set = both;
    }

    /// Needs are already 0 where a deadline is met, so the target needs no such test.
    #[inline]
    fn pre(&self, hop: Hop, needs: u32) -> Set {
        let (mut before, cost) = (Set::new(), [hop.cost as i32; 4]);
        for vector in self.sets[needs as usize].chunks_exact(self.width) {
            let mut late = false;
            for (group, &lanes) in vector.iter().enumerate() {
                let running = unless(self.met(hop.source, group));
                let carried = lanewise(
                    lanes,
                    unless(self.met(hop.source, group) | self.answered(hop, group)),
                    |need, mask| need & mask,
                );
                let added = lanewise(cost, running, |cost, mask| cost & mask);
                late |=
                    !at_most(&[carried], &[lanewise(self.bounds[group], added, i32::wrapping_sub)]);
                before.push(lanewise(carried, added, i32::wrapping_add));
            }
            if late {
                before.truncate(before.len() - self.width);
            } else {
                self.settle_last(&mut before);
            }
        }
        before
    }

    fn post(&self, hop: Hop, counters: &Set) -> Set {
        let mut after = Set::new();
        for vector in counters.chunks_exact(self.width) {
            for (group, &lanes) in vector.iter().enumerate() {
                let cleared = self.met(hop.source, group)
                    | self.met(hop.target, group)
                    | self.answered(hop, group);
                after.push(lanewise(lanes, unless(cleared), |counter, mask| {
                    counter.wrapping_add(hop.cost as i32) & mask
                }));
            }
            self.settle_last(&mut after);
        }
        after
    }

    fn fitting(&self, set: &Set, other: &Set) -> Set {
        let fits = |a: &[Lanes], b: &[Lanes]| {
            a.iter()
                .zip(b)
                .zip(&self.bounds)
                .all(|((&a, &b), &bounds)| at_most(&[a], &[lanewise(bounds, b, i32::wrapping_sub)]))
        };
        let kept = set
            .chunks_exact(self.width)
            .filter(|a| other.chunks_exact(self.width).any(|b| fits(a, b)));
        kept.flatten().copied().collect()
    }

    fn contains(&self, set: &Set, other: &Set) -> bool {
        other.chunks_exact(self.width).all(|b| set.chunks_exact(self.width).any(|a| at_most(a, b)))
    }
}
