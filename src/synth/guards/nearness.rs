//! What it costs a rule to name each quantity. A reader expects the model's own `let`s, and the
//! components near the event.

use std::collections::VecDeque;

use super::{Kind, Quantity, Topic, Vocabulary};
use crate::lower::{FieldKind, System, Timer};
use crate::model::{ComponentId, EventId, Expr, RequirementId};

/// A plain test of the event's own component costs 1.
const PER_STEP: f64 = 0.1;
const FARTHEST: u32 = 5;
const DEFINITION: f64 = -0.15;
const TIME: f64 = 0.15;
const HIDDEN: f64 = 0.6;

pub struct Nearness<'a> {
    vocabulary: &'a Vocabulary,
    /// The components of each event and of each requirement, and for each component its links.
    links: Vec<Vec<ComponentId>>,
    links_of: Vec<Vec<usize>>,
    /// Each quantity with the components that it tells of.
    owners: Vec<(Quantity, Vec<ComponentId>)>,
}

fn read_by(system: &System, expr: &Expr) -> Vec<ComponentId> {
    let mut found = Vec::new();
    expr.for_each_atom(&mut |atom| found.extend(system.model.owner(atom)));
    found
}

fn of_event(system: &System, event: EventId) -> Vec<ComponentId> {
    [system.enablers(event), system.moves[event.index()].specs.clone()].concat()
}

fn of_requirement(system: &System, id: RequirementId) -> Vec<ComponentId> {
    let rule = &system.model[id].rule;
    let read = rule.conditions().into_iter().flat_map(|it| read_by(system, it));
    read.chain(rule.events().into_iter().flat_map(|it| system.moves[it.index()].plants.clone()))
        .collect()
}

impl<'a> Nearness<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        let (system, model) = (&*vocabulary.system, &vocabulary.system.model);
        let events =
            model.event_ids().filter(|&id| !model.is_tick(id)).map(|id| of_event(system, id));
        let links: Vec<_> =
            events.chain(model.requirement_ids().map(|id| of_requirement(system, id))).collect();
        let mut links_of = vec![Vec::new(); model.components.len()];
        for (link, members) in links.iter().enumerate() {
            members.iter().for_each(|id| links_of[id.index()].push(link));
        }
        let owners = |quantity| match vocabulary.kind(quantity) {
            Kind::Field(_, FieldKind::Location(id)) => vec![id],
            Kind::Field(_, FieldKind::Variable(id)) => vec![model[id].owner],
            Kind::Field(_, FieldKind::Elapsed(Timer::Event(id))) => {
                system.moves[id.index()].plants.clone()
            }
            Kind::Field(
                _,
                FieldKind::Elapsed(Timer::Dwell(id))
                | FieldKind::Waiting(id)
                | FieldKind::Waited(id),
            ) => of_requirement(system, id),
            Kind::Counter(deadline) => {
                of_requirement(system, system.deadlines[deadline].requirement)
            }
            Kind::Definition(definition) => read_by(system, &definition.value),
        };
        let owners = vocabulary.quantities().map(|it| (it, owners(it))).collect();
        Self { vocabulary, links, links_of, owners }
    }

    /// The quantities that the topic may name, the cheapest first.
    pub fn costs(&self, topic: Topic) -> Vec<(Quantity, f64)> {
        let (vocabulary, distances) = (self.vocabulary, self.distances(topic));
        let cost = |(quantity, owners): &(Quantity, Vec<ComponentId>)| {
            let own = match vocabulary.kind(*quantity) {
                Kind::Definition(_) => DEFINITION,
                Kind::Field(_, FieldKind::Variable(id))
                    if !vocabulary.system.model.is_written(id) =>
                {
                    HIDDEN
                }
                Kind::Field(_, FieldKind::Variable(_) | FieldKind::Location(_)) => 0.0,
                // In a first state the times and the waits follow from the rest.
                _ if topic == Topic::Start => return None,
                _ => TIME,
            };
            let distance = owners.iter().map(|id| distances[id.index()]).min().unwrap_or(FARTHEST);
            Some((*quantity, 1.0 + own + PER_STEP * f64::from(distance)))
        };
        let mut costs: Vec<_> = self.owners.iter().filter_map(cost).collect();
        costs.sort_by(|a, b| a.1.total_cmp(&b.1));
        costs
    }

    /// How many links lie between the event and each component.
    fn distances(&self, topic: Topic) -> Vec<u32> {
        let Topic::Allow(event) = topic else { return vec![0; self.links_of.len()] };
        let (mut distances, mut crossed) =
            (vec![FARTHEST; self.links_of.len()], vec![false; self.links.len()]);
        let plants = &self.vocabulary.system.moves[event.index()].plants;
        let mut pending: VecDeque<_> = plants.iter().map(|&id| (id, 0)).collect();
        while let Some((id, distance)) = pending.pop_front() {
            if distance < distances[id.index()] {
                distances[id.index()] = distance;
                for &link in &self.links_of[id.index()] {
                    if !std::mem::replace(&mut crossed[link], true) {
                        pending.extend(self.links[link].iter().map(|&next| (next, distance + 1)));
                    }
                }
            }
        }
        distances
    }
}
