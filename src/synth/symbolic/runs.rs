//! Searches that return runs of the system.

use super::bdd::Direction::{Backward, Forward};
use super::bdd::{Bdd, Moves};
use super::space::Space;
use super::transition::Transition;
use crate::budget::Stop;
use crate::model::{EventId, FirstValues};
use crate::synth::verification::{Cause, Failure};

/// How many of the nearest states that might be on a cycle are tried, before any cycle will do.
const NEAREST_TRIED: usize = 64;
const LONGEST_RUN: usize = 1 << 16;

pub struct Run {
    /// Which first state it leaves, if it is a run from the start.
    pub start: FirstValues,
    /// Where the run is too long to list: the state after the part that is left out.
    pub leap: Option<Vec<u32>>,
    pub events: Vec<EventId>,
    /// One state.
    pub end: Bdd,
}

impl Run {
    pub fn failure(self, cause: Cause) -> Failure {
        Failure { start: self.start, leap: self.leap, trace: self.events.into(), cause }
    }
}

/// The moves on some of the events, inside a set of states.
pub struct Region<'a> {
    space: &'a Space,
    transitions: Vec<&'a Transition>,
    moves: Moves,
    pub states: Bdd,
    /// A run from the start that has more events is left out. A wide counter can need billions.
    pub longest_run: usize,
}

impl<'a> Region<'a> {
    pub fn new(
        space: &'a Space,
        transitions: impl IntoIterator<Item = &'a Transition>,
        states: Bdd,
    ) -> Result<Self, Stop> {
        let transitions: Vec<_> = transitions.into_iter().collect();
        let moves = space.moves(transitions.iter().copied())?;
        Ok(Self { space, transitions, moves, states, longest_run: LONGEST_RUN })
    }

    /// All that the system can reach by these transitions.
    pub fn reachable(
        space: &'a Space,
        transitions: impl IntoIterator<Item = &'a Transition>,
    ) -> Result<Self, Stop> {
        let manager = &space.manager;
        let permitted = manager.not(&space.predicate(&space.system.forbidden)?)?;
        let initial = space.initial()?;
        let mut region = Self::new(space, transitions, manager.or(&permitted, &initial)?)?;
        region.states = manager.closure(&initial, &region.moves, &region.states, Forward)?;
        Ok(region)
    }

