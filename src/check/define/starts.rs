//! Where the model starts: first values, and `initially`.

use rustc_hash::FxHashSet;

use super::Definer;
use crate::check::declare::{Body, FirstValue};
use crate::check::entities::{Key, OwnerId, Wanted};
use crate::check::scope::Scope;
use crate::check::wording;
use crate::model::{Atom, ComponentId, Expr, Open};
use crate::source::Span;
use crate::syntax::tree::{self, ExprKind};

/// What the `initially` lines say of the components that have no `initial`.
#[derive(Default)]
pub struct Started<'t> {
    /// Those whose states they read.
    components: FxHashSet<ComponentId>,
    /// One of them has a mistake, so it might be about any.
    partial: bool,
    /// There is one, which an instance of a dormant template could be in.
    mentioned: bool,
    /// Each of them, with the parts of the state that it reads.
    lines: Vec<(Span, Scope<'t>, Vec<Open>)>,
}

impl<'t> Definer<'_, 't> {
    pub fn define_starts(&mut self, starts: Vec<(&'t tree::Expr, Span, Scope<'t>)>) -> Started<'t> {
        let mut started = Started { mentioned: !starts.is_empty(), ..Started::default() };
        for (written, span, scope) in starts {
            let Some(condition) =
                self.evaluator().condition(written, &scope).filter(|_| !scope.dormant)
            else {
                started.partial |= !scope.dormant;
                self.reporter.leave_out(&scope);
                continue;
            };
            let mut parts = Vec::new();
            condition.for_each_atom(&mut |atom| {
                parts.extend(Open::read_by(atom));
                if let Atom::At(component, _) = atom {
                    started.components.insert(component);
                }
            });
            started.lines.push((span, scope, parts));
            let first_states = &mut self.draft.model.first_states;
            first_states.spans.push(span);
            match condition {
                Expr::And(terms) => first_states.conditions.extend(terms),
                whole => first_states.conditions.push(whole),
            }
        }
        started
    }

    /// An `initially` only chooses among first states, so it cannot add one to an `initial`.
    pub fn check_conditions(&mut self, started: Started<'t>) {
        let open: FxHashSet<_> = self.draft.model.first_states.open.iter().copied().collect();
        for (span, scope, parts) in started.lines {
            if !parts.is_empty() && !parts.iter().any(|part| open.contains(part)) {
                self.reporter.report_value(&scope, wording::warnings::nothing_open(span));
            }
        }
    }

    /// A component without an `initial` starts in any state that an `initially` permits.
    pub fn check_start(&mut self, owner: OwnerId, body: &Body<'t>, started: &Started) {
        let Some((text, inside)) = &body.unstarted else { return };
        let (id, states) = (self.names.owners[owner].id, &body.states);
        let is_read =
            id.map_or(started.mentioned, |id| started.partial || started.components.contains(&id));
        let has_states = id.is_none_or(|id| !self.draft.model[id].states.is_empty());
        if has_states && (states.has_initially || is_read) {
            return self.draft.model.first_states.open.extend(id.map(Open::State));
        }
        let found = wording::components::no_initial(text, states.first);
        match states.mentions_initial {
            true => self.reporter.report_value(inside, found),
            false => self.reporter.report(inside, found),
        }
    }

    pub fn define_variable(&mut self, variable: &FirstValue<'t>, scope: &Scope<'t>) {
        let Some(kind) = &variable.kind else { return self.reporter.leave_out(scope) };
        let written = variable.written.filter(|written| !self.is_any(written, variable, scope));
        let initial = written.map(|written| {
            let value = self.evaluator().typed(written, kind, scope);
            self.guards.hazards.clear();
            self.evaluator()
                .fixed(value.expr()?, written.span, kind.clone(), scope)
                .map(|value| (value, written.span))
        });
        let (Some(id), None | Some(Some(_))) = (variable.id, initial) else {
            return self.reporter.leave_out(scope);
        };
        let model = &mut self.draft.model;
        match initial.flatten() {
            None => model.first_states.open.push(Open::Variable(id)),
            Some((value, _)) if model[id].offset(value).is_some() => {
                model.variables[id.index()].initial = value as i32
            }
            Some(value) => {
                let found = wording::components::initial_out_of_range(
                    variable.name,
                    variable.domain,
                    value,
                    &model[id],
                );
                return self.reporter.report_value(scope, found);
            }
        }
        let is_input = model.input(model[id].owner).is_some();
        self.names.index.describe(variable.symbol, || {
            wording::facts::variable(&model[id], is_input, written.is_none())
        });
    }

    /// Whether it is the word `any`, and the model has no value of that name.
    fn is_any(
        &mut self,
        written: &'t tree::Expr,
        variable: &FirstValue,
        scope: &Scope<'t>,
    ) -> bool {
        let ExprKind::Path(path) = &written.kind else { return false };
        let names = variable.kind.as_ref().and_then(|kind| kind.enumeration());
        matches!(&path.segments[..], [only] if only.name.text == "any" && only.indices.is_empty())
            && names.is_none_or(|names| !names.values.iter().any(|value| value == "any"))
            && self.names.find(&Key::plain(&path.segments[0].name), Wanted::Value, scope).is_none()
    }
}
