//! Each event's move as a formula over only the fields that it touches. This mirrors `System::step`.
//!
//! Two facts about reachable states keep the formulas local: a disabled event's timer is 0, and no
//! wait runs where its condition holds. A `never` is not part of any formula; it is a set of states
//! that searches stay out of.

use rustc_hash::FxHashMap;

use super::bdd::{Bdd, Moves, Relation, When};
use super::space::{Space, literals};
use super::word::Word;
use crate::budget::Stop;
use crate::lower::{Deadline, FieldId};
use crate::model::{Comparison, ComponentId, Edge, EventId, Expr, Operator, VariableId};

#[derive(Clone)]
pub struct Transition {
    pub event: EventId,
    /// Where the plant can do the event.
    pub eligible: Bdd,
    /// Over the state and the next values of the bits that it writes.
    pub formula: Bdd,
    /// The fields that it writes.
    pub written: Vec<FieldId>,
    /// Their bits, and those of each slack that it writes, sorted.
    pub bits: Vec<u32>,
    pub relation: Relation,
}

/// A formula under construction.
#[derive(Default)]
struct Parts {
    terms: Vec<Bdd>,
    written: Vec<FieldId>,
}

struct Builder<'a> {
    space: &'a Space,
    /// One for each event.
    enabled: Vec<Bdd>,
    /// The events that have a timer.
    timed: Vec<EventId>,
    /// For each field, the events with a timer whose enabling reads it.
    timers_reading: Vec<Vec<EventId>>,
    /// Each deadline that has a wait, with where the wait ends and the sorted fields that say so.
    waits: Vec<(&'a Deadline, Bdd, Vec<FieldId>)>,
}

impl Space {
    /// One for each event.
    pub fn transitions(&self) -> Result<Vec<Transition>, Stop> {
        let builder = Builder::new(self)?;
        self.system.model.event_ids().map(|event| builder.transition(event)).collect()
    }

    pub fn moves<'a>(
        &self,
        transitions: impl IntoIterator<Item = &'a Transition>,
    ) -> Result<Moves, Stop> {
        let (mut local, mut threaded) = (Vec::new(), Vec::new());
        for transition in transitions {
            let counts = |&field: &FieldId| {
                self.layout.is_wide(field) && field < self.system.elapsed_field(EventId(0))
            };
            let deep = self.system.model.is_tick(transition.event)
                || transition.written.iter().any(counts);
            if deep { &mut threaded } else { &mut local }.push(transition.relation.clone());
        }
        self.kernel.moves(local, threaded)
    }

    /// Where the event is eligible, and a plant's update would leave its range.
    pub fn overflowing(&self, transition: &Transition) -> Result<Bdd, Stop> {
        let mut parts = Parts::default();
        for &plant in &self.system.moves[transition.event.index()].plants {
            self.follow(plant, transition.event, &mut parts)?;
        }
        let written = self.layout.bits_of(parts.written);
        let relation = self.kernel.relation(&self.kernel.all(parts.terms)?, &written)?;
        self.kernel.minus(&transition.eligible, &self.kernel.sources(&relation)?)
    }

    /// Where the event is eligible, and a spec or an `only when` refuses it.
    pub fn refusing(&self, transition: &Transition) -> Result<Bdd, Stop> {
        self.kernel.minus(&transition.eligible, &self.kernel.sources(&transition.relation)?)
    }

    fn enabled(&self, event: EventId) -> Result<Bdd, Stop> {
        let (system, kernel) = (&self.system, &self.kernel);
        let plants = &system.moves[event.index()].plants;
        let mut terms = vec![Bdd::constant(!plants.is_empty() || system.model.is_tick(event))];
        for &plant in plants {
            let location = system.location_field(plant);
            let mut ways = Vec::new();
            for edges in alike(system.model[plant].edges_on(event)) {
                let sources = edges.iter().map(|edge| self.is(location, When::Now, edge.source.0));
                let sources = kernel.any(sources.collect::<Result<_, _>>()?)?;
                ways.push(kernel.and(&sources, &self.predicate(&edges[0].guard)?)?);
            }
            terms.push(kernel.any(ways)?);
        }
        kernel.all(terms)
    }

    /// Adds that the component takes one of its edges for the event.
    fn follow(
        &self,
        component: ComponentId,
        event: EventId,
        parts: &mut Parts,
    ) -> Result<(), Stop> {
        let (system, kernel) = (&self.system, &self.kernel);
        let edges = system.model[component].edges_on(event);
        let location = system.location_field(component);
        let from = self.layout.field(location);
        let moves = edges.iter().any(|edge| edge.source != edge.target);
        let to = if moves { from } else { &[] };
        let mut variables: Vec<_> =
            edges.iter().flat_map(|edge| &edge.updates).map(|(id, _)| *id).collect();
        variables.sort_unstable();
        variables.dedup();

        let mut ways = Vec::new();
        for edges in alike(edges) {
            let jumps = edges.iter().map(|edge| {
                let source = literals(from, When::Now, edge.source.0);
                kernel.cube(source.chain(literals(to, When::Next, edge.target.0)))
            });
            let jumps = kernel.any(jumps.collect::<Result<_, _>>()?)?;
            let mut terms = vec![jumps, self.predicate(&edges[0].guard)?];
            for &variable in &variables {
                let update = edges[0].updates.iter().find(|(id, _)| *id == variable);
                terms.push(self.update(variable, update.map(|(_, value)| value))?);
            }
            ways.push(kernel.all(terms)?);
        }
        parts.terms.push(kernel.any(ways)?);
        parts.written.extend(moves.then_some(location));
        parts.written.extend(variables.into_iter().map(|id| system.variable_field(id)));
        Ok(())
    }

    /// The variable takes the value, which is in its range, or keeps the one it has.
    fn update(&self, variable: VariableId, value: Option<&Expr>) -> Result<Bdd, Stop> {
        let (kernel, field) = (&self.kernel, self.system.variable_field(variable));
        let bits = self.layout.field(field);
        let Some(value) = value else { return kernel.assign(bits, &self.field(field)?) };
        let value = self.number(value)?;
        let range = &self.system.model[variable];
        let (min, max) = (Word::constant(range.min.into()), Word::constant(range.max.into()));
        kernel.all(vec![
            kernel.compare(&value, Comparison::GreaterOrEqual, &min)?,
            kernel.compare(&value, Comparison::LessOrEqual, &max)?,
            kernel.assign(bits, &kernel.calculate(&value, Operator::Subtract, &min)?)?,
        ])
    }
}

