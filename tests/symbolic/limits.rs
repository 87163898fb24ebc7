//! Too little memory, address space or stack.

use super::states;
use crate::support::{Workspace, example};

/// No order of the bits makes the middle of a product small.
const PRODUCT: &str = "untimed;
    event left, right prohibitible;
    plant P {
        var x: 0..1000000000 = 0;
        var y: 0..1000000000 = 0;
        activity Only initial {
            left when x < 1000000000 do x += 1 -> Only;
            right when y < 1000000000 do y += 1 -> Only;
        }
    }
    require never P.x * P.y == 123456789012345;";

#[test]
fn a_full_table_is_a_limit_with_advice() {
    let workspace = Workspace::with_model(PRODUCT);
    for command in ["synth", "verify"] {
        let run = workspace.tdes(command).args([
            "model.tdes",
            "--engine",
            "symbolic",
            "--max-memory",
            "40M",
        ]);
        run.exits(4).run().complains("memory limit").complains("--max-memory");
    }
}

#[test]
fn the_time_limit_ends_a_long_operation() {
    let workspace = Workspace::with_model(PRODUCT);
    workspace
        .tdes("synth model.tdes --engine symbolic --timeout 1")
        .exits(4)
        .run()
        .complains("time limit");
}

#[test]
#[cfg(unix)]
fn a_limit_on_address_space_is_respected() {
    let workspace = Workspace::with_model(example("line"));
    let script = "ulimit -v 900000; tdes synth model.tdes --engine symbolic --threads 1 --json \
                  --set N=6 --set CAPACITY=2";
    assert_eq!(workspace.shell(script).json()["states"], "546808");
}

#[test]
fn a_state_of_many_thousand_bits_does_not_overflow_the_stack() {
    let model = "untimed;
        event set prohibitible;
        plant Register() {
            var value: 0..2000000000 = 0;
            activity Only initial { set do value = 2000000000 -> Only; }
        }
        for i in 1..1000 { plant R[i] = Register(); }";
    assert_eq!(states(model, ""), "2");
}
