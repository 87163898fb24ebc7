//! The moves of a model, with Brandin and Wonham's timers, which count down.

use super::Graph;
use crate::support::description::{
    Description, Edge, Event, Form, Label, Predicate, Requirement, Valuation,
};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub valuation: Valuation,
    /// One for each event.
    pub timers: Vec<u32>,
    /// For each dwell time, the ticks for which its condition has held, up to that time.
    pub(super) dwelt: Vec<u32>,
    /// For each input, whether it has changed since the last tick.
    pub(super) changed: Vec<bool>,
}

pub fn plants_alone(model: &Description) -> Description {
    let mut plants = Description { requirements: Vec::new(), ..model.clone() };
    plants.components.retain(|component| !component.is_spec);
    plants.variables.retain(|variable| !model.components[variable.owner].is_spec);
    plants
}

/// The model as verification runs it: no rule refuses a move, but dwell times still count.
pub fn unguarded(model: &Description) -> Description {
    let watch = |(condition, ticks): (&Predicate, u32)| Requirement::Dwell {
        events: Vec::new(),
        holds: false,
        condition: condition.clone(),
        ticks,
    };
    Description { requirements: dwells(model).map(watch).collect(), ..model.clone() }
}

/// All that the plants can do under the specs, `never`, `only when` and `hold`.
pub fn behaviour(model: &Description) -> Graph<State> {
    Graph::explore(Some(State::initial(model)), |state| state.successors(model))
}

pub fn has_at_most(model: &Description, states: usize) -> bool {
    let initial = Some(State::initial(model));
    Graph::explore_up_to(states, initial, |state| state.successors(model)).is_some()
}

fn default_timer(event: &Event) -> u32 {
    event.upper.unwrap_or(event.lower)
}

/// The edge that each plant, or each spec, with the label in its alphabet takes. None if one has none.
fn edges<'a>(
    model: &'a Description,
    specs: bool,
    label: Label,
    valuation: &Valuation,
) -> Option<Vec<(usize, &'a Edge)>> {
    let components = model.components.iter().enumerate();
    components
        .filter(|(_, component)| component.is_spec == specs && component.has(label))
        .map(|(index, component)| {
            let mut edges = component.states[valuation.locations[index]].edges.iter();
            Some((index, edges.find(|edge| edge.label == label && valuation.holds(&edge.guard))?))
        })
        .collect()
}

fn enabled(model: &Description, label: Label, valuation: &Valuation) -> bool {
    edges(model, false, label, valuation).is_some_and(|all| label == Label::Tick || !all.is_empty())
}

fn is_paused(model: &Description, event: usize, valuation: &Valuation) -> bool {
    model.pauses.iter().any(|(paused, when)| *paused == event && valuation.holds(when))
}

/// The condition and the ticks of each dwell time.
fn dwells(model: &Description) -> impl Iterator<Item = (&Predicate, u32)> {
    model.requirements.iter().filter_map(|requirement| match requirement {
        Requirement::Dwell { condition, ticks, .. } => Some((condition, *ticks)),
        _ => None,
    })
}

impl State {
    pub fn initial(model: &Description) -> Self {
        let timers = model.events.iter().map(default_timer).collect();
        let (dwelt, changed) = (vec![0; dwells(model).count()], vec![false; model.inputs.len()]);
        Self { valuation: Valuation::initial(model), timers, dwelt, changed }
    }

    pub fn is_marked(&self, model: &Description) -> bool {
        let fresh = self.timers.iter().copied().eq(model.events.iter().map(default_timer));
        (0..model.components.len()).all(|component| self.valuation.marks(model, component))
            && (fresh || !model.fresh_marking)
    }

    pub fn is_forbidden(&self, model: &Description) -> bool {
        let mut requirements = model.requirements.iter();
        requirements
            .any(|r| matches!(r, Requirement::Never(states) if self.valuation.holds(states)))
    }

    /// Whether the deadline is unmet on arriving here, if it is not silenced. `before` and `label` describe the move
    /// here, and are absent at the start.
    pub fn waits(
        &self,
        model: &Description,
        form: &Form,
        before: Option<bool>,
        label: Option<Label>,
    ) -> bool {
        let holds = |predicate| self.valuation.holds(predicate);
        let among = |labels: &[Label]| label.is_some_and(|label| labels.contains(&label));
        match form {
            Form::Cover(goal) => !(self.is_marked(model) && holds(goal)),
            Form::Reach(states) => !holds(states),
            Form::Leave(states) => holds(states),
            Form::ReachOnce(states) => before != Some(false) && !holds(states),
            Form::ReachAfter(states, triggers) => {
                (before == Some(true) || among(triggers)) && !holds(states)
            }
            Form::Respond { responses, triggers } => {
                before == Some(true) && !among(responses) || among(triggers)
            }
            Form::Unless(form, states) => {
                self.waits(model, form, before, label) && (form.is_heartbeat() || !holds(states))
            }
        }
    }

