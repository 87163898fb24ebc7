//! The Structured Text supervisor: its syntax, and the block that holds the state.

use super::cases::{self, CASES, RESTART};
use super::st::Instance;
use crate::support::Workspace;

/// Enabled, after asking about the event or taking it.
fn ask(core: &mut Instance, event: i64, take: bool) -> bool {
    core.call(&[("Restart", (event == RESTART).into()), ("Event", event), ("Take", take.into())]);
    core.get("Enabled") == 1
}

/// Many ticks at once do what single ones do, and nothing changes while it is idle.
fn wait(core: &Instance, enabled: &[bool]) {
    let pass = |ticks, until_change| {
        let mut copy = core.clone();
        copy.call(&[("Take", 1), ("Ticks", ticks), ("UntilChange", until_change)]);
        copy
    };
    let idle = pass(i32::MAX.into(), 1).get("Passed");
    assert_eq!(idle > 0, enabled[0]);
    let (mut single, mut passed) = (core.clone(), 0);
    for ticks in 1..=17 {
        if ticks == idle {
            assert!((0..).zip(enabled).all(|(event, &was)| ask(&mut single, event, false) == was));
        }
        passed += i64::from(ask(&mut single, 0, true));
        if [1, 3, 8, 17].contains(&ticks) {
            let jumped = pass(ticks, 0);
            assert_eq!(
                (jumped.get("Passed"), jumped.array("current")),
                (passed, single.array("current"))
            );
        }
    }
}

#[test]
fn follows_the_reference() {
    let workspace = cases::generate("st");
    for (n, case) in CASES.iter().enumerate() {
        let code = workspace.read(&format!("s{n}.st"));
        let mut core = Instance::new(&code, &format!("s{n}_Core"));
        let timed = case.events.first().is_some_and(|event| event.name == "tick");
        ask(&mut core, RESTART, false);
        for (step, &next) in case.walk.iter().enumerate() {
            let events = 0..case.events.len() as i64;
            let flag = |event| match (ask(&mut core, event, false), core.get("Reason")) {
                (true, 0) => '1',
                (false, 1 | 2) => '0',
                (false, 3..) => '-',
                odd => panic!("{odd:?}"),
            };
            let flags = String::from_iter(events.clone().map(flag));
            let enabled = Vec::from_iter(flags.chars().map(|flag| flag == '1'));
            for (event, _) in events.zip(&enabled).filter(|(_, enabled)| !**enabled) {
                assert!(!ask(&mut core, event, true));
            }
            let must_force = timed && !ask(&mut core, 0, false) && core.get("CanTick") == 1;
            let mut chooser = core.clone();
            chooser.call(&[("Job", 5), ("Argument", 1)]);
            let command = if code.contains("Job = 5") { chooser.get("Value") } else { -1 };
            case.assert_step(step, &case.describe(&flags, must_force, command));
            if timed && step % 3 == 0 {
                wait(&core, &enabled);
            }
            assert_eq!(ask(&mut core, next, true), next != RESTART);
        }
    }
}

/// blark is slow, so one small model brings out every optional part of the templates.
const EVERYTHING: &str = "
    tick = 1500 us;
    event `go *) (*` in [1, inf] prohibitible forcible;
    event größe in [1, 2];
    plant P {
        var n: -1..1 = 0;
        activity A initial marked { `go *) (*` -> B; }
        activity B { größe when n * 3000000000 != 1 do n = (n + 1) % 2 -> A; }
    }
    require never P.n < 0;
    require reach P.B within 3 ticks after größe;";

#[test]
fn an_independent_parser_accepts_it() {
    let workspace = Workspace::with_model(EVERYTHING);
    workspace.tdes("synth model.tdes -o sup.st").run();
    let code = workspace.read("sup.st");
    for part in [
        "LTIME#",
        "LINT",
        "MOD reg",
        "TIMERS",
        "UPDATES",
        "WAITS",
        "COMPARISONS",
        "require hold *)",
    ] {
        assert!(code.contains(part), "no {part} in:\n{code}");
    }
    let script = "import blark, sys\nfor name in sys.argv[1:]:\n  \
                  blark.parse_source_code(open(name, encoding='utf-8').read()).transform()\n  print(name)";
    workspace.write("broken.st", "FUNCTION_BLOCK b\nIF x THEN\nEND_FUNCTION_BLOCK\n");
    let blark = workspace.program("python3").args(["-c", script, "sup.st", "broken.st"]);
    assert_eq!(blark.exits(1).may_warn().run().stdout, "sup.st\n", "blark takes only the first");
}
