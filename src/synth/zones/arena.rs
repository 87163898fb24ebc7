//! A system as a timed automaton: locations, which are states without their timers, and edges
//! between them that test and reset clocks.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::clocks::{ClockKind, ClockTable};
use super::sets::{Clock, Clocks, Federation, Set, Sets};
use crate::lower::{FieldKind, Graph, REFUSED, System, Timer};
use crate::model::{Atom, EventId, Expr};

/// Below the count of the skeleton's states, the state of that number. See [`Arena::twins`].
pub type Location = u32;

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// An index into [`Arena::actions`].
    pub action: u32,
    /// It may be [`REFUSED`].
    pub target: Location,
}

/// When an edge can be taken. The guards of one event's edges from a location are disjoint.
pub struct Action {
    pub event: EventId,
    /// Where the event is eligible, and takes this edge.
    pub guard: Set,
    /// Everywhere else.
    pub unguarded: Set,
    /// Whether the guard is just the event's lower bound.
    pub is_plain: bool,
    /// Whether it adds 1 to every clock.
    pub takes_time: bool,
}

/// What follows from the running timers that have an upper bound.
pub struct Urgency {
    /// For each of them, where it has reached that bound.
    pub due: Vec<Set>,
    /// Where none is past it.
    pub invariant: Set,
    /// Where none is due, so that time can pass.
    pub patient: Set,
}

/// A value for each location, where many locations have the same.
pub struct Shared<T> {
    pub values: Vec<T>,
    pub indices: Vec<u32>,
}

impl<T> Shared<T> {
    pub fn index(&self, location: Location) -> usize {
        self.indices[location as usize] as usize
    }
}

/// How time passes in a location.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ticks {
    /// The plant offers no `tick`.
    Never,
    /// A `tick` changes only the clocks. It has no edge, and any number pass in one step.
    Delay,
    /// A `tick` is refused or changes more than the clocks, so it has edges like any event.
    Edges,
}

pub struct Arena {
    pub system: Arc<System>,
    pub clocks: ClockTable,
    /// The system with no bounds on its events. Timing may keep a run from some of its states.
    pub skeleton: Graph,
    /// Where it matters to a goal or a deadline whether the timers are fresh, a state of the
    /// skeleton is the location with fresh timers only, and has a twin for the rest. These are such
    /// states, sorted. Their twins follow the skeleton's states in the same order.
    pub twins: Vec<u32>,
    pub actions: Vec<Action>,
    /// For each location in turn, a bit for each clock that runs there.
    pub running: Vec<u64>,
    pub urgencies: Shared<Urgency>,
    /// The counters that run.
    pub waits: Shared<Clocks>,
    pub ticks: Vec<Ticks>,
    /// For each location with a delay that a `force` can refuse, the points at which none does.
    pub unforced: FxHashMap<Location, Set>,
    /// For each of the system's goals, whether each location is in it.
    pub goals: Vec<Vec<bool>>,
    pub edges: Rows<Edge>,
    /// The locations with an edge to each one.
    pub sources: Rows<Location>,
}

/// A list for each location, in one vector.
pub struct Rows<T> {
    pub starts: Vec<usize>,
    pub items: Vec<T>,
}

impl<T> Rows<T> {
    pub fn of(&self, location: Location) -> &[T] {
        &self.items[self.starts[location as usize]..self.starts[location as usize + 1]]
    }
}

impl Arena {
    /// The first states come first, with the numbers that the skeleton gives them.
    pub fn locations(&self) -> std::ops::Range<Location> {
        0..self.ticks.len() as Location
    }

    pub fn urgency(&self, location: Location) -> &Urgency {
        &self.urgencies.values[self.urgencies.index(location)]
    }

    pub fn delays(&self, location: Location) -> bool {
        self.ticks[location as usize] == Ticks::Delay
    }

    /// Whether time passes there until a timer is due, whatever the clocks.
    pub fn delays_freely(&self, location: Location) -> bool {
        self.delays(location) && !self.unforced.contains_key(&location)
    }

    /// The value at which a state stops following the clock, if the state holds it at all.
    pub fn stop(&self, clock: Clock) -> Option<u32> {
        match self.clocks.kind(clock) {
            ClockKind::Timer(timer) => Some(self.system.timer_max(timer)),
            ClockKind::Counter(index) => {
                let is_read = self.system.rules.as_ref()?.counted.contains(&index);
                is_read.then(|| self.system.deadlines[index].bound)
            }
        }
    }

