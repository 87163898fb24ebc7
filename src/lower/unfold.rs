//! A system as a plain automaton, with its deadline counters unfolded.

use super::memory::make_room;
use super::packed::{Kernel, Predicate, StateSet, Successors};
use super::{Position, System, covers};
use crate::automaton::{Automaton, Entry, Symbol, Transition};
use crate::budget::{Budget, Stop};
use crate::model::{EventId, Expr, Model, Role};

/// The minimal slack vectors with which a state wins, sorted. With none the state loses; without
/// deadlines a winning state has one, the empty vector.
pub type Needs = Vec<Vec<u32>>;

/// The plants' tick automaton, without specs.
pub fn tick_automaton(
    model: &Model,
    most: usize,
    captions: bool,
    budget: &Budget,
) -> Result<Automaton, Stop> {
    unfold(&System::new(model.keeping(|_| false)), &|_| vec![vec![]], most, captions, budget)
}

/// The composed plants, before timing.
pub fn activity_graph(
    model: &Model,
    most: usize,
    captions: bool,
    budget: &Budget,
) -> Result<Automaton, Stop> {
    let mut untimed = Model { timed: false, ..model.clone() };
    for event in &mut untimed.events {
        (event.lower, event.upper, event.paused) = (0, None, Expr::FALSE);
    }
    // Without time an input may change as often as it likes.
    for input in model.inputs.iter().filter(|input| input.settled.is_some()) {
        let plant = &mut untimed.components[input.plant.index()];
        plant.alphabet.retain(|&event| !model.is_tick(event));
        plant.edges.retain(|edge| !model.is_tick(edge.event));
        plant.edges.iter_mut().for_each(|edge| edge.updates.retain(|it| it.0 == input.value));
    }
    let mut automaton = tick_automaton(&untimed, most, captions, budget)?;
    if let Some(tick) = model.tick() {
        if untimed
            .components
            .iter()
            .any(|plant| plant.role == Role::Plant && plant.alphabet.contains(&tick))
        {
            automaton.tick = Some(tick.0);
        } else {
            automaton.events.remove(tick.index());
            automaton.transitions.iter_mut().for_each(|transition| transition.event -= 1);
        }
    }
    Ok(automaton)
}

/// What is reachable by legal moves whose slack covers one of their target's needs. Only the first
/// `most` states are kept, so transitions may lead past them.
pub fn unfold(
    system: &System,
    needs: &dyn Fn(&[u32]) -> Needs,
    most: usize,
    captions: bool,
    budget: &Budget,
) -> Result<Automaton, Stop> {
    budget.enter("unfolding");
    let model = &system.model;
    let kernel = Kernel::new(system, budget)?;
    let (layout, width) = (&kernel.layout, kernel.layout.width);
    let symbol = |event: &crate::model::Event| Symbol {
        name: event.name.clone(),
        prohibitible: event.prohibitible,
        forcible: event.forcible,
    };
    let events = model.events.iter().map(symbol).collect();
    let mut automaton =
        Automaton { events, tick: model.tick().map(|tick| tick.0), ..Automaton::default() };
    let marked = Predicate::new(&system.marked, layout);
    let mut states = States::new(&kernel, needs);
    // A position is the index of a state, then one counter for each deadline.
    let mut positions = StateSet::new(1 + system.deadlines.len());
    let mut next = vec![0; 1 + system.deadlines.len()];
    system.for_each_first_state(budget, |state| {
        if !needs(&state).is_empty() {
            next[0] = states.intern(&layout.pack(&state), budget)?.into();
            let position = positions.intern(&next, budget)?;
            if model.has_open_start() {
                let values = model.named_values(&system.first_values(&state));
                automaton.entries.push(Entry { state: position, values });
            }
        }
        budget.count_states(positions.count())
    })?;
    let (mut successors, mut scratch) = (Successors::default(), [vec![0; width], vec![0; width]]);
    let (mut position, mut state, mut order) = (next.clone(), vec![0; width], Vec::new());
    while automaton.marked.len() < positions.count().min(most) {
        let source = automaton.marked.len();
        position.copy_from_slice(positions.state::<Vec<u64>>(source));
        state.copy_from_slice(states.found.state::<Vec<u64>>(position[0] as usize));
        successors.truncate(0, width);
        kernel.expand(&state, &mut scratch, false, &mut successors);
        order.clear();
        order.extend((0..successors.count()).map(|index| (successors.event(index), index)));
        order.sort_unstable();
        make_room(&mut automaton.transitions, order.len(), budget)?;
        let mut must_force = false;
        for &(event, index) in &order {
            let allowed = !successors.is_refused(index) && {
                next[0] =
                    states.intern(&successors.states[index * width..][..width], budget)?.into();
                states.allows(&position, event, &mut next)
            };
            if allowed {
                let target = positions.intern(&next, budget)?;
                automaton.transitions.push(Transition {
                    source: source as u32,
                    event: event.0,
                    target,
                });
            }
            must_force |= !allowed && model.is_tick(event);
        }
        automaton.marked.push(marked.holds(&state, layout));
        automaton.must_force.push(must_force);
        if captions {
            let counters = position[1..].iter().map(|&counter| counter as u32).collect();
            automaton
                .captions
                .push(Position { state: layout.unpack(&state), counters }.caption(system));
        }
        if source.is_multiple_of(1024) {
            budget.count_states(positions.count())?;
        }
    }
    budget.count_states(positions.count())?;
    Ok(automaton)
}

