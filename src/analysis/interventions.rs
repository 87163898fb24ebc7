//! What a supervisor does to each event, over all its runs.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::lower::Position;
use crate::model::EventId;
use crate::synth::{Control, Occurs, Supervisor};

/// Positions times events times fields of a state: a few milliseconds of work.
const MOST_FIELDS_FOLLOWED: usize = 500_000;

/// `tick` is in none of the lists, and an event that is never allowed in no other.
pub struct Interventions {
    /// Empty for a large supervisor, which is not searched.
    pub never_allowed: Vec<EventId>,
    pub disabled: Vec<EventId>,
    pub disabled_when_late: Vec<EventId>,
    pub forced: Vec<EventId>,
    pub forced_when_late: Vec<EventId>,
    pub perhaps_disabled: Vec<EventId>,
    pub perhaps_forced: Vec<EventId>,
}

impl Interventions {
    pub fn has_any(&self) -> bool {
        let disabled =
            [&self.never_allowed, &self.disabled, &self.disabled_when_late, &self.perhaps_disabled];
        let forced = [&self.forced, &self.forced_when_late, &self.perhaps_forced];
        disabled.into_iter().chain(forced).any(|events| !events.is_empty())
    }

    pub fn of(supervisor: &Supervisor, control: &[Control]) -> Self {
        let model = &supervisor.system.model;
        let never = never_allowed(supervisor, control).unwrap_or_default();
        let events = |action: fn(&Control) -> Occurs, when: Occurs| {
            let concerned = model.event_ids().filter(|&event| {
                !model.is_tick(event)
                    && !never.contains(&event)
                    && action(&control[event.index()]) == when
            });
            concerned.collect()
        };
        Self {
            never_allowed: never.iter().copied().collect(),
            disabled: events(|control| control.disabled, Occurs::Certainly),
            disabled_when_late: events(|control| control.disabled, Occurs::WhenLate),
            forced: events(|control| control.forced, Occurs::Certainly),
            forced_when_late: events(|control| control.forced, Occurs::WhenLate),
            perhaps_disabled: events(|control| control.disabled, Occurs::Perhaps),
            perhaps_forced: events(|control| control.forced, Occurs::Perhaps),
        }
    }
}

/// The events that it disables wherever they come up, which mostly points to a wrong rule: a
/// supervisor that starts nothing keeps nearly any. `None` where its runs are too many to follow.
fn never_allowed(supervisor: &Supervisor, control: &[Control]) -> Option<BTreeSet<EventId>> {
    let model = &supervisor.system.model;
    let disabled = |&event: &EventId| {
        !model.is_tick(event) && control[event.index()].disabled == Occurs::Certainly
    };
    let mut suspects: BTreeSet<_> = model.event_ids().filter(disabled).collect();
    if model.has_open_start() {
        return None;
    }
    let start = Position::initial(&supervisor.system);
    let fields = start.state.len() + start.counters.len() + model.requirements.len();
    let most = MOST_FIELDS_FOLLOWED / (1 + model.events.len() * fields);
    let (mut seen, mut pending) = (FxHashSet::from_iter([start.clone()]), vec![start]);
    while !suspects.is_empty()
        && let Some(position) = pending.pop()
    {
        if seen.len() > most {
            return None;
        }
        for event in model.event_ids() {
            if let Ok(next) = supervisor.step(&position, event) {
                suspects.remove(&event);
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
    }
    Some(suspects)
}
