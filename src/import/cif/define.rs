//! Reads the statements of each scope, once all names are declared.

use super::Reader;
use super::invariants::PlantInvariant;
use super::lookup::is_no;
use super::outline::{Argument, Item, ItemKind, Meaning, Member, ScopeId};
use super::tree::{
    ExprKind, Given, Invariant, Name, ParameterSort, Shape, Statement, StatementKind,
};
use super::value::{Kind, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::import::context::{Failure, Result, listed, mistaken, unsupported};
use crate::import::term::Term;
use crate::model::{Comparison, Role};
use crate::source::Span;

impl<'t> Reader<'t, '_, '_> {
    pub(super) fn define_all(&mut self) -> Result<()> {
        for scope in 0..self.outline.scopes.len() {
            let Some(text) = self.outline.scopes[scope].text else { continue };
            for parameter in text.parameters.iter().flatten() {
                let argument = self.bind(scope, self.own(scope, &parameter.name))?;
                self.outline.scopes[scope].arguments.push(argument);
            }
            for statement in &text.body {
                let kinds = self.items(statement, scope)?;
                self.outline.scopes[scope].items.extend(Item::of(statement, kinds));
            }
            if let Some(automaton) = self.outline.scopes[scope].component {
                self.define_automaton(scope, automaton, text)?;
            }
        }
        if let Some(first) = self.unusable.values().next() {
            let names = listed(self.unusable.values().map(|name| name.text.as_str()));
            let message =
                format!("tdes has no values like that of {names}, which synthesis does not use");
            self.context.warn(
                Diagnostic::warning(Code::ImportLeftOut, message).label(first.span, "left out"),
            );
        }
        Ok(())
    }

    fn own(&self, scope: ScopeId, name: &Name) -> Member<'t> {
        self.outline.scopes[scope].members[name.text.as_str()]
    }

    /// The value of a name, if tdes has such values. Where it has none, only a use of the name fails.
    fn scalar(&mut self, scope: ScopeId, member: Member<'t>) -> Result<Option<(Kind, Term)>> {
        match self.defined(scope, member) {
            Ok(Some(Value::Scalar(kind, term))) => Ok(Some((kind, term))),
            Ok(_) => Ok(None),
            Err(Failure::Refused(error)) if error.code == Some(Code::ImportUnsupported) => {
                self.unusable.insert(member.name.span, member.name);
                Ok(None)
            }
            Err(failure) => Err(failure),
        }
    }

    fn bind(&mut self, scope: ScopeId, member: Member<'t>) -> Result<Option<Argument<'t>>> {
        let Meaning::Parameter(_, parameter, argument) = member.meaning else { return Ok(None) };
        Ok(match &*parameter.sort {
            ParameterSort::Event => {
                let (event, span) = self.event_argument(scope, argument)?;
                Some(Argument::Event(event, span))
            }
            ParameterSort::Component(path) => {
                let (outer, definition) =
                    self.definition(path, self.outline.scopes[scope].outer.unwrap_or(scope))?;
                let found = self.argument(scope, argument)?;
                let given = self.component(found, argument.span)?;
                let instance = &self.outline.scopes[given];
                if !instance.text.is_some_and(|text| std::ptr::eq(text, definition)) {
                    let wanted = format!("instance of `{}`", definition.name.text);
                    return Err(is_no(found, &wanted, argument.span));
                }
                (instance.outer == outer).then_some(Argument::Instance(given, found.route))
            }
            // An `int` argument of tdes is fixed before the model runs.
            _ => self
                .scalar(scope, member)?
                .filter(|(kind, term)| *kind != Kind::Int || term.plain().constant().is_some())
                .map(|(kind, term)| Argument::Value(kind, term)),
        })
    }

    fn items(&mut self, statement: &'t Statement, scope: ScopeId) -> Result<Vec<ItemKind<'t>>> {
        let in_group = self.outline.scopes[scope].component.is_none();
        let mut items = Vec::new();
        match &statement.kind {
            StatementKind::Component(component) => items = self.declared(scope, &component.name)?,
            StatementKind::Instance(instance) => items = self.declared(scope, &instance.name)?,
            StatementKind::Enum(name, _) => items = self.declared(scope, name)?,
            StatementKind::Events(_, names) => {
                let events = names.iter().filter_map(|name| match self.own(scope, name).meaning {
                    Meaning::Event(event) => Some(event),
                    _ => None,
                });
                items.push(ItemKind::Events(events.collect()));
            }
            StatementKind::Values(_, _, names) => {
                for (name, given) in names {
                    items.extend(self.declared(scope, name)?);
                    if let Meaning::Variable(id) = self.own(scope, name).meaning {
                        items.extend(
                            self.start_variable(id, given, scope)?.map(ItemKind::Initially),
                        );
                    }
                }
            }
            StatementKind::Initial(list) => {
                items.push(ItemKind::Initially(self.conditions(list, scope)?))
            }
            StatementKind::Marked(list) if in_group => {
                let condition = self.conditions(list, scope)?;
                self.group_marks.entry(scope).or_default().push((condition, statement));
                return Ok(vec![]);
            }
            StatementKind::Invariants(role, invariants) => {
                return self.invariants(statement, (*role, invariants), scope, None);
            }
            StatementKind::Location(..) => return Ok(vec![]),
            _ => {}
        }
        items.extend(items.is_empty().then_some(ItemKind::Nothing));
        Ok(items)
    }

    /// What declares the name in tdes.
    fn declared(&mut self, scope: ScopeId, name: &'t Name) -> Result<Vec<ItemKind<'t>>> {
        let (member, group) = (self.own(scope, name), self.outline.group_of(scope));
        Ok(Vec::from_iter(match member.meaning {
            Meaning::Component(inner) => inner.map(ItemKind::Component),
            Meaning::Definition(definition) => Some(ItemKind::Definition(definition)),
            Meaning::Enum(id) => {
                (self.network.enums[id].span == name.span).then_some(ItemKind::Enum(id))
            }
            Meaning::Variable(id) => Some(ItemKind::Variable(id)),
            Meaning::Input(id) if group == scope => Some(ItemKind::Input(id)),
            Meaning::Input(id) => {
                self.outline.scopes[group].items.push(Item::plain(ItemKind::Input(id), name.span));
                None
            }
            Meaning::Constant(..) if group == scope => {
                self.scalar(scope, member)?.map(|(_, term)| ItemKind::Constant(name, term))
            }
            _ => self.scalar(scope, member)?.map(|(_, term)| ItemKind::Let(name, term)),
        }))
    }

    /// Sets the first value, or gives the condition on it.
    fn start_variable(&mut self, id: usize, given: &Given, scope: ScopeId) -> Result<Option<Term>> {
        let (kind, variable) = (self.kind_of(id), &self.network.variables[id]);
        let (min, max) = (variable.min, variable.max);
        let (value, span) = match given {
            Given::Any => return Ok(None),
            Given::Nothing => match kind {
                Kind::Bool => (Term::FALSE, variable.span),
                Kind::Int => (Term::Int(0.clamp(min, max)), variable.span),
                Kind::Enum(_) => (Term::Literal(min as usize), variable.span),
            },
            Given::Value(value) => (self.term(value, kind, scope)?, value.span),
            Given::OneOf(set) => {
                let ExprKind::Set(members) = &set.kind else {
                    return Err(mistaken(
                        set.span,
                        "expected `any`, or values between `{` and `}`",
                    ));
                };
                let mut choices = Vec::new();
                for member in members {
                    choices.push(
                        Term::Variable(id)
                            .compare(Comparison::Equal, self.term(member, kind, scope)?),
                    );
                }
                return Ok(Some(Term::any(choices)));
            }
        };
        match value.plain().constant() {
            None => return Ok(Some(Term::Variable(id).compare(Comparison::Equal, value))),
            Some(first) if (min..=max).contains(&first) => {
                self.network.variables[id].initial = Some(value)
            }
            Some(first) => {
                return Err(mistaken(span, format!("{first} is outside the range {min}..{max}")));
            }
        }
        Ok(None)
    }

    /// Gives the requirements, and sets the invariants of the plant aside. Those of a location hold
    /// only there.
    pub(super) fn invariants(
        &mut self,
        statement: &'t Statement,
        (role, invariants): (Option<Role>, &'t [Invariant]),
        scope: ScopeId,
        location: Option<usize>,
    ) -> Result<Vec<ItemKind<'t>>> {
        let role = role.or(self.role_of(scope)).ok_or_else(|| kindless(statement.span))?;
        let automaton = self.outline.scopes[scope].component;
        let here =
            automaton.zip(location).map_or(Term::TRUE, |(it, state)| self.network.at(it, state));
        let mut items = Vec::new();
        for Invariant { name, events, condition } in invariants {
            let condition = self.term(condition, Kind::Bool, scope)?;
            self.context.spend(condition.size().saturating_mul(events.len()), statement.span)?;
            let events = events.iter().map(|path| Ok((self.event(path, scope)?, path.span)));
            let events = events.collect::<Result<Vec<_>>>()?;
            if role == Role::Spec {
                let condition = here.clone().implies(condition);
                items.push(ItemKind::Require { name: name.as_ref(), events, condition });
                continue;
            }
            if events.is_empty() {
                items.push(ItemKind::Initially(here.clone().implies(condition.clone())));
            }
            let here = here.clone();
            self.plant_invariants.push(PlantInvariant {
                scope,
                location,
                here,
                events,
                condition,
                statement,
            });
        }
        // A guard in the automaton itself has no line of its own to bear the comments.
        items.extend((items.is_empty() && automaton.is_some()).then_some(ItemKind::Nothing));
        Ok(items)
    }

    /// In early versions of CIF an invariant takes the kind of its automaton.
    fn role_of(&self, scope: ScopeId) -> Option<Role> {
        match self.outline.scopes[scope].text?.shape {
            Shape::Automaton(role) => role,
            Shape::Group => None,
        }
    }
}

impl<'t> Item<'t> {
    /// The items of one statement. The first has its comments.
    pub(super) fn of(
        statement: &'t Statement,
        kinds: Vec<ItemKind<'t>>,
    ) -> impl Iterator<Item = Self> {
        let mut comments = Some(&statement.comments);
        kinds.into_iter().map(move |kind| Self {
            kind,
            comments: comments.take(),
            span: statement.span,
        })
    }
}

fn kindless(span: Span) -> Failure {
    unsupported(span, "an invariant without a kind", "write `plant` or `requirement` before it")
}
