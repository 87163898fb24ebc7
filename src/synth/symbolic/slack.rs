//! Deadlines as binary variables that hold the slack: the bound less the ticks waited.
//!
//! Where a deadline is met its slack is the whole bound. Sets do not record that: they hold such a
//! state with every value of that slack, or with none. So a move that neither takes time nor
//! changes whether the deadline is met can leave its slack alone.

use super::bdd::{Bdd, Direction, Relation, When};
use super::space::{Space, literals};
use super::transition::Transition;
use super::word::Word;
use crate::budget::Stop;
use crate::lower::FieldId;
use crate::model::{Comparison, EventId, Operator};

/// What a slack becomes once its deadline has been met.
#[derive(Clone, Copy)]
pub enum Renewal {
    /// The bound, on leaving the states where it is met.
    Full,
    /// Anything up to the bound, on entering them. Less slack reaches no further, and a forward
    /// search that has it from the start need not count down to it.
    Any,
}

/// The slack of the deadlines that have a bound.
pub struct Slack<'a> {
    space: &'a Space,
    bounds: &'a [Option<u32>],
    registers: Vec<SlackRegister<'a>>,
}

/// One deadline's slack, `now` and after a move.
struct SlackRegister<'a> {
    bits: &'a [u32],
    bound: u32,
    met: Bdd,
    /// The sorted fields that `met` reads.
    read: Vec<FieldId>,
    responses: &'a [EventId],
    now: Word,
    next: Word,
}

impl<'a> Slack<'a> {
    pub fn new(space: &'a Space, bounds: &'a [Option<u32>]) -> Result<Self, Stop> {
        let mut registers = Vec::new();
        for (index, (deadline, bound)) in space.system.deadlines.iter().zip(bounds).enumerate() {
            if let Some(bound) = *bound {
                let bits = space.order.slack(index, bound);
                // All that the bits can hold, or a comparison with the bound would fold away.
                let most = u32::MAX.checked_shr(bound.leading_zeros()).unwrap_or(0);
                registers.push(SlackRegister {
                    bits,
                    bound,
                    met: space.predicate(&deadline.met)?,
                    read: space.system.fields_read(&deadline.met),
                    responses: &deadline.responses,
                    now: space.manager.word(bits, When::Now, most)?,
                    next: space.manager.word(bits, When::Next, most)?,
                });
            }
        }
        Ok(Self { space, bounds, registers })
    }

    /// Where each deadline has exactly the slack that the function gives for its bound.
    pub fn exactly(&self, slack: impl Fn(u32) -> u32) -> Result<Bdd, Stop> {
        let each = self.registers.iter();
        self.space.manager.cube(
            each.flat_map(|register| literals(register.bits, When::Now, slack(register.bound))),
        )
    }

    /// Where each slack is one that a run can have: in its range, and the whole bound where its
    /// deadline is met.
    pub fn full_where_met(&self) -> Result<Bdd, Stop> {
        let manager = &self.space.manager;
        let possible = |register: &SlackRegister| {
            let full = manager.cube(literals(register.bits, When::Now, register.bound))?;
            manager.choose(&register.met, &full, &self.in_range(register, &register.now)?)
        };
        manager.all(self.registers.iter().map(possible).collect::<Result<_, _>>()?)
    }

    /// Cuts a set that was made for looser bounds down to the slack that these allow.
    pub fn restrict(&self, set: &Bdd, looser: &[Option<u32>]) -> Result<Bdd, Stop> {
        let Space { order, manager, .. } = self.space;
        let mut unused = Vec::new();
        for (index, bounds) in self.bounds.iter().zip(looser).enumerate() {
            if let (Some(new), Some(old)) = bounds {
                unused.extend(&order.slack(index, *old)[order.slack(index, *new).len()..]);
            }
        }
        unused.sort_unstable();
        let mut terms =
            vec![manager.cube(unused.iter().map(|&bit| (When::Now.level(bit), false)))?];
        for register in &self.registers {
            terms.push(self.in_range(register, &register.now)?);
        }
        manager.forget(&manager.and(set, &manager.all(terms)?)?, &unused)
    }

    fn in_range(&self, register: &SlackRegister, slack: &Word) -> Result<Bdd, Stop> {
        let bound = Word::constant(register.bound.into());
        self.space.manager.compare(slack, Comparison::LessOrEqual, &bound)
    }

