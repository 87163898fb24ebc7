//! A network as `.tdes` text, ready for the formatter.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::context::{Result, too_large};
use super::network::{Component, Edge, Event, Network, Requirement};
use super::term::Term;
use crate::model::{Comparison, Operator, Role};
use crate::source::{MAX_SOURCE_BYTES, Span};
use crate::syntax::quote_name;

/// Lists and comments are broken so that a line holds about this much of them.
const WIDTH: usize = 72;

#[derive(Default)]
pub struct Draft {
    pub text: String,
    /// Where each line begins, and what in the imported files it stands for.
    origins: Vec<(usize, Span)>,
}

impl Draft {
    pub fn origin(&self, offset: usize) -> Span {
        let after = self.origins.partition_point(|(start, _)| *start <= offset);
        self.origins[after.saturating_sub(1)].1
    }

    fn line(&mut self, line: &str, origin: Span) -> Result<()> {
        self.origins.push((self.text.len(), origin));
        self.text.extend([line, "\n"]);
        require_size(&self.text, origin)
    }

    /// Text from a file stays inside the comment, whatever it holds.
    fn comment(&mut self, text: &str) {
        let is_space = |letter: char| letter.is_whitespace() || letter.is_control();
        for paragraph in text.trim().lines() {
            let words = paragraph.split(is_space).filter(|word| !word.is_empty());
            for line in rows(words.map(Cow::from), " ", WIDTH + 20) {
                self.text.extend(["// ", &line, "\n"]);
            }
        }
    }

    fn gap(&mut self) {
        if !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }
}

pub fn require_size(text: &str, origin: Span) -> Result<()> {
    if text.len() > MAX_SOURCE_BYTES {
        let limit = MAX_SOURCE_BYTES >> 20;
        return Err(too_large(origin, format!("the model would be larger than {limit} MiB")));
    }
    Ok(())
}

/// `remarks` open the model, a paragraph each. `start` stands for the model as a whole.
pub fn print(network: &Network, remarks: &[String], start: Span) -> Result<Draft> {
    let mut printer = Printer { network, draft: Draft::default() };
    printer.draft.origins.push((0, start));
    for remark in remarks.iter().filter(|remark| !remark.trim().is_empty()) {
        if !printer.draft.text.is_empty() {
            printer.draft.text += "//\n";
        }
        printer.draft.comment(remark);
    }
    if network.tick.is_none() {
        printer.draft.gap();
        printer.draft.line("untimed;", start)?;
    }
    printer.draft.gap();
    for (value, (name, span)) in network.literals.iter().enumerate() {
        printer.draft.line(&format!("const {} = {value};", quote_name(name)), *span)?;
    }
    printer.draft.gap();
    printer.events()?;
    let mut owned = vec![Vec::new(); network.components.len()];
    network.variables.iter().enumerate().for_each(|(id, variable)| owned[variable.owner].push(id));
    for role in [Role::Plant, Role::Spec] {
        for (id, component) in network.components.iter().enumerate().filter(|(_, c)| c.role == role)
        {
            printer.draft.gap();
            printer.component(id, component, &owned[id])?;
        }
    }
    printer.draft.gap();
    for (requirement, span) in &network.requirements {
        let rule = match requirement {
            Requirement::Never(states) => format!("never {}", printer.term(states, None)),
            Requirement::OnlyWhen(event, condition) => {
                format!("{} only when {}", printer.event(*event), printer.term(condition, None))
            }
        };
        printer.draft.line(&format!("require {rule};"), *span)?;
    }
    Ok(printer.draft)
}

struct Printer<'n> {
    network: &'n Network,
    draft: Draft,
}

