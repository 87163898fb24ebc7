//! The explicit engine: the product is explored state by state, and solved without counters.

mod arena;
mod commands;
mod domain;
mod faults;
mod fixpoint;
mod guards;
mod losses;
mod relax;
mod solution;
mod strata;
mod supervised;
mod verify;
mod waits;

use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;
use solution::Solution;

use self::arena::Arena;
use self::supervised::Supervised;
use super::decision::Decision;
use super::diagram::distinct;
use super::guards::Guards;
use super::policy::Choices;
use super::verification::{Counting, Subject, Verdict};
use super::{
    Control, Diagram, Engine, Fault, Flaw, Game, Method, Needs, Solutions, Supervisor, Winning,
    kept,
};
use crate::budget::{Budget, Entry, Stop};
use crate::lower::{Explorer, Extent, REFUSED, System};

/// How many solutions are kept as starting points for tighter bounds.
const KEPT_SOLUTIONS: usize = 3;

/// About the least that is spent on a state, in nominal nanoseconds.
const WORK_PER_STATE: u64 = 100;

pub struct Explicit;

impl Method for Explicit {
    fn entry(&self, _: &System) -> Option<Entry> {
        Some(Entry { handicap: 0, work_per_state: WORK_PER_STATE })
    }

    fn game(&self, system: &Arc<System>, budget: &Budget) -> Result<Box<dyn Game>, Stop> {
        Ok(Box::new(ExplicitGame::new(system, Extent::Winnable, budget)?))
    }

    fn verify(&self, subject: &Subject, _: Counting, budget: &Budget) -> Result<Verdict, Stop> {
        verify::verify(subject, budget)
    }

    fn find(
        &self,
        flaw: Flaw,
        system: &Arc<System>,
        budget: &Budget,
    ) -> Result<Option<Fault>, Stop> {
        faults::find(flaw, system, budget)
    }
}

pub struct ExplicitGame {
    arena: Arc<Arena>,
    /// Only finished ones.
    solved: Solutions<Solution, KEPT_SOLUTIONS>,
    initial_needs: Needs,
}

impl ExplicitGame {
    pub fn new(system: &Arc<System>, extent: Extent, budget: &Budget) -> Result<Self, Stop> {
        let explorer = Explorer::new(system, extent, budget)?;
        Ok(Self {
            arena: Arc::new(Arena::new(system.clone(), explorer.finish(budget)?)),
            solved: Solutions::default(),
            initial_needs: Needs::new(),
        })
    }

    /// The needs of a state for these bounds, also where the first states lose.
    pub fn needs(
        &mut self,
        state: &[u32],
        bounds: &[Option<u32>],
        budget: &Budget,
    ) -> Result<Needs, Stop> {
        let solution = self.solve(bounds, budget)?;
        Ok(self.arena.graph.find(state).map_or(Needs::new(), |state| solution.needs(state)))
    }

    fn solve(&mut self, bounds: &[Option<u32>], budget: &Budget) -> Result<Solution, Stop> {
        self.solution(bounds, false, budget)
    }

    fn solution(
        &mut self,
        bounds: &[Option<u32>],
        give_up: bool,
        budget: &Budget,
    ) -> Result<Solution, Stop> {
        if let Some(known) = self.solved.recall(bounds) {
            return Ok(known.clone());
        }
        let looser = self.solved.looser_than(bounds).map(|(_, solution)| solution);
        let solution = Solution::new(&self.arena, bounds, looser, give_up, budget)?;
        if solution.is_solvable() || !give_up {
            self.solved.add(bounds, solution.clone());
        }
        Ok(solution)
    }
}

impl Game for ExplicitGame {
    fn engine(&self) -> Engine {
        Engine::Explicit
    }

    fn solvable(&mut self, bounds: &[Option<u32>], budget: &Budget) -> Result<bool, Stop> {
        let solution = self.solution(bounds, true, budget)?;
        if solution.is_solvable() {
            let first_states = self.arena.graph.first_states();
            self.initial_needs = first_states.flat_map(|state| solution.needs(state)).collect();
        }
        Ok(solution.is_solvable())
    }

    fn initial_needs(&self) -> Needs {
        self.initial_needs.clone()
    }

    fn supervisor(&mut self, budget: &Budget) -> Result<Option<Supervisor>, Stop> {
        let (arena, system) = (self.arena.clone(), self.arena.system.clone());
        let solution = self.solution(&system.written_bounds(), true, budget)?;
        if !solution.is_solvable() {
            return Ok(None);
        }
        let supervised = OnceLock::new();
        Ok(Some(Supervisor::new(system, WinningStates { arena, solution, supervised })))
    }
}

struct WinningStates {
    arena: Arc<Arena>,
    solution: Solution,
    supervised: OnceLock<Supervised>,
}

impl WinningStates {
    fn supervised(&self, budget: &Budget) -> Result<&Supervised, Stop> {
        kept(&self.supervised, || self.solution.supervise(&self.arena, budget))
    }
}

impl Winning for WinningStates {
    fn needs(&self, state: &[u32]) -> Needs {
        self.arena.graph.find(state).map_or(Needs::new(), |state| self.solution.needs(state))
    }

    fn reach(&self, budget: &Budget) -> Result<(), Stop> {
        self.supervised(budget).map(drop)
    }

    fn count(&self, budget: &Budget) -> Result<BigUint, Stop> {
        Ok(self.supervised(budget)?.reached.iter().filter(|&&reached| reached).count().into())
    }

    fn control(&self, budget: &Budget) -> Result<Vec<Control>, Stop> {
        Ok(self.supervised(budget)?.control.clone())
    }

    fn commands(&self, budget: &Budget) -> Result<Diagram<Choices>, Stop> {
        self.solution.commands(&self.arena, &self.supervised(budget)?.reached, budget)
    }

    fn guards(&self, work: u64, budget: &Budget) -> Result<Guards, Stop> {
        self.solution.guards(&self.arena, &self.supervised(budget)?.reached, work, budget)
    }

    fn decision(&self, budget: &Budget) -> Result<Decision, Stop> {
        let (graph, reached) = (&self.arena.graph, &self.supervised(budget)?.reached);
        let mut relevant = reached.clone();
        graph.first_states().for_each(|state| relevant[state as usize] = true);
        for state in (0..self.arena.sink()).filter(|&state| reached[state as usize]) {
            graph
                .moves(state)
                .filter(|&(_, target)| target != REFUSED)
                .for_each(|(_, target)| relevant[target as usize] = true);
        }
        // Leaves are numbered in the order of the states: the ids of needs depend on the threads.
        let states: Vec<u32> =
            (0..self.arena.sink()).filter(|&state| relevant[state as usize]).collect();
        let (ids, leaf_of) = distinct(states.iter().map(|&state| self.solution.id(state)));
        let leaves = ids.into_iter().map(|id| self.solution.needs_of(id)).collect();
        let row = |index: usize| (graph.unpack(states[index]), leaf_of[index]);
        Diagram::from_states(&self.arena.system, leaves, states.len(), row, budget)
            .map(Decision::Needs)
    }
}
