//! The tree of a file's statements, from the parser's flat row of them.

use std::rc::Rc;

use super::expressions::{data_type, expr, exprs, operand};
use super::grammar::{self, Node, Rule};
use super::survey::{Commentary, survey};
use super::tree::{
    Component, Edge, EventSort, Expr, ExprKind, Given, Instance, Invariant, Name, Parameter,
    ParameterSort, Path, Shape, Statement, StatementKind, Update, Usage, ValueSort,
};
use crate::import::context::{Context, MAX_DEPTH, Result, damaged, left_out, too_deep};
use crate::import::names::DistinctNames;
use crate::import::text::Piece;
use crate::model::Role;

struct Builder<'b, 'a, Nodes> {
    nodes: Nodes,
    commentary: Commentary<'b>,
    context: &'b mut Context<'a>,
    names: &'b mut DistinctNames,
}

/// Enters every name that the file declares in `names`.
pub fn read(
    file: Piece,
    names: &mut DistinctNames,
    context: &mut Context,
) -> Result<Vec<Statement>> {
    let commentary = survey(file, context)?;
    Builder { nodes: grammar::parse(file)?, commentary, context, names }.block(None, 0)
}

impl<'n, Nodes: Iterator<Item = Node<'n>>> Builder<'_, '_, Nodes> {
    /// Up to the `end` of the component, or without one of the file.
    fn block(&mut self, component: Option<&Component>, depth: usize) -> Result<Vec<Statement>> {
        let in_automaton = component.is_some_and(|it| it.shape != Shape::Group);
        let mut body: Vec<Statement> = Vec::new();
        let mut last_location = None;
        while let Some(node) = self.nodes.next() {
            let (rule, span) = (node.rule(), node.span());
            let comments = self.commentary.take(span);
            self.survey_parts(&node)?;
            let (in_location, ends) =
                (last_location.is_some(), matches!(rule, Rule::kw_end | Rule::EOI));
            let misplaced = match (rule, component) {
                (Rule::EOI, Some(Component { name, .. })) => {
                    return Err(damaged(name.span, format!("`{}` has no `end`", name.text)));
                }
                (Rule::kw_end, None) => Some("this `end` closes nothing"),
                (Rule::imports | Rule::namespace, Some(_)) => {
                    Some("this belongs outside all components")
                }
                (Rule::head | Rule::instance, _) if in_automaton => {
                    Some("an automaton holds no components: is an `end` missing?")
                }
                (Rule::location | Rule::alphabet | Rule::monitor, _) if !in_automaton => {
                    Some("this belongs in an automaton")
                }
                (Rule::values, _) if !in_automaton && node.has(Rule::kw_disc) => {
                    Some("a discrete variable belongs in an automaton")
                }
                (Rule::edge, _) if !in_location => Some("an edge belongs in a location"),
                _ => None,
            };
            if let Some(message) = misplaced {
                return Err(damaged(span, message));
            }
            let mut kind = statement(&node)?;
            if let StatementKind::Component(inner) = &mut kind {
                if depth == MAX_DEPTH {
                    return Err(too_deep(span, MAX_DEPTH));
                }
                inner.body = self.block(Some(inner), depth + 1)?;
            }
            let is_element = matches!(
                rule,
                Rule::edge | Rule::initial | Rule::marked | Rule::invariants | Rule::equations
            );
            let statement = Statement { kind, comments, span };
            match last_location.map(|at: usize| &mut body[at].kind) {
                Some(StatementKind::Location(_, elements)) if is_element || ends => {
                    elements.push(statement)
                }
                _ if rule == Rule::location => {
                    last_location = Some(body.len());
                    body.push(statement);
                }
                _ => body.push(statement),
            }
            if ends {
                break;
            }
        }
        Ok(body)
    }

