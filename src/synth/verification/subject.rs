//! What is verified: the plant under its specs, and under a supervisor from a file.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Property;
use crate::automaton::{Automaton, Entry, Symbol};
use crate::budget::Budget;
use crate::diagnostic::nearest;
use crate::lower::{System, least_first_values};
use crate::model::{
    Component, ComponentId, Edge, EventId, Expr, FirstValue, Member, Model, NamedValues, Open,
    Role, Rule, Rulebook, Serving, State, StateId,
};
use crate::source::Span;
use crate::synth::sufficient::{Round, with_turns};

#[derive(Clone)]
pub struct Subject {
    /// The model as written.
    pub model: Arc<Model>,
    /// What runs. No requirement refuses anything in it; ids mean what they do in `model`.
    pub system: Arc<System>,
    /// The spec that stands for the supervisor. Only `system` has it.
    pub supervisor: Option<ComponentId>,
    /// What is checked, in the order of the verdict.
    pub properties: Vec<Property>,
}

/// Why an automaton cannot be a supervisor of the model.
#[derive(Debug, thiserror::Error)]
pub enum Mismatch {
    #[error("it has the event `{name}`, and the model does not{}", suggestion(.nearest))]
    UnknownEvent { name: String, nearest: Option<String> },
    #[error("`{name}` is {flag} in the {}, but not in the {}", side(*.in_model), side(!*.in_model))]
    Flag { name: String, flag: &'static str, in_model: bool },
    #[error("it has a first value for `{0}`, and the model has no such component or variable")]
    UnknownPart(String),
    #[error("it starts with `{name}` at `{value}`, which the model does not have")]
    UnknownValue { name: String, value: String },
    #[error("none of its first states is one of the model's")]
    NoCommonStart,
}

fn suggestion(nearest: &Option<String>) -> String {
    nearest.as_ref().map_or_else(String::new, |name| format!(" (it has `{name}`)"))
}

fn side(model: bool) -> &'static str {
    if model { "model" } else { "supervisor" }
}

impl Subject {
    pub fn new(model: Arc<Model>) -> Self {
        let system = Arc::new(System::watching(unguarded(&model), &model));
        Self { properties: Property::all(&model), model, system, supervisor: None }
    }

    /// The automaton acts as one more spec. So it leaves free the events that it does not list, and
    /// a state is marked where both it and the model mark it. Where it lists first states, the
    /// plant starts only in those.
    pub fn supervised(model: Arc<Model>, automaton: &Automaton) -> Result<Self, Mismatch> {
        let events = match_events(&model, &automaton.events)?;
        let mut running = unguarded(&model);
        let supervisor = ComponentId(running.components.len() as u32);
        running.components.push(as_spec(automaton, events));
        if !automaton.entries.is_empty() {
            running.first_states.open.push(Open::State(supervisor));
            running.first_states.conditions.push(entering(&model, supervisor, &automaton.entries)?);
            if least_first_values(&running, &Expr::TRUE, &Budget::unlimited()) == Ok(None) {
                return Err(Mismatch::NoCommonStart);
            }
        }
        let system = Arc::new(System::watching(running, &model));
        Ok(Self { properties: Property::all(&model), model, system, supervisor: Some(supervisor) })
    }

    /// The rules refuse moves, and so does each `only when` on a prohibitible event.
    pub fn ruled(model: Arc<Model>, book: Rulebook) -> Self {
        let written = match book.serving.clone() {
            Some(Serving { deadlines, share }) => {
                with_turns(&System::new(model.clone()), &Round { deadlines, share }).into()
            }
            None => model.clone(),
        };
        let mut running = unguarded(&written);
        for (running, written) in running.requirements.iter_mut().zip(&written.requirements) {
            if let Rule::OnlyWhen { mut events, condition, dwell } = written.rule.clone() {
                events.retain(|&event| model[event].prohibitible);
                if !events.is_empty() {
                    running.rule = Rule::OnlyWhen { events, condition, dwell };
                }
            }
        }
        let system = Arc::new(System::watching(running, &written).under(book.into()));
        Self { properties: Property::all(&model), model, system, supervisor: None }
    }

    /// Under rules: a subject with the same runs up to the first that is late or breaks a `never`.
    /// So where one of the two has no such run, they have the same verdict.
    pub fn until_a_fault(&self) -> Option<Self> {
        let mut system = self.system.rules.is_some().then(|| System::clone(&self.system))?;
        let checked = || self.properties.iter().filter_map(|property| property.requirement());
        let forbidden = checked().filter_map(|id| match &self.model[id].rule {
            Rule::Never(states) => Some(states.clone()),
            _ => None,
        });
        let is_sound = Expr::any(forbidden).negated();
        for step in &mut system.moves {
            step.permitted = Expr::all([step.permitted.clone(), is_sound.clone()]);
        }
        system.rules.as_mut()?.in_time = checked().collect();
        Some(Self { system: system.into(), ..self.clone() })
    }

