//! A state together with its deadline counters.

use super::{Refusal, Step, System, Timer};
use crate::model::{Atom, EventId, Member, RequirementId, Role, VariableId};

/// Where a supervised run stands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub state: Vec<u32>,
    /// One for each deadline.
    pub counters: Vec<u32>,
}

/// Why an event does not happen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Denial {
    Ineligible,
    Refused(Refusal),
    /// The move itself misses this deadline.
    Late(usize),
    /// The move is legal, but no supervisor could keep every promise from where it leads.
    Losing(Position),
}

impl Denial {
    /// What the move itself breaks.
    pub fn member(&self, system: &System) -> Option<Member> {
        match *self {
            Self::Refused(Refusal::Spec(id)) => Some(Member::Spec(id)),
            Self::Refused(Refusal::Requirement(id)) => Some(Member::Requirement(id)),
            Self::Late(deadline) => {
                Some(Member::Requirement(system.deadlines[deadline].requirement))
            }
            _ => None,
        }
    }
}

impl Position {
    pub fn initial(system: &System) -> Self {
        Self { state: system.initial(), counters: vec![0; system.deadlines.len()] }
    }

    /// The move under every rule and bound, without looking ahead.
    pub fn after(&self, system: &System, event: EventId) -> Result<Self, Denial> {
        let state = match system.step(event, &self.state) {
            Step::Moved(state) => state,
            Step::Refused(refusal) => return Err(Denial::Refused(refusal)),
            Step::Ineligible | Step::OutOfRange(..) => return Err(Denial::Ineligible),
        };
        let mut counters = self.counters.clone();
        for (index, (deadline, counter)) in system.deadlines.iter().zip(&mut counters).enumerate() {
            let count = system.count(deadline, *counter, &self.state, event, &state);
            *counter = count.after;
            if count.arriving > deadline.bound {
                return Err(Denial::Late(index));
            }
        }
        Ok(Self { state, counters })
    }

    pub fn slack(&self, system: &System) -> Vec<u32> {
        system
            .deadlines
            .iter()
            .zip(&self.counters)
            .map(|(deadline, counter)| deadline.bound - counter)
            .collect()
    }

    /// The index of each deadline that is not met.
    pub fn waiting(&self, system: &System) -> impl Iterator<Item = usize> {
        let waits = |&index: &usize| !system.holds(&system.deadlines[index].met, &self.state);
        (0..system.deadlines.len()).filter(waits)
    }

    /// Activities and variables, running timers, and running counters, a line for each kind.
    pub fn caption(&self, system: &System) -> String {
        let model = &system.model;
        let located = model
            .component_ids()
            .filter(|&id| model[id].states.len() > 1 || model.components.len() == 1);
        let mut places: Vec<_> = located.map(|id| (id, system.location(id, &self.state))).collect();
        places.sort_by_key(|&(id, _)| model[id].role != Role::Plant);
        let activities =
            places.iter().map(|&(id, state)| model[id].states[state.index()].name.clone());
        let variables = (0..).map(VariableId).zip(&model.variables);
        let values = variables
            .filter(|&(id, variable)| variable.min < variable.max && model.is_written(id))
            .map(|(id, variable)| {
                format!(
                    "{} = {}",
                    variable.name,
                    variable.format(system.read(Atom::Variable(id), &self.state))
                )
            });
        let running = model.event_ids().filter(|&id| {
            model[id].default_timer() > 0 && system.keeps_value(Timer::Event(id), &self.state)
        });
        let timers = running.map(|id| {
            format!(
                "{}: {}{}",
                model[id].name,
                model[id].default_timer() - self.state[system.elapsed_field(id)],
                if system.is_paused(id, &self.state) { " paused" } else { "" }
            )
        });
        let progress = |id: RequirementId, count: u32, most: u32| {
            let name = model[id].name.clone().unwrap_or_else(|| format!("require #{}", id.0 + 1));
            format!("{name} {count}/{most}")
        };
        let dwells = system.dwells.iter().filter(|it| system.is_running(it.timer(), &self.state));
        let dwells = dwells.map(|dwell| {
            progress(dwell.requirement, self.state[system.timer_field(dwell.timer())], dwell.ticks)
        });
        let counters =
            self.waiting(system).map(|index| (&system.deadlines[index], self.counters[index]));
        let counters = counters
            .map(|(deadline, counter)| progress(deadline.requirement, counter, deadline.bound))
            .chain(dwells);
        let lines: [Vec<String>; 4] =
            [activities.collect(), values.collect(), timers.collect(), counters.collect()];
        lines
            .iter()
            .filter(|line| !line.is_empty())
            .map(|line| line.join(", "))
            .collect::<Vec<_>>()
            .join("\n")
    }
}
