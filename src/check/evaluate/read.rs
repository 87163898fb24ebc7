//! The value of a name in an expression.

use std::sync::Arc;

use super::Evaluator;
use super::resolve::{Holder, is_tick};
use crate::check::entities::{Key, Meaning, OwnerId, Wanted};
use crate::check::namespace::Found;
use crate::check::scope::Scope;
use crate::check::search;
use crate::check::value::{Term, Value};
use crate::check::wording;
use crate::model::{self, Enumeration, Role};
use crate::source::Span;
use crate::syntax::tree::{Expr, ExprKind, IndexedName, Path};

/// The name, where the expression is nothing else.
pub fn bare_name(expr: &Expr) -> Option<&IndexedName> {
    match &expr.kind {
        ExprKind::Path(Path { segments, .. }) if segments.len() == 1 => {
            segments.first().filter(|name| name.indices.is_empty())
        }
        _ => None,
    }
}

/// The paths in the expression, but for the counters of its quantifiers.
pub fn free_paths(expr: &Expr) -> Vec<&Path> {
    fn visit<'t>(expr: &'t Expr, bound: &mut Vec<&'t str>, found: &mut Vec<&'t Path>) {
        let parts: Vec<&Expr> = match &expr.kind {
            ExprKind::Path(path) => {
                let is_counter =
                    bare_name(expr).is_some_and(|it| bound.contains(&it.name.text.as_str()));
                found.extend((!is_counter).then_some(path));
                path.segments.iter().flat_map(|name| &name.indices).collect()
            }
            ExprKind::Quantity { amount: inner, .. }
            | ExprKind::Negate(inner)
            | ExprKind::Not(inner) => vec![inner],
            ExprKind::Arithmetic(first, rest) => {
                std::iter::once(&**first).chain(rest.iter().map(|(_, term)| term)).collect()
            }
            ExprKind::Compare(left, _, right) => vec![left, right],
            ExprKind::And(terms)
            | ExprKind::Or(terms)
            | ExprKind::Implies(terms)
            | ExprKind::Min(terms)
            | ExprKind::Max(terms)
            | ExprKind::Table(terms) => terms.iter().collect(),
            ExprKind::If(parts) => parts.iter().collect(),
            ExprKind::Quantified(quantified) => {
                bound.push(&quantified.variable.text);
                visit(&quantified.body, bound, found);
                bound.pop();
                vec![&quantified.range.first, &quantified.range.last]
            }
            _ => vec![],
        };
        parts.into_iter().for_each(|part| visit(part, bound, found));
    }
    let mut found = vec![];
    visit(expr, &mut vec![], &mut found);
    found
}

