//! The plant, run one event at a time.

use std::sync::Arc;

use super::Pace;
use super::run::{Occurrence, position_after};
use super::verify::Subject;
use crate::budget::{Budget, Stop};
use crate::lower::System;
use crate::model::{EventId, Model, RequirementId, Rule};
use crate::synth::{Denial, Position, Supervisor};

#[derive(Clone)]
pub struct Simulator {
    /// The model as written.
    pub model: Arc<Model>,
    pub system: Arc<System>,
    supervisor: Option<Arc<Supervisor>>,
    events: Vec<EventId>,
    position: Position,
}

impl Simulator {
    pub fn supervised(supervisor: Arc<Supervisor>) -> Self {
        let system = supervisor.system.clone();
        Self::new(system.model.clone(), system, Some(supervisor))
    }

    /// Runs what verification checks: only the specs refuse events, and requirements are watched.
    pub fn unsupervised(subject: Subject) -> Self {
        Self::new(subject.model, subject.system, None)
    }

    fn new(model: Arc<Model>, system: Arc<System>, supervisor: Option<Arc<Supervisor>>) -> Self {
        let position = Position::initial(&system);
        Self { model, system, supervisor, events: Vec::new(), position }
    }

    pub fn is_supervised(&self) -> bool {
        self.supervisor.is_some()
    }

    /// The events taken so far.
    pub fn events(&self) -> &[EventId] {
        &self.events
    }

    pub fn position(&self) -> &Position {
        &self.position
    }

    /// Where the event would lead.
    pub fn attempt(&self, event: EventId) -> Result<Position, Denial> {
        match &self.supervisor {
            Some(supervisor) => supervisor.step(&self.position, event),
            None => Occurrence::take(&self.system, &self.position, event)
                .map(|occurrence| occurrence.to),
        }
    }

    pub fn take(&mut self, event: EventId) -> Result<(), Denial> {
        self.position = self.attempt(event)?;
        self.events.push(event);
        Ok(())
    }

    /// Takes the events up to the first that is denied.
    pub fn take_all(&mut self, events: &[EventId]) -> Result<(), (EventId, Denial)> {
        events.iter().try_for_each(|&event| self.take(event).map_err(|denial| (event, denial)))
    }

    /// Takes `count` events, each drawn evenly from those enabled, or fewer where none is.
    pub fn wander(
        &mut self,
        count: u64,
        random: &mut fastrand::Rng,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut pace = Pace::new(budget);
        for _ in 0..count {
            pace.step()?;
            let mut choices: Vec<_> = self.choices().collect();
            if choices.is_empty() {
                break;
            }
            let (event, position) =
                choices.swap_remove(random.u32(..choices.len() as u32) as usize);
            self.position = position;
            self.events.push(event);
        }
        Ok(())
    }

    /// Takes back the last `count` events, or all of them.
    pub fn undo(&mut self, count: usize) {
        self.events.truncate(self.events.len().saturating_sub(count));
        self.position = position_after(&self.system, &self.events);
    }

    pub fn enabled(&self) -> Vec<EventId> {
        self.choices().map(|(event, _)| event).collect()
    }

    /// What the plant could do now, and is not allowed to.
    pub fn disabled(&self) -> Vec<EventId> {
        self.model.event_ids().filter(|&event| self.is_disabled(event)).collect()
    }

    /// Whether the plant could tick, but is not allowed to.
    pub fn must_force(&self) -> bool {
        self.model.tick().is_some_and(|tick| self.is_disabled(tick))
    }

    /// The events of which one must be issued before the next tick.
    pub fn forced(&self) -> Vec<EventId> {
        let must_force = self.must_force();
        self.enabled()
            .into_iter()
            .filter(|&event| must_force && self.model[event].forcible)
            .collect()
    }

    /// Each `never` and `only when` that the move breaks. Under a supervisor there is none.
    pub fn broken_by(&self, occurrence: &Occurrence) -> Vec<RequirementId> {
        let before = |predicate| self.system.holds(predicate, &occurrence.from.state);
        let breaks = |&id: &RequirementId| match &self.model[id].rule {
            Rule::Never(states) => {
                !before(states) && self.system.holds(states, &occurrence.to.state)
            }
            Rule::OnlyWhen(event, condition) => *event == occurrence.event && !before(condition),
            _ => false,
        };
        self.model.requirement_ids().filter(breaks).collect()
    }

    fn choices(&self) -> impl Iterator<Item = (EventId, Position)> + '_ {
        self.model.event_ids().filter_map(|event| Some((event, self.attempt(event).ok()?)))
    }

    fn is_disabled(&self, event: EventId) -> bool {
        self.attempt(event).is_err_and(|denial| denial != Denial::Ineligible)
    }
}
