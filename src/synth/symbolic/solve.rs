//! The winning set: the largest set `Z` of states, with their slack, that is controllable and
//! coreachable and meets every deadline. The steps are those of "The method" in `docs/semantics.md`,
//! on sets: `pre(E, Z)` is the states that have a move into `Z` on an event of `E`.
//!
//! With its slack in the state, a deadline is a safety rule: a run that always has a move, and
//! cannot circle in no time, meets it before the slack is gone. So the control step settles all
//! deadlines together. But a round of it takes off only a little slack, and where a run can circle,
//! all of it must go. So after some rounds each deadline also gets its own step, an attractor.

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
/// The rounds of the control step that are worth trying, to spare one deadline's attractor.
const ROUNDS_PER_DEADLINE: usize = 12;

/// A step that cuts `Z` down.
#[derive(Clone, Copy)]
enum Demand<'a> {
    /// A supervisor can bring every run to the deadline's condition.
    Attractor(&'a Deadline),
    /// The same, for a deadline that the control step alone would settle, given time.
    AttractorIfSlow(&'a Deadline),
    /// Nothing leaves the set that a supervisor cannot stop, and no run halts while a deadline waits.
    Controllable,
    /// This goal stays in reach: the least `Y` with `Y = Z ∩ (goal ∪ Some(Y))`.
    Coreachable(&'a Bdd),
}

/// The caller has already removed the states where an uncontrollable event is refused.
pub struct Solver<'a> {
    space: &'a Space,
    transitions: &'a [Transition],
    /// One for each deadline, or none at all to leave the deadlines out.
    bounds: &'a [Option<u32>],
    all: Moves,
    uncontrollable: Moves,
    /// Moves that no supervisor can prevent: the uncontrollable ones and, if a wide field makes it
    /// pay, `tick` where no forcible event could preempt it.
    inevitable: Moves,
    /// Where `tick` is eligible, one of these must be allowed.
    tick_or_forcible: Moves,
    /// Neither `tick` nor forcible.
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
        let (manager, model) = (&space.manager, &space.system.model);
        let such = |wanted: &dyn Fn(EventId) -> bool| -> Vec<_> {
            transitions.iter().filter(|transition| wanted(transition.event)).collect()
        };
        let tick = model.tick().map(|tick| &transitions[tick.index()]);
        let uncontrollable = such(&|event| model.is_uncontrollable(event));
        let is_wide = |field| space.order.is_wide(field);
        let skips = (0..space.system.fields.len()).any(is_wide) && !bounds.iter().any(is_large);
        let mut sure_tick = tick.filter(|_| skips).cloned();
        if let Some(tick) = &mut sure_tick {
            let forcible = such(&|event| model[event].forcible).into_iter();
            let sources = forcible.map(|transition| manager.sources(&transition.relation));
            let preemptable = manager.any(sources.collect::<Result<_, _>>()?)?;
            tick.formula = manager.minus(&tick.formula, &preemptable)?;
            tick.relation = manager.relation(&tick.formula, &tick.bits)?;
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
            tick_or_forcible: space
                .moves(such(&|event| model.is_tick(event) || model[event].forcible))?,
            others: space.moves(such(&|event| !model.is_tick(event) && !model[event].forcible))?,
            tick_eligible: tick.map_or(Bdd::FALSE, |tick| tick.eligible.clone()),
            waiting: manager.not(&manager.all(met.collect::<Result<_, _>>()?)?)?,
        })
    }

    fn demands(&self, goals: &'a [Bdd]) -> Vec<Demand<'a>> {
        let system = &self.space.system;
        // Taking specs out of a valid model, as `explain` does, can open a cycle without `tick`.
        let timeless = !events_on_cycles_without_tick(&system.model).is_empty();
        let deadlines = system.deadlines.iter().zip(self.bounds);
        let attractors = deadlines.map(|(deadline, bound)| {
            // In an untimed model every event costs slack, so one closure could wear it all down.
            if bound.is_none() || timeless || !system.model.timed && is_large(bound) {
                Demand::Attractor(deadline)
            } else {
                Demand::AttractorIfSlow(deadline)
            }
        });
        attractors
            .chain([Demand::Controllable])
            .chain(goals.iter().map(Demand::Coreachable))
            .collect()
    }

    /// Cuts the set down to the largest that meets every demand. False as soon as all of `first` has
    /// dropped out. Where it is stopped, another call can go on from what is left.
    pub fn shrink(&self, winning: &mut Bdd, first: &Bdd) -> Result<bool, Stop> {
        let goals = self.space.system.goals.iter().map(|goal| self.space.predicate(&goal.states));
        let goals = goals.collect::<Result<Vec<_>, _>>()?;
        let demands = self.demands(&goals);
        let patience = ROUNDS_PER_DEADLINE * self.bounds.len().saturating_sub(1);
        let (mut satisfied, mut rounds) = (0, 0);
        for &demand in demands.iter().cycle() {
            if self.space.manager.and(winning, first)?.is_empty() {
                return Ok(false);
            }
            if satisfied == demands.len() {
                break;
            }
            // A demand is settled if asking it again at once could not cut anything more.
            let (smaller, settled) = match demand {
                Demand::AttractorIfSlow(_) if rounds < patience => (winning.clone(), true),
                Demand::Attractor(deadline) | Demand::AttractorIfSlow(deadline) => {
                    (self.attractor(winning, deadline)?, deadline.responses.is_empty())
                }
                Demand::Controllable => self.controllable(winning.clone(), &mut rounds, first)?,
                Demand::Coreachable(goal) => (self.coreachable(winning, goal)?, true),
            };
            satisfied = if smaller == *winning { satisfied + 1 } else { settled.into() };
            *winning = smaller;
        }
        Ok(true)
    }

    pub fn coreachable(&self, set: &Bdd, goal: &Bdd) -> Result<Bdd, Stop> {
        self.space.manager.closure(goal, &self.all, set, Backward)
    }

    /// Some rounds of the control step, and whether they reached its fixpoint.
    fn controllable(
        &self,
        mut set: Bdd,
        rounds: &mut usize,
        first: &Bdd,
    ) -> Result<(Bdd, bool), Stop> {
        let most = if self.bounds.is_empty() {
            usize::MAX
        } else {
            ROUNDS_PER_DEADLINE * self.bounds.len()
        };
        for _ in 0..most {
            let smaller = self.control_round(&set)?;
            if smaller == set || self.space.manager.and(&smaller, first)?.is_empty() {
                return Ok((smaller, true));
            }
            set = smaller;
            *rounds += 1;
        }
        Ok((set, false))
    }

    /// One round of `Z ∩ Safe(Z)`. A state of `Z` is lost if it is in one of
    ///
    /// ```text
    /// eligible(tick) \ pre(tick and forcible, Z)    tick can be neither allowed nor preempted
    /// waiting \ eligible(tick) \ Some(Z)            the run halts while a deadline waits
    /// pre(uncontrollable, ¬Z)                       the plant can leave
    /// ```
    ///
    /// and so is each state from which inevitable moves lead to a lost one.
    fn control_round(&self, set: &Bdd) -> Result<Bdd, Stop> {
        let manager = &self.space.manager;
        let waiting = manager.minus(&manager.and(set, &self.waiting)?, &self.tick_eligible)?;
        let moving = manager.neighbours(set, &self.all, &waiting, Backward)?;
        let lost = manager.or(&manager.minus(&waiting, &moving)?, &self.unsafe_states(set)?)?;
        manager.minus(set, &manager.closure(&lost, &self.inevitable, set, Backward)?)
    }

    /// The first and the last of those three.
    fn unsafe_states(&self, set: &Bdd) -> Result<Bdd, Stop> {
        let manager = &self.space.manager;
        let ticking = manager.and(set, &self.tick_eligible)?;
        let passing = manager.neighbours(set, &self.tick_or_forcible, &ticking, Backward)?;
        let leaving =
            manager.neighbours(&manager.not(set)?, &self.uncontrollable, set, Backward)?;
        manager.or(&manager.minus(&ticking, &passing)?, &leaving)
    }

    /// `Z ∩ Safe(Z)` for one move only, also where the states that refuse an event are still in `Z`.
    pub fn safe_for_a_move(&self, set: &Bdd) -> Result<Bdd, Stop> {
        let (space, mut lost) = (self.space, vec![self.unsafe_states(set)?]);
        for transition in self.transitions {
            if space.system.model.is_uncontrollable(transition.event) {
                lost.push(space.refusing(transition)?);
            }
        }
        space.manager.minus(set, &space.manager.any(lost)?)
    }

    /// The states from which a supervisor can make every run meet the deadline without leaving `Z`:
    /// the least `Y` with `Y = Z ∩ (met ∪ Some(Y) ∩ Safe(Y))`, where
    ///
    /// ```text
    /// Some(Y) ∩ Safe(Y) = (pre(tick and forcible, Y) ∪ pre(others, Y) \ eligible(tick))
    ///                     \ pre(uncontrollable, ¬Y)
    /// ```
    ///
    /// A move on the deadline's response meets it, so that move only has to stay in `Z`. `Y` grows by
    /// one move a round, for all slack at once, so the number of rounds does not depend on the bound.
    pub fn attractor(&self, set: &Bdd, deadline: &Deadline) -> Result<Bdd, Stop> {
        let (manager, model) = (&self.space.manager, &self.space.system.model);
        let mut attractor = manager.and(set, &self.space.predicate(&deadline.met)?)?;
        let mut open = manager.minus(set, &attractor)?;
        let mut responding = Bdd::FALSE;
        for &response in &deadline.responses {
            let relation = &self.transitions[response.index()].relation;
            let mut staying = manager.image(set, relation, &open, Backward)?;
            if !model.is_tick(response) && !model[response].forcible {
                staying = manager.minus(&staying, &self.tick_eligible)?;
            }
            responding = manager.or(&responding, &staying)?;
            if model.is_uncontrollable(response) {
                let leaving = manager.image(&manager.not(set)?, relation, &open, Backward)?;
                open = manager.minus(&open, &leaving)?;
                responding = manager.minus(&responding, &leaving)?;
            }
        }
        let mut without_response = None;
        if deadline.responses.iter().any(|&response| model.is_uncontrollable(response)) {
            let others = self.transitions.iter().filter(|other| {
                !deadline.is_response(other.event) && model.is_uncontrollable(other.event)
            });
            without_response = Some(self.space.moves(others)?);
        }
        let uncontrollable = without_response.as_ref().unwrap_or(&self.uncontrollable);
        let timeless = manager.minus(&open, &self.tick_eligible)?;
        loop {
            let passing =
                manager.neighbours(&attractor, &self.tick_or_forcible, &open, Backward)?;
            let others = manager.neighbours(&attractor, &self.others, &timeless, Backward)?;
            let nearer = manager.or(&manager.or(&passing, &others)?, &responding)?;
            let outside = manager.not(&attractor)?;
            let escaping = manager.neighbours(&outside, uncontrollable, &open, Backward)?;
            let larger = manager.or(&attractor, &manager.minus(&nearer, &escaping)?)?;
            if larger == attractor {
                return Ok(attractor);
            }
            attractor = larger;
        }
    }
}
