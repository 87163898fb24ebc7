//! How tdes writes terms, edges and states.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::network::Edge;
use super::term::Term;
use crate::model::{Comparison, Extremum, Operator, Role};

/// Lists are broken so that a line holds about this much of them.
const LIST_WIDTH: usize = 72;

/// Knows the names at one place in the model.
pub trait Naming {
    /// Of a literal, a variable, a state or a named term. A literal may go without its enumeration
    /// where the type is known.
    fn name(&mut self, part: &Term, type_is_known: bool) -> String;
}

/// How tightly a term's outermost operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    If,
    Implies,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Whole,
}

/// The words for a component of this role, and for its states.
pub fn keywords(role: Role) -> (&'static str, &'static str) {
    match role {
        Role::Plant => ("plant", "activity"),
        Role::Spec => ("spec", "state"),
    }
}

pub fn state_head(
    role: Role,
    name: &str,
    is_initial: bool,
    mark: Option<&Term>,
    names: &mut impl Naming,
) -> String {
    let mark = match mark {
        None => String::new(),
        Some(Term::Truth(true)) => " marked".into(),
        Some(condition) => format!(" marked when {}", term(condition, names)),
    };
    format!("{} {name}{}{mark} {{", keywords(role).1, if is_initial { " initial" } else { "" })
}

/// All of an edge but its event.
pub fn outcome(edge: &Edge, target: Option<&str>, names: &mut impl Naming) -> String {
    let mut text = String::new();
    if edge.guard != Term::TRUE {
        text.extend([" when ", &term(&edge.guard, names)]);
    }
    let changes = edge.updates.iter().filter(|(id, value)| *value != Term::Variable(*id));
    for (index, (id, value)) in changes.enumerate() {
        let old = Term::Variable(*id);
        let (sign, value) = match value {
            Term::Arithmetic(left, Operator::Add, step) if **left == old => (" += ", &**step),
            Term::Arithmetic(left, Operator::Subtract, step) if **left == old => (" -= ", &**step),
            _ => (" = ", value),
        };
        let (old, value) = (term(&old, names), typed(value, Binding::If, names));
        text.extend([if index == 0 { " do " } else { ", " }, &old, sign, &value]);
    }
    text.extend(target.into_iter().flat_map(|target| [" -> ", target]));
    text
}

pub fn first_value(value: Option<&Term>, names: &mut impl Naming) -> String {
    value.map_or("any".into(), |value| typed(value, Binding::If, names))
}

pub fn range([low, high]: &[Term; 2], names: &mut impl Naming) -> String {
    format!("{}..{}", operand(low, Binding::Sum, names), operand(high, Binding::Sum, names))
}

pub fn term(whole: &Term, names: &mut impl Naming) -> String {
    let mut chain = |parts: &[Term], word: &str| {
        // `and` inside `or` needs no parentheses, but reads better with them.
        Vec::from_iter(parts.iter().map(|part| operand(part, Binding::Not, names))).join(word)
    };
    match whole {
        Term::Truth(holds) => holds.to_string(),
        Term::Int(value) => value.to_string(),
        Term::All(parts) => chain(parts, " and "),
        Term::Any(parts) => chain(parts, " or "),
        Term::Not(inner) => format!("not {}", operand(inner, Binding::Sum, names)),
        Term::Implies(left, right) => {
            format!(
                "{} implies {}",
                operand(left, Binding::Not, names),
                operand(right, Binding::Not, names)
            )
        }
        Term::Compare(left, how, right) => {
            let (left, right) =
                (operand(left, Binding::Sum, names), typed(right, Binding::Sum, names));
            format!("{left} {} {right}", comparison(*how))
        }
        Term::Arithmetic(left, how, right) => {
            let level = binding(whole);
            let tighter = if level == Binding::Sum { Binding::Product } else { Binding::Whole };
            format!(
                "{} {} {}",
                operand(left, level, names),
                operator(*how),
                operand(right, tighter, names)
            )
        }
        Term::Extreme(left, which, right) => {
            let word = if *which == Extremum::Min { "min" } else { "max" };
            format!("{word}({}, {})", term(left, names), term(right, names))
        }
        Term::If(parts) => {
            let [condition, yes] = [0, 1].map(|at| operand(&parts[at], Binding::Implies, names));
            format!("if {condition} then {yes} else {}", term(&parts[2], names))
        }
        Term::Literal(_) | Term::Variable(_) | Term::Next(_) | Term::At(..) | Term::Named(..) => {
            names.name(whole, false)
        }
    }
}

fn operand(part: &Term, least: Binding, names: &mut impl Naming) -> String {
    let text = term(part, names);
    if binding(part) < least { format!("({text})") } else { text }
}

/// An operand whose type is known from what comes before it.
fn typed(part: &Term, least: Binding, names: &mut impl Naming) -> String {
    if let Term::Literal(_) = part { names.name(part, true) } else { operand(part, least, names) }
}

fn binding(term: &Term) -> Binding {
    match term {
        Term::If(_) => Binding::If,
        Term::Implies(..) => Binding::Implies,
        Term::Any(_) => Binding::Or,
        Term::All(_) => Binding::And,
        Term::Not(_) => Binding::Not,
        Term::Compare(..) => Binding::Comparison,
        Term::Arithmetic(_, Operator::Add | Operator::Subtract, _) => Binding::Sum,
        Term::Arithmetic(..) => Binding::Product,
        _ => Binding::Whole,
    }
}

fn comparison(how: Comparison) -> &'static str {
    match how {
        Comparison::Equal => "==",
        Comparison::NotEqual => "!=",
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterOrEqual => ">=",
    }
}

fn operator(how: Operator) -> char {
    match how {
        Operator::Add => '+',
        Operator::Subtract => '-',
        Operator::Multiply => '*',
        Operator::Divide => '/',
        Operator::Remainder => '%',
    }
}

/// The items with each key, in the order in which the keys first come.
pub fn grouped<T>(items: Vec<T>, mut key: impl FnMut(&T) -> String) -> Vec<(String, Vec<T>)> {
    let (mut groups, mut places) = (Vec::<(String, Vec<T>)>::new(), FxHashMap::default());
    for item in items {
        let place = *places.entry(key(&item)).or_insert_with_key(|key| {
            groups.push((key.clone(), vec![]));
            groups.len() - 1
        });
        groups[place].1.push(item);
    }
    groups
}

/// The rows of a list of names.
pub fn rows<'a>(names: impl Iterator<Item = Cow<'a, str>>) -> Vec<String> {
    wrapped(names, ", ", LIST_WIDTH)
}

pub fn wrapped<'a>(
    words: impl Iterator<Item = Cow<'a, str>>,
    separator: &str,
    width: usize,
) -> Vec<String> {
    let mut rows: Vec<String> = Vec::new();
    for word in words {
        match rows.last_mut() {
            Some(row) if row.len() + separator.len() + word.len() <= width => {
                row.extend([separator, &word])
            }
            _ => rows.push(word.into()),
        }
    }
    rows
}
