//! An order of the fields for decision diagrams, from what reads and writes what.

mod arrange;
mod indices;

use super::{FieldId, FieldKind, System, Timer};
use crate::model::{
    Atom, ComponentId, EventId, Expr, RequirementId, Role, Rule, Start, VariableId,
};

/// The fields that take room, with those that affect each other close together.
///
/// Names break the ties, so the order of the declarations makes no difference.
pub fn structural_order(system: &System) -> Vec<FieldId> {
    let model = &system.model;
    let mut fields: Vec<_> =
        (0..system.fields.len()).filter(|&field| system.fields[field].max > 0).collect();
    fields.sort_by_key(|&field| match system.fields[field].kind {
        FieldKind::Location(id) => (0, model[id].name.as_str()),
        FieldKind::Variable(id) => (0, model[id].name.as_str()),
        FieldKind::Elapsed(Timer::Event(id)) => (1, model[id].name.as_str()),
        FieldKind::Elapsed(Timer::Dwell(id)) | FieldKind::Waiting(id) => (2, model[id].title()),
        FieldKind::Waited(id) => (3, model[id].title()),
    });
    let (leaders, followers): (Vec<_>, Vec<_>) = fields.into_iter().partition(|&field| {
        matches!(system.fields[field].kind, FieldKind::Location(_) | FieldKind::Variable(_))
    });

    let mut vertices = vec![None; system.fields.len()];
    leaders.iter().enumerate().for_each(|(vertex, &field)| vertices[field] = Some(vertex));
    let as_vertices = |fields: Vec<FieldId>| fields.into_iter().filter_map(|id| vertices[id]);
    let overseen: Vec<_> = model.component_ids().map(|id| overseen(system, id)).collect();
    let links = links(system, &overseen).into_iter().map(|link| as_vertices(link).collect());
    // Saturation works from the last field up, and is quickest when that follows the flow of work.
    let sources: Vec<_> = as_vertices(first_to_move(system)).collect();
    // Those who oversee do best amid the rest, so they count as holding nothing.
    let bits = |&field: &FieldId| match system.fields[field].kind {
        FieldKind::Location(id) if overseen[id.index()].is_some() => 0,
        FieldKind::Variable(id) if overseen[model[id].owner.index()].is_some() => 0,
        _ => system.fields[field].bits() as usize,
    };
    let bits: Vec<_> = leaders.iter().map(bits).collect();
    let places = arrange::places(&bits, links.collect(), &sources);
    let places = indices::ahead_of_their_tables(system, &vertices, places);

    // A timer or a wait comes right after the last field that decides what becomes of it.
    let anchors = followers.into_iter().map(|field| {
        let deciding = match system.fields[field].kind {
            FieldKind::Elapsed(timer) => system.fields_running(timer),
            FieldKind::Waiting(id) | FieldKind::Waited(id) => deadline_fields(system, id),
            FieldKind::Location(_) | FieldKind::Variable(_) => Vec::new(),
        };
        (as_vertices(deciding).map(|vertex| places[vertex]).max().unwrap_or(usize::MAX), field)
    });
    let mut order: Vec<_> = places.iter().copied().zip(leaders).chain(anchors).collect();
    order.sort_by_key(|&(place, _)| place);
    order.into_iter().map(|(_, field)| field).collect()
}

impl System {
    /// Sorted.
    pub fn fields_read(&self, expr: &Expr) -> Vec<FieldId> {
        let mut fields = Vec::new();
        expr.for_each_atom(&mut |atom| match atom {
            Atom::At(component, _) => fields.push(self.location_field(component)),
            Atom::Variable(id) => fields.push(self.variable_field(id)),
            Atom::Waiting(id) => fields.push(self.waiting_field(id)),
            Atom::Dwelt(id) => fields.push(self.timer_field(Timer::Dwell(id))),
            Atom::Gate(_) => {}
            Atom::Fresh => fields.extend(self.model.event_ids().map(|id| self.elapsed_field(id))),
        });
        distinct(fields)
    }

    /// The sorted fields that decide whether the timer runs, and whether it keeps its value.
    pub fn fields_running(&self, timer: Timer) -> Vec<FieldId> {
        match timer {
            Timer::Event(event) => {
                let pausing = self.fields_read(&self.model[event].paused);
                distinct([self.fields_enabling(event), pausing].concat())
            }
            Timer::Dwell(id) => self.fields_read(&self.dwell(id).condition),
        }
    }

    /// The sorted fields that decide whether the plants enable the event.
    fn fields_enabling(&self, event: EventId) -> Vec<FieldId> {
        let mut fields = Vec::new();
        for &plant in &self.moves[event.index()].plants {
            fields.push(self.location_field(plant));
            for edge in self.model[plant].edges_on(event) {
                fields.extend(self.fields_read(&edge.guard));
            }
        }
        distinct(fields)
    }
}

