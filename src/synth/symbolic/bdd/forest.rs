//! What every recursive operation shares: making nodes, counting work, and collecting garbage.
//!
//! Nodes have no reference counts. A collection keeps what its roots lead to: the diagrams that
//! callers hold, and the ids that are pinned. It runs between operations, and inside no operation
//! but saturation, so the others may use bare ids freely.

use std::sync::Arc;

use super::cache::Cache;
use super::table::{FEWEST_NODES, Id, MOST_NODES, Node, NodeTable, TRUE};
use super::{Bdd, Operation};
use crate::budget::{Budget, Stop};

/// A node (12), its slots in the unique table at the lowest load (11), and its share of the caches.
const BYTES_PER_NODE: u64 = 40;

/// Garbage is often needed again, so collecting does not pay for fewer nodes than this.
const FIRST_COLLECTION: usize = 1 << 22;
/// Long work depends on older results, so each collection waits twice as long, up to this many nodes.
const LATEST_COLLECTION: usize = 1 << 26;
/// A closure that fills the table more often than this only repeats the work that it lost.
const MOST_INTERRUPTIONS: u32 = 64;
/// The caches may have this many entries, however few nodes there are. With a quarter of the first,
/// a line of 100 machines takes over ten times as long.
const SMALL_CACHE: usize = 1 << 20;
const SMALL_CLOSURE_CACHE: usize = 1 << 18;
const STEPS_BETWEEN_CHECKS: u64 = 1 << 10;

/// Nominal nanoseconds, for the race between the engines.
pub const WORK_PER_STEP: u64 = 140;
const WORK_PER_SWEPT_NODE: u64 = 10;

/// Why an operation ended early. It is one byte, so that a result fits a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Abort {
    Full,
    /// The budget ran out.
    Stopped,
}

pub type Made = Result<Id, Abort>;

/// All the diagrams of one manager, which share their nodes.
pub struct Forest {
    table: NodeTable,
    pub cache: Cache<3>,
    /// Kept apart, since a closure costs far more to find again than the results that would evict it.
    pub closures: Cache<4>,
    /// The diagrams handed out. One is in use while someone shares its `Arc`.
    handles: Vec<Arc<Id>>,
    /// What the closures under way still need.
    pub pinned: Vec<Id>,
    next_collection: usize,
    /// The collections in the middle of the current operation.
    interruptions: u32,
    /// The first number that no cached operation has yet.
    next_operation: u32,
    pub steps: u64,
    /// Operations stop once there have been more steps than this.
    pub last_step: u64,
    pub budget: Budget,
    /// What the budget last gave as its reason to stop.
    stop: Stop,
}

impl Forest {
    pub fn new(budget: &Budget) -> Self {
        let free = |limit: u64| limit.saturating_sub(budget.memory_in_use());
        let bytes = budget.limits().memory.map_or(u64::MAX, free);
        let room = (bytes / BYTES_PER_NODE).clamp(FEWEST_NODES as u64, MOST_NODES as u64) as usize;
        Self {
            table: NodeTable::new(room),
            cache: Cache::new(),
            closures: Cache::new(),
            handles: Vec::new(),
            pinned: Vec::new(),
            next_collection: FIRST_COLLECTION.min(room / 2),
            interruptions: 0,
            next_operation: Operation::FirstFree as u32,
            steps: 0,
            last_step: u64::MAX,
            budget: budget.clone(),
            stop: Stop::Cancelled,
        }
    }

    /// Runs one operation. Garbage may be all that fills the table, so a full one gets a second try.
    pub fn perform<T>(&mut self, work: impl Fn(&mut Self) -> Result<T, Abort>) -> Result<T, Stop> {
        self.interruptions = 0;
        let attempt = |forest: &mut Self, collect: bool| {
            forest.step()?;
            if collect {
                forest.collect()?;
            }
            let outcome = work(forest);
            forest.pinned.clear();
            Ok(outcome)
        };
        let outcome = match attempt(self, self.table.count() >= self.next_collection) {
            Ok(Err(Abort::Full)) => attempt(self, true),
            outcome => outcome,
        };
        outcome.flatten().map_err(|abort| match abort {
            Abort::Full => full(self.table.room()),
            Abort::Stopped => self.stop.clone(),
        })
    }

