//! The winning set: the states, with their slack, from which a supervisor can keep every promise.

use super::bdd::Direction::Backward;
use super::bdd::{Bdd, Moves};
use super::space::Space;
use super::transition::Transition;
use crate::budget::Stop;
use crate::lower::Deadline;
use crate::model::EventId;

/// A condition that cuts a set of states down.
#[derive(Clone, Copy)]
enum Demand<'a> {
    /// The deadline's condition can be forced.
    Forceable(&'a Deadline),
    /// Nothing leaves the set that a supervisor cannot stop.
    Safe,
    /// These states can be reached.
    Reachable(&'a Bdd),
}

/// Every set that it is given lacks the states where an uncontrollable event is refused.
pub struct Solver<'a> {
    space: &'a Space,
    transitions: &'a [Transition],
    all: Moves,
    uncontrollable: Moves,
    /// `tick` and the forcible events. Where `tick` is eligible, one of them must be allowed.
    passing: Moves,
    others: Moves,
    tick_eligible: Bdd,
}

impl<'a> Solver<'a> {
    pub fn new(space: &'a Space, transitions: &'a [Transition]) -> Result<Self, Stop> {
        let model = &space.system.model;
        let such = |wanted: &dyn Fn(EventId) -> bool| {
            space.moves(transitions.iter().filter(|transition| wanted(transition.event)))
        };
        let tick = model.tick().map(|tick| &transitions[tick.index()]);
        Ok(Self {
            space,
            transitions,
            all: such(&|_| true)?,
            uncontrollable: such(&|event| model.is_uncontrollable(event))?,
            passing: such(&|event| model.is_tick(event) || model[event].forcible)?,
            others: such(&|event| !model.is_tick(event) && !model[event].forcible)?,
            tick_eligible: tick.map_or(Bdd::FALSE, |tick| tick.eligible.clone()),
        })
    }

    /// The largest subset that is safe and in which every goal can be reached and each of these
    /// deadlines forced. `None` as soon as `has_start` says that the initial state has dropped out.
    pub fn solve(
        &self,
        mut winning: Bdd,
        deadlines: &[Deadline],
        has_start: impl Fn(&Bdd) -> bool,
    ) -> Result<Option<Bdd>, Stop> {
        let goals = self.space.system.goals.iter().map(|goal| self.space.predicate(&goal.states));
        let goals = goals.collect::<Result<Vec<_>, _>>()?;
        let demands: Vec<_> = (deadlines.iter().map(Demand::Forceable))
            .chain([Demand::Safe])
            .chain(goals.iter().map(Demand::Reachable))
            .collect();
        let mut satisfied = 0;
        for &demand in demands.iter().cycle() {
            if !has_start(&winning) {
                return Ok(None);
            }
            if satisfied == demands.len() {
                break;
            }
            // A demand is settled if asking it again at once could not cut anything more.
            let (smaller, settled) = match demand {
                Demand::Forceable(deadline) => {
                    (self.forceable(&winning, deadline)?, deadline.response.is_none())
                }
                // Repeating this alone could wear a slack down one tick at a time.
                Demand::Safe if !deadlines.is_empty() => (self.safer(&winning)?, false),
                Demand::Safe => (self.safe(winning.clone())?, true),
                Demand::Reachable(goal) => {
                    (self.space.kernel.closure(goal, &self.all, &winning, Backward)?, true)
                }
            };
            satisfied = if smaller == winning { satisfied + 1 } else { settled.into() };
            winning = smaller;
        }
        Ok(Some(winning))
    }

    fn safe(&self, mut set: Bdd) -> Result<Bdd, Stop> {
        loop {
            let smaller = self.safer(&set)?;
            if smaller == set {
                return Ok(set);
            }
            set = smaller;
        }
    }

    /// Drops the states where `tick` leaves the set and nothing can preempt it, and those from
    /// which uncontrollable events lead to such a state or out of the set.
    fn safer(&self, set: &Bdd) -> Result<Bdd, Stop> {
        let kernel = &self.space.kernel;
        let ticking = kernel.and(set, &self.tick_eligible)?;
        let passing = kernel.neighbours(set, &self.passing, &ticking, Backward)?;
        let leaving = kernel.neighbours(&kernel.not(set)?, &self.uncontrollable, set, Backward)?;
        let lost = kernel.or(&kernel.minus(&ticking, &passing)?, &leaving)?;
        kernel.minus(set, &kernel.closure(&lost, &self.uncontrollable, set, Backward)?)
    }

    /// The states from which a supervisor can make every run meet the deadline without leaving the
    /// set. It grows from where the deadline is met, by one move a round and for all slack at once,
    /// so the number of rounds does not depend on the bound.
    fn forceable(&self, set: &Bdd, deadline: &Deadline) -> Result<Bdd, Stop> {
        let (kernel, model) = (&self.space.kernel, &self.space.system.model);
        let mut forceable = kernel.and(set, &self.space.predicate(&deadline.met)?)?;
        let mut open = kernel.minus(set, &forceable)?;
        let mut responding = Bdd::FALSE;
        let mut without_response = None;
        if let Some(response) = deadline.response {
            let relation = &self.transitions[response.index()].relation;
            responding = kernel.image(set, relation, &open, Backward)?;
            if !model.is_tick(response) && !model[response].forcible {
                responding = kernel.minus(&responding, &self.tick_eligible)?;
            }
            if model.is_uncontrollable(response) {
                let leaving = kernel.image(&kernel.not(set)?, relation, &open, Backward)?;
                open = kernel.minus(&open, &leaving)?;
                responding = kernel.minus(&responding, &leaving)?;
                let others = self.transitions.iter().filter(|other| {
                    other.event != response && model.is_uncontrollable(other.event)
                });
                without_response = Some(self.space.moves(others)?);
            }
        }
        let uncontrollable = without_response.as_ref().unwrap_or(&self.uncontrollable);
        let timeless = kernel.minus(&open, &self.tick_eligible)?;
        loop {
            let passing = kernel.neighbours(&forceable, &self.passing, &open, Backward)?;
            let others = kernel.neighbours(&forceable, &self.others, &timeless, Backward)?;
            let nearer = kernel.or(&kernel.or(&passing, &others)?, &responding)?;
            let outside = kernel.not(&forceable)?;
            let escaping = kernel.neighbours(&outside, uncontrollable, &open, Backward)?;
            let larger = kernel.or(&forceable, &kernel.minus(&nearer, &escaping)?)?;
            if larger == forceable {
                return Ok(forceable);
            }
            forceable = larger;
        }
    }
}