    /// The states of the set, with any slack.
    pub fn forget(&self, set: &Bdd) -> Result<Bdd, Stop> {
        let mut bits: Vec<_> =
            self.registers.iter().flat_map(|register| register.bits).copied().collect();
        bits.sort_unstable();
        self.space.manager.forget(set, &bits)
    }

    /// The moves that miss no deadline.
    pub fn constrain(
        &self,
        transitions: &[Transition],
        renewal: Renewal,
    ) -> Result<Vec<Transition>, Stop> {
        let Space { system, manager, .. } = self.space;
        let mut constrained = transitions.to_vec();
        for Transition { event, formula, written, bits, relation, .. } in &mut constrained {
            let moved = bits.clone();
            let mut terms = vec![formula.clone()];
            for register in &self.registers {
                let read = |field| register.read.binary_search(field).is_ok();
                if system.model.cost(*event) > 0
                    || register.responses.contains(event)
                    || written.iter().any(read)
                {
                    terms.push(self.count(register, *event, &moved, renewal)?);
                    bits.extend(register.bits);
                }
            }
            if terms.len() > 1 {
                bits.sort_unstable();
                *formula = manager.all(terms)?;
                *relation = manager.relation(formula, bits)?;
            }
        }
        Ok(constrained)
    }

    /// The deadline's counter as a formula. The explicit engine has the same rule on numbers.
    ///
    /// ```text
    /// legal   ⇔ met ∨ slack ≥ cost
    /// slack′  = renewed       on the response, or where `Renewal` says so
    ///           slack         otherwise, where met
    ///           slack - cost  elsewhere
    /// ```
    fn count(
        &self,
        register: &SlackRegister,
        event: EventId,
        moved: &[u32],
        renewal: Renewal,
    ) -> Result<Bdd, Stop> {
        let (manager, met) = (&self.space.manager, &register.met);
        let cost = Word::constant(self.space.system.model.cost(event).into());
        let in_time = manager.compare(&register.now, Comparison::GreaterOrEqual, &cost)?;
        let spent = manager.calculate(&register.now, Operator::Subtract, &cost)?;
        let kept = manager.assign(register.bits, &register.now)?;
        let running = manager.choose(met, &kept, &manager.assign(register.bits, &spent)?)?;
        let met_after = manager.after(met, moved)?;
        let (renews, renewed) = match renewal {
            Renewal::Any => {
                (manager.minus(&met_after, met)?, self.in_range(register, &register.next)?)
            }
            Renewal::Full => {
                let full = manager.cube(literals(register.bits, When::Next, register.bound))?;
                (manager.minus(met, &met_after)?, full)
            }
        };
        let renews = if register.responses.contains(&event) { Bdd::TRUE } else { renews };
        manager.and(&manager.or(met, &in_time)?, &manager.choose(&renews, &renewed, &running)?)
    }

    /// For each deadline, the relation that takes away some of its slack.
    fn decreases(&self) -> Result<Vec<Relation>, Stop> {
        let manager = &self.space.manager;
        let decrease = |register: &SlackRegister| {
            let less = manager.compare(&register.next, Comparison::Less, &register.now)?;
            manager.relation(&less, &register.bits.iter().rev().copied().collect::<Vec<_>>())
        };
        self.registers.iter().map(decrease).collect()
    }

    /// The downward closure: the set with every smaller slack too.
    pub fn downward_closure(&self, set: &Bdd) -> Result<Bdd, Stop> {
        let manager = &self.space.manager;
        self.decreases()?.iter().try_fold(set.clone(), |set, decrease| {
            manager.or(&set, &manager.image(&set, decrease, &Bdd::TRUE, Direction::Forward)?)
        })
    }

    /// Each state's greatest slacks, in a set that is closed downward.
    pub fn greatest(&self, set: &Bdd) -> Result<Bdd, Stop> {
        self.extremes(set, Direction::Forward)
    }

    /// Each state's least slacks, in a set that is closed upward, or is what one such set
    /// leaves of another.
    pub fn least(&self, set: &Bdd) -> Result<Bdd, Stop> {
        self.extremes(set, Direction::Backward)
    }

    /// In a closed set, a vector is dominated exactly if one that differs in a single deadline
    /// dominates it. So it is enough to take away one image for each deadline.
    fn extremes(&self, set: &Bdd, direction: Direction) -> Result<Bdd, Stop> {
        let manager = &self.space.manager;
        self.decreases()?.iter().try_fold(set.clone(), |extremes, decrease| {
            manager.minus(&extremes, &manager.image(set, decrease, &extremes, direction)?)
        })
    }
}