impl<'t> Evaluator<'_, 't> {
    pub fn read(&mut self, path: &'t Path, scope: &Scope<'t>) -> Value {
        if self.premature.is_some() {
            return self.read_constant(path, scope);
        } else if is_tick(path) {
            return Value::Event(None);
        }
        let value = self.look_up(path, Wanted::Value, scope).value(self, path.span, scope);
        self.check_reading(&value, path.span, scope);
        value
    }

    /// A name that stands alone, where a value of this enum is wanted. `None` if it is something else.
    pub fn enum_value(
        &mut self,
        name: &'t IndexedName,
        wanted: &Arc<Enumeration>,
        scope: &Scope<'t>,
    ) -> Option<Value> {
        let holder = Holder { owner: Some(*self.names.samples.get(&wanted.span)?), exact: true };
        let key = Key::plain(&name.name);
        if self.names_a_value_of(&key, wanted, scope) {
            return None;
        }
        if let Some(found) = self.find_in(holder, &key, Wanted::Reading, scope) {
            return Some(self.value_of(found, None, name.span, scope));
        }
        let is_unknown =
            self.premature.is_none() && self.names.find(&key, Wanted::Value, scope).is_none();
        is_unknown.then(|| {
            self.resolve_in(holder, (key, name.span), Wanted::Reading, scope);
            Value::Enum(wanted.clone(), None)
        })
    }

    /// Whether a constant, a parameter, a variable or a `let` of this enum has the name. It then hides
    /// the enum's own value.
    fn names_a_value_of(
        &mut self,
        key: &Key<'t>,
        wanted: &Arc<Enumeration>,
        scope: &Scope<'t>,
    ) -> bool {
        let Some(entity) = self.names.find(key, Wanted::Value, scope).and_then(|it| it.entity())
        else {
            return false;
        };
        // In `const Auto = Auto;` the name is not its own.
        if self.names.is_started(entity) {
            return false;
        }
        self.force(entity, key.base.span, scope);
        let kind = match &self.names.entities[entity].meaning {
            Meaning::Constant(value) | Meaning::Parameter(value) | Meaning::Definition(value) => {
                value.kind()
            }
            Meaning::Variable(_, kind) | Meaning::Input(_, kind, _) => kind.clone(),
            _ => None,
        };
        kind.as_ref().and_then(|kind| kind.enumeration()) == Some(wanted)
    }

    /// What the path names, if that has its value while names are being declared.
    pub fn find_constant(&mut self, path: &'t Path, scope: &Scope<'t>) -> Option<Found> {
        if matches!(&path.segments[..], [only] if self.names.names_a_variable(&only.name.text, scope))
        {
            return None;
        }
        let found = self.find_hoisted(path, Wanted::Value, scope)?;
        let is_indexed = path.segments.last().is_some_and(|last| !last.indices.is_empty());
        let Some(entity) = found.entity() else { return (!is_indexed).then_some(found) };
        let is_constant = match &self.names.entities[entity].meaning {
            Meaning::Constant(Value::Table(_) | Value::Error) | Meaning::Broken => true,
            Meaning::Constant(_) => !is_indexed,
            Meaning::Parameter(value) => {
                !is_indexed
                    && !self.names.deferred.contains_key(&entity)
                    && value.expr().is_none_or(|expr| expr.constant().is_some())
            }
            _ => false,
        };
        is_constant.then_some(found)
    }

    /// While names are being declared only constants have values, and other names may not be declared yet.
    /// Those are set aside, to be explained once every name is known.
    fn read_constant(&mut self, path: &'t Path, scope: &Scope<'t>) -> Value {
        let (Some(found), Some(last)) = (self.find_constant(path, scope), path.segments.last())
        else {
            if let Some(premature) = &mut self.premature {
                premature.push((path, Wanted::Value, scope.clone()));
            }
            return Value::Error;
        };
        let (value, indices) =
            (self.value_of(found, None, path.span, scope), self.indices(last, scope));
        self.entry_of(value, last, &indices, scope).value(self, path.span, scope)
    }

    /// What a name without a dot stands for in an expression, with the component if it is a state.
    pub fn find_bare(
        &mut self,
        key: &Key<'t>,
        scope: &Scope<'t>,
    ) -> Option<(Option<OwnerId>, Found)> {
        let value = self.names.find(key, Wanted::Value, scope);
        let yields = |entity| {
            matches!(
                self.names.entities[entity].meaning,
                Meaning::Definition(_) | Meaning::Input(..)
            )
        };
        if value.is_none_or(|found| found.entity().is_some_and(yields))
            && let Some(owner) = scope.owner
            && let Some(state) = self.names.find_member(owner, key, Wanted::State, scope)
        {
            return Some((Some(owner), state));
        }
        let is_well_formed = |found: &Found, this: &Self| {
            found.entity().is_some_and(|entity| {
                !matches!(this.names.entities[entity].meaning, Meaning::Broken)
            })
        };
        let event = || {
            self.names.find(key, Wanted::Event, scope).filter(|found| is_well_formed(found, self))
        };
        Some((None, value.or_else(event)?))
    }

    /// `owner` is that of a state.
    pub fn value_of(
        &mut self,
        found: Found,
        owner: Option<OwnerId>,
        span: Span,
        scope: &Scope<'t>,
    ) -> Value {
        let entity = match found {
            Found::Counter(value) => return Value::Int(value.map(Term::constant)),
            Found::Exact(entity) | Found::Like(entity) => entity,
        };
        // Where only a type is wanted, a definition may well come upon itself.
        if (scope.dormant || found.exact().is_none()) && self.names.is_started(entity) {
            return Value::Error;
        }
        self.force(entity, span, scope);
        for hazard in self.guards.inherited.get(&entity).cloned().iter().flat_map(|all| all.iter())
        {
            self.note_hazard(hazard.clone(), scope);
        }
        let value = match &self.names.entities[entity].meaning {
            Meaning::Constant(value) | Meaning::Parameter(value) | Meaning::Definition(value) => {
                value.clone()
            }
            Meaning::Variable(id, Some(kind)) | Meaning::Input(id, Some(kind), _) => {
                Value::of(kind.clone(), id.map(|id| Term::variable(id, self.model)))
            }
            Meaning::State(state) => {
                let component = owner.and_then(|owner| self.names.owners[owner].id);
                Value::Bool(
                    component.zip(*state).map(|(component, at)| model::Expr::at(component, at)),
                )
            }
            Meaning::Event(_) => Value::Event(None),
            _ => Value::Error,
        };
        // A definition or an argument is copied to each place that reads it.
        self.reporter.spend(value.expr().map_or(0, search::size), span, scope);
        if found.exact().is_some() { value } else { value.unknown() }
    }

    /// Keeps plants from reading specs.
    fn check_reading(&mut self, value: &Value, span: Span, scope: &Scope<'t>) {
        let Some(expr) = value.expr().filter(|_| scope.physical) else { return };
        let mut spec = None;
        expr.for_each_atom(&mut |atom| {
            spec = spec.or(self.model.owner(atom).filter(|&id| self.model[id].role == Role::Spec));
        });
        if let Some(spec) = spec {
            let found = wording::components::plant_reads_spec(span, &self.model[spec]);
            self.reporter.report_value(scope, found);
        }
    }
}
