//! The model as the page shows it: names, drawings and source text, with the fields that they read.
//! `script/data.js` has the meaning of each key. Nothing here decides what is enabled.

use serde_json::{Value, json};

use super::{Page, plan};
use crate::budget::{Budget, Stop};
use crate::emit::code::bytecode::Bytecode;
use crate::emit::code::describe;
use crate::emit::code::reasons::Reasons;
use crate::emit::code::storage::Storage;
use crate::emit::code::text::shortened;
use crate::emit::dot;
use crate::lower::{System, Timer};
use crate::model::{
    Component, ComponentId, Edge, Enumeration, EventId, Expr, Model, Open, Output, Requirement,
    RequirementId, Role, Rule, VariableId,
};
use crate::source::Span;
use crate::syntax::tokens;

/// In characters. Longer source text is cut short.
const LONGEST_TEXT: usize = 1200;
const LONGEST_TERM: usize = 200;
/// A condition with more terms is shown whole, and not term by term.
const MOST_TERMS: usize = 24;

struct Outline<'a> {
    page: &'a Page<'a>,
    system: &'a System,
    model: &'a Model,
    storage: &'a Storage,
    reasons: Reasons<'a>,
    /// Expressions that are only shown, and so are no part of the plan.
    shown: Bytecode<'a>,
}

pub fn data(page: &Page, budget: &Budget) -> Result<Value, Stop> {
    let system = &*page.supervisor.system;
    let (model, storage) = (&*system.model, &Storage::new(system));
    let (reasons, shown) = (Reasons::new(model), Bytecode::new(system, storage));
    let mut outline = Outline { page, system, model, storage, reasons, shown };
    let events = Vec::from_iter(model.event_ids().map(|id| outline.event(id)));
    let components = model.component_ids().filter(|&id| model.input(id).is_none());
    let components = components.map(|id| budget.check().map(|()| outline.component(id)));
    let components = components.collect::<Result<Vec<_>, _>>()?;
    let inputs = model.inputs.iter().map(|input| {
        let changes = Vec::from_iter(input.changes.iter().map(|event| event.0));
        json!({ "variable": outline.variable(input.value), "changes": changes })
    });
    let inputs = Vec::from_iter(inputs);
    let outputs = Vec::from_iter(model.outputs.iter().map(|output| outline.output(output)));
    let requirements = Vec::from_iter(model.requirement_ids().map(|id| outline.requirement(id)));
    let open = Vec::from_iter(model.first_states.open.iter().map(|&part| outline.open(part)));
    Ok(json!({
        "title": page.title,
        "version": env!("CARGO_PKG_VERSION"),
        "timed": model.timed,
        "tickMicros": model.tick_micros.map(|micros| micros.to_string()),
        "servesInTurn": page.supervisor.round.is_some(),
        "events": events,
        "components": components,
        "inputs": inputs,
        "outputs": outputs,
        "requirements": requirements,
        "open": open,
        "firstValues": outline.first_values(budget)?,
        "operations": plan::operations(&outline.shown.binaries),
        "instructions": plan::table(&outline.shown.table),
    }))
}

