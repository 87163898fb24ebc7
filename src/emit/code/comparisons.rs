//! Unions of zones as one shared graph of comparisons, each of which has a branch for either answer.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stop};
use crate::synth::decision::{Difference, Zones};

pub const LOSES: u32 = 0;
pub const WINS: u32 = 1;
/// The branch that stands for row 0 of [`Comparisons::rows`].
pub const FIRST_COMPARISON: u32 = 2;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Comparison {
    /// An index into [`Comparisons::differences`].
    pub difference: u32,
    pub yes: u32,
    pub no: u32,
}

#[derive(Default)]
pub struct Comparisons {
    /// Distinct, with the most used first.
    pub differences: Vec<Difference>,
    /// Distinct, and each after those that it branches to.
    pub rows: Vec<Comparison>,
    /// The branch at which each union starts.
    pub starts: Vec<u32>,
    branches: FxHashMap<Comparison, u32>,
}

impl Comparisons {
    pub fn new(unions: &[Zones], budget: &Budget) -> Result<Self, Stop> {
        let mut graph = Self { differences: by_use(unions), ..Self::default() };
        let numbers: FxHashMap<_, _> = graph.differences.iter().copied().zip(0..).collect();
        let numbered = |zone: &Vec<Difference>| {
            let mut zone: Vec<u32> = zone.iter().map(|difference| numbers[difference]).collect();
            zone.sort_unstable();
            zone
        };
        for union in unions {
            budget.check()?;
            let mut zones: Vec<_> = union.iter().map(numbered).collect();
            zones.sort_unstable();
            let start = graph.in_turn(&zones, 0, LOSES);
            graph.starts.push(start);
        }
        Ok(graph)
    }

    /// Tries sorted zones one after another. Their first `depth` differences are alike, and hold.
    fn in_turn(&mut self, zones: &[Vec<u32>], depth: usize, mut otherwise: u32) -> u32 {
        if zones.first().is_some_and(|zone| zone.len() == depth) {
            return WINS;
        }
        for alike in zones.chunk_by(|a, b| a[depth] == b[depth]).rev() {
            let yes = self.in_turn(alike, depth + 1, otherwise);
            otherwise = self.branch(Comparison { difference: alike[0][depth], yes, no: otherwise });
        }
        otherwise
    }

    fn branch(&mut self, comparison: Comparison) -> u32 {
        if comparison.yes == comparison.no {
            return comparison.yes;
        }
        *self.branches.entry(comparison).or_insert_with(|| {
            self.rows.push(comparison);
            FIRST_COMPARISON + self.rows.len() as u32 - 1
        })
    }
}

fn by_use(unions: &[Zones]) -> Vec<Difference> {
    let mut uses = FxHashMap::<_, usize>::default();
    unions.iter().flatten().flatten().for_each(|&it| *uses.entry(it).or_default() += 1);
    let mut differences: Vec<_> = uses.keys().copied().collect();
    differences.sort_unstable_by_key(|difference| (Reverse(uses[difference]), *difference));
    differences
}