    /// Notes the names in a statement, and warns of what is left out of it.
    fn survey_parts(&mut self, node: &Node) -> Result<()> {
        match node.rule() {
            Rule::name => self.names.reserve(&node.name().text, node.span())?,
            Rule::annotation | Rule::drawing => {
                let what = "annotations, and declarations that draw or print, are";
                self.context.warn(left_out(node.span(), what, "CIF's synthesis ignores them too"))
            }
            Rule::expr => {}
            _ => node.parts().try_for_each(|part| self.survey_parts(&part))?,
        }
        Ok(())
    }
}

fn statement(node: &Node) -> Result<StatementKind> {
    let name = || node.only(Rule::name).name();
    let paths = || node.all(Rule::path).map(|path| path.path()).collect();
    Ok(match node.rule() {
        Rule::head => StatementKind::Component(Component {
            name: name(),
            shape: if node.has(Rule::kw_group) {
                Shape::Group
            } else {
                Shape::Automaton(role(node))
            },
            parameters: node.find(Rule::parameters).map(|it| parameters(&it)).transpose()?,
            body: vec![],
        }),
        Rule::instance => StatementKind::Instance(Instance {
            name: name(),
            definition: node.only(Rule::path).path(),
            arguments: listed(node, Rule::arguments)?,
        }),
        Rule::imports => {
            let file = |text: Node| Name { text: text.unquoted(), span: text.span() };
            StatementKind::Imports(node.all(Rule::text).map(file).collect())
        }
        Rule::namespace => StatementKind::Namespace(node.only(Rule::path).path()),
        Rule::events => {
            let controllable = (node.has(Rule::kw_controllable)
                || node.has(Rule::kw_uncontrollable))
            .then(|| node.has(Rule::kw_controllable));
            let sort = EventSort { controllable, is_channel: node.has(Rule::data_type) };
            StatementKind::Events(sort, node.names())
        }
        Rule::values => values(node)?,
        Rule::enumeration => StatementKind::Enum(name(), node.names().split_off(1)),
        Rule::types => {
            let types = node.all(Rule::data_type).map(|it| data_type(&it));
            let types = types.collect::<Result<Vec<_>>>()?;
            StatementKind::Types(node.names().into_iter().zip(types).collect())
        }
        Rule::equations => {
            StatementKind::Equations(node.names().into_iter().zip(exprs(node)?).collect())
        }
        Rule::initial => StatementKind::Initial(listed(node, Rule::exprs)?),
        Rule::marked => StatementKind::Marked(listed(node, Rule::exprs)?),
        Rule::invariants => {
            let invariants = node.all(Rule::invariant).map(|it| invariant(&it));
            StatementKind::Invariants(role(node), invariants.collect::<Result<_>>()?)
        }
        Rule::alphabet => StatementKind::Alphabet(paths()),
        Rule::monitor => StatementKind::Monitor(paths()),
        Rule::location => StatementKind::Location(node.names().pop(), vec![]),
        Rule::edge => StatementKind::Edge(Edge {
            labels: node.all(Rule::label).map(|it| label(&it)).collect::<Result<_>>()?,
            guards: listed(node, Rule::exprs)?,
            updates: node.find(Rule::updates).map_or(Ok(vec![]), |it| updates(&it))?,
            target: node.names().pop(),
        }),
        Rule::function => StatementKind::Function(name()),
        Rule::continuous => StatementKind::Continuous,
        _ => StatementKind::Nothing,
    })
}

/// The expressions of an optional part.
fn listed(node: &Node, rule: Rule) -> Result<Vec<Expr>> {
    node.find(rule).map_or(Ok(vec![]), |list| exprs(&list))
}

/// A supervisor restricts the plant as a requirement does.
fn role(node: &Node) -> Option<Role> {
    node.parts().find_map(|part| match part.rule() {
        Rule::kw_plant => Some(Role::Plant),
        Rule::kw_requirement | Rule::kw_supervisor => Some(Role::Spec),
        _ => None,
    })
}

