//! Small models with wide variables or many rules, on which no command may give out.

use crate::support::Workspace;

const COUNTER: &str = "event go in [1, 1];
    plant P { var x: 0..2147483647 = 0; activity A initial marked { go GUARD do x += 1; } }";

#[test]
fn a_counter_that_overflows_after_billions_of_events_is_named_without_its_run() {
    let workspace = Workspace::with_model(COUNTER.replace("GUARD", ""));
    let outcome = workspace.tdes("check model.tdes --timeout 100 --max-states 9999").exits(1).run();
    outcome.complains("E0403").complains("from 2147483647 to").complains("too long to show");
}

#[test]
fn a_rule_that_breaks_after_billions_of_events_leaves_no_supervisor() {
    let model =
        COUNTER.replace("GUARD", "when x < 2147483647") + "require never P.x == 2000000000;";
    let workspace = Workspace::with_model(model);
    workspace.tdes("synth model.tdes --json --timeout 100").exits(3).run();
}

#[test]
fn wide_variables_that_only_a_rule_compares_are_verified() {
    let workspace = Workspace::with_model(
        "event go in [1, inf] prohibitible;
         for i in 0..1 { plant P[i] { var x: 0..2147483647 = i; activity S initial { go; } } }
         require never P[0].x == P[1].x;",
    );
    let verify = workspace.tdes("verify model.tdes --engine symbolic --max-memory 200M");
    verify.run().says("All 3 checks hold, on 2 states");
}

#[test]
fn a_rule_is_verified_on_the_parts_that_bear_on_it() {
    let workspace = Workspace::with_model(
        "for i in 1..24 {
             plant M[i] {
                 event start in [1, inf] prohibitible;
                 event done in [1, 20 + i];
                 activity Idle initial marked { start -> Busy; }
                 activity Busy { done -> Idle; }
             }
         }
         require quick: leave M[24].Busy within 40 ticks;",
    );
    let verify = workspace.tdes("verify model.tdes --engine symbolic --max-memory 200M --json");
    let check = &verify.exits(3).json()["checks"][2];
    assert_eq!((&check["worst"], check["trace"].as_array().unwrap().len()), (&44.into(), 43));
}

#[test]
fn an_input_that_only_a_tick_edge_reads_bears_on_a_rule() {
    let workspace = Workspace::with_model(
        "input button: bool = false;
         plant P {
             activity Off initial marked { tick when button -> On; tick when not button; }
             activity On marked { tick; }
         }
         require never P.On;",
    );
    let verify = workspace.tdes("verify model.tdes --engine symbolic");
    verify.exits(3).run().says("trace: button.rise tick");
}
