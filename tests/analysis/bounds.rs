use serde_json::{Value, json};

use super::judge::with_bounds;
use super::{CELL, PRESS, rows, vehicle};
use crate::reference;
use crate::support::{Description, Workspace, example};

/// Past every tightest bound of the small random models.
const LOOSE: u32 = 24;

fn solvable(model: &Description, bounds: &[u32]) -> bool {
    reference::supervisor(&with_bounds(model, bounds)).is_some()
}

fn changed(bounds: &[u32], deadline: usize, bound: u32) -> Vec<u32> {
    let mut bounds = bounds.to_vec();
    bounds[deadline] = bound;
    bounds
}

fn tightest(report: &Value) -> Value {
    rows(&report["deadlines"]).iter().map(|deadline| deadline["tightest"].clone()).collect()
}

/// The report, which the zone engine must give too.
fn report_on(model: &Description, command: &str, exits: &[i32]) -> Value {
    let workspace = Workspace::with_model(model.to_string());
    let [usual, zones] = ["auto", "zones"].map(|engine| {
        let engine = if model.suits(engine) { engine } else { "symbolic" };
        workspace.tdes(command).args(["--engine", engine]).exits_any(exits).may_warn().json()
    });
    assert_eq!(usual, zones, "\n{model}");
    usual
}

#[test]
fn every_tightest_bound_has_a_supervisor_and_one_tick_less_has_none() {
    let (mut found, mut hopeless) = (0, 0);
    for model in reference::valid_models(12_000..12_300).filter(Description::has_deadlines) {
        let written: Vec<_> = model.requirements.iter().filter_map(|found| found.bound()).collect();
        let status = if solvable(&model, &written) { 0 } else { 3 };
        let report = report_on(&model, "bounds model.tdes --json", &[status]);
        assert_eq!(rows(&report["deadlines"]).len(), written.len());
        for (index, deadline) in rows(&report["deadlines"]).iter().enumerate() {
            let works = |bound| solvable(&model, &changed(&written, index, bound));
            assert_eq!(deadline["bound"], written[index]);
            match deadline["tightest"].as_u64().map(|bound| bound as u32) {
                Some(bound) => {
                    assert!(
                        works(bound) && (bound == 0 || !works(bound - 1)),
                        "{deadline}\n{model}"
                    );
                    found += u32::from(bound > 0);
                }
                None => {
                    assert!(!works(LOOSE), "{deadline}\n{model}");
                    hopeless += 1;
                }
            }
        }
    }
    assert!(found > 20 && hopeless > 20, "{found} bounds found, {hopeless} hopeless");
}

#[test]
fn the_front_parts_the_bounds_with_a_supervisor_from_those_without() {
    let two_deadlines = |model: &Description| {
        model.requirements.iter().filter_map(|found| found.bound()).count() == 2
    };
    let mut judged = 0;
    for model in reference::valid_models(13_000..13_250).filter(two_deadlines) {
        let report = report_on(&model, "bounds model.tdes --front --json", &[0, 3]);
        let front: Vec<[u32; 2]> = serde_json::from_value(report["front"].clone()).unwrap();
        assert!(front.iter().all(|bounds| solvable(&model, bounds)), "{front:?}\n{model}");
        // The front is a staircase. Its inner corners are the loosest bounds that it calls too tight.
        let firsts = front.iter().map(|bounds| bounds[0].checked_sub(1)).chain([Some(LOOSE)]);
        let seconds =
            std::iter::once(Some(LOOSE)).chain(front.iter().map(|bounds| bounds[1].checked_sub(1)));
        for corner in firsts.zip(seconds).filter_map(|(first, second)| Some([first?, second?])) {
            assert!(!solvable(&model, &corner), "{corner:?} is missing from {front:?}\n{model}");
        }
        judged += front.len();
    }
    assert!(judged > 10, "only {judged} vectors");
}

#[test]
fn the_vehicle_needs_three_ticks_for_service_and_two_to_charge() {
    let report = vehicle(5, 9).tdes("bounds model.tdes --json").json();
    assert_eq!(tightest(&report), json!([0, 3, 2]));
    let too_tight = vehicle(2, 9).tdes("bounds model.tdes --json").exits(3).json();
    assert_eq!(tightest(&too_tight), json!([null, 3, null]));
}

