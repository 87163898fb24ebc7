//! Views of a component's edges.

use crate::model::{Component, ComponentId, Edge, Expr};

/// A component's edges, for each source.
pub fn edges_by_source(component: &Component) -> Vec<Vec<&Edge>> {
    let mut edges = vec![vec![]; component.states.len()];
    component.edges.iter().for_each(|edge| edges[edge.source.index()].push(edge));
    edges
}

/// The edge's guard, with its component at the edge's source.
pub fn enabling(id: ComponentId, edge: &Edge) -> Expr {
    Expr::all([Expr::at(id, edge.source), edge.guard.clone()])
}
