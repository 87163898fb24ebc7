//! Inputs, outputs, first values and the state, under the names that a program knows them by.

use std::collections::{BTreeMap, BTreeSet};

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
        let deadlines = model.requirements.iter().filter(|it| it.bound().is_some());
        let deadlines =
            deadlines.map(|it| Signal { name: it.title(), values: Values::Numbers(None) });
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

/// Where several print alike, as the deadlines of a loop do, each gets a number that no other name has.
fn told_apart<'a>(signals: &[Signal<'a>]) -> Vec<String> {
    let titles = signals.iter().map(|signal| signal.name);
    let mut uses = BTreeMap::<_, u32>::new();
    titles.clone().for_each(|title| *uses.entry(title).or_default() += 1);
    let mut numbers = BTreeMap::<_, u32>::new();
    let numbered = |title: &'a str| {
        let (number, mut name) = (numbers.entry(title).or_default(), title.to_owned());
        while uses[title] > 1 && uses.contains_key(name.as_str()) {
            *number += 1;
            name = format!("{title} #{number}");
        }
        name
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
    let port = |((signal, name), (identifier, constant)): ((&Signal, String), _)| Port {
        identifier,
        constant,
        literal: text::literal(&name, target),
        note: signal.note(),
        boolean: matches!(signal.values, Values::Truth),
        names: match &signal.values {
            Values::Named(_, names) => {
                names.iter().map(|name| text::literal(name, target)).collect()
            }
            _ => Vec::new(),
        },
    };
    signals.iter().zip(told_apart(signals)).zip(spellings).map(port).collect()
}

fn named_values<'a>(signals: impl Iterator<Item = &'a Signal<'a>>) -> Vec<NamedValue> {
    let named = signals.filter_map(|signal| match &signal.values {
        Values::Named(owner, names) => Some((signal.name, *owner, names)),
        _ => None,
    });
    let (named, mut meanings) = (Vec::from_iter(named), BTreeMap::<_, BTreeSet<_>>::new());
    for &(_, owner, names) in &named {
        meanings.entry(owner).or_default().insert(names);
    }
    // Groups can each have an enum of one name. Where those differ, values go by their signal.
    let owner =
        |&(signal, owner, names)| (if meanings[owner].len() > 1 { signal } else { owner }, names);
    let owners: BTreeSet<(&str, &Vec<&str>)> = named.iter().map(owner).collect();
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
