//! Verification on sets of states. It shares the encoding with synthesis, and none of its fixpoints.

use rustc_hash::FxHashMap;

use super::bdd::Direction::Backward;
use super::{Bdd, Region, Renewal, Slack, Space, Transition};
use crate::budget::{Budget, Stop};
use crate::model::{Breach, EventId, Expr, RequirementId, Rule};
use crate::synth::Engine;
use crate::synth::verification::{
    Cause, Check, Failure, Parts, Property, Subject, Verdict, beyond_all_bounds,
};

pub fn verify(subject: &Subject, budget: &Budget) -> Result<Verdict, Stop> {
    let space = &Space::new(subject.system.clone(), budget);
    space.manager.run(budget, || {
        budget.enter("exploring");
        let transitions = &space.transitions()?;
        let reachable = Region::reachable(space, transitions)?;
        budget.enter("verifying");
        let verifier = Verifier { subject, space, transitions, reachable };
        let (parts, mut smaller) = (Parts::new(subject), FxHashMap::default());
        let mut requirement = |id| {
            let Some(events) = parts.bearing_on(id) else { return verifier.requirement(id) };
            if !smaller.contains_key(&events) {
                smaller.insert(events.clone(), verifier.within(&events)?);
            }
            match smaller[&events].requirement(id)? {
                // The parts that rest may still have moves where the others have none.
                Check { failure: Some(Failure { cause: Cause::Halts, .. }), .. } => {
                    verifier.requirement(id)
                }
                check => Ok(check),
            }
        };
        let check = |&property: &Property| {
            Ok(match property {
                Property::Controllable => Check::plain(property, verifier.uncontrollable()?),
                Property::Nonblocking => {
                    Check::plain(property, verifier.blocking(&subject.system.marked)?)
                }
                Property::Requirement(id) => requirement(id)?,
            })
        };
        let checks = subject.properties.iter().map(check).collect::<Result<_, Stop>>()?;
        let states = Some(space.count(&verifier.reachable.states)?);
        Ok(Verdict { engine: Engine::Symbolic, states, checks })
    })
}

struct Verifier<'a> {
    subject: &'a Subject,
    space: &'a Space,
    transitions: &'a [Transition],
    reachable: Region<'a>,
}

impl<'a> Verifier<'a> {
    /// The verifier of the runs that have only these events.
    fn within(&self, events: &[bool]) -> Result<Self, Stop> {
        let taken = self.transitions.iter().filter(|it| events[it.event.index()]);
        Ok(Self { reachable: Region::reachable(self.space, taken)?, ..*self })
    }

    fn requirement(&self, id: RequirementId) -> Result<Check, Stop> {
        let system = &self.subject.system;
        let property = Property::Requirement(id);
        if let Some(index) = system.deadlines.iter().position(|found| found.requirement == id) {
            let (worst, failure) = self.deadline(index)?;
            return Ok(Check { property, worst, failure });
        }
        if let Some(breach) = self.subject.model.breach(id) {
            return Ok(Check::plain(property, self.breaking(&breach)?));
        }
        let failure = match &self.subject.model[id].rule {
            Rule::Never(states) => self.nearest(&self.space.predicate(states)?, Cause::Breaks)?,
            _ => match system.goals.iter().find(|goal| goal.requirement == Some(id)) {
                Some(goal) => self.blocking(&goal.states)?,
                None => None,
            },
        };
        Ok(Check::plain(property, failure))
    }

    fn nearest(&self, states: &Bdd, cause: Cause) -> Result<Option<Failure>, Stop> {
        Ok(self.reachable.run_to(states)?.map(|run| run.failure(cause)))
    }

