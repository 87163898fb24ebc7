//! `tdes draw`, and pictures that are too large.

use crate::support::{Workspace, example};

const CELL: &str = "tick = 1 s;
    input door: bool = false;
    group Cell {
        plant Arm {
            var load: 0..2 = 0;
            event lift in [1, inf] prohibitible forcible;
            event `\"<b>&` in [2 s, 3 s];
            activity Low initial marked { lift when load < 2 /* full */ do load += 1 -> High; }
            activity High { `\"<b>&` -> Low; }
        }
        spec Watch { observes Arm.lift; state Calm initial { Arm.lift when door -> Upset; } state Upset {} }
    }
    plant Lamp { activity Dark initial { Cell.Arm.lift when not door; } }
    require calm: never Cell.Watch.Upset;";

#[test]
fn a_part_is_drawn_as_it_is_written() {
    let workspace = Workspace::with_model(CELL);
    let arm = workspace.tdes("draw model.tdes Cell.Arm").run();
    arm.says("load: 0..2 = 0").says("lift [1 s, inf] forcible\\nwhen load < 2 do load += 1");
    assert!(!arm.stdout.contains("Watch"));
    let cell = workspace.tdes("draw model.tdes Cell --emit svg").run();
    cell.says("observes Cell.Arm.lift").says("&quot;&lt;b&gt;&amp; [2 s, 3 s]");
    assert!(!cell.stdout.contains("Lamp"));
    workspace.tdes("draw model.tdes Cell.Amr").exits(2).run().complains("`Cell.Arm`?");
}

#[test]
fn the_map_shows_what_is_shared_read_and_required() {
    let workspace = Workspace::with_model(CELL);
    let map = workspace.tdes("draw model.tdes").run();
    map.says("[shape=plain, label=\"Cell.Arm.lift\"]").says("label=\"calm\"");
    assert_eq!(map.stdout.matches("style=dashed").count(), 2, "two components read the door");
    workspace.tdes("draw model.tdes -o map.svg").run();
    assert!(workspace.read("map.svg").contains(">Cell.Watch<"));
}

#[test]
fn groups_fold_on_a_large_map_and_nothing_is_explored() {
    let workspace = Workspace::with_model(
        "group Row() {
             for i in 1..40 {
                 plant M[i] { var n: 0..9 = 0; event go in [1, 1]; activity A initial { go do n += 1; } }
             }
         }
         for r in 1..3 { group R[r] = Row(); }",
    );
    workspace.tdes("draw model.tdes").run().says("R[2]\\n40 components");
    workspace.tdes("draw model.tdes R[2] --map").run().says("R[2].M[40]");
}

#[test]
fn a_picture_that_is_too_large_is_refused_before_its_automaton_is_built() {
    let workspace = Workspace::with_model(example("line"));
    for command in ["synth", "lower --minimize"] {
        let draw = format!("{command} model.tdes --set N=12 --max-states 200000 -o all.svg");
        workspace.tdes(&draw).exits(4).run().complains("too large to read").complains("tdes draw");
    }
}

#[test]
fn a_large_automaton_that_minimises_to_a_small_one_is_drawn() {
    let workspace = Workspace::with_model(
        "untimed; event go;
         plant P { var n: 0..29999 = 0; activity A initial { go do n = (n + 1) % 30000; } }",
    );
    workspace.tdes("lower model.tdes --minimize -o all.svg").run().says("1 state");
}
