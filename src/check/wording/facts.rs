//! Declarations with their values, as an editor shows them.

use super::components::Signature;
use super::{Quote, owner_word, state_word};
use crate::check::entities::role_of;
use crate::check::index::SymbolKind;
use crate::check::value::Value;
use crate::model::{Enumeration, Event, Requirement, Variable, format_micros};
use crate::source::{Sources, Span};
use crate::syntax::tree::{Parameter, ParameterType, State};

pub fn event(
    event: &Event,
    bounded: bool,
    pause: Option<Quote>,
    tick_micros: Option<u64>,
) -> String {
    let mut fact = format!("event {}", event.name);
    if bounded {
        let upper = event.upper.map_or("inf".into(), |upper| upper.to_string());
        fact += &format!(" in [{}, {upper}]", event.lower);
    }
    fact.extend(event.prohibitible.then_some(" prohibitible"));
    fact.extend(event.forcible.then_some(" forcible"));
    fact.extend(event.internal.then_some(" internal"));
    fact.extend(pause.map(|condition| format!(" paused when {condition}")));
    if let Some(tick) = tick_micros.filter(|_| bounded) {
        let time = |ticks: u32| format_micros(u128::from(ticks) * u128::from(tick));
        fact += &match event.upper {
            Some(upper) => format!(" // {} to {}", time(event.lower), time(upper)),
            None => format!(" // {} or more", time(event.lower)),
        };
        if event.lower > 0 && (event.prohibitible || event.internal) {
            fact += &format!("; on a wall clock, over {}", time(event.lower - 1));
        }
    }
    fact
}

pub fn owner(kind: SymbolKind, name: &str) -> String {
    format!("{} {name}", owner_word(kind))
}

pub fn enumeration(Enumeration { name, values, .. }: &Enumeration) -> String {
    format!("enum {name} {{ {} }}", values.join(", "))
}

pub fn definition(kind: SymbolKind, name: &str, value: &Quote) -> String {
    format!("{} {name} = {value}", if kind == SymbolKind::Output { "output" } else { "let" })
}

/// `Machine(size: int, put: event)`
pub fn signature(template: &Signature) -> String {
    let parameters: Vec<_> =
        template.parameters.iter().map(|it| parameter(it, &Value::Error)).collect();
    format!("{}({})", template.name.name.text, parameters.join(", "))
}

pub fn template(template: &Signature) -> String {
    owner(template.kind, &signature(template))
}

pub fn instance<'a>(
    kind: SymbolKind,
    name: &str,
    template: &str,
    arguments: impl Iterator<Item = (&'a Value, &'a str)>,
) -> String {
    let written = |text| Quote::new(text, Span::default()).text;
    let arguments: Vec<_> =
        arguments.map(|(value, text)| value.written().unwrap_or_else(|| written(text))).collect();
    format!("{} = {template}({})", owner(kind, name), arguments.join(", "))
}

pub fn parameter(parameter: &Parameter, value: &Value) -> String {
    let value = value.written().map(|value| format!(" = {value}")).unwrap_or_default();
    let kind = match &parameter.kind {
        ParameterType::Plain(kind) => super::types::type_name(&(*kind).into()).to_owned(),
        ParameterType::Named(path) => {
            path.segments.iter().map(|segment| &*segment.name.text).collect::<Vec<_>>().join(".")
        }
    };
    format!("{}: {kind}{value}", parameter.name.text)
}

pub fn state(name: &str, state: &State, sources: &Sources) -> String {
    let mut fact = format!("{} {name}", state_word(role_of(state.role)));
    fact.extend(state.initial.map(|_| " initial"));
    fact.extend(state.marked.map(|_| " marked"));
    if let Some(condition) = &state.marked_when {
        fact += &format!(" when {}", Quote::new(sources.slice(condition.span), condition.span));
    }
    fact
}

pub fn variable(variable: &Variable, is_input: bool, starts_at_any: bool) -> String {
    let Variable { name, min, max, initial, .. } = variable;
    let domain = match &variable.enumeration {
        Some(enumeration) => enumeration.name.clone(),
        None if variable.boolean => "bool".into(),
        None => format!("{min}..{max}"),
    };
    let first = if starts_at_any { "any".into() } else { variable.format((*initial).into()) };
    format!("{} {name}: {domain} = {first}", if is_input { "input" } else { "var" })
}

pub fn requirement(requirement: &Requirement) -> String {
    format!("{} {}: {}", requirement.keyword(), requirement.title(), requirement.text)
}
