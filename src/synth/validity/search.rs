//! Faults in the explored part of a graph. States are numbered breadth first, so the first state
//! at fault has a shortest run.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Fault;
use crate::lower::{Graph, REFUSED, components};
use crate::model::{EventId, Model};

/// Without specs and requirements, only an update that leaves its range makes a refused move.
pub fn run_out_of_range(plant: &Graph) -> Option<Vec<EventId>> {
    (0..plant.states() as u32).find_map(|state| {
        let (event, _) = plant.moves(state).filter(|&(_, target)| target == REFUSED).min()?;
        Some([plant.trace_to(state), vec![event]].concat())
    })
}

pub fn run_that_stops_time(plant: &Graph, model: &Model) -> Option<Vec<EventId>> {
    let stops = |&state: &u32| plant.moves(state).all(|(event, _)| model[event].prohibitible);
    (0..plant.states() as u32).find(stops).map(|state| plant.trace_to(state))
}

/// `suspects` is sorted.
pub fn cycle_without_tick(graph: &Graph, suspects: &[EventId]) -> Option<Fault> {
    let moves = |state| {
        graph.moves(state).filter(|(event, target)| {
            (*target as usize) < graph.states() && suspects.binary_search(event).is_ok()
        })
    };
    let component = components(graph.states(), |state| moves(state).map(|(_, target)| target));
    let on_cycle = |&state: &u32| {
        moves(state).any(|(_, target)| component[target as usize] == component[state as usize])
    };
    let start = (0..graph.states() as u32).find(on_cycle)?;
    let (mut came_by, mut queue) = (FxHashMap::default(), VecDeque::from([start]));
    while !came_by.contains_key(&start) {
        let source = queue.pop_front()?;
        for (event, target) in moves(source) {
            came_by.entry(target).or_insert_with(|| {
                queue.push_back(target);
                (source, event)
            });
        }
    }
    let steps = std::iter::successors(came_by.get(&start), |(source, _)| {
        came_by.get(source).filter(|_| *source != start)
    });
    let mut cycle: Vec<_> = steps.map(|&(_, event)| event).collect();
    cycle.reverse();
    Some(Fault { run: graph.trace_to(start), cycle })
}
