//! What is allowed but probably not meant. Each warning is proved from the text, without exploring,
//! and only a model without errors has any: in another they could follow from the errors.

mod edges;
mod idle;
mod observers;
mod reach;
mod rivals;
mod wording;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::check::draft::ModelDraft;
use crate::check::reporter::Reporter;
use crate::check::scope::Scope;
use crate::check::search::Search;
use crate::check::soundness::plant_events;
use crate::diagnostic::Diagnostic;
use crate::model::{ComponentId, Model, Role};
use crate::source::Span;

/// For hard questions, in terms visited. A warning is not worth a long wait.
const RESERVE: u64 = 3_000_000;

/// Warnings that count only if they hold for every expansion of their text. A guard such as
/// `i != j` or a `bool` parameter switches parts of some expansions off on purpose. The states
/// that one loop declares are told apart by name.
#[derive(Default)]
struct InEveryExpansion<'s, 't>(BTreeMap<(Span, &'s str), Option<(&'s Scope<'t>, Diagnostic)>>);

impl<'s, 't> InEveryExpansion<'s, 't> {
    fn note(
        &mut self,
        text: (Span, &'s str),
        scope: &'s Scope<'t>,
        warning: impl FnOnce() -> Option<Diagnostic>,
    ) {
        match self.0.get_mut(&text) {
            None => drop(self.0.insert(text, warning().map(|warning| (scope, warning)))),
            Some(verdict) => drop(verdict.take_if(|_| warning().is_none())),
        }
    }
}

pub fn warn<'t>(draft: &ModelDraft<'t>, reporter: &mut Reporter<'t>) {
    let (model, origins) = (&draft.model, &draft.origins);
    let mut search = Search::new(model, reporter.budget, RESERVE);
    let global = Scope::global();
    let mut found = vec![];
    let mut declarations = FxHashSet::default();
    let unused = (model.event_ids().zip(plant_events(model)))
        .filter(|&(id, used)| !used && declarations.insert(model[id].span));
    found.extend(
        unused.map(|(id, _)| (&origins.events[id.index()], wording::unused_event(&model[id]))),
    );
    let plants = plants_by_event(model);
    for beaten in rivals::beaten_events(model, &plants, &mut search) {
        found.push((&origins.events[beaten.event.index()], wording::beaten(model, &beaten)));
    }
    for blocked in observers::blocked_events(model, &plants, &mut search) {
        let (observer, _) = blocked.observer;
        let edge = model[observer]
            .edges_on(blocked.event)
            .first()
            .map(|edge| reporter.sources.slice(edge.span));
        found.push((
            &origins.components[observer.index()],
            wording::forgotten_loop(model, &blocked, edge),
        ));
    }

    let mut everywhere = InEveryExpansion::default();
    let reached = reach::reachable_states(model, &plants, &mut search);
    let watched = idle::watched_components(model);
    for (id, scope) in model.component_ids().zip(&origins.components) {
        let (component, reached) = (&model[id], &reached[id.index()]);
        let mut causes = reach::first_unreached(component, reached).into_iter().peekable();
        for (position, state) in component.states.iter().enumerate() {
            let cause = causes.next_if(|(at, _)| at.index() == position);
            everywhere.note((state.span, &state.name), scope, || {
                Some(wording::unreachable(component, state, cause?.1))
            });
        }
        if component.role == Role::Spec {
            everywhere.note((component.span, ""), &global, || {
                let idle = !watched[id.index()] && idle::spec(model, id, reached, &mut search);
                idle.then(|| wording::idle_spec(component))
            });
        }
    }
    for (requirement, scope) in model.requirements.iter().zip(&origins.requirements) {
        everywhere.note((requirement.span, ""), scope, || {
            let why = idle::requirement(model, &requirement.rule, &plants, &mut search)?;
            Some(wording::idle_requirement(model, requirement, why))
        });
    }
    found.extend(everywhere.0.into_values().flatten());
    let found: Vec<_> = found.into_iter().map(|(scope, it)| (scope.clone(), it)).collect();
    reporter.check_budget();
    found.into_iter().for_each(|(scope, warning)| reporter.report(&scope, warning));
}

fn plants_by_event(model: &Model) -> Vec<Vec<ComponentId>> {
    let mut plants = vec![vec![]; model.events.len()];
    for id in model.component_ids().filter(|&id| model[id].role == Role::Plant) {
        model[id].alphabet.iter().for_each(|event| plants[event.index()].push(id));
    }
    plants
}
