//! Verification on zones: each property is a search for a run to the points that break it.

use super::arena::{Arena, Location};
use super::coreach::coreachable;
use super::search::Search;
use super::sets::Set;
use super::step::Stepper;
use super::waits::{Waits, failure};
use crate::budget::{Budget, Stop};
use crate::lower::{REFUSED, Timer};
use crate::model::{Atom, Expr, RequirementId, Rule};
use crate::synth::verification::{Cause, Check, Failure, Property, Subject};

pub fn checks(subject: &Subject, arena: &Arena, budget: &Budget) -> Result<Vec<Check>, Stop> {
    budget.enter("verifying");
    let mut verifier =
        Verifier { subject, arena, search: Search::new(arena, None, budget), budget };
    let check = |&property: &Property| {
        Ok(match property {
            Property::Controllable => Check::plain(property, verifier.uncontrollable()?),
            Property::Nonblocking => Check::plain(property, verifier.blocking(0)?),
            Property::Requirement(id) => verifier.requirement(id)?,
        })
    };
    subject.properties.iter().map(check).collect()
}

struct Verifier<'a> {
    subject: &'a Subject,
    arena: &'a Arena,
    search: Search<'a>,
    budget: &'a Budget,
}

impl Verifier<'_> {
    fn requirement(&mut self, id: RequirementId) -> Result<Check, Stop> {
        let (system, property) = (&self.subject.system, Property::Requirement(id));
        if let Some(index) = system.deadlines.iter().position(|found| found.requirement == id) {
            let (worst, failure) = Waits::new(&mut self.search, index, self.budget).measure()?;
            return Ok(Check { property, worst, failure });
        }
        let failure = match system.goals.iter().position(|goal| goal.requirement == Some(id)) {
            Some(goal) => self.blocking(goal)?,
            None => match &self.subject.model[id].rule {
                Rule::Never(states) => self.entering(states)?,
                _ => self.breaking(id)?,
            },
        };
        Ok(Check::plain(property, failure))
    }

    fn uncontrollable(&mut self) -> Result<Option<Failure>, Stop> {
        let model = &self.subject.model;
        let unstoppable = |event, target| target == REFUSED && model.is_uncontrollable(event);
        let unpreempted = |stepper: &mut Stepper, at| {
            let refused =
                stepper.eligible(at, |event, target| target == REFUSED && model.is_tick(event))?;
            if refused.is_empty() {
                return Ok(refused);
            }
            let forcing =
                stepper.eligible(at, |event, target| target != REFUSED && model[event].forcible)?;
            stepper.sets.difference(&refused, &forcing)
        };
        let found = self.search.run_to(|stepper, at| {
            let (events, ticks) = (stepper.eligible(at, unstoppable)?, unpreempted(stepper, at)?);
            stepper.sets.union(&events, &ticks)
        })?;
        let Some(walk) = found else { return Ok(None) };
        let refusing_ticks = unpreempted(&mut self.search.stepper, walk.end.location)?;
        let tick = model.tick().filter(|_| walk.end.is_in(&refusing_ticks));
        let event = tick.unwrap_or_else(|| walk.end.first_eligible(self.arena, unstoppable));
        Ok(Some(failure(walk, Cause::Refuses(event))))
    }

    fn blocking(&mut self, goal: usize) -> Result<Option<Failure>, Stop> {
        let (arena, stepper) = (self.arena, &mut self.search.stepper);
        let everything = vec![stepper.sets.everything.clone(); arena.locations().len()];
        let reaching = coreachable(stepper, &everything, &arena.goals[goal])?;
        let found = self.search.run_to(|stepper, at| {
            stepper.sets.difference(&arena.urgency(at).invariant, &reaching[at as usize])
        })?;
        Ok(found.map(|walk| failure(walk, Cause::Blocks)))
    }

    fn entering(&mut self, states: &Expr) -> Result<Option<Failure>, Stop> {
        let holds = self.arena.evaluate(states);
        let found = self
            .search
            .run_to(|stepper, at| Ok(stepper.sets.all_or_nothing(holds[at as usize])))?;
        Ok(found.map(|walk| failure(walk, Cause::Breaks)))
    }

    /// A move that breaks an `only when` or a `hold`.
    fn breaking(&mut self, id: RequirementId) -> Result<Option<Failure>, Stop> {
        let (arena, model) = (self.arena, &self.subject.model);
        let Some(breach) = model.breach(id) else { return Ok(None) };
        // A move that breaks the rule once the time is up breaks it sooner too.
        let [sooner, later] = [0, 1].map(|is_up| {
            arena.evaluate(&breach.before.given(&|atom| (atom == Atom::Dwelt(id)).then_some(is_up)))
        });
        let after = arena.evaluate(&breach.after);
        let too_soon: Set = match arena.clocks.of(Timer::Dwell(id)) {
            Some(clock) => {
                let ticks = arena.system.timer_max(Timer::Dwell(id));
                self.search.stepper.sets.range(clock, 0, i64::from(ticks) - 1)
            }
            None => self.search.stepper.sets.nothing.clone(),
        };
        let breaks = |event, target: Location| {
            target != REFUSED && after[target as usize] && breach.events.contains(&event)
        };
        let found = self.search.run_to(|stepper, at| {
            let when = match (sooner[at as usize], later[at as usize]) {
                (false, _) => return Ok(stepper.sets.nothing.clone()),
                (true, false) => too_soon.clone(),
                (true, true) => stepper.sets.everything.clone(),
            };
            let eligible = stepper.eligible(at, breaks)?;
            stepper.sets.intersection(&eligible, &when)
        })?;
        Ok(found.map(|mut walk| {
            walk.run.push(walk.end.first_eligible(arena, breaks));
            failure(walk, Cause::Breaks)
        }))
    }
}
