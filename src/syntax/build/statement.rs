//! Statements.

use super::{Builder, Parts};
use crate::model::Operator;
use crate::source::Span;
use crate::syntax::grammar::{Pair, Rule};
use crate::syntax::tree::{
    Bounds, Component, Constant, Declaration, Definition, Domain, Edge, Enum, Events, Group,
    Include, Input, Instance, Loop, Member, Parameter, ParameterKind, ParameterType, Role, State,
    Transition, Update, Variable,
};

impl Builder<'_> {
    pub fn declaration(&mut self, pair: Pair) -> Declaration {
        let (rule, mut parts) = (pair.as_rule(), Parts::of(pair));
        match rule {
            Rule::tick_length => Declaration::Tick(self.expr(parts.seek(Rule::expr))),
            Rule::untimed => Declaration::Untimed,
            Rule::marking => Declaration::MarkingFresh,
            Rule::rounding => Declaration::RoundingSafe,
            Rule::constant => {
                let name = self.name(parts.seek(Rule::name));
                parts.seek(Rule::assign);
                Declaration::Constant(Constant { name, value: self.expr(parts.take()) })
            }
            Rule::definition => Declaration::Definition(self.definition(parts)),
            Rule::enumeration => Declaration::Enum(Enum {
                name: self.name(parts.seek(Rule::name)),
                values: parts.all(Rule::name).map(|value| self.name(value)).collect(),
            }),
            Rule::input => Declaration::Input(Input {
                name: self.indexed(parts.seek(Rule::indexed)),
                domain: self.domain(&mut parts),
                initial: self.clause(&mut parts, Rule::assign),
            }),
            Rule::initially => Declaration::Initially(self.expr(parts.seek(Rule::expr))),
            Rule::include => {
                let text = parts.seek(Rule::text);
                let path = text.as_str().trim_matches('"').into();
                Declaration::Include(Include { path, span: self.span(&text) })
            }
            Rule::events => Declaration::Events(self.events(parts)),
            Rule::component_head => Declaration::Component(self.component(parts)),
            Rule::instance => Declaration::Instance(self.instance(parts)),
            Rule::group_head => Declaration::Group(Group {
                name: self.indexed(parts.seek(Rule::indexed)),
                parameters: self.parameters(&mut parts),
                declarations: Vec::new(),
            }),
            Rule::requirement => Declaration::Requirement(self.requirement(parts)),
            Rule::cover => Declaration::Cover(self.cover(parts)),
            _ => Declaration::Loop(self.repetition(parts)),
        }
    }

    pub fn member(&mut self, pair: Pair) -> Member {
        let (rule, mut parts) = (pair.as_rule(), Parts::of(pair));
        match rule {
            Rule::events => Member::Events(self.events(parts)),
            Rule::alphabet | Rule::observes => {
                parts.take();
                let events = self.event_list(&mut parts);
                if rule == Rule::alphabet {
                    Member::Alphabet(events)
                } else {
                    Member::Observes(events)
                }
            }
            Rule::variable => Member::Variable(Variable {
                name: self.indexed(parts.seek(Rule::indexed)),
                domain: self.domain(&mut parts),
                initial: self.expr(parts.seek(Rule::expr)),
            }),
            Rule::definition => Member::Definition(self.definition(parts)),
            Rule::initially => Member::Initially(self.expr(parts.seek(Rule::expr))),
            Rule::anywhere_head => Member::Anywhere(Vec::new()),
            Rule::requirement => Member::Requirement(self.requirement(parts)),
            Rule::cover => Member::Cover(self.cover(parts)),
            Rule::state_head => Member::State(self.state(parts)),
            _ => Member::Loop(self.repetition(parts)),
        }
    }

    pub fn transition(&mut self, pair: Pair) -> Transition {
        let (rule, mut parts) = (pair.as_rule(), Parts::of(pair));
        if rule == Rule::loop_head {
            return Transition::Loop(self.repetition(parts));
        }
        let events = self.event_list(&mut parts);
        let guard = self.clause(&mut parts, Rule::kw_when);
        let updates = parts.take_if(Rule::kw_do).map(|_| parts.list(|update| self.update(update)));
        let target = parts.take_if(Rule::arrow).map(|_| self.indexed(parts.take()));
        Transition::Edge(Edge { events, guard, updates: updates.unwrap_or_default(), target })
    }

    fn definition(&mut self, mut parts: Parts) -> Definition {
        Definition {
            output: parts.take_if(Rule::kw_output).map(|word| self.span(&word)),
            name: self.indexed(parts.seek(Rule::indexed)),
            value: self.expr(parts.seek(Rule::expr)),
        }
    }

    /// What follows the next `:`.
    fn domain(&mut self, parts: &mut Parts) -> Domain {
        parts.seek(Rule::colon);
        let domain = parts.take();
        match domain.as_rule() {
            Rule::kw_bool => Domain::Bool,
            Rule::range => Domain::Range(self.range(domain)),
            _ => Domain::Named(self.path(domain)),
        }
    }

    fn repetition<Kind>(&mut self, mut parts: Parts) -> Loop<Kind> {
        let variable = self.name(parts.seek(Rule::name));
        Loop { variable, range: self.range(parts.seek(Rule::range)), body: Vec::new() }
    }

    fn events(&mut self, mut parts: Parts) -> Events {
        parts.take();
        let names = parts.list(|name| self.indexed(name));
        let mut events = Events {
            names,
            bounds: None,
            prohibitible: None,
            forcible: None,
            internal: None,
            paused_when: None,
        };
        for part in parts.0 {
            let span = self.span(&part);
            match part.as_rule() {
                Rule::bounds => {
                    let mut ends = Parts::of(part);
                    let [lower, upper] = [(); 2].map(|()| self.expr(ends.seek(Rule::expr)));
                    events.bounds = Some(Bounds { lower, upper, span });
                }
                Rule::kw_prohibitible => events.prohibitible = Some(span),
                Rule::kw_forcible => events.forcible = Some(span),
                Rule::kw_internal => events.internal = Some(span),
                Rule::expr => events.paused_when = Some(self.expr(part)),
                _ => {}
            }
        }
        events
    }

    fn role(&self, keyword: Pair) -> (Role, Span) {
        let plant = matches!(keyword.as_rule(), Rule::kw_plant | Rule::kw_activity);
        (if plant { Role::Plant } else { Role::Spec }, self.span(&keyword))
    }

    fn component(&mut self, mut parts: Parts) -> Component {
        let (role, keyword) = self.role(parts.take());
        let name = self.indexed(parts.take());
        let parameters = self.parameters(&mut parts);
        Component { role, keyword, name, parameters, members: Vec::new() }
    }

    fn parameters(&mut self, parts: &mut Parts) -> Option<Vec<Parameter>> {
        let list = Parts::of(parts.take_if(Rule::parameters)?);
        Some(list.all(Rule::parameter).map(|part| self.parameter(part)).collect())
    }

    fn parameter(&mut self, pair: Pair) -> Parameter {
        let mut parts = Parts::of(pair);
        let name = self.name(parts.take());
        parts.seek(Rule::colon);
        let written = parts.take();
        let mut end = self.span(&written);
        let kind = match written.as_rule() {
            Rule::kw_int => ParameterType::Plain(ParameterKind::Int),
            Rule::kw_duration => ParameterType::Plain(ParameterKind::Duration),
            Rule::kw_bool => ParameterType::Plain(ParameterKind::Bool),
            Rule::kw_event => ParameterType::Plain(ParameterKind::Event),
            _ => {
                let path = self.path(written);
                end = path.span;
                ParameterType::Named(path)
            }
        };
        Parameter { span: name.span.to(end), name, kind }
    }

    fn instance(&mut self, mut parts: Parts) -> Instance {
        let word = parts.take();
        let is_component = word.as_rule() != Rule::kw_group;
        let (role, keyword) = self.role(word);
        let role = is_component.then_some(role);
        let name = self.indexed(parts.take());
        let template = self.path(parts.seek(Rule::path));
        let list = parts.take();
        let arguments_span = self.span(&list);
        let arguments = Parts::of(list).all(Rule::expr).map(|part| self.expr(part)).collect();
        Instance { role, keyword, name, template, arguments, arguments_span }
    }

    fn state(&mut self, mut parts: Parts) -> State {
        let (role, keyword) = self.role(parts.take());
        let name = self.indexed(parts.take());
        let (mut initial, mut marked, mut marked_when) = (None, None, None);
        for part in parts.0 {
            match part.as_rule() {
                Rule::kw_initial => initial = Some(self.span(&part)),
                Rule::kw_marked => marked = Some(self.span(&part)),
                Rule::expr => marked_when = Some(self.expr(part)),
                _ => {}
            }
        }
        State { role, keyword, name, initial, marked, marked_when, transitions: Vec::new() }
    }

    fn update(&mut self, pair: Pair) -> Update {
        let mut parts = Parts::of(pair);
        let variable = self.path(parts.take());
        let operator = match parts.take().as_rule() {
            Rule::increase => Some(Operator::Add),
            Rule::decrease => Some(Operator::Subtract),
            _ => None,
        };
        let value = self.expr(parts.take());
        Update { span: variable.span.to(value.span), variable, operator, value }
    }
}
