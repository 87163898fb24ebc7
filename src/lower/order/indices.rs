//! Puts an index before the variables that it picks from.
//!
//! A diagram of `full[p]` that reads `p` first has one node for each `full[i]`. One that reads `p`
//! last must remember them all, which takes a node for each combination.

use crate::lower::System;
use crate::model::{Expr, Selection};

/// `vertices` gives the position in `places` of each field that has one.
pub fn ahead_of_their_tables(
    system: &System,
    vertices: &[Option<usize>],
    places: Vec<usize>,
) -> Vec<usize> {
    let read = |expr| system.fields_read(expr).into_iter().filter_map(|field| vertices[field]);
    // Odd places leave room before each field.
    let mut moved: Vec<_> = places.iter().map(|place| 2 * place + 1).collect();
    for lookup in lookups(system) {
        let Some(first) = lookup.cases.iter().flat_map(read).map(|it| places[it]).min() else {
            continue;
        };
        read(&lookup.index).for_each(|vertex| moved[vertex] = moved[vertex].min(2 * first));
    }
    moved
}

fn lookups(system: &System) -> Vec<&Selection> {
    let edges = system.model.components.iter().flat_map(|component| &component.edges);
    let waits = system.deadlines.iter().filter_map(|deadline| deadline.wait.as_ref());
    let mut unread: Vec<&Expr> = (edges.clone().map(|edge| &edge.guard))
        .chain(edges.flat_map(|edge| &edge.updates).map(|(_, value)| value))
        .chain(system.moves.iter().map(|parts| &parts.permitted))
        .chain(system.goals.iter().map(|goal| &goal.states))
        .chain(system.deadlines.iter().map(|deadline| &deadline.met))
        .chain(waits.map(|wait| &wait.ends))
        .chain([&system.forbidden])
        .chain(&system.watched)
        .collect();
    let mut found = Vec::new();
    while let Some(expr) = unread.pop() {
        if let Expr::Select(selection) = expr
            && selection.table.is_some()
        {
            found.push(&**selection);
        }
        expr.for_each_operand(|operand| unread.push(operand));
    }
    found
}
