//! Errors that show only in the flat model. It may be partial: what is left out raises nothing.

mod covers;
mod determinism;

use super::checker::Checker;
use super::search::Search;
use super::wording;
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

impl<'t> Checker<'t> {
    pub fn check_soundness(&mut self) {
        if self.halted() {
            return;
        }
        self.check_plants();
        let (model, origins) = (&self.model, &self.origins);
        let mut found = vec![];
        let mut search = Search::new(model, self.budget, RESERVE);
        for id in model.component_ids() {
            let conflicts = determinism::conflicts(model, id, &mut search);
            found.extend(
                conflicts.into_iter().map(|it| (origins.components[id.index()].clone(), it)),
            );
        }
        let hopeless = covers::hopeless(model, &mut Search::new(model, self.budget, RESERVE));
        found.extend(
            hopeless.into_iter().map(|(id, it)| (origins.requirements[id.index()].clone(), it)),
        );
        self.check_budget();
        found.into_iter().for_each(|(scope, found)| self.report_value(&scope, found));
    }

    /// There is a plant, and the plants have every event that specs and requirements speak of.
    fn check_plants(&mut self) {
        if self.doubts.plants || self.doubts.names {
            return;
        }
        if self.model.components.iter().all(|component| component.role != Role::Plant) {
            let dormant = self.owners.iter().find(|owner| owner.role == Role::Plant);
            let dormant = dormant.map(|owner| self.index.get(owner.symbol));
            let found = wording::components::no_plant(Span::default(), dormant);
            return self.report(&super::scope::Scope::global(), found);
        }
        if !self.doubts.plant_events.is_empty() {
            return;
        }
        let mut settled = plant_events(&self.model);
        for ((span, id), scope) in std::mem::take(&mut self.observed) {
            let event = &self.model[id];
            let declared = Span { end: event.span.start, ..event.span };
            if !std::mem::replace(&mut settled[id.index()], true)
                && !self.doubts.meant_events.contains(&declared)
            {
                let found = wording::components::no_plant_has(event, span, scope.owner.is_some());
                self.report_value(&scope, found);
            }
        }
    }
}
