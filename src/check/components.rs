//! Declares plants and specs, and expands templates.

use super::checker::Checker;
use super::index::{SymbolId, SymbolKind};
use super::members::{Pending, Survey};
use super::names::{Declared, EntityId, Key, Meaning, TableId, Wanted};
use super::resolve::Found;
use super::scope::{OwnerId, Scope};
use super::value::{Term, Type, Value};
use super::wording;
use crate::model::{self, ComponentId, Role, StateId};
use crate::source::Span;
use crate::syntax::tree::{self, Component, Expr, ExprKind, IndexedName, Instance, Parameter};

/// A plant or a spec under construction.
pub struct Owner<'t> {
    /// Absent where it is dormant.
    pub id: Option<ComponentId>,
    pub role: Role,
    /// The name over its body: its own, or that of its template.
    pub title: &'t str,
    /// As a model refers to it.
    pub written: String,
    pub symbol: SymbolId,
    pub table: TableId,
    pub unique: bool,
    /// Its template is not known, so it may have any member.
    pub opaque: bool,
    pub survey: Survey,
    /// The `event` and `bool` arguments, which may name things that are declared later.
    pub arguments: Vec<(EntityId, &'t Expr, Scope<'t>)>,
    pub pending: Vec<(Pending<'t>, Scope<'t>)>,
}

pub struct Template<'t> {
    body: &'t Component,
    symbol: SymbolId,
    scope: Scope<'t>,
    expanded: bool,
}