impl<'n> Printer<'n> {
    fn event(&self, id: usize) -> Cow<'n, str> {
        let is_tick = self.network.tick == Some(id);
        if is_tick { "tick".into() } else { quote_name(&self.network.events[id].name) }
    }

    fn list(&self, events: impl IntoIterator<Item = usize>) -> Vec<String> {
        rows(events.into_iter().map(|event| self.event(event)), ", ", WIDTH)
    }

    fn events(&mut self) -> Result<()> {
        let network = self.network;
        let used = network.alphabet(Role::Plant);
        let declared = (0..network.events.len()).filter(|&id| network.tick != Some(id));
        let (used, unused): (Vec<usize>, _) = declared.partition(|id| used.contains(id));
        for (ending, events) in grouped(used, |&id| declaration_ending(&network.events[id])) {
            let span = network.events[events[0]].span;
            for row in self.list(events) {
                self.draft.line(&format!("event {row}{ending}"), span)?;
            }
        }
        if !unused.is_empty() {
            self.draft.gap();
            let names = self.list(unused).join(", ");
            self.draft.comment(&format!("Declared in the source, and in no automaton: {names}."));
        }
        Ok(())
    }

    fn component(&mut self, id: usize, component: &Component, variables: &[usize]) -> Result<()> {
        let (keyword, place) = match component.role {
            Role::Plant => ("plant", "activity"),
            Role::Spec => ("spec", "state"),
        };
        self.draft.comment(&component.comment);
        self.draft
            .line(&format!("{keyword} {} {{", quote_name(&component.name)), component.span)?;
        let head = self.draft.text.len();

        let mut blocked = component.alphabet.clone();
        let mut leaving = vec![Vec::new(); component.states.len()];
        for edge in &component.edges {
            blocked.remove(&edge.event);
            leaving[edge.source].push(edge);
        }
        for row in self.list(blocked) {
            self.draft.line(&format!("alphabet {row};"), component.span)?;
        }
        for variable in variables.iter().map(|&variable| &self.network.variables[variable]) {
            let end = |value: i64| match variable.literals.is_empty() {
                true => value.to_string(),
                false => self.term(&Term::Literal(value as usize), None),
            };
            let (name, initial) = (quote_name(&variable.name), self.term(&variable.initial, None));
            let line =
                format!("var {name}: {}..{} = {initial};", end(variable.min), end(variable.max));
            self.draft.line(&line, variable.span)?;
        }
        if self.draft.text.len() > head {
            self.draft.gap();
        }

        let marks_nothing = component.states.iter().all(|state| state.marked == Term::FALSE);
        for (index, (state, edges)) in component.states.iter().zip(leaving).enumerate() {
            let initial = if index == component.initial { " initial" } else { "" };
            let mark = match &state.marked {
                Term::Truth(true) => " marked".into(),
                Term::Truth(false) if !marks_nothing || index != component.initial => String::new(),
                condition => format!(" marked when {}", self.term(condition, Some(id))),
            };
            let name = quote_name(&state.name);
            self.draft.line(&format!("{place} {name}{initial}{mark} {{"), state.span)?;
            for (outcome, edges) in grouped(edges, |edge| self.outcome(id, edge)) {
                for row in self.list(edges.iter().map(|edge| edge.event)) {
                    self.draft.line(&format!("{row}{outcome};"), edges[0].span)?;
                }
            }
            self.draft.line("}", state.span)?;
        }
        self.draft.line("}", component.span)
    }

    /// All of an edge but its event.
    fn outcome(&self, owner: usize, edge: &Edge) -> String {
        let term = |term: &Term| self.term(term, Some(owner));
        let mut text = String::new();
        if edge.guard != Term::TRUE {
            text.extend([" when ", &term(&edge.guard)]);
        }
        let changes = edge.updates.iter().filter(|(id, value)| *value != Term::Variable(*id));
        for (index, (id, value)) in changes.enumerate() {
            let old = Term::Variable(*id);
            let (sign, value) = match value {
                Term::Arithmetic(left, Operator::Add, step) if **left == old => (" += ", &**step),
                Term::Arithmetic(left, Operator::Subtract, step) if **left == old => {
                    (" -= ", &**step)
                }
                _ => (" = ", value),
            };
            text.extend([if index == 0 { " do " } else { ", " }, &term(&old), sign, &term(value)]);
        }
        let target = &self.network.components[owner].states[edge.target];
        text + " -> " + &quote_name(&target.name)
    }

    /// As it is written inside a component, or outside all of them.
    fn term(&self, term: &Term, inside: Option<usize>) -> String {
        let network = self.network;
        let operand = |part: &Term, least: u8| match self.term(part, inside) {
            text if binding(part) < least => format!("({text})"),
            text => text,
        };
        let chain = |parts: &[Term], word: &str| {
            // `and` inside `or` needs no parentheses, but reads better with them.
            parts.iter().map(|part| operand(part, 3)).collect::<Vec<_>>().join(word)
        };
        let member = |component: usize, name: &str| {
            format!("{}.{}", quote_name(&network.components[component].name), quote_name(name))
        };
        match term {
            Term::Truth(holds) => holds.to_string(),
            Term::Int(value) => value.to_string(),
            Term::Literal(literal) => quote_name(&network.literals[*literal].0).into(),
            Term::Variable(id) => match &network.variables[*id] {
                own if inside == Some(own.owner) => quote_name(&own.name).into(),
                other => member(other.owner, &other.name),
            },
            Term::At(id, state) => member(*id, &network.components[*id].states[*state].name),
            Term::Not(inner) => format!("not {}", operand(inner, 5)),
            Term::All(parts) => chain(parts, " and "),
            Term::Any(parts) => chain(parts, " or "),
            Term::Compare(left, how, right) => {
                format!("{} {} {}", operand(left, 5), comparison(*how), operand(right, 5))
            }
            Term::Arithmetic(left, how, right) => {
                let level = binding(term);
                format!("{} {} {}", operand(left, level), operator(*how), operand(right, level + 1))
            }
        }
    }
}

fn declaration_ending(event: &Event) -> String {
    let word = |flag: Option<Span>, word| if flag.is_some() { word } else { "" };
    [
        word(event.controllable, " prohibitible"),
        word(event.forcible, " forcible"),
        ";",
        word(event.unobservable, " // unobservable in the source"),
    ]
    .concat()
}

/// How tightly a term's outermost operator binds.
fn binding(term: &Term) -> u8 {
    match term {
        Term::Any(_) => 1,
        Term::All(_) => 2,
        Term::Not(_) => 3,
        Term::Compare(..) => 4,
        Term::Arithmetic(_, Operator::Add | Operator::Subtract, _) => 5,
        Term::Arithmetic(..) => 6,
        _ => 7,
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
fn grouped<T>(items: Vec<T>, key: impl Fn(&T) -> String) -> Vec<(String, Vec<T>)> {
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

fn rows<'a>(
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
