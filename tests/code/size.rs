//! The C object stays small, however large the bounds and the state space.

use super::c::gcc;
use crate::support::{Workspace, example};

fn object_bytes(workspace: &Workspace, options: &str) -> usize {
    workspace.tdes(&format!("synth model.tdes {options} -o sup.c")).run();
    gcc(workspace, "-Os -c sup.c").run();
    let sizes = workspace.shell("size sup.o").run().stdout;
    sizes.lines().nth(1).unwrap().split_whitespace().nth(3).unwrap().parse().unwrap()
}

#[test]
fn the_vehicle_fits_in_8_kb_whatever_its_deadlines() {
    let vehicle = example("vehicle");
    assert!(vehicle.contains("within 5 ticks") && vehicle.contains("within 9 ticks"));
    let [near, far] = ["within 1000 ticks", "within 1000000 ticks"].map(|bound| {
        let model = vehicle.replace("within 5 ticks", bound).replace("within 9 ticks", bound);
        object_bytes(&Workspace::with_model(model), "")
    });
    assert_eq!(near, far);
    assert!(far.max(object_bytes(&Workspace::with_model(vehicle), "")) <= 8192);
}

#[test]
fn a_line_of_twenty_machines_is_small_and_keeps_its_buffers_in_range() {
    let workspace = Workspace::with_model(example("line"));
    let bytes = object_bytes(&workspace, "--set N=20 --set CAPACITY=2 --engine symbolic");
    assert!(bytes <= 12_288, "{bytes} bytes");
    workspace.write("line.c", include_str!("drivers/line.c"));
    gcc(&workspace, "-O2 -DMACHINES=20 -DCAPACITY=2 line.c sup.c").run();
    let report = workspace.program(workspace.path("a.out")).run().stdout;
    let (starts_on_a_full_buffer, parts_made) = report.trim().split_once(' ').unwrap();
    // Those are safe only thanks to timing, so the supervisor is not merely cautious.
    assert_ne!(starts_on_a_full_buffer, "0");
    assert!(parts_made.parse::<u32>().unwrap() > 10_000, "{report}");
}
