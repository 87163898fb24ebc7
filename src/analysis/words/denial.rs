//! Why an event does not happen, as far as one move shows it.

use super::{called, event_name, local_state};
use crate::analysis::Simulator;
use crate::diagnostic::{Diagnostic, Severity};
use crate::lower::{Refusal, System, Timer};
use crate::model::{ComponentId, EventId, Rule};
use crate::source::Span;
use crate::synth::Denial;

/// Why the event is denied where the run stands.
pub fn denial_in(simulator: &Simulator, event: EventId, cause: &Denial) -> Diagnostic {
    let automaton = simulator.subject().and_then(|subject| subject.supervisor);
    match *cause {
        Denial::Refused(Refusal::Spec(spec)) if automaton == Some(spec) => {
            let name = event_name(&simulator.model, event);
            Diagnostic::uncoded(Severity::Error, format!("{name} is refused"))
                .note(format!("the supervisor has no transition on {name} there"))
        }
        _ => denial(&simulator.system, &simulator.position().state, event, cause),
    }
}

fn denial(system: &System, state: &[u32], event: EventId, denial: &Denial) -> Diagnostic {
    let model = &system.model;
    let name = event_name(model, event);
    let refused = Diagnostic::uncoded(Severity::Error, format!("{name} is refused"));
    match *denial {
        Denial::Ineligible => {
            let (span, why) = obstacle(system, state, event);
            Diagnostic::uncoded(Severity::Error, format!("the plant cannot do {name} now"))
                .label(span, why)
        }
        Denial::Refused(cause) => {
            let (span, why) = refusal(system, state, event, cause);
            refused.label(span, why)
        }
        Denial::Late(deadline) => {
            let deadline = &system.deadlines[deadline];
            let waited = model.count_of_time(deadline.bound.into());
            let why = format!("has waited {waited}, and can wait no longer");
            refused.label(model[deadline.requirement].span, why)
        }
        Denial::Losing(_) => refused.note("after it, no controller could keep every promise"),
    }
}

/// What refuses the event, and in a few words why.
pub fn refusal(system: &System, state: &[u32], event: EventId, cause: Refusal) -> (Span, String) {
    let model = &system.model;
    let name = event_name(model, event);
    match cause {
        Refusal::Spec(spec) => match system.edge(spec, event, state) {
            Some(edge) => {
                let at = local_state(system, spec, state);
                let why = format!(
                    "{name} would take a variable of `{}` out of its range, from `{at}`",
                    model[spec].name
                );
                (edge.span, why)
            }
            None => no_edge(system, spec, state, event),
        },
        Refusal::Rule(span) if model.is_tick(event) => {
            (span, "this holds, so time may not pass".into())
        }
        Refusal::Rule(span) => (span, format!("the condition for {name} does not hold")),
        Refusal::Requirement(id) => {
            let why = match (&model[id].rule, &model[id].name) {
                (Rule::Never(_), Some(_)) => {
                    format!("{name} leads to what {} forbids", called(model, id))
                }
                (Rule::Never(_), None) => format!("{name} leads to what this forbids"),
                (rule, _)
                    if rule
                        .dwell()
                        .is_some_and(|(condition, _)| system.holds(condition, state)) =>
                {
                    format!(
                        "the condition has held for {}, and must for {}",
                        model.count_of_time(state[system.timer_field(Timer::Dwell(id))].into()),
                        model.describe_minimum(system.dwell(id).ticks.into())
                    )
                }
                _ => format!("the condition for {name} does not hold"),
            };
            (model[id].span, why)
        }
    }
}

/// What keeps the plant from the event.
fn obstacle(system: &System, state: &[u32], event: EventId) -> (Span, String) {
    let model = &system.model;
    let plants = &system.moves[event.index()].plants;
    if let Some(input) = model.changed_by(event) {
        let name = &model[input.plant].name;
        let why = match input.settled.filter(|&settled| state[system.variable_field(settled)] == 0)
        {
            Some(_) => format!("`{name}` has already changed since the last tick"),
            None => format!("`{name}` is already `{}`", local_state(system, input.plant, state)),
        };
        return (model[input.plant].span, why);
    }
    if let Some(&plant) = plants.iter().find(|&&plant| system.edge(plant, event, state).is_none()) {
        return no_edge(system, plant, state, event);
    }
    if let Some(due) = model.event_ids().find(|&due| model.is_tick(event) && system.due(due, state))
    {
        let why = format!("{} is at its upper bound, so it comes first", event_name(model, due));
        return (model[due].span, why);
    }
    if plants.is_empty() {
        return (model[event].span, "no plant has this event".into());
    }
    if system.is_paused(event, state) {
        return (model[event].span, "is paused".into());
    }
    let why = format!(
        "has been enabled for {}, and its lower bound is {}",
        model.count_of_time(state[system.elapsed_field(event)].into()),
        model.describe_minimum(model[event].lower.into())
    );
    (model[event].span, why)
}

fn no_edge(system: &System, id: ComponentId, state: &[u32], event: EventId) -> (Span, String) {
    let component = &system.model[id];
    let location = system.location(id, state);
    let at = format!("`{}` is at `{}`", component.name, local_state(system, id, state));
    let name = event_name(&system.model, event);
    match component.edges_from(location, event).first() {
        Some(edge) => (edge.span, format!("{at}, and no guard for {name} holds")),
        None => (component.states[location.index()].span, format!("{at}, with no edge for {name}")),
    }
}
