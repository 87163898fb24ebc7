//! What makes a model meaningless, and shows only when it runs.

mod search;
mod suspects;
mod wording;

pub use suspects::events_on_cycles_without_tick;

use super::{Engine, symbolic};
use crate::budget::{Budget, Stop};
use crate::diagnostic::Diagnostic;
use crate::lower::{Explorer, Graph, Scope, System};
use crate::model::{EventId, Member, Model};

/// A run from the start, and the cycle that it leads to.
pub struct Fault {
    pub run: Vec<EventId>,
    pub cycle: Vec<EventId>,
}

/// A cycle without `tick`, time that can stop, and a plant's variable that leaves its range.
/// Arguments on the text clear most models, and only the rest are explored.
pub fn validate(model: &Model, engine: Engine, budget: &Budget) -> Result<Vec<Diagnostic>, Stop> {
    let mut errors = Vec::new();
    let (may_overflow, may_stop) = (suspects::may_overflow(model), suspects::may_stop_time(model));
    if may_overflow || may_stop {
        let plant = System::new(model.keeping(|_| false));
        if may_overflow {
            let found =
                find(&plant, engine, budget, search::run_out_of_range, symbolic::run_out_of_range)?;
            errors.extend(found.and_then(|run| wording::out_of_range(&plant, &run)));
        }
        if may_stop {
            let explicit = |graph: &Graph| search::run_that_stops_time(graph, model);
            let found = find(&plant, engine, budget, explicit, symbolic::run_that_stops_time)?;
            errors.extend(found.map(|run| wording::time_stops(&plant, &run)));
        }
    }
    let suspects = suspects::events_on_cycles_without_tick(model);
    if !suspects.is_empty() {
        let system = System::new(model.keeping(|member| matches!(member, Member::Spec(_))));
        let explicit = |graph: &Graph| search::cycle_without_tick(graph, &suspects);
        let symbolic = |system: &System, budget: &Budget| {
            symbolic::cycle_without_tick(system, &suspects, budget)
        };
        errors.extend(
            find(&system, engine, budget, explicit, symbolic)?
                .map(|fault| wording::cycle(&system, &fault)),
        );
    }
    Ok(errors)
}

fn find<T: Send>(
    system: &System,
    engine: Engine,
    budget: &Budget,
    explicit: impl Fn(&Graph) -> Option<T>,
    symbolic: impl Fn(&System, &Budget) -> Result<Option<T>, Stop> + Sync,
) -> Result<Option<T>, Stop> {
    engine.choose(
        budget,
        |budget| in_stages(system, budget, explicit),
        |budget| symbolic(system, budget),
    )
}

/// Explores in growing stages, so that a fault near the start is found whatever lies beyond it.
fn in_stages<T>(
    system: &System,
    budget: &Budget,
    search: impl Fn(&Graph) -> Option<T>,
) -> Result<Option<T>, Stop> {
    let mut explorer = Explorer::new(system, Scope::Everything, budget)?;
    let mut stage = 1 << 10;
    loop {
        let finished = explorer.advance(stage, budget)?;
        let found = search(explorer.graph());
        if finished || found.is_some() {
            return Ok(found);
        }
        stage *= 4;
    }
}
