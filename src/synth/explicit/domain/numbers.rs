//! One counter: a set is its least member, which is also its id.

use std::hint::select_unpredictable;
use std::sync::atomic::AtomicU32;

use super::{ANY, Counter, Domain, Transition};

#[derive(Clone)]
pub struct Numbers(Counter);

impl Domain for Numbers {
    type Cell = AtomicU32;
    type Set = u32;
    const LOST: u32 = u32::MAX;

    fn new(mut counters: Vec<Counter>) -> Self {
        Self(counters.remove(0))
    }

    fn counters(&self) -> &[Counter] {
        std::slice::from_ref(&self.0)
    }

    fn load(&self, id: u32) -> u32 {
        id
    }

    fn find(&self, least: &u32) -> Option<u32> {
        Some(*least)
    }

    fn store(&mut self, least: u32) -> u32 {
        least
    }

    fn vectors(&self, id: u32) -> Vec<Vec<u32>> {
        if id == Self::LOST { vec![] } else { vec![vec![id]] }
    }

    fn set_of(&self, vectors: &[Vec<u32>]) -> u32 {
        vectors.iter().map(|vector| vector[0]).min().unwrap_or(Self::LOST)
    }

    fn rank(&self, id: u32) -> u32 {
        id
    }

    fn is_empty(&self, least: &u32) -> bool {
        *least == Self::LOST
    }

    fn or(&self, least: &mut u32, other: &u32) {
        *least = (*least).min(*other);
    }

    fn and(&self, least: &mut u32, other: &u32) {
        *least = (*least).max(*other);
    }

    fn or_if(&self, wanted: bool, least: &mut u32, other: &u32) {
        self.or(least, &select_unpredictable(wanted, *other, Self::LOST));
    }

    fn and_if(&self, wanted: bool, least: &mut u32, other: &u32) {
        self.and(least, &select_unpredictable(wanted, *other, ANY));
    }

    /// The need is already 0 where the deadline is met, so the target needs no such test.
    #[inline(always)]
    fn pre(&self, transition: Transition, need: u32) -> u32 {
        let carried = if self.0.responses.contains(&transition.event) { 0 } else { need };
        let before = if self.0.met[transition.source as usize] {
            0
        } else {
            carried.saturating_add(transition.cost)
        };
        if need == Self::LOST || before > self.0.bound { Self::LOST } else { before }
    }

    #[inline(always)]
    fn post(&self, transition: Transition, counter: &u32) -> u32 {
        let Counter { met, responses, .. } = &self.0;
        let cleared = met[transition.source as usize]
            | met[transition.target as usize]
            | responses.contains(&transition.event);
        if cleared { 0 } else { counter + transition.cost }
    }

    fn fitting(&self, least: &u32, other: &u32) -> u32 {
        if least.saturating_add(*other) <= self.0.bound { *least } else { Self::LOST }
    }

    fn contains(&self, least: &u32, other: &u32) -> bool {
        least <= other
    }
}
