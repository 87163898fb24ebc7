//! How `explain` tells a defeat, and what it offers.

use std::collections::BTreeSet;

use super::explain::names;
use super::judge::{keeping, label, watched};
use super::{CELL, PRESS, printed_run, vehicle};
use crate::reference;
use crate::reference::moves::{State, behaviour};
use crate::support::description::{Form, Requirement};
use crate::support::{Description, Workspace};

/// The requirement that the end of the story underlines.
fn blamed<'a>(model: &'a Description, ending: &str) -> Option<&'a Requirement> {
    let mut requirements = model.requirements.iter().enumerate();
    requirements.find(|(index, _)| ending.contains(&format!(" r{index}: "))).map(|found| found.1)
}

fn form(requirement: Option<&Requirement>) -> &Form {
    let Some(Requirement::Deadline { form, .. }) = requirement else {
        panic!("no deadline is blamed")
    };
    form
}

/// Replays the story on the members of the conflict. Gives the kind of its ending.
fn judge_story(model: &Description, text: &str) -> &'static str {
    let [trace, cycle] = ["trace", "loop"].map(|name| {
        let stretches = printed_run(text, name)
            .split_whitespace()
            .map(|word| word.split_once('*').unwrap_or((word, "1")));
        Vec::from_iter(stretches.flat_map(|(event, times)| vec![event; times.parse().unwrap()]))
    });
    let ending = text.rsplit("\nnote: ").next().unwrap();
    let requirement = blamed(model, ending);
    let graph = behaviour(model);
    if ending.starts_with("the plant starts in") {
        assert!(State::initial(model).is_forbidden(model));
        "forbidden"
    } else if ending.starts_with("that last") {
        let (last, before) = trace.split_last().unwrap();
        let (state, last) = (graph.follow(before), label(model, last));
        assert!(graph.states[state].eligible(model).contains(&last) && !graph.allows(state, last));
        "refused"
    } else if ending.contains("is missed") {
        let bound = requirement.unwrap().bound().unwrap();
        let graph = watched(model, form(requirement), bound + 1);
        assert!(graph.states[graph.follow(&trace)].arrived > bound);
        "late"
    } else if ending.starts_with("the plant can go round") {
        let graph = watched(model, form(requirement), 0);
        let entry = graph.follow(&trace);
        assert!(!cycle.is_empty() && graph.states[entry].waiting);
        assert_eq!(graph.follow(&[trace, cycle].concat()), entry);
        "circles"
    } else if let Some(Requirement::Deadline { form, .. }) = requirement {
        let graph = watched(model, form, 0);
        assert!(!graph.reaching(|state| !graph.states[state].waiting)[graph.follow(&trace)]);
        "unreachable"
    } else {
        let is_goal = |state: &State| match requirement {
            Some(Requirement::Task(goal)) => state.is_marked(model) && state.valuation.holds(goal),
            _ => state.is_marked(model),
        };
        assert!(!graph.reaching(|state| is_goal(&graph.states[state]))[graph.follow(&trace)]);
        "unreachable"
    }
}

/// Takes away the marks of each single component for which that is offered.
fn judge_marks(model: &Description, text: &str) {
    let offered = |line: &str| {
        let name = line.strip_prefix("  a supervisor exists without the marks of `")?;
        name.strip_suffix('`')?[1..].parse::<usize>().ok()
    };
    for index in text.lines().filter_map(offered) {
        let mut changed = model.clone();
        changed.components[index].states.iter_mut().for_each(|state| state.mark = None);
        assert!(reference::supervisor(&changed).is_some(), "component {index}");
    }
}

/// Makes each change to an event that is offered. Gives their number.
fn judge_offers(model: &Description, text: &str) -> usize {
    judge_marks(model, text);
    let offers = text.lines().filter_map(|line| line.strip_prefix("  a supervisor exists if `e"));
    let judge = |offer: &str| {
        let (index, change) = offer.split_once("` ").unwrap();
        let mut changed = model.clone();
        let event = &mut changed.events[index.parse::<usize>().unwrap()];
        match change {
            "is prohibitible" => event.prohibitible = true,
            "is forcible" => event.forcible = true,
            _ => {
                let bounds: Vec<_> =
                    change.split(['[', ',', ']']).map(|part| part.trim().parse().ok()).collect();
                (event.lower, event.upper) = (bounds[1].unwrap(), bounds[2]);
            }
        }
        assert!(
            reference::faults(&changed).is_empty() && reference::supervisor(&changed).is_some(),
            "{offer}"
        );
    };
    offers.map(judge).count()
}

#[test]
fn every_story_replays_to_its_ending_and_every_offer_helps() {
    judge_all(reference::valid_models(16_000..16_250), "auto");
}

#[test]
fn those_of_the_zone_engine_do_so_too() {
    judge_all(
        reference::valid_models(16_250..16_400).chain(reference::stretched_models(16_400..16_500)),
        "zones",
    );
}

#[test]
fn and_those_told_from_sets_of_states() {
    judge_all(reference::valid_models(16_000..16_120), "symbolic");
}

fn judge_all(models: impl Iterator<Item = Description>, engine: &str) {
    let (mut endings, mut offers) = (BTreeSet::new(), 0);
    for model in
        models.filter(|model| model.suits(engine) && reference::supervisor(model).is_none())
    {
        let workspace = Workspace::with_model(model.to_string());
        let explain =
            || workspace.tdes("explain model.tdes --engine").args([engine]).exits(3).may_warn();
        let (report, text) = (explain().args(["--json"]).json(), explain().run().stdout);
        println!("{model}\n{text}");
        assert!(!text.contains("too large"));
        endings.insert(judge_story(&keeping(&model, &names(&report["conflict"])), &text));
        offers += judge_offers(&model, &text);
    }
    assert_eq!(Vec::from_iter(endings), ["circles", "forbidden", "late", "refused", "unreachable"]);
    assert!(offers > 12, "only {offers} offers");
}

#[test]
fn the_vehicle_is_told_what_service_needs() {
    insta::assert_snapshot!(vehicle(2, 9).tdes("explain model.tdes").exits(3).run().stdout);
}

#[test]
fn the_controller_of_the_story_plays_its_best_schedule() {
    let workspace = Workspace::with_model(CELL);
    let text = workspace.tdes("explain model.tdes").exits(3).run().stdout;
    workspace.write("model.tdes", CELL.replace("within 6", "within 7"));
    workspace.tdes("simulate model.tdes --events").args([printed_run(&text, "trace")]).run();
}

#[test]
fn a_wait_that_no_bound_limits_is_told_as_a_cycle_however_large_the_bound() {
    let workspace = Workspace::with_model(
        "event done in [1, inf];
         plant P { activity Busy initial { done -> Idle; } activity Idle marked {} }
         require finished: reach P.Idle within 1000000000 ticks;",
    );
    let outcome = workspace.tdes("explain model.tdes").exits(3).run();
    outcome
        .says("loop: tick")
        .says("loosening only `finished` does not help")
        .says("`done` is forcible");
}

#[test]
fn a_refusal_that_looks_ahead_shows_what_would_follow() {
    let workspace = Workspace::with_model(PRESS);
    let ask = workspace.tdes("explain model.tdes --event start --after").args(["tick tick tick"]);
    insta::assert_snapshot!(ask.exits(3).run().stdout);
}