    /// A heartbeat counts as met here, but waits again afterwards.
    pub fn silences(&self, form: &Form) -> bool {
        matches!(form, Form::Unless(_, states) if self.valuation.holds(states))
    }

    /// What the plants can do now.
    pub fn eligible(&self, model: &Description) -> Vec<Label> {
        let enabled = |label| match label {
            Label::Change(input, to) => self.valuation.inputs[input] != to,
            Label::Event(id) if is_paused(model, id, &self.valuation) => false,
            _ => enabled(model, label, &self.valuation),
        };
        let due = |id: usize| {
            model.events[id].upper.is_some() && self.timers[id] == 0 && enabled(Label::Event(id))
        };
        let timely = |label| match label {
            Label::Tick => !(0..model.events.len()).any(due),
            Label::Change(input, _) => !self.changed[input],
            Label::Event(id) => match model.events[id] {
                Event { lower, upper: Some(upper), .. } => self.timers[id] <= upper - lower,
                Event { upper: None, .. } => self.timers[id] == 0,
            },
        };
        model.labels().into_iter().filter(|&label| timely(label) && enabled(label)).collect()
    }

    pub fn successors(&self, model: &Description) -> Vec<(Label, Self)> {
        let eligible = self.eligible(model).into_iter();
        eligible.filter_map(|label| Some((label, self.after(model, label)?))).collect()
    }

    /// Where an eligible move leads. None if it is refused, or takes a variable out of its range.
    pub fn after(&self, model: &Description, label: Label) -> Option<Self> {
        let old = &self.valuation;
        let mut new = old.clone();
        let taken = [edges(model, false, label, old)?, edges(model, true, label, old)?];
        for (component, edge) in taken.concat() {
            new.locations[component] = edge.target;
            for (id, term) in &edge.updates {
                let range = model.variables[*id].min..=model.variables[*id].max;
                new.values[*id] = Some(old.value(term)).filter(|value| range.contains(value))?;
            }
        }
        let mut changed = self.changed.clone();
        match label {
            Label::Tick => changed.fill(false),
            Label::Change(input, to) => (new.inputs[input], changed[input]) = (to, model.timed),
            Label::Event(_) => {}
        }
        let timers = model.events.iter().enumerate().map(|(id, event)| {
            let this = Label::Event(id);
            let keeps = |at| enabled(model, this, at) || is_paused(model, id, at);
            if this == label || !keeps(old) || !keeps(&new) {
                default_timer(event)
            } else if label == Label::Tick && !is_paused(model, id, old) {
                self.timers[id].saturating_sub(1)
            } else {
                self.timers[id]
            }
        });
        let dwelt = dwells(model).zip(&self.dwelt).map(|((condition, ticks), &so_far)| {
            match old.holds(condition) && new.holds(condition) {
                true => ticks.min(so_far + u32::from(label == Label::Tick)),
                false => 0,
            }
        });
        let (timers, dwelt) = (timers.collect(), dwelt.collect());
        let next = Self { timers, dwelt, changed, valuation: new };
        let is_broken = |rule| self.breaks(model, rule, label, &next);
        (!(0..model.requirements.len()).any(is_broken) && !next.is_forbidden(model)).then_some(next)
    }

    /// Whether the move breaks the requirement, if that is an `only when` or a `hold`.
    pub fn breaks(&self, model: &Description, rule: usize, label: Label, next: &Self) -> bool {
        match &model.requirements[rule] {
            Requirement::OnlyWhen(only, when) => *only == label && !self.valuation.holds(when),
            Requirement::Dwell { events, holds, condition, ticks } => {
                let earlier = model.requirements[..rule].iter();
                let place = earlier.filter(|it| matches!(it, Requirement::Dwell { .. })).count();
                let (is_early, held) =
                    (self.dwelt[place] < *ticks, self.valuation.holds(condition));
                events.contains(&label) && (is_early || !held)
                    || *holds && is_early && held && !next.valuation.holds(condition)
            }
            _ => false,
        }
    }
}
