//! The definition of each move, on one unpacked state. Engines and generated code do the same, faster.

use super::{System, Timer};
use crate::model::{
    Atom, ComponentId, Edge, EventId, Expr, RequirementId, Rule, StateId, VariableId,
};
use crate::source::Span;

/// What becomes of an event in a state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// The plant cannot do it now.
    Ineligible,
    /// The plant can, but this is the first thing that refuses it.
    Refused(Refusal),
    /// A plant's update leaves its range. A valid model never reaches this.
    OutOfRange(VariableId, i64),
    Moved(Vec<u32>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It has no edge whose guard holds, or its update leaves a range.
    Spec(ComponentId),
    /// A `never`, an `only when` or a `hold`.
    Requirement(RequirementId),
    /// The `allow` or `force` that is written here, in a rules file.
    Rule(Span),
}

impl System {
    pub fn location(&self, component: ComponentId, state: &[u32]) -> StateId {
        StateId(state[self.location_field(component)])
    }

    pub fn read(&self, atom: Atom, state: &[u32]) -> i64 {
        match atom {
            Atom::At(component, at) => (self.location(component, state) == at).into(),
            Atom::Variable(id) => {
                i64::from(self.model[id].min) + i64::from(state[self.variable_field(id)])
            }
            Atom::Waiting(id) => state[self.waiting_field(id)].into(),
            Atom::Dwelt(id) => self.has_dwelt(id, state).into(),
            Atom::Gate(_) => unreachable!("a circuit reads its own gates"),
            Atom::Fresh => {
                self.model.event_ids().all(|event| state[self.elapsed_field(event)] == 0).into()
            }
        }
    }

    pub fn holds(&self, predicate: &Expr, state: &[u32]) -> bool {
        predicate.value(&|atom| self.read(atom, state)) != 0
    }

    /// The component's edge for the event whose guard holds.
    pub fn edge(&self, component: ComponentId, event: EventId, state: &[u32]) -> Option<&Edge> {
        let edges = self.model[component].edges_from(self.location(component, state), event);
        edges.iter().find(|edge| self.holds(&edge.guard, state))
    }

    /// Whether every plant that has the event has an edge for it. Timers play no part.
    pub fn enabled(&self, event: EventId, state: &[u32]) -> bool {
        let plants = &self.moves[event.index()].plants;
        (!plants.is_empty() || self.model.is_tick(event))
            && plants.iter().all(|&plant| self.edge(plant, event, state).is_some())
    }

    /// Whether the event's timer runs and is at its upper bound, so that time cannot pass.
    pub fn due(&self, event: EventId, state: &[u32]) -> bool {
        self.model[event].upper == Some(state[self.elapsed_field(event)])
            && self.is_running(Timer::Event(event), state)
    }

    /// Whether the plant can do the event now.
    pub fn eligible(&self, event: EventId, state: &[u32]) -> bool {
        let timely = if self.model.is_tick(event) {
            !self.model.event_ids().any(|other| self.due(other, state))
        } else {
            state[self.elapsed_field(event)] >= self.model[event].lower
        };
        timely && self.is_running(Timer::Event(event), state)
    }

    /// The move under the specs, `never`, `only when`, `hold` and any rules. Deadlines refuse nothing here.
    pub fn step(&self, event: EventId, state: &[u32]) -> Step {
        if !self.eligible(event, state) {
            return Step::Ineligible;
        }
        let parts = &self.moves[event.index()];
        let mut next = state.to_vec();
        for &plant in &parts.plants {
            if let Some(edge) = self.edge(plant, event, state)
                && let Err((variable, value)) = self.follow(plant, edge, state, &mut next)
            {
                return Step::OutOfRange(variable, value);
            }
        }
        for &spec in &parts.specs {
            let edge = self.edge(spec, event, state);
            if edge.is_none_or(|edge| self.follow(spec, edge, state, &mut next).is_err()) {
                return Step::Refused(Refusal::Spec(spec));
            }
        }
        let refusing = self.model.requirement_ids().find(|&id| match &self.model[id].rule {
            Rule::Never(states) => self.holds(states, &next),
            rule => self.breaks((id, rule), state, event, &next),
        });
        if let Some(id) = refusing {
            return Step::Refused(Refusal::Requirement(id));
        }
        if let Some(rule) = self.refusing_rule(event, state) {
            return Step::Refused(Refusal::Rule(rule));
        }
        self.advance_timers(event, state, &mut next);
        self.advance_waits(event, &mut next);
        self.advance_counters(event, state, &mut next);
        Step::Moved(next)
    }

    /// Whether the move breaks the rule, if that is an `only when` or a `hold`.
    pub fn breaks(
        &self,
        (id, rule): (RequirementId, &Rule),
        from: &[u32],
        event: EventId,
        to: &[u32],
    ) -> bool {
        match rule {
            Rule::OnlyWhen { events, condition, .. } => {
                events.contains(&event)
                    && !(self.holds(condition, from) && self.has_dwelt(id, from))
            }
            Rule::Hold { condition, .. } => {
                !self.has_dwelt(id, from)
                    && self.holds(condition, from)
                    && !self.holds(condition, to)
            }
            _ => false,
        }
    }

    fn has_dwelt(&self, requirement: RequirementId, state: &[u32]) -> bool {
        let field = self.timer_field(Timer::Dwell(requirement));
        state[field] == self.fields[field].max
    }

    fn follow(
        &self,
        component: ComponentId,
        edge: &Edge,
        state: &[u32],
        next: &mut [u32],
    ) -> Result<(), (VariableId, i64)> {
        next[self.location_field(component)] = edge.target.0;
        for (id, update) in &edge.updates {
            let value = update.value(&|atom| self.read(atom, state));
            next[self.variable_field(*id)] = self.model[*id].offset(value).ok_or((*id, value))?;
        }
        Ok(())
    }

    fn advance_waits(&self, event: EventId, next: &mut [u32]) {
        for deadline in &self.deadlines {
            if let Some(wait) = &deadline.wait {
                let field = self.waiting_field(deadline.requirement);
                let running = next[field] != 0 && !deadline.is_response(event)
                    || wait.triggers.contains(&event);
                next[field] = (running && !self.holds(&wait.ends, next)).into();
            }
        }
    }
}
