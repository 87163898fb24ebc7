//! Errors that show only in the flat model. It may be partial: what is left out raises nothing.

mod covers;
mod determinism;

use crate::check::define::Observed;
use crate::check::draft::ModelDraft;
use crate::check::index::SymbolKind;
use crate::check::namespace::Namespace;
use crate::check::reporter::Reporter;
use crate::check::scope::Scope;
use crate::check::search::Search;
use crate::check::wording;
use crate::model::{Model, Role};
use crate::source::Span;

/// For the hard questions of each kind, in terms visited.
const RESERVE: u64 = 30_000_000;

/// For each event, whether it is `tick` or in the alphabet of a plant.
pub fn plant_events(model: &Model) -> Vec<bool> {
    let mut found: Vec<_> = model.event_ids().map(|event| model.is_tick(event)).collect();
    let plants = model.components.iter().filter(|component| component.role == Role::Plant);
    plants.flat_map(|plant| &plant.alphabet).for_each(|event| found[event.index()] = true);
    found
}

pub fn check<'t>(
    draft: &ModelDraft<'t>,
    observed: Observed<'t>,
    names: &Namespace<'t>,
    reporter: &mut Reporter<'t>,
) {
    if reporter.halted() {
        return;
    }
    check_plants(draft, observed, names, reporter);
    let (model, origins) = (&draft.model, &draft.origins);
    let mut found = vec![];
    let mut search = Search::new(model, reporter.budget, RESERVE);
    for id in model.component_ids() {
        let conflicts = determinism::conflicts(model, id, &mut search);
        found.extend(conflicts.into_iter().map(|it| (origins.components[id.index()].clone(), it)));
    }
    let hopeless = covers::hopeless(model, &mut Search::new(model, reporter.budget, RESERVE));
    found.extend(
        hopeless.into_iter().map(|(id, it)| (origins.requirements[id.index()].clone(), it)),
    );
    reporter.check_budget();
    found.into_iter().for_each(|(scope, found)| reporter.report_value(&scope, found));
}

/// There is a plant, and the plants have every event that specs and requirements speak of.
fn check_plants<'t>(
    draft: &ModelDraft<'t>,
    observed: Observed<'t>,
    names: &Namespace<'t>,
    reporter: &mut Reporter<'t>,
) {
    if draft.gaps.plants || names.partial {
        return;
    }
    if draft.model.components.iter().all(|component| component.role != Role::Plant) {
        let dormant = names.owners.iter().find(|owner| owner.kind == SymbolKind::Plant);
        let dormant = dormant.map(|owner| names.index.get(owner.symbol));
        let found = wording::components::no_plant(Span::default(), dormant);
        return reporter.report(&Scope::global(), found);
    }
    if !draft.gaps.plant_events.is_empty() {
        return;
    }
    let mut settled = plant_events(&draft.model);
    for ((span, id), (scope, in_spec)) in observed {
        let event = &draft.model[id];
        let declared = Span { end: event.span.start, ..event.span };
        if !std::mem::replace(&mut settled[id.index()], true)
            && !draft.gaps.meant_events.contains(&declared)
        {
            let found = wording::components::no_plant_has(event, span, in_spec);
            reporter.report_value(&scope, found);
        }
    }
}