fn parameters(node: &Node) -> Result<Vec<Parameter>> {
    let mut parameters = Vec::new();
    for list in node.all(Rule::parameter) {
        let sort = Rc::new(match list.find(Rule::path) {
            Some(definition) => ParameterSort::Component(definition.path()),
            None if list.has(Rule::kw_location) => ParameterSort::Location,
            None if list.has(Rule::kw_alg) => {
                ParameterSort::Algebraic(data_type(&list.only(Rule::data_type))?)
            }
            None => ParameterSort::Event,
        });
        parameters
            .extend(list.names().into_iter().map(|name| Parameter { name, sort: sort.clone() }));
    }
    Ok(parameters)
}

fn values(node: &Node) -> Result<StatementKind> {
    let sort = match node.parts().next().map(|keyword| keyword.rule()) {
        Some(Rule::kw_const) => ValueSort::Constant,
        Some(Rule::kw_alg) => ValueSort::Algebraic,
        Some(Rule::kw_input) => ValueSort::Input,
        _ => ValueSort::Discrete,
    };
    let declared = |node: Node| {
        let given = match (exprs(&node)?.pop(), node.has(Rule::kw_in)) {
            (None, false) => Given::Nothing,
            (None, true) => Given::Any,
            (Some(value), false) => Given::Value(value),
            (Some(values), true) => Given::OneOf(values),
        };
        let name = node.only(Rule::name).name();
        match (sort, &given) {
            (ValueSort::Discrete, _)
            | (ValueSort::Constant | ValueSort::Algebraic, Given::Value(_))
            | (ValueSort::Algebraic | ValueSort::Input, Given::Nothing) => Ok((name, given)),
            (ValueSort::Input, _) => Err(damaged(name.span, "an input is given no value")),
            _ => Err(damaged(name.span, "expected `=` and a value after this name")),
        }
    };
    let names = node.all(Rule::declared).map(declared).collect::<Result<_>>()?;
    Ok(StatementKind::Values(sort, data_type(&node.only(Rule::data_type))?, names))
}

fn invariant(node: &Node) -> Result<Invariant> {
    let (events, condition) = match <[Expr; 2]>::try_from(exprs(node)?) {
        Err(mut only) => (vec![], only.remove(0)),
        Ok([events, condition]) if node.has(Rule::kw_needs) => (event_set(events)?, condition),
        Ok([condition, events]) => {
            let span = condition.span;
            let negated = Expr { kind: ExprKind::Prefixed("not".into(), condition.into()), span };
            (event_set(events)?, negated)
        }
    };
    Ok(Invariant { name: node.names().pop(), events, condition })
}

fn event_set(written: Expr) -> Result<Vec<Path>> {
    let members = match written.kind {
        ExprKind::Set(members) if !members.is_empty() => members,
        _ => vec![written],
    };
    let path = |member: Expr| match member.kind {
        ExprKind::Path(path) => Ok(path),
        _ => Err(damaged(member.span, "expected an event")),
    };
    members.into_iter().map(path).collect()
}

fn label(node: &Node) -> Result<(Path, Usage)> {
    let usage = match (node.has(Rule::send), node.has(Rule::received)) {
        (true, _) => Usage::Send(exprs(node)?.pop()),
        (_, true) => Usage::Receive,
        _ => Usage::Synchronise,
    };
    Ok((node.only(Rule::path).path(), usage))
}

fn updates(list: &Node) -> Result<Vec<Update>> {
    let update = |node: Node| {
        if node.rule() == Rule::assignment {
            let target = operand(&node.only(Rule::operand))?;
            return Ok(Update::Assign(target, expr(&node.only(Rule::expr))?));
        }
        let mut conditions = node.all(Rule::exprs);
        let branch = |body: Node| {
            Ok((conditions.next().map_or(Ok(vec![]), |it| exprs(&it))?, updates(&body)?))
        };
        node.all(Rule::updates).map(branch).collect::<Result<_>>().map(Update::Branches)
    };
    list.parts().map(update).collect()
}
