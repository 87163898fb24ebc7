//! The words for each fault.

use super::Fault;
use crate::diagnostic::{Code, Diagnostic};
use crate::lower::{Run, Step, System};
use crate::model::{EventId, Model, StrayIndex, TableIndex};

/// More labels than this would bury the message.
const MOST_LABELS: usize = 6;
/// A longer run is shown by its two ends.
const MOST_STRETCHES_SHOWN: usize = 400;

fn shown(model: &Model, run: &Run) -> String {
    let words: Vec<_> = run.stretches().iter().map(|stretch| stretch.format(model)).collect();
    if words.len() <= MOST_STRETCHES_SHOWN {
        return words.join(" ");
    }
    let hidden = MOST_STRETCHES_SHOWN / 2..words.len() - MOST_STRETCHES_SHOWN / 2;
    let count: u64 = run.stretches()[hidden.clone()].iter().map(|stretch| stretch.times).sum();
    let (start, end) = (words[..hidden.start].join(" "), words[hidden.end..].join(" "));
    format!("{start} … ({count} more events) … {end}")
}

fn run_note(model: &Model, fault: &Fault, run: &Run) -> String {
    match run.is_empty() {
        _ if fault.leap.is_some() => "the run that gets there is too long to show".into(),
        true => "the plant is there from the start".into(),
        false => format!("a run that gets there: {}", shown(model, run)),
    }
}

/// The first few distinct names, as a list in prose.
fn names(model: &Model, events: &[EventId]) -> String {
    let mut distinct = Vec::new();
    for event in events {
        let name = format!("`{}`", model[*event].name);
        if !distinct.contains(&name) {
            if distinct.len() == MOST_LABELS {
                distinct.push("others".into());
                break;
            }
            distinct.push(name);
        }
    }
    match distinct.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => distinct.concat(),
    }
}

pub fn cycle(system: &System, fault @ Fault { run, cycle, .. }: &Fault) -> Diagnostic {
    let model = &system.model;
    let events: Vec<_> = cycle.events().collect();
    let message = format!("{} can repeat for ever without a `tick`", names(model, &events));
    let mut error = Diagnostic::error(Code::CycleWithoutTick, message);
    let mut state = fault.state_after(system, run);
    for (index, &event) in events.iter().enumerate().take(MOST_LABELS) {
        let plant = system.moves[event.index()].plants[0];
        if let Some(edge) = system.edge(plant, event, &state) {
            let (name, to) = (&model[plant].name, &model[plant].states[edge.target.index()].name);
            let back = if index + 1 == events.len() { "back " } else { "" };
            error = error.label(edge.span, format!("takes `{name}` {back}to `{to}` in no time"));
        }
        state = system.state_after(state, &Run::new().then(event));
    }
    let event = &model[events[0]];
    let upper = event.upper.map_or("inf".into(), |upper| upper.max(1).to_string());
    let help = match lone_switch(system, &events) {
        Some(name) => format!(
            "if `{name}` is a switch or a sensor, replace the plant by `input {name}: bool = false;`. Otherwise let"
        ),
        None => "let".into(),
    };
    let error = error
        .label(event.span, "its lower bound is 0")
        .note(format!("the cycle: {}", shown(model, cycle)))
        .note(run_note(model, fault, run));
    if let Some(&rounded) = events.iter().find(|&&id| model[id].rounded_to_zero) {
        return error.help(format!(
            "`rounding safe` takes the lower bound of `{}` down to 0: choose a tick that is no longer than that bound",
            model[rounded].name
        ));
    }
    error
        .help(format!(
            "{help} a `tick` pass on each round: declare `{}`, or another event of the cycle, `in [1, {upper}]`. \
             If time plays no part in this model, write `untimed;`",
            event.name
        ))
}

/// The name of a plant that does nothing but flip between two activities by itself, on these events.
fn lone_switch<'a>(system: &'a System, events: &[EventId]) -> Option<&'a str> {
    let (model, plants) = (&system.model, &system.moves[events[0].index()].plants);
    let is_own = |event: &EventId| {
        model.is_uncontrollable(*event) && system.moves[event.index()].plants == *plants
    };
    let [plant] = plants[..] else { return None };
    let plant = &model[plant];
    let is_switch =
        plant.states.len() == 2 && plant.variables.is_empty() && plant.alphabet.iter().all(is_own);
    is_switch.then(|| plant.name.rsplit('.').next())?
}

