//! The commands to force, state by state. A set of slacks goes by its number in the domain.

use std::slice::from_ref;

use super::arena::Arena;
use super::domain::{Cell, Domain, Transition, by_deadline};
use super::fixpoint::Fixpoint;
use crate::budget::{Budget, Stop};
use crate::model::EventId;
use crate::synth::Diagram;
use crate::synth::diagram::distinct;
use crate::synth::policy::{Choices, Instant, choices_by_slack, lowering_commands};

/// In nominal nanoseconds. Work is reported in batches, since that reads the clock.
const WORK_PER_SET: u64 = 40;
const SETS_PER_REPORT: u64 = 1 << 10;

struct Slacks<'a, D: Domain> {
    arena: &'a Arena,
    domain: D,
    needs: &'a [D::Cell],
    budget: &'a Budget,
    sets_made: u64,
}

pub fn commands<D: Domain>(
    arena: &Arena,
    solved: &Fixpoint<D>,
    reached: &[bool],
    budget: &Budget,
) -> Result<Diagram<Choices>, Stop> {
    let (system, domain) = (&arena.system, solved.domain.clone());
    let mut slacks = Slacks { arena, domain, needs: &solved.needs, budget, sets_made: 0 };
    let states = (0..arena.sink()).filter(|&state| reached[state as usize]);
    let forcing = lowering_commands(&mut slacks, &system.model, states)?;
    let (keys, key_of) = distinct(forcing.iter().map(|it| (it.ticking, &it.commands)));
    let (leaves, leaf_of) = distinct(keys.iter().map(|(ticking, commands)| {
        let full = |(command, need)| {
            (command, by_deadline(slacks.domain.counters(), need, system.deadlines.len()))
        };
        let needs = first_needs(&slacks.domain, *ticking, commands).into_iter().map(full);
        choices_by_slack(system, &Vec::from_iter(needs))
    }));
    let row =
        |index: usize| (arena.graph.unpack(forcing[index].place), leaf_of[key_of[index] as usize]);
    Diagram::from_states(system, leaves, forcing.len(), row, budget)
}

/// The needs of each command, less those at which `tick` or an earlier command would do.
fn first_needs<D: Domain>(
    domain: &D,
    ticking: u32,
    commands: &[(EventId, u32)],
) -> Vec<(EventId, Vec<u32>)> {
    let (mut earlier, mut needs) = (domain.load(ticking), Vec::new());
    for &(command, set) in commands {
        let is_new = |need: &Vec<u32>| !domain.contains(&earlier, &domain.set_of(from_ref(need)));
        needs.extend(domain.vectors(set).into_iter().filter(is_new).map(|need| (command, need)));
        domain.or(&mut earlier, &domain.load(set));
    }
    needs
}

impl<D: Domain> Slacks<'_, D> {
    fn store(&mut self, set: D::Set) -> Result<u32, Stop> {
        self.sets_made += 1;
        if self.sets_made.is_multiple_of(SETS_PER_REPORT) {
            self.budget.spend(SETS_PER_REPORT * WORK_PER_SET * self.domain.weight() as u64)?;
        }
        Ok(self.domain.store(set))
    }
}

impl<D: Domain> Instant for Slacks<'_, D> {
    type Set = u32;
    type Move = Transition;

    fn moves(&self, state: u32) -> Vec<(EventId, u32, Transition)> {
        let moves = self.arena.transitions(state).map(|(by, _)| (by.event, by.target, by));
        moves.filter(|&(_, target, _)| self.winning(target) != D::LOST).collect()
    }

    fn winning(&self, state: u32) -> u32 {
        self.needs[state as usize].get()
    }

    fn ticking(&mut self, state: u32) -> Result<Option<u32>, Stop> {
        let tick = self.arena.transitions(state).find(|(_, kind)| kind.is_tick);
        tick.map(|(by, _)| self.before(state, by, &self.winning(by.target))).transpose()
    }

    fn before(&mut self, _: u32, by: Transition, &set: &u32) -> Result<u32, Stop> {
        self.store(self.domain.pre(by, set))
    }

    fn unguarded(&self, _: Transition) -> u32 {
        D::LOST
    }

    fn nothing(&self) -> u32 {
        D::LOST
    }

    fn union(&mut self, &left: &u32, &right: &u32) -> Result<u32, Stop> {
        let mut set = self.domain.load(left);
        self.domain.or(&mut set, &self.domain.load(right));
        self.store(set)
    }

    fn intersection(&mut self, &left: &u32, &right: &u32) -> Result<u32, Stop> {
        let mut set = self.domain.load(left);
        self.domain.and(&mut set, &self.domain.load(right));
        self.store(set)
    }

    fn contains(&mut self, &outer: &u32, &inner: &u32) -> Result<bool, Stop> {
        Ok(self.domain.contains(&self.domain.load(outer), &self.domain.load(inner)))
    }
}
