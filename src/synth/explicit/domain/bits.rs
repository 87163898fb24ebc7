//! No counter: a state wins or loses.

use std::sync::atomic::AtomicU8;

use super::{ANY, Counter, Domain, Transition};

#[derive(Clone)]
pub struct Bits;

impl Domain for Bits {
    type Cell = AtomicU8;
    type Set = bool;
    const LOST: u32 = 1;

    fn new(_: Vec<Counter>) -> Self {
        Self
    }

    fn counters(&self) -> &[Counter] {
        &[]
    }

    fn load(&self, id: u32) -> bool {
        id == ANY
    }

    fn find(&self, wins: &bool) -> Option<u32> {
        Some(if *wins { ANY } else { Self::LOST })
    }

    fn store(&mut self, wins: bool) -> u32 {
        if wins { ANY } else { Self::LOST }
    }

    fn vectors(&self, id: u32) -> Vec<Vec<u32>> {
        if id == ANY { vec![vec![]] } else { vec![] }
    }

    fn set_of(&self, vectors: &[Vec<u32>]) -> bool {
        !vectors.is_empty()
    }

    fn rank(&self, _: u32) -> u32 {
        0
    }

    fn is_empty(&self, wins: &bool) -> bool {
        !wins
    }

    fn or(&self, wins: &mut bool, other: &bool) {
        *wins |= other;
    }

    fn and(&self, wins: &mut bool, other: &bool) {
        *wins &= other;
    }

    fn or_if(&self, wanted: bool, wins: &mut bool, other: &bool) {
        *wins |= wanted & other;
    }

    fn and_if(&self, wanted: bool, wins: &mut bool, other: &bool) {
        *wins &= !wanted | other;
    }

    fn pre(&self, _: Transition, needs: u32) -> bool {
        needs == ANY
    }

    fn post(&self, _: Transition, reached: &bool) -> bool {
        *reached
    }

    fn fitting(&self, wins: &bool, other: &bool) -> bool {
        wins & other
    }

    fn contains(&self, wins: &bool, other: &bool) -> bool {
        wins | !other
    }
}
