//! The nodes, which oxidd keeps: its unique table, reference counts and collector.
//!
//! An [`Id`] is an edge that holds no reference, which spares the operations an atomic update at
//! each step. That is sound because a node is freed only by [`Store::collect`], and oxidd's own
//! collector thread, which wakes when the table is 95% full, never runs: [`Table::room`] is less.

use oxidd::bdd::{BDDFunction, BDDManagerRef};
use oxidd::util::Ref;
use oxidd::{Function, HasLevel, HasWorkers, InnerNode, Manager, ManagerRef, WorkerPool};
use oxidd_core::LevelView;

use crate::budget::{Budget, Stop};

pub type Id = u32;
pub const FALSE: Id = 0;
pub const TRUE: Id = 1;

/// The level of the two terminals, below every other.
pub const BOTTOM: u32 = u32::MAX;

/// A node, its slot in the unique table at the worst load, and its share of the caches.
const BYTES_PER_NODE: u64 = 64;
const FEWEST_NODES: u64 = 1 << 12;
const MOST_NODES: u64 = 1 << 31;

/// What oxidd gives its worker thread, unless the environment says otherwise.
const DEFAULT_STACK: u64 = 1 << 30;
/// The recursions that can be under way at one level, as a debug build lays them out.
const STACK_PER_LEVEL: u64 = 1 << 10;
/// For expressions, which nest.
const BASE_STACK: u64 = 16 << 20;

type Nodes<'id> = <BDDFunction as Function>::Manager<'id>;
type Edge<'id> = <Nodes<'id> as Manager>::Edge;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub level: u32,
    pub children: [Id; 2],
}

pub struct Table {
    manager: BDDManagerRef,
    /// The most nodes that may exist at once.
    pub room: usize,
}

impl Table {
    /// Only the pages that nodes come to use are ever touched, so a large table starts quickly.
    pub fn new(levels: usize, budget: &Budget) -> Result<Self, Stop> {
        let stack = BASE_STACK + STACK_PER_LEVEL * levels as u64;
        if stack > DEFAULT_STACK {
            return Err(Stop::TooLarge {
                what: format!("a state of {} bits is too wide for decision diagrams", levels / 2),
                advice: "try `--engine explicit`, or split the model into independent parts".into(),
            });
        }
        let free = |limit: u64| limit.saturating_sub(budget.memory_in_use());
        let bytes = budget.limits().memory.map_or(u64::MAX, free);
        let mut capacity = (bytes / BYTES_PER_NODE).clamp(FEWEST_NODES, MOST_NODES);
        if !can_map(DEFAULT_STACK + capacity * BYTES_PER_NODE) {
            while !can_map(2 * stack + capacity * BYTES_PER_NODE) {
                if capacity <= FEWEST_NODES {
                    return Err(full(0));
                }
                capacity -= capacity / 4;
            }
            if !can_map(DEFAULT_STACK + capacity * BYTES_PER_NODE) {
                // SAFETY: every reader of the environment in this program goes through `std`, which locks it.
                unsafe { std::env::set_var("OXIDD_STACK_SIZE", stack.to_string()) };
            }
        }
        let manager = oxidd::bdd::new_manager(capacity as usize, 16, 1);
        manager.with_manager_exclusive(|nodes| nodes.add_vars(levels as u32));
        Ok(Self { manager, room: capacity as usize / 10 * 9 })
    }

    /// Runs on oxidd's worker thread, whose stack is deep enough for any diagram of this table.
    pub fn on_deep_stack<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.manager.workers().install(work)
    }

    pub fn open<T>(&self, work: impl for<'m, 'id> FnOnce(Store<'m, 'id>) -> T) -> T {
        self.manager.with_manager_shared(|nodes| work(Store(nodes)))
    }
}

/// Whether the system would grant this much address space. oxidd aborts where it does not.
fn can_map(bytes: u64) -> bool {
    let mut probe = Vec::<u8>::new();
    let granted = usize::try_from(bytes).is_ok_and(|bytes| probe.try_reserve_exact(bytes).is_ok());
    std::hint::black_box(probe);
    granted
}

pub fn full(nodes: usize) -> Stop {
    Stop::TooLarge {
        what: format!("the decision diagrams reached the memory limit, at {nodes} nodes"),
        advice: "raise `--max-memory`, try `--engine explicit`, or make the model smaller: \
                 narrower variables, a longer tick, fewer deadlines that compete"
            .into(),
    }
}

#[derive(Clone, Copy)]
pub struct Store<'m, 'id: 'm>(&'m Nodes<'id>);

impl<'m, 'id> Store<'m, 'id> {
    #[inline(always)]
    fn edge(self, id: Id) -> Ref<'m, Edge<'id>> {
        // SAFETY: an edge is a transparent `u32`. Every id comes from this table, and the kernel
        // keeps none across a collection but those that it passes as roots, and their descendants.
        unsafe { Ref::from_raw(std::mem::transmute::<Id, Edge<'id>>(id)) }
    }

    #[inline(always)]
    pub fn node(self, id: Id) -> Node {
        if id <= TRUE {
            return Node { level: BOTTOM, children: [id, id] };
        }
        let node = self.0.get_node(self.edge(id)).unwrap_inner();
        Node {
            level: node.level(),
            children: [node.child(1).raw().raw(), node.child(0).raw().raw()],
        }
    }

    /// Finds or adds exactly this node, and says whether it is new. `None` if the table is full.
    #[inline]
    pub fn insert(self, level: u32, [low, high]: [Id; 2]) -> Option<(Id, bool)> {
        let children = [self.0.clone_edge(self.edge(high)), self.0.clone_edge(self.edge(low))];
        let mut nodes = self.0.level(level);
        let before = nodes.len();
        let edge = nodes.get_or_insert(InnerNode::new(level, children)).ok()?;
        let id = edge.borrowed().raw().raw();
        self.0.drop_edge(edge);
        Some((id, nodes.len() > before))
    }

    /// Frees every node that no root leads to, and returns how many are left.
    pub fn collect(self, roots: impl Iterator<Item = Id>) -> usize {
        let held: Vec<_> = roots.map(|root| self.0.clone_edge(self.edge(root))).collect();
        self.0.gc();
        held.into_iter().for_each(|edge| self.0.drop_edge(edge));
        self.0.num_inner_nodes()
    }
}
