//! The decision and the commands as tables: tests of single bits, which lead to comparisons of clocks.
//!
//! The lowest branches are answers: 0 loses and 1 wins, and a command goes by its event's number.
//! The comparisons are numbered next, and then the nodes.

use super::comparisons::{Cases, Comparisons};
use super::describe;
use super::storage::Storage;
use super::table::{Kind, Table};
use crate::budget::{Budget, Stop};
use crate::lower::System;
use crate::synth::decision::{Difference, Operand};
use crate::synth::{Branch, Diagram, Tables};

const WINS: u32 = 1;
/// Begins the note of each row that only the commands need.
const FOR_COMMANDS: &str = "to command: ";

pub struct DecisionTables {
    pub root: i64,
    /// None where nothing is ever forced.
    pub command_root: Option<i64>,
    /// Whether some node of the decision tests a bit of a timer.
    pub tests_timers: bool,
    pub tables: [Table; 3],
}

impl DecisionTables {
    pub fn new(
        system: &System,
        storage: &Storage,
        Tables { decision, commands }: &Tables,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let winning = decision.leaves.iter().map(|zones| vec![(zones, WINS)]);
        let choosing = commands.leaves.iter().map(|choices| -> Cases {
            choices.iter().map(|(zones, command)| (zones, command.0)).collect()
        });
        let graph = Comparisons::new(&Vec::from_iter(winning.chain(choosing)), budget)?;
        let (own_leaves, other_leaves) = graph.starts.split_at(decision.leaves.len());
        // Rows are made in the order of the leaves, each after those that it leads to.
        let own_rows =
            own_leaves.iter().max().map_or(0, |last| (last + 1).saturating_sub(graph.first_row));
        let comparisons = comparisons(system, &graph, own_rows as usize);
        let mut nodes = Table::new(
            ("nodes", "node"),
            "What synthesis added starts with tests of single bits of a state.",
            &[
                ("field", Kind::Index, "the field to test"),
                ("mask", Kind::Index, "the bit to test"),
                ("low", Kind::Index, "where to go on if it is 0"),
                ("high", Kind::Index, "where to go on if it is 1"),
            ],
        );
        nodes.first_number = comparisons.first_number + comparisons.end();
        let root = add_nodes(&mut nodes, system, storage, decision, own_leaves, "");
        let command_root = (commands.root != Branch::DontCare)
            .then(|| add_nodes(&mut nodes, system, storage, commands, other_leaves, FOR_COMMANDS));
        let tables = [nodes, comparisons, differences(system, storage, &graph.differences)];
        Ok(Self { root, command_root, tests_timers: decision.tests_of_timers(system) > 0, tables })
    }
}

/// Gives the branch of the root. `leaves` has the branch of each leaf.
fn add_nodes<Leaf>(
    nodes: &mut Table,
    system: &System,
    storage: &Storage,
    diagram: &Diagram<Leaf>,
    leaves: &[u32],
    purpose: &str,
) -> i64 {
    let first_node = nodes.first_number + nodes.end();
    let number = |branch| match branch {
        Branch::Leaf(leaf) => leaves[leaf as usize].into(),
        Branch::Node(node) => first_node + i64::from(node),
        Branch::DontCare => unreachable!("a minimised diagram decides every state"),
    };
    for node in &diagram.nodes {
        let test = diagram.levels[node.level as usize];
        nodes.push(
            [storage.position(test.field), 1 << test.bit, number(node.low), number(node.high)],
            format!("{purpose}bit {} of {}", test.bit, describe::field(system, test.field)),
        );
    }
    number(diagram.root)
}

fn comparisons(system: &System, graph: &Comparisons, own_rows: usize) -> Table {
    let mut table = Table::new(
        ("comparisons", "comparison"),
        "It ends by comparing clocks. A branch below the first row is the answer.",
        &[
            ("difference", Kind::Index, "the difference to test"),
            ("yes", Kind::Index, "where to go on if it is within its bound"),
            ("no", Kind::Index, "where to go on if it is not"),
        ],
    );
    table.first_number = graph.first_row.into();
    let notes: Vec<_> =
        graph.differences.iter().map(|&it| describe::difference(system, it)).collect();
    for (index, row) in graph.rows.iter().enumerate() {
        let purpose = if index < own_rows { "" } else { FOR_COMMANDS };
        let cells = [row.difference, row.yes, row.no].map(i64::from);
        table.push(cells, format!("{purpose}{}", notes[row.difference as usize]));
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