fn distinct(mut fields: Vec<FieldId>) -> Vec<FieldId> {
    fields.sort_unstable();
    fields.dedup();
    fields
}

/// The sets of fields that a move, a mark or a requirement ties together.
fn links(system: &System, overseen: &[Option<Vec<FieldId>>]) -> Vec<Vec<FieldId>> {
    let model = &system.model;
    let mut links: Vec<_> = overseen.iter().flatten().cloned().collect();
    for (event, parts) in model.event_ids().zip(&system.moves) {
        let components = parts.plants.iter().chain(&parts.specs);
        let each = components.map(|&component| match &overseen[component.index()] {
            Some(_) => own_fields(system, component),
            None => fields_moving(system, component, event),
        });
        let each =
            each.chain([&parts.permitted, &model[event].paused].map(|it| system.fields_read(it)));
        // `tick` moves its components side by side, and carries nothing from one to another.
        if model.is_tick(event) {
            links.extend(each);
        } else {
            links.push(each.flatten().collect());
        }
    }
    for id in model.component_ids() {
        let marks = model[id].states.iter().flat_map(|state| system.fields_read(&state.marked));
        links.push(marks.chain([system.location_field(id)]).collect());
    }
    for condition in std::iter::once(&system.forbidden).chain(&system.watched) {
        match condition {
            Expr::Or(terms) => links.extend(terms.iter().map(|term| system.fields_read(term))),
            single => links.push(system.fields_read(single)),
        }
    }
    links.extend(system.dwells.iter().map(|dwell| system.fields_read(&dwell.condition)));
    let deadlines = system.deadlines.iter();
    links.extend(deadlines.map(|deadline| deadline_fields(system, deadline.requirement)));
    links
}

/// For a spec that reads much of the model on every one of many events: all that it reads. That is
/// one link. As part of each event's link it would hide what else belongs together.
fn overseen(system: &System, id: ComponentId) -> Option<Vec<FieldId>> {
    const MANY: usize = 4;
    let spec = &system.model[id];
    let (mut all, own) = (Vec::new(), own_fields(system, id).len());
    if spec.role != Role::Spec || spec.alphabet.len() < MANY {
        return None;
    }
    for &event in &spec.alphabet {
        all.extend(Some(fields_moving(system, id, event)).filter(|it| it.len() >= own + MANY)?);
    }
    Some(distinct(all))
}

fn own_fields(system: &System, id: ComponentId) -> Vec<FieldId> {
    let variables = system.model[id].variables.iter().map(|&it| system.variable_field(it));
    variables.chain([system.location_field(id)]).collect()
}

/// What the component reads or writes on the event.
fn fields_moving(system: &System, component: ComponentId, event: EventId) -> Vec<FieldId> {
    let mut fields = vec![system.location_field(component)];
    for edge in system.model[component].edges_on(event) {
        fields.extend(system.fields_read(&edge.guard));
        for (variable, value) in &edge.updates {
            fields.push(system.variable_field(*variable));
            fields.extend(system.fields_read(value));
        }
    }
    distinct(fields)
}

/// The fields of the events that every participant has an edge for at the start.
fn first_to_move(system: &System) -> Vec<FieldId> {
    let (model, start) = (&system.model, system.first_state(&[]));
    let fits = |(variable, value): &(VariableId, Expr)| {
        model[*variable].offset(value.value(&|atom| system.read(atom, &start))).is_some()
    };
    let mut fields = Vec::new();
    for (event, parts) in model.event_ids().zip(&system.moves) {
        let components = parts.plants.iter().chain(&parts.specs).copied();
        let ready = |component| {
            system.edge(component, event, &start).is_some_and(|edge| edge.updates.iter().all(fits))
        };
        if !model.is_tick(event) && components.clone().all(ready) {
            fields.extend(components.flat_map(|component| fields_moving(system, component, event)));
        }
    }
    distinct(fields)
}

/// What starts and meets a deadline.
fn deadline_fields(system: &System, requirement: RequirementId) -> Vec<FieldId> {
    let rule = &system.model[requirement].rule;
    let events = match rule {
        Rule::Reach { start: Start::After(triggers), .. } => triggers.clone(),
        Rule::Respond { responses, triggers, .. } => [&responses[..], triggers].concat(),
        _ => Vec::new(),
    };
    let read = rule.conditions().into_iter().flat_map(|condition| system.fields_read(condition));
    read.chain(events.into_iter().flat_map(|event| system.fields_enabling(event))).collect()
}
