//! The decision as tables: tests of single bits, which lead to comparisons of clocks.
//!
//! Branch 0 loses and branch 1 wins. The comparisons are numbered next, and then the nodes.

use super::comparisons::{Comparisons, FIRST_COMPARISON};
use super::describe;
use super::storage::Storage;
use super::table::{Kind, Table};
use crate::budget::{Budget, Stop};
use crate::lower::{FieldKind, System};
use crate::synth::decision::{Difference, Operand, Zones};
use crate::synth::{Branch, Diagram};

pub struct DecisionTables {
    pub root: i64,
    /// Whether some node tests a bit of a timer.
    pub tests_timers: bool,
    pub tables: [Table; 3],
}

impl DecisionTables {
    pub fn new(
        system: &System,
        storage: &Storage,
        diagram: &Diagram<Zones>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let graph = Comparisons::new(&diagram.leaves, budget)?;
        let comparisons = comparisons(system, &graph);
        let first_node = comparisons.first_number + comparisons.end();
        let number = |branch| match branch {
            Branch::Leaf(leaf) => graph.starts[leaf as usize].into(),
            Branch::Node(node) => first_node + i64::from(node),
            Branch::DontCare => unreachable!("a minimised diagram decides every state"),
        };
        let mut nodes = Table::new(
            ("nodes", "node"),
            "The decision that synthesis added starts with tests of single bits of a state.",
            &[
                ("field", Kind::Index, "the field to test"),
                ("mask", Kind::Index, "the bit to test"),
                ("low", Kind::Index, "where to go on if it is 0"),
                ("high", Kind::Index, "where to go on if it is 1"),
            ],
        );
        nodes.first_number = first_node;
        let mut tests_timers = false;
        for node in &diagram.nodes {
            let test = diagram.levels[node.level as usize];
            tests_timers |= matches!(system.fields[test.field].kind, FieldKind::Elapsed(_));
            nodes.push(
                [storage.position(test.field), 1 << test.bit, number(node.low), number(node.high)],
                format!("bit {} of {}", test.bit, describe::field(system, test.field)),
            );
        }
        let tables = [nodes, comparisons, differences(system, storage, &graph.differences)];
        Ok(Self { root: number(diagram.root), tests_timers, tables })
    }
}

fn comparisons(system: &System, graph: &Comparisons) -> Table {
    let mut table = Table::new(
        ("comparisons", "comparison"),
        "The decision ends by comparing clocks. Branch 0 loses, and branch 1 wins.",
        &[
            ("difference", Kind::Index, "the difference to test"),
            ("yes", Kind::Index, "where to go on if it is within its bound"),
            ("no", Kind::Index, "where to go on if it is not"),
        ],
    );
    table.first_number = FIRST_COMPARISON.into();
    let notes: Vec<_> =
        graph.differences.iter().map(|&it| describe::difference(system, it)).collect();
    for row in &graph.rows {
        let cells = [row.difference, row.yes, row.no].map(i64::from);
        table.push(cells, &notes[row.difference as usize]);
    }
    table
}

/// Clocks lie between 0 and `MAX_BOUND`, so their differences fit 32 bits with a sign.
fn differences(system: &System, storage: &Storage, differences: &[Difference]) -> Table {
    let mut table = Table::new(
        ("differences", "difference"),
        "The clocks are the fields, then the wait of each deadline, and last a constant 0.",
        &[
            ("plus", Kind::Index, "the clock to take"),
            ("minus", Kind::Index, "the clock to subtract"),
            ("most", Kind::Value, "the bound on the result"),
        ],
    );
    let clock = |operand| match operand {
        Some(Operand::Field(field)) => storage.position(field),
        Some(Operand::Counter(deadline)) => (storage.fields.len() + deadline) as i64,
        None => (storage.fields.len() + system.deadlines.len()) as i64,
    };
    for &difference in differences {
        let Difference { left, right, most } = difference;
        table.push([clock(left), clock(right), most], describe::difference(system, difference));
    }
    table
}
