//! The model in its own words, for comments.

use super::text::shortened;
use crate::lower::{FieldId, FieldKind, System, Timer};
use crate::model::{
    Atom, Comparison, Component, Edge, Enumeration, Event, Expr, Extremum, Model, Operator, Role,
    Selection,
};
use crate::synth::decision::{Difference, Operand};

const LONGEST_RULE: usize = 400;
const LONGEST_TITLE: usize = 30;

/// The instruction's name, and its sign in a model.
pub fn comparison(how: Comparison) -> (&'static str, &'static str) {
    match how {
        Comparison::Equal => ("EQUAL", "=="),
        Comparison::NotEqual => ("UNEQUAL", "!="),
        Comparison::Less => ("LESS", "<"),
        Comparison::LessOrEqual => ("AT_MOST", "<="),
        Comparison::Greater => ("GREATER", ">"),
        Comparison::GreaterOrEqual => ("AT_LEAST", ">="),
    }
}

/// The instruction's name, and its sign in a model.
pub fn operator(how: Operator) -> (&'static str, &'static str) {
    match how {
        Operator::Add => ("ADD", "+"),
        Operator::Subtract => ("SUBTRACT", "-"),
        Operator::Multiply => ("MULTIPLY", "*"),
        Operator::Divide => ("DIVIDE", "/"),
        Operator::Remainder => ("REMAINDER", "%"),
    }
}

/// The instruction's name, and its word in a model.
pub fn extremum(which: Extremum) -> (&'static str, &'static str) {
    match which {
        Extremum::Min => ("MIN", "min"),
        Extremum::Max => ("MAX", "max"),
    }
}

pub fn atom(model: &Model, atom: Atom) -> String {
    match atom {
        Atom::At(id, at) => format!("{}.{}", model[id].name, model[id].states[at.index()].name),
        Atom::Variable(id) => model[id].name.clone(),
        Atom::Waiting(id) => format!("the wait of {}", model[id].title()),
        Atom::Dwelt(id) => format!("the time of {} is up", model[id].title()),
        Atom::Fresh => "every timer is 0".into(),
        Atom::Gate(_) => unreachable!("no model reads a gate"),
    }
}

/// The enum whose values the expression has, where it shows.
pub fn enumeration<'a>(model: &'a Model, expr: &'a Expr) -> Option<&'a Enumeration> {
    match expr {
        Expr::Atom(Atom::Variable(id)) => model[*id].enumeration.as_deref(),
        Expr::Select(selection) => match &selection.table {
            Some(table) => table.enumeration.as_deref(),
            None => selection.cases.iter().find_map(|case| enumeration(model, case)),
        },
        _ => None,
    }
}

pub fn expr(model: &Model, whole: &Expr) -> String {
    value(model, whole, None)
}

fn operand(model: &Model, part: &Expr, names: Option<&Enumeration>) -> String {
    match part {
        Expr::Constant(_) | Expr::Atom(_) | Expr::Extreme(..) => value(model, part, names),
        Expr::Select(selection) if selection.table.is_some() => value(model, part, names),
        _ => format!("({})", value(model, part, names)),
    }
}

fn selection(model: &Model, selection: &Selection, names: Option<&Enumeration>) -> String {
    if let Some(table) = &selection.table {
        return table.written.clone();
    }
    let [otherwise, chosen] = [0, 1].map(|truth| value(model, selection.case(truth), names));
    format!("if {} then {chosen} else {otherwise}", expr(model, &selection.index))
}

/// `names` is its type, if that is an enum.
pub fn value(model: &Model, whole: &Expr, names: Option<&Enumeration>) -> String {
    let part = |part: &Expr| operand(model, part, None);
    let joined = |terms: &[Expr], word| terms.iter().map(part).collect::<Vec<_>>().join(word);
    match whole {
        Expr::Constant(value) => names.map_or_else(|| value.to_string(), |it| it.format(*value)),
        Expr::Atom(read) => atom(model, *read),
        Expr::Not(inner) => format!("not {}", part(inner)),
        Expr::And(terms) => joined(terms, " and "),
        Expr::Or(terms) => joined(terms, " or "),
        Expr::Compare(left, how, right) => {
            let names = enumeration(model, left).or_else(|| enumeration(model, right));
            let [left, right] = [left, right].map(|side| operand(model, side, names));
            format!("{left} {} {right}", comparison(*how).1)
        }
        Expr::Extreme(which, terms) => {
            let terms: Vec<_> = terms.iter().map(|term| expr(model, term)).collect();
            format!("{}({})", extremum(*which).1, terms.join(", "))
        }
        Expr::Select(chosen) => selection(model, chosen, names),
        Expr::Arithmetic(first, rest) => {
            // The chain folds from the left, so a sum before a product needs parentheses.
            let (mut text, mut opened, mut is_sum) = (part(first), 0, false);
            for (how, term) in rest {
                let adds = matches!(how, Operator::Add | Operator::Subtract);
                if is_sum && !adds {
                    opened += 1;
                    text.push(')');
                }
                is_sum = adds;
                text += &format!(" {} {}", operator(*how).1, part(term));
            }
            "(".repeat(opened) + &text
        }
    }
}

