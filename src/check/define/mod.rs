//! Reads what refers to names, now that all are declared: edges, marks, first values and rules.

mod components;
mod requirements;
mod updates;

use std::collections::BTreeMap;

use crate::check::clock::Clock;
use crate::check::declare::Agenda;
use crate::check::draft::ModelDraft;
use crate::check::evaluate::Evaluator;
use crate::check::namespace::Namespace;
use crate::check::reporter::Reporter;
use crate::check::scope::Scope;
use crate::model::EventId;
use crate::source::Span;

/// Each use of an event by a spec or a requirement.
pub type Observed<'t> = BTreeMap<(Span, EventId), Scope<'t>>;

pub fn define<'t>(
    agenda: Agenda<'t>,
    draft: &mut ModelDraft<'t>,
    names: &mut Namespace<'t>,
    clock: &mut Clock,
    reporter: &mut Reporter<'t>,
) -> Observed<'t> {
    let mut definer = Definer { reporter, names, clock, draft, observed: Observed::new() };
    for (owner, body) in agenda.bodies.into_iter().enumerate() {
        if !definer.reporter.halted() {
            definer.define_component(owner, body);
        }
    }
    definer.define_requirements(agenda.requirements);
    definer.observed
}

struct Definer<'a, 't> {
    reporter: &'a mut Reporter<'t>,
    names: &'a mut Namespace<'t>,
    clock: &'a mut Clock,
    draft: &'a mut ModelDraft<'t>,
    observed: Observed<'t>,
}

impl<'t> Definer<'_, 't> {
    fn evaluator(&mut self) -> Evaluator<'_, 't> {
        let Self { reporter, names, clock, draft, .. } = self;
        Evaluator { reporter, names, clock, model: &draft.model, premature: None }
    }
}
