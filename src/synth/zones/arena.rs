//! A system as a timed automaton: locations, which are states without their timers, and edges
//! between them that test and reset clocks.

use std::sync::Arc;

use super::clocks::ClockTable;
use super::sets::{Clock, Clocks, Set};
use crate::lower::{FieldKind, Graph, REFUSED, System};
use crate::model::{Atom, EventId};

/// Below the count of the skeleton's states, the state of that number. See [`Arena::twins`].
pub type Location = u32;

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// An index into [`Arena::actions`].
    pub action: u32,
    /// It may be [`REFUSED`].
    pub target: Location,
}

/// What an edge does to the clocks. The guards of one event's edges from a location are disjoint.
pub struct Action {
    pub event: EventId,
    /// Where the event is eligible, and takes this edge.
    pub guard: Set,
    /// Everywhere else.
    pub unguarded: Set,
    /// Whether it adds 1 to every clock.
    pub takes_time: bool,
    /// The clocks that start from 0 at the target.
    pub resets: Clocks,
}

/// What depends only on which clocks run.
pub struct Timing {
    pub running: Clocks,
    /// For each running timer that has an upper bound, where it has reached it.
    pub due: Vec<Set>,
    /// Where no timer is past its upper bound.
    pub invariant: Set,
    /// Where no timer is due, so that time can pass.
    pub patient: Set,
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
    pub timings: Vec<Timing>,
    /// For each location, an index into `timings`.
    pub timing_of: Vec<u32>,
    pub ticks: Vec<Ticks>,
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

    pub fn timing(&self, location: Location) -> &Timing {
        &self.timings[self.timing_of[location as usize] as usize]
    }

    pub fn action(&self, edge: Edge) -> &Action {
        &self.actions[edge.action as usize]
    }

    /// The edges that are not refused.
    pub fn moves(&self, location: Location) -> impl Iterator<Item = Edge> + Clone + '_ {
        self.edges.of(location).iter().copied().filter(|edge| edge.target != REFUSED)
    }

    pub fn runs(&self, clock: Clock, location: Location) -> bool {
        self.timing(location).running.binary_search(&clock).is_ok()
    }

    /// Whether the clock runs on over an edge that is not refused.
    pub fn keeps(&self, clock: Clock, edge: Edge) -> bool {
        self.runs(clock, edge.target) && !self.action(edge).resets.contains(&clock)
    }

    /// The location that has the other timers of a state of the skeleton, where there is one.
    pub fn stale_twin(&self, state: u32) -> Option<Location> {
        let index = self.twins.binary_search(&state).ok()?;
        Some((self.skeleton.states() + index) as Location)
    }

    /// The state of the skeleton that a location stands for.
    pub fn skeleton_state(&self, location: Location) -> u32 {
        let twin = (location as usize).checked_sub(self.skeleton.states());
        twin.map_or(location, |index| self.twins[index])
    }

    /// The location of a state of the system.
    pub fn locate(&self, state: &[u32]) -> Option<Location> {
        let fields = self.system.fields.iter().zip(state);
        let untimed: Vec<u32> = fields
            .map(|(field, &value)| if let FieldKind::Elapsed(_) = field.kind { 0 } else { value })
            .collect();
        let found = self.skeleton.find(&untimed)?;
        let is_stale = self.system.read(Atom::Fresh, state) == 0;
        Some(self.stale_twin(found).filter(|_| is_stale).unwrap_or(found))
    }
}
