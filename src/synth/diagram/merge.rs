//! The union of two partial functions that agree wherever both are defined.

use rustc_hash::FxHashMap;

use super::store::{Store, split};
use super::{Branch, Node};
use crate::budget::{Budget, Stop};

type Pair = (Branch, Branch);

pub struct Merger<'a> {
    store: Store,
    known: FxHashMap<Pair, Option<Branch>>,
    /// How many more pairs of nodes it may open. A count, not a time, so that results repeat.
    effort: usize,
    budget: &'a Budget,
}

impl<'a> Merger<'a> {
    /// `nodes` must be distinct and none redundant, so that each keeps its index.
    pub fn new(nodes: &[Node], effort: usize, budget: &'a Budget) -> Self {
        let mut store = Store::default();
        for node in nodes {
            store.branch(node.level, node.low, node.high);
        }
        debug_assert_eq!(store.nodes.len(), nodes.len());
        Self { store, known: FxHashMap::default(), effort, budget }
    }

    pub fn node(&self, index: u32) -> Node {
        self.store.nodes[index as usize]
    }

    /// `None` where the two disagree on some state, or where the effort is spent.
    pub fn merge(&mut self, a: Branch, b: Branch) -> Result<Option<Branch>, Stop> {
        if let Some(result) = self.settled((a, b)) {
            return Ok(result);
        }
        // A diagram can be deeper than the call stack.
        let mut path = vec![(a, b)];
        let mut merged = None;
        while let Some(&pair) = path.last() {
            let nodes = self.store.nodes.as_slice();
            let (level, [lows, highs]) = split((nodes, pair.0), (nodes, pair.1));
            match (self.settled(lows), self.settled(highs)) {
                (Some(None), _) | (_, Some(None)) => {
                    self.known.extend(path.into_iter().map(|pair| (pair, None)));
                    return Ok(None);
                }
                (Some(Some(low)), Some(Some(high))) => {
                    merged = Some(self.store.branch(level, low, high));
                    self.known.insert(pair, merged);
                    path.pop();
                }
                (None, _) => path.push(self.open(lows)?),
                (_, None) => path.push(self.open(highs)?),
            }
        }
        Ok(merged)
    }

    fn open(&mut self, pair: Pair) -> Result<Pair, Stop> {
        self.effort -= 1;
        if self.effort.is_multiple_of(4096) {
            self.budget.check()?;
        }
        Ok(pair)
    }

    /// The answer, where it takes no work.
    fn settled(&self, pair: Pair) -> Option<Option<Branch>> {
        match pair {
            (Branch::DontCare, other) | (other, Branch::DontCare) => Some(Some(other)),
            (a, b) if a == b => Some(Some(a)),
            (Branch::Leaf(_), Branch::Leaf(_)) => Some(None),
            _ => self.known.get(&pair).copied().or((self.effort == 0).then_some(None)),
        }
    }
}
