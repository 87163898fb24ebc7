//! The searches for what makes a model meaningless.

use super::agenda::Queue;
use super::arena::{Arena, Edge};
use super::search::Search;
use super::sets::Set;
use super::step::Stepper;
use crate::budget::{Budget, Stop};
use crate::lower::REFUSED;
use crate::model::EventId;
use crate::synth::{Fault, Flaw};

pub fn find(flaw: Flaw, arena: &Arena, budget: &Budget) -> Result<Option<Fault>, Stop> {
    let (mut search, model) = (Search::new(arena, None, budget), &arena.system.model);
    Ok(match flaw {
        // Without specs and requirements, only an update that leaves its range makes a refused move.
        Flaw::OutOfRange => {
            let is_refused = |_, target| target == REFUSED;
            search.run_to(|stepper, at| stepper.eligible(at, is_refused))?.map(|walk| {
                let event = walk.end.first_eligible(arena, is_refused);
                Fault::after(walk.first_values(), walk.run.then(event))
            })
        }
        Flaw::TimeStops => search
            .run_to(|stepper, at| stepper.stuck(at, |event, _| !model[event].prohibitible))?
            .map(|walk| Fault::after(walk.first_values(), walk.run)),
        Flaw::CycleWithoutTick(suspects) => {
            let circling = circling(&mut search.stepper, suspects)?;
            let Some(mut walk) = search.run_into(&circling)? else { return Ok(None) };
            let follows = |_, edge| is_among(arena, edge, suspects);
            let cycle = walk.circle(&circling, false, follows, budget)?;
            Some(Fault { leap: None, start: walk.first_values(), run: walk.run, cycle })
        }
    })
}

fn is_among(arena: &Arena, edge: Edge, events: &[EventId]) -> bool {
    events.binary_search(&arena.action(edge).event).is_ok()
}

/// The greatest `X = ⋃ pre(e, X)` over these events: the points from which they can go on for ever.
fn circling(stepper: &mut Stepper, events: &[EventId]) -> Result<Vec<Set>, Stop> {
    let arena = stepper.arena;
    let mut sets = vec![stepper.sets.everything.clone(); arena.locations().len()];
    let mut queue = Queue::new(sets.len());
    arena.locations().for_each(|location| queue.extend(&[location]));
    while let Some(location) = queue.pop() {
        let after = |edge| is_among(arena, edge, events).then(|| &sets[edge.target as usize]);
        let left = stepper.before_some(location, after)?;
        if !stepper.sets.contains(&left, &sets[location as usize])? {
            sets[location as usize] = left;
            queue.extend(arena.sources.of(location));
        }
    }
    Ok(sets)
}
