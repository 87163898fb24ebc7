//! The words of the analyses: reports for people, and runs as they type them.

mod bounds;
mod denial;
mod events;
mod limits;
mod starts;
mod status;
mod summary;
mod timeline;

use unicode_width::UnicodeWidthStr;

pub use bounds::{bounds_report, front_table, sharers};
pub use denial::{denial_in, refusal};
pub use events::{BadRun, last_word_start, parse_event, parse_events, run_line};
pub use limits::{overrun, weights};
pub use starts::{dropped_start, no_such_start, parse_start, start_line, start_not_in_file};
pub use status::{history, run_report, status};
pub use summary::{automaton_size, left_out, summary};
pub use timeline::Timeline;

use crate::diagnostic::Diagnostic;
use crate::lower::System;
use crate::model::{Atom, ComponentId, EventId, Member, Model, RequirementId, VariableId};
use crate::source::Sources;

/// Findings that point into the source, and text between them.
#[derive(Default)]
pub struct Wording {
    parts: Vec<Part>,
}

enum Part {
    Finding(Diagnostic),
    /// Whole lines.
    Text(String),
}

impl From<Diagnostic> for Wording {
    fn from(finding: Diagnostic) -> Self {
        Self { parts: vec![Part::Finding(finding)] }
    }
}

impl From<&str> for Wording {
    fn from(text: &str) -> Self {
        Self { parts: vec![Part::Text(text.into())] }
    }
}

impl Wording {
    /// The text, ending in one newline.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let render = |part: &Part| match part {
            Part::Finding(finding) => finding.render(sources, colour),
            Part::Text(text) => printable(text),
        };
        let text: String = self.parts.iter().map(render).collect();
        format!("{}\n", text.trim_end())
    }

    pub fn append(&mut self, more: Self) {
        self.parts.extend(more.parts);
    }

    pub fn finding(&mut self, diagnostic: Diagnostic) {
        self.parts.push(Part::Finding(diagnostic));
    }

    pub fn text(&mut self, text: impl Into<String>) {
        self.parts.push(Part::Text(text.into()));
    }
}

/// The text with its control characters spelt out, so that no name can command the terminal.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() && character != '\n' {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

/// `546,808 states`, `1 state`.
pub fn counted(count: impl ToString, noun: &str) -> String {
    let digits = count.to_string();
    let mut text = String::new();
    for (index, digit) in digits.char_indices() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    format!("{text} {noun}{}", if digits == "1" { "" } else { "s" })
}

pub fn event_name(model: &Model, event: EventId) -> String {
    format!("`{}`", model[event].name)
}

pub fn called(model: &Model, requirement: RequirementId) -> String {
    format!("`{}`", model[requirement].title())
}

/// A label for a member. One that a loop declares shares its place with others, so it is named.
pub fn about_member(model: &Model, member: Member, words: &str) -> String {
    let span = member.span(model);
    let components = model.components.iter().map(|component| component.span);
    let places = components.chain(model.requirements.iter().map(|requirement| requirement.span));
    match places.filter(|&place| place == span).nth(1) {
        Some(_) => format!("`{}`: {words}", member.title(model)),
        None => words.into(),
    }
}

/// What must stay reachable for the requirement, or with none for nonblocking.
pub fn goal(model: &Model, requirement: Option<RequirementId>) -> String {
    requirement.map_or("a marked state".into(), |id| format!("the goal of {}", called(model, id)))
}

/// The variable's value as the language writes it.
pub fn value(system: &System, variable: VariableId, state: &[u32]) -> String {
    system.model[variable].format(system.read(Atom::Variable(variable), state))
}

/// The component's activity and variables, as in `Open, level = 1`. One activity goes without saying
/// beside variables.
pub fn local_state(system: &System, id: ComponentId, state: &[u32]) -> String {
    if let Some(input) = system.model.input(id) {
        return value(system, input.value, state);
    }
    let component = &system.model[id];
    let location = &component.states[system.location(id, state).index()].name;
    let location =
        (component.states.len() > 1 || component.variables.is_empty()).then(|| location.clone());
    let variables = component.variables.iter().map(|&variable| {
        let name = &system.model[variable].name;
        let short = name.strip_prefix(&component.name).and_then(|rest| rest.strip_prefix('.'));
        format!("{} = {}", short.unwrap_or(name), value(system, variable, state))
    });
    location.into_iter().chain(variables).collect::<Vec<_>>().join(", ")
}

/// Indented, aligned columns. The first `numbers` are aligned right, and an empty one takes no room.
pub fn table<const COLUMNS: usize>(rows: &[[String; COLUMNS]], numbers: usize) -> String {
    ragged_table(&rows.iter().map(|row| row.as_slice()).collect::<Vec<_>>(), numbers)
}

fn ragged_table(rows: &[&[String]], numbers: usize) -> String {
    /// A wider cell overflows, and does not push every other row apart.
    const WIDEST: usize = 56;
    let mut widths = vec![0; rows.iter().map(|row| row.len()).max().unwrap_or(0)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(*row).filter(|(_, cell)| cell.width() <= WIDEST)
        {
            *width = cell.width().max(*width);
        }
    }
    let mut text = String::new();
    for row in rows {
        let mut line = String::new();
        for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            match (width == 0 && cell.is_empty(), column < numbers) {
                (true, _) => {}
                (false, true) => line.extend(["  ", &padding, cell]),
                (false, false) => line.extend(["  ", cell, &padding]),
            }
        }
        text.extend([line.trim_end(), "\n"]);
    }
    text
}
