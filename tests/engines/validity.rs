//! Faults that show only when a model runs, beside far more states than could be listed.

use crate::support::{Outcome, Workspace};

/// Forty lamps, which make 2⁴⁰ states and more.
const CROWD: &str = "for i in 1..40 {
    plant Lamp[i] { event flip in [1, inf]; activity Off initial { flip -> On; } activity On { flip -> Off; } }
}\n";

fn checked(model: &str, status: i32) -> Outcome {
    Workspace::with_model(format!("{CROWD}{model}")).tdes("check model.tdes").exits(status).run()
}

#[test]
fn a_variable_leaves_its_range_late() {
    let tank = "plant Tank {
        event fill in [1, 1];
        var level: 0..6 = 0;
        activity Open initial { fill do level += 1 -> Open; }
    }";
    checked(tank, 1).complains("this takes it from 6 to 7");
}

#[test]
fn a_variable_that_only_the_activities_keep_in_range() {
    let tank = "plant Tank {
        event fill, drain in [1, 1];
        var level: 0..1 = 0;
        activity Low initial { fill do level += 1 -> High; }
        activity High { drain do level -= 1 -> Low; }
    }";
    assert_eq!(checked(tank, 0).stderr, "");
}

#[test]
fn a_cycle_that_a_spec_counts_out_is_none() {
    let pump = |reset| {
        format!(
            "event stroke;
            plant Pump {{ activity On initial {{ stroke -> On; }} }}
            spec Rate {{
                var n: 0..3 = 0;
                state S initial {{ stroke when n < 3 do n += 1 -> S; {reset} tick do n = 0 -> S; }}
            }}"
        )
    };
    assert_eq!(checked(&pump(""), 0).stderr, "");
    checked(&pump("stroke when n == 3 do n = 2 -> S;"), 1).complains("the cycle: stroke stroke");
}
