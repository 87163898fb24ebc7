//! The outline as `.tdes` text, ready for the formatter.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{Argument, Item, ItemKind, Outline, ScopeId, TOP};
use super::paths::{Declared, Paths, Wanted};
use super::tree::{self, Comments, Statement, StatementKind};
use super::value::Kind;
use crate::import::context::{Context, Result};
use crate::import::draft::{Draft, comment_line};
use crate::import::names::{self, DistinctNames};
use crate::import::network::{Edge, Network};
use crate::import::notation::{self, grouped, rows};
use crate::import::term::Term;
use crate::model::Role;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Starts {
    AsWritten,
    /// No state meets the initial conditions, and a model of tdes must have one.
    None,
}

enum Line<'t> {
    Text(String, Span),
    /// Stands for the templates of a definition in a scope, until all its instances are printed.
    Templates(ScopeId, &'t tree::Component),
}

/// One reading of a definition.
struct Template {
    /// From 0, in the order of the first instances.
    number: usize,
    keyword: &'static str,
    parameters: String,
    body: Vec<(String, Span)>,
}

struct Printer<'p, 't, 'a> {
    paths: Paths<'p, 't>,
    context: &'p mut Context<'a>,
    starts: Starts,
    /// The events that can happen.
    possible: BTreeSet<usize>,
    lines: Vec<Line<'t>>,
    /// A comment that waits for the end of the next line.
    trailing: Option<&'t str>,
    /// For each definition in each scope: its templates, by their text.
    templates: FxHashMap<(ScopeId, Span), FxHashMap<String, Template>>,
    /// The definitions that are the type of some parameter.
    parameter_types: FxHashSet<Span>,
}

pub fn print(
    outline: &Outline,
    network: &Network,
    starts: Starts,
    names: &mut DistinctNames,
    context: &mut Context,
) -> Result<Draft> {
    let (paths, possible) = (Paths::new(outline, network, names), network.alphabet(Role::Plant));
    let (lines, templates, parameter_types) = Default::default();
    let mut printer = Printer {
        paths,
        context,
        starts,
        possible,
        lines,
        trailing: None,
        templates,
        parameter_types,
    };
    // A name that changes, or a parameter that goes, bears on text that is printed already.
    let lines = loop {
        let before = printer.paths.renamed.len();
        let lines = printer.specification()?;
        let mut varied =
            printer.parameter_types.iter().filter(|it| printer.paths.varied.contains(it));
        if before == printer.paths.renamed.len() && varied.next().is_none() {
            break lines;
        }
    };
    let Printer { mut paths, context, .. } = printer;
    let changes = paths.renamed.iter().map(|(span, (old, new))| (*span, old.clone(), new.clone()));
    names::warn_of_changes(changes.collect(), context);

    let mut draft = Draft::opening(network, None, outline.scopes[TOP].name.span, context)?;
    lines.iter().try_for_each(|(line, span)| draft.line(line, *span))?;
    paths.from = TOP;
    for overlap in &network.overlaps {
        let event = overlap.event.map(|event| paths.event(event, None));
        let condition = paths.localised(&overlap.condition);
        draft.add_probe(event, &notation::term(&condition, &mut paths));
    }
    Ok(draft)
}

