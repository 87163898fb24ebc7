//! The nodes, and the unique table that keeps any two of them different.
//!
//! Nodes lie in one vector, 12 bytes each. The unique table is open addressing with linear probing.
//! A table of `2^k` slots holds ids of `k` bits, so the other bits of a slot hold more of the hash,
//! and a probe reads a node only when it is almost surely the one sought.

use crate::budget::Budget;
use crate::lower::memory::{FAR_AHEAD, make_room, prefetch};

/// A node's index. It never uses the highest bit, which the cache needs.
pub type Id = u32;
pub const FALSE: Id = 0;
pub const TRUE: Id = 1;

/// The level of the two terminals, below every other.
pub const BOTTOM: u32 = u32::MAX;
/// The level of a place that holds no node. Its first child is the next such place.
const VACANT: u32 = BOTTOM - 1;

const FIRST_SLOTS: usize = 1 << 12;
pub const FEWEST_NODES: usize = capacity(FIRST_SLOTS);
pub const MOST_NODES: usize = capacity(1 << 31);

/// How many nodes so many slots may hold, before probes grow long.
const fn capacity(slots: usize) -> usize {
    slots / 4 * 3
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub level: u32,
    pub children: [Id; 2],
}

impl Node {
    pub fn terminal(id: Id) -> Self {
        Self { level: BOTTOM, children: [id, id] }
    }

    /// The cofactors of `id`, which is this node, at a level that is not below it.
    #[inline(always)]
    pub fn split(self, id: Id, level: u32) -> [Id; 2] {
        if self.level == level { self.children } else { [id, id] }
    }
}

/// Scatters three numbers. The high bits are the best.
#[inline(always)]
pub fn hash(a: u32, b: u32, rest: u64) -> u64 {
    let first = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (first.rotate_left(29) ^ rest).wrapping_mul(0xD6E8_FEB8_6659_FD93)
}

/// The nodes that a collection keeps, one bit each.
pub struct Live(Vec<u64>);

impl Live {
    #[inline(always)]
    pub fn contains(&self, id: Id) -> bool {
        self.0[id as usize / 64] >> (id % 64) & 1 != 0
    }

    fn insert(&mut self, id: Id) {
        self.0[id as usize / 64] |= 1 << (id % 64);
    }
}

pub struct NodeTable {
    nodes: Vec<Node>,
    /// 0 is an empty slot. The terminals have none.
    slots: Vec<u32>,
    /// The first vacant place in `nodes`, or `FALSE`.
    vacant: Id,
    count: usize,
    room: usize,
}

impl NodeTable {
    pub fn new(room: usize) -> Self {
        let nodes = vec![Node::terminal(FALSE), Node::terminal(TRUE)];
        Self { count: nodes.len(), nodes, slots: vec![0; FIRST_SLOTS], vacant: FALSE, room }
    }

    /// How many nodes exist, garbage included.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The most nodes that may exist at once. It shrinks if memory runs out sooner.
    pub fn room(&self) -> usize {
        self.room
    }

    #[inline(always)]
    pub fn node(&self, id: Id) -> Node {
        self.nodes[id as usize]
    }

    /// The slot where the search for a node starts, and what its slot holds above the id.
    #[inline(always)]
    fn home(&self, Node { level, children: [low, high] }: Node) -> (usize, u32) {
        let wide = (hash(low, high, level.into()) >> 32) << self.slots.len().trailing_zeros();
        ((wide >> 32) as usize, wide as u32)
    }

    /// Finds or adds exactly this node. `None` if there is no room for it.
    #[inline]
    pub fn insert(&mut self, node: Node, budget: &Budget) -> Option<Id> {
        let mask = self.slots.len() - 1;
        let (mut slot, tag) = self.home(node);
        while self.slots[slot] != 0 {
            // With another tag, this is too large for an id.
            let id = self.slots[slot] ^ tag;
            if id as usize <= mask && self.node(id) == node {
                return Some(id);
            }
            slot = (slot + 1) & mask;
        }
        if self.count >= self.room.min(capacity(self.slots.len())) {
            return self.grow_and_insert(node, budget);
        }
        let mut id = self.vacant;
        if id == FALSE {
            id = self.nodes.len() as Id;
            self.nodes.push(node);
        } else {
            self.vacant = std::mem::replace(&mut self.nodes[id as usize], node).children[0];
        }
        self.slots[slot] = tag | id;
        self.count += 1;
        Some(id)
    }

