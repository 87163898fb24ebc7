//! Statements.

use super::{Builder, Parts};
use crate::model::Operator;
use crate::source::Span;
use crate::syntax::grammar::{Pair, Rule};
use crate::syntax::tree::{
    Bounds, Component, Constant, Cover, Declaration, Edge, Events, Form, Include, Instance, Loop,
    Member, Parameter, ParameterKind, Requirement, Role, Start, State, Transition, Update,
    Variable, Within,
};

impl Builder<'_> {
    pub fn declaration(&mut self, pair: Pair) -> Declaration {
        let (rule, mut parts) = (pair.as_rule(), Parts::of(pair));
        match rule {
            Rule::tick_length => Declaration::Tick(self.expr(parts.seek(Rule::expr))),
            Rule::untimed => Declaration::Untimed,
            Rule::marking => Declaration::MarkingFresh,
            Rule::constant => Declaration::Constant(Constant {
                name: self.name(parts.seek(Rule::name)),
                value: self.expr(parts.seek(Rule::expr)),
            }),
            Rule::include => {
                let text = parts.seek(Rule::text);
                let path = text.as_str().trim_matches('"').into();
                Declaration::Include(Include { path, span: self.span(&text) })
            }
            Rule::events => Declaration::Events(self.events(parts)),
            Rule::component_head => Declaration::Component(self.component(parts)),
            Rule::instance => Declaration::Instance(self.instance(parts)),
            Rule::requirement => {
                parts.take();
                let name = parts.take_if(Rule::indexed).map(|name| self.indexed(name));
                parts.take_if(Rule::colon);
                Declaration::Requirement(Requirement { name, form: self.form(parts.take()) })
            }
            Rule::cover => Declaration::Cover(Cover {
                name: self.indexed(parts.seek(Rule::indexed)),
                condition: self.expr(parts.seek(Rule::expr)),
                within: parts.take_if(Rule::within).map(|within| self.within(within)),
            }),
            _ => Declaration::Loop(self.repetition(parts)),
        }
    }

    pub fn member(&mut self, pair: Pair) -> Member {
        let (rule, mut parts) = (pair.as_rule(), Parts::of(pair));
        match rule {
            Rule::events => Member::Events(self.events(parts)),
            Rule::alphabet => {
                parts.take();
                Member::Alphabet(parts.list(|event| self.path(event)))
            }
            Rule::variable => {
                let name = self.indexed(parts.seek(Rule::indexed));
                parts.seek(Rule::colon);
                let range = parts.take_if(Rule::range).map(|range| self.range(range));
                Member::Variable(Variable {
                    name,
                    range,
                    initial: self.expr(parts.seek(Rule::expr)),
                })
            }
            Rule::state_head => Member::State(self.state(parts)),
            _ => Member::Loop(self.repetition(parts)),
        }
    }

    pub fn transition(&mut self, pair: Pair) -> Transition {
        let (rule, mut parts) = (pair.as_rule(), Parts::of(pair));
        if rule == Rule::loop_head {
            return Transition::Loop(self.repetition(parts));
        }
        let events = parts.list(|event| self.path(event));
        let guard = parts.take_if(Rule::kw_when).map(|_| self.expr(parts.take()));
        let updates = parts.take_if(Rule::kw_do).map(|_| parts.list(|update| self.update(update)));
        let target = self.indexed(parts.seek(Rule::indexed));
        Transition::Edge(Edge { events, guard, updates: updates.unwrap_or_default(), target })
    }

    fn repetition<Kind>(&mut self, mut parts: Parts) -> Loop<Kind> {
        let variable = self.name(parts.seek(Rule::name));
        Loop { variable, range: self.range(parts.seek(Rule::range)), body: Vec::new() }
    }

    fn events(&mut self, mut parts: Parts) -> Events {
        parts.take();
        let names = parts.list(|name| self.indexed(name));
        let mut events = Events { names, bounds: None, prohibitible: None, forcible: None };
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
        let parameters = parts.take_if(Rule::parameters).map(|list| {
            Parts::of(list).all(Rule::parameter).map(|part| self.parameter(part)).collect()
        });
        Component { role, keyword, name, parameters, members: Vec::new() }
    }

    fn parameter(&self, pair: Pair) -> Parameter {
        let (span, mut parts) = (self.span(&pair), Parts::of(pair));
        let name = self.name(parts.take());
        parts.seek(Rule::colon);
        let kind = match parts.take().as_rule() {
            Rule::kw_int => ParameterKind::Int,
            Rule::kw_duration => ParameterKind::Duration,
            Rule::kw_bool => ParameterKind::Bool,
            _ => ParameterKind::Event,
        };
        Parameter { name, kind, span }
    }

    fn instance(&mut self, mut parts: Parts) -> Instance {
        let (role, keyword) = self.role(parts.take());
        let name = self.indexed(parts.take());
        let template = self.name(parts.seek(Rule::name));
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

    fn form(&mut self, pair: Pair) -> Form {
        let (rule, mut parts) = (pair.as_rule(), Parts::of(pair));
        match rule {
            Rule::never => Form::Never(self.expr(parts.seek(Rule::expr))),
            Rule::only_when => Form::OnlyWhen {
                event: self.path(parts.take()),
                condition: self.expr(parts.seek(Rule::expr)),
            },
            Rule::leave => Form::Leave {
                condition: self.expr(parts.seek(Rule::expr)),
                within: self.within(parts.take()),
            },
            Rule::reach => Form::Reach {
                condition: self.expr(parts.seek(Rule::expr)),
                within: self.within(parts.take()),
                start: match parts.take().as_rule() {
                    Rule::kw_after => Start::After(self.path(parts.take())),
                    Rule::kw_once => Start::Once,
                    _ => Start::Always,
                },
            },
            _ => {
                let (response, within) = (self.path(parts.take()), self.within(parts.take()));
                parts.seek(Rule::kw_after);
                Form::Response { response, within, trigger: self.path(parts.take()) }
            }
        }
    }

    fn within(&mut self, pair: Pair) -> Within {
        let mut parts = Parts::of(pair);
        let first = parts.take();
        let bound = self.expr(parts.seek(Rule::expr));
        let strictly = first.as_rule() == Rule::kw_strictly;
        Within { strictly, span: self.span(&first).to(bound.span), bound }
    }
}
