//! A supervisor in a few lines, for people.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use crate::automaton::Automaton;
use crate::cli::export;
use crate::cli::terminal::counted;
use crate::lower::Position;
use crate::model::{EventId, Model, Rule};
use crate::synth::{Control, Occurs, Supervisor};

const WIDTH: usize = 80;
/// Names beyond these are only counted.
const MOST_LISTED: usize = 60;
/// Positions times events times fields of a state: a few milliseconds of work.
const MOST_FIELDS_FOLLOWED: usize = 500_000;

/// `automaton` is the unfolded supervisor and whether it is minimal, where one was built.
pub fn describe(supervisor: &Supervisor, automaton: Option<(&Automaton, bool)>) -> String {
    let system = &supervisor.system;
    let mut size = counted(&supervisor.states, "state");
    if !system.deadlines.is_empty() {
        size += &format!(" and {}", counted(system.deadlines.len(), "deadline counter"));
    }
    let mut text = format!("A supervisor exists. It has {size}.\n");
    if let Some((automaton, minimal)) = automaton {
        let kind = if minimal { "minimal" } else { "plain" };
        text += &format!("As a {kind} automaton it has {}.\n", export::size(automaton));
    }
    text + &promises(&system.model) + &interventions(supervisor)
}

fn promises(model: &Model) -> String {
    let rows: Vec<_> = model
        .requirements
        .iter()
        .filter_map(|requirement| {
            let promise = match (requirement.bound(), &requirement.rule) {
                (Some(bound), _) => format!("within {}", model.describe_wait(bound.ticks.into())),
                (None, Rule::Cover { .. }) => "always reachable".into(),
                (None, _) => return None,
            };
            Some((requirement.title(), promise))
        })
        .collect();
    if rows.is_empty() {
        return String::new();
    }
    let widths = rows.iter().filter(|row| !row.0.contains(&row.1)).map(|(title, _)| title.width());
    let column = widths.filter(|&width| width <= WIDTH * 2 / 3).max().unwrap_or(0);
    let mut text = String::from("\nIt guarantees\n");
    for (title, promise) in rows {
        let padding = " ".repeat(column.saturating_sub(title.width()));
        text += &match title.contains(&promise) {
            true => format!("  {title}\n"),
            false => format!("  {title}{padding}  {promise}\n"),
        };
    }
    text
}

fn interventions(supervisor: &Supervisor) -> String {
    let model = &supervisor.system.model;
    let never = never_allowed(supervisor).unwrap_or_default();
    let events = |action: fn(&Control) -> Occurs, when: Occurs| -> Vec<&str> {
        let concerned = model.event_ids().filter(|&event| {
            !model.is_tick(event)
                && !never.contains(&event)
                && action(&supervisor.control[event.index()]) == when
        });
        concerned.map(|event| model[event].name.as_str()).collect()
    };
    let groups = [
        ("It never allows", never.iter().map(|&event| model[event].name.as_str()).collect()),
        ("At times it disables", events(|control| control.disabled, Occurs::Certainly)),
        (
            "As a deadline nears it may disable",
            events(|control| control.disabled, Occurs::WhenLate),
        ),
        ("At times it forces", events(|control| control.forced, Occurs::Certainly)),
        ("As a deadline nears it may force", events(|control| control.forced, Occurs::WhenLate)),
    ];
    let mut text = String::new();
    for (heading, names) in groups.iter().filter(|(_, names)| !names.is_empty()) {
        text += &format!("\n{heading}\n{}\n", wrapped(names));
    }
    if text.is_empty() { "\nIt never has to disable or force an event.\n".into() } else { text }
}

/// The events that it disables wherever they come up, which mostly points to a wrong rule: a
/// supervisor that starts nothing keeps nearly any. `None` where its runs are too many to follow.
fn never_allowed(supervisor: &Supervisor) -> Option<BTreeSet<EventId>> {
    let model = &supervisor.system.model;
    let disabled = |&event: &EventId| {
        !model.is_tick(event) && supervisor.control[event.index()].disabled == Occurs::Certainly
    };
    let mut suspects: BTreeSet<_> = model.event_ids().filter(disabled).collect();
    let start = Position::initial(&supervisor.system);
    let fields = start.state.len() + start.counters.len() + model.requirements.len();
    let most = MOST_FIELDS_FOLLOWED / (1 + model.events.len() * fields);
    let (mut seen, mut pending) = (FxHashSet::from_iter([start.clone()]), vec![start]);
    while !suspects.is_empty()
        && let Some(position) = pending.pop()
    {
        if seen.len() > most || supervisor.states > most.into() {
            return None;
        }
        for event in model.event_ids() {
            if let Ok(next) = supervisor.step(&position, event) {
                suspects.remove(&event);
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
    }
    Some(suspects)
}

fn wrapped(names: &[&str]) -> String {
    let rest = names.len().saturating_sub(MOST_LISTED);
    let more = (rest > 0).then(|| format!("and {rest} more"));
    let mut text = String::from(" ");
    let mut used = 1;
    for (index, name) in names.iter().copied().take(MOST_LISTED).chain(more.as_deref()).enumerate()
    {
        if index > 0 {
            text.push(',');
            if used + name.width() + 2 > WIDTH {
                text += "\n ";
                used = 1;
            }
        }
        text += &format!(" {name}");
        used += name.width() + 2;
    }
    text
}
