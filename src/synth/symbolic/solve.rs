//! The winning set: the states, with their slack, from which a supervisor can keep every promise.
//!
//! With its slack in the state, a deadline is a safety rule: a run that always has a move, and
//! cannot circle in no time, meets it before the slack is gone. That settles all deadlines together.
//! But a round takes off only a little slack, and where a run can circle, all of it must go. So after
//! some rounds it is asked directly, one deadline at a time, whether the condition can be forced.

use super::bdd::Direction::Backward;
use super::bdd::{Bdd, Moves};
use super::space::Space;
use super::transition::Transition;
use crate::budget::Stop;
use crate::lower::Deadline;
use crate::model::EventId;
use crate::synth::validity::events_on_cycles_without_tick;

/// A closure may wear down a slack of up to this much, tick by tick.
const SMALL_BOUND: u32 = 255;
/// The rounds of safety that are worth trying, to spare the direct question for one deadline.
const ROUNDS_PER_DEADLINE: usize = 12;

/// A condition that cuts a set of states down.
#[derive(Clone, Copy)]
enum Demand<'a> {
    /// The deadline's condition can be forced.
    Forceable(&'a Deadline),
    /// The same, for a deadline that safety alone would settle, given time.
    ForceableIfSlow(&'a Deadline),
    /// Nothing leaves the set that a supervisor cannot stop, and no run halts while a deadline waits.
    Safe,
    /// These states can be reached.
    Reachable(&'a Bdd),
}

/// Every set that it is given lacks the states where an uncontrollable event is refused.
pub struct Solver<'a> {
    space: &'a Space,
    transitions: &'a [Transition],
    /// One for each deadline, or none at all to leave the deadlines out.
    bounds: &'a [Option<u32>],
    all: Moves,
    uncontrollable: Moves,
    /// Those, and `tick` where no forcible event has a move, if that can skip through a wide timer.
    inevitable: Moves,
    /// `tick` and the forcible events. Where `tick` is eligible, one of them must be allowed.
    passing: Moves,
    others: Moves,
    tick_eligible: Bdd,
    /// Where some deadline is not met.
    waiting: Bdd,
}

fn is_large(bound: &Option<u32>) -> bool {
    bound.is_some_and(|bound| bound > SMALL_BOUND)
}

impl<'a> Solver<'a> {
    pub fn new(
        space: &'a Space,
        transitions: &'a [Transition],
        bounds: &'a [Option<u32>],
    ) -> Result<Self, Stop> {
        let (kernel, model) = (&space.kernel, &space.system.model);
        let such = |wanted: &dyn Fn(EventId) -> bool| -> Vec<_> {
            transitions.iter().filter(|transition| wanted(transition.event)).collect()
        };
        let tick = model.tick().map(|tick| &transitions[tick.index()]);
        let uncontrollable = such(&|event| model.is_uncontrollable(event));
        let is_wide = |event| space.layout.is_wide(space.system.elapsed_field(event));
        let skips = model.event_ids().any(is_wide) && !bounds.iter().any(is_large);
        let mut sure_tick = tick.filter(|_| skips).cloned();
        if let Some(tick) = &mut sure_tick {
            let forcible = such(&|event| model[event].forcible).into_iter();
            let sources = forcible.map(|transition| kernel.sources(&transition.relation));
            let preemptable = kernel.any(sources.collect::<Result<_, _>>()?)?;
            tick.formula = kernel.minus(&tick.formula, &preemptable)?;
            tick.relation = kernel.relation(&tick.formula, &tick.bits)?;
        }
        let deadlines = space.system.deadlines.iter().take(bounds.len());
        let met = deadlines.map(|deadline| space.predicate(&deadline.met));
        Ok(Self {
            space,
            transitions,
            bounds,
            all: space.moves(transitions)?,
            inevitable: space.moves(uncontrollable.iter().copied().chain(&sure_tick))?,
            uncontrollable: space.moves(uncontrollable)?,
            passing: space.moves(such(&|event| model.is_tick(event) || model[event].forcible))?,
            others: space.moves(such(&|event| !model.is_tick(event) && !model[event].forcible))?,
            tick_eligible: tick.map_or(Bdd::FALSE, |tick| tick.eligible.clone()),
            waiting: kernel.not(&kernel.all(met.collect::<Result<_, _>>()?)?)?,
        })
    }

    fn demands(&self, goals: &'a [Bdd]) -> Vec<Demand<'a>> {
        let system = &self.space.system;
        // Taking specs out of a valid model, as `explain` does, can open a cycle without `tick`.
        let timeless = !events_on_cycles_without_tick(&system.model).is_empty();
        let deadlines = system.deadlines.iter().zip(self.bounds);
        let forceable = deadlines.map(|(deadline, bound)| {
            // In an untimed model every event costs slack, so one closure could wear it all down.
            if bound.is_none() || timeless || !system.model.timed && is_large(bound) {
                Demand::Forceable(deadline)
            } else {
                Demand::ForceableIfSlow(deadline)
            }
        });
        forceable.chain([Demand::Safe]).chain(goals.iter().map(Demand::Reachable)).collect()
    }

    /// The largest subset that meets every demand. `None` as soon as `has_start` says that the
    /// initial state has dropped out.
    pub fn solve(
        &self,
        mut winning: Bdd,
        has_start: impl Fn(&Bdd) -> bool,
    ) -> Result<Option<Bdd>, Stop> {
        let goals = self.space.system.goals.iter().map(|goal| self.space.predicate(&goal.states));
        let goals = goals.collect::<Result<Vec<_>, _>>()?;
        let demands = self.demands(&goals);
        let patience = ROUNDS_PER_DEADLINE * self.bounds.len().saturating_sub(1);
        let (mut satisfied, mut rounds) = (0, 0);
        for &demand in demands.iter().cycle() {
            if !has_start(&winning) {
                return Ok(None);
            }
            if satisfied == demands.len() {
                break;
            }
            // A demand is settled if asking it again at once could not cut anything more.
            let (smaller, settled) = match demand {
                Demand::ForceableIfSlow(_) if rounds < patience => (winning.clone(), true),
                Demand::Forceable(deadline) | Demand::ForceableIfSlow(deadline) => {
                    (self.forceable(&winning, deadline)?, deadline.response.is_none())
                }
                Demand::Safe => self.safe(winning.clone(), &mut rounds, &has_start)?,
                Demand::Reachable(goal) => {
                    (self.space.kernel.closure(goal, &self.all, &winning, Backward)?, true)
                }
            };
            satisfied = if smaller == winning { satisfied + 1 } else { settled.into() };
            winning = smaller;
        }
        Ok(Some(winning))
    }

    /// Some rounds of safety, and whether they were enough.
    fn safe(
        &self,
        mut set: Bdd,
        rounds: &mut usize,
        has_start: impl Fn(&Bdd) -> bool,
    ) -> Result<(Bdd, bool), Stop> {
        let most = if self.bounds.is_empty() {
            usize::MAX
        } else {
            ROUNDS_PER_DEADLINE * self.bounds.len()
        };
        for _ in 0..most {
            let smaller = self.safer(&set)?;
            if smaller == set || !has_start(&smaller) {
                return Ok((smaller, true));
            }
            set = smaller;
            *rounds += 1;
        }
        Ok((set, false))
    }

    /// Drops the states that have no move in the set where `tick` or a deadline asks for one, and
    /// those from which inevitable moves lead to such a state or out of the set.
    fn safer(&self, set: &Bdd) -> Result<Bdd, Stop> {
        let kernel = &self.space.kernel;
        let ticking = kernel.and(set, &self.tick_eligible)?;
        let passing = kernel.neighbours(set, &self.passing, &ticking, Backward)?;
        let waiting = kernel.minus(&kernel.and(set, &self.waiting)?, &self.tick_eligible)?;
        let moving = kernel.neighbours(set, &self.all, &waiting, Backward)?;
        let lost = kernel.any(vec![
            kernel.minus(&ticking, &passing)?,
            kernel.minus(&waiting, &moving)?,
            kernel.neighbours(&kernel.not(set)?, &self.uncontrollable, set, Backward)?,
        ])?;
        kernel.minus(set, &kernel.closure(&lost, &self.inevitable, set, Backward)?)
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