pub fn field(system: &System, field: FieldId) -> String {
    let model = &system.model;
    match system.fields[field].kind {
        FieldKind::Location(id) => model[id].name.clone(),
        FieldKind::Variable(id) => match model[id].min {
            0 => model[id].name.clone(),
            min if min < 0 => format!("{} + {}", model[id].name, min.unsigned_abs()),
            min => format!("{} - {min}", model[id].name),
        },
        FieldKind::Elapsed(Timer::Event(id)) => format!("the timer of {}", model[id].name),
        FieldKind::Elapsed(Timer::Dwell(id)) => format!("the timer of {}", model[id].title()),
        FieldKind::Waited(id) => format!("the counter of {}", model[id].title()),
        FieldKind::Waiting(id) => atom(model, Atom::Waiting(id)),
    }
}

pub fn difference(system: &System, Difference { left, right, most }: Difference) -> String {
    let clock = |operand| match operand {
        Operand::Field(id) => match system.fields[id].kind {
            FieldKind::Elapsed(Timer::Event(event)) => {
                format!("elapsed({})", system.model[event].name)
            }
            _ => field(system, id),
        },
        Operand::Counter(deadline) => {
            let title = system.model[system.deadlines[deadline].requirement].title();
            format!("waited({})", shortened(title, LONGEST_TITLE))
        }
    };
    match (left.map(clock), right.map(clock)) {
        (Some(left), Some(right)) => format!("{left} - {right} <= {most}"),
        (None, Some(right)) => format!("{right} >= {}", -most),
        (left, None) => format!("{} <= {most}", left.as_deref().unwrap_or("0")),
    }
}

pub fn edge(model: &Model, component: &Component, edge: &Edge) -> String {
    let [source, target] = [edge.source, edge.target].map(|at| &component.states[at.index()].name);
    let text = format!("{} {source} -> {target} on {}", component.name, model[edge.event].name);
    if edge.guard == Expr::TRUE {
        text
    } else {
        format!("{text} when {}", expr(model, &edge.guard))
    }
}

/// The event as it is declared.
pub fn event(event: &Event) -> String {
    let mut text = event.name.clone();
    match (event.lower, event.upper) {
        (0, None) => {}
        (lower, None) => text += &format!(" in [{lower}, inf]"),
        (lower, Some(upper)) => text += &format!(" in [{lower}, {upper}]"),
    }
    let flags = [event.prohibitible, event.forcible, event.internal];
    for (has, flag) in flags.into_iter().zip([" prohibitible", " forcible", " internal"]) {
        if has {
            text += flag;
        }
    }
    text
}

pub fn time(model: &Model) -> String {
    match model.real_time(1) {
        _ if !model.timed => "The model is untimed: it has no tick, and forces nothing.".into(),
        Some(length) => format!("A tick lasts {length}."),
        None => "The model counts ticks, and does not say how long one lasts.".into(),
    }
}

/// Whether the controller itself keeps some minimum time.
pub fn has_minimum(model: &Model) -> bool {
    model.events.iter().any(|event| event.lower > 0 && (event.prohibitible || event.internal))
        || model.requirements.iter().any(|requirement| requirement.rule.dwell().is_some())
}

/// What holds of every supervised run.
pub fn guarantees(model: &Model) -> Vec<String> {
    let general = [
        "an event that the plant can do, and that is not prohibitible, is allowed".to_owned(),
        "a marked state can always be reached".to_owned(),
    ];
    let specs = model.components.iter().filter(|component| component.role == Role::Spec);
    let requirements = model.requirements.iter().map(|requirement| {
        let name = requirement.name.as_ref().map_or(String::new(), |name| format!(" {name}:"));
        let text = shortened(&requirement.text, LONGEST_RULE);
        let rule = format!("{}{name} {text}", requirement.keyword());
        match (requirement.bound(), requirement.rule.dwell()) {
            _ if model.tick_micros.is_none() => rule,
            (Some(bound), _) => {
                format!("{rule}; that is {}", model.describe_wait(bound.ticks.into()))
            }
            (_, Some((_, ticks))) => {
                format!("{rule}; that is {}", model.describe_minimum(ticks.into()))
            }
            _ => rule,
        }
    });
    let specs = specs.map(|spec| format!("spec {}", spec.name));
    general.into_iter().chain(specs).chain(requirements).collect()
}
