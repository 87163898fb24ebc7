//! Unions of zones as one shared graph of comparisons, each of which has a branch for either answer.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stop};
use crate::synth::decision::{Difference, Zones};

/// The answer of the first union that holds, or else 0.
pub type Cases<'a> = Vec<(&'a Zones, u32)>;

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
    /// The branch that stands for the first row. Those below it are answers.
    pub first_row: u32,
    /// The branch at which each list of cases starts.
    pub starts: Vec<u32>,
    branches: FxHashMap<Comparison, u32>,
}

impl Comparisons {
    pub fn new(lists: &[Cases], budget: &Budget) -> Result<Self, Stop> {
        let first_row = lists.iter().flatten().map(|&(_, answer)| answer).fold(1, u32::max) + 1;
        let mut graph = Self { differences: by_use(lists), first_row, ..Self::default() };
        let numbers: FxHashMap<_, _> = graph.differences.iter().copied().zip(0..).collect();
        let numbered = |zone: &Vec<Difference>| {
            let mut zone: Vec<u32> = zone.iter().map(|difference| numbers[difference]).collect();
            zone.sort_unstable();
            zone
        };
        for cases in lists {
            budget.check()?;
            let start = cases.iter().rev().fold(0, |otherwise, &(union, answer)| {
                let mut zones: Vec<_> = union.iter().map(numbered).collect();
                zones.sort_unstable();
                graph.in_turn(&zones, 0, answer, otherwise)
            });
            graph.starts.push(start);
        }
        Ok(graph)
    }

    /// Tries sorted zones one after another. Their first `depth` differences are alike, and hold.
    fn in_turn(
        &mut self,
        zones: &[Vec<u32>],
        depth: usize,
        answer: u32,
        mut otherwise: u32,
    ) -> u32 {
        if zones.first().is_some_and(|zone| zone.len() == depth) {
            return answer;
        }
        for alike in zones.chunk_by(|a, b| a[depth] == b[depth]).rev() {
            let yes = self.in_turn(alike, depth + 1, answer, otherwise);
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
            self.first_row + self.rows.len() as u32 - 1
        })
    }
}

fn by_use(lists: &[Cases]) -> Vec<Difference> {
    let mut uses = FxHashMap::<_, usize>::default();
    let unions = lists.iter().flatten().map(|&(union, _)| union);
    unions.flatten().flatten().for_each(|&it| *uses.entry(it).or_default() += 1);
    let mut differences: Vec<_> = uses.keys().copied().collect();
    differences.sort_unstable_by_key(|difference| (Reverse(uses[difference]), *difference));
    differences
}
