//! Models that are large in one way or another, and whose answers are known.

use std::fmt::Write;

use fastrand::Rng;

use super::states;
use crate::support::{Workspace, example};

const LINE_OF_20: &str = "69774355969990318578";

#[test]
fn long_lines_are_counted_exactly() {
    let counts = [(6, "546808"), (20, LINE_OF_20), (30, "830446239116283031584230486864")];
    for (machines, count) in counts {
        assert_eq!(
            states(&example("line"), &format!("--set N={machines} --set CAPACITY=2")),
            count
        );
    }
}

/// A line whose names and declarations say nothing of who is next to whom.
fn scrambled_line(machines: usize, names: u64, order: u64) -> String {
    let mut numbers: Vec<_> = (0..2 * machines).collect();
    Rng::with_seed(names).shuffle(&mut numbers);
    let (ids, buffers) = numbers.split_at(machines);
    let mut declarations: Vec<_> =
        ids.iter().map(|id| format!("plant c{id} = Machine(500 ms, 1 s);")).collect();
    for (pair, id) in ids.windows(2).zip(buffers) {
        declarations
            .push(format!("spec c{id} = Buffer(c{}.finish, c{}.start, 2);", pair[0], pair[1]));
    }
    Rng::with_seed(order).shuffle(&mut declarations);
    let line = example("line");
    format!("{}{}", &line[..line.find("for i in").unwrap()], declarations.join("\n"))
}

/// In the order of declaration, the diagrams would need thousands of times this memory.
#[test]
fn the_order_of_the_bits_follows_the_structure() {
    for seed in 0..3 {
        assert_eq!(states(&scrambled_line(20, seed, seed + 10), "--max-memory 100M"), LINE_OF_20);
    }
}

#[test]
fn the_tightest_deadline_of_a_line_is_found() {
    let line = example("line").replace(" marked when level == 0", "").replace(" marked", "");
    let model = line + "cover output: M[N].Busy within 1000000 ticks;";
    let bounds = Workspace::with_model(model)
        .tdes("bounds model.tdes --engine symbolic --json --set N=4 --set CAPACITY=2")
        .json();
    // The first machine waits a tick to start, and a part may spend two ticks in each of three.
    assert_eq!(bounds["deadlines"][0]["tightest"], 7);
}

/// The vehicle can circle without meeting either deadline, so wearing the slack down would never end.
#[test]
fn the_largest_bounds_cost_no_more_rounds() {
    let within =
        |ticks: &str| example("vehicle").replace("within 5", ticks).replace("within 9", ticks);
    let explicit = Workspace::with_model(within("within 100"))
        .tdes("synth model.tdes --json --engine explicit")
        .json();
    assert_eq!(explicit["states"], states(&within("within 2147483647"), ""));
}

#[test]
fn a_long_timer_dooms_the_states_before_it_at_once() {
    let model = "event start prohibitible;
        event burn in [2000000000, 2000000000];
        plant Oven {
            activity Off initial marked { start -> On; }
            activity On marked { burn -> Burnt; }
            activity Burnt marked {}
        }
        require never Oven.Burnt;";
    assert_eq!(states(model, ""), "1");
}

#[test]
fn a_hundred_machines_share_three_tools() {
    let model = "untimed;
        plant Machine() {
            event take prohibitible;
            event free;
            activity Waiting initial marked { take -> Using; }
            activity Using { free -> Waiting; }
        }
        for i in 1..100 { plant M[i] = Machine(); }
        spec Tools {
            var busy: 0..3 = 0;
            state Only initial {
                for i in 1..100 {
                    M[i].take do busy += 1 -> Only;
                    M[i].free do busy -= 1 -> Only;
                }
            }
        }";
    assert_eq!(states(model, ""), (1 + 100 + 100 * 99 / 2 + 100 * 99 * 98 / 6).to_string());
}

#[test]
fn independent_deadlines_do_not_multiply() {
    let machines = |count: u32| {
        let model = "const N = 1;
            plant Machine() {
                event start in [1, inf] prohibitible forcible;
                event finish in [1, 2];
                activity Idle initial marked { start -> Busy; }
                activity Busy { finish -> Idle; }
            }
            for i in 1..N {
                plant M[i] = Machine();
                require reach M[i].Busy within 6 ticks;
            }";
        states(model, &format!("--set N={count} --max-memory 200M")).parse::<u64>().unwrap()
    };
    // Within a few ticks each machine can be anywhere in its cycle, whatever the others do.
    assert_eq!(machines(25), machines(1).pow(25));
}

#[test]
fn a_component_with_thousands_of_activities_is_explored() {
    let mut ring: Vec<_> = (0..3000).collect();
    Rng::with_seed(1).shuffle(&mut ring);
    let mut edges: Vec<_> = ring.iter().zip(ring.iter().cycle().skip(1)).collect();
    edges.sort();
    let mut model = String::from("event go in [1, 1];\nplant Ring {\n");
    for (from, to) in edges {
        let flags = if *from == 0 { "initial marked" } else { "" };
        writeln!(model, "activity a{from} {flags} {{ go -> a{to}; }}").unwrap();
    }
    assert_eq!(states(&(model + "}"), ""), "6000");
}

#[test]
fn verification_counts_on_a_plant_far_too_large_to_list() {
    let model = "plant Machine() {
            event start in [1, inf] prohibitible forcible;
            event finish in [2, 5];
            activity Idle initial marked { start -> Busy; }
            activity Busy { finish -> Idle; }
        }
        for i in 1..25 { plant M[i] = Machine(); }
        require in_time: M[7].finish within 5 ticks after M[7].start;
        require late: leave M[9].Busy within 1 tick;
        require idling: reach M[3].Busy within 9 ticks;";
    let verdict = Workspace::with_model(model).tdes("verify model.tdes --json").exits(3).json();
    let checks = verdict["checks"].as_array().unwrap();
    let [_, _, in_time, late, idling] = &checks[..] else { panic!("{verdict}") };
    assert_eq!((&in_time["holds"], &in_time["worst"]), (&true.into(), &5.into()));
    assert_eq!(late["trace"], serde_json::json!(["tick", "M[9].start", "tick", "tick"]));
    assert_eq!((&idling["worst"], &idling["loop"]), (&().into(), &vec!["tick"].into()));
}

#[test]
fn a_model_whose_reachable_states_are_too_tangled_is_solved_backwards() {
    // The swaps reach only permutations, whose diagram is huge. No state is ever lost.
    let workspace = Workspace::with_model(
        "untimed;
         const N = 24;
         plant Shelf {
             for i in 1..N { var at[i]: 1..N = i; }
             for i in 1..N - 1 { event swap[i] prohibitible; }
             activity Open initial marked {
                 for i in 1..N - 1 { swap[i] do at[i] = at[i + 1], at[i + 1] = at[i]; }
             }
         }",
    );
    let synth = "synth model.tdes --engine symbolic --no-count --max-memory 200M -o sup.c";
    workspace.tdes(synth).run().says("A supervisor exists");
}
