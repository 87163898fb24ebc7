//! What every recursive operation shares: making nodes, counting work, and collecting garbage.

use std::sync::Arc;

use super::Bdd;
use super::cache::Cache;
use super::store::{self, Id, Node, Store, TRUE};
use crate::budget::{Budget, Stop};

/// Collecting empties the caches, so it does not pay for fewer nodes than this.
const FIRST_COLLECTION: usize = 1 << 22;
/// Long work depends on older results, so each collection waits twice as long, up to this many nodes.
const LATEST_COLLECTION: usize = 1 << 26;
/// A closure that fills the table more often than this only repeats the work that it lost.
const MOST_INTERRUPTIONS: u32 = 64;
const STEPS_BETWEEN_CHECKS: u64 = 1 << 10;

/// Nominal nanoseconds, for the race with the explicit engine.
const WORK_PER_STEP: u64 = 200;

/// Why an operation ended early. It is one byte, so that a result fits a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Full,
    /// The budget ran out.
    Stopped,
}

pub type Made = Result<Id, Halt>;

/// What lasts from one operation to the next.
pub struct Memory {
    pub cache: Cache,
    /// The diagrams handed out. One is in use while someone shares its `Arc`.
    handles: Vec<Arc<Id>>,
    /// What the closures under way still need.
    pub pinned: Vec<Id>,
    nodes: usize,
    room: usize,
    next_collection: usize,
    /// The collections in the middle of the current operation.
    pub interruptions: u32,
    /// The first number that no cached operation has yet.
    pub next_operation: u32,
    steps: u64,
    pub budget: Budget,
    /// What the budget last gave as its reason to stop.
    stop: Stop,
}

impl Memory {
    pub fn new(room: usize, first_operation: u32, budget: &Budget) -> Self {
        Self {
            cache: Cache::new(),
            handles: Vec::new(),
            pinned: Vec::new(),
            nodes: 0,
            room,
            next_collection: FIRST_COLLECTION.min(room / 2),
            interruptions: 0,
            next_operation: first_operation,
            steps: 0,
            budget: budget.clone(),
            stop: Stop::Cancelled,
        }
    }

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

    pub fn reason(&self, halt: Halt) -> Stop {
        match halt {
            Halt::Full => store::full(self.room),
            Halt::Stopped => self.stop.clone(),
        }
    }
}

pub struct Session<'m, 'id: 'm> {
    pub store: Store<'m, 'id>,
    pub memory: &'m mut Memory,
}

impl Node {
    /// The cofactors of `id`, which is this node, at a level that is not below it.
    #[inline(always)]
    pub fn split(self, id: Id, level: u32) -> [Id; 2] {
        if self.level == level { self.children } else { [id, id] }
    }
}

impl Session<'_, '_> {
    #[inline(always)]
    pub fn node(&self, id: Id) -> Node {
        self.store.node(id)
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
        if self.memory.nodes >= self.memory.room {
            return Err(Halt::Full);
        }
        let (id, new) = self.store.insert(level, children).ok_or(Halt::Full)?;
        self.memory.nodes += usize::from(new);
        Ok(id)
    }

    /// Counts one step of a recursion.
    #[inline(always)]
    pub fn step(&mut self) -> Result<(), Halt> {
        self.memory.steps += 1;
        if self.memory.steps.is_multiple_of(STEPS_BETWEEN_CHECKS) { self.check() } else { Ok(()) }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Halt> {
        let memory = &mut *self.memory;
        memory.cache.grow_if_busy((2 * memory.nodes).max(1 << 20).min(memory.room / 2));
        memory.budget.spend(STEPS_BETWEEN_CHECKS * WORK_PER_STEP).map_err(|stop| {
            memory.stop = stop;
            Halt::Stopped
        })
    }

    pub fn collect_if_due(&mut self) -> Result<(), Halt> {
        if self.memory.nodes >= self.memory.next_collection { self.collect() } else { Ok(()) }
    }

    /// Saturation lives on its cached results, so it waits longer, and longer again each time.
    #[inline]
    pub fn interrupt_if_due(&mut self) -> Result<(), Halt> {
        let memory = &mut *self.memory;
        if memory.nodes < (2 * memory.next_collection).min(memory.room / 8 * 7) {
            return Ok(());
        }
        memory.next_collection *= 2;
        memory.interruptions += 1;
        if memory.interruptions > MOST_INTERRUPTIONS { Err(Halt::Full) } else { self.collect() }
    }

    /// Every id still to be used must be a handle's, be pinned, or lie below one that is.
    #[cold]
    pub fn collect(&mut self) -> Result<(), Halt> {
        let memory = &mut *self.memory;
        memory.forget_dropped_handles();
        let roots = memory.handles.iter().map(|pin| **pin).chain(memory.pinned.iter().copied());
        memory.nodes = self.store.collect(roots);
        memory.cache.clear();
        let halfway_to_full = memory.nodes.midpoint(memory.room);
        let later = (2 * memory.next_collection).min(LATEST_COLLECTION).max(memory.next_collection);
        memory.next_collection = (3 * memory.nodes).max(later).min(halfway_to_full);
        // With less free than this, all the time would go into collecting.
        if memory.nodes > memory.room / 4 * 3 { Err(Halt::Full) } else { Ok(()) }
    }
}
