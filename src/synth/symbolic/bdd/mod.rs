//! Binary decision diagrams, with the operations that relations between states need.
//!
//! A state is a row of bits. Bit `k` is tested at level `2k`, and its value after a move at
//! level `2k + 1`. Images and closures skip the bits that a move leaves alone, and all work is
//! counted. There are no complement edges.

mod cache;
mod closure;
mod forest;
mod inspect;
mod logic;
mod ranks;
mod relation;
mod table;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use closure::Moves;
pub use forest::WORK_PER_STEP;
use forest::{Forest, Made};
pub use inspect::FrozenBdd;
pub use relation::{Direction, Relation};
pub use table::{FALSE, Id, TRUE};

use crate::budget::{Budget, STACK_BYTES, Stop};

/// Each call of a recursion goes further down, so the largest frame decides. That is saturation's,
/// which takes 2.6 KB in a debug build.
const STACK_PER_BIT: usize = 4 << 10;
const MOST_STACK: usize = 2 << 30;

/// A set of states, or a formula over a state and the next. Equal functions compare equal.
#[derive(Clone, Debug)]
pub struct Bdd {
    id: Id,
    _pin: Option<Arc<Id>>,
}

impl Bdd {
    pub const FALSE: Self = Self { id: FALSE, _pin: None };
    pub const TRUE: Self = Self { id: TRUE, _pin: None };

    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub fn is_empty(&self) -> bool {
        self.id == FALSE
    }
}

impl PartialEq for Bdd {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

/// Before a move, or after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Now,
    Next,
}

impl When {
    pub fn level(self, bit: u32) -> u32 {
        2 * bit + self as u32
    }
}

/// The operations in the cache. Each [`Moves`] takes further numbers for its own.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
enum Operation {
    And = cache::OPERATION,
    Or,
    Minus,
    Xor,
    Merge,
    Restrict,
    FirstFree,
}

/// Makes and combines diagrams. A diagram belongs to the manager that made it.
pub struct Manager {
    forest: Mutex<Forest>,
    bits: usize,
}

impl Manager {
    pub fn new(bits: usize, budget: &Budget) -> Self {
        Self { forest: Mutex::new(Forest::new(budget)), bits }
    }

    /// All work on diagrams goes through here. Operations recurse once for each level, and the
    /// caller's stack may be small, so the caller waits while a thread with enough stack does it.
    pub fn run<T: Send>(
        &self,
        budget: &Budget,
        work: impl FnOnce() -> Result<T, Stop> + Send,
    ) -> Result<T, Stop> {
        budget.check()?;
        self.forest().budget = budget.clone();
        let stack = stack_for(self.bits)?;
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(stack).spawn_scoped(scope, work);
            let thread = thread.map_err(|error| Stop::TooLarge {
                what: format!("no thread could be started for the decision diagrams: {error}"),
                advice:
                    "raise the system's limits on memory and threads, or try `--engine explicit`"
                        .into(),
            })?;
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    /// How many steps all operations have taken so far.
    pub fn steps(&self) -> u64 {
        self.forest().steps
    }

    /// `None` where the work takes more than so many steps. The caches keep most of what it found,
    /// so a later attempt soon gets as far.
    pub fn attempt<T>(
        &self,
        steps: u64,
        work: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let own = self.steps().saturating_add(steps);
        let outer = self.forest().last_step;
        self.forest().last_step = own.min(outer);
        let outcome = work();
        self.forest().last_step = outer;
        match outcome {
            Err(Stop::Work) if self.steps() > own && self.steps() <= outer => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    fn forest(&self) -> MutexGuard<'_, Forest> {
        self.forest.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn build(&self, work: impl Fn(&mut Forest) -> Made) -> Result<Bdd, Stop> {
        self.forest().perform(|forest| work(forest).map(|id| forest.handle(id)))
    }

    /// The first bit that it tests. For a constant, a number past every bit.
    pub fn top(&self, set: &Bdd) -> u32 {
        self.forest().node(set.id).level / 2
    }
}

/// The bytes of stack that operations on states of so many bits need.
pub fn stack_for(bits: usize) -> Result<usize, Stop> {
    let stack = STACK_PER_BIT.saturating_mul(bits).saturating_add(STACK_BYTES);
    if stack > MOST_STACK {
        return Err(Stop::TooLarge {
            what: format!("a state of {bits} bits is too wide for decision diagrams"),
            advice: "try `--engine explicit`, or split the model into independent parts".into(),
        });
    }
    Ok(stack)
}

/// Combines neighbours, then their results, and so on, which keeps the operands small.
pub fn fold_pairwise<T>(
    mut terms: Vec<T>,
    combine: impl Fn(&T, &T) -> Result<T, Stop>,
) -> Result<Option<T>, Stop> {
    while terms.len() > 1 {
        let mut rest = terms.into_iter();
        terms = Vec::with_capacity(rest.len().div_ceil(2));
        while let Some(first) = rest.next() {
            terms.push(match rest.next() {
                Some(second) => combine(&first, &second)?,
                None => first,
            });
        }
    }
    Ok(terms.pop())
}
