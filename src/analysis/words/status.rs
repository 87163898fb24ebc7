//! What a simulation shows.

use super::{Timeline, Wording, called, local_state, run_line, start_line, table};
use crate::analysis::{Occurrence, Simulator};
use crate::budget::Budget;
use crate::lower::{Denial, Refusal, System};
use crate::model::EventId;

/// The run, where it stands, and why its next event was denied if it was.
pub fn run_report(
    simulator: &Simulator,
    denied: Option<&(EventId, Denial)>,
    budget: &Budget,
) -> Wording {
    let mut text = Wording::default();
    text.text(format!("{}\n{}\n", history(simulator), status(simulator, budget)));
    if let Some((event, denial)) = denied {
        let mut finding = super::denial_in(simulator, *event, denial)
            .note(format!("it is event {} of the run", simulator.events().len() + 1));
        if let Denial::Losing(_) = denial {
            finding =
                finding.help("`tdes explain --after '...' --event ...` shows what would follow");
        }
        if simulator.is_supervised()
            && !matches!(denial, Denial::Ineligible | Denial::Refused(Refusal::Spec(_)))
        {
            finding = finding.note("`--unsupervised` lets the run go on, and shows what it breaks");
        }
        text.finding(finding);
    }
    text
}

/// The timeline and the trace of the events taken. Deadlines and broken requirements are noted in it.
pub fn history(simulator: &Simulator) -> String {
    let model = &simulator.model;
    let broken = |_, occurrence: Option<&Occurrence>| {
        let broken = occurrence.into_iter().flat_map(|occurrence| simulator.broken_by(occurrence));
        broken.map(|id| format!("breaks {}", called(model, id))).collect::<Vec<_>>().join("; ")
    };
    let (system, events) = (&simulator.system, simulator.events());
    let deadlines = (0..system.deadlines.len()).collect();
    Timeline { system, events, cuts: Vec::new(), deadlines, remark: &broken }.table()
        + &start_line(simulator.start.as_ref())
        + &run_line(model, "trace", events)
}

/// Activities, timers, slack, and what can happen next.
pub fn status(simulator: &Simulator, budget: &Budget) -> String {
    let (model, system) = (&simulator.model, &simulator.system);
    let state = &simulator.position().state;
    let clock = simulator.events().duration(model);
    let time = model.real_time(clock).map_or(String::new(), |time| format!(" ({time})"));
    let mut rows = Vec::new();
    let mut section = |heading: &str, lines: Vec<(String, String)>| {
        for (index, (name, text)) in lines.into_iter().enumerate() {
            rows.push([if index == 0 { heading.into() } else { String::new() }, name, text]);
        }
    };
    let components =
        model.component_ids().map(|id| (model[id].name.clone(), local_state(system, id, state)));
    section(
        if system.holds(&system.marked, state) { "state (marked)" } else { "state" },
        components.collect(),
    );
    let timers = model
        .event_ids()
        .filter_map(|id| Some((model[id].name.clone(), timer(system, id, state)?)));
    let dwells =
        system.dwells.iter().filter(|dwell| system.is_running(dwell.timer(), state)).map(|dwell| {
            let held = state[system.timer_field(dwell.timer())];
            (
                model[dwell.requirement].title().into(),
                format!("held for {held} of {}", model.describe_minimum(dwell.ticks.into())),
            )
        });
    section("timers", timers.chain(dwells).collect());
    let deadlines = system.deadlines.iter().enumerate();
    let deadlines = deadlines.map(|(index, deadline)| {
        (system.model[deadline.requirement].title().into(), slack(simulator, index))
    });
    section("deadlines", deadlines.collect());

    let mut text = format!("After {}{time}\n{}", model.count_of_time(clock), table(&rows, 0));
    let lists = [
        ("enabled", simulator.enabled()),
        ("disabled", simulator.disabled()),
        ("forced", simulator.forced()),
    ];
    for (heading, events) in lists {
        match (heading, events.len()) {
            ("enabled", 0) => text += "enabled: nothing\n",
            (_, 0) => {}
            ("forced", 2..) => text += &format!("forced, one of: {}\n", model.format_run(&events)),
            _ => text += &format!("{heading}: {}\n", model.format_run(&events)),
        }
    }
    let policy = simulator.policy.name();
    match simulator.next_command(budget) {
        // One that is the only way on needs no second line.
        Ok(Some(command)) if simulator.forced() != [command] => {
            text + &format!("next command ({policy}): {}\n", model.format_run(&[command]))
        }
        Ok(_) => text,
        Err(limit) => text + &format!("next command ({policy}): unknown, as {limit}\n"),
    }
}

/// None for an event whose timer is not running, or has nothing more to say.
fn timer(system: &System, id: EventId, state: &[u32]) -> Option<String> {
    let (model, elapsed) = (&system.model, state[system.elapsed_field(id)]);
    let ticks = |bound: u32| model.count_of_time((bound - elapsed).into());
    let event = &model[id];
    if system.is_paused(id, state) && event.default_timer() > 0 {
        return Some(format!("paused after {}", model.count_of_time(elapsed.into())));
    }
    let text = match (elapsed < event.lower, event.upper) {
        (false, None) => return None,
        (true, None) => format!("possible in {}", ticks(event.lower)),
        (false, Some(upper)) if upper == elapsed => "due now".into(),
        (false, Some(upper)) => format!("possible now, due in {}", ticks(upper)),
        (true, Some(upper)) if upper == event.lower => format!("due in {}", ticks(upper)),
        (true, Some(upper)) => {
            format!("possible in {}, due in {}", ticks(event.lower), ticks(upper))
        }
    };
    system.enabled(id, state).then_some(text)
}

fn slack(simulator: &Simulator, index: usize) -> String {
    let (system, position) = (&simulator.system, simulator.position());
    let (deadline, waited) = (&system.deadlines[index], position.counters[index]);
    if system.holds(&deadline.met, &position.state) {
        return if deadline.wait.is_some() { "not waiting" } else { "met" }.into();
    }
    let ticks = |count: u32| system.model.count_of_time(count.into());
    match deadline.bound.checked_sub(waited) {
        Some(slack) => format!("waited {waited} of {}, slack {slack}", ticks(deadline.bound)),
        None if waited == u32::MAX => {
            format!("late by at least {}", ticks(waited - deadline.bound))
        }
        None => format!("late by {}", ticks(waited - deadline.bound)),
    }
}