    #[cold]
    fn grow_and_insert(&mut self, node: Node, budget: &Budget) -> Option<Id> {
        let slots = self.slots.len();
        let more_nodes = self.room.min(capacity(2 * slots)).saturating_sub(self.count);
        if more_nodes == 0
            || make_room(&mut self.nodes, more_nodes, budget).is_err()
            || make_room(&mut self.slots, slots, budget).is_err()
        {
            self.room = self.count;
            return None;
        }
        self.rehash(2 * slots);
        self.insert(node, budget)
    }

    fn rehash(&mut self, slots: usize) {
        self.slots.clear();
        self.slots.resize(slots, 0);
        for (id, &node) in self.nodes.iter().enumerate().filter(|(_, node)| node.level < VACANT) {
            if let Some(&later) = self.nodes.get(id + FAR_AHEAD) {
                prefetch(&self.slots, self.home(later).0);
            }
            let (mut slot, tag) = self.home(node);
            while self.slots[slot] != 0 {
                slot = (slot + 1) & (slots - 1);
            }
            self.slots[slot] = tag | id as Id;
        }
    }

    /// Mark and sweep: frees every node that no root leads to. The others keep their ids.
    pub fn collect(&mut self, mut roots: Vec<Id>) -> Live {
        let mut live = Live(vec![0; self.nodes.len().div_ceil(64)]);
        roots.extend([FALSE, TRUE]);
        self.count = 0;
        while let Some(id) = roots.pop() {
            if !live.contains(id) {
                live.insert(id);
                self.count += 1;
                roots.extend(self.node(id).children);
            }
        }
        // From the end, so that places are reused in order and nodes made together lie together.
        self.vacant = FALSE;
        for id in (0..self.nodes.len() as Id).rev().filter(|&id| !live.contains(id)) {
            self.nodes[id as usize] = Node { level: VACANT, children: [self.vacant, FALSE] };
            self.vacant = id;
        }
        self.rehash(self.slots.len());
        live
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::{Budget, FALSE, FEWEST_NODES, MOST_NODES, Node, NodeTable, TRUE};
    use crate::budget::Limits;

    #[test]
    fn a_node_has_one_id_through_growth_and_collections() {
        let (mut random, budget) = (fastrand::Rng::with_seed(1), Budget::unlimited());
        let mut table = NodeTable::new(MOST_NODES);
        let (mut known, mut ids) = (HashMap::new(), vec![FALSE, TRUE]);
        for _ in 0..5 {
            for _ in 0..20_000 {
                let among = if random.bool() { ids.len().min(30) } else { ids.len() };
                let children = [(); 2].map(|()| ids[random.usize(..among)]);
                let node = Node { level: random.u32(..3), children };
                let id = table.insert(node, &budget).unwrap();
                let first = known.entry((node.level, children)).or_insert_with(|| {
                    ids.push(id);
                    id
                });
                assert_eq!((*first, table.node(id)), (id, node));
            }
            assert_eq!(table.count(), ids.len());
            let roots: Vec<_> = ids.iter().copied().step_by(20).collect();
            let live = table.collect(roots.clone());
            assert!(roots.iter().all(|&id| live.contains(id)) && table.count() < ids.len() / 2);
            ids.retain(|&id| live.contains(id));
            known.retain(|_, id| live.contains(*id));
            assert!(known.keys().flat_map(|(_, children)| children).all(|&id| live.contains(id)));
        }
    }

    #[test]
    fn a_table_that_may_not_grow_is_full_until_it_is_collected() {
        let starved = Budget::new(Limits { memory: Some(1), ..Limits::default() });
        let node = |level| Node { level, children: [FALSE, TRUE] };
        for (room, budget, most) in
            [(5000, Budget::unlimited(), 5000), (MOST_NODES, starved, FEWEST_NODES)]
        {
            let mut table = NodeTable::new(room);
            let added = (0..9999).map_while(|level| table.insert(node(level), &budget)).count();
            assert_eq!((added + 2, table.room()), (most, most));
            assert_eq!(table.insert(node(0), &budget), Some(2));
            table.collect(vec![2]);
            assert_eq!(table.insert(node(9999), &budget), Some(3));
        }
    }
}
