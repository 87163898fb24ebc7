//! The needs of every state: the greatest `Z` that three steps all leave unchanged.
//!
//! `docs/semantics.md` defines `pre`, `Some` and `Safe`, and says why this is the supervisor.

use super::arena::Arena;
use super::domain::{ANY, Bits, Cell, Domain, Transition};
use super::relax::{LIGHT_SHARE, Relaxation, Rule, in_shares, wave_size};
use super::strata::Strata;
use crate::budget::{Budget, Stop};
use crate::lower::memory::array;
use crate::model::EventId;
use crate::synth::validity::events_on_cycles_without_tick;

/// Nominal nanoseconds in each step.
const WORK_PER_MOVE: u64 = 6;

#[derive(Clone, Copy)]
enum Step {
    /// `Z := Z AND Safe(Z)`.
    Control,
    /// The deadline's condition can be forced.
    Deadline(usize),
    /// Every state is coreachable: it can still reach the goal.
    Coreachable(usize),
}

pub struct Fixpoint<D: Domain> {
    pub domain: D,
    /// `Z`: a cell for each state, and the sink.
    pub needs: Vec<D::Cell>,
    first_states: usize,
}

impl<D: Domain> Fixpoint<D> {
    /// Any `start` will do that asks no more than the answer, such as the needs for looser bounds.
    pub fn new(
        arena: &Arena,
        domain: D,
        start: impl Fn(usize) -> u32 + Sync,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let first =
            |state| D::Cell::holding(if state < arena.states() { start(state) } else { D::LOST });
        let needs = array(arena.states() + 1, first, budget)?;
        arena.forbidden_starts.iter().for_each(|&state| needs[state as usize].set(D::LOST));
        Ok(Self { domain, needs, first_states: arena.graph.first_states().len() })
    }

    /// A first state has all its slack, which covers any need.
    pub fn is_solvable(&self) -> bool {
        self.needs[..self.first_states].iter().any(|cell| cell.get() != D::LOST)
    }

    /// With `give_up`, it stops once every first state has lost.
    pub fn solve(&mut self, arena: &Arena, give_up: bool, budget: &Budget) -> Result<(), Stop> {
        budget.enter("solving");
        let can_wait = |&index: &usize| !arena.system.deadlines[index].is_always_met();
        let deadlines = (0..arena.met.len()).filter(can_wait).map(Step::Deadline);
        let steps: Vec<_> = [Step::Control]
            .into_iter()
            .chain(deadlines.clone())
            .chain((0..arena.goals.len()).map(Step::Coreachable))
            .collect();
        // Taking specs out of a valid model, as `explain` does, can open a cycle without `tick`.
        let counts_all = self.domain.counters().len() == deadlines.count()
            && events_on_cycles_without_tick(&arena.system.model).is_empty();
        let (mut satisfied, mut is_closed) = (0, false);
        for (turn, &step) in steps.iter().cycle().enumerate() {
            if satisfied == steps.len() || give_up && !self.is_solvable() {
                break;
            }
            budget.spend(WORK_PER_MOVE * arena.graph.transitions() as u64)?;
            let (changed, is_idempotent) = match step {
                Step::Control => {
                    let rule = Controllable { arena, needs: &self.needs };
                    (
                        Relaxation {
                            arena,
                            domain: &mut self.domain,
                            cells: &self.needs,
                            rule,
                            budget,
                        }
                        .run()?,
                        true,
                    )
                }
                Step::Deadline(_) if is_closed => (false, true),
                // A move on the response reads `Z`, so this step may have more to say about its own result.
                Step::Deadline(index) => {
                    let responses = &arena.system.deadlines[index].responses;
                    (
                        self.attract::<true>(arena, &arena.met[index], responses, budget)?,
                        responses.is_empty(),
                    )
                }
                Step::Coreachable(index) => {
                    (self.attract::<false>(arena, &arena.goals[index], &[], budget)?, true)
                }
            };
            satisfied = if changed { is_idempotent.into() } else { satisfied + 1 };
            is_closed &= !changed;
            if !counts_all || D::IN_PLACE || satisfied == steps.len() {
                continue;
            }
            let is_stratified = turn == 0 && self.stratify(arena, budget)?;
            if is_stratified {
                satisfied = 0;
            }
            if is_stratified || (turn + 1).is_multiple_of(steps.len()) {
                is_closed = self.is_closed(arena, budget)?;
            }
        }
        Ok(())
    }

