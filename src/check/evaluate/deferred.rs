//! Definitions and arguments, which are evaluated when they are first read.

use super::Evaluator;
use super::expressions::DEEPEST;
use crate::check::entities::{EntityId, Meaning, OwnerId, Wanted};
use crate::check::index::{SymbolId, SymbolKind};
use crate::check::namespace::Deferred;
use crate::check::scope::Scope;
use crate::check::search;
use crate::check::value::{Type, Value};
use crate::check::wording;
use crate::source::Span;
use crate::syntax::tree::{Expr, ExprKind};

impl<'t> Evaluator<'_, 't> {
    /// Gives the entity its value, if it has none yet. `read_at` is a place that needs it.
    pub fn force(&mut self, entity: EntityId, read_at: Span, reader: &Scope<'t>) {
        let Some(deferred) = self.names.deferred.get_mut(&entity) else { return };
        let (name, declared) =
            (self.names.entities[entity].name.clone(), self.names.entities[entity].span);
        let Deferred::Waiting { text, scope, kind } =
            std::mem::replace(deferred, Deferred::Started)
        else {
            return self
                .reporter
                .report(reader, wording::names::definition_cycle(&name, declared, read_at));
        };
        let outer =
            (std::mem::take(&mut self.guards.assumed), std::mem::take(&mut self.guards.hazards));
        let before = self.reporter.diagnostics.len();
        let is_parameter = self.names.entities[entity].kind == SymbolKind::Parameter;
        let meaning = match self.names.entities[entity].meaning {
            Meaning::Instance(template, _) => {
                Meaning::Instance(template, self.instance(text, template, &scope))
            }
            _ => {
                let mut value = self.value_of_type(text, kind, &scope);
                if value.expr().is_some_and(|expr| search::depth(expr) > DEEPEST) {
                    self.reporter
                        .reach_limit(&scope, wording::limits::nested_value(text.span, DEEPEST));
                    value = Value::Error;
                }
                if is_parameter { Meaning::Parameter(value) } else { Meaning::Definition(value) }
            }
        };
        if is_parameter {
            self.reporter.point_at_parameter(before, text.span, &self.names.entities[entity]);
        }
        if !self.guards.hazards.is_empty() {
            self.guards.inherited.insert(entity, self.guards.hazards.as_slice().into());
        }
        (self.guards.assumed, self.guards.hazards) = outer;
        self.names.entities[entity].meaning = meaning;
        self.names.deferred.remove(&entity);
    }

    /// With no type, any value but an event will do.
    fn value_of_type(&mut self, text: &'t Expr, kind: Option<Type>, scope: &Scope<'t>) -> Value {
        match (kind, &text.kind) {
            (Some(Type::Event), ExprKind::Path(path)) => Value::Event(self.event(path, scope)),
            (Some(kind), _) => self.typed(text, &kind, scope),
            (None, _) => match self.evaluate(text, scope) {
                event @ Value::Event(_) => {
                    self.mismatch(text, Type::Bool, &event, scope).unwrap_or(Value::Error)
                }
                value => value,
            },
        }
    }

    /// The owner that the text names, which must be an instance of the template.
    fn instance(
        &mut self,
        text: &'t Expr,
        template: SymbolId,
        scope: &Scope<'t>,
    ) -> Option<OwnerId> {
        let holder = match &text.kind {
            ExprKind::Path(path) => {
                let (_, found) = self.resolve(path, Wanted::Component, scope)?;
                Some(self.holder_of(found, text.span, scope)?)
            }
            _ => None,
        };
        let owner = holder.and_then(|holder| holder.owner).map(|owner| &self.names.owners[owner]);
        if owner.is_none_or(|owner| owner.symbol != template && !owner.opaque) {
            let found = wording::components::not_an_instance(
                &self.reporter.quote(text.span),
                self.names.index.get(template),
            );
            self.reporter.report(scope, found);
            return None;
        }
        holder.filter(|holder| holder.exact)?.owner
    }
}