    /// The moves on some of the events, inside these states.
    fn region(&self, wanted: impl Fn(EventId) -> bool, states: &Bdd) -> Result<Region<'a>, Stop> {
        let transitions =
            self.reachable.transitions().filter(|transition| wanted(transition.event));
        Region::new(self.space, transitions, states.clone())
    }

    fn uncontrollable(&self) -> Result<Option<Failure>, Stop> {
        let (manager, model) = (&self.space.manager, &self.subject.model);
        let mut refusals = Vec::new();
        for transition in self.transitions.iter().filter(|step| !model[step.event].prohibitible) {
            let mut refused = self.space.refusing(transition)?;
            if model.is_tick(transition.event) {
                let forcible =
                    self.region(|event| model[event].forcible, &self.reachable.states)?;
                refused = manager.minus(&refused, &forcible.before(&Bdd::TRUE)?)?;
            }
            refusals.push((transition.event, refused));
        }
        let found = self.reachable.run_to_any(&refusals)?;
        Ok(found.map(|(run, event)| run.failure(Cause::Refuses(event))))
    }

    fn breaking(&self, breach: &Breach) -> Result<Option<Failure>, Stop> {
        let before = self.space.predicate(&breach.before)?;
        let after = self.space.predicate(&breach.after)?;
        let mut sources = Vec::new();
        for &event in breach.events.iter().filter(|&&event| self.reachable.has(event)) {
            let relation = &self.transitions[event.index()].relation;
            sources.push((event, self.space.manager.image(&after, relation, &before, Backward)?));
        }
        let found = self.reachable.run_to_any(&sources)?;
        Ok(found.map(|(mut run, event)| {
            run.events.push(event);
            run.failure(Cause::Breaks)
        }))
    }

    fn blocking(&self, goal: &Expr) -> Result<Option<Failure>, Stop> {
        let reaching = self.reachable.leading_to(&self.space.predicate(goal)?)?;
        self.nearest(&self.space.manager.not(&reaching)?, Cause::Blocks)
    }

    /// The worst case, and the failure. No counter is unfolded unless a late run must be shown.
    fn deadline(&self, index: usize) -> Result<(Option<u32>, Option<Failure>), Stop> {
        let (manager, model) = (&self.space.manager, &self.subject.model);
        let deadline = &self.subject.system.deadlines[index];
        let waiting =
            manager.minus(&self.reachable.states, &self.space.predicate(&deadline.met)?)?;
        let goes_on = |event| !deadline.is_response(event);
        let slow = self.region(|event| goes_on(event) && model.cost(event) > 0, &waiting)?;
        let instant = self.region(|event| goes_on(event) && model.cost(event) == 0, &waiting)?;
        let costly = self.region(|event| model.cost(event) > 0, &waiting)?;

        // The states from which some run waits more than `worst` ticks. If they stop shrinking, it
        // can wait for ever. A valid model has no cycle that takes no time.
        let mut longer = instant.leading_to(&costly.before(&Bdd::TRUE)?)?;
        let mut worst = 0u32;
        while !longer.is_empty() {
            let longer_still = instant.leading_to(&slow.before(&longer)?)?;
            if longer_still == longer {
                break;
            }
            longer = longer_still;
            worst = worst.checked_add(1).ok_or_else(beyond_all_bounds)?;
        }

        let halted = manager.minus(&waiting, &self.reachable.before(&Bdd::TRUE)?)?;
        let lasso = self.region(goes_on, &longer)?.lasso(&self.reachable)?;
        let circles = lasso.map(|(run, cycle)| run.failure(Cause::Circles(cycle.into())));
        let endless = circles.into_iter().chain(self.nearest(&halted, Cause::Halts)?);
        let order = |failure: &Failure| {
            (
                failure.leap.is_some(),
                failure.trace.len(),
                failure.start.clone(),
                Vec::from_iter(failure.trace.events()),
            )
        };
        Ok(match endless.min_by_key(order) {
            Some(failure) => (None, Some(failure)),
            None if worst <= deadline.bound => (Some(worst), None),
            None => (Some(worst), self.late(index, &costly)?),
        })
    }

    /// A shortest run whose last move passes the bound.
    fn late(&self, index: usize, costly: &Region) -> Result<Option<Failure>, Stop> {
        let (space, manager) = (self.space, &self.space.manager);
        let mut bounds = vec![None; space.system.deadlines.len()];
        bounds[index] = Some(space.system.deadlines[index].bound);
        let slack = Slack::new(space, &bounds)?;
        let in_time = slack.constrain(self.transitions, Renewal::Full)?;
        let in_time = in_time.iter().filter(|transition| self.reachable.has(transition.event));
        let counted = Region::new(space, in_time, self.reachable.states.clone())?;
        let start = manager.and(&space.initial()?, &slack.exactly(|bound| bound)?)?;
        let last_moment = manager.and(&costly.before(&Bdd::TRUE)?, &slack.exactly(|_| 0)?)?;
        let Some(mut run) = counted.run(start, &last_moment, false)? else { return Ok(None) };
        costly.extend(&mut run, &Bdd::TRUE)?;
        Ok(Some(run.failure(Cause::Late)))
    }
}
