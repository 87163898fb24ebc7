//! The `do` part of an edge.

use rustc_hash::FxHashMap;

use super::Definer;
use crate::check::entities::{OwnerId, Wanted};
use crate::check::evaluate::{DEEPEST, Operation};
use crate::check::scope::Scope;
use crate::check::search::{depth, size};
use crate::check::value::{Type, Value};
use crate::check::wording;
use crate::model::{Atom, Comparison, Expr, VariableId};
use crate::source::Span;
use crate::syntax::tree::Update;

impl<'t> Definer<'_, 't> {
    /// Where an index that reads the state makes two updates meet in one variable, the later counts.
    pub fn updates(
        &mut self,
        owner: OwnerId,
        updates: &'t [Update],
        scope: &Scope<'t>,
    ) -> Vec<(VariableId, Expr)> {
        let mut checked: Vec<(VariableId, Expr)> = Vec::with_capacity(updates.len());
        let (mut positions, mut surely_written) =
            (FxHashMap::default(), FxHashMap::<_, Span>::default());
        for update in updates {
            let Some((targets, value)) = self.update(owner, update, scope) else {
                self.reporter.leave_out(scope);
                continue;
            };
            for (id, condition) in targets {
                if condition == Expr::TRUE
                    && let Some(first) = surely_written.insert(id, update.span)
                {
                    let name =
                        &self.draft.model[id].name[self.names.owners[owner].name.len() + 1..];
                    self.reporter.report(
                        scope,
                        wording::components::written_twice(name, first, update.span),
                    );
                }
                if !self.reporter.spend(size(&condition) + size(&value), update.span, scope) {
                    return checked;
                }
                let position = *positions.entry(id).or_insert_with(|| {
                    checked.push((id, Expr::Atom(Atom::Variable(id))));
                    checked.len() - 1
                });
                let otherwise = std::mem::replace(&mut checked[position].1, Expr::FALSE);
                if depth(&otherwise) >= DEEPEST {
                    self.reporter
                        .reach_limit(scope, wording::limits::nested_value(update.span, DEEPEST));
                }
                checked[position].1 = Expr::conditional(condition, value.clone(), otherwise);
            }
        }
        checked
    }

    /// The variables that it may write, each with where it does, and the new value.
    fn update(
        &mut self,
        owner: OwnerId,
        update: &'t Update,
        scope: &Scope<'t>,
    ) -> Option<(Vec<(VariableId, Expr)>, Expr)> {
        let lookup = self.evaluator().look_up(&update.variable, Wanted::Variable, scope);
        let target = |(indices, value): (Vec<(&Expr, i64)>, &Value)| {
            let Expr::Atom(Atom::Variable(id)) = *value.expr()? else { return None };
            let equal = |(index, value): (&Expr, i64)| {
                index.clone().compared(Comparison::Equal, Expr::Constant(value))
            };
            Some((id, Expr::all(indices.into_iter().map(equal))))
        };
        let targets: Option<Vec<_>> = lookup.entries().into_iter().map(target).collect();
        let (model, own) = (&self.draft.model, &self.names.owners[owner]);
        if let Some(&(id, _)) = targets
            .iter()
            .flatten()
            .find(|(id, _)| own.id.is_some_and(|own| model[*id].owner != own))
        {
            let holder =
                self.draft.origins.components[model[id].owner.index()].owner.unwrap_or(owner);
            let names = [own.title, self.names.owners[holder].title];
            let found = wording::components::foreign_write(
                &self.reporter.quote(update.variable.span),
                model[id].span,
                names,
            );
            self.reporter.report_value(scope, found);
            self.evaluator().evaluate(&update.value, scope);
            return None;
        }
        let old = lookup.value(&mut self.evaluator(), update.variable.span, scope);
        let value = self.new_value(old, update, scope);
        targets.zip(value)
    }

    fn new_value(&mut self, old: Value, update: &'t Update, scope: &Scope<'t>) -> Option<Expr> {
        let Some(kind) = old.kind() else {
            self.evaluator().evaluate(&update.value, scope);
            return None;
        };
        let term = match update.operator {
            None => self.evaluator().typed(&update.value, &kind, scope).into_term(),
            Some(_) if kind != Type::Int => {
                let name = self.reporter.quote(update.variable.span);
                self.reporter
                    .report(scope, wording::types::not_countable(&name, kind, update.span));
                None
            }
            Some(operator) => {
                let change = self.evaluator().integer(&update.value, scope)?;
                let operation =
                    Operation { operator, left: update.variable.span, right: update.value.span };
                self.evaluator().on_integers(old.into_term()?, operation, change, scope)
            }
        };
        Some(term?.expr)
    }
}
