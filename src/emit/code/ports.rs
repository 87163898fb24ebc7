//! Inputs, outputs, first values and the state, under the names that a program knows them by.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Target, identifiers, signals, text};
use crate::model::{Component, Enumeration, Model, Open, Variable};

#[derive(Serialize)]
pub struct Ports {
    inputs: Vec<Port>,
    outputs: Vec<Port>,
    /// The parts of the first state that the program gives.
    choices: Vec<Port>,
    components: Vec<Port>,
    variables: Vec<Port>,
    deadlines: Vec<Port>,
    /// A constant for each named value that a port can have.
    values: Vec<NamedValue>,
}

#[derive(Serialize)]
struct Port {
    identifier: String,
    /// Its identifier as the name of a constant.
    constant: String,
    literal: String,
    note: String,
    boolean: bool,
    /// A literal for each value, where they have names.
    names: Vec<String>,
}

#[derive(Serialize)]
struct NamedValue {
    constant: String,
    number: usize,
    note: String,
}

/// A port as the model has it.
struct Signal<'a> {
    name: &'a str,
    values: Values<'a>,
}

enum Values<'a> {
    Truth,
    /// With its range, where one is declared.
    Numbers(Option<(i32, i32)>),
    /// Those of an enum, or a component's states, after the name of their owner.
    Named(&'a str, Vec<&'a str>),
}

impl Ports {
    pub fn new(model: &Model, target: Target) -> Self {
        let inputs = model.inputs.iter().map(|input| Signal::variable(&model[input.value]));
        let outputs = model.outputs.iter().map(|output| Signal {
            name: &output.name,
            values: Values::new(output.boolean, output.enumeration.as_deref(), None),
        });
        let choices = signals::chosen_parts(model).map(|part| match part {
            Open::Variable(id) => Signal::variable(&model[id]),
            Open::State(id) => Signal::component(&model[id]),
        });
        let components = signals::shown_components(model).map(|id| Signal::component(&model[id]));
        let variables = signals::shown_variables(model).map(|id| Signal::variable(&model[id]));
        let titles = deadline_titles(model);
        let deadlines = titles.iter().map(|name| Signal { name, values: Values::Numbers(None) });
        let signals: [Vec<_>; 6] = [
            inputs.collect(),
            outputs.collect(),
            choices.collect(),
            components.collect(),
            variables.collect(),
            deadlines.collect(),
        ];
        let values = named_values(signals.iter().flatten());
        let [inputs, outputs, choices, components, variables, deadlines] =
            signals.map(|signals| ports(&signals, target));
        Self { inputs, outputs, choices, components, variables, deadlines, values }
    }
}

/// A deadline without a name goes by its text. Where a loop repeats one, each gets a number.
fn deadline_titles(model: &Model) -> Vec<String> {
    let titles = model.requirements.iter().filter(|it| it.bound().is_some()).map(|it| it.title());
    let mut uses = BTreeMap::<_, (u32, u32)>::new();
    titles.clone().for_each(|title| uses.entry(title).or_default().0 += 1);
    let numbered = |title: &str| match uses.get_mut(title) {
        Some((2.., number)) => {
            *number += 1;
            format!("{title} #{number}")
        }
        _ => title.to_owned(),
    };
    titles.map(numbered).collect()
}

impl<'a> Signal<'a> {
    fn variable(variable: &'a Variable) -> Self {
        let range = Some((variable.min, variable.max));
        let values = Values::new(variable.boolean, variable.enumeration.as_deref(), range);
        Self { name: &variable.name, values }
    }

    fn component(component: &'a Component) -> Self {
        let states = component.states.iter().map(|state| state.name.as_str());
        Self { name: &component.name, values: Values::Named(&component.name, states.collect()) }
    }

    fn note(&self) -> String {
        let values = match &self.values {
            Values::Truth => "bool".to_owned(),
            Values::Numbers(None) => "a number".to_owned(),
            Values::Numbers(Some((min, max))) => format!("{min}..{max}"),
            Values::Named(_, names) => {
                let numbered =
                    names.iter().enumerate().map(|(number, name)| format!("{number} {name}"));
                numbered.collect::<Vec<_>>().join(", ")
            }
        };
        text::note(&format!("{}: {values}", self.name))
    }
}

impl<'a> Values<'a> {
    fn new(boolean: bool, names: Option<&'a Enumeration>, range: Option<(i32, i32)>) -> Self {
        match names {
            Some(it) => Self::Named(&it.name, it.values.iter().map(String::as_str).collect()),
            None if boolean => Self::Truth,
            None => Self::Numbers(range),
        }
    }
}

fn ports(signals: &[Signal], target: Target) -> Vec<Port> {
    let names: Vec<_> = signals.iter().map(|signal| signal.name).collect();
    let spellings =
        identifiers::of(&names, target).into_iter().zip(identifiers::of_constants(&names));
    let port = |(signal, (identifier, constant)): (&Signal, _)| Port {
        identifier,
        constant,
        literal: text::literal(signal.name, target),
        note: signal.note(),
        boolean: matches!(signal.values, Values::Truth),
        names: match &signal.values {
            Values::Named(_, names) => {
                names.iter().map(|name| text::literal(name, target)).collect()
            }
            _ => Vec::new(),
        },
    };
    signals.iter().zip(spellings).map(port).collect()
}

fn named_values<'a>(signals: impl Iterator<Item = &'a Signal<'a>>) -> Vec<NamedValue> {
    let owners = signals.filter_map(|signal| match &signal.values {
        Values::Named(owner, names) => Some((owner, names)),
        _ => None,
    });
    let owners: BTreeMap<_, _> = owners.collect();
    let values = owners.iter().flat_map(|(owner, names)| {
        names.iter().enumerate().map(move |(number, name)| (number, format!("{owner}.{name}")))
    });
    let values: Vec<_> = values.collect();
    let names: Vec<_> = values.iter().map(|(_, name)| name.as_str()).collect();
    let value = |((number, name), constant): (&(usize, String), _)| NamedValue {
        constant,
        number: *number,
        note: text::note(name),
    };
    values.iter().zip(identifiers::of_constants(&names)).map(value).collect()
}
