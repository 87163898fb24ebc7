//! The searches for what makes a model meaningless.

use std::sync::Arc;

use super::runs::{Region, Run};
use super::space::Space;
use super::transition::Transition;
use crate::budget::{Budget, Stop};
use crate::lower::System;
use crate::model::EventId;
use crate::synth::Fault;

/// A message shows only the ends of a long run, so it is not worth a long search.
const LONGEST_RUN: usize = 1 << 14;

fn fault(run: Run, cycle: Vec<EventId>) -> Fault {
    Fault { start: run.start, leap: run.leap, run: run.events.into(), cycle: cycle.into() }
}

fn search<T: Send>(
    system: &System,
    budget: &Budget,
    find: impl FnOnce(&Space, &[Transition], &Region) -> Result<T, Stop> + Send,
) -> Result<T, Stop> {
    let space = Space::new(Arc::new(system.clone()), budget);
    space.manager.run(budget, || {
        let transitions = space.transitions()?;
        let mut reachable = Region::reachable(&space, &transitions)?;
        reachable.longest_run = LONGEST_RUN;
        find(&space, &transitions, &reachable)
    })
}

/// A shortest run whose last event takes a plant's variable out of its range.
pub fn run_out_of_range(system: &System, budget: &Budget) -> Result<Option<Fault>, Stop> {
    search(system, budget, |space, transitions, reachable| {
        let overflowing = transitions.iter().map(|step| Ok((step.event, space.overflowing(step)?)));
        let found = reachable.run_to_any(&overflowing.collect::<Result<Vec<_>, Stop>>()?)?;
        Ok(found.map(|(mut run, last)| {
            run.events.push(last);
            fault(run, Vec::new())
        }))
    })
}

/// A shortest run to a state where neither `tick` nor an uncontrollable event is eligible.
pub fn run_that_stops_time(system: &System, budget: &Budget) -> Result<Option<Fault>, Stop> {
    search(system, budget, |space, transitions, reachable| {
        let sure =
            transitions.iter().filter(|transition| !system.model[transition.event].prohibitible);
        let going =
            space.manager.any(sure.map(|transition| transition.eligible.clone()).collect())?;
        Ok(reachable.run_to(&space.manager.not(&going)?)?.map(|run| fault(run, Vec::new())))
    })
}

/// A shortest run to a cycle made of `suspects` alone, and that cycle.
pub fn cycle_without_tick(
    system: &System,
    suspects: &[EventId],
    budget: &Budget,
) -> Result<Option<Fault>, Stop> {
    search(system, budget, |space, transitions, reachable| {
        let suspects = suspects.iter().map(|event| &transitions[event.index()]);
        let lasso = Region::new(space, suspects, reachable.states.clone())?.lasso(reachable)?;
        Ok(lasso.map(|(run, cycle)| fault(run, cycle)))
    })
}
