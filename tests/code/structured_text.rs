//! The Structured Text supervisor: its syntax, and the block that holds the state.

use super::cases::{self, CASES, RESTART};
use super::st::Instance;

/// Enabled, after asking about the event or taking it.
fn ask(core: &mut Instance, event: i64, take: bool) -> bool {
    core.call(&[("Restart", (event == RESTART).into()), ("Event", event), ("Take", take.into())]);
    core.get("Enabled") == 1
}

#[test]
fn follows_the_reference() {
    let workspace = cases::generate("st");
    for (n, case) in CASES.iter().enumerate() {
        let mut core = Instance::new(&workspace.read(&format!("s{n}.st")), &format!("s{n}_Core"));
        let timed = case.events.first().is_some_and(|event| event.name == "tick");
        ask(&mut core, RESTART, false);
        for (step, &next) in case.walk.iter().enumerate() {
            let events = 0..case.events.len() as i64;
            let enabled: Vec<_> =
                events.clone().map(|event| ask(&mut core, event, false)).collect();
            for (event, _) in events.zip(&enabled).filter(|(_, enabled)| !**enabled) {
                assert!(!ask(&mut core, event, true));
            }
            let must_force = timed && !ask(&mut core, 0, false) && core.get("CanTick") == 1;
            case.assert_step(step, &case.describe(&enabled, must_force));
            assert_eq!(ask(&mut core, next, true), next != RESTART);
        }
    }
}

/// blark is slow, so it reads just enough of the cases to meet every line of the templates.
#[test]
fn an_independent_parser_accepts_it() {
    let workspace = cases::generate("st");
    let mut unseen = vec![
        "END_IF :",
        "Period :",
        "LTIME",
        "LINT",
        " MOD reg",
        "UPDATES",
        "WAITS",
        "NODES",
        "untimed",
        "require never",
        "LAST_EVENT : DINT := -1",
    ];
    let mut files: Vec<_> =
        workspace.files().into_iter().map(|name| workspace.read(&name)).collect();
    files.sort_by_key(String::len);
    let mut chosen = String::new();
    while let Some(feature) = unseen.first() {
        let code = files.iter().find(|code| code.contains(feature)).expect(feature);
        unseen.retain(|feature| !code.contains(feature));
        chosen += code;
    }
    let blark = || workspace.program("python3").args(["-m", "blark", "parse"]);
    workspace.write("chosen.st", chosen);
    blark().args(["chosen.st"]).run();
    workspace.write("broken.st", "FUNCTION_BLOCK b\nIF x THEN\nEND_FUNCTION_BLOCK\n");
    blark().args(["broken.st"]).exits(1).run();
}
