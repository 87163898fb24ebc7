//! Verification state by state. States are numbered breadth first, so the first one at fault has a
//! shortest trace.

use super::waits::{Waits, failure_at};
use crate::budget::{Budget, Pace, Stop};
use crate::lower::{Graph, REFUSED};
use crate::model::{Breach, EventId, Expr, RequirementId, Rule};
use crate::synth::Engine;
use crate::synth::verification::{Cause, Check, Failure, Property, Subject, Verdict};

pub fn verify(subject: &Subject, budget: &Budget) -> Result<Verdict, Stop> {
    let graph = Graph::explore(&subject.system, budget)?;
    budget.enter("verifying");
    let verifier = Verifier { subject, graph: &graph, budget };
    let check = |&property: &Property| {
        budget.check()?;
        Ok(match property {
            Property::Controllable => Check::plain(property, verifier.uncontrollable()),
            Property::Nonblocking => {
                Check::plain(property, verifier.blocking(&subject.system.marked)?)
            }
            Property::Requirement(id) => verifier.requirement(id)?,
        })
    };
    let checks = subject.properties.iter().map(check).collect::<Result<_, Stop>>()?;
    Ok(Verdict { engine: Engine::Explicit, states: Some(graph.states().into()), checks })
}

struct Verifier<'a> {
    subject: &'a Subject,
    graph: &'a Graph,
    budget: &'a Budget,
}

impl Verifier<'_> {
    fn requirement(&self, id: RequirementId) -> Result<Check, Stop> {
        let system = &self.subject.system;
        let property = Property::Requirement(id);
        if let Some(deadline) = system.deadlines.iter().find(|found| found.requirement == id) {
            let waits = Waits::measure(&system.model, self.graph, deadline, self.budget)?;
            return Ok(Check { property, worst: waits.worst(), failure: waits.failure()? });
        }
        if let Some(breach) = self.subject.model.breach(id) {
            return Ok(Check::plain(property, self.breaking(&breach)));
        }
        let failure = match &self.subject.model[id].rule {
            Rule::Never(states) => self.first(&self.graph.evaluate(states), true, Cause::Breaks),
            _ => match system.goals.iter().find(|goal| goal.requirement == Some(id)) {
                Some(goal) => self.blocking(&goal.states)?,
                None => None,
            },
        };
        Ok(Check::plain(property, failure))
    }

    fn states(&self) -> std::ops::Range<u32> {
        0..self.graph.states() as u32
    }

    fn first(&self, values: &[bool], wanted: bool, cause: Cause) -> Option<Failure> {
        let state = values.iter().position(|&value| value == wanted)?;
        Some(failure_at(self.graph, state as u32, cause))
    }

    fn uncontrollable(&self) -> Option<Failure> {
        let model = &self.subject.model;
        self.states().find_map(|state| {
            let moves = self.graph.moves(state);
            let can_force =
                || moves.clone().any(|(event, target)| target != REFUSED && model[event].forcible);
            let refused = moves.clone().filter(|&(event, target)| {
                target == REFUSED
                    && (model.is_uncontrollable(event) || model.is_tick(event) && !can_force())
            });
            let (event, _) = refused.min()?;
            Some(failure_at(self.graph, state, Cause::Refuses(event)))
        })
    }

    fn breaking(&self, breach: &Breach) -> Option<Failure> {
        let [before, after] = [&breach.before, &breach.after].map(|it| self.graph.evaluate(it));
        let breaks = |&(event, target): &(EventId, u32)| {
            target != REFUSED && after[target as usize] && breach.events.contains(&event)
        };
        let (state, (event, _)) = (self.states().filter(|&state| before[state as usize]))
            .find_map(|state| Some((state, self.graph.moves(state).filter(breaks).min()?)))?;
        let mut failure = failure_at(self.graph, state, Cause::Breaks);
        failure.trace.push(event);
        Some(failure)
    }

    fn blocking(&self, goal: &Expr) -> Result<Option<Failure>, Stop> {
        let mut reaches = self.graph.evaluate(goal);
        let predecessors = self.graph.predecessors(self.budget)?;
        let mut pending: Vec<_> = self.states().filter(|&state| reaches[state as usize]).collect();
        let mut pace = Pace::new(self.budget);
        while let Some(state) = pending.pop() {
            pace.step()?;
            for &source in predecessors.of(state) {
                if !std::mem::replace(&mut reaches[source as usize], true) {
                    pending.push(source);
                }
            }
        }
        Ok(self.first(&reaches, false, Cause::Blocks))
    }
}
