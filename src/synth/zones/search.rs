//! A run from the start into given sets.
//!
//! The search goes backwards, so that its sets name only the clocks that matter to the way. It is
//! A*: the distance from the start, timing aside, never overrates the edges that are still to go.
//! So the run has the fewest edges, and each is taken as early as it can be.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashMap;

use super::arena::{Arena, Location};
use super::sets::Set;
use super::step::Stepper;
use super::walk::{Point, Walk};
use crate::budget::{Budget, Stop};

const OUT_OF_REACH: u32 = u32::MAX;
/// In nominal nanoseconds.
const WORK_PER_VISIT: u64 = 150;

/// It heeds no deadline.
pub struct Search<'a> {
    pub stepper: Stepper<'a>,
    /// With none, runs start in the first states.
    origin: Option<Point>,
    distances: Vec<u32>,
    /// For each location, a set that holds all that runs from the origin reach.
    envelope: Option<&'a [Set]>,
}

/// Points of one location that are on a way to the targets.
struct Leg {
    location: Location,
    /// Where the wait here ends.
    leaving: Set,
    /// Those points, and the ones that wait for them.
    points: Set,
    /// The leg that an edge then leads to; none at the targets.
    next: Option<usize>,
}

impl<'a> Search<'a> {
    pub fn new(arena: &'a Arena, origin: Option<Point>, budget: &Budget) -> Self {
        let mut pending: VecDeque<_> = match &origin {
            Some(point) => [point.location].into(),
            None => arena.skeleton.first_states().collect(),
        };
        let mut distances = vec![OUT_OF_REACH; arena.locations().len()];
        pending.iter().for_each(|&location| distances[location as usize] = 0);
        while let Some(location) = pending.pop_front() {
            for edge in arena.moves(location) {
                if distances[edge.target as usize] == OUT_OF_REACH {
                    distances[edge.target as usize] = distances[location as usize] + 1;
                    pending.push_back(edge.target);
                }
            }
        }
        Self { stepper: Stepper::watching(arena, budget), origin, distances, envelope: None }
    }

    /// It then drops each zone that lies outside these sets, which must hold all that is reached.
    pub fn within(self, envelope: &'a [Set]) -> Self {
        Self { envelope: Some(envelope), ..self }
    }

    /// A run to one of the points that `targets` gives for each location.
    pub fn run_to(
        &mut self,
        mut targets: impl FnMut(&mut Stepper<'a>, Location) -> Result<Set, Stop>,
    ) -> Result<Option<Walk<'a>>, Stop> {
        let Self { stepper, origin, distances, envelope } = self;
        let (arena, everything) = (stepper.arena, stepper.sets.everything.clone());
        // The least length of a whole run first, and of those the nearest to the start.
        let visit = |location: Location, edges: u32, next: Option<usize>| {
            let distance = distances[location as usize];
            (distance != OUT_OF_REACH
                && envelope.is_none_or(|it| !it[location as usize].is_empty()))
            .then(|| Reverse((distance + edges, distance, location, next)))
        };
        let mut queue: BinaryHeap<_> =
            arena.locations().filter_map(|at| visit(at, 0, None)).collect();
        let (mut legs, mut known) = (Vec::<Leg>::new(), FxHashMap::default());
        while let Some(Reverse((length, distance, location, next))) = queue.pop() {
            stepper.sets.spend(WORK_PER_VISIT)?;
            let leaving = match next.map(|next| &legs[next]) {
                None => targets(stepper, location)?,
                Some(leg) => stepper.before_some(location, |edge| {
                    (edge.target == leg.location).then_some(&leg.points)
                })?,
            };
            let reached = envelope.map_or(&everything, |sets| &sets[location as usize]);
            let leaving = stepper.sets.touching(&leaving, reached)?;
            if leaving.is_empty() {
                continue;
            }
            let points = stepper.waiting_for(location, &everything, &leaving)?;
            let points = stepper.sets.touching(&points, reached)?;
            let known: &mut Set =
                known.entry(location).or_insert_with(|| stepper.sets.nothing.clone());
            if stepper.sets.contains(known, &points)? {
                continue;
            }
            *known = stepper.sets.union(known, &points)?;
            let start = (distance == 0)
                .then(|| origin.clone().unwrap_or_else(|| Point::first(arena, location)));
            let start = start.filter(|start| start.is_in(&points));
            legs.push(Leg { location, leaving, points, next });
            if let Some(start) = start {
                return Ok(Some(follow(Walk::new(arena, start), &legs)));
            }
            let sources = arena.sources.of(location).chunk_by(|a, b| a == b);
            queue
                .extend(sources.filter_map(|same| {
                    visit(same[0], length - distance + 1, Some(legs.len() - 1))
                }));
        }
        Ok(None)
    }

    pub fn run_into(&mut self, sets: &[Set]) -> Result<Option<Walk<'a>>, Stop> {
        self.run_to(|_, location| Ok(sets[location as usize].clone()))
    }
}

/// From the last leg to the targets.
fn follow<'a>(mut walk: Walk<'a>, legs: &[Leg]) -> Walk<'a> {
    let mut leg = &legs[legs.len() - 1];
    walk.wait_for(&leg.leaving);
    while let Some(next) = leg.next {
        leg = &legs[next];
        walk.take(|edge, point| edge.target == leg.location && point.is_in(&leg.points));
        walk.wait_for(&leg.leaving);
    }
    walk
}
