//! A game that is solved step by step, with every set that each state goes through.

use std::collections::VecDeque;
use std::sync::Arc;

use super::ExplicitGame;
use super::arena::Arena;
use super::domain::{ANY, Cell, Counter, Domain, Job, with_domain};
use super::fixpoint::Fixpoint;
use super::solution::{Solution, counters};
use crate::budget::{Budget, Stop};
use crate::lower::{Needs, Position, REFUSED, Run, covers, shortest_path};
use crate::synth::losses::{Loss, LostGame, Reason, goals, slow_reasons};

/// In nominal nanoseconds.
const WORK_PER_STATE: u64 = 200;
const STATES_BETWEEN_REPORTS: u32 = 256;

pub struct Losses {
    arena: Arc<Arena>,
    counters: Vec<Counter>,
    /// For each state: each step that shrank its set, and the id of what was left.
    history: Vec<Vec<(Loss, u32)>>,
    vectors: Box<dyn Fn(u32) -> Needs>,
    /// Solved with every bound lifted, where there are deadlines.
    unbounded: Option<Solution>,
}

impl ExplicitGame {
    /// Goes on until the start is lost, or nothing more is. A bound of `None` gets no counter; that
    /// deadline only has to be met in the end.
    pub fn losses(
        &mut self,
        bounds: &[Option<u32>],
        start: &Position,
        budget: &Budget,
    ) -> Result<Losses, Stop> {
        let lifted = (!bounds.is_empty()).then(|| self.solve(&vec![None; bounds.len()], budget));
        let (arena, unbounded) = (self.arena.clone(), lifted.transpose()?);
        budget.enter("explaining");
        with_domain(counters(&arena, bounds), Recording { arena, start, unbounded, budget })
    }
}

struct Recording<'a> {
    arena: Arc<Arena>,
    start: &'a Position,
    unbounded: Option<Solution>,
    budget: &'a Budget,
}

fn slack<'a>(counters: &'a [Counter], at: &'a Position) -> impl Iterator<Item = u32> + Clone + 'a {
    counters.iter().map(|counter| counter.bound.saturating_sub(at.counters[counter.deadline]))
}

impl Job for Recording<'_> {
    type Output = Result<Losses, Stop>;

    fn run<D: Domain>(self, domain: D) -> Self::Output {
        let Self { arena, start, unbounded, budget } = self;
        let mut recorder = Recorder {
            fixpoint: Fixpoint::new(&arena, domain, |_| ANY, budget)?,
            arena: &arena,
            start: (arena.graph.find(&start.state), start),
            start_is_lost: false,
            history: vec![Vec::new(); arena.states()],
            suspects: (0..arena.sink()).collect(),
            is_suspect: vec![true; arena.states()],
            steps: 0,
            budget,
        };
        while !recorder.suspects.is_empty() && !recorder.start_is_lost {
            recorder.defeat()?;
            for reason in slow_reasons(&arena.system) {
                recorder.attract(reason)?;
            }
        }
        let (history, domain) = (recorder.history, recorder.fixpoint.domain);
        let counters = domain.counters().to_vec();
        let vectors = Box::new(move |id| domain.vectors(id));
        Ok(Losses { arena, counters, history, vectors, unbounded })
    }
}

struct Recorder<'a, D: Domain> {
    arena: &'a Arena,
    fixpoint: Fixpoint<D>,
    /// With its state's number.
    start: (Option<u32>, &'a Position),
    start_is_lost: bool,
    history: Vec<Vec<(Loss, u32)>>,
    /// The states whose sets may not be safe. First in, first out, so that short defeats come first.
    suspects: VecDeque<u32>,
    is_suspect: Vec<bool>,
    steps: u32,
    budget: &'a Budget,
}