impl<'p, 't> Printer<'p, 't, '_> {
    fn specification(&mut self) -> Result<Vec<(String, Span)>> {
        (self.templates, self.parameter_types) = Default::default();
        let (network, top) = (self.paths.network, &self.paths.outline.scopes[TOP]);
        let in_place: FxHashSet<usize> = (top.items.iter())
            .filter_map(|item| if let ItemKind::Enum(id) = item.kind { Some(id) } else { None })
            .collect();
        for id in (0..network.enums.len()).filter(|id| !in_place.contains(id)) {
            self.enumeration(id)?;
        }
        self.line("", top.name.span)?;
        self.body(TOP)?;
        if self.starts == Starts::None {
            self.line("\n// The source has no initial state.\nrequire never true;", top.name.span)?;
        }
        Ok(self.finished(0))
    }

    fn line(&mut self, text: impl Into<String>, span: Span) -> Result<()> {
        let mut text = text.into();
        text.extend(self.trailing.take().map(|comment| format!(" {}", comment_line(comment))));
        self.context.spend(1 + text.len() / 16, span)?;
        self.lines.push(Line::Text(text, span));
        Ok(())
    }

    /// Writes the comments, one of which waits for the end of the first line of `write`.
    fn commented(
        &mut self,
        comments: Option<&'t Comments>,
        span: Span,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let Some(Comments { gap, before, after }) = comments else { return write(self) };
        for line in gap.then_some(&None).into_iter().chain(before) {
            self.line(line.as_deref().map(comment_line).unwrap_or_default(), span)?;
        }
        self.trailing = after.as_deref();
        write(self)?;
        self.trailing.take().map_or(Ok(()), |unused| self.line(comment_line(unused), span))
    }

    /// Takes the lines from `first` on, with the templates in their places.
    fn finished(&mut self, first: usize) -> Vec<(String, Span)> {
        let mut finished = Vec::new();
        for line in self.lines.split_off(first) {
            let (scope, name) = match line {
                Line::Text(text, span) => {
                    finished.push((text, span));
                    continue;
                }
                Line::Templates(scope, definition) => (scope, &definition.name),
            };
            let templates = self.templates.remove(&(scope, name.span)).unwrap_or_default();
            let mut templates = Vec::from_iter(templates.into_values());
            templates.sort_by_key(|template| template.number);
            if templates.is_empty() {
                finished.push((
                    format!("// `{}` has no instance, and is left out.", name.text),
                    name.span,
                ));
            }
            for Template { number, keyword, parameters, body } in templates {
                let mut head = String::new();
                if number > 0 {
                    self.paths.varied.insert(name.span);
                    head = format!(
                        "\n// `{}` again, for instances that need other text.\n",
                        name.text
                    );
                }
                let spelled = self.paths.spelled(template_name(name, number));
                finished.push((format!("{head}{keyword} {spelled}({parameters}) {{"), name.span));
                finished.extend(body);
                finished.push(("}".into(), name.span));
            }
        }
        finished
    }

    fn keyword(&self, scope: ScopeId) -> &'static str {
        let component = self.paths.outline.scopes[scope].component;
        component.map_or("group", |id| notation::keywords(self.paths.network.components[id].role).0)
    }

    fn body(&mut self, id: ScopeId) -> Result<()> {
        let (scope, outer) =
            (&self.paths.outline.scopes[id], std::mem::replace(&mut self.paths.from, id));
        if let Some(component) = scope.component {
            self.explanation(component)?;
        }
        scope.items.iter().try_for_each(|item| self.item(item))?;
        if let Some(component) = scope.component {
            self.automaton(component, scope.text)?;
            if !scope.closing.is_empty() {
                self.line("", scope.name.span)?;
            }
        }
        scope.closing.iter().try_for_each(|item| self.item(item))?;
        self.paths.from = outer;
        Ok(())
    }

    fn explanation(&mut self, component: usize) -> Result<()> {
        let component = &self.paths.network.components[component];
        let mut lines = component.comment.lines();
        lines.try_for_each(|line| self.line(comment_line(&format!(" {line}")), component.span))
    }

    fn term(&mut self, term: &Term) -> String {
        notation::term(&self.paths.localised(term), &mut self.paths)
    }

    fn constant(&mut self, term: &Term) -> String {
        notation::term(&self.paths.constant(term), &mut self.paths)
    }

    fn item(&mut self, item: &Item<'t>) -> Result<()> {
        self.commented(item.comments, item.span, |printer| {
            printer.declaration(&item.kind, item.span)
        })
    }

    fn declaration(&mut self, item: &ItemKind<'t>, span: Span) -> Result<()> {
        let network = self.paths.network;
        let line = match item {
            ItemKind::Events(events) => {
                let flag = if network.events[events[0]].controllable.is_some() {
                    " prohibitible"
                } else {
                    ""
                };
                let outcomes = events.iter().flat_map(|&event| network.outcomes(event));
                let names: Vec<_> = outcomes
                    .map(|it| self.paths.spelled(self.paths.declared_event(it).1))
                    .collect();
                return self.listing("event ", names, &format!("{flag};"), span);
            }
            ItemKind::Enum(id) if self.paths.from == TOP => return self.enumeration(*id),
            ItemKind::Constant(name, value) => {
                format!(
                    "const {} = {};",
                    self.paths.spelled(Declared::of(name)),
                    self.constant(value)
                )
            }
            ItemKind::Let(name, value) => {
                format!("let {} = {};", self.paths.spelled(Declared::of(name)), self.term(value))
            }
            ItemKind::Variable(id) => {
                let first = network.variables[*id].initial.as_ref();
                let first = first.map(|value| self.paths.localised(&value.without_state()));
                format!(
                    "var {} = {};",
                    self.typed_name(*id),
                    notation::first_value(first.as_ref(), &mut self.paths)
                )
            }
            ItemKind::Input(id) => format!("input {};", self.typed_name(*id)),
            ItemKind::Component(scope) => return self.component(*scope),
            ItemKind::Definition(definition) => {
                if let Some(comment) = self.trailing.take() {
                    self.line(comment_line(comment), span)?;
                }
                self.lines.push(Line::Templates(self.paths.from, definition));
                return Ok(());
            }
            ItemKind::Helper(id) => {
                let helper = &network.components[*id];
                self.line("", span)?;
                self.explanation(*id)?;
                self.line(
                    format!("{} {} {{", notation::keywords(helper.role).0, helper.name),
                    span,
                )?;
                self.automaton(*id, None)?;
                "}".into()
            }
            ItemKind::Initially(Term::Truth(true)) | ItemKind::Enum(_) | ItemKind::Nothing => {
                return Ok(());
            }
            ItemKind::Initially(condition) => {
                let silenced = if self.starts == Starts::None { "// " } else { "" };
                format!("{silenced}initially {};", self.term(condition))
            }
            ItemKind::Require { name, events, condition } => {
                let name = name.map(|name| self.paths.spelled(Declared::of(name)) + ": ");
                let opening = format!("require {}", name.unwrap_or_default());
                return self.requirement(opening, events, condition, span);
            }
        };
        self.line(line, span)
    }

    fn listing(
        &mut self,
        opening: &str,
        names: Vec<String>,
        ending: &str,
        span: Span,
    ) -> Result<()> {
        let mut rows = rows(names.into_iter().map(Cow::from)).into_iter();
        rows.try_for_each(|row| self.line(format!("{opening}{row}{ending}"), span))
    }

    fn enumeration(&mut self, id: usize) -> Result<()> {
        let enumeration = &self.paths.network.enums[id];
        let name = self.paths.spelled(Declared::new(&enumeration.name, enumeration.span));
        let literals: Vec<_> =
            enumeration.literals.iter().map(|&it| self.paths.literal(it)).collect();
        self.line(format!("enum {name} {{ {} }}", literals.join(", ")), enumeration.span)
    }

    fn typed_name(&mut self, id: usize) -> String {
        let network = self.paths.network;
        let variable = &network.variables[id];
        let domain = match (&variable.written_range, variable.literals.first()) {
            (Some([low, high]), _) => {
                let ends = [low, high].map(|end| self.paths.constant(end));
                notation::range(&ends, &mut self.paths)
            }
            (_, Some(&literal)) => {
                self.paths.enumeration(network.literals[literal].enumeration, Wanted::Type)
            }
            _ => "bool".into(),
        };
        format!("{}: {domain}", self.paths.spelled(Declared::new(&variable.name, variable.span)))
    }

    /// An event that no automaton has never happens, and tdes lets no requirement speak of it.
    fn requirement(
        &mut self,
        opening: String,
        events: &[(usize, Span)],
        condition: &Term,
        span: Span,
    ) -> Result<()> {
        let mut names = Vec::new();
        for &(event, written) in events {
            let outcomes = self.paths.network.outcomes(event).into_iter();
            let possible = outcomes.filter(|outcome| self.possible.contains(outcome));
            names.extend(possible.map(|outcome| self.paths.event(outcome, Some(written))));
        }
        let rule = match (condition, events.is_empty()) {
            (Term::Not(states), true) => format!("never {}", self.term(states)),
            (_, true) => format!("always {}", self.term(condition)),
            _ if names.is_empty() => {
                return self
                    .line("// A requirement on an event that no automaton has is left out.", span);
            }
            _ => format!("{} only when {}", names.join(", "), self.term(condition)),
        };
        self.line(format!("{opening}{rule};"), span)
    }

    fn component(&mut self, id: ScopeId) -> Result<()> {
        let scope = &self.paths.outline.scopes[id];
        let (keyword, span) = (self.keyword(id), scope.name.span);
        let name = self.paths.spelled(Declared::of(&scope.name));
        let (Some(definition), Some(outer)) = (scope.instance.and(scope.text), scope.outer) else {
            self.line(format!("{keyword} {name} {{"), span)?;
            self.body(id)?;
            return self.line("}", span);
        };
        let (first, trailing) = (self.lines.len(), self.trailing.take());
        self.body(id)?;
        let (body, (parameters, arguments)) =
            (self.finished(first), self.signature(id, definition, outer));
        let templates = self.templates.entry((outer, definition.name.span)).or_default();
        let lines = body.iter().map(|(line, _)| line.as_str());
        let text = Vec::from_iter([keyword, &parameters].into_iter().chain(lines)).join("\n");
        let new = Template { number: templates.len(), keyword, parameters, body };
        let number = templates.entry(text).or_insert(new).number;
        let template = self.paths.path(
            outer,
            Some(template_name(&definition.name, number)),
            Wanted::Type,
            None,
        );
        self.trailing = trailing;
        self.line(format!("{keyword} {name} = {template}({arguments});"), span)
    }

    /// The parameters of an instance's template, and its arguments. `outer` holds the definition.
    fn signature(
        &mut self,
        id: ScopeId,
        definition: &tree::Component,
        outer: ScopeId,
    ) -> (String, String) {
        let (outline, caller) = (self.paths.outline, self.paths.from);
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        let bound = definition.parameters.iter().flatten().zip(&outline.scopes[id].arguments);
        for (position, (parameter, argument)) in bound.enumerate() {
            let Some(argument) = argument.as_ref().filter(|_| self.paths.keeps(id, position))
            else {
                continue;
            };
            arguments.push(match argument {
                Argument::Event(event, span) => self.paths.event(*event, Some(*span)),
                Argument::Value(Kind::Int, value) => self.constant(value),
                Argument::Value(_, value) => self.term(value),
                Argument::Instance(given, route) => {
                    self.paths.path(*given, None, Wanted::Holder, Some(*route))
                }
            });
            self.paths.from = outer;
            let kind = match *argument {
                Argument::Event(..) => "event".into(),
                Argument::Value(Kind::Int, _) => "int".into(),
                Argument::Value(Kind::Bool, _) => "bool".into(),
                Argument::Value(Kind::Enum(id), _) => self.paths.enumeration(id, Wanted::Type),
                Argument::Instance(given, _) => {
                    let given = &outline.scopes[given];
                    let name = given.text.map_or(&given.name, |text| &text.name);
                    self.parameter_types.insert(name.span);
                    self.paths.path(
                        given.outer.unwrap_or(TOP),
                        Some(Declared::of(name)),
                        Wanted::Type,
                        None,
                    )
                }
            };
            self.paths.from = caller;
            parameters
                .push(format!("{}: {kind}", self.paths.spelled(Declared::of(&parameter.name))));
        }
        (parameters.join(", "), arguments.join(", "))
    }

    /// The alphabet and the states, with the comments of `text`.
    fn automaton(&mut self, id: usize, text: Option<&'t tree::Component>) -> Result<()> {
        let component = &self.paths.network.components[id];
        for (keyword, events) in
            [("alphabet ", &component.blocked()), ("observes ", &component.observed)]
        {
            let mut names: Vec<_> =
                events.iter().map(|&event| self.paths.event(event, None)).collect();
            // The order of the events themselves differs from instance to instance.
            names.sort_unstable();
            self.listing(keyword, names, ";", text.map_or(component.span, |text| text.name.span))?;
        }
        let mut locations = text.into_iter().flat_map(tree::Component::locations);
        for (index, (state, mut edges)) in
            component.states.iter().zip(component.leaving()).enumerate()
        {
            let (location, body) = locations.next().map(|(it, _, body)| (it, body)).unzip();
            let is_initial = component.initial == [index]
                || index == 0 && component.initial.is_empty() && self.starts == Starts::None;
            let marked = component.written_mark(index).map(|it| self.paths.localised(it));
            let name = self.paths.spelled(Declared::new(&state.name, state.span));
            let head = notation::state_head(
                component.role,
                &name,
                is_initial,
                marked.as_ref(),
                &mut self.paths,
            );
            self.commented(location.map(|it| &it.comments), state.span, |printer| {
                printer.line(head, state.span)
            })?;
            if text.is_some() {
                edges.sort_by_key(|edge| edge.span);
            }
            self.location(id, body.unwrap_or_default(), &edges)?;
            self.line("}", state.span)?;
        }
        Ok(())
    }

    /// Each edge stands where the statement that it comes from does.
    fn location(&mut self, id: usize, body: &'t [Statement], mut edges: &[&Edge]) -> Result<()> {
        for statement in body.iter().filter(|it| !matches!(it.kind, StatementKind::Invariants(..)))
        {
            let own;
            (own, edges) =
                edges.split_at(edges.partition_point(|edge| edge.span.start < statement.span.end));
            let comments = Some(&statement.comments).filter(|it| it.lines().next().is_some());
            self.commented(comments, statement.span, |printer| printer.edges(id, own))?;
        }
        self.edges(id, edges)
    }

    fn edges(&mut self, id: usize, edges: &[&Edge]) -> Result<()> {
        let states = &self.paths.network.components[id].states;
        let outcome = |edge: &&Edge| {
            let target = &states[edge.target];
            let target = (edge.target != edge.source)
                .then(|| self.paths.spelled(Declared::new(&target.name, target.span)));
            let local = edge.mapped(|term| self.paths.localised(term));
            notation::outcome(&local, target.as_deref(), &mut self.paths)
        };
        for (outcome, edges) in grouped(edges.to_vec(), outcome) {
            let names =
                edges.iter().map(|edge| self.paths.event(edge.event, Some(edge.span))).collect();
            self.listing("", names, &format!("{outcome};"), edges[0].span)?;
        }
        Ok(())
    }
}

/// The first template of a definition has its name, and the second is `_2`.
fn template_name(name: &tree::Name, number: usize) -> Declared<'_> {
    Declared { number: if number == 0 { 0 } else { number + 1 }, ..Declared::of(name) }
}
