use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::judge::{label, watched, worst_case};
use super::{PRESS, printed_run, rows, strings, vehicle};
use crate::reference::moves::unguarded;
use crate::reference::moves::{State, behaviour};
use crate::reference::{self, Graph};
use crate::support::description::{Form, Label, Requirement};
use crate::support::{Description, Workspace};

/// The check fails exactly where a state is at fault, and its trace is a run to one. Only the zone
/// engine's need not be a shortest.
#[track_caller]
fn assert_finds<S>(
    (check, engine): (&Value, &str),
    trace: &[&str],
    graph: &Graph<S>,
    at_fault: impl Fn(usize) -> bool,
) {
    let shortest = graph.distance(&at_fault);
    assert_eq!(check["holds"], shortest.is_none(), "{check}");
    if let Some(shortest) = shortest {
        assert!(at_fault(graph.follow(trace)), "{check} shows no violation");
        assert!(trace.len() == shortest || engine == "zones", "{check} is not a shortest run");
    }
}

fn unstoppable_refusals(model: &Description, graph: &Graph<State>, state: usize) -> Vec<Label> {
    let forcible = |label| matches!(label, Label::Event(id) if model.events[id].forcible);
    let mut refused = graph.states[state].eligible(model);
    refused.retain(|&label| {
        !graph.allows(state, label)
            && match label {
                Label::Tick => !graph.edges[state].iter().any(|edge| forcible(edge.0)),
                Label::Event(id) => !model.events[id].prohibitible,
                Label::Change(..) => true,
            }
    });
    refused
}

/// Gives the kind of result that it judged.
fn judge_deadline(
    (check, engine): (&Value, &str),
    model: &Description,
    form: &Form,
    bound: u32,
) -> &'static str {
    let (trace, cycle) = (strings(&check["trace"]), strings(&check["loop"]));
    let worst = worst_case(model, form);
    assert_eq!(check["worst"], json!(worst), "{check}");
    if worst.is_some() {
        let graph = watched(model, form, bound + 1);
        assert_finds((check, engine), &trace, &graph, |state| graph.states[state].arrived > bound);
        return if check["holds"] == true { "in time" } else { "late" };
    }
    assert_eq!(check["holds"], false);
    let graph = watched(model, form, 0);
    let entry = graph.follow(&trace);
    assert!(graph.states[entry].waiting, "{check}");
    if cycle.is_empty() {
        assert!(graph.edges[entry].is_empty(), "{check}");
        return "halts";
    }
    for length in 1..=cycle.len() {
        let at = graph.follow(&[&trace, &cycle[..length]].concat());
        assert!(
            graph.states[at].waiting && !form.is_response(label(model, cycle[length - 1])),
            "{check}"
        );
        assert_eq!(at == entry, length == cycle.len(), "{check}");
    }
    "circles"
}

#[test]
fn verdicts_worst_cases_and_shortest_traces_agree_with_brute_force() {
    judge_all(reference::valid_models(10_000..10_250), "auto");
}

#[test]
fn those_of_the_zone_engine_do_so_too() {
    judge_all(
        reference::valid_models(10_250..10_400).chain(reference::stretched_models(10_400..10_550)),
        "zones",
    );
}