#[test]
fn the_cell_needs_seven_ticks() {
    let report = Workspace::with_model(CELL).tdes("bounds model.tdes --json").exits(3).json();
    assert_eq!(tightest(&report), json!([7]));
}

#[test]
fn jobs_that_share_a_machine_trade_their_bounds_in_every_order() {
    let workspace = Workspace::with_model(
        "for i in 1..3 {
             event start[i] prohibitible forcible;
             event end[i] in [i, i];
             plant Job[i] {
                 activity New initial { start[i] -> Run; }
                 activity Run { end[i] -> Done; }
                 activity Done marked {}
             }
             require reach Job[i].Done within 1 tick;
         }
         require never count(i in 1..3: Job[i].Run) > 1;",
    );
    let report = workspace.tdes("bounds model.tdes --front --json").exits(3).json();
    let orders = json!([[1, 3, 6], [1, 6, 4], [3, 2, 6], [4, 6, 3], [6, 2, 5], [6, 5, 3]]);
    assert_eq!((tightest(&report), &report["front"]), (json!([null, null, null]), &orders));
    workspace
        .tdes("explain model.tdes")
        .exits(3)
        .run()
        .says("you wrote 1, but that alone is not enough");
}

#[test]
fn a_wait_that_only_nonblocking_demands_counts_too() {
    let workspace = Workspace::with_model(
        "event go prohibitible forcible; event arrive in [3, 3];
         plant P {
             activity Home initial { go -> Away; }
             activity Away { arrive -> Parked; }
             activity Parked marked {}
         }
         require leave P.Away within 9 ticks;",
    );
    assert_eq!(tightest(&workspace.tdes("bounds model.tdes --json").json()), json!([3]));
}

#[test]
fn all_engines_give_the_front_of_three_machines_that_share_a_tool() {
    let workspace = Workspace::with_model(
        "for i in 1..3 {
             event take[i] in [1, inf] prohibitible forcible;
             event free[i] in [1, 2];
             plant M[i] { activity Wait initial { take[i] -> Use; } activity Use { free[i] -> Wait; } }
             cover served[i]: M[i].Use within 6 ticks;
         }
         require never count(i in 1..3: M[i].Use) > 1;",
    );
    let front =
        |engine| workspace.tdes("bounds model.tdes --front --json --engine").args([engine]).json();
    let explicit = front("explicit");
    assert_eq!(explicit, front("symbolic"));
    assert_eq!(explicit, front("zones"));
    assert_eq!(rows(&explicit["front"]).len(), 12);
}

#[test]
fn bounds_are_shown_at_the_source_in_real_time() {
    let workspace = Workspace::with_model(PRESS.replace("within 2 s", "strictly within 3 s"));
    insta::assert_snapshot!(workspace.tdes("bounds model.tdes --front").run().stdout);
}

#[test]
fn a_model_without_deadlines_says_so() {
    let workspace = Workspace::with_model(example("line"));
    workspace.tdes("bounds model.tdes --front").run().says("no deadlines");
    assert_eq!(workspace.tdes("bounds model.tdes --front --json").json()["front"], json!([[]]));
}

#[test]
fn a_bound_that_a_loop_shares_gets_the_tightest_value_for_all_at_once() {
    let workspace = Workspace::with_model(example("shared_tool"));
    let run = |command: &str, ticks: u32| {
        workspace.tdes(&format!("{command} model.tdes --set PATIENCE={ticks}ticks"))
    };
    run("synth", 5).run();
    let group = "all 3 deadlines declared with `served[1]`";
    run("synth", 4).exits(3).run().complains(&format!("{group} needs 5 ticks; you wrote 4"));
    run("explain", 2).exits(3).run().says(&format!("{group} needs 5 ticks; you wrote 2"));
    for engine in ["explicit", "symbolic", "zones"] {
        let bounds = |ticks| run("bounds", ticks).args(["--engine", engine]);
        bounds(6).run().says("could be 3 ticks").says(&format!("{group}: could be 5 ticks"));
        bounds(2).exits(3).run().says(&format!("{group}: needs 5 ticks"));
    }
}
