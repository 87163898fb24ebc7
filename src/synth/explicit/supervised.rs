//! What supervision reaches, and what it does there, without unfolding a counter.
//!
//! More slack allows every move that less slack allows, so a state is reached exactly when it is
//! reached with minimal counters, and only those are kept.

use std::sync::atomic::{
    AtomicBool,
    Ordering::{AcqRel, Relaxed},
};

use super::arena::Arena;
use super::domain::{ANY, Cell, Domain};
use super::fixpoint::Fixpoint;
use super::relax::{LIGHT_SHARE, WAVE, in_shares};
use crate::budget::{Budget, Stop};
use crate::lower::memory::array;
use crate::synth::{Control, Occurs};

/// In nominal nanoseconds.
const WORK_PER_MOVE: u64 = 8;

pub struct Supervised {
    pub reached: Vec<bool>,
    pub control: Vec<Control>,
}

pub fn supervise<D: Domain>(
    arena: &Arena,
    solved: &Fixpoint<D>,
    budget: &Budget,
) -> Result<Supervised, Stop> {
    // How often a state is visited depends on the threads, so the work is charged for one visit.
    budget.spend(WORK_PER_MOVE * arena.graph.transitions() as u64)?;
    let mut search = Search {
        arena,
        domain: solved.domain.clone(),
        needs: &solved.needs,
        counters: array(arena.states(), |_| D::Cell::holding(D::LOST), budget)?,
        queued: array(arena.states(), |_| AtomicBool::new(false), budget)?,
        findings: arena.system.model.event_ids().map(|_| Findings::default()).collect(),
    };
    search.run(budget)?;
    let control = search
        .findings
        .iter()
        .map(|[disabled, forced]| Control { disabled: occurs(disabled), forced: occurs(forced) });
    let reached = search.counters.iter().map(|cell| cell.get() != D::LOST).collect();
    Ok(Supervised { reached, control: control.collect() })
}

/// Whether something was seen at a best slack, and at a smaller one.
type Sightings = [AtomicBool; 2];
/// For an event: that it is disabled, and that it is forced.
type Findings = [Sightings; 2];

fn occurs([certainly, when_late]: &Sightings) -> Occurs {
    match (certainly.load(Relaxed), when_late.load(Relaxed)) {
        (true, _) => Occurs::Certainly,
        (false, true) => Occurs::WhenLate,
        (false, false) => Occurs::Never,
    }
}

/// Tests only what is not known yet, and so writes each flag once.
#[inline(always)]
fn note(
    [certainly, when_late]: &Sightings,
    at_best: impl Fn() -> bool,
    below_best: impl Fn() -> bool,
) {
    if certainly.load(Relaxed) {
        return;
    }
    if at_best() {
        certainly.store(true, Relaxed);
    } else if !when_late.load(Relaxed) && below_best() {
        when_late.store(true, Relaxed);
    }
}

struct Search<'a, D: Domain> {
    arena: &'a Arena,
    domain: D,
    needs: &'a [D::Cell],
    counters: Vec<D::Cell>,
    queued: Vec<AtomicBool>,
    findings: Vec<Findings>,
}

