//! The events that bear on a requirement.
//!
//! Without its requirements a model often falls into parts that share only `tick`. A part that can
//! rest in its first state, and never stops time, neither adds to what the others do nor takes from
//! it. A requirement that does not read it can be checked while it rests, with the same runs.

use super::Subject;
use crate::lower::{System, components};
use crate::model::{ComponentId, EventId, Expr, RequirementId, Role, Rule, Start};

pub struct Parts<'a> {
    subject: &'a Subject,
    /// For each component, the number of its part.
    parts: Vec<u32>,
    /// For each such number, whether the part must always be taken along.
    is_restless: Vec<bool>,
}

fn owners(system: &System, condition: &Expr, found: &mut Vec<ComponentId>) {
    condition.for_each_atom(&mut |atom| found.extend(system.model.owner(atom)));
}

/// The components that take part in the event, or that it reads.
fn concerned(system: &System, event: EventId) -> Vec<ComponentId> {
    let moved = &system.moves[event.index()];
    with_what_they_read(system, event, [&moved.plants[..], &moved.specs].concat())
}

fn with_what_they_read(
    system: &System,
    event: EventId,
    mut found: Vec<ComponentId>,
) -> Vec<ComponentId> {
    let model = &system.model;
    for edge in found.clone().into_iter().flat_map(|id| model[id].edges_on(event)) {
        owners(system, &edge.guard, &mut found);
        edge.updates.iter().for_each(|(_, value)| owners(system, value, &mut found));
    }
    owners(system, &model[event].paused, &mut found);
    found
}

impl<'a> Parts<'a> {
    pub fn new(subject: &'a Subject) -> Self {
        let (system, model) = (&subject.system, &subject.system.model);
        let mut neighbours = vec![Vec::new(); model.components.len()];
        let mut restless = Vec::new();
        let first = system.first_state(&[]);
        for event in model.event_ids() {
            if model.is_tick(event) {
                // An input's own `tick` edges change nothing while it rests. What others read on a
                // tick is needed whenever time passes.
                let moved = &system.moves[event.index()];
                let ticking = moved.plants.iter().chain(&moved.specs).copied();
                let others = ticking.filter(|&id| model.input(id).is_none());
                restless.extend(with_what_they_read(system, event, others.collect()));
                continue;
            }
            let concerned = concerned(system, event);
            for pair in concerned.windows(2) {
                neighbours[pair[0].index()].push(pair[1].0);
                neighbours[pair[1].index()].push(pair[0].0);
            }
            // An event that falls due must happen, and time stops if a spec refuses it.
            let may_be_refused = concerned.iter().any(|&id| model[id].role == Role::Spec);
            let may_run = model.has_open_start() || system.enabled(event, &first);
            if model[event].upper.is_some() && (may_run || may_be_refused) {
                restless.extend(concerned.first());
            }
        }
        let parts = components(neighbours.len(), |id| neighbours[id as usize].iter().copied());
        let mut is_restless = vec![false; parts.len()];
        restless
            .into_iter()
            .for_each(|id: ComponentId| is_restless[parts[id.index()] as usize] = true);
        Self { subject, parts, is_restless }
    }

    /// For each event, whether it bears on the requirement. `None` where all may.
    pub fn bearing_on(&self, id: RequirementId) -> Option<Vec<bool>> {
        let (system, model) = (&self.subject.system, &self.subject.model);
        let events = match &model[id].rule {
            // The rules of a supervisor may tie any parts together.
            _ if system.rules.is_some() => return None,
            // Marks are of the whole state, and an untimed wait counts the events of every part.
            Rule::Cover { .. } => return None,
            rule if !model.timed && (!rule.refuses() || rule.dwell().is_some()) => return None,
            Rule::OnlyWhen { events, .. } | Rule::Reach { start: Start::After(events), .. } => {
                events.clone()
            }
            Rule::Respond { responses, triggers, .. } => [&responses[..], triggers].concat(),
            Rule::Never(_) | Rule::Hold { .. } | Rule::Reach { .. } => Vec::new(),
        };
        let mut read: Vec<_> = events.into_iter().flat_map(|it| concerned(system, it)).collect();
        model[id].rule.conditions().into_iter().for_each(|it| owners(system, it, &mut read));
        let mut is_needed = self.is_restless.clone();
        read.into_iter().for_each(|id| is_needed[self.parts[id.index()] as usize] = true);
        let bears = |event: EventId| {
            let mut plants = system.moves[event.index()].plants.iter();
            model.is_tick(event) || plants.all(|id| is_needed[self.parts[id.index()] as usize])
        };
        let bearing: Vec<_> = model.event_ids().map(bears).collect();
        bearing.contains(&false).then_some(bearing)
    }
}