    /// Makes the node a root, for as long as the result or a clone of it lives.
    pub fn handle(&mut self, id: Id) -> Bdd {
        if id <= TRUE {
            return Bdd::constant(id == TRUE);
        }
        if self.handles.len() == self.handles.capacity() {
            self.forget_dropped_handles();
            self.handles.reserve(self.handles.len());
        }
        let pin = Arc::new(id);
        self.handles.push(pin.clone());
        Bdd { id, _pin: Some(pin) }
    }

    fn forget_dropped_handles(&mut self) {
        self.handles.retain(|pin| Arc::strong_count(pin) > 1);
    }

    /// The first of so many numbers for cached operations, which nothing else will use.
    pub fn new_operations(&mut self, count: u32) -> Result<u32, Stop> {
        let next =
            self.next_operation.checked_add(count).ok_or_else(|| full(self.table.count()))?;
        Ok(std::mem::replace(&mut self.next_operation, next))
    }

    #[inline(always)]
    pub fn node(&self, id: Id) -> Node {
        self.table.node(id)
    }

    #[inline(always)]
    pub fn make(&mut self, level: u32, children: [Id; 2]) -> Made {
        if children[0] == children[1] { Ok(children[0]) } else { self.insert(level, children) }
    }

    /// Like `make`, but skips the look-up where the result is one of the operands.
    #[inline(always)]
    pub fn remake(&mut self, level: u32, children: [Id; 2], operands: [(Id, Node); 2]) -> Made {
        let wanted = Node { level, children };
        match operands {
            [(id, node), _] | [_, (id, node)] if node == wanted => Ok(id),
            _ => self.make(level, children),
        }
    }

    /// A node even where both children are the same.
    pub fn insert(&mut self, level: u32, children: [Id; 2]) -> Made {
        self.table.insert(Node { level, children }, &self.budget).ok_or(Abort::Full)
    }

    /// Counts one step of a recursion.
    #[inline(always)]
    pub fn step(&mut self) -> Result<(), Abort> {
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_BETWEEN_CHECKS) { self.check() } else { Ok(()) }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Abort> {
        let (nodes, room) = (self.table.count(), self.table.room());
        let most = (2 * nodes).max(SMALL_CACHE);
        self.cache.grow_if_busy(most.min(room / 2), &self.budget);
        let most = (nodes / 4).max(SMALL_CLOSURE_CACHE);
        self.closures.grow_if_busy(most.min(room / 4), &self.budget);
        self.spend(STEPS_BETWEEN_CHECKS * WORK_PER_STEP)?;
        if self.steps > self.last_step {
            self.stop = Stop::Work;
            return Err(Abort::Stopped);
        }
        Ok(())
    }

    fn spend(&mut self, work: u64) -> Result<(), Abort> {
        self.budget.spend(work).map_err(|stop| {
            self.stop = stop;
            Abort::Stopped
        })
    }

    /// Saturation lives on its cached results, so it waits longer, and longer again each time.
    #[inline]
    pub fn interrupt_if_due(&mut self) -> Result<(), Abort> {
        if self.table.count() < (2 * self.next_collection).min(self.table.room() / 8 * 7) {
            return Ok(());
        }
        self.next_collection *= 2;
        self.interruptions += 1;
        if self.interruptions > MOST_INTERRUPTIONS { Err(Abort::Full) } else { self.collect() }
    }

    /// Every id still to be used must be a handle's, be pinned, or lie below one that is.
    #[cold]
    fn collect(&mut self) -> Result<(), Abort> {
        self.spend(self.table.count() as u64 * WORK_PER_SWEPT_NODE)?;
        self.forget_dropped_handles();
        let roots = self.handles.iter().map(|pin| **pin).chain(self.pinned.iter().copied());
        let live = self.table.collect(roots.collect());
        self.cache.retain(&live);
        self.closures.retain(&live);
        let (nodes, room) = (self.table.count(), self.table.room());
        let later = (2 * self.next_collection).min(LATEST_COLLECTION).max(self.next_collection);
        self.next_collection = (3 * nodes).max(later).min(nodes.midpoint(room));
        // With less free than this, all the time would go into collecting.
        if nodes > room / 4 * 3 { Err(Abort::Full) } else { Ok(()) }
    }
}

fn full(nodes: usize) -> Stop {
    Stop::TooLarge {
        what: format!("the decision diagrams reached the memory limit, at {nodes} nodes"),
        advice: "raise `--max-memory`, try `--engine explicit`, or make the model smaller: \
                 narrower variables, a longer tick, fewer deadlines that compete"
            .into(),
    }
}