    /// In the order of their events.
    pub fn transitions(&self) -> impl Iterator<Item = &'a Transition> {
        self.transitions.iter().copied()
    }

    pub fn has(&self, event: EventId) -> bool {
        self.transitions.binary_search_by_key(&event, |transition| transition.event).is_ok()
    }

    /// The states of the region that have a move into the set.
    pub fn before(&self, set: &Bdd) -> Result<Bdd, Stop> {
        self.space.manager.neighbours(set, &self.moves, &self.states, Backward)
    }

    /// The coreachable states: those from which a run inside the region reaches the set.
    pub fn leading_to(&self, set: &Bdd) -> Result<Bdd, Stop> {
        self.space.manager.closure(set, &self.moves, &self.states, Backward)
    }

    /// A shortest run from a first state to the target, in a region that they reach all of.
    pub fn run_to(&self, target: &Bdd) -> Result<Option<Run>, Stop> {
        if self.space.manager.and(target, &self.states)?.is_empty() {
            return Ok(None);
        }
        let (space, initial) = (self.space, self.space.initial()?);
        if let Some(run) = self.search(initial.clone(), target, false, self.longest_run)? {
            return Ok(Some(run));
        }
        let fields = 0..space.system.fields.len();
        let (state, end) = space.least_values(&space.manager.and(target, &self.states)?, fields)?;
        let (start, _) =
            space.least_first_state(&space.manager.and(&initial, &self.leading_to(&end)?)?)?;
        Ok(Some(Run { start, leap: Some(state), events: Vec::new(), end }))
    }

    /// A shortest run to any of the sets, with the first event whose set it ends in.
    pub fn run_to_any(&self, sets: &[(EventId, Bdd)]) -> Result<Option<(Run, EventId)>, Stop> {
        let manager = &self.space.manager;
        let target = manager.any(sets.iter().map(|(_, set)| set.clone()).collect())?;
        if let Some(run) = self.run_to(&target)? {
            for (event, set) in sets {
                if !manager.and(&run.end, set)?.is_empty() {
                    return Ok(Some((run, *event)));
                }
            }
        }
        Ok(None)
    }

    /// Of the shortest runs to the target, the first in the order of the first values, and then of
    /// the events. `from` is one state, or some first states.
    pub fn run(&self, from: Bdd, target: &Bdd, must_move: bool) -> Result<Option<Run>, Stop> {
        self.search(from, target, must_move, usize::MAX)
    }

    fn search(
        &self,
        from: Bdd,
        target: &Bdd,
        must_move: bool,
        longest: usize,
    ) -> Result<Option<Run>, Stop> {
        let manager = &self.space.manager;
        let mut seen = if must_move { Bdd::FALSE } else { from.clone() };
        let mut layers: Vec<Bdd> = Vec::new();
        let mut last = manager.and(&seen, target)?;
        while last.is_empty() {
            let frontier = layers.last().unwrap_or(&from);
            let next = manager.neighbours(frontier, &self.moves, &self.states, Forward)?;
            let new = manager.minus(&next, &seen)?;
            if new.is_empty() || layers.len() == longest {
                return Ok(None);
            }
            seen = manager.or(&seen, &new)?;
            last = manager.and(&new, target)?;
            layers.push(new);
        }
        // Back through the breadth-first layers, keeping the states that lie on a shortest run.
        let mut on_course: Vec<Bdd> = Vec::new();
        while let Some(layer) = layers.pop() {
            on_course.push(match on_course.last() {
                Some(later) => manager.neighbours(later, &self.moves, &layer, Backward)?,
                None => last.clone(),
            });
        }
        let leaving = match on_course.last() {
            Some(next) => manager.neighbours(next, &self.moves, &from, Backward)?,
            None => last,
        };
        let (start, end) = self.space.least_first_state(&leaving)?;
        let mut run = Run { start, leap: None, events: Vec::new(), end };
        on_course.iter().rev().try_for_each(|layer| self.extend(&mut run, layer))?;
        Ok(Some(run))
    }

    /// Takes the first move into the target, if there is one.
    pub fn extend(&self, run: &mut Run, target: &Bdd) -> Result<(), Stop> {
        for transition in &self.transitions {
            let next = self.space.manager.image(&run.end, &transition.relation, target, Forward)?;
            if !next.is_empty() {
                run.events.push(transition.event);
                run.end = next;
                break;
            }
        }
        Ok(())
    }

    /// The states of the set that lie on a cycle in it, or on a path from one cycle to another:
    /// the greatest `X` in it with `X ⊆ pre(X) ∩ post(X)`.
    fn between_cycles(&self, mut set: Bdd) -> Result<Bdd, Stop> {
        let manager = &self.space.manager;
        loop {
            let going_on = manager.neighbours(&set, &self.moves, &set, Backward)?;
            let smaller = manager.neighbours(&going_on, &self.moves, &going_on, Forward)?;
            if smaller == set {
                return Ok(set);
            }
            set = smaller;
        }
    }

    /// A shortest run through `whole` to a cycle of this region, and a shortest cycle from there.
    pub fn lasso(&self, whole: &Self) -> Result<Option<(Run, Vec<EventId>)>, Stop> {
        let manager = &self.space.manager;
        let mut candidates = self.between_cycles(self.states.clone())?;
        let mut tried = 0;
        while let Some(run) = whole.run_to(&candidates)? {
            let state = run.end.clone();
            let next = manager.neighbours(&state, &self.moves, &candidates, Forward)?;
            let beyond = manager.closure(&next, &self.moves, &candidates, Forward)?;
            if !manager.and(&beyond, &state)?.is_empty() {
                let cycle = self.run(state.clone(), &state, true)?;
                return Ok(cycle.map(|cycle| (run, cycle.events)));
            }
            tried += 1;
            let rest =
                if tried < NEAREST_TRIED { manager.minus(&candidates, &state)? } else { beyond };
            candidates = self.between_cycles(rest)?;
        }
        Ok(None)
    }
}