impl<D: Domain> Recorder<'_, D> {
    fn note(&mut self, state: u32, reason: Reason) -> Result<(), Stop> {
        let (domain, id) = (&self.fixpoint.domain, self.fixpoint.needs[state as usize].get());
        self.history[state as usize].push((Loss { order: self.steps, reason }, id));
        if self.start.0 == Some(state) {
            self.start_is_lost =
                !covers(slack(domain.counters(), self.start.1), &domain.vectors(id));
        }
        let sources = self.arena.graph.predecessors(self.budget)?.of(state);
        let is_new = |&&at: &&u32| !std::mem::replace(&mut self.is_suspect[at as usize], true);
        self.suspects.extend(sources.iter().chain([&state]).filter(is_new));
        Ok(())
    }

    fn defeat(&mut self) -> Result<(), Stop> {
        let (mut work, mut visits) = (0, 0u32);
        while let Some(state) = self.suspects.pop_front().filter(|_| !self.start_is_lost) {
            self.is_suspect[state as usize] = false;
            let safe = self.fixpoint.safe::<false>(self.arena, state);
            let Fixpoint { domain, needs, .. } = &mut self.fixpoint;
            (work, visits) = (work + WORK_PER_STATE + domain.work(&safe), visits.wrapping_add(1));
            if visits.is_multiple_of(STATES_BETWEEN_REPORTS) {
                self.budget.spend(std::mem::take(&mut work))?;
            }
            let (id, cell) = (domain.store(safe), &needs[state as usize]);
            if id != cell.get() {
                cell.set(id);
                self.steps = self.steps.checked_add(1).ok_or(Stop::Work)?;
                self.note(state, Reason::Defeated)?;
            }
        }
        Ok(())
    }

    fn attract(&mut self, reason: Reason) -> Result<(), Stop> {
        let (arena, budget) = (self.arena, self.budget);
        let before: Vec<_> = self.fixpoint.needs.iter().map(Cell::get).collect();
        match reason {
            Reason::Blocked(goal) if !self.start_is_lost => {
                self.fixpoint.attract::<false>(arena, &in_goal(arena, goal), &[], budget)?
            }
            Reason::Stalled(index) if !self.start_is_lost => {
                let responses = &arena.system.deadlines[index].responses;
                self.fixpoint.attract::<true>(arena, &arena.met[index], responses, budget)?
            }
            _ => return Ok(()),
        };
        self.steps = self.steps.checked_add(1).ok_or(Stop::Work)?;
        for state in 0..arena.sink() {
            if self.fixpoint.needs[state as usize].get() != before[state as usize] {
                self.note(state, reason)?;
            }
        }
        Ok(())
    }
}

fn in_goal(arena: &Arena, goal: usize) -> Vec<bool> {
    let (_, states) = goals(&arena.system).nth(goal).expect("a reason names a goal");
    arena.graph.evaluate(states)
}

impl LostGame for Losses {
    fn loss(&self, position: &Position) -> Option<Loss> {
        let history = &self.history[self.arena.graph.find(&position.state)? as usize];
        let wins =
            |&(_, id): &(_, u32)| covers(slack(&self.counters, position), &(self.vectors)(id));
        history.get(history.partition_point(wins)).map(|&(loss, _)| loss)
    }

    fn needs(&self, state: &[u32]) -> Needs {
        let solved = self.unbounded.as_ref().zip(self.arena.graph.find(state));
        solved.map_or(Needs::new(), |(solution, state)| solution.needs(state))
    }

    fn way_to(&self, position: &Position, goal: usize, budget: &Budget) -> Result<Run, Stop> {
        let (graph, in_goal) = (&self.arena.graph, in_goal(&self.arena, goal));
        let Some(start) = graph.find(&position.state) else { return Ok(Run::new()) };
        let moves = |state| graph.moves(state).filter(|&(_, target)| target != REFUSED);
        let arrived = |state| in_goal[state as usize];
        Ok(shortest_path(start, moves, arrived, budget)?.unwrap_or_default().into())
    }
}
