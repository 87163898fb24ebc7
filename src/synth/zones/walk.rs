//! One run through the arena, point by point.

use rustc_hash::FxHashMap;

use super::arena::{Arena, Edge, Location};
use super::sets::{Federation, Set, UNBOUNDED};
use crate::budget::{Budget, Pace, Stop};
use crate::lower::{Position, Run};
use crate::model::{EventId, FirstValues};

/// A cycle of several machines can be as long as the product of their periods.
const MOST_MOVES_IN_A_CYCLE: usize = 1_000_000;

#[derive(Clone)]
pub struct Point {
    pub location: Location,
    /// The value of every clock; 0 for one that does not run.
    values: Vec<i64>,
}

impl Point {
    /// Where a run starts in a first state.
    pub fn first(arena: &Arena, location: Location) -> Self {
        Self { location, values: arena.clocks.all().map(|_| 0).collect() }
    }

    pub fn at(arena: &Arena, position: &Position) -> Option<Self> {
        let read = |clock| arena.clocks.read(clock, &arena.system, position);
        Some(Self {
            location: arena.locate(&position.state)?,
            values: arena.clocks.all().map(read).collect(),
        })
    }

    pub fn is_in(&self, set: &Federation) -> bool {
        set.holds(|clock| self.values[clock.0 as usize])
    }

    /// See [`Federation::delays_within`].
    pub fn delays_within(&self, set: &Federation) -> Vec<(i64, i64)> {
        set.delays_within(|clock| self.values[clock.0 as usize]).collect()
    }

    /// How long it can wait in the set. That may be [`UNBOUNDED`], and is `None` outside it.
    pub fn longest_stay(&self, set: &Federation) -> Option<i64> {
        set.longest_stay(|clock| self.values[clock.0 as usize])
    }

    /// Where the edge leads, if it is eligible. It must not be refused.
    pub fn after(&self, arena: &Arena, edge: Edge) -> Option<Self> {
        let action = arena.action(edge);
        let value = |(clock, value)| match arena.keeps(clock, self.location, edge) {
            true => value + i64::from(action.takes_time),
            false => 0,
        };
        let values = arena.clocks.all().zip(&self.values).map(value);
        self.is_in(&action.guard).then(|| Self { location: edge.target, values: values.collect() })
    }

    /// The first event of those that make [`Stepper::eligible`](super::step::Stepper::eligible) hold here.
    pub fn first_eligible(
        &self,
        arena: &Arena,
        wanted: impl Fn(EventId, Location) -> bool,
    ) -> EventId {
        let edges =
            arena.edges.of(self.location).iter().map(|&edge| (arena.action(edge), edge.target));
        let eligible = edges
            .filter(|(action, target)| wanted(action.event, *target) && self.is_in(&action.guard));
        let delay = arena.system.model.tick();
        eligible.map(|(action, _)| action.event).min().or(delay).expect("a move is eligible")
    }

    /// For each running clock that a state holds, the ticks until it stops counting.
    fn ticks_left(&self, arena: &Arena) -> Vec<i64> {
        let left = |(clock, value): (_, &i64)| {
            let stop = arena.stop(clock).filter(|_| arena.runs(clock, self.location))?;
            Some((i64::from(stop) - value).max(0))
        };
        arena.clocks.all().zip(&self.values).filter_map(left).collect()
    }
}

pub struct Walk<'a> {
    arena: &'a Arena,
    start: Location,
    pub run: Run,
    pub end: Point,
}

impl<'a> Walk<'a> {
    pub fn new(arena: &'a Arena, start: Point) -> Self {
        Self { arena, start: start.location, run: Run::new(), end: start }
    }

    /// For a walk from a first state: which one.
    pub fn first_values(&self) -> FirstValues {
        self.arena.system.first_values(&self.arena.skeleton.unpack(self.start))
    }

    /// Waits for the least time that brings it into the set, which it must be able to reach so.
    pub fn wait_for(&mut self, set: &Federation) {
        let ticks = self.end.delays_within(set).into_iter().map(|(first, _)| first).min();
        self.wait(ticks.expect("waiting leads into the set"));
    }

    fn wait(&mut self, ticks: i64) {
        let Some(tick) = self.arena.system.model.tick() else { return };
        self.run.repeat(tick, ticks as u64);
        for clock in self.arena.running_clocks(self.end.location) {
            self.end.values[clock.0 as usize] += ticks;
        }
    }

    /// Takes an edge that is wanted for the point that it leads to, of which there must be one. An
    /// event with an upper bound goes first, so that as little as possible happens that need not.
    pub fn take(&mut self, wanted: impl Fn(Edge, &Point) -> bool) {
        let (arena, model) = (self.arena, &self.arena.system.model);
        let choice = |edge| {
            let next = self.end.after(arena, edge).filter(|next| wanted(edge, next))?;
            Some((arena.action(edge).event, next))
        };
        let choices = arena.moves(self.end.location).filter_map(choice);
        let best = choices.min_by_key(|&(event, _)| (model[event].upper.is_none(), event));
        let (event, next) = best.expect("an edge leads on");
        self.run.push(event);
        self.end = next;
    }

    /// Goes on inside the sets, waiting as long as it may, until a state repeats. It gives the cycle,
    /// and keeps the run up to it. Each point of the sets must have a way on inside them.
    pub fn circle(
        &mut self,
        within: &[Set],
        may_wait: bool,
        follows: impl Fn(Location, Edge) -> bool,
        budget: &Budget,
    ) -> Result<Run, Stop> {
        let (arena, mut seen, mut pace) = (self.arena, FxHashMap::default(), Pace::new(budget));
        while seen.len() < MOST_MOVES_IN_A_CYCLE {
            pace.step()?;
            let (location, left) = (self.end.location, self.end.ticks_left(arena));
            let counting = left.iter().copied().max().unwrap_or(0);
            if let Some(earlier) = seen.insert((location, left), self.run.len()) {
                return Ok(self.run.split_off(earlier));
            }
            if may_wait && arena.delays(location) {
                let limits = [&within[location as usize], &arena.urgency(location).invariant];
                let stay = limits.map(|set| self.end.longest_stay(set).unwrap_or(0));
                let unforced = arena.unforced.get(&location).map_or(UNBOUNDED, |unforced| {
                    self.end.longest_stay(unforced).map_or(0, |ticks| ticks + 1)
                });
                match stay[0].min(stay[1]).min(unforced) {
                    UNBOUNDED => {
                        self.wait(counting.max(1));
                        continue;
                    }
                    ticks => self.wait(ticks),
                }
            }
            self.take(|edge, next| {
                follows(location, edge) && next.is_in(&within[edge.target as usize])
            });
        }
        Err(Stop::TooLarge {
            what: format!(
                "a cycle that shows the fault has more than {MOST_MOVES_IN_A_CYCLE} events"
            ),
            advice: "use a longer tick, or another `--engine`".into(),
        })
    }
}
