//! `verify`, `bounds`, `explain` and `simulate`, against the reference and on known models.

mod bounds;
mod causes;
mod chart;
mod explain;
mod judge;
mod prompt;
mod reports;
mod simulate;
mod stories;
mod supervisor_files;
mod verify;

use serde_json::Value;

use crate::support::{Workspace, example};

/// A press whose stroke must end within 2 s, and that must be oiled now and then.
const PRESS: &str = "tick = 500 ms;
event start in [1, inf] prohibitible forcible;
event finish in [2, 4];
event oil prohibitible forcible;
event oiled in [1, 1];
plant Press {
    activity Idle initial marked { start -> Busy; oil -> Service; }
    activity Busy { finish -> Idle; }
    activity Service marked { oiled -> Idle; }
}
require stroke: finish within 2 s after start;
cover maintenance: Press.Service within 6 ticks;
";

/// A manufacturing cell that is given 6 ticks, and needs 7.
const CELL: &str = include_str!("cell.tdes");

/// Names that need quoting on a command line, and escaping in a picture.
const ODD_NAMES: &str = "event `go on`, `a``b`, `<x>&`, undo in [1, inf] prohibitible;
plant `P <1>` {
    activity A initial marked { `go on` -> `B & C`; undo -> A; }
    activity `B & C` { `a``b` -> D; }
    activity D { `<x>&` -> E; }
    activity E { undo -> A; }
}
";

fn vehicle(service: u32, charge: u32) -> Workspace {
    let text = example("vehicle")
        .replace("Z2 within 5 ticks", &format!("Z2 within {service} ticks"))
        .replace("Z0 within 9 ticks", &format!("Z0 within {charge} ticks"));
    Workspace::with_model(text)
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().map(|name| name.as_str().unwrap()).collect()
}

fn rows(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

/// The run that a report prints after `trace:` or `loop:`.
fn printed_run<'a>(report: &'a str, name: &str) -> &'a str {
    let prefix = format!("  {name}: ");
    report.lines().find_map(|line| line.strip_prefix(&prefix)).unwrap_or_default()
}
