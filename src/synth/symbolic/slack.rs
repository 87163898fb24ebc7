//! Deadlines as binary variables that hold the slack: the bound less the counter.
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
    counters: Vec<Counter<'a>>,
}

struct Counter<'a> {
    bits: &'a [u32],
    bound: u32,
    met: Bdd,
    /// The sorted fields that `met` reads.
    read: Vec<FieldId>,
    response: Option<EventId>,
    now: Word,
    next: Word,
}

impl<'a> Slack<'a> {
    pub fn new(space: &'a Space, bounds: &'a [Option<u32>]) -> Result<Self, Stop> {
        let mut counters = Vec::new();
        for (index, (deadline, bound)) in space.system.deadlines.iter().zip(bounds).enumerate() {
            if let Some(bound) = *bound {
                let bits = space.layout.slack(index, bound);
                // All that the bits can hold, or a comparison with the bound would fold away.
                let most = u32::MAX.checked_shr(bound.leading_zeros()).unwrap_or(0);
                counters.push(Counter {
                    bits,
                    bound,
                    met: space.predicate(&deadline.met)?,
                    read: space.system.fields_read(&deadline.met),
                    response: deadline.response,
                    now: space.kernel.word(bits, When::Now, most)?,
                    next: space.kernel.word(bits, When::Next, most)?,
                });
            }
        }
        Ok(Self { space, bounds, counters })
    }

    /// Whether the set holds the state with all its slack.
    pub fn contains(&self, set: &Bdd, state: &[u32]) -> bool {
        let slack = |deadline: usize| self.bounds[deadline].unwrap_or(0);
        self.space.kernel.contains(set, |bit| self.space.layout.value(bit, state, slack))
    }

    /// Where each deadline has exactly the slack that the function gives for its bound.
    pub fn exactly(&self, slack: impl Fn(u32) -> u32) -> Result<Bdd, Stop> {
        let each = self.counters.iter();
        self.space
            .kernel
            .cube(each.flat_map(|counter| literals(counter.bits, When::Now, slack(counter.bound))))
    }

    /// Cuts a set that was made for looser bounds down to the slack that these allow.
    pub fn restrict(&self, set: &Bdd, looser: &[Option<u32>]) -> Result<Bdd, Stop> {
        let Space { layout, kernel, .. } = self.space;
        let mut unused = Vec::new();
        for (index, bounds) in self.bounds.iter().zip(looser).enumerate() {
            if let (Some(new), Some(old)) = bounds {
                unused.extend(&layout.slack(index, *old)[layout.slack(index, *new).len()..]);
            }
        }
        unused.sort_unstable();
        let mut terms = vec![kernel.cube(unused.iter().map(|&bit| (When::Now.level(bit), false)))?];
        for counter in &self.counters {
            terms.push(self.in_range(counter, &counter.now)?);
        }
        kernel.forget(&kernel.and(set, &kernel.all(terms)?)?, &unused)
    }

    fn in_range(&self, counter: &Counter, slack: &Word) -> Result<Bdd, Stop> {
        let bound = Word::constant(counter.bound.into());
        self.space.kernel.compare(slack, Comparison::LessOrEqual, &bound)
    }

    /// The states of the set, with any slack.
    pub fn forget(&self, set: &Bdd) -> Result<Bdd, Stop> {
        let mut bits: Vec<_> =
            self.counters.iter().flat_map(|counter| counter.bits).copied().collect();
        bits.sort_unstable();
        self.space.kernel.forget(set, &bits)
    }

    /// The moves that miss no deadline.
    pub fn constrain(
        &self,
        transitions: &[Transition],
        renewal: Renewal,
    ) -> Result<Vec<Transition>, Stop> {
        let Space { system, kernel, .. } = self.space;
        let mut constrained = transitions.to_vec();
        for Transition { event, formula, written, bits, relation, .. } in &mut constrained {
            let moved = bits.clone();
            let mut terms = vec![formula.clone()];
            for counter in &self.counters {
                let read = |field| counter.read.binary_search(field).is_ok();
                if system.model.cost(*event) > 0
                    || counter.response == Some(*event)
                    || written.iter().any(read)
                {
                    terms.push(self.count(counter, *event, &moved, renewal)?);
                    bits.extend(counter.bits);
                }
            }
            if terms.len() > 1 {
                bits.sort_unstable();
                *formula = kernel.all(terms)?;
                *relation = kernel.relation(formula, bits)?;
            }
        }
        Ok(constrained)
    }

    /// What `System::count` does.
    fn count(
        &self,
        counter: &Counter,
        event: EventId,
        moved: &[u32],
        renewal: Renewal,
    ) -> Result<Bdd, Stop> {
        let (kernel, met) = (&self.space.kernel, &counter.met);
        let cost = Word::constant(self.space.system.model.cost(event).into());
        let in_time = kernel.compare(&counter.now, Comparison::GreaterOrEqual, &cost)?;
        let spent = kernel.calculate(&counter.now, Operator::Subtract, &cost)?;
        let kept = kernel.assign(counter.bits, &counter.now)?;
        let running = kernel.choose(met, &kept, &kernel.assign(counter.bits, &spent)?)?;
        let met_after = kernel.after(met, moved)?;
        let (renews, renewed) = match renewal {
            Renewal::Any => {
                (kernel.minus(&met_after, met)?, self.in_range(counter, &counter.next)?)
            }
            Renewal::Full => {
                let full = kernel.cube(literals(counter.bits, When::Next, counter.bound))?;
                (kernel.minus(met, &met_after)?, full)
            }
        };
        let renews = if counter.response == Some(event) { Bdd::TRUE } else { renews };
        kernel.and(&kernel.or(met, &in_time)?, &kernel.choose(&renews, &renewed, &running)?)
    }

    /// For each deadline, the relation that takes away some of its slack.
    fn decreases(&self) -> Result<Vec<Relation>, Stop> {
        let kernel = &self.space.kernel;
        let decrease = |counter: &Counter| {
            let less = kernel.compare(&counter.next, Comparison::Less, &counter.now)?;
            kernel.relation(&less, &counter.bits.iter().rev().copied().collect::<Vec<_>>())
        };
        self.counters.iter().map(decrease).collect()
    }

    /// The set with every smaller slack too.
    pub fn and_less(&self, set: &Bdd) -> Result<Bdd, Stop> {
        let kernel = &self.space.kernel;
        self.decreases()?.iter().try_fold(set.clone(), |set, decrease| {
            kernel.or(&set, &kernel.image(&set, decrease, &Bdd::TRUE, Direction::Forward)?)
        })
    }

    /// Each state's greatest slacks, in a set that is closed toward less.
    pub fn greatest(&self, set: &Bdd) -> Result<Bdd, Stop> {
        self.extremes(set, Direction::Forward)
    }

    /// Each state's least slacks, in a set that is closed toward more.
    pub fn least(&self, set: &Bdd) -> Result<Bdd, Stop> {
        self.extremes(set, Direction::Backward)
    }

    fn extremes(&self, set: &Bdd, direction: Direction) -> Result<Bdd, Stop> {
        let kernel = &self.space.kernel;
        self.decreases()?.iter().try_fold(set.clone(), |extremes, decrease| {
            kernel.minus(&extremes, &kernel.image(set, decrease, &extremes, direction)?)
        })
    }
}
