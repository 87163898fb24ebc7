//! The supervisor's guards, from the winning points of each location.

use super::agenda::Queue;
use super::arena::{Arena, Location};
use super::commands::Patient;
use super::forward::{Reached, as_states};
use super::sets::{Clock, Federation, Set, Sets, UNBOUNDED};
use crate::budget::{Budget, Stop};
use crate::lower::REFUSED;
use crate::synth::guards::{Guards, Listing, Rows, Topic, Vocabulary};
use crate::synth::policy::Instant;

/// Without what supervision reaches, every winning point matters in each location that it may reach.
pub fn guards(
    arena: &Arena,
    winning: &[Set],
    reached: Option<&Reached>,
    work: u64,
    budget: &Budget,
) -> Result<Guards, Stop> {
    let (system, graph) = (&arena.system, &arena.skeleton);
    let mut patient = Patient::new(arena, winning, budget);
    let is_reached = match reached {
        Some(reached) => arena.locations().map(|at| !reached.zones(at).is_empty()).collect(),
        None => perhaps_reached(&mut patient, winning)?,
    };
    let twins = |state| std::iter::once(state).chain(arena.stale_twin(state));
    let is_free = |state: u32, clock: Clock| twins(state).any(|at| arena.runs(clock, at));
    let is_row = |&state: &u32| {
        twins(state).any(|at| is_reached[at as usize]) || graph.first_states().contains(&state)
    };
    let states: Vec<_> = (0..graph.states() as u32).filter(is_row).collect();
    let vocabulary = Vocabulary::new(system);
    let rows = Rows { graph, states: states.clone(), is_free: &is_free, has_timers: false };
    let mut listing = Listing::new(&vocabulary, rows, budget)?;
    let topics = Topic::all(system).into_iter().filter_map(|topic| {
        Some((topic, topic.event(system)?, graph.evaluate(&topic.left_open(system))))
    });
    let topics: Vec<_> = topics.collect();
    for (row, &state) in states.iter().enumerate() {
        if graph.first_states().contains(&state) {
            listing.note_start(row, winning[state as usize].holds(|_| 0))?;
        }
        for at in twins(state).filter(|&at| is_reached[at as usize]) {
            let matter = points_that_matter(
                arena,
                at,
                &winning[at as usize],
                reached,
                &mut patient.stepper.sets,
            )?;
            for &(topic, event, _) in topics.iter().filter(|(.., is_open)| is_open[state as usize])
            {
                let (open, allowed) = if topic == Topic::Force {
                    let Some(allowed) = patient.ticking(at)? else { continue };
                    (patient.points([&matter, &allowed]), allowed)
                } else {
                    let stepper = &mut patient.stepper;
                    let mut open = stepper.eligible(at, |other, _| other == event)?;
                    if open.is_empty() {
                        continue;
                    }
                    for (index, dwell) in system.dwells.iter().enumerate() {
                        if dwell.events.contains(&event) {
                            let dwelt = stepper.sets.range(
                                arena.clocks.dwell(index),
                                dwell.ticks.into(),
                                UNBOUNDED,
                            );
                            open = stepper.sets.intersection(&open, &dwelt)?;
                        }
                    }
                    let after = |edge| {
                        (arena.action(edge).event == event).then(|| &winning[edge.target as usize])
                    };
                    (open, stepper.before_some(at, after)?)
                };
                let open = patient.stepper.sets.intersection(&open, &matter)?;
                listing.note(topic, row, &open, &allowed)?;
            }
        }
    }
    listing.describe(work)
}

/// The locations to which moves lead from winning points into winning points.
fn perhaps_reached(patient: &mut Patient, winning: &[Set]) -> Result<Vec<bool>, Stop> {
    let (stepper, mut queue) = (&mut patient.stepper, Queue::new(winning.len()));
    let (arena, mut is_reached) = (stepper.arena, vec![false; winning.len()]);
    for first in arena.skeleton.first_states().filter(|&at| winning[at as usize].holds(|_| 0)) {
        is_reached[first as usize] = true;
        queue.extend(&[first]);
    }
    while let Some(at) = queue.pop() {
        for &edge in arena.edges.of(at) {
            if edge.target != REFUSED && !is_reached[edge.target as usize] {
                let leading = stepper.before(at, edge, &winning[edge.target as usize])?;
                if stepper.sets.overlap(&leading, &winning[at as usize])? {
                    is_reached[edge.target as usize] = true;
                    queue.extend(&[edge.target]);
                }
            }
        }
    }
    Ok(is_reached)
}

fn points_that_matter(
    arena: &Arena,
    at: Location,
    winning: &Set,
    reached: Option<&Reached>,
    sets: &mut Sets,
) -> Result<Set, Stop> {
    let mut points = winning.clone();
    if let Some(reached) = reached {
        let clocks = reached.clocks(arena, at);
        let zones = as_states(arena, at, &clocks, reached.zones(at).to_vec(), sets)?;
        let zones = sets.store(Federation::new(clocks, zones));
        points = sets.intersection(&points, &zones)?;
    }
    // Twins share a row, so each must say which timers are its own, and which counters stand still.
    let state = arena.skeleton_state(at);
    let Some(stale) = arena.stale_twin(state) else { return Ok(points) };
    let fresh = arena.fresh(state, sets);
    let points = if at == stale {
        sets.difference(&points, &fresh)
    } else {
        sets.intersection(&points, &fresh)
    }?;
    let other = if at == stale { state } else { stale };
    let still = arena.running_clocks(other).into_iter().filter(|&clock| !arena.runs(clock, at));
    let still = sets.store(Federation::of_ranges(still.map(|clock| (clock, 0, 0))));
    sets.intersection(&points, &still)
}