pub fn role_of(role: tree::Role) -> Role {
    match role {
        tree::Role::Plant => Role::Plant,
        tree::Role::Spec => Role::Spec,
    }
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

impl<'t> Checker<'t> {
    pub fn declare_template(
        &mut self,
        body: &'t Component,
        extent: Span,
        table: TableId,
        scope: &Scope<'t>,
    ) {
        let name = &body.name.name;
        if !body.name.indices.is_empty() {
            self.report(scope, wording::names::indexed_template(&body.name));
        }
        let kind = match body.role {
            tree::Role::Plant => SymbolKind::PlantTemplate,
            tree::Role::Spec => SymbolKind::SpecTemplate,
        };
        let what = (kind, Meaning::Template(self.templates.len()));
        let symbol = self.declare(table, &Key::plain(name), what, extent, scope).symbol;
        self.index.describe(symbol, || wording::facts::template(body));
        self.templates.push(Template { body, symbol, scope: scope.clone(), expanded: false });
    }

    pub fn declare_component(&mut self, body: &'t Component, extent: Span, scope: &Scope<'t>) {
        let (owner, _, name) = self.open_component(&body.name, body.role, extent, scope);
        let role = self.owners[owner].role;
        self.index.describe(self.owners[owner].symbol, || wording::facts::component(role, &name));
        let inside = scope.inside(owner, self.owners[owner].table);
        self.declare_body(owner, body, &inside);
    }

    pub fn declare_instance(&mut self, instance: &'t Instance, extent: Span, scope: &Scope<'t>) {
        let called = &instance.template;
        let found = self.resolve(Key::plain(called), called.span, Wanted::Template, scope);
        let template = found.and_then(Found::exact).and_then(|it| match self.names[it].meaning {
            Meaning::Template(template) => Some(template),
            _ => None,
        });
        let role = template.map_or(instance.role, |template| self.templates[template].body.role);
        let (owner, declared, name) = self.open_component(&instance.name, role, extent, scope);
        let Some(template) = template else {
            self.owners[owner].opaque = true;
            self.doubts.plants |= role == tree::Role::Plant && !scope.dormant;
            return self.leave_out(scope);
        };
        self.templates[template].expanded = true;
        let Template { body, symbol, .. } = self.templates[template];
        if role != instance.role {
            self.doubts.plants = true;
            self.report(scope, wording::components::wrong_role(instance, body));
        }
        (self.owners[owner].title, self.owners[owner].symbol) = (&body.name.name.text, symbol);
        self.index.set_template(declared.symbol, symbol);
        let site = self.templates[template].scope.instantiated(name.clone(), extent, scope);
        let inside = site.inside(owner, self.owners[owner].table);
        let values = self.bind_arguments(owner, (instance, scope), (body, &inside));
        let sources = self.sources;
        self.index.describe(declared.symbol, || {
            let written = instance.arguments.iter().map(|argument| sources.slice(argument.span));
            wording::facts::instance(role_of(role), &name, &called.text, values.iter().zip(written))
        });
        self.declare_body(owner, body, &inside);
    }

    /// A template without an instance is read once, with unknown parameters.
    pub fn check_unused_templates(&mut self) {
        for template in 0..self.templates.len() {
            let Template { body, symbol, expanded, ref scope } = self.templates[template];
            let scope = scope.asleep();
            if !expanded && !self.halted() {
                let owner = self.add_owner(&body.name, role_of(body.role), symbol);
                let inside = scope.inside(owner, self.owners[owner].table);
                for parameter in body.parameters.iter().flatten() {
                    self.declare_parameter(parameter, Value::unknown_of(parameter.kind), &inside);
                }
                self.declare_body(owner, body, &inside);
            }
        }
    }

    /// The name that outputs give to a member of the scope's component, or to a global event.
    pub fn member_name(&mut self, key: &Key<'t>, scope: &Scope<'t>) -> String {
        let name = match scope.owner.and_then(|owner| self.owners[owner].id) {
            Some(component) => format!("{}.{}", self.model[component].name, key.text()),
            None => key.text().to_owned(),
        };
        self.spend(name.len() as u64 / 16, key.base.span, scope);
        name
    }

    fn add_owner(&mut self, name: &'t IndexedName, role: Role, symbol: SymbolId) -> OwnerId {
        self.owners.push(Owner {
            id: None,
            role,
            title: &name.name.text,
            written: String::new(),
            symbol,
            table: self.names.new_table(),
            unique: false,
            opaque: false,
            survey: Survey::default(),
            arguments: vec![],
            pending: vec![],
        });
        self.owners.len() - 1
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
        let key = self.key(name, scope);
        let kind = if role == Role::Plant { SymbolKind::Plant } else { SymbolKind::Spec };
        let what = (kind, Meaning::Component(self.owners.len()));
        let declared = self.declare(TableId::GLOBAL, &key, what, extent, scope);
        let owner = self.add_owner(name, role, declared.symbol);
        let indices = &key.text()[name.name.text.len()..];
        self.owners[owner].written = format!("{}{indices}", self.sources.slice(name.name.span));
        self.owners[owner].unique = declared.unique;
        if !declared.unique {
            self.leave_out(scope);
        }
        if !scope.dormant {
            self.owners[owner].id = Some(ComponentId(self.model.components.len() as u32));
            self.origins.components.push(scope.clone());
            self.model.components.push(model::Component {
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

    /// Declares the parameters. Returns the values that are known in the first pass.
    fn bind_arguments(
        &mut self,
        owner: OwnerId,
        (instance, caller): (&'t Instance, &Scope<'t>),
        (template, inside): (&'t Component, &Scope<'t>),
    ) -> Vec<Value> {
        let parameters = template.parameters.as_deref().unwrap_or_default();
        let matched = parameters.len() == instance.arguments.len();
        if !matched {
            let comma = decimal_comma(&instance.arguments).map(|span| self.quote(span));
            self.report(caller, wording::components::argument_count(instance, template, comma));
        }
        let mut values = Vec::with_capacity(parameters.len());
        for (position, parameter) in parameters.iter().enumerate() {
            let argument = instance.arguments.get(position).filter(|_| matched);
            let before = self.diagnostics.len();
            let value = match (parameter.kind, argument) {
                (Type::Int, Some(it)) => {
                    Value::Int(self.constant_int(it, caller).map(Term::constant))
                }
                (Type::Duration, Some(it)) => Value::Duration(self.duration_or_ticks(it, caller)),
                (kind, _) => Value::unknown_of(kind),
            };
            let entity = self.declare_parameter(parameter, value.clone(), inside);
            if let Some(argument) = argument {
                self.point_at_parameter(before, argument, entity);
                if matches!(parameter.kind, Type::Event | Type::Bool) {
                    self.owners[owner].arguments.push((entity, argument, caller.clone()));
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
        let key = Key::plain(&parameter.name);
        let what = (SymbolKind::Parameter, Meaning::Parameter(value.clone()));
        let declared = self.declare(self.table_of(inside), &key, what, parameter.span, inside);
        self.index.describe(declared.symbol, || wording::facts::parameter(parameter, &value));
        declared.entity
    }

    /// The second pass over an instance's arguments.
    pub fn define_arguments(&mut self, owner: OwnerId) {
        for (parameter, argument, caller) in std::mem::take(&mut self.owners[owner].arguments) {
            let before = self.diagnostics.len();
            let is_event = self.names[parameter].meaning.suits(Wanted::Event);
            let value = match &argument.kind {
                _ if !is_event => Value::Bool(self.predicate(argument, &caller)),
                ExprKind::Path(path) => Value::Event(self.event(path, &caller)),
                _ => {
                    let found = self.evaluate(argument, &caller);
                    Value::Event(self.mismatch(argument, Type::Event, &found, &caller))
                }
            };
            self.point_at_parameter(before, argument, parameter);
            self.names[parameter].meaning = Meaning::Parameter(value);
        }
    }

    /// Adds the parameter to what has been said about its argument, from diagnostic `first` on.
    fn point_at_parameter(&mut self, first: usize, argument: &Expr, parameter: EntityId) {
        let parameter = &self.names[parameter];
        for found in &mut self.diagnostics[first..] {
            if found.labels[0].span == argument.span {
                wording::components::for_parameter(found, &parameter.name, parameter.span);
            }
        }
    }
}
