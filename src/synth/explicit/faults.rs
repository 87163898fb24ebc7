//! The searches for what makes a model meaningless. States are numbered breadth first, so the first
//! state at fault has a shortest run.

use crate::budget::{Budget, Stop};
use crate::lower::{Explorer, Extent, Graph, REFUSED, System, components, shortest_path};
use crate::model::{EventId, Model};
use crate::synth::{Fault, Flaw};

/// Explores in growing stages, so that a fault near the start is found whatever lies beyond it.
pub fn find(flaw: Flaw, system: &System, budget: &Budget) -> Result<Option<Fault>, Stop> {
    let mut explorer = Explorer::new(system, Extent::Everything, budget)?;
    let mut stage = 1 << 10;
    loop {
        let finished = explorer.advance(stage, budget)?;
        let graph = explorer.graph();
        let found = match flaw {
            Flaw::OutOfRange => run_out_of_range(graph),
            Flaw::TimeStops => run_that_stops_time(graph, &system.model),
            Flaw::CycleWithoutTick(suspects) => cycle_without_tick(graph, suspects, budget)?,
        };
        if finished || found.is_some() {
            return Ok(found);
        }
        stage *= 4;
    }
}

/// Without specs and requirements, only an update that leaves its range makes a refused move.
fn run_out_of_range(plant: &Graph) -> Option<Fault> {
    (0..plant.states() as u32).find_map(|state| {
        let (event, _) = plant.moves(state).filter(|&(_, target)| target == REFUSED).min()?;
        Some(Fault::after(plant.first_values(state), [plant.trace_to(state), vec![event]].concat()))
    })
}

fn run_that_stops_time(plant: &Graph, model: &Model) -> Option<Fault> {
    let stops = |&state: &u32| plant.moves(state).all(|(event, _)| model[event].prohibitible);
    let state = (0..plant.states() as u32).find(stops)?;
    Some(Fault::after(plant.first_values(state), plant.trace_to(state)))
}

fn cycle_without_tick(
    graph: &Graph,
    suspects: &[EventId],
    budget: &Budget,
) -> Result<Option<Fault>, Stop> {
    let moves = |state| {
        graph.moves(state).filter(|(event, target)| {
            (*target as usize) < graph.states() && suspects.binary_search(event).is_ok()
        })
    };
    let component = components(graph.states(), |state| moves(state).map(|(_, target)| target));
    let on_cycle = |&state: &u32| {
        moves(state).any(|(_, target)| component[target as usize] == component[state as usize])
    };
    let Some(start) = (0..graph.states() as u32).find(on_cycle) else { return Ok(None) };
    let cycle = shortest_path(start, moves, |state| state == start, budget)?;
    Ok(cycle.map(|cycle| Fault {
        leap: None,
        start: graph.first_values(start),
        run: graph.trace_to(start).into(),
        cycle: cycle.into(),
    }))
}
