//! Declares templates, and expands their instances.

use super::owners::owner_kind;
use super::{Block, Declarer};
use crate::check::entities::{EntityId, Key, Meaning, OwnerId, TableId, Wanted};
use crate::check::evaluate::free_paths;
use crate::check::index::{SymbolId, SymbolKind};
use crate::check::namespace::Deferred;
use crate::check::scope::Scope;
use crate::check::value::{Term, Type, Value};
use crate::check::wording::{self, components::Signature};
use crate::source::Span;
use crate::syntax::tree::{
    Component, Expr, ExprKind, Group, Instance, Parameter, ParameterType, Role,
};

pub struct Template<'t> {
    text: TemplateText<'t>,
    symbol: SymbolId,
    scope: Scope<'t>,
}

#[derive(Clone, Copy)]
pub enum TemplateText<'t> {
    Component(&'t Component),
    Group(&'t Group, Span),
}

impl<'t> TemplateText<'t> {
    fn signature(self) -> Signature<'t> {
        let (role, keyword, name, parameters) = match self {
            Self::Component(it) => (Some(it.role), it.keyword, &it.name, &it.parameters),
            Self::Group(it, extent) => (
                None,
                Span { end: extent.start + "group".len() as u32, ..extent },
                &it.name,
                &it.parameters,
            ),
        };
        Signature {
            kind: owner_kind(role),
            keyword,
            name,
            parameters: parameters.as_deref().unwrap_or_default(),
        }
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

impl<'t> Declarer<'_, 't> {
    pub fn declare_template(
        &mut self,
        text: TemplateText<'t>,
        extent: Span,
        table: TableId,
        scope: &Scope<'t>,
    ) {
        let signature = text.signature();
        if !signature.name.indices.is_empty() {
            self.reporter.report(scope, wording::names::indexed_template(signature.name));
        }
        let kind = match signature.kind {
            SymbolKind::Plant => SymbolKind::PlantTemplate,
            SymbolKind::Spec => SymbolKind::SpecTemplate,
            _ => SymbolKind::GroupTemplate,
        };
        let (key, what) =
            (Key::plain(&signature.name.name), (kind, Meaning::Template(self.templates.len())));
        let symbol = self.names.declare(table, &key, what, extent, scope, self.reporter).symbol;
        self.names.index.describe(symbol, || wording::facts::template(&signature));
        self.templates.push(Template { text, symbol, scope: scope.clone() });
    }

    pub fn declare_instance(&mut self, instance: &'t Instance, extent: Span, scope: &Scope<'t>) {
        let template =
            match self.evaluator().resolve_hoisted(&instance.template, Wanted::Template, scope) {
                Some(&Meaning::Template(template)) => Some(template),
                _ => None,
            };
        let written = owner_kind(instance.role);
        let kind =
            template.map_or(written, |template| self.templates[template].text.signature().kind);
        let key = self.evaluator().key(&instance.name, scope);
        let meaning = Meaning::Component(self.names.owners.len());
        let (owner, declared) =
            self.open((&key, instance.name.span), (kind, meaning), extent, scope);
        // In dormant text nothing would end the recursion of a group that holds an instance of itself.
        let recurs = scope.dormant && scope.instances().any(|outer| outer == extent);
        let Some(template) = template.filter(|_| !recurs) else {
            self.names.owners[owner].opaque = true;
            self.draft.gaps.plants |= instance.role != Some(Role::Spec) && !scope.dormant;
            return self.reporter.leave_out(scope);
        };
        let Template { text, symbol, .. } = self.templates[template];
        let signature = text.signature();
        if kind != written {
            self.draft.gaps.plants = true;
            self.reporter.report(
                scope,
                wording::components::wrong_role((written, instance.keyword), &signature),
            );
        }
        (self.names.owners[owner].title, self.names.owners[owner].symbol) =
            (&signature.name.name.text, symbol);
        self.names.index.set_template(declared.symbol, symbol);
        let name = self.names.owners[owner].name.clone();
        let site = self.templates[template].scope.instantiated(name.clone(), extent, scope);
        let inside = site.inside(owner, self.names.owners[owner].table);
        let values = self.bind_arguments((instance, scope), &signature, (&site, &inside));
        let sources = self.reporter.sources;
        self.names.index.describe(declared.symbol, || {
            let written = instance.arguments.iter().map(|argument| sources.slice(argument.span));
            wording::facts::instance(
                kind,
                &name,
                sources.slice(instance.template.span),
                values.iter().zip(written),
            )
        });
        self.expand(text, owner, &inside);
    }

    /// A template without an instance is read once, with unknown parameters.
    pub fn check_unused_templates(&mut self) {
        let mut next = 0;
        while let Some(&Template { text, symbol, ref scope }) = self.templates.get(next) {
            let (signature, site) = (text.signature(), scope.as_dormant());
            if !self.names.samples.contains_key(&signature.name.name.span)
                && !self.reporter.halted()
            {
                let owner = self.add_owner(&signature.name.name.text, signature.kind, symbol);
                let inside = site.inside(owner, self.names.owners[owner].table);
                for parameter in signature.parameters {
                    let meaning = self.unbound(parameter, &site);
                    self.declare_parameter(parameter, meaning, &inside);
                }
                self.expand(text, owner, &inside);
            }
            next += 1;
        }
    }

    fn expand(&mut self, text: TemplateText<'t>, owner: OwnerId, inside: &Scope<'t>) {
        self.names.samples.entry(text.signature().name.name.span).or_insert(owner);
        match text {
            TemplateText::Component(body) => self.declare_body(owner, body, inside),
            TemplateText::Group(group, _) => self.declare_block(
                &group.declarations,
                Block::Group,
                self.names.owners[owner].table,
                inside,
            ),
        }
    }

    /// The parameter's meaning while its argument is unknown.
    fn unbound(&mut self, parameter: &'t Parameter, site: &Scope<'t>) -> Meaning {
        let path = match &parameter.kind {
            ParameterType::Plain(kind) => {
                return Meaning::Parameter(Value::unknown_of((*kind).into()));
            }
            ParameterType::Named(path) => path,
        };
        match self.evaluator().resolve_hoisted(path, Wanted::Type, site) {
            Some(Meaning::Enum(enumeration, _)) => {
                Meaning::Parameter(Value::Enum(enumeration.clone(), None))
            }
            Some(&Meaning::Template(template)) => {
                Meaning::Instance(self.templates[template].symbol, None)
            }
            _ => Meaning::Broken,
        }
    }

    /// Declares the parameters. Returns the values that are known already.
    fn bind_arguments(
        &mut self,
        (instance, caller): (&'t Instance, &Scope<'t>),
        signature: &Signature<'t>,
        (site, inside): (&Scope<'t>, &Scope<'t>),
    ) -> Vec<Value> {
        let matched = signature.parameters.len() == instance.arguments.len();
        if !matched {
            let comma = decimal_comma(&instance.arguments).map(|span| self.reporter.quote(span));
            self.reporter
                .report(caller, wording::components::argument_count(instance, signature, comma));
        }
        let mut values = Vec::with_capacity(signature.parameters.len());
        for (position, parameter) in signature.parameters.iter().enumerate() {
            let meaning = self.unbound(parameter, site);
            let argument = instance
                .arguments
                .get(position)
                .filter(|_| matched && !matches!(meaning, Meaning::Broken));
            let kind = if let Meaning::Parameter(value) = &meaning { value.kind() } else { None };
            let before = self.reporter.diagnostics.len();
            let value = argument
                .zip(kind.as_ref())
                .and_then(|(text, kind)| self.constant_argument(text, kind, caller));
            let entity = self.declare_parameter(
                parameter,
                value.clone().map_or(meaning, Meaning::Parameter),
                inside,
            );
            if let Some(text) = argument {
                self.reporter.point_at_parameter(before, text.span, &self.names.entities[entity]);
                if value.is_none() {
                    self.defer(entity, text, kind, caller);
                }
            }
            values.push(value.unwrap_or(Value::Error));
        }
        values
    }

    /// The argument's value, unless it may name something that is not declared yet.
    fn constant_argument(
        &mut self,
        text: &'t Expr,
        kind: &Type,
        caller: &Scope<'t>,
    ) -> Option<Value> {
        let mut evaluator = self.evaluator();
        match kind {
            Type::Int => Some(Value::Int(evaluator.constant_int(text, caller).map(Term::constant))),
            Type::Duration => Some(Value::Duration(evaluator.duration_or_ticks(text, caller))),
            Type::Event => None,
            _ => {
                let names = kind.enumeration().map_or(&[][..], |enumeration| &enumeration.values);
                let is_constant = free_paths(text).into_iter().all(|path| {
                    path.span == text.span
                        && path.segments.len() == 1
                        && names.contains(&path.segments[0].name.text)
                        || evaluator.find_constant(path, caller).is_some()
                });
                is_constant.then(|| evaluator.typed(text, kind, caller))
            }
        }
    }

    /// Leaves the entity's value to be worked out once every name is declared.
    pub fn defer(
        &mut self,
        entity: EntityId,
        text: &'t Expr,
        kind: Option<Type>,
        scope: &Scope<'t>,
    ) {
        self.names.deferred.insert(entity, Deferred::Waiting { text, scope: scope.clone(), kind });
        self.agenda.deferred.push(entity);
    }

    fn declare_parameter(
        &mut self,
        parameter: &'t Parameter,
        meaning: Meaning,
        inside: &Scope<'t>,
    ) -> EntityId {
        let value =
            if let Meaning::Parameter(value) = &meaning { value.clone() } else { Value::Error };
        let template =
            if let Meaning::Instance(template, _) = meaning { Some(template) } else { None };
        let (key, what) = (Key::plain(&parameter.name), (SymbolKind::Parameter, meaning));
        let declared = self.names.declare(
            self.names.table_of(inside),
            &key,
            what,
            parameter.span,
            inside,
            self.reporter,
        );
        self.names.index.describe(declared.symbol, || wording::facts::parameter(parameter, &value));
        template
            .into_iter()
            .for_each(|template| self.names.index.set_template(declared.symbol, template));
        declared.entity
    }
}
