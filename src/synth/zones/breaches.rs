//! The points at which a property fails outright, or by the next move.

use super::arena::{Arena, Location};
use super::sets::{Clock, Set};
use super::step::Stepper;
use super::walk::Walk;
use crate::budget::Stop;
use crate::lower::{REFUSED, Timer};
use crate::model::{Atom, EventId, Model, RequirementId, Rule};
use crate::synth::verification::{Cause, Property, Subject};

pub enum Breaches {
    /// An event is refused that nothing can stop or preempt.
    Refusals,
    /// For each location, whether a `never` forbids it.
    States(Vec<bool>),
    Moves(Moves),
}

/// Those that break an `only when` or a `hold`.
pub struct Moves {
    events: Vec<EventId>,
    /// For each location, whether a move from it may break the rule before the time is up, and after.
    sooner: Vec<bool>,
    later: Vec<bool>,
    /// Whether a move into it may.
    after: Vec<bool>,
    dwell: Option<(Clock, u32)>,
}

impl Breaches {
    /// None for a property that only a whole run can fail.
    pub fn of(property: Property, subject: &Subject, arena: &Arena) -> Option<Self> {
        match property {
            Property::Controllable => Some(Self::Refusals),
            Property::Nonblocking => None,
            Property::Requirement(id) => match &subject.model[id].rule {
                Rule::Never(states) => Some(Self::States(arena.evaluate(states))),
                _ => Moves::of(id, &subject.model, arena).map(Self::Moves),
            },
        }
    }

    pub fn at(&self, stepper: &mut Stepper, at: Location) -> Result<Set, Stop> {
        match self {
            Self::Refusals => {
                let events = stepper.eligible(at, unstoppable(&stepper.arena.system.model))?;
                let ticks = unpreempted(stepper, at)?;
                stepper.sets.union(&events, &ticks)
            }
            Self::States(forbidden) => Ok(stepper.sets.all_or_nothing(forbidden[at as usize])),
            Self::Moves(moves) => moves.at(stepper, at),
        }
    }

    /// For a walk that ends at such a point. It adds the move, where that breaks a rule.
    pub fn cause(&self, stepper: &mut Stepper, walk: &mut Walk) -> Result<Cause, Stop> {
        let (arena, model) = (stepper.arena, &stepper.arena.system.model);
        match self {
            Self::Refusals => {
                let refusing_ticks = unpreempted(stepper, walk.end.location)?;
                let tick = model.tick().filter(|_| walk.end.is_in(&refusing_ticks));
                let event = || walk.end.first_eligible(arena, unstoppable(model));
                return Ok(Cause::Refuses(tick.unwrap_or_else(event)));
            }
            Self::States(_) => {}
            Self::Moves(moves) => walk.run.push(walk.end.first_eligible(arena, moves.breaks())),
        }
        Ok(Cause::Breaks)
    }
}

fn unstoppable(model: &Model) -> impl Fn(EventId, Location) -> bool {
    |event, target| target == REFUSED && model.is_uncontrollable(event)
}

/// Where `tick` is refused, and no forcible event is allowed.
fn unpreempted(stepper: &mut Stepper, at: Location) -> Result<Set, Stop> {
    let model = &stepper.arena.system.model;
    let refused =
        stepper.eligible(at, |event, target| target == REFUSED && model.is_tick(event))?;
    if refused.is_empty() {
        return Ok(refused);
    }
    let forcing =
        stepper.eligible(at, |event, target| target != REFUSED && model[event].forcible)?;
    stepper.sets.difference(&refused, &forcing)
}

impl Moves {
    fn of(id: RequirementId, model: &Model, arena: &Arena) -> Option<Self> {
        let breach = model.breach(id)?;
        // A move that breaks the rule once the time is up breaks it sooner too.
        let [sooner, later] = [0, 1].map(|is_up| {
            arena.evaluate(&breach.before.given(&|atom| (atom == Atom::Dwelt(id)).then_some(is_up)))
        });
        let timer = Timer::Dwell(id);
        let dwell = arena.clocks.of(timer).map(|clock| (clock, arena.system.timer_max(timer)));
        Some(Self {
            sooner,
            later,
            after: arena.evaluate(&breach.after),
            dwell,
            events: breach.events,
        })
    }

    fn breaks(&self) -> impl Fn(EventId, Location) -> bool {
        |event, target| {
            target != REFUSED && self.after[target as usize] && self.events.contains(&event)
        }
    }

    fn at(&self, stepper: &mut Stepper, at: Location) -> Result<Set, Stop> {
        let when = match (self.sooner[at as usize], self.later[at as usize], self.dwell) {
            (true, true, _) => stepper.sets.everything.clone(),
            (true, false, Some((clock, ticks))) => {
                stepper.sets.range(clock, 0, i64::from(ticks) - 1)
            }
            _ => return Ok(stepper.sets.nothing.clone()),
        };
        let eligible = stepper.eligible(at, self.breaks())?;
        stepper.sets.intersection(&eligible, &when)
    }
}
