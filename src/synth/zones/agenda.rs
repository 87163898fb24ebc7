//! The locations that are still to be looked at.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::convert::Infallible;

use super::arena::{Arena, Location};
use crate::lower::for_each_component;

/// An order in which a location comes after those that uncontrollable events lead to.
///
/// A location's set is the intersection of theirs. While some of those are settled and others not,
/// it also records which event must come first, and falls into many zones that say nothing lasting.
pub struct Order {
    locations: Vec<Location>,
    ranks: Vec<u32>,
}

impl Order {
    pub fn new(arena: &Arena) -> Self {
        let count = arena.locations().len();
        let unstoppable = |location| {
            let moves = arena.moves(location);
            moves
                .filter(|&edge| arena.system.model.is_uncontrollable(arena.action(edge).event))
                .map(|edge| edge.target)
        };
        let (mut locations, mut ranks) = (Vec::with_capacity(count), vec![0; count]);
        let Ok(()) = for_each_component(count, arena.locations().rev(), unstoppable, |members| {
            locations.extend(members.iter().rev());
            Ok::<_, Infallible>(())
        });
        (0..).zip(&locations).for_each(|(rank, &location)| ranks[location as usize] = rank);
        Self { locations, ranks }
    }

    pub fn rank(&self, location: Location) -> u32 {
        self.ranks[location as usize]
    }

    pub fn location(&self, rank: u32) -> Location {
        self.locations[rank as usize]
    }
}

/// Sweeps through an [`Order`].
pub struct Agenda<'a> {
    order: &'a Order,
    /// The sweep and the rank of each listed location.
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    listed: Vec<bool>,
    /// The sweep, and the first rank that it has not passed.
    place: (u32, u32),
}

impl<'a> Agenda<'a> {
    pub fn new(order: &'a Order) -> Self {
        let listed = vec![false; order.ranks.len()];
        Self { order, queue: BinaryHeap::new(), listed, place: (0, 0) }
    }

    pub fn add(&mut self, location: Location) {
        if !std::mem::replace(&mut self.listed[location as usize], true) {
            let (rank, (sweep, ahead)) = (self.order.ranks[location as usize], self.place);
            self.queue.push(Reverse((sweep + u32::from(rank < ahead), rank)));
        }
    }

    pub fn next(&mut self) -> Option<Location> {
        let Reverse((sweep, rank)) = self.queue.pop()?;
        self.place = (sweep, rank + 1);
        let location = self.order.locations[rank as usize];
        self.listed[location as usize] = false;
        Some(location)
    }

    pub fn has(&self, location: Location) -> bool {
        self.listed[location as usize]
    }

    /// The sweep of the location that is next.
    pub fn coming_sweep(&self) -> Option<u32> {
        self.queue.peek().map(|&Reverse((sweep, _))| sweep)
    }
}

/// First in, first out, with no location twice.
pub struct Queue {
    locations: VecDeque<Location>,
    queued: Vec<bool>,
}

impl Queue {
    pub fn new(count: usize) -> Self {
        Self { locations: VecDeque::new(), queued: vec![false; count] }
    }

    pub fn extend<'a>(&mut self, locations: impl IntoIterator<Item = &'a Location>) {
        let is_new = |&&at: &&Location| !std::mem::replace(&mut self.queued[at as usize], true);
        self.locations.extend(locations.into_iter().filter(is_new));
    }

    pub fn pop(&mut self) -> Option<Location> {
        self.locations.pop_front().inspect(|&at| self.queued[at as usize] = false)
    }
}
