//! What a real plant adds to a random model: inputs, pauses, dwell times, lists, `unless`, and
//! several first states.

use super::{ALWAYS, Generator};
use crate::support::description::{Form, Label, Predicate, Requirement};

impl Generator {
    pub(super) fn add_signals_and_dwells(&mut self) {
        if self.chance(35) {
            self.add_input();
        }
        if self.model.timed && self.chance(30) {
            let event = self.rng.usize(..self.model.events.len());
            let condition = self.plant_condition();
            self.model.pauses.push((event, condition));
        }
        for _ in 0..self.pick(&[0, 1, 1, 2]) {
            let holds = self.model.timed && self.chance(50);
            let events = if holds { Vec::new() } else { self.commands() };
            let ticks = if self.model.timed { self.pick(&[0, 1, 1, 2, 2, 3]) } else { 0 };
            let condition = self.predicate(1);
            self.model.requirements.push(Requirement::Dwell { events, holds, condition, ticks });
        }
        let mut requirements = std::mem::take(&mut self.model.requirements);
        for requirement in &mut requirements {
            if let Requirement::Deadline { form, .. } = requirement {
                self.widen(form);
            }
        }
        self.model.requirements = requirements;
    }

    fn add_input(&mut self) {
        let first = self.rng.bool();
        self.model.inputs.push(first);
        let plant = self.plant();
        let state = self.rng.usize(..self.model.components[plant].states.len());
        let edges = &mut self.model.components[plant].states[state].edges;
        if let Some(edge) = edges.iter_mut().find(|edge| edge.guard == ALWAYS) {
            edge.guard = Predicate::Input(0);
        }
        let requirement = self.requirement();
        self.model.requirements.extend(requirement);
    }

    fn plant(&mut self) -> usize {
        self.rng.usize(..self.model.components.iter().filter(|it| !it.is_spec).count())
    }

    fn plant_condition(&mut self) -> Predicate {
        if !self.model.inputs.is_empty() && self.chance(50) {
            return Predicate::Input(0);
        }
        let plant = self.plant();
        Predicate::At(plant, self.rng.usize(..self.model.components[plant].states.len()))
    }

    /// One or two events, mostly prohibitible ones.
    fn commands(&mut self) -> Vec<Label> {
        let mut ids: Vec<_> = (0..self.model.events.len()).collect();
        self.rng.shuffle(&mut ids);
        if self.chance(85) {
            ids.sort_by_key(|&id| !self.model.events[id].prohibitible);
        }
        ids.into_iter().take(self.pick(&[1, 1, 2])).map(Label::Event).collect()
    }

    fn widen(&mut self, form: &mut Form) {
        let mut labels = self.model.labels();
        labels.retain(|&label| label != Label::Tick);
        let more = self.pick(&labels);
        let mut extend = |list: &mut Vec<Label>| {
            let extra = if self.chance(50) { more } else { self.pick(&labels) };
            list.extend((self.chance(70) && !list.contains(&extra)).then_some(extra));
        };
        match form {
            Form::ReachAfter(_, triggers) => extend(triggers),
            Form::Respond { responses, triggers } => {
                [responses, triggers].into_iter().for_each(extend)
            }
            _ => {}
        }
        if self.chance(50) {
            *form = Form::Unless(form.clone().into(), self.predicate(0));
        }
    }

    /// The first state that the model had stays one of them.
    pub(super) fn open_start(&mut self) {
        let mut some =
            |count: usize| (0..count).filter(|_| self.rng.bool()).take(2).collect::<Vec<_>>();
        let start = &mut self.model.start;
        start.components = some(self.model.components.len());
        start.variables = some(self.model.variables.len());
        start.inputs = some(self.model.inputs.len());
        if start.components.is_empty() && start.inputs.is_empty() {
            start.components.push(0);
        }
        let condition = self.predicate(1);
        if crate::support::description::Valuation::initial(&self.model).holds(&condition) {
            self.model.start.conditions.push(condition);
        }
    }
}
