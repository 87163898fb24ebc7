//! The sentences of these warnings.

use super::idle::Idle;
use super::observers::Blocked;
use super::rivals::Beaten;
use crate::check::wording::{counted, state_word};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Component, Edge, Event, Model, Requirement, State};

pub fn unused_event(event: &Event) -> Diagnostic {
    Diagnostic::warning(Code::UnusedEvent, format!("no plant uses the event `{}`", event.name))
        .label(event.span, "this can never happen")
        .help("put it on an edge of a plant, or remove it")
}

/// `entry` leads there from a state that can be reached.
pub fn unreachable(component: &Component, state: &State, entry: Option<&Edge>) -> Diagnostic {
    let (word, name) = (state_word(component.role), &state.name);
    let found = Diagnostic::warning(
        Code::UnreachableState,
        format!("the {word} `{name}` of `{}` cannot be reached", component.name),
    );
    match entry {
        Some(edge) => found
            .label(state.span, "no run gets here")
            .label(edge.span, "this edge is never taken")
            .help("check the edge's guard, and that every plant with its event can take part"),
        None => found
            .label(state.span, format!("no edges lead here from the initial {word}"))
            .help(format!("add an edge that ends in `-> {name};`, or remove the {word}")),
    }
}

pub fn beaten(model: &Model, beaten: &Beaten) -> Diagnostic {
    let (event, rival, plant) = (&model[beaten.event], &model[beaten.rival], &model[beaten.plant]);
    let due = counted(rival.default_timer(), "tick");
    let state = &plant.states[beaten.state.index()];
    Diagnostic::warning(
        Code::EventTooLate,
        format!("`{}` can never happen, because `{}` always comes first", event.name, rival.name),
    )
    .label(event.span, format!("this has to wait {}", counted(event.lower, "tick")))
    .label(rival.span, format!("but this happens within {due}"))
    .label(state.span, "both timers start here, and the first event ends the wait")
    .help(format!(
        "reduce the lower bound of `{}` to {due}, or raise the upper bound of `{}` to {}",
        event.name,
        rival.name,
        counted(event.lower, "tick")
    ))
}

/// `edge` is the text of one that the observer has for the event.
pub fn forgotten_loop(model: &Model, blocked: &Blocked, edge: Option<&str>) -> Diagnostic {
    let [(driver, moving), (observer, idle)] = [blocked.driver, blocked.observer]
        .map(|(id, at)| (&model[id], &model[id].states[at.index()]));
    let name = &model[blocked.event].name;
    // In a template the event may be a parameter, which the edge names.
    let first_word = edge
        .and_then(|edge| edge.split([' ', ';']).next())
        .filter(|word| !word.contains([',', '`', '>']));
    let written = first_word
        .filter(|word| word.matches('[').count() == word.matches(']').count())
        .unwrap_or(name);
    Diagnostic::warning(
        Code::ForgottenLoop,
        format!("`{}` can keep `{}` from ever finishing with `{name}`", observer.name, driver.name),
    )
    .label(idle.span, format!("there is no edge for `{name}` here, so it cannot happen"))
    .label(moving.span, format!("`{}` then stays here, past its upper bound", driver.name))
    .note("plants that share an event take it together, or not at all")
    .help(format!("if `{}` only watches the event, add `observes {written};` to it", observer.name))
}

pub fn idle_spec(spec: &Component) -> Diagnostic {
    let why = match spec.alphabet.is_empty() {
        true => "it has no events",
        false => "it allows each of its events in every state",
    };
    Diagnostic::warning(Code::RestrictsNothing, format!("the spec `{}` can never restrict anything", spec.name))
        .label(spec.span, why)
        .help("a spec forbids an event by having no edge for it: remove an edge, or name the event in `alphabet`")
}

pub fn idle_requirement(model: &Model, requirement: &Requirement, why: Idle) -> Diagnostic {
    let (label, help) = match why {
        Idle::NeverTrue => (
            "what it forbids is never true".into(),
            "correct the condition, or remove the requirement; a component is in only one state at a time",
        ),
        Idle::AlwaysMet => (
            "what it asks for is always true".into(),
            "correct the condition, or remove the requirement",
        ),
        Idle::NoTime => (
            "it holds the condition for no time".into(),
            "write at least one tick, or remove the requirement",
        ),
        Idle::NeverBegins => (
            "what it holds is never true".into(),
            "correct the condition, or remove the requirement",
        ),
        Idle::Implied(event) => (
            format!("the plants allow `{}` only where this holds anyway", model[event].name),
            "tighten the condition, or remove the requirement",
        ),
    };
    Diagnostic::warning(Code::RestrictsNothing, "this requirement can never restrict anything")
        .label(requirement.span, label)
        .help(help)
}
