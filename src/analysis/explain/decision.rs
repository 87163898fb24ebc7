//! Why the supervisor allows, refuses or forces one event after one run.

use crate::analysis::conflict::{Cause, all_members, minimal, system_of, with_dependencies};
use crate::analysis::story::Story;
use crate::analysis::{Effort, Simulator};
use crate::budget::{Budget, Stop};
use crate::lower::{Refusal, System};
use crate::model::{EventId, Member, RequirementId, Rule};
use crate::synth::{self, Denial, Engine};

pub struct Ruling {
    pub event: EventId,
    pub outcome: Outcome,
    /// A minimal set whose own supervisor refuses the event too, or `tick` where the event is forced.
    pub cause: Cause,
    /// What would follow the refused move, where that move is legal in itself.
    pub story: Option<Story>,
    /// Where the event could preempt a denied `tick`: the other commands that help with that.
    pub alternatives: Vec<EventId>,
}

pub enum Outcome {
    Allowed,
    /// Allowed, and it leaves fewer commands to issue before `tick`, which is denied for this reason.
    Forced(Denial),
    Denied(Denial),
}

impl Ruling {
    /// Explains what the simulator's supervisor does with the event where it stands.
    pub fn new(
        simulator: &Simulator,
        event: EventId,
        engine: Engine,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let model = &simulator.model;
        let could_force = simulator.forced().contains(&event);
        let mut alternatives =
            if could_force { simulator.helpful_commands(budget)? } else { Vec::new() };
        let preempted = model.tick().filter(|_| alternatives.contains(&event));
        alternatives.retain(|&other| other != event);
        let refused = preempted.unwrap_or(event);
        let Err(denial) = simulator.attempt(refused) else {
            let (outcome, cause) = (Outcome::Allowed, Cause::default());
            return Ok(Self { event, outcome, cause, story: None, alternatives });
        };
        let outcome = match preempted {
            Some(_) => Outcome::Forced(denial.clone()),
            None => Outcome::Denied(denial.clone()),
        };
        if simulator.subject().is_some() {
            // A file gives no reason but what refuses the move.
            let members = match denial {
                Denial::Refused(Refusal::Spec(id)) if id.index() >= model.components.len() => None,
                _ => culprit(&simulator.system, &denial),
            };
            let cause = Cause { members: members.into_iter().collect(), ..Cause::default() };
            return Ok(Self { event, outcome, cause, story: None, alternatives });
        }
        let run = simulator.events().clone().then(refused);
        let suspects = match culprit(&simulator.system, &denial) {
            Some(member) => with_dependencies(model, member),
            None if denial == Denial::Ineligible => Default::default(),
            None => all_members(model),
        };
        // With fewer members a supervisor allows more, so only the last event can be refused.
        let work = simulator.supervisor().map_or(0, |supervisor| supervisor.work);
        let cause = minimal(model, suspects, Effort { engine, work }, budget, |system, budget| {
            let supervisor = synth::explore(system, engine, budget)?.supervisor(budget)?;
            let Some(supervisor) = supervisor else { return Ok(false) };
            Ok(Simulator::supervised(supervisor.into()).take_all(&run, budget)?.is_some())
        })?;
        let story = match denial {
            Denial::Losing(_) => {
                Story::tell(&system_of(model, &cause.members), &run, engine, budget)?
            }
            _ => None,
        };
        Ok(Self { event, outcome, cause, story, alternatives })
    }

    pub fn allowed(&self) -> bool {
        !matches!(self.outcome, Outcome::Denied(_))
    }
}

/// The member that the move itself breaks, whatever the others are. A cover is not one, as its goal
/// depends on the marks of every spec.
fn culprit(system: &System, denial: &Denial) -> Option<Member> {
    let is_cover = |id: RequirementId| matches!(system.model[id].rule, Rule::Cover { .. });
    denial
        .member(system)
        .filter(|&member| !matches!(member, Member::Requirement(id) if is_cover(id)))
}
