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
fn the_time_limit_is_named_where_a_state_is_too_wide_for_diagrams() {
    let workspace = Workspace::with_model(
        "event go in [1, inf] prohibitible forcible;
         event back in [2, 3];
         plant P { activity A initial marked { go -> B; } activity B { back -> A; } }
         for i in 1..17000 { require r[i]: reach P.B within (i + 1) ticks; }",
    );
    let outcome = workspace.tdes("synth model.tdes --timeout 2").exits(4).run();
    outcome.complains("the time limit of 2 s was reached");
}
