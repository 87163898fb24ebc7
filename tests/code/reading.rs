//! What an operator's screen can show, in every target: the state, and why an event is refused.

use super::c::gcc;
use super::st::Instance;
use crate::support::Workspace;

const PRESS: &str = include_str!("drivers/press.tdes");
const CANNOT: &str = "the plant cannot do it now";
const EARLY: &str = "it is too early";
const LATER: &str = "a later deadline or rule could fail";
const HELD: &str = "a change of an input is still to be seen";
const SPEC: &str = "Größe's $ *) (* ??/";

/// What happens, and then the state and some events' reasons. The state is whether the press is
/// loaded, its strokes, whether its mode is `Auto`, the guard, and the slack.
type Step = (&'static str, &'static str, &'static [(&'static str, &'static str)]);

const RUN: [Step; 12] = [
    ("tick", "0 -1 0 0 4", &[("load", EARLY), ("press", CANNOT), ("done", CANNOT), ("tick", "")]),
    ("tick", "0 -1 0 0 4", &[("load", "")]),
    (
        "load",
        "1 -1 0 0 4",
        &[("press", "guarded"), ("dump", "never Press.Jammed"), ("spoil", LATER)],
    ),
    ("guard on", "1 -1 0 1 4", &[("press", ""), ("load", CANNOT)]),
    ("guard off", "1 -1 0 1 4", &[("press", HELD), ("eject", HELD), ("spoil", LATER)]),
    ("tick", "1 -1 0 0 3", &[("press", "guarded"), ("eject", "")]),
    ("tick", "1 -1 0 0 2", &[]),
    ("guard on", "1 -1 0 1 2", &[("press", "")]),
    ("press", "0 0 1 1 2", &[("done", EARLY)]),
    ("tick", "0 0 1 1 1", &[("done", "")]),
    ("done", "1 0 1 1 1", &[("press", SPEC)]),
    ("tick", "1 0 1 1 0", &[("tick", "cleared"), ("eject", "")]),
];

fn events(workspace: &Workspace) -> Vec<String> {
    let plant = workspace.tdes("lower model.tdes --emit json").json();
    plant["events"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["name"].as_str().unwrap().into())
        .collect()
}

#[test]
fn c_rust_and_python_show_the_state_and_name_each_reason() {
    let workspace = Workspace::with_model(PRESS);
    for extension in ["c", "rs", "py"] {
        workspace.tdes(&format!("synth model.tdes -o sup.{extension}")).run();
    }
    workspace
        .write("press.c", include_str!("drivers/press.c"))
        .write("press.rs", include_str!("drivers/press.rs"))
        .write("press.py", include_str!("drivers/press.py"));
    gcc(&workspace, "-fsanitize=address,undefined -fno-sanitize-recover=all press.c sup.c").run();
    workspace.shell("clippy-driver --edition 2021 -D warnings press.rs").run();
    let events = events(&workspace);
    let number = |name: &str| events.iter().position(|event| event == name);
    let script = RUN.map(|(step, ..)| match step {
        "guard on" => "-1".into(),
        "guard off" => "-2".into(),
        event => number(event).unwrap().to_string(),
    });
    for driver in ["./a.out", "./press", "python3 -X utf8 press.py"] {
        let printed = workspace.shell(driver).stdin(script.join("\n")).run().stdout;
        assert_eq!(printed.lines().count(), RUN.len());
        for (index, (line, (_, state, reasons))) in printed.lines().zip(RUN).enumerate() {
            let shown: Vec<_> = line.split('|').collect();
            assert_eq!(shown[0], state, "{driver}, step {index}");
            for (event, reason) in reasons {
                assert_eq!(shown[1 + number(event).unwrap()], *reason, "{driver}, step {index}");
            }
        }
    }
}

#[test]
fn the_scan_block_shows_the_state_and_names_each_reason() {
    let workspace = Workspace::with_model(PRESS);
    let events = events(&workspace);
    let number = |name: &str| events.iter().position(|event| event == name).unwrap() as i64;
    let code = workspace.tdes("synth model.tdes --emit st").run().stdout;
    let (mut block, mut now) = (Instance::new(&code, "sup_Scan"), 0);
    block.call(&[("Ask", 0)]);
    assert_eq!(block.text("ReasonText"), "there is no first state yet");
    for (index, (step, state, reasons)) in RUN.into_iter().enumerate() {
        let before = block.clone();
        now += if step == "tick" { 1000 } else { 0 };
        let inputs = match step {
            "tick" => ("Now", now),
            "guard on" | "guard off" => ("in_guard", (step == "guard on").into()),
            "done" => ("ev_done", 1),
            "load" => ("req_load", 1),
            _ => ("req_press", 1),
        };
        block.call(&[inputs]);
        // The block forces in the scan of the last tick, so that scan's own answers count there.
        let forces = block.get("cmd_eject") == 1;
        assert_eq!(forces, index + 1 == RUN.len());
        for (event, reason) in reasons {
            let mut asked = if forces { before.clone() } else { block.clone() };
            asked.call(&[("Now", now), ("req_load", 0), ("req_press", 0), ("Ask", number(event))]);
            let refused = if reason.is_empty() { -1 } else { number(event) };
            assert_eq!(
                (asked.text("ReasonText"), asked.get("Refused")),
                (*reason, refused),
                "{index}"
            );
        }
        let shown = ["var_Press_strokes", "var_Press_mode", "var_guard", "slack_cleared"];
        let shown = shown.map(|name| block.get(name).to_string()).join(" ");
        let shown = format!("{} {shown}", u8::from(block.get("act_Press") == 1));
        assert_eq!(shown, if forces { "0 0 1 1 4" } else { state }, "step {index}");
        block.call(&[("req_load", 0), ("req_press", 0)]);
    }
    block.call(&[("Ask", -1), ("req_load", 1), ("req_dump", 1)]);
    assert_eq!((block.get("Refused"), block.text("ReasonText")), (number("load"), EARLY));
}
