//! Reads what refers to names, now that all are declared: edges, marks, first values and rules.

mod components;
mod edges;
mod requirements;
mod starts;
mod updates;

use std::collections::BTreeMap;

use crate::check::clock::Clock;
use crate::check::declare::Agenda;
use crate::check::draft::ModelDraft;
use crate::check::entities::EntityId;
use crate::check::evaluate::{Evaluator, Guards};
use crate::check::namespace::{Found, Namespace};
use crate::check::reporter::Reporter;
use crate::check::scope::Scope;
use crate::check::search::size;
use crate::check::value::Type;
use crate::check::wording;
use crate::model::{EventId, Output};
use crate::source::Span;
use crate::syntax::tree::Expr;

/// Each use of an event by a spec or a requirement, and whether it is by a spec.
pub type Observed<'t> = BTreeMap<(Span, EventId), (Scope<'t>, bool)>;

/// The guards hold the hazards of each definition, for whatever reads one later.
pub fn define<'t>(
    agenda: Agenda<'t>,
    draft: &mut ModelDraft<'t>,
    names: &mut Namespace<'t>,
    clock: &mut Clock,
    reporter: &mut Reporter<'t>,
) -> (Observed<'t>, Guards) {
    let (guards, observed) = (Guards::default(), Observed::new());
    let mut definer = Definer { reporter, names, clock, guards, draft, observed };
    for entity in agenda.deferred {
        let span = definer.names.entities[entity].span;
        definer.evaluator().force(entity, span, &Scope::global());
    }
    let started = definer.define_starts(agenda.starts);
    for (owner, body) in agenda.bodies.into_iter().enumerate() {
        if !definer.reporter.halted() {
            definer.check_start(owner, &body, &started);
            definer.define_component(owner, body);
        }
    }
    definer.check_conditions(started);
    for (condition, events, scope) in agenda.pauses {
        definer.define_pause(condition, &events, &scope);
    }
    for (entity, name, text, scope) in agenda.outputs {
        definer.define_output(entity, name, text, &scope);
    }
    definer.define_requirements(agenda.requirements);
    (definer.observed, definer.guards)
}

struct Definer<'a, 't> {
    reporter: &'a mut Reporter<'t>,
    names: &'a mut Namespace<'t>,
    clock: &'a mut Clock,
    guards: Guards,
    draft: &'a mut ModelDraft<'t>,
    observed: Observed<'t>,
}

impl<'t> Definer<'_, 't> {
    fn evaluator(&mut self) -> Evaluator<'_, 't> {
        let Self { reporter, names, clock, guards, draft, .. } = self;
        Evaluator {
            reporter,
            names,
            clock,
            guards,
            model: &draft.model,
            premature: None,
            probes: None,
        }
    }

    fn define_pause(&mut self, written: &'t Expr, events: &[EventId], scope: &Scope<'t>) {
        let Some(condition) = self.evaluator().condition(written, scope) else {
            return self.reporter.leave_out(scope);
        };
        for event in events {
            if self.reporter.spend(size(&condition), written.span, scope) {
                self.draft.model.events[event.index()].paused = condition.clone();
            }
        }
        if let Some(rounding) = self.clock.rounding {
            self.reporter
                .report_value(scope, wording::warnings::rounded_pause(written.span, rounding));
        }
    }

    fn define_output(&mut self, entity: EntityId, name: String, written: &Expr, scope: &Scope<'t>) {
        let value = self.evaluator().value_of(Found::Exact(entity), None, written.span, scope);
        self.evaluator().settle(false, scope);
        let (boolean, enumeration) = match value.kind() {
            Some(Type::Bool) => (true, None),
            Some(Type::Enum(enumeration)) => (false, Some(enumeration)),
            Some(Type::Int) | None => (false, None),
            Some(other) => {
                let found = wording::types::bad_output(&self.reporter.quote(written.span), other);
                return self.reporter.report(scope, found);
            }
        };
        match value.into_term().filter(|_| !scope.dormant) {
            Some(term) => self.draft.model.outputs.push(Output {
                name,
                value: term.expr,
                boolean,
                enumeration,
            }),
            None => self.reporter.leave_out(scope),
        }
    }
}
