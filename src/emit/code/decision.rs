//! The minimised diagram as tables. A branch below the count of leaves is a leaf; the nodes follow.

use super::describe;
use super::storage::Storage;
use super::table::{Kind, Table};
use crate::lower::System;
use crate::synth::{Branch, Diagram};

pub struct Decision {
    pub root: i64,
    pub leaf_count: i64,
    pub tables: [Table; 3],
}

impl Decision {
    pub fn new(system: &System, storage: &Storage, diagram: &Diagram) -> Self {
        // Without deadlines a leaf needs no table: 0 loses and 1 wins.
        let plain = system.deadlines.is_empty();
        let leaf_count = if plain { 2 } else { diagram.leaves.len() as i64 };
        let number = |branch| match branch {
            Branch::Leaf(leaf) if plain => (!diagram.leaves[leaf as usize].is_empty()).into(),
            Branch::Leaf(leaf) => i64::from(leaf),
            Branch::Node(node) => leaf_count + i64::from(node),
            Branch::DontCare => unreachable!("a minimised diagram decides every state"),
        };
        let mut nodes = Table::new(
            ("nodes", "node"),
            "The decision that synthesis added, as tests of single bits of a state.",
            &[
                ("field", Kind::Index, "the field to test"),
                ("mask", Kind::Field, "the bit to test"),
                ("low", Kind::Index, "where to go on if it is 0"),
                ("high", Kind::Index, "where to go on if it is 1"),
            ],
        );
        for node in &diagram.nodes {
            let test = diagram.levels[node.level as usize];
            nodes.push(
                [storage.position(test.field), 1 << test.bit, number(node.low), number(node.high)],
                format!("bit {} of {}", test.bit, describe::field(system, test.field)),
            );
        }
        let mut leaves = Table::new(
            ("leaves", "leaf"),
            "Where the tests end. A state without needs is never entered.",
            &[
                ("first_need", Kind::Index, "its first row of needs"),
                ("end_need", Kind::Index, "the row after its last"),
            ],
        );
        let mut needs = Table::new(
            ("needs", "need"),
            "Each row is enough slack, deadline by deadline, to keep every promise.",
            &[],
        );
        for (index, leaf) in diagram.leaves.iter().enumerate().filter(|_| !plain) {
            let first = needs.end();
            for need in leaf {
                let cells: Vec<_> = need.iter().copied().map(i64::from).collect();
                needs.push(cells, format!("leaf {index}"));
            }
            leaves.push([first, needs.end()], if leaf.is_empty() { "loses" } else { "can win" });
        }
        Self { root: number(diagram.root), leaf_count, tables: [nodes, leaves, needs] }
    }
}
