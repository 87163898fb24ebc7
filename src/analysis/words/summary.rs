//! A supervisor in a few lines, for people.

use unicode_width::UnicodeWidthStr;

use super::counted;
use super::starts::dropped_starts;
use crate::analysis::Interventions;
use crate::automaton::Automaton;
use crate::model::{EventId, Model, Rule};
use crate::synth::Supervisor;
use crate::synth::sufficient::Round;

const WIDTH: usize = 80;
/// Names beyond these are only counted.
const MOST_LISTED: usize = 60;

/// It tells as much of the supervisor's survey as has been made. `automaton` is the unfolded
/// supervisor and whether it is minimal, where one was built. `rules` are shown in place of the
/// lists of what it disables and forces.
pub fn summary(
    supervisor: &Supervisor,
    automaton: Option<(&Automaton, bool)>,
    rules: Option<&str>,
) -> String {
    let system = &supervisor.system;
    let states = supervisor.known_states().map(|states| counted(states, "state"));
    let counters =
        (!system.deadlines.is_empty()).then(|| counted(system.deadlines.len(), "deadline counter"));
    let sizes: Vec<_> = states.into_iter().chain(counters).collect();
    let mut text = match sizes.is_empty() {
        true => "A supervisor exists.\n".into(),
        false => format!("A supervisor exists. It has {}.\n", sizes.join(" and ")),
    };
    if let Some((automaton, minimal)) = automaton {
        let kind = if minimal { "minimal" } else { "plain" };
        text += &format!("As a {kind} automaton it has {}.\n", automaton_size(automaton));
    }
    let turns = supervisor.round.as_ref().map_or(0, |round| round.deadlines.len());
    text += &promises(&system.model, system.model.requirements.len() - turns);
    text.extend(supervisor.round.as_ref().map(|round| concessions(&system.model, round)));
    text.extend(supervisor.dropped.as_ref().map(|dropped| dropped_starts(&system.model, dropped)));
    let interventions = supervisor.best_known_control().map(|it| Interventions::of(supervisor, it));
    match (rules, interventions) {
        (Some(rules), known)
            if known.as_ref().is_none_or(Interventions::has_any) || !rules.is_empty() =>
        {
            let never = known.map(|it| it.never_allowed).unwrap_or_default();
            text + &added(rules) + &listed(&system.model, "It never allows", &never)
        }
        (_, Some(known)) => text + &lists(&system.model, &known),
        (_, None) => text,
    }
}

fn added(rules: &str) -> String {
    if rules.is_empty() {
        return "\nIt adds no rule: the model's specs and `only when` lines suffice.\n".into();
    }
    let lines = rules.lines().filter(|line| !line.is_empty());
    lines.fold("\nIt adds these rules\n".into(), |text, line| text + "  " + line + "\n")
}

/// What a summary lacks, and how to get it. Empty where it lacks nothing.
pub fn left_out(supervisor: &Supervisor, has_rules: bool) -> String {
    let what = match (supervisor.known_states(), has_rules || supervisor.known_control().is_some())
    {
        (Some(_), true) => return String::new(),
        (None, true) => "count its states",
        (Some(_), false) => "find just what it disables and forces",
        (None, false) => "count its states and find just what it disables and forces",
    };
    format!("\nIt takes longer to {what}.\n`tdes synth --count` does that too.\n")
}

/// `129 states and 192 transitions`
pub fn automaton_size(automaton: &Automaton) -> String {
    let transitions = counted(automaton.transitions.len(), "transition");
    format!("{} and {transitions}", counted(automaton.states(), "state"))
}

fn concessions(model: &Model, round: &Round) -> String {
    let names: Vec<_> = round.deadlines.iter().map(|&id| model[id].title()).collect();
    let share = model.describe_time(round.share.into());
    let dropped = if model.has_open_start() {
        "It may also drop first states that the largest keeps.\n"
    } else {
        ""
    };
    format!(
        "\nIt is not the most permissive. It serves these in turn, and skips one that is met\n{}\n\
         Each must be met within {share} of getting its turn. So it gives up the runs that\n\
         take longer over one of them, though they would keep every bound.\n{dropped}",
        wrapped(&names)
    )
}

/// Of the first so many requirements.
fn promises(model: &Model, written: usize) -> String {
    let rows: Vec<_> = model.requirements[..written]
        .iter()
        .filter_map(|requirement| {
            let promise = match (requirement.bound(), &requirement.rule) {
                (Some(bound), _) => format!("within {}", model.describe_wait(bound.ticks.into())),
                (None, Rule::Cover { .. }) => "always reachable".into(),
                (None, rule) => {
                    format!("at least {}", model.describe_minimum(rule.dwell()?.1.into()))
                }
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

fn lists(model: &Model, interventions: &Interventions) -> String {
    let groups = [
        ("It never allows", &interventions.never_allowed),
        ("At times it disables", &interventions.disabled),
        ("As a deadline nears it may disable", &interventions.disabled_when_late),
        ("It may disable", &interventions.perhaps_disabled),
        ("At times it forces", &interventions.forced),
        ("As a deadline nears it may force", &interventions.forced_when_late),
        ("It may force", &interventions.perhaps_forced),
    ];
    let text: String =
        groups.iter().map(|(heading, events)| listed(model, heading, events)).collect();
    if text.is_empty() { "\nIt never has to disable or force an event.\n".into() } else { text }
}

fn listed(model: &Model, heading: &str, events: &[EventId]) -> String {
    let names: Vec<_> = events.iter().map(|&event| model[event].name.as_str()).collect();
    if names.is_empty() { String::new() } else { format!("\n{heading}\n{}\n", wrapped(&names)) }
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