/// The edges, in groups that have the same guard and updates.
fn alike(edges: &[Edge]) -> Vec<Vec<&Edge>> {
    let mut places = FxHashMap::default();
    let mut groups = Vec::new();
    for edge in edges {
        let place = *places.entry((&edge.guard, &edge.updates)).or_insert_with(|| {
            groups.push(Vec::new());
            groups.len() - 1
        });
        groups[place].push(edge);
    }
    groups
}

impl<'a> Builder<'a> {
    fn new(space: &'a Space) -> Result<Self, Stop> {
        let system = &space.system;
        let events = system.model.event_ids();
        let enabled = events.clone().map(|event| space.enabled(event)).collect::<Result<_, _>>()?;
        let timed: Vec<_> = events.filter(|&id| system.model[id].default_timer() > 0).collect();
        let mut timers_reading = vec![Vec::new(); system.fields.len()];
        for &event in &timed {
            system.fields_enabling(event).into_iter().for_each(|id| timers_reading[id].push(event));
        }
        let mut waits = Vec::new();
        for deadline in &system.deadlines {
            if let Some(wait) = &deadline.wait {
                waits.push((
                    deadline,
                    space.predicate(&wait.ends)?,
                    system.fields_read(&wait.ends),
                ));
            }
        }
        Ok(Self { space, enabled, timed, timers_reading, waits })
    }

    fn transition(&self, event: EventId) -> Result<Transition, Stop> {
        let Space { system, layout, kernel } = self.space;
        let participants = &system.moves[event.index()];
        let eligible = kernel.and(&self.enabled[event.index()], &self.timely(event)?)?;
        let terms = vec![eligible.clone(), self.space.predicate(&participants.permitted)?];
        let mut parts = Parts { terms, written: Vec::new() };
        for &component in participants.plants.iter().chain(&participants.specs) {
            self.space.follow(component, event, &mut parts)?;
        }
        let activities = kernel.all(parts.terms)?;
        let moved = parts.written.clone();
        parts.terms = vec![activities.clone()];
        if system.model.is_tick(event) {
            self.advance_timers(&moved, &mut parts)?;
        } else {
            self.reset_timers(event, &activities, &moved, &mut parts)?;
        }
        self.advance_waits(event, &moved, &mut parts)?;
        let formula = kernel.all(parts.terms)?;
        let bits = layout.bits_of(parts.written.iter().copied());
        let relation = kernel.relation(&formula, &bits)?;
        Ok(Transition { event, eligible, formula, written: parts.written, bits, relation })
    }

