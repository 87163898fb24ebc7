//! Supervisors that win only by restarting the timer of an uncontrollable event.
//!
//! A timer starts again whenever its event stops being enabled. So where commands can switch the event
//! off and on, a supervisor can put it off for ever, which the real process seldom allows. The test is
//! whether a supervisor still exists once the timer pauses instead.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::is_solvable;
use crate::budget::{Budget, Limits, Stop, optional};
use crate::diagnostic::{Code, Diagnostic};
use crate::lower::{System, components};
use crate::model::{Atom, ComponentId, EventId, Expr, Model, Rule, StateId};
use crate::synth::Engine;

/// Paused timers are counted tick by tick, so the test is made with a tick so long that no time has more.
const MOST_TICKS: u32 = 100;
/// For all the tests, in nominal nanoseconds.
const MOST_WORK: u64 = 100_000_000;
const MOST_STATES: u64 = 30_000;

/// For a model that has a supervisor: a warning for each such event that a small effort finds.
pub fn restarted_timers(model: &Model, budget: &Budget) -> Result<Vec<Diagnostic>, Stop> {
    let limits = Limits { states: Some(MOST_STATES), ..Limits::default() };
    let (mut warnings, budget) = (Vec::new(), &budget.narrowed(limits).allowing(MOST_WORK));
    let can_wait = |&id: &EventId| {
        model.is_uncontrollable(id)
            && model[id].lower > 1
            && !model[id].can_pause()
            && !model[id].internal
    };
    if !model.event_ids().any(|id| can_wait(&id)) {
        return Ok(warnings);
    }
    let system = System::new(model.clone());
    let solvable =
        |model: Model| optional(is_solvable(&Arc::new(System::new(model)), Engine::Auto, budget));
    for event in model.event_ids().filter(can_wait) {
        let Some((plant, states)) = switched_off_in(&system, event) else { continue };
        let mut paused = coarser(model);
        paused.events[event.index()].paused =
            Expr::any(states.iter().map(|&state| Expr::at(plant, state)));
        match solvable(paused)? {
            Some(false) if solvable(coarser(model))? == Some(true) => {
                warnings.push(warning(model, event, plant, &states))
            }
            Some(_) => {}
            None => break,
        }
    }
    Ok(warnings)
}

/// A plant, and its activities in which the event is not enabled, where commands alone lead there from
/// an activity in which it can be, and back.
fn switched_off_in(system: &System, event: EventId) -> Option<(ComponentId, Vec<StateId>)> {
    let model = &system.model;
    system.enablers(event).into_iter().find_map(|plant| {
        let mut commands = vec![Vec::new(); model[plant].states.len()];
        let edges = model[plant].edges.iter().filter(|edge| model[edge.event].prohibitible);
        edges.for_each(|edge| commands[edge.source.index()].push(edge.target.0));
        let cycle_of = components(commands.len(), |state| commands[state as usize].iter().copied());
        let may_enable = |state: StateId| {
            let there = |atom| match atom {
                Atom::At(id, at) if id == plant => Some((at == state).into()),
                _ => None,
            };
            system.moves[event.index()].plants.iter().all(|&part| {
                let edges = if part == plant {
                    model[part].edges_from(state, event)
                } else {
                    model[part].edges_on(event)
                };
                edges.iter().any(|edge| edge.guard.given(&there) != Expr::FALSE)
            })
        };
        let on_cycles = (0..commands.len() as u32)
            .map(StateId)
            .filter(|state| !commands[state.index()].is_empty());
        let (on, mut off): (Vec<_>, Vec<_>) = on_cycles.partition(|&state| may_enable(state));
        let cycles: FxHashSet<_> = on.iter().map(|state| cycle_of[state.index()]).collect();
        off.retain(|state| cycles.contains(&cycle_of[state.index()]));
        (!off.is_empty()).then_some((plant, off))
    })
}

/// The model with a longer tick, and each time rounded up.
fn coarser(model: &Model) -> Model {
    let mut model = model.clone();
    let mut times: Vec<&mut u32> = Vec::new();
    for event in &mut model.events {
        times.push(&mut event.lower);
        times.extend(&mut event.upper);
    }
    for requirement in &mut model.requirements {
        times.extend(match &mut requirement.rule {
            Rule::OnlyWhen { dwell, .. } | Rule::Hold { dwell, .. } => Some(dwell),
            Rule::Reach { bound, .. }
            | Rule::Respond { bound, .. }
            | Rule::Cover { bound: Some(bound), .. } => Some(&mut bound.ticks),
            Rule::Never(_) | Rule::Cover { .. } => None,
        });
    }
    let factor = times.iter().map(|ticks| ticks.div_ceil(MOST_TICKS)).fold(1, u32::max);
    times.into_iter().for_each(|ticks| *ticks = ticks.div_ceil(factor));
    model
}

fn warning(model: &Model, event: EventId, plant: ComponentId, states: &[StateId]) -> Diagnostic {
    let (event, plant) = (&model[event], &model[plant]);
    let names: Vec<_> = states
        .iter()
        .map(|state| format!("{}.{}", plant.name, plant.states[state.index()].name))
        .collect();
    Diagnostic::warning(
        Code::RestartedTimer,
        format!("the supervisor wins only by restarting the timer of `{}`", event.name),
    )
    .label(event.span, "this starts to wait afresh each time that it is enabled")
    .label(plant.states[states[0].index()].span, "a moment here is enough to put it off")
    .note("if the timer kept its value meanwhile, no supervisor would exist")
    .help(format!(
        "if the process only pauses, add `paused when {}` to the event",
        names.join(" or ")
    ))
}
