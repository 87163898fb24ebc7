//! Declares plants and specs, and expands templates.

use rustc_hash::FxHashSet;

use super::Declarer;
use super::agenda::Body;
use crate::check::entities::{EntityId, Key, Meaning, OwnerId, TableId, Wanted, role_of};
use crate::check::index::{SymbolId, SymbolKind};
use crate::check::namespace::{Declared, Found, Owner};
use crate::check::scope::Scope;
use crate::check::value::{Term, Type, Value};
use crate::check::wording;
use crate::model::{self, ComponentId, Role, StateId};
use crate::source::Span;
use crate::syntax::tree::{
    self, Component, Expr, ExprKind, IndexedName, Instance, Parameter, ParameterType,
};

pub struct Template<'t> {
    body: &'t Component,
    symbol: SymbolId,
    scope: Scope<'t>,
    expanded: bool,
}

fn plain_type(parameter: &Parameter) -> Type {
    if let ParameterType::Plain(kind) = parameter.kind { kind } else { Type::Int }
}

/// `1,5 s` reads as two arguments.
fn decimal_comma(arguments: &[Expr]) -> Option<Span> {
    let is_number = |expr: &Expr| matches!(expr.kind, ExprKind::Integer(_));
    let pair = arguments.windows(2).find(|pair| {
        is_number(&pair[0])
            && pair[0].span.end + 1 == pair[1].span.start
            && matches!(&pair[1].kind, ExprKind::Quantity { amount, .. } if is_number(amount))
    })?;
    Some(pair[0].span.to(pair[1].span))
}