impl Outline<'_> {
    fn event(&self, id: EventId) -> Value {
        let (model, event) = (self.model, &self.model[id]);
        json!({
            "name": event.name,
            "word": model.format_run(&[id]),
            "prohibitible": event.prohibitible,
            "forcible": event.forcible,
            "internal": event.internal,
            "lower": event.lower,
            "upper": event.upper,
            "timer": self.storage.find(self.system.elapsed_field(id)),
            "pause": event.can_pause().then(|| self.term(&event.paused)),
        })
    }

    fn component(&self, id: ComponentId) -> Value {
        let component = &self.model[id];
        let is_written = id.index() < self.page.written.components.len();
        let has_marks = component.has_marks();
        let states = component.states.iter().map(|state| {
            json!({ "name": state.name, "marked": has_marks && state.marked != Expr::FALSE })
        });
        let edge = |edge: &Edge| {
            let clauses = is_written.then(|| dot::clauses(self.page.sources, edge)).flatten();
            let is_drawn = clauses.is_some() || edge.source != edge.target;
            let clauses = shortened(&clauses.unwrap_or_default(), LONGEST_TERM);
            is_drawn.then(|| json!([edge.source.0, edge.event.0, edge.target.0, clauses]))
        };
        let is_spec = component.role == Role::Spec;
        json!({
            "name": component.name,
            "field": self.storage.position(self.system.location_field(id)),
            "states": Vec::from_iter(states),
            "initial": component.initial.0,
            "edges": Vec::from_iter(component.edges.iter().filter_map(edge)),
            "alphabet": Vec::from_iter(component.alphabet.iter().map(|event| event.0)),
            "variables": Vec::from_iter(component.variables.iter().map(|&it| self.variable(it))),
            "reason": is_spec.then(|| self.reasons.of_component(id)),
            "source": (is_spec && is_written).then(|| self.spec_source(component)),
        })
    }

    /// The declaration of a spec, from its name to its `;` or its last brace.
    fn spec_source(&self, spec: &Component) -> Value {
        let name = spec.span;
        let rest =
            shortened(&self.page.sources.text(name.file)[name.range().start..], LONGEST_TEXT);
        let mut depth = 0;
        let last = tokens(&rest).into_iter().find(|token| {
            depth += i32::from(token.text(&rest) == "{") - i32::from(token.text(&rest) == "}");
            depth == 0 && matches!(token.text(&rest), ";" | "}")
        });
        let text = last.map_or(&*rest, |last| &rest[..last.end as usize]);
        self.source(&format!("spec {text}"), name, Some(&spec.name))
    }

    /// Text that begins on the span's line, without that line's indent. The file goes by its name
    /// alone, since the page is for other people.
    fn source(&self, text: &str, span: Span, instance: Option<&str>) -> Value {
        let sources = self.page.sources;
        let before = sources.text(span.file)[..span.range().start].rsplit('\n').next();
        let indent = before.map_or("", |line| &line[..line.len() - line.trim_start().len()]);
        let file = sources.path(span.file).file_name().unwrap_or_default().to_string_lossy();
        let instance = instance.map_or(String::new(), |it| format!(", {it}"));
        json!({
            "text": text.replace(&format!("\n{indent}"), "\n"),
            "place": format!("{file}:{}{instance}", sources.line_column(span).0),
        })
    }

    fn variable(&self, id: VariableId) -> Value {
        let variable = &self.model[id];
        json!({
            "name": variable.name,
            "field": self.storage.position(self.system.variable_field(id)),
            "least": variable.min,
            "most": variable.max,
            "names": value_names(variable.boolean, variable.enumeration.as_deref()),
        })
    }

    fn output(&mut self, output: &Output) -> Value {
        json!({
            "name": output.name,
            "value": self.shown.add(&output.value),
            "names": value_names(output.boolean, output.enumeration.as_deref()),
        })
    }

    fn open(&self, part: Open) -> Value {
        match part {
            Open::Variable(id) => self.variable(id),
            Open::State(id) => json!({
                "name": self.model[id].name,
                "field": self.storage.position(self.system.location_field(id)),
                "least": 0,
                "most": self.model.last_value(part),
                "names": Vec::from_iter(self.model[id].states.iter().map(|state| &state.name)),
            }),
        }
    }

    /// The first state that `simulate` takes when it is given none.
    fn first_values(&self, budget: &Budget) -> Result<Vec<u32>, Stop> {
        if !self.model.has_open_start() {
            return Ok(Vec::new());
        }
        let winning = &self.page.supervisor.winning;
        let kept = winning.first_states(self.system, &Expr::TRUE, true, budget)?;
        Ok(kept.least.into_iter().next().expect("a supervisor keeps a first state"))
    }

    fn requirement(&mut self, id: RequirementId) -> Value {
        let (system, requirement) = (self.system, &self.model[id]);
        let text = shortened(self.page.sources.slice(requirement.span), LONGEST_TEXT);
        let source = match id.index() < self.page.written.requirements.len() {
            true => self.source(&text, requirement.span, instance(requirement)),
            false => json!({ "text": requirement.title(), "place": "added by --sufficient" }),
        };
        let (events, terms) = match &requirement.rule {
            Rule::OnlyWhen { events, condition, .. } => (&events[..], self.terms(condition)),
            _ => (&[][..], Vec::new()),
        };
        let dwell = requirement.rule.dwell().and_then(|(condition, ticks)| {
            let field = self.storage.find(system.timer_field(Timer::Dwell(id)))?;
            Some(json!({ "field": field, "ticks": ticks, "runs": self.shown.add(condition) }))
        });
        let refuses = !matches!(requirement.rule, Rule::Cover { bound: None, .. });
        json!({
            "title": shortened(requirement.title(), LONGEST_TERM),
            "source": source,
            "reason": refuses.then(|| self.reasons.of_rule(id)),
            "deadline": system.deadlines.iter().position(|it| it.requirement == id),
            "events": Vec::from_iter(events.iter().map(|event| event.0)),
            "terms": terms,
            "dwell": dwell,
        })
    }

    /// What an `only when` asks for, with every `let` written out, so that the page can say which part fails.
    fn terms(&mut self, condition: &Expr) -> Vec<Value> {
        let terms = match condition {
            Expr::And(terms) if terms.len() <= MOST_TERMS => terms,
            Expr::Constant(1) => &[][..],
            _ => std::slice::from_ref(condition),
        };
        let term = |term| json!({ "text": self.term(term), "holds": self.shown.add(term) });
        terms.iter().map(term).collect()
    }

    fn term(&self, term: &Expr) -> String {
        shortened(&describe::expr(self.model, term), LONGEST_TERM)
    }
}

/// `in Door` or `h = 2`, which ends the text of a requirement in a template or a loop.
fn instance(requirement: &Requirement) -> Option<&str> {
    let (_, place) = requirement.text.strip_suffix(')')?.rsplit_once(" (")?;
    (place.starts_with("in ") || place.contains(" = ")).then_some(place)
}

fn value_names(boolean: bool, enumeration: Option<&Enumeration>) -> Value {
    match enumeration {
        Some(enumeration) => json!(enumeration.values),
        None if boolean => json!(["false", "true"]),
        None => Value::Null,
    }
}