    /// Whether a file controls the plant.
    pub fn is_supervised(&self) -> bool {
        self.supervisor.is_some() || self.system.rules.is_some()
    }

    /// The subject as it starts in one of its first states, and those first values that the model has.
    pub fn starting_at(&self, values: &[u32]) -> (Self, Option<NamedValues>) {
        let mut named = self.system.model.named_values(values);
        named.0.truncate(self.model.first_states.open.len());
        let started = Self { system: self.system.starting_at(values), ..self.clone() };
        (started, self.model.has_open_start().then_some(named))
    }

    /// The events of the plant that the supervisor does not list.
    pub fn unsupervised_events(&self) -> Vec<EventId> {
        let Some(supervisor) = self.supervisor else { return Vec::new() };
        let ignored = |&event: &EventId| {
            let parts = &self.system.moves[event.index()];
            (self.model.is_tick(event) || !parts.plants.is_empty())
                && !parts.specs.contains(&supervisor)
        };
        self.model.event_ids().filter(ignored).collect()
    }
}

fn unguarded(model: &Model) -> Model {
    model.keeping(|member| match member {
        Member::Spec(_) => true,
        Member::Requirement(id) => !model[id].rule.refuses(),
    })
}

fn match_events(model: &Model, symbols: &[Symbol]) -> Result<Vec<EventId>, Mismatch> {
    let names = model.events.iter().map(|event| event.name.as_str());
    let ids: FxHashMap<_, _> = names.clone().zip(model.event_ids()).collect();
    let find = |symbol: &Symbol| {
        let name = symbol.name.escape_debug().to_string();
        let Some(&id) = ids.get(symbol.name.as_str()) else {
            let nearest = nearest(&symbol.name, names.clone()).map(str::to_owned);
            return Err(Mismatch::UnknownEvent { name, nearest });
        };
        let flags = [
            ("prohibitible", model[id].prohibitible, symbol.prohibitible),
            ("forcible", model[id].forcible, symbol.forcible),
        ];
        match flags.into_iter().find(|(_, in_model, in_file)| in_model != in_file) {
            Some((flag, in_model, _)) => Err(Mismatch::Flag { name, flag, in_model }),
            None => Ok(id),
        }
    };
    symbols.iter().map(find).collect()
}

/// That the first values are those of some entry, and the supervisor is in that entry's state.
fn entering(model: &Model, supervisor: ComponentId, entries: &[Entry]) -> Result<Expr, Mismatch> {
    let parts: FxHashMap<_, _> = model.parts().map(|part| (model.open_name(part), part)).collect();
    let has_value = |(name, value): &(String, FirstValue)| {
        let (shown, value) = (name.escape_debug().to_string(), value.to_string());
        let Some(&part) = parts.get(name.as_str()) else {
            return Err(Mismatch::UnknownPart(shown));
        };
        match model.parse_first_value(part, &value) {
            Some(value) => Ok(model.has_value(part, value)),
            None => {
                Err(Mismatch::UnknownValue { name: shown, value: value.escape_debug().to_string() })
            }
        }
    };
    let entry = |entry: &Entry| {
        let values: Result<Vec<_>, _> = entry.values.0.iter().map(has_value).collect();
        Ok(Expr::all(values?.into_iter().chain([Expr::at(supervisor, StateId(entry.state))])))
    };
    entries.iter().map(entry).collect::<Result<Vec<_>, _>>().map(Expr::any)
}

fn as_spec(automaton: &Automaton, mut events: Vec<EventId>) -> Component {
    let span = Span::default();
    let states = automaton.marked.iter().enumerate().map(|(number, &marked)| State {
        name: number.to_string(),
        marked: Expr::Constant(marked.into()),
        span,
    });
    let mut transitions: Vec<_> = automaton
        .transitions
        .iter()
        .map(|step| (events[step.event as usize], step.source, step.target))
        .collect();
    transitions.sort_unstable();
    let edges = transitions.into_iter().map(|(event, source, target)| Edge {
        source: StateId(source),
        event,
        guard: Expr::TRUE,
        updates: Vec::new(),
        target: StateId(target),
        strays: None,
        span,
    });
    events.sort_unstable();
    Component {
        name: "supervisor".into(),
        role: Role::Spec,
        states: states.collect(),
        initial: StateId(0),
        variables: Vec::new(),
        alphabet: events,
        edges: edges.collect(),
        span,
    }
}
