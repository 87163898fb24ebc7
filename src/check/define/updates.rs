//! The `do` part of an edge.

use rustc_hash::FxHashMap;

use super::Definer;
use crate::check::entities::{EntityId, Meaning, OwnerId, Wanted};
use crate::check::evaluate::Operation;
use crate::check::namespace::Found;
use crate::check::scope::Scope;
use crate::check::value::Term;
use crate::check::wording;
use crate::model::{Expr, VariableId};
use crate::syntax::tree::{Path, Update};

impl<'t> Definer<'_, 't> {
    pub fn updates(
        &mut self,
        owner: OwnerId,
        updates: &'t [Update],
        scope: &Scope<'t>,
    ) -> Vec<(VariableId, Expr)> {
        let mut written = FxHashMap::default();
        let mut checked = Vec::with_capacity(updates.len());
        for update in updates {
            let found = self.updated_variable(owner, &update.variable, scope);
            if let Some(entity) = found.and_then(Found::exact)
                && let Some(first) = written.insert(entity, update.span)
            {
                let name = &self.names.entities[entity].name;
                let found = wording::components::written_twice(name, first, update.span);
                self.reporter.report(scope, found);
            }
            match self.new_value(found, update, scope) {
                Some(update) => checked.push(update),
                None => self.reporter.leave_out(scope),
            }
        }
        checked
    }

    fn updated_variable(
        &mut self,
        owner: OwnerId,
        path: &'t Path,
        scope: &Scope<'t>,
    ) -> Option<Found> {
        if let [name] = &path.segments[..] {
            let key = self.evaluator().key(name, scope);
            return self.names.resolve(key, name.span, Wanted::Variable, scope);
        }
        let (holder, found) = self.evaluator().resolve_dotted(path, Wanted::Variable, scope)?;
        let foreign: Option<EntityId> = found.exact().filter(|_| holder != owner);
        if let Some(variable) = foreign {
            let names = [owner, holder].map(|component| self.names.owners[component].title);
            let (written, declared) =
                (self.reporter.quote(path.span), self.names.entities[variable].span);
            let found = wording::components::foreign_write(&written, declared, names);
            self.reporter.report_value(scope, found);
            return None;
        }
        Some(found)
    }

    fn new_value(
        &mut self,
        variable: Option<Found>,
        update: &'t Update,
        scope: &Scope<'t>,
    ) -> Option<(VariableId, Expr)> {
        let meaning = variable.and_then(Found::entity).map(|it| &self.names.entities[it].meaning);
        let Some(&Meaning::Variable { id, boolean }) = meaning else {
            self.evaluator().evaluate(&update.value, scope);
            return None;
        };
        let id = id.filter(|_| variable.and_then(Found::exact).is_some());
        let value = match (boolean, update.operator) {
            (true, None) => self.evaluator().predicate(&update.value, scope)?,
            (false, None) => self.evaluator().integer(&update.value, scope)?.expr,
            (true, Some(_)) => {
                let name = self.reporter.quote(update.variable.span);
                self.reporter.report(scope, wording::types::counting_a_bool(&name, update.span));
                return None;
            }
            (false, Some(operator)) => {
                let change = self.evaluator().integer(&update.value, scope)?;
                let operation =
                    Operation { operator, left: update.variable.span, right: update.value.span };
                let old = Term::variable(id?, &self.draft.model);
                self.evaluator().on_integers(old, operation, change, scope)?.expr
            }
        };
        Some((id?, value))
    }
}