fn judge_all(models: impl Iterator<Item = Description>, engine: &str) {
    let mut seen = BTreeSet::new();
    for written in models.filter(|model| model.suits(engine)) {
        let model = unguarded(&written);
        let workspace = Workspace::with_model(written.to_string());
        let outcome = workspace
            .tdes("verify model.tdes --json --engine")
            .args([engine])
            .exits_any(&[0, 3])
            .may_warn()
            .run();
        let report = outcome.json();
        println!("{written}");
        let checks = rows(&report["checks"]);
        let graph = behaviour(&model);
        assert_eq!(checks.len(), written.requirements.len() + 2);
        assert_eq!(report["holds"], checks.iter().all(|check| check["holds"] == true));
        assert_eq!(report["holds"], outcome.status == 0);

        let trace = |index: usize| strings(&checks[index]["trace"]);
        let refusals = |state| unstoppable_refusals(&model, &graph, state);
        assert_finds((&checks[0], engine), &trace(0), &graph, |state| !refusals(state).is_empty());
        if let Some(name) = checks[0]["refused"].as_str() {
            assert!(refusals(graph.follow(&trace(0))).contains(&label(&model, name)));
        }
        let marked = |state: usize| graph.states[state].is_marked(&model);
        let holds = |state: usize, predicate| graph.states[state].valuation.holds(predicate);
        let completes = graph.reaching(marked);
        assert_finds((&checks[1], engine), &trace(1), &graph, |state| !completes[state]);
        for (index, requirement) in (2..).zip(&written.requirements) {
            let (check, mut trace) = (&checks[index], trace(index));
            match requirement {
                Requirement::Never(states) => {
                    assert_finds((check, engine), &trace, &graph, |state| holds(state, states))
                }
                Requirement::OnlyWhen(..) | Requirement::Dwell { .. } => {
                    let breaking = |state: usize| {
                        let moves = graph.edges[state].iter().filter(|(label, next)| {
                            graph.states[state].breaks(
                                &written,
                                index - 2,
                                *label,
                                &graph.states[*next],
                            )
                        });
                        Vec::from_iter(moves.map(|(label, _)| label.to_string()))
                    };
                    if let Some(last) = trace.pop() {
                        assert!(breaking(graph.follow(&trace)).iter().any(|name| name == last));
                    }
                    assert_finds((check, engine), &trace, &graph, |state| {
                        !breaking(state).is_empty()
                    });
                }
                Requirement::Task(goal) => {
                    let reaches = graph.reaching(|state| marked(state) && holds(state, goal));
                    assert_finds((check, engine), &trace, &graph, |state| !reaches[state]);
                }
                Requirement::Deadline { form, .. } => {
                    seen.insert(judge_deadline(
                        (check, engine),
                        &model,
                        form,
                        requirement.bound().unwrap(),
                    ));
                }
            }
        }
        let for_people = workspace
            .tdes("verify model.tdes --engine")
            .args([engine])
            .exits(outcome.status)
            .may_warn()
            .run();
        let failures = checks.iter().filter(|check| check["holds"] == false).count();
        assert_eq!(for_people.stdout.matches("FAILS").count(), failures);
    }
    assert_eq!(Vec::from_iter(seen), ["circles", "halts", "in time", "late"]);
}

#[test]
fn a_late_run_is_shown_in_ticks_and_real_time() {
    let workspace = Workspace::with_model(PRESS.replace("within 2 s", "within 1500 ms"));
    let outcome = workspace.tdes("verify model.tdes").exits(3).run();
    insta::assert_snapshot!(outcome.stdout);
}

#[test]
fn a_refused_event_points_at_the_spec_and_at_the_event() {
    let spec = "spec Once { state New initial { finish -> Used; } state Used {} }";
    let workspace = Workspace::with_model(format!("{PRESS}{spec}"));
    let outcome = workspace.tdes("verify model.tdes").exits(3).run();
    outcome.says("`Once` is at `Used`, with no edge for `finish`").says("is not prohibitible");
}

#[test]
fn a_printed_trace_replays_and_shows_what_it_breaks() {
    let workspace = vehicle(5, 9);
    let report = workspace.tdes("verify model.tdes").exits(3).run().stdout;
    let replay = workspace.tdes("simulate model.tdes --unsupervised --events");
    replay.args([printed_run(&report, "trace")]).run().says("breaks `never Vehicle.Road34");
}

#[test]
fn the_size_of_a_bound_costs_nothing() {
    let workspace = Workspace::with_model(PRESS.replace("within 2 s", "within 2000000000 ticks"));
    let report = workspace.tdes("verify model.tdes --json --max-states 100").exits(3).json();
    assert_eq!(
        (&report["checks"][2]["holds"], &report["checks"][2]["worst"]),
        (&json!(true), &json!(4))
    );
}

#[test]
fn a_long_wait_overflows_no_stack_and_floods_no_terminal() {
    let workspace = Workspace::with_model(
        "event done in [100000, 100000];
         plant P { activity Busy initial { done -> Idle; } activity Idle marked {} }
         require reach P.Idle within 99999 ticks;",
    );
    workspace
        .tdes("verify model.tdes")
        .exits(3)
        .run()
        .says("tick x 99999")
        .says("worst case 100000 ticks");
}

#[test]
fn long_dwell_times_side_by_side_are_checked_one_by_one_and_a_loop_still_returns() {
    let workspace = Workspace::with_model(
        "for i in 1..5 {
             input calm[i]: bool = true;
             plant Gate[i] {
                 event open prohibitible;
                 activity Shut initial marked { open -> Open; }
                 activity Open marked {}
             }
             require Gate[i].open only when calm[i] for (3000 + i) ticks;
         }
         require reach Gate[1].Open within 5000 ticks;",
    );
    let report = workspace.tdes("verify model.tdes --json --no-count").exits(3).json();
    let checks = rows(&report["checks"]);
    for (gate, check) in (1..=5).zip(&checks[2..]) {
        assert_eq!(check["trace"], json!([format!("Gate[{gate}].open")]));
    }
    let (trace, cycle) = (strings(&checks[7]["trace"]), strings(&checks[7]["loop"]));
    assert_eq!((trace, cycle), (vec!["tick"; 3005], vec!["tick"]));
}
