//! Gives every component a scope, expands the instances, and declares the names.

use super::Reader;
use super::lookup::through_instance;
use super::outline::{Meaning, Member, Scope, ScopeId};
use super::tree::{Component, Given, Instance, Name, Shape, StatementKind, Type, ValueSort};
use crate::import::context::{MAX_DEPTH, Result, mistaken, repeated, too_deep, unsupported};
use crate::import::network::{self, Enumeration, Event, Literal, Variable};
use crate::model::Role;

impl<'t> Reader<'t, '_, '_> {
    pub(super) fn declare_all(&mut self, specification: &'t Component) -> Result<()> {
        self.open(Scope::new(specification.name.clone(), Some(specification), None))?;
        while let Some((parent, instance)) = self.unexpanded.pop_front() {
            self.expand(parent, instance)?;
        }
        Ok(())
    }

    fn expand(&mut self, parent: ScopeId, instance: &'t Instance) -> Result<()> {
        let (outer, definition) = self.definition(&instance.definition, parent)?;
        let (name, span) = (&instance.name, instance.definition.span);
        let outer = outer.ok_or_else(|| through_instance(span))?;
        let is_same = |scope: ScopeId| {
            self.outline.scopes[scope].text.is_some_and(|text| std::ptr::eq(text, definition))
        };
        if self.outline.lineage(parent).any(is_same) {
            let message = format!("`{}` holds an instance of itself", definition.name.text);
            return Err(mistaken(span, message));
        }
        let parameters = definition.parameters.as_deref().unwrap_or_default();
        let (wanted, given) = (parameters.len(), instance.arguments.len());
        if wanted != given {
            let name = &definition.name.text;
            return Err(mistaken(
                span,
                format!("the arguments of `{name}` must be {wanted}, not {given}"),
            ));
        }
        let scope = Scope::new(name.clone(), Some(definition), Some(parent));
        let scope = self.open(Scope { outer: Some(outer), instance: Some(instance), ..scope })?;
        for (position, (parameter, argument)) in
            parameters.iter().zip(&instance.arguments).enumerate()
        {
            self.declare(
                scope,
                &parameter.name,
                Meaning::Parameter(position, parameter, argument),
            )?;
        }
        let member = Member { name, meaning: Meaning::Component(Some(scope)) };
        self.outline.scopes[parent].members.insert(&name.text, member);
        Ok(())
    }

    /// Adds the scope, with all that its text declares.
    fn open(&mut self, scope: Scope<'t>) -> Result<ScopeId> {
        let (id, text, span) = (self.outline.scopes.len(), scope.text, scope.name.span);
        self.outline.scopes.push(scope);
        self.context.spend(20, span)?;
        if self.outline.lineage(id).count() > MAX_DEPTH {
            return Err(too_deep(span, MAX_DEPTH));
        }
        let Some(text) = text else { return Ok(id) };
        if let Shape::Automaton(role) = text.shape {
            self.declare_automaton(id, text, role)?;
        }
        for statement in &text.body {
            self.context.spend(1, statement.span)?;
            match &statement.kind {
                StatementKind::Component(inner) if inner.parameters.is_some() => {
                    self.declare(id, &inner.name, Meaning::Definition(inner))?
                }
                StatementKind::Component(inner) => {
                    let scope = self.open(Scope::new(inner.name.clone(), Some(inner), Some(id)))?;
                    self.declare(id, &inner.name, Meaning::Component(Some(scope)))?
                }
                StatementKind::Instance(instance) => {
                    self.unexpanded.push_back((id, instance));
                    self.declare(id, &instance.name, Meaning::Component(None))?
                }
                StatementKind::Function(name) => self.declare(id, name, Meaning::Function)?,
                StatementKind::Types(types) => types
                    .iter()
                    .try_for_each(|(name, it)| self.declare(id, name, Meaning::Type(it)))?,
                StatementKind::Enum(name, literals) => self.declare_enum(id, name, literals)?,
                StatementKind::Events(sort, names) => {
                    for name in names {
                        let event = self.add_event(id, name, sort.controllable);
                        if sort.is_channel {
                            self.channels.insert(event, Default::default());
                        }
                        self.declare(id, name, Meaning::Event(event))?;
                    }
                }
                StatementKind::Values(sort, kind, names) => {
                    names.iter().try_for_each(|it| self.declare_value(id, *sort, kind, it))?
                }
                StatementKind::Continuous => {
                    let help =
                        "CIF's synthesis refuses it too; for a timer, give an event bounds in tdes";
                    return Err(unsupported(statement.span, "a continuous variable", help));
                }
                _ => {}
            }
        }
        Ok(id)
    }

    fn declare(&mut self, scope: ScopeId, name: &'t Name, meaning: Meaning<'t>) -> Result<()> {
        self.context.spend(4 + name.text.len() / 8, name.span)?;
        match self.outline.scopes[scope].members.insert(&name.text, Member { name, meaning }) {
            Some(other) => Err(repeated(name.span.max(other.name.span), "name", &name.text)),
            None => Ok(()),
        }
    }

