//! Binary decision diagrams, with the operations that relations between states need.
//!
//! A state is a row of bits. Bit `k` is tested at level `2k`, and its value after a move at
//! level `2k + 1`. oxidd stores the nodes. The recursions and their cache are here, because images
//! and closures must skip the bits that a move leaves alone, and all work must be counted.

mod cache;
mod closure;
mod inspect;
mod logic;
mod relation;
mod session;
mod store;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use closure::Moves;
pub use inspect::Snapshot;
pub use relation::{Direction, Relation};
use session::{Halt, Made, Memory, Session};
use store::Table;
pub use store::{FALSE, Id, TRUE};

use crate::budget::{Budget, Stop};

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
enum Operation {
    And = 1,
    Or,
    Minus,
    Xor,
    Merge,
    Successors,
    Predecessors,
    FirstFree,
}

/// Makes and combines diagrams. A diagram belongs to the kernel that made it.
pub struct Kernel {
    table: Table,
    memory: Mutex<Memory>,
}

impl Kernel {
    pub fn new(bits: usize, budget: &Budget) -> Result<Self, Stop> {
        let table = Table::new(2 * bits, budget)?;
        let memory = Memory::new(table.room, Operation::FirstFree as u32, budget);
        Ok(Self { table, memory: Mutex::new(memory) })
    }

    /// All work on diagrams goes through here, for the sake of the stack.
    pub fn run<T: Send>(
        &self,
        budget: &Budget,
        work: impl FnOnce() -> Result<T, Stop> + Send,
    ) -> Result<T, Stop> {
        budget.check()?;
        self.memory().budget = budget.clone();
        self.table.on_deep_stack(work)
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Garbage may be all that fills the table, so a full one gets a second try.
    fn session<T>(&self, work: impl Fn(&mut Session) -> Result<T, Halt>) -> Result<T, Stop> {
        let mut memory = self.memory();
        let outcome = self.table.open(|store| {
            let mut session = Session { store, memory: &mut memory };
            session.step()?;
            session.collect_if_due()?;
            session.memory.interruptions = 0;
            let mut outcome = work(&mut session);
            session.memory.pinned.clear();
            if let Err(Halt::Full) = outcome {
                session.collect()?;
                outcome = work(&mut session);
                session.memory.pinned.clear();
            }
            outcome
        });
        outcome.map_err(|halt| memory.reason(halt))
    }

    fn build(&self, work: impl Fn(&mut Session) -> Made) -> Result<Bdd, Stop> {
        self.session(|session| work(session).map(|id| session.memory.handle(id)))
    }

    /// The first bit that it tests. For a constant, a number past every bit.
    pub fn top(&self, set: &Bdd) -> u32 {
        self.table.open(|store| store.node(set.id).level / 2)
    }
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
