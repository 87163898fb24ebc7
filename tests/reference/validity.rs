//! What makes a model meaningless, found by looking at every state.

use super::moves::{State, behaviour, plants_alone};
use crate::support::description::{Description, Label};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    CycleWithoutTick,
    TimeStops,
    OutOfRange,
}

pub fn faults(model: &Description) -> Vec<Fault> {
    let plants = plants_alone(model);
    let states = behaviour(&plants).states;
    let overflows = |state: &State| state.successors(&plants).len() < state.eligible(&plants).len();
    let stops_time = |state: &State| {
        let preventable =
            |label| matches!(label, Label::Event(id) if model.events[id].prohibitible);
        state.eligible(&plants).into_iter().all(preventable)
    };
    let found = [
        (Fault::CycleWithoutTick, model.timed && has_cycle_without_tick(model)),
        (Fault::TimeStops, model.timed && states.iter().any(stops_time)),
        (Fault::OutOfRange, states.iter().any(overflows)),
    ];
    found.into_iter().filter_map(|(fault, present)| present.then_some(fault)).collect()
}

/// Strikes out states from which every move without `tick` leads to one that is struck out.
fn has_cycle_without_tick(model: &Description) -> bool {
    let graph = behaviour(&Description { requirements: Vec::new(), ..model.clone() });
    let mut endless = vec![true; graph.states.len()];
    loop {
        let goes_on = |&(label, target): &(Label, usize)| label != Label::Tick && endless[target];
        let next: Vec<_> = graph.edges.iter().map(|row| row.iter().any(goes_on)).collect();
        if next == endless {
            return endless.contains(&true);
        }
        endless = next;
    }
}