    fn declare_automaton(
        &mut self,
        scope: ScopeId,
        text: &'t Component,
        role: Option<Role>,
    ) -> Result<()> {
        let Name { text: name, span } = &text.name;
        let Some(role) = role else {
            let construct = format!("`{name}`, an automaton without a kind");
            return Err(unsupported(*span, construct, "make it a `plant` or a `requirement`"));
        };
        let full_name = self.outline.full_name(scope, None);
        self.context.spend(full_name.len() / 8, *span)?;
        let mut automaton =
            network::Component::new(full_name, role, self.outline.scopes[scope].name.span);
        for (statement, name, _) in text.locations() {
            let Some(name) = name else {
                if text.locations().count() > 1 {
                    return Err(mistaken(statement.span, "one of several locations needs a name"));
                }
                automaton.add_state(self.names.shared("Always"), false, statement.span);
                continue;
            };
            let state = automaton.add_state(&name.text, false, name.span);
            self.declare(scope, name, Meaning::Location(state))?;
        }
        if automaton.states.is_empty() {
            return Err(mistaken(*span, format!("the automaton `{name}` has no location")));
        }
        self.outline.scopes[scope].component = Some(self.add_component(scope, automaton));
        Ok(())
    }

    /// To CIF, enumerations with the same literals in the same order are one type.
    fn declare_enum(&mut self, scope: ScopeId, name: &'t Name, literals: &'t [Name]) -> Result<()> {
        let network = &mut self.network;
        let key = literals.iter().map(|literal| literal.text.as_str()).collect();
        let id = *self.enums.entry(key).or_insert_with(|| {
            let (enumeration, first) = (network.enums.len(), network.literals.len());
            let literal = |it: &Name| Literal { name: it.text.clone(), enumeration, span: it.span };
            network.literals.extend(literals.iter().map(literal));
            let literals = (first..network.literals.len()).collect();
            network.enums.push(Enumeration { name: name.text.clone(), literals, span: name.span });
            enumeration
        });
        self.declare(scope, name, Meaning::Enum(id))?;
        let mut numbered = literals.iter().zip(self.network.enums[id].literals[0]..);
        numbered
            .try_for_each(|(name, literal)| self.declare(scope, name, Meaning::Literal(literal)))
    }

    fn declare_value(
        &mut self,
        scope: ScopeId,
        sort: ValueSort,
        kind: &'t Type,
        (name, given): &'t (Name, Given),
    ) -> Result<()> {
        let meaning = match (sort, given, self.outline.scopes[scope].component) {
            (ValueSort::Constant, Given::Value(value), _) => Meaning::Constant(kind, value),
            (ValueSort::Algebraic, Given::Value(value), _) => Meaning::Algebraic(kind, Some(value)),
            (ValueSort::Algebraic, ..) => Meaning::Algebraic(kind, None),
            (ValueSort::Discrete, _, Some(owner)) => {
                self.variable_types.push((scope, kind));
                Meaning::Variable(self.add_variable(scope, name, owner))
            }
            _ => {
                self.variable_types.push((scope, kind));
                Meaning::Input(self.add_input(scope, name))
            }
        };
        self.declare(scope, name, meaning)
    }

    /// In tdes an input is a plant of its own, so that of an automaton moves out beside it.
    fn add_input(&mut self, scope: ScopeId, name: &Name) -> usize {
        let (group, mut name) = (self.outline.group_of(scope), name.clone());
        if group != scope {
            let automaton = &self.outline.scopes[scope].name.text;
            name.text = self.names.fresh(&format!("{automaton}_{}", name.text));
        }
        let state = self.names.shared("Always");
        let plant = network::Component::helper(&name.text, &state, Role::Plant, "", name.span);
        let owner = self.add_component(group, plant);
        self.add_variable(group, &name, owner)
    }

    fn add_variable(&mut self, scope: ScopeId, name: &Name, owner: usize) -> usize {
        self.network.variables.push(Variable { owner, ..Variable::new(&name.text, name.span) });
        self.outline.variable_scopes.push(scope);
        self.network.variables.len() - 1
    }

    pub(super) fn add_component(&mut self, scope: ScopeId, component: network::Component) -> usize {
        self.network.components.push(component);
        self.outline.component_scopes.push(scope);
        self.network.components.len() - 1
    }

    pub(super) fn add_event(
        &mut self,
        scope: ScopeId,
        name: &Name,
        controllable: Option<bool>,
    ) -> usize {
        let mut event = Event::new(&name.text, name.span);
        controllable.into_iter().for_each(|claim| event.claim_controllable(claim, name.span));
        self.network.events.push(event);
        self.outline.event_scopes.push(scope);
        self.network.events.len() - 1
    }
}