    /// A head start, which is often the answer: a deadline's step on each stratum alone, with the
    /// states outside it as its goal. False where there are no strata.
    fn stratify(&mut self, arena: &Arena, budget: &Budget) -> Result<bool, Stop> {
        let Some(strata) = Strata::new(arena) else { return Ok(false) };
        for (deadline, goal) in strata.steps(arena) {
            budget.spend(WORK_PER_MOVE * arena.states() as u64)?;
            let responses = &arena.system.deadlines[deadline].responses;
            self.attract::<true>(arena, &goal, responses, budget)?;
        }
        Ok(true)
    }

    /// Whether `Z` is part of `Safe(Z)`, and of `Some(Z)` where a deadline waits. No counter then ever
    /// passes its bound, and as time cannot stand still, each deadline's step would change nothing.
    fn is_closed(&self, arena: &Arena, budget: &Budget) -> Result<bool, Stop> {
        let mut start = 0;
        while start < arena.states() {
            let wave = start..arena.states().min(start + wave_size(&self.domain));
            start = wave.end;
            let shares = in_shares(wave, LIGHT_SHARE.div_ceil(self.domain.weight()), |share| {
                share.fold((true, 0), |(closed, work), state| {
                    let kept = self.kept(arena, state as u32);
                    let same = self.domain.find(&kept) == Some(self.needs[state].get());
                    (closed && same, work + self.domain.work(&kept))
                })
            });
            budget.spend(shares.iter().map(|&(_, work)| work).sum())?;
            if !shares.iter().all(|&(closed, _)| closed) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn kept(&self, arena: &Arena, state: u32) -> D::Set {
        match arena.met.iter().all(|met| met[state as usize]) {
            true => self.safe::<false>(arena, state),
            false => self.safe::<true>(arena, state),
        }
    }

    /// `Z AND Safe(Z)` at one state, and with `SOME` also `AND Some(Z)`.
    pub fn safe<const SOME: bool>(&self, arena: &Arena, state: u32) -> D::Set {
        let needs = |state: u32| self.needs[state as usize].get();
        combine::<D, SOME, true>(arena, &self.domain, state, needs(state), |it| needs(it.target))
    }

    /// `Z :=` the least `Y` that is `Z` on the goal and follows [`Attracted`] elsewhere. Says whether `Z` changed.
    pub fn attract<const FORCED: bool>(
        &mut self,
        arena: &Arena,
        goal: &[bool],
        responses: &[EventId],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let needs = &self.needs;
        let is_goal = |state: usize| goal.get(state) == Some(&true);
        let seed = |state: usize| {
            D::Cell::holding(if is_goal(state) { needs[state].get() } else { D::LOST })
        };
        let reached = array(needs.len(), seed, budget)?;
        let has_counters = !self.domain.counters().is_empty();
        let rule =
            Attracted::<D, FORCED> { arena, needs, reached: &reached, responses, has_counters };
        let mut relaxation =
            Relaxation { arena, domain: &mut self.domain, cells: &reached, rule, budget };
        // A response is a way out that leads to no goal, so then every state must be asked.
        if responses.is_empty() && goal.iter().filter(|&&is_goal| is_goal).count() < goal.len() / 4
        {
            let seeds = (0..arena.sink()).filter(|&state| reached[state as usize].get() != D::LOST);
            relaxation.spread(seeds.collect())?;
        } else {
            relaxation.run()?;
        }
        let changed = self.needs.iter().zip(&reached).any(|(old, new)| old.get() != new.get());
        self.needs = reached;
        Ok(changed)
    }
}

/// `start AND Some AND Safe` at one state, with either part left out:
///
/// ```text
/// Some = OR  pre(e)   over every move
/// Safe = AND pre(u)   over the uncontrollable moves
///        AND (OR pre(f) over `tick` and the forcible moves),   if `tick` is eligible
/// ```
///
/// If the state has `tick` or an uncontrollable move, `Safe` already asks for some move, so
/// `Some AND Safe = Safe`. `Some` is therefore needed only where `Safe` has no term at all.
#[inline(always)]
fn combine<D: Domain, const SOME: bool, const SAFE: bool>(
    arena: &Arena,
    domain: &D,
    state: u32,
    start: u32,
    needs_after: impl Fn(Transition) -> u32,
) -> D::Set {
    let mut value = domain.load(start);
    let (mut some, mut tick_or_forced) = (domain.load(D::LOST), domain.load(D::LOST));
    let (mut can_tick, mut safe_has_term) = (false, false);
    for (transition, kind) in arena.transitions(state) {
        let pre = domain.pre(transition, needs_after(transition));
        if SAFE {
            can_tick |= kind.is_tick;
            safe_has_term |= kind.is_tick | kind.uncontrollable;
            domain.and_if(kind.uncontrollable, &mut value, &pre);
            domain.or_if(kind.is_tick | kind.forcible, &mut tick_or_forced, &pre);
        }
        // Once `Safe` has a term, `some` will not be read, and is not worth keeping up.
        domain.or_if(SOME & !safe_has_term, &mut some, &pre);
    }
    domain.and_if(can_tick, &mut value, &tick_or_forced);
    domain.and_if(SOME & !safe_has_term, &mut value, &some);
    value
}

/// The losses of `Z AND Safe(Z)`, which are all that this step must find: where a deadline is not
/// met its own step applies `Safe` in full, and where all are met a move needs no slack.
struct Controllable<'a, D: Domain> {
    arena: &'a Arena,
    needs: &'a [D::Cell],
}

impl<D: Domain> Rule<D> for Controllable<'_, D> {
    fn is_open(&self, _: u32, id: u32) -> bool {
        id != D::LOST
    }

