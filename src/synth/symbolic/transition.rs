//! Each event's move as a formula over only the fields that it touches. This mirrors `System::step`.
//!
//! Two facts about reachable states keep the formulas local: a timer is 0 unless it runs or is
//! paused, and no wait runs where its condition holds. A `never` is not part of any formula; it is a
//! set of states that searches stay out of.

use rustc_hash::FxHashMap;

use super::bdd::{Bdd, Moves, Relation, When};
use super::space::{Space, literals};
use super::word::Word;
use crate::budget::Stop;
use crate::lower::{Deadline, FieldId, Timer};
use crate::model::{Atom, Comparison, ComponentId, Edge, EventId, Expr, Operator, VariableId};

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
struct Conjunction {
    terms: Vec<Bdd>,
    written: Vec<FieldId>,
}

struct TimerFormulas {
    timer: Timer,
    field: FieldId,
    running: Bdd,
    /// Where it can be above 0.
    kept: Bdd,
}

struct Encoder<'a> {
    space: &'a Space,
    /// For each event, where it is enabled and not paused.
    running: Vec<Bdd>,
    /// Those that take room.
    timers: Vec<TimerFormulas>,
    /// For each field, the indices of the timers that depend on it.
    timers_reading: Vec<Vec<usize>>,
    /// Each deadline that has a wait, with where the wait ends and the sorted fields that say so.
    waits: Vec<(&'a Deadline, Bdd, Vec<FieldId>)>,
    /// For each event, where the rules of a supervisor let it happen. Empty without any.
    permits: Vec<Bdd>,
    /// Each deadline whose counter they read, with its field, where it is met and the sorted fields that say so.
    counters: Vec<(&'a Deadline, FieldId, Bdd, Vec<FieldId>)>,
}

impl Space {
    /// One for each event.
    pub fn transitions(&self) -> Result<Vec<Transition>, Stop> {
        let encoder = Encoder::new(self)?;
        self.system.model.event_ids().map(|event| encoder.transition(event)).collect()
    }

    /// The union of the transitions. Saturation carries `tick`, and whatever writes a wide activity
    /// or variable, down to the bits that change.
    pub fn moves<'a>(
        &self,
        transitions: impl IntoIterator<Item = &'a Transition>,
    ) -> Result<Moves, Stop> {
        let (mut local, mut carried) = (Vec::new(), Vec::new());
        for transition in transitions {
            let counts = |&field: &FieldId| {
                self.order.is_wide(field) && field < self.system.elapsed_field(EventId(0))
            };
            let deep = self.system.model.is_tick(transition.event)
                || transition.written.iter().any(counts);
            if deep { &mut carried } else { &mut local }.push(transition.relation.clone());
        }
        self.manager.moves(local, carried)
    }

    /// Where the event is eligible, and a plant's update would leave its range.
    pub fn overflowing(&self, transition: &Transition) -> Result<Bdd, Stop> {
        let mut parts = Conjunction::default();
        for &plant in &self.system.moves[transition.event.index()].plants {
            self.follow(plant, transition.event, &mut parts)?;
        }
        let written = self.order.bits_of(parts.written);
        let relation = self.manager.relation(&self.manager.all(parts.terms)?, &written)?;
        self.manager.minus(&transition.eligible, &self.manager.sources(&relation)?)
    }

    /// Where the event is eligible, and a spec, an `only when` or a `hold` refuses it.
    pub fn refusing(&self, transition: &Transition) -> Result<Bdd, Stop> {
        self.manager.minus(&transition.eligible, &self.manager.sources(&transition.relation)?)
    }

    /// Where each plant that lists the event offers an edge for it with a true guard.
    fn enabled(&self, event: EventId) -> Result<Bdd, Stop> {
        let (system, manager) = (&self.system, &self.manager);
        let plants = &system.moves[event.index()].plants;
        let mut terms = vec![Bdd::constant(!plants.is_empty() || system.model.is_tick(event))];
        for &plant in plants {
            let location = system.location_field(plant);
            let mut ways = Vec::new();
            for edges in alike(system.model[plant].edges_on(event)) {
                let sources = edges.iter().map(|edge| self.is(location, When::Now, edge.source.0));
                let sources = manager.any(sources.collect::<Result<_, _>>()?)?;
                ways.push(manager.and(&sources, &self.predicate(&edges[0].guard)?)?);
            }
            terms.push(manager.any(ways)?);
        }
        manager.all(terms)
    }

    /// Adds that the component takes one of its edges for the event.
    fn follow(
        &self,
        component: ComponentId,
        event: EventId,
        parts: &mut Conjunction,
    ) -> Result<(), Stop> {
        let (system, manager) = (&self.system, &self.manager);
        let edges = system.model[component].edges_on(event);
        let location = system.location_field(component);
        let from = self.order.field(location);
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
                manager.cube(source.chain(literals(to, When::Next, edge.target.0)))
            });
            let jumps = manager.any(jumps.collect::<Result<_, _>>()?)?;
            let mut terms = vec![jumps, self.predicate(&edges[0].guard)?];
            for &variable in &variables {
                let update = edges[0].updates.iter().find(|(id, _)| *id == variable);
                terms.push(self.update(variable, update.map(|(_, value)| value))?);
            }
            ways.push(manager.all(terms)?);
        }
        parts.terms.push(manager.any(ways)?);
        parts.written.extend(moves.then_some(location));
        parts.written.extend(variables.into_iter().map(|id| system.variable_field(id)));
        Ok(())
    }

    /// The variable takes the value, which is in its range, or keeps the one it has.
    fn update(&self, variable: VariableId, value: Option<&Expr>) -> Result<Bdd, Stop> {
        let (manager, field) = (&self.manager, self.system.variable_field(variable));
        let bits = self.order.field(field);
        let Some(value) = value else { return manager.assign(bits, &self.field(field)?) };
        let value = self.number(value)?;
        let range = &self.system.model[variable];
        let (min, max) = (Word::constant(range.min.into()), Word::constant(range.max.into()));
        manager.all(vec![
            manager.compare(&value, Comparison::GreaterOrEqual, &min)?,
            manager.compare(&value, Comparison::LessOrEqual, &max)?,
            manager.assign(bits, &manager.calculate(&value, Operator::Subtract, &min)?)?,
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

impl<'a> Encoder<'a> {
    fn new(space: &'a Space) -> Result<Self, Stop> {
        let system = &space.system;
        let (mut running, mut timers) = (Vec::new(), Vec::new());
        let mut timers_reading = vec![Vec::new(); system.fields.len()];
        for timer in system.timers() {
            let field = system.timer_field(timer);
            let (runs, kept) = match timer {
                Timer::Event(event) => {
                    let enabled = space.enabled(event)?;
                    let paused = space.predicate(&system.model[event].paused)?;
                    running.push(space.manager.minus(&enabled, &paused)?);
                    (running[event.index()].clone(), space.manager.or(&enabled, &paused)?)
                }
                Timer::Dwell(id) => {
                    let condition = space.predicate(&system.dwell(id).condition)?;
                    (condition.clone(), condition)
                }
            };
            if system.fields[field].max > 0 {
                let read = system.fields_running(timer);
                read.into_iter().for_each(|id| timers_reading[id].push(timers.len()));
                timers.push(TimerFormulas { timer, field, running: runs, kept });
            }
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
        let permits = space.conditions(system.rules.as_ref().map_or(&[], |it| &it.book.permits))?;
        let counter = |(deadline, field): (&'a Deadline, FieldId)| {
            Ok((
                deadline,
                field,
                space.predicate(&deadline.met)?,
                system.fields_read(&deadline.met),
            ))
        };
        let counters = system.counters().map(counter).collect::<Result<_, Stop>>()?;
        Ok(Self { space, running, timers, timers_reading, waits, permits, counters })
    }

    fn transition(&self, event: EventId) -> Result<Transition, Stop> {
        let Space { system, order, manager } = self.space;
        let participants = &system.moves[event.index()];
        let eligible = manager.and(&self.running[event.index()], &self.timely(event)?)?;
        let terms = vec![eligible.clone(), self.space.predicate(&participants.permitted)?];
        let mut parts = Conjunction { terms, written: Vec::new() };
        for &component in participants.plants.iter().chain(&participants.specs) {
            self.space.follow(component, event, &mut parts)?;
        }
        let activities = manager.all(parts.terms)?;
        let moved = parts.written.clone();
        parts.terms = vec![activities.clone()];
        self.keep_holds(&moved, &mut parts)?;
        if system.model.cost(event) > 0 {
            self.advance_timers(&moved, &mut parts)?;
        } else {
            self.reset_timers(event, &activities, &moved, &mut parts)?;
        }
        self.advance_waits(event, &moved, &mut parts)?;
        self.advance_counters(event, &mut parts)?;
        parts.terms.extend(self.permits.get(event.index()).cloned());
        let formula = manager.all(parts.terms)?;
        let bits = order.bits_of(parts.written.iter().copied());
        let relation = manager.relation(&formula, &bits)?;
        Ok(Transition { event, eligible, formula, written: parts.written, bits, relation })
    }

    /// Where the timers let the event happen.
    fn timely(&self, event: EventId) -> Result<Bdd, Stop> {
        let Space { system, manager, .. } = self.space;
        if !system.model.is_tick(event) {
            let elapsed = self.space.field(system.elapsed_field(event))?;
            let lower = Word::constant(system.model[event].lower.into());
            return manager.compare(&elapsed, Comparison::GreaterOrEqual, &lower);
        }
        let mut due = Vec::new();
        for other in system.model.event_ids() {
            if let Some(upper) = system.model[other].upper {
                let expired = self.space.is(system.elapsed_field(other), When::Now, upper)?;
                due.push(manager.and(&expired, &self.running[other.index()])?);
            }
        }
        manager.not(&manager.any(due)?)
    }

    /// The timers that depend on any of the fields.
    fn timers_affected(&self, moved: &[FieldId]) -> impl Iterator<Item = &TimerFormulas> {
        let mut indices: Vec<_> = moved.iter().flat_map(|&id| &self.timers_reading[id]).collect();
        indices.sort_unstable();
        indices.dedup();
        indices.into_iter().map(|&index| &self.timers[index])
    }

    /// Adds `condition → dwelt ∨ condition′`, for each `hold` that the move can end.
    fn keep_holds(&self, moved: &[FieldId], parts: &mut Conjunction) -> Result<(), Stop> {
        let Space { system, order, manager } = self.space;
        let moved_bits = order.bits_of(moved.iter().copied());
        for TimerFormulas { timer, kept, .. } in self.timers_affected(moved) {
            if let Timer::Dwell(id) = *timer
                && system.dwell(id).holds
            {
                let ending = manager.minus(kept, &manager.after(kept, &moved_bits)?)?;
                let dwelt = self.space.predicate(&Expr::Atom(Atom::Dwelt(id)))?;
                parts.terms.push(manager.or(&manager.not(&ending)?, &dwelt)?);
            }
        }
        Ok(())
    }

    /// For a move that takes time: `timer′ = min(timer + 1, max)` where it runs, and `timer` where it
    /// is paused, but 0 unless it is kept before and after.
    fn advance_timers(&self, moved: &[FieldId], parts: &mut Conjunction) -> Result<(), Stop> {
        let Space { system, order, manager } = self.space;
        let moved = order.bits_of(moved.iter().copied());
        for TimerFormulas { field, running, kept, .. } in &self.timers {
            let step =
                if running == kept { Word::constant(1) } else { Word::truth(running.clone()) };
            let later = manager.calculate(&self.space.field(*field)?, Operator::Add, &step)?;
            let later = manager.at_most(&later, system.fields[*field].max.into())?;
            let runs_on = manager.and(kept, &manager.after(kept, &moved)?)?;
            self.set_timer(*field, &runs_on, &later, parts)?;
        }
        Ok(())
    }

    /// For any other event: its own timer goes to 0, and so does each timer that it stops.
    /// A timer that it can never reset stays out of the formula.
    fn reset_timers(
        &self,
        event: EventId,
        activities: &Bdd,
        moved: &[FieldId],
        parts: &mut Conjunction,
    ) -> Result<(), Stop> {
        let Space { system, order, manager } = self.space;
        self.set_timer(system.elapsed_field(event), &Bdd::FALSE, &Word::constant(0), parts)?;
        let others = self.timers_affected(moved).filter(|it| it.timer != Timer::Event(event));
        let moved = order.bits_of(moved.iter().copied());
        for &TimerFormulas { field, ref kept, .. } in others {
            let racing = manager.and(activities, kept)?;
            if racing.is_empty() {
                continue;
            }
            let still_kept = manager.after(kept, &moved)?;
            let stopping = manager.minus(&racing, &still_kept)?;
            if !stopping.is_empty() {
                let runs_on = if stopping == racing { Bdd::FALSE } else { still_kept };
                self.set_timer(field, &runs_on, &self.space.field(field)?, parts)?;
            }
        }
        Ok(())
    }

    /// Adds `timer′ = if runs_on then value else 0`.
    fn set_timer(
        &self,
        field: FieldId,
        runs_on: &Bdd,
        value: &Word,
        parts: &mut Conjunction,
    ) -> Result<(), Stop> {
        let manager = &self.space.manager;
        let running = manager.assign(self.space.order.field(field), value)?;
        parts.terms.push(manager.choose(
            runs_on,
            &running,
            &self.space.is(field, When::Next, 0)?,
        )?);
        parts.written.push(field);
        Ok(())
    }

    /// Adds `counter′ = min(counter + cost, bound)`, but 0 on a response, and where the deadline is met
    /// before or after. It comes last, since being met may depend on all else that is written.
    fn advance_counters(&self, event: EventId, parts: &mut Conjunction) -> Result<(), Stop> {
        let Space { system, order, manager } = self.space;
        let (moved, cost) = (parts.written.clone(), system.model.cost(event));
        for (deadline, field, met, read) in &self.counters {
            let responds = deadline.is_response(event);
            if cost > 0 || responds || moved.iter().any(|it| read.binary_search(it).is_ok()) {
                let met_after = manager.after(met, &order.bits_of(moved.iter().copied()))?;
                let cleared = manager.any(vec![Bdd::constant(responds), met.clone(), met_after])?;
                let cost = Word::constant(cost.into());
                let later = manager.calculate(&self.space.field(*field)?, Operator::Add, &cost)?;
                let later = manager.at_most(&later, system.fields[*field].max.into())?;
                self.set_timer(*field, &manager.not(&cleared)?, &later, parts)?;
            }
        }
        Ok(())
    }

    /// Adds `waiting′ = (trigger ∨ waiting ∧ ¬response) ∧ ¬ends′`, for each wait that can change.
    fn advance_waits(
        &self,
        event: EventId,
        moved: &[FieldId],
        parts: &mut Conjunction,
    ) -> Result<(), Stop> {
        let Space { system, order, manager } = self.space;
        let moved_bits = order.bits_of(moved.iter().copied());
        for (deadline, ends, read) in &self.waits {
            let field = system.waiting_field(deadline.requirement);
            let running =
                if deadline.wait.as_ref().is_some_and(|wait| wait.triggers.contains(&event)) {
                    Bdd::TRUE
                } else if deadline.is_response(event) {
                    Bdd::FALSE
                } else if moved.iter().any(|field| read.binary_search(field).is_ok()) {
                    self.space.is(field, When::Now, 1)?
                } else {
                    continue;
                };
            let waiting = manager.minus(&running, &manager.after(ends, &moved_bits)?)?;
            parts.terms.push(manager.assign(order.field(field), &Word::truth(waiting))?);
            parts.written.push(field);
        }
        Ok(())
    }
}
