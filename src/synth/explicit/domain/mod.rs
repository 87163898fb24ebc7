//! Sets of slack vectors that are closed upward, each stored as its minimal vectors.
//!
//! With no counter such a set is one bit, with one counter one number, and with more an antichain.
//! The counter vectors that a state is reached with order the same way, less being better, so the
//! same operations serve the pass from the initial state.

mod antichains;
mod bits;
mod columns;
mod numbers;

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, AtomicU32, Ordering::Relaxed};

pub use bits::Bits;

use self::antichains::Antichains;
use self::columns::{Columns, WideVector};
use self::numbers::Numbers;
use crate::model::EventId;

/// A deadline that has a counter.
#[derive(Clone)]
pub struct Counter {
    /// Its index among the deadlines.
    pub deadline: usize,
    pub bound: u32,
    pub met: Arc<Vec<bool>>,
    pub responses: Vec<EventId>,
}

/// A vector with a column for each counter, as one with a column for each of so many deadlines.
pub fn by_deadline(counters: &[Counter], vector: Vec<u32>, deadlines: usize) -> Vec<u32> {
    if counters.len() == deadlines {
        return vector;
    }
    let mut columns = vec![0; deadlines];
    counters.iter().zip(vector).for_each(|(counter, slack)| columns[counter.deadline] = slack);
    columns
}

/// One move out of a state.
#[derive(Clone, Copy)]
pub struct Transition {
    pub source: u32,
    pub event: EventId,
    pub cost: u32,
    pub target: u32,
}

/// The number that stands for a set, for one state. Threads share cells.
pub trait Cell: Send + Sync + 'static {
    fn holding(id: u32) -> Self;
    fn get(&self) -> u32;
    fn set(&self, id: u32);
    /// Whether the cell still held `old`.
    fn replace(&self, old: u32, new: u32) -> bool;
}

macro_rules! cell {
    ($atomic:ty, $plain:ty) => {
        impl Cell for $atomic {
            fn holding(id: u32) -> Self {
                Self::new(id as $plain)
            }

            #[inline(always)]
            fn get(&self) -> u32 {
                self.load(Relaxed).into()
            }

            #[inline(always)]
            fn set(&self, id: u32) {
                self.store(id as $plain, Relaxed);
            }

            #[inline(always)]
            fn replace(&self, old: u32, new: u32) -> bool {
                self.compare_exchange(old as $plain, new as $plain, Relaxed, Relaxed).is_ok()
            }
        }
    };
}

cell!(AtomicU8, u8);
cell!(AtomicU32, u32);

/// The id of the set whose one minimal vector is zero: any slack will do.
pub const ANY: u32 = 0;

/// Work that any domain can do.
pub trait Job {
    type Output;

    fn run<D: Domain>(self, domain: D) -> Self::Output;
}

/// Does the job with the simplest domain that holds these counters.
pub fn with_domain<J: Job>(counters: Vec<Counter>, job: J) -> J::Output {
    match (counters.len(), Columns::new(&counters).words) {
        (0, _) => job.run(Bits::new(counters)),
        (1, _) => job.run(Numbers::new(counters)),
        (_, 1) => job.run(Antichains::<[u64; 1]>::new(counters)),
        (_, 2) => job.run(Antichains::<[u64; 2]>::new(counters)),
        _ => job.run(Antichains::<WideVector>::new(counters)),
    }
}

pub trait Domain: Clone + Send + Sync + 'static {
    type Cell: Cell;
    type Set: Clone + PartialEq + Send;
    /// The id of the empty set.
    const LOST: u32;
    /// Whether a thread writes a result at once. Otherwise results wait for the end of their wave,
    /// so that which sets arise on the way does not depend on the threads.
    const IN_PLACE: bool = true;

    fn new(counters: Vec<Counter>) -> Self;
    fn counters(&self) -> &[Counter];

    fn load(&self, id: u32) -> Self::Set;
    /// The set's id, if it has one yet.
    fn find(&self, set: &Self::Set) -> Option<u32>;
    fn store(&mut self, set: Self::Set) -> u32;
    /// The minimal vectors, sorted, with a column for each counter.
    fn vectors(&self, id: u32) -> Vec<Vec<u32>>;
    /// The set of all that is at least one of the vectors.
    fn set_of(&self, vectors: &[Vec<u32>]) -> Self::Set;
    /// Changes are passed on in the order of this rank, the tightest need first.
    fn rank(&self, id: u32) -> u32;

    /// The most vectors in any set so far.
    fn weight(&self) -> usize {
        1
    }

    /// The nominal nanoseconds that it took to compute the set, beyond reading the moves. Only a
    /// domain that is not `IN_PLACE` may count any.
    fn work(&self, _set: &Self::Set) -> u64 {
        0
    }

    fn is_empty(&self, set: &Self::Set) -> bool;
    fn or(&self, set: &mut Self::Set, other: &Self::Set);
    fn and(&self, set: &mut Self::Set, other: &Self::Set);

    /// Where sets are plain numbers, these two do without a branch, which would be hard to predict.
    #[inline(always)]
    fn or_if(&self, wanted: bool, set: &mut Self::Set, other: &Self::Set) {
        if wanted {
            self.or(set, other);
        }
    }

    #[inline(always)]
    fn and_if(&self, wanted: bool, set: &mut Self::Set, other: &Self::Set) {
        if wanted {
            self.and(set, other);
        }
    }

    /// The slack that the move needs at its source, given the id of the needs at its target.
    fn pre(&self, transition: Transition, needs: u32) -> Self::Set;
    /// The counters after the move, given those before it, which must allow it.
    fn post(&self, transition: Transition, counters: &Self::Set) -> Self::Set;
    /// The vectors of `set` that stay within the bounds when some vector of `other` is added.
    /// Counters fit needs exactly when the slack that they leave covers them.
    fn fitting(&self, set: &Self::Set, other: &Self::Set) -> Self::Set;

    /// Whether every vector of `other` is at least one of `set`.
    fn contains(&self, set: &Self::Set, other: &Self::Set) -> bool;
}
