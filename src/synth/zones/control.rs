//! Which events a supervisor ever disables or forces.
//!
//! ```text
//! e is disabled at  eligible(e) \ pre(e, winning)
//! e is forced at    (eligible(tick) \ pre(tick, winning)) ∩ pre(e, winning)
//! ```

use super::arena::{Arena, Location};
use super::forward::{Reached, as_states};
use super::sets::{Federation, Set, Sets};
use super::step::Stepper;
use crate::budget::{Budget, Stop};
use crate::model::EventId;
use crate::synth::{Control, Occurs};

/// Without what supervision reaches, it says what happens at any winning point.
pub fn control(
    arena: &Arena,
    winning: &[Set],
    reached: Option<&Reached>,
    budget: &Budget,
) -> Result<Vec<Control>, Stop> {
    let model = &arena.system.model;
    let mut stepper = Stepper::new(arena, &arena.system.written_bounds(), budget);
    let mut control = vec![Control::default(); model.events.len()];
    let most = if reached.is_some() { Occurs::Certainly } else { Occurs::Perhaps };
    for location in arena.locations() {
        let own = &winning[location as usize];
        if own.is_empty() || reached.is_some_and(|reached| reached.zones(location).is_empty()) {
            continue;
        }
        let allowed = |stepper: &mut Stepper, event: EventId| {
            if model.is_tick(event) && arena.delays(location) {
                return stepper.before_delay(location, own);
            }
            stepper.before_some(location, |edge| {
                (arena.action(edge).event == event).then(|| &winning[edge.target as usize])
            })
        };
        let denied = |stepper: &mut Stepper, event: EventId| {
            let allowed = allowed(stepper, event)?;
            let eligible = stepper.eligible(location, |other, _| other == event)?;
            let eligible = stepper.sets.intersection(&eligible, own)?;
            stepper.sets.difference(&eligible, &allowed)
        };
        let mut places = None;
        let mut occurs = |sets: &mut Sets, points: &Set| {
            let points = sets.intersection(points, &arena.urgency(location).invariant)?;
            let Some(reached) = reached.filter(|_| !points.is_empty()) else {
                return Ok(if points.is_empty() { Occurs::Never } else { Occurs::Perhaps });
            };
            let [any, best]: &[Set; 2] = match &mut places {
                Some(known) => known,
                unknown => unknown.insert(at_any_and_best_slack(arena, reached, location, sets)?),
            };
            Ok::<_, Stop>(match sets.overlap(&points, any)? {
                true if sets.overlap(&points, best)? => Occurs::Certainly,
                true => Occurs::WhenLate,
                false => Occurs::Never,
            })
        };
        let mut preempted = None;
        for &edge in arena.edges.of(location) {
            let event = arena.action(edge).event;
            let entry = &mut control[event.index()];
            if model[event].prohibitible && entry.disabled < most {
                let points = denied(&mut stepper, event)?;
                entry.disabled = entry.disabled.max(occurs(&mut stepper.sets, &points)?);
            }
            if let Some(tick) =
                model.tick().filter(|_| model[event].forcible && entry.forced < most)
            {
                let preempted: &Set = match &mut preempted {
                    Some(known) => known,
                    unknown => unknown.insert(denied(&mut stepper, tick)?),
                };
                if !preempted.is_empty() {
                    let allowed = allowed(&mut stepper, event)?;
                    let points = stepper.sets.intersection(preempted, &allowed)?;
                    entry.forced = entry.forced.max(occurs(&mut stepper.sets, &points)?);
                }
            }
        }
    }
    Ok(control)
}

/// The reached points of a location, and those of them in which no counter could be smaller.
fn at_any_and_best_slack(
    arena: &Arena,
    reached: &Reached,
    location: Location,
    sets: &mut Sets,
) -> Result<[Set; 2], Stop> {
    let clocks = reached.clocks(arena, location);
    let zones = as_states(arena, location, &clocks, reached.zones(location).to_vec(), sets)?;
    let counters = (1..=clocks.len()).filter(|x| arena.clocks.is_counter(clocks[x - 1]));
    let later =
        counters.flat_map(|x| zones.iter().map(move |zone| zone.clone().raised(x, 1))).collect();
    let [any, later] =
        [zones, later].map(|zones| sets.store(Federation::new(clocks.clone(), zones)));
    Ok([any.clone(), sets.difference(&any, &later)?])
}
