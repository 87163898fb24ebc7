//! The needs for one choice of bounds, whichever domain holds them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::arena::Arena;
use super::commands::commands;
use super::domain::{ANY, Cell, Counter, Domain, Job, by_deadline, with_domain};
use super::fixpoint::Fixpoint;
use super::guards::guards;
use super::supervised::{Supervised, supervise};
use crate::budget::{Budget, Stop};
use crate::lower::Needs;
use crate::model::MAX_BOUND;
use crate::synth::Diagram;
use crate::synth::guards::Guards;
use crate::synth::policy::Choices;

/// A solved [`Fixpoint`] of any domain.
trait Solved: Send + Sync {
    fn id(&self, state: u32) -> u32;
    fn vectors(&self, id: u32) -> Needs;
    fn counters(&self) -> &[Counter];
    fn is_solvable(&self) -> bool;
    fn supervise(&self, arena: &Arena, budget: &Budget) -> Result<Supervised, Stop>;
    fn commands(
        &self,
        arena: &Arena,
        reached: &[bool],
        budget: &Budget,
    ) -> Result<Diagram<Choices>, Stop>;
    fn guards(
        &self,
        arena: &Arena,
        reached: &[bool],
        work: u64,
        budget: &Budget,
    ) -> Result<Guards, Stop>;
}

impl<D: Domain> Solved for Fixpoint<D> {
    fn id(&self, state: u32) -> u32 {
        self.needs[state as usize].get()
    }

    fn vectors(&self, id: u32) -> Needs {
        self.domain.vectors(id)
    }

    fn counters(&self) -> &[Counter] {
        self.domain.counters()
    }

    fn is_solvable(&self) -> bool {
        self.is_solvable()
    }

    fn supervise(&self, arena: &Arena, budget: &Budget) -> Result<Supervised, Stop> {
        supervise(arena, self, budget)
    }

    fn commands(
        &self,
        arena: &Arena,
        reached: &[bool],
        budget: &Budget,
    ) -> Result<Diagram<Choices>, Stop> {
        commands(arena, self, reached, budget)
    }

    fn guards(
        &self,
        arena: &Arena,
        reached: &[bool],
        work: u64,
        budget: &Budget,
    ) -> Result<Guards, Stop> {
        guards(arena, self, reached, work, budget)
    }
}

#[derive(Clone)]
pub struct Solution {
    solved: Arc<dyn Solved>,
    bounds: Vec<Option<u32>>,
}

impl Solution {
    /// `looser` is a finished solution for bounds that are no tighter. With `give_up`, the needs
    /// are unfinished where no supervisor exists.
    pub(super) fn new(
        arena: &Arena,
        bounds: &[Option<u32>],
        looser: Option<&Self>,
        give_up: bool,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        // An open bound needs no counter. A lone one gets it all the same: it is cheap, and a head start for any bound.
        let counted = if bounds == [None] { &[Some(MAX_BOUND + 1)] } else { bounds };
        let solved =
            with_domain(counters(arena, counted), Solving { arena, looser, give_up, budget })?;
        Ok(Self { solved, bounds: bounds.to_vec() })
    }

    pub fn is_solvable(&self) -> bool {
        self.solved.is_solvable()
    }

    /// A column for each deadline. One that was solved without a counter has 0 there.
    pub fn needs(&self, state: u32) -> Needs {
        self.needs_of(self.id(state))
    }

    /// States have the same id exactly when they have the same needs.
    pub(super) fn id(&self, state: u32) -> u32 {
        self.solved.id(state)
    }

    pub(super) fn needs_of(&self, id: u32) -> Needs {
        let needs = self.solved.vectors(id).into_iter();
        needs.map(|need| by_deadline(self.solved.counters(), need, self.bounds.len())).collect()
    }

    pub(super) fn supervise(&self, arena: &Arena, budget: &Budget) -> Result<Supervised, Stop> {
        self.solved.supervise(arena, budget)
    }

    /// For a solution with a counter for each deadline.
    pub(super) fn commands(
        &self,
        arena: &Arena,
        reached: &[bool],
        budget: &Budget,
    ) -> Result<Diagram<Choices>, Stop> {
        self.solved.commands(arena, reached, budget)
    }

    /// Likewise.
    pub(super) fn guards(
        &self,
        arena: &Arena,
        reached: &[bool],
        work: u64,
        budget: &Budget,
    ) -> Result<Guards, Stop> {
        self.solved.guards(arena, reached, work, budget)
    }
}

/// One for each deadline that has a bound, and can wait.
pub fn counters(arena: &Arena, bounds: &[Option<u32>]) -> Vec<Counter> {
    let counter = |(deadline, bound): (usize, &Option<u32>)| {
        Some(Counter {
            deadline,
            bound: bound.filter(|_| !arena.system.deadlines[deadline].is_always_met())?,
            met: arena.met[deadline].clone(),
            responses: arena.system.deadlines[deadline].responses.clone(),
        })
    };
    bounds.iter().enumerate().filter_map(counter).collect()
}

struct Solving<'a> {
    arena: &'a Arena,
    looser: Option<&'a Solution>,
    give_up: bool,
    budget: &'a Budget,
}

impl Job for Solving<'_> {
    type Output = Result<Arc<dyn Solved>, Stop>;

    fn run<D: Domain>(self, mut domain: D) -> Self::Output {
        let Self { arena, looser, give_up, budget } = self;
        let mut start = vec![];
        if let Some(looser) = looser {
            // Only a start, even where every need fits the new bounds: the way to some goal may have
            // taken more slack than any need shows.
            let mut translated = FxHashMap::default();
            let mut translate = |id| {
                let columns = |need: &Vec<u32>| {
                    domain
                        .counters()
                        .iter()
                        .map(|counter| need[counter.deadline])
                        .collect::<Vec<_>>()
                };
                let fits = |need: &Vec<u32>| {
                    domain
                        .counters()
                        .iter()
                        .zip(need)
                        .all(|(counter, &slack)| slack <= counter.bound)
                };
                let needs = looser.needs_of(id);
                let kept: Vec<_> = needs.iter().map(columns).filter(fits).collect();
                domain.store(domain.set_of(&kept))
            };
            let ids = (0..arena.sink()).map(|state| looser.id(state));
            start.extend(ids.map(|id| *translated.entry(id).or_insert_with(|| translate(id))));
        }
        let mut fixpoint =
            Fixpoint::new(arena, domain, |state| start.get(state).copied().unwrap_or(ANY), budget)?;
        fixpoint.solve(arena, give_up, budget)?;
        Ok(Arc::new(fixpoint))
    }
}