pub fn no_first_state(model: &Model) -> Diagnostic {
    let error = Diagnostic::error(Code::NoFirstState, "the model has no first state");
    let spans = model.first_states.spans.iter().take(MOST_LABELS);
    (spans.fold(error, |error, &span| error.label(span, "this must hold at the start")))
        .note("only a variable that starts at `any`, an input without a first value and a component without `initial` are open")
        .help("loosen the conditions, or open what they read")
}

fn no_entry(system: &System, stray: &StrayIndex, state: &[u32]) -> Diagnostic {
    let value = |index: &TableIndex| {
        format!("`{}` is {}", index.written, index.value.value(&|atom| system.read(atom, state)))
    };
    let values: Vec<_> = stray.indices.iter().map(value).collect();
    let tests: Vec<_> = stray.indices.iter().map(TableIndex::within_bounds).collect();
    Diagnostic::error(Code::LeavesRange, format!("`{}` can leave its table", stray.written))
        .label(stray.span, format!("there is no such entry where {}", values.join(" and ")))
        .help(format!("test the index first, as in `when {}`", tests.join(" and ")))
}

pub fn time_stops(system: &System, fault @ Fault { run, .. }: &Fault) -> Diagnostic {
    let (model, state) = (&system.model, fault.state_after(system, run));
    let tick = EventId(0);
    let mut error = Diagnostic::error(
        Code::TimeStops,
        "time can stop: neither `tick` nor an uncontrollable event can happen",
    );
    let mut example = None;
    let stuck = system.moves[tick.index()]
        .plants
        .iter()
        .filter(|&&plant| system.edge(plant, tick, &state).is_none());
    for &plant in stuck.take(MOST_LABELS) {
        let at = system.location(plant, &state);
        let activity = &model[plant].states[at.index()];
        let guarded = !model[plant].edges_from(at, tick).is_empty();
        let why = if guarded { "no `tick` edge whose guard holds" } else { "no `tick` edge" };
        error = error.label(activity.span, format!("`{}` has {why} here", model[plant].name));
        example.get_or_insert((&activity.name, guarded));
    }
    let eligible: Vec<_> =
        model.event_ids().filter(|&event| system.eligible(event, &state)).collect();
    if !eligible.is_empty() {
        error = error.note(format!(
            "only {} can happen, which a supervisor may disable",
            names(model, &eligible)
        ));
    }
    let help = match example {
        Some((name, false)) => format!("add `tick -> {name};` to `{name}`"),
        _ => "add a `tick` edge for the case that the guards leave out".into(),
    };
    error
        .note(run_note(model, fault, run))
        .help(format!("{help}, or an edge for an event that is not `prohibitible`"))
}

/// The last event of the run makes the update.
pub fn out_of_range(system: &System, fault @ Fault { run, .. }: &Fault) -> Option<Diagnostic> {
    let (model, event, mut before) = (&system.model, run.last()?, run.clone());
    before.split_off(run.len() - 1);
    let state = fault.state_after(system, &before);
    let Step::OutOfRange(id, value) = system.step(event, &state) else { return None };
    let (variable, edge) = (&model[id], system.edge(model[id].owner, event, &state)?);
    let mut strays = edge.strays.iter().flat_map(|strays| &strays.in_updates);
    if let Some(stray) = strays.find(|stray| system.holds(&stray.condition, &state)) {
        // An event without a name only watches a guard.
        return Some(no_entry(system, stray, &state).note(run_note(
            model,
            fault,
            if model[event].name.is_empty() { &before } else { run },
        )));
    }
    let local = variable
        .name
        .strip_prefix(&format!("{}.", model[variable.owner].name))
        .unwrap_or(&variable.name);
    let old = system.read(crate::model::Atom::Variable(id), &state);
    let guard = if value > old { format!("{local} < {old}") } else { format!("{local} > {old}") };
    let range = format!("{}..{}", variable.min, variable.max);
    Some(
        Diagnostic::error(
            Code::LeavesRange,
            format!("`{}` can leave its range {range}", variable.name),
        )
        .label(edge.span, format!("this takes it from {old} to {value}"))
        .label(variable.span, format!("declared as {range}"))
        .note(run_note(model, fault, run))
        .help(format!(
            "guard the edge, as in `when {guard}`, or widen the range. \
                 If the supervisor is to keep it in range, move the variable into a spec"
        )),
    )
}