/// The counter-free states, each with what the deadlines and the supervisor say of it.
struct States<'a> {
    kernel: &'a Kernel,
    needs_of: &'a dyn Fn(&[u32]) -> Needs,
    conditions: Vec<Predicate>,
    found: StateSet,
    /// A row for each state, a column for each deadline.
    met: Vec<bool>,
    /// For each state, an index into `distinct_needs`.
    needs: Vec<u32>,
    distinct_needs: Vec<Needs>,
    indices: rustc_hash::FxHashMap<Needs, u32>,
}

impl<'a> States<'a> {
    fn new(kernel: &'a Kernel, needs_of: &'a dyn Fn(&[u32]) -> Needs) -> Self {
        let layout = &kernel.layout;
        let conditions = layout
            .system
            .deadlines
            .iter()
            .map(|deadline| Predicate::new(&deadline.met, layout))
            .collect();
        let (met, needs, distinct_needs, indices) = Default::default();
        Self {
            kernel,
            needs_of,
            conditions,
            found: StateSet::new(layout.width),
            met,
            needs,
            distinct_needs,
            indices,
        }
    }

    fn intern(&mut self, state: &[u64], budget: &Budget) -> Result<u32, Stop> {
        let (layout, index) = (&self.kernel.layout, self.found.intern(state, budget)?);
        if index as usize == self.needs.len() {
            self.met.extend(self.conditions.iter().map(|condition| condition.holds(state, layout)));
            let needs = self
                .indices
                .entry((self.needs_of)(&layout.unpack(state)))
                .or_insert_with_key(|needs| {
                    self.distinct_needs.push(needs.clone());
                    self.distinct_needs.len() as u32 - 1
                });
            self.needs.push(*needs);
        }
        Ok(index)
    }

    /// Fills in the counters of `to`, and says whether the supervisor allows the move.
    fn allows(&self, from: &[u64], event: EventId, to: &mut [u64]) -> bool {
        let system = &self.kernel.layout.system;
        let deadlines = &system.deadlines;
        let met = |state: u64, index: usize| self.met[state as usize * deadlines.len() + index];
        for (index, deadline) in deadlines.iter().enumerate() {
            let ends = [met(from[0], index), met(to[0], index)];
            let count = deadline.count(&system.model, from[1 + index] as u32, event, ends);
            if count.arriving > deadline.bound {
                return false;
            }
            to[1 + index] = count.after.into();
        }
        let counters = deadlines.iter().zip(&to[1..]);
        let slack = counters.map(|(deadline, &counter)| deadline.bound - counter as u32);
        covers(slack, &self.distinct_needs[self.needs[to[0] as usize] as usize])
    }
}