impl<'t> Declarer<'_, 't> {
    pub fn declare_template(
        &mut self,
        body: &'t Component,
        extent: Span,
        table: TableId,
        scope: &Scope<'t>,
    ) {
        let name = &body.name.name;
        if !body.name.indices.is_empty() {
            self.reporter.report(scope, wording::names::indexed_template(&body.name));
        }
        let kind = match body.role {
            tree::Role::Plant => SymbolKind::PlantTemplate,
            tree::Role::Spec => SymbolKind::SpecTemplate,
        };
        let what = (kind, Meaning::Template(self.templates.len()));
        let symbol =
            self.names.declare(table, &Key::plain(name), what, extent, scope, self.reporter).symbol;
        self.names.index.describe(symbol, || wording::facts::template(body));
        self.templates.push(Template { body, symbol, scope: scope.clone(), expanded: false });
    }

    pub fn declare_component(&mut self, body: &'t Component, extent: Span, scope: &Scope<'t>) {
        let (owner, _, name) = self.open_component(&body.name, body.role, extent, scope);
        let role = self.names.owners[owner].role;
        self.names
            .index
            .describe(self.names.owners[owner].symbol, || wording::facts::component(role, &name));
        let inside = scope.inside(owner, self.names.owners[owner].table);
        self.declare_body(owner, body, &inside);
    }

    pub fn declare_instance(&mut self, instance: &'t Instance, extent: Span, scope: &Scope<'t>) {
        let (Some(written), [IndexedName { name: called, .. }]) =
            (instance.role, &instance.template.segments[..])
        else {
            return self.reporter.unsupported(extent, scope);
        };
        let found = self.names.resolve(Key::plain(called), called.span, Wanted::Template, scope);
        let template =
            found.and_then(Found::exact).and_then(|it| match self.names.entities[it].meaning {
                Meaning::Template(template) => Some(template),
                _ => None,
            });
        let role = template.map_or(written, |template| self.templates[template].body.role);
        let (owner, declared, name) = self.open_component(&instance.name, role, extent, scope);
        let Some(template) = template else {
            self.names.owners[owner].opaque = true;
            self.draft.gaps.plants |= role == tree::Role::Plant && !scope.dormant;
            return self.reporter.leave_out(scope);
        };
        self.templates[template].expanded = true;
        let Template { body, symbol, .. } = self.templates[template];
        if role != written {
            self.draft.gaps.plants = true;
            self.reporter.report(scope, wording::components::wrong_role(instance, body));
        }
        (self.names.owners[owner].title, self.names.owners[owner].symbol) =
            (&body.name.name.text, symbol);
        self.names.index.set_template(declared.symbol, symbol);
        let site = self.templates[template].scope.instantiated(name.clone(), extent, scope);
        let inside = site.inside(owner, self.names.owners[owner].table);
        let values = self.bind_arguments(owner, (instance, scope), (body, &inside));
        let sources = self.reporter.sources;
        self.names.index.describe(declared.symbol, || {
            let written = instance.arguments.iter().map(|argument| sources.slice(argument.span));
            wording::facts::instance(role_of(role), &name, &called.text, values.iter().zip(written))
        });
        self.declare_body(owner, body, &inside);
    }

    /// A template without an instance is read once, with unknown parameters.
    pub fn check_unused_templates(&mut self) {
        for template in 0..self.templates.len() {
            let Template { body, symbol, expanded, ref scope } = self.templates[template];
            let scope = scope.as_dormant();
            if !expanded && !self.reporter.halted() {
                let owner = self.add_owner(&body.name, role_of(body.role), symbol);
                let inside = scope.inside(owner, self.names.owners[owner].table);
                for parameter in body.parameters.iter().flatten() {
                    self.declare_parameter(
                        parameter,
                        Value::unknown_of(plain_type(parameter)),
                        &inside,
                    );
                }
                self.declare_body(owner, body, &inside);
            }
        }
    }

    /// The name that outputs give to a member of the scope's component, or to a global event.
    pub fn member_name(&mut self, key: &Key<'t>, scope: &Scope<'t>) -> String {
        let name = match scope.owner.and_then(|owner| self.names.owners[owner].id) {
            Some(component) => format!("{}.{}", self.draft.model[component].name, key.text()),
            None => key.text().to_owned(),
        };
        self.reporter.spend(name.len() as u64 / 16, key.base.span, scope);
        name
    }

    fn add_owner(&mut self, name: &'t IndexedName, role: Role, symbol: SymbolId) -> OwnerId {
        let table = self.names.entities.new_table();
        self.names.owners.push(Owner {
            id: None,
            role,
            title: &name.name.text,
            written: String::new(),
            symbol,
            table,
            unique: false,
            opaque: false,
            variables: FxHashSet::default(),
        });
        self.agenda.bodies.push(Body::default());
        self.names.owners.len() - 1
    }

    /// Declares a component that has no members yet. Returns its printed name too.
    fn open_component(
        &mut self,
        name: &'t IndexedName,
        role: tree::Role,
        extent: Span,
        scope: &Scope<'t>,
    ) -> (OwnerId, Declared, String) {
        let role = role_of(role);
        let key = self.evaluator().key(name, scope);
        let kind = if role == Role::Plant { SymbolKind::Plant } else { SymbolKind::Spec };
        let what = (kind, Meaning::Component(self.names.owners.len()));
        let declared =
            self.names.declare(TableId::GLOBAL, &key, what, extent, scope, self.reporter);
        let owner = self.add_owner(name, role, declared.symbol);
        let indices = &key.text()[name.name.text.len()..];
        self.names.owners[owner].written =
            format!("{}{indices}", self.reporter.sources.slice(name.name.span));
        self.names.owners[owner].unique = declared.unique;
        if !declared.unique {
            self.reporter.leave_out(scope);
        }
        if !scope.dormant {
            self.names.owners[owner].id =
                Some(ComponentId(self.draft.model.components.len() as u32));
            self.draft.origins.components.push(scope.clone());
            self.draft.model.components.push(model::Component {
                name: key.text().to_owned(),
                role,
                states: vec![],
                initial: StateId(0),
                variables: vec![],
                alphabet: vec![],
                edges: vec![],
                span: name.span,
            });
        }
        (owner, declared, key.text().to_owned())
    }

    /// Declares the parameters. Returns the values that are known already.
    fn bind_arguments(
        &mut self,
        owner: OwnerId,
        (instance, caller): (&'t Instance, &Scope<'t>),
        (template, inside): (&'t Component, &Scope<'t>),
    ) -> Vec<Value> {
        let parameters = template.parameters.as_deref().unwrap_or_default();
        let matched = parameters.len() == instance.arguments.len();
        if !matched {
            let comma = decimal_comma(&instance.arguments).map(|span| self.reporter.quote(span));
            let found = wording::components::argument_count(instance, template, comma);
            self.reporter.report(caller, found);
        }
        let mut values = Vec::with_capacity(parameters.len());
        for (position, parameter) in parameters.iter().enumerate() {
            let argument = instance.arguments.get(position).filter(|_| matched);
            let before = self.reporter.diagnostics.len();
            let value = match (plain_type(parameter), argument) {
                (Type::Int, Some(it)) => {
                    Value::Int(self.evaluator().constant_int(it, caller).map(Term::constant))
                }
                (Type::Duration, Some(it)) => {
                    Value::Duration(self.evaluator().duration_or_ticks(it, caller))
                }
                (kind, _) => Value::unknown_of(kind),
            };
            let entity = self.declare_parameter(parameter, value.clone(), inside);
            if let Some(argument) = argument {
                self.reporter.point_at_parameter(
                    before,
                    argument.span,
                    &self.names.entities[entity],
                );
                if matches!(plain_type(parameter), Type::Event | Type::Bool) {
                    self.agenda.bodies[owner].arguments.push((entity, argument, caller.clone()));
                }
            }
            values.push(value);
        }
        values
    }

    fn declare_parameter(
        &mut self,
        parameter: &'t Parameter,
        value: Value,
        inside: &Scope<'t>,
    ) -> EntityId {
        if let ParameterType::Named(path) = &parameter.kind {
            self.reporter.unsupported(path.span, inside);
        }
        let key = Key::plain(&parameter.name);
        let what = (SymbolKind::Parameter, Meaning::Parameter(value.clone()));
        let declared = self.names.declare(
            self.names.table_of(inside),
            &key,
            what,
            parameter.span,
            inside,
            self.reporter,
        );
        self.names.index.describe(declared.symbol, || wording::facts::parameter(parameter, &value));
        declared.entity
    }
}