impl<D: Domain> Search<'_, D> {
    fn run(&mut self, budget: &Budget) -> Result<(), Stop> {
        let has_counters = !self.domain.counters().is_empty();
        let wins = |&state: &u32| self.needs[state as usize].get() != D::LOST;
        let mut frontier: Vec<_> = self.arena.graph.first_states().filter(wins).collect();
        frontier.iter().for_each(|&state| self.counters[state as usize].set(ANY));
        let mut next = Vec::new();
        while !frontier.is_empty() {
            for wave in frontier.chunks(WAVE) {
                budget.check()?;
                let shares = in_shares(0..wave.len(), LIGHT_SHARE, |share| {
                    let (mut improved, mut unnamed) = (Vec::new(), Vec::new());
                    let states = &wave[share];
                    for (index, &state) in states.iter().enumerate() {
                        self.arena.graph.prefetch_moves(&states[index..]);
                        self.follow_moves(state, &mut improved, &mut unnamed);
                        if !has_counters {
                            self.inspect(state);
                        }
                    }
                    (improved, unnamed)
                });
                for (mut improved, unnamed) in shares {
                    next.append(&mut improved);
                    for (state, mut counters) in unnamed {
                        let cell = &self.counters[state as usize];
                        self.domain.or(&mut counters, &self.domain.load(cell.get()));
                        cell.set(self.domain.store(counters));
                        self.enqueue(state, &mut next);
                    }
                }
            }
            frontier = std::mem::take(&mut next);
        }
        // Counters improve while the search runs, so only now are they the best.
        for start in (0..self.arena.states()).step_by(WAVE).filter(|_| has_counters) {
            budget.check()?;
            in_shares(start..self.arena.states().min(start + WAVE), LIGHT_SHARE, |share| {
                share
                    .filter(|&state| self.counters[state].get() != D::LOST)
                    .for_each(|state| self.inspect(state as u32));
            });
        }
        Ok(())
    }

    /// The flag is swapped on both sides, so whoever finds it set knows that its own change will be read.
    #[inline(always)]
    fn enqueue(&self, state: u32, queue: &mut Vec<u32>) {
        if self.domain.counters().is_empty() || !self.queued[state as usize].swap(true, AcqRel) {
            queue.push(state);
        }
    }

    #[inline(always)]
    fn follow_moves(&self, state: u32, improved: &mut Vec<u32>, unnamed: &mut Vec<(u32, D::Set)>) {
        let domain = &self.domain;
        if !domain.counters().is_empty() {
            self.queued[state as usize].swap(false, AcqRel);
        }
        let here = domain.load(self.counters[state as usize].get());
        for (transition, _) in self.arena.transitions(state) {
            let allowing = domain.fitting(
                &here,
                &domain.pre(transition, self.needs[transition.target as usize].get()),
            );
            if domain.is_empty(&allowing) {
                continue;
            }
            let (cell, arriving) =
                (&self.counters[transition.target as usize], domain.post(transition, &allowing));
            loop {
                let old = cell.get();
                let mut merged = domain.load(old);
                if domain.contains(&merged, &arriving) {
                    break;
                }
                domain.or(&mut merged, &arriving);
                match domain.find(&merged) {
                    Some(new) if cell.replace(old, new) => {
                        break self.enqueue(transition.target, improved);
                    }
                    Some(_) => {}
                    None => break unnamed.push((transition.target, merged)),
                }
            }
        }
    }

    #[inline(always)]
    fn inspect(&self, state: u32) {
        let domain = &self.domain;
        let (best, winning) = (
            domain.load(self.counters[state as usize].get()),
            domain.load(self.needs[state as usize].get()),
        );
        let moves = self.arena.transitions(state);
        let needs_of = |transition: super::domain::Transition| {
            domain.pre(transition, self.needs[transition.target as usize].get())
        };
        // Whether a move with these needs is refused at one of these counters, or at one of these slacks.
        let refused_at =
            |counters: &D::Set, needs: &D::Set| domain.fitting(counters, needs) != *counters;
        let refused_below = |slacks: &D::Set, needs: &D::Set| {
            !domain.contains(needs, &domain.fitting(slacks, &best))
        };
        for (transition, kind) in moves.clone() {
            let needs = needs_of(transition);
            if domain.contains(&needs, &winning) {
                continue;
            }
            note(
                &self.findings[transition.event.index()][0],
                || refused_at(&best, &needs),
                || refused_below(&winning, &needs),
            );
            for (other, _) in moves.clone().filter(|(_, other)| kind.is_tick && other.forcible) {
                let at_best = || refused_at(&domain.fitting(&best, &needs_of(other)), &needs);
                let below_best = || {
                    let mut allowing = needs_of(other);
                    domain.and(&mut allowing, &winning);
                    refused_below(&allowing, &needs)
                };
                note(&self.findings[other.event.index()][1], at_best, below_best);
            }
        }
    }
}