    #[inline(always)]
    fn value(&self, domain: &D, state: u32) -> Option<D::Set> {
        let wins = |transition: Transition| {
            if self.needs[transition.target as usize].get() == D::LOST { Bits::LOST } else { ANY }
        };
        (!combine::<Bits, false, true>(self.arena, &Bits, state, ANY, wins))
            .then(|| domain.load(D::LOST))
    }
}

/// `Z AND Some(Y)`, and with `FORCED` also `AND Safe(Y)`.
struct Attracted<'a, D: Domain, const FORCED: bool> {
    arena: &'a Arena,
    needs: &'a [D::Cell],
    reached: &'a [D::Cell],
    responses: &'a [EventId],
    has_counters: bool,
}

impl<D: Domain, const FORCED: bool> Rule<D> for Attracted<'_, D, FORCED> {
    /// `Y` grows toward `Z` and never passes it.
    fn is_open(&self, state: u32, id: u32) -> bool {
        id != self.needs[state as usize].get()
    }

    #[inline(always)]
    fn value(&self, domain: &D, state: u32) -> Option<D::Set> {
        Some(combine::<D, true, FORCED>(
            self.arena,
            domain,
            state,
            self.needs[state as usize].get(),
            |transition| {
                let cells = if FORCED && self.responses.contains(&transition.event) {
                    self.needs
                } else {
                    self.reached
                };
                cells[transition.target as usize].get()
            },
        ))
    }

    fn inherited(&self) -> Option<u32> {
        (!FORCED && !self.has_counters).then_some(ANY)
    }
}