    /// The value from which no guard tells the clock's values apart, if a state holds it and runs get past that.
    pub fn last_value(&self, clock: Clock) -> Option<i64> {
        let stop = i64::from(self.stop(clock)?);
        match self.clocks.kind(clock) {
            ClockKind::Timer(timer) => self.system.upper(timer).is_none().then_some(stop),
            // One more than the bound shows that a run is late.
            ClockKind::Counter(_) => Some(stop + 1),
        }
    }

    pub fn action(&self, edge: Edge) -> &Action {
        &self.actions[edge.action as usize]
    }

    /// The edges that are not refused.
    pub fn moves(&self, location: Location) -> impl Iterator<Item = Edge> + Clone + '_ {
        self.edges.of(location).iter().copied().filter(|edge| edge.target != REFUSED)
    }

    /// Whether each timer that can fall due has a single edge, and that edge is good.
    pub fn each_due_timer(&self, location: Location, is_good: impl Fn(Edge) -> bool) -> bool {
        self.edges.of(location).iter().all(|&edge| {
            let action = self.action(edge);
            self.system.model[action.event].upper.is_none() || action.is_plain && is_good(edge)
        })
    }

    pub fn runs(&self, clock: Clock, location: Location) -> bool {
        let word = location as usize * self.clocks.words() + clock.0 as usize / 64;
        self.running[word] >> (clock.0 % 64) & 1 == 1
    }

    pub fn running_clocks(&self, location: Location) -> Clocks {
        self.clocks.all().filter(|&clock| self.runs(clock, location)).collect()
    }

    /// Whether the clock runs on over an edge that is not refused. Any other starts from 0.
    pub fn keeps(&self, clock: Clock, source: Location, edge: Edge) -> bool {
        self.keeps_on(clock, source, self.action(edge).event, edge.target)
    }

    pub fn keeps_on(
        &self,
        clock: Clock,
        source: Location,
        event: EventId,
        target: Location,
    ) -> bool {
        let restarts = || match self.clocks.kind(clock) {
            ClockKind::Timer(timer) => timer == Timer::Event(event),
            ClockKind::Counter(deadline) => !self.system.deadlines[deadline].waits_on(event, false),
        };
        self.runs(clock, source) && self.runs(clock, target) && !restarts()
    }

    /// The location that has the other timers of a state of the skeleton, where there is one.
    pub fn stale_twin(&self, state: u32) -> Option<Location> {
        let index = self.twins.binary_search(&state).ok()?;
        Some((self.skeleton.states() + index) as Location)
    }

    /// Where every timer of an event is 0, in a state of the skeleton.
    pub fn fresh(&self, state: u32, sets: &mut Sets) -> Set {
        let is_timer =
            |clock: &Clock| matches!(self.clocks.kind(*clock), ClockKind::Timer(Timer::Event(_)));
        let timers = self.running_clocks(state).into_iter().filter(is_timer);
        sets.store(Federation::of_ranges(timers.map(|timer| (timer, 0, 0))))
    }

    /// The state of the skeleton that a location stands for.
    pub fn skeleton_state(&self, location: Location) -> u32 {
        let twin = (location as usize).checked_sub(self.skeleton.states());
        twin.map_or(location, |index| self.twins[index])
    }

    /// In each location, the value of a predicate that reads no timer.
    pub fn evaluate(&self, predicate: &Expr) -> Vec<bool> {
        let mut values = self.skeleton.evaluate(predicate);
        self.twins.iter().for_each(|&state| values.push(values[state as usize]));
        values
    }

    /// The location of a state of the system.
    pub fn locate(&self, state: &[u32]) -> Option<Location> {
        let fields = self.system.fields.iter().zip(state);
        let untimed: Vec<u32> = fields
            .map(|(field, &value)| match field.kind {
                FieldKind::Elapsed(_) | FieldKind::Waited(_) => 0,
                _ => value,
            })
            .collect();
        let found = self.skeleton.find(&untimed)?;
        let is_stale = self.system.read(Atom::Fresh, state) == 0;
        Some(self.stale_twin(found).filter(|_| is_stale).unwrap_or(found))
    }
}
