//! Verification on zones: each property is a search for a run to the points that break it.

use super::arena::Arena;
use super::breaches::Breaches;
use super::envelope::Envelope;
use super::forward::{Counters, Reached, Spreading};
use super::returns::returning;
use super::search::Search;
use super::waits::{Waits, failure};
use crate::budget::{Budget, Stop, optional};
use crate::model::{RequirementId, Rule};
use crate::synth::Engine;
use crate::synth::verification::{Cause, Check, Counting, Failure, Property, Subject, Verdict};

/// In nominal nanoseconds: what each way to the faults of rules may take at first.
const FIRST_WORK: u64 = 50_000_000;

pub fn verify(subject: &Subject, counting: Counting, budget: &Budget) -> Result<Verdict, Stop> {
    let ((arena, envelope, checks), work) = budget.measure(|budget| {
        if let Some(found) = hopefully(subject, budget)? {
            return Ok(found);
        }
        let arena = Arena::new(&subject.system, budget)?;
        budget.enter("verifying");
        let (envelope, checks) = exactly(subject, &arena, budget)?;
        Ok((arena, envelope, checks))
    })?;
    let count = |budget: &Budget| {
        budget.enter("counting");
        match &envelope.reached {
            Some(reached) => reached.count(&arena, budget),
            None => Reached::explore(&arena, None, budget)?.count(&arena, budget),
        }
    };
    let states = match counting {
        Counting::Always => Some(count(budget)?),
        // The search for an envelope has already found that going forwards is dear.
        Counting::IfCheap if subject.system.rules.is_some() && envelope.reached.is_none() => {
            optional(count(&budget.allowing_extras(0)))?
        }
        Counting::IfCheap => optional(count(&budget.allowing_extras(work)))?,
        Counting::Never => None,
    };
    Ok(Verdict { engine: Engine::Zones, states, checks })
}

/// Under rules: supposes that no run is late or breaks a `never`, which leaves out all that would
/// follow. None where that may be wrong.
fn hopefully(
    subject: &Subject,
    budget: &Budget,
) -> Result<Option<(Arena, Envelope, Vec<Check>)>, Stop> {
    let Some(subject) = &subject.until_a_fault() else { return Ok(None) };
    let arena = Arena::new(&subject.system, budget)?;
    budget.enter("verifying");
    let Some(envelope) = Envelope::find(subject, &arena, budget)? else { return Ok(None) };
    let mut verifier = Verifier::new(subject, &arena, &envelope, budget);
    for id in subject.properties.iter().filter_map(|property| property.requirement()) {
        if verifier.dashes_hope(id)? {
            return Ok(None);
        }
    }
    let checks = verifier.checks()?;
    Ok(Some((arena, envelope, checks)))
}

/// Under rules, finding all that is reached takes turns with searching without it.
fn exactly(
    subject: &Subject,
    arena: &Arena,
    budget: &Budget,
) -> Result<(Envelope, Vec<Check>), Stop> {
    let check = |envelope: Envelope, budget: &Budget| {
        let checks = Verifier::new(subject, arena, &envelope, budget).checks()?;
        Ok((envelope, checks))
    };
    let mut work = FIRST_WORK;
    let mut forward =
        subject.system.rules.as_ref().map(|_| Spreading::new(arena, Counters::Read, budget));
    while let Some(mut search) = forward {
        while search.work() < work {
            if !search.step()? {
                return check(Envelope::of_reached(search.reached, arena, budget)?, budget);
            }
        }
        if let Some(found) =
            budget.attempt(work, |budget| check(Envelope::of_everything(arena), budget))?
        {
            return Ok(found);
        }
        (forward, work) = (Some(search), work.saturating_mul(3));
    }
    check(Envelope::of_everything(arena), budget)
}

struct Verifier<'a> {
    subject: &'a Subject,
    envelope: &'a Envelope,
    search: Search<'a>,
    budget: &'a Budget,
}

impl<'a> Verifier<'a> {
    fn new(
        subject: &'a Subject,
        arena: &'a Arena,
        envelope: &'a Envelope,
        budget: &'a Budget,
    ) -> Self {
        let search = Search::new(arena, None, budget);
        let search =
            if subject.system.rules.is_some() { search.within(&envelope.sets) } else { search };
        Self { subject, envelope, search, budget }
    }

    fn checks(mut self) -> Result<Vec<Check>, Stop> {
        self.subject.properties.iter().map(|&property| self.check(property)).collect()
    }

    /// Whether some run is late for the requirement, or it is a `never` that some run breaks.
    fn dashes_hope(&mut self, id: RequirementId) -> Result<bool, Stop> {
        let deadline = self.subject.system.deadlines.iter().position(|it| it.requirement == id);
        match (deadline, &self.subject.model[id].rule) {
            (Some(index), _) => {
                Waits::new(&mut self.search, index, self.envelope, self.budget).can_be_late()
            }
            (None, Rule::Never(_)) => Ok(self.check(Property::Requirement(id))?.failure.is_some()),
            _ => Ok(false),
        }
    }

    fn check(&mut self, property: Property) -> Result<Check, Stop> {
        let (system, arena) = (&self.subject.system, self.search.stepper.arena);
        let id = property.requirement();
        if let Some(index) = system.deadlines.iter().position(|it| Some(it.requirement) == id) {
            let (worst, failure) =
                Waits::new(&mut self.search, index, self.envelope, self.budget).measure()?;
            return Ok(Check { property, worst, failure });
        }
        let failure = match Breaches::of(property, self.subject, arena) {
            Some(breaches) => self.breaking(&breaches)?,
            None => match system.goals.iter().position(|goal| goal.requirement == id) {
                Some(goal) => self.blocking(&arena.goals[goal])?,
                None => None,
            },
        };
        Ok(Check::plain(property, failure))
    }

    fn breaking(&mut self, breaches: &Breaches) -> Result<Option<Failure>, Stop> {
        let found = self.search.run_to(|stepper, at| breaches.at(stepper, at))?;
        let Some(mut walk) = found else { return Ok(None) };
        let cause = breaches.cause(&mut self.search.stepper, &mut walk)?;
        Ok(Some(failure(walk, cause)))
    }

    fn blocking(&mut self, goal: &[bool]) -> Result<Option<Failure>, Stop> {
        let returning = returning(&mut self.search.stepper, &self.envelope.sets, goal)?;
        let found = self.search.run_to(|stepper, at| {
            stepper.sets.difference(&stepper.arena.urgency(at).invariant, &returning[at as usize])
        })?;
        Ok(found.map(|walk| failure(walk, Cause::Blocks)))
    }
}
