//! An index in a plant's guard that leaves its table, as a value that leaves its range.

use std::sync::Arc;

use crate::model::{
    Edge, Event, EventId, Expr, Model, StrayIndex, StrayIndices, Variable, VariableId,
};

/// The plants, with one more event for each guard that may find no entry. It happens wherever that
/// guard does, and takes a variable of its own out of range. `None` where no guard can stray.
pub fn watching_guards(model: &Model) -> Option<Model> {
    let strays_of = |edge: &Edge| {
        edge.strays.as_ref().map(|it| it.in_guard.clone()).filter(|it| !it.is_empty())
    };
    model.components.iter().flat_map(|component| &component.edges).find_map(strays_of)?;
    let mut watched = model.keeping(|_| false);
    for owner in model.component_ids() {
        for (edge, in_updates) in
            model[owner].edges.iter().filter_map(|edge| Some((edge, strays_of(edge)?)))
        {
            let (event, variable) =
                (EventId(watched.events.len() as u32), VariableId(watched.variables.len() as u32));
            let (name, span) = (String::new(), edge.span);
            watched.events.push(Event::unbounded(name.clone(), span));
            watched.variables.push(Variable {
                name,
                owner,
                boolean: false,
                enumeration: None,
                min: 0,
                max: 0,
                initial: 0,
                span,
            });
            let plant = &mut watched.components[owner.index()];
            plant.variables.push(variable);
            plant.alphabet.push(event);
            plant.edges.push(Edge {
                event,
                guard: StrayIndex::any(&in_updates),
                updates: vec![(variable, Expr::Constant(1))],
                strays: Some(Arc::new(StrayIndices { in_guard: Vec::new(), in_updates })),
                ..edge.clone()
            });
        }
    }
    Some(watched)
}