    /// Where the timers let the event happen.
    fn timely(&self, event: EventId) -> Result<Bdd, Stop> {
        let Space { system, kernel, .. } = self.space;
        if !system.model.is_tick(event) {
            let elapsed = self.space.field(system.elapsed_field(event))?;
            let lower = Word::constant(system.model[event].lower.into());
            return kernel.compare(&elapsed, Comparison::GreaterOrEqual, &lower);
        }
        let mut due = Vec::new();
        for other in system.model.event_ids() {
            if let Some(upper) = system.model[other].upper {
                let expired = self.space.is(system.elapsed_field(other), When::Now, upper)?;
                due.push(kernel.and(&expired, &self.enabled[other.index()])?);
            }
        }
        kernel.not(&kernel.any(due)?)
    }

    fn advance_timers(&self, moved: &[FieldId], parts: &mut Parts) -> Result<(), Stop> {
        let Space { system, layout, kernel } = self.space;
        let moved = layout.bits_of(moved.iter().copied());
        for &event in &self.timed {
            let (field, enabled) = (system.elapsed_field(event), &self.enabled[event.index()]);
            let later =
                kernel.calculate(&self.space.field(field)?, Operator::Add, &Word::constant(1))?;
            let later = kernel.at_most(&later, system.fields[field].max.into())?;
            let runs_on = kernel.and(enabled, &kernel.after(enabled, &moved)?)?;
            self.set_timer(field, &runs_on, &later, parts)?;
        }
        Ok(())
    }

    fn reset_timers(
        &self,
        event: EventId,
        activities: &Bdd,
        moved: &[FieldId],
        parts: &mut Parts,
    ) -> Result<(), Stop> {
        let Space { system, layout, kernel } = self.space;
        self.set_timer(system.elapsed_field(event), &Bdd::FALSE, &Word::constant(0), parts)?;
        let mut others: Vec<_> = moved.iter().flat_map(|&id| &self.timers_reading[id]).collect();
        others.sort_unstable();
        others.dedup();
        let moved = layout.bits_of(moved.iter().copied());
        for &other in others.into_iter().filter(|&&other| other != event) {
            let enabled = &self.enabled[other.index()];
            let racing = kernel.and(activities, enabled)?;
            if racing.is_empty() {
                continue;
            }
            let still_enabled = kernel.after(enabled, &moved)?;
            let disabling = kernel.minus(&racing, &still_enabled)?;
            if !disabling.is_empty() {
                let field = system.elapsed_field(other);
                let runs_on = if disabling == racing { Bdd::FALSE } else { still_enabled };
                self.set_timer(field, &runs_on, &self.space.field(field)?, parts)?;
            }
        }
        Ok(())
    }

    fn set_timer(
        &self,
        field: FieldId,
        runs_on: &Bdd,
        value: &Word,
        parts: &mut Parts,
    ) -> Result<(), Stop> {
        let kernel = &self.space.kernel;
        let running = kernel.assign(self.space.layout.field(field), value)?;
        parts.terms.push(kernel.choose(
            runs_on,
            &running,
            &self.space.is(field, When::Next, 0)?,
        )?);
        parts.written.push(field);
        Ok(())
    }

    fn advance_waits(
        &self,
        event: EventId,
        moved: &[FieldId],
        parts: &mut Parts,
    ) -> Result<(), Stop> {
        let Space { system, layout, kernel } = self.space;
        let moved_bits = layout.bits_of(moved.iter().copied());
        for (deadline, ends, read) in &self.waits {
            let field = system.waiting_field(deadline.requirement);
            let running = if deadline.wait.as_ref().is_some_and(|wait| wait.trigger == Some(event))
            {
                Bdd::TRUE
            } else if deadline.response == Some(event) {
                Bdd::FALSE
            } else if moved.iter().any(|field| read.binary_search(field).is_ok()) {
                self.space.is(field, When::Now, 1)?
            } else {
                continue;
            };
            let waiting = kernel.minus(&running, &kernel.after(ends, &moved_bits)?)?;
            parts.terms.push(kernel.assign(layout.field(field), &Word::truth(waiting))?);
            parts.written.push(field);
        }
        Ok(())
    }
}
