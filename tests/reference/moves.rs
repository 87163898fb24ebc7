//! The moves of a model, with Brandin and Wonham's timers, which count down.

use super::Graph;
use crate::support::description::{Description, Edge, Event, Form, Label, Requirement, Valuation};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub valuation: Valuation,
    /// One for each event.
    pub timers: Vec<u32>,
}

pub fn plants_alone(model: &Description) -> Description {
    let mut plants = Description { requirements: Vec::new(), ..model.clone() };
    plants.components.retain(|component| !component.is_spec);
    plants.variables.retain(|variable| !model.components[variable.owner].is_spec);
    plants
}

/// All that the plants can do under the specs, `never` and `only when`.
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

impl State {
    pub fn initial(model: &Description) -> Self {
        let timers = model.events.iter().map(default_timer).collect();
        Self { valuation: Valuation::initial(model), timers }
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

    /// Whether the deadline is unmet on arriving here. `before` and `label` describe the move
    /// here, and are absent at the start.
    pub fn waits(
        &self,
        model: &Description,
        form: &Form,
        before: Option<bool>,
        label: Option<Label>,
    ) -> bool {
        let holds = |predicate| self.valuation.holds(predicate);
        match form {
            Form::Cover(goal) => !(self.is_marked(model) && holds(goal)),
            Form::Reach(states) => !holds(states),
            Form::Leave(states) => holds(states),
            Form::ReachOnce(states) => before != Some(false) && !holds(states),
            Form::ReachAfter(states, trigger) => {
                (before == Some(true) || label == Some(*trigger)) && !holds(states)
            }
            Form::Respond { response, trigger } => {
                before == Some(true) && label != Some(*response) || label == Some(*trigger)
            }
        }
    }

    /// What the plants can do now.
    pub fn eligible(&self, model: &Description) -> Vec<Label> {
        let enabled = |label| enabled(model, label, &self.valuation);
        let due = |id: usize| {
            model.events[id].upper.is_some() && self.timers[id] == 0 && enabled(Label::Event(id))
        };
        let timely = |label| match label {
            Label::Tick => !(0..model.events.len()).any(due),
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
        let timers = model.events.iter().enumerate().map(|(id, event)| {
            let this = Label::Event(id);
            if this == label || !enabled(model, this, old) || !enabled(model, this, &new) {
                default_timer(event)
            } else if label == Label::Tick {
                self.timers[id].saturating_sub(1)
            } else {
                self.timers[id]
            }
        });
        let next = Self { timers: timers.collect(), valuation: new };
        let untimely = model.requirements.iter().any(|requirement| {
            matches!(requirement, Requirement::OnlyWhen(only, when) if *only == label && !old.holds(when))
        });
        (!untimely && !next.is_forbidden(model)).then_some(next)
    }
}
