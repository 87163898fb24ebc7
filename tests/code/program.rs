//! `--program`: the scan block between terminals, with a clock and a task.

use super::st::Instance;
use crate::support::{Workspace, example};

const PUMP: &str = include_str!("drivers/pump.tdes");

fn code(model: &str, flags: &str) -> String {
    let command = format!("synth model.tdes --emit st {flags}");
    Workspace::with_model(model).tdes(&command).may_warn().run().stdout
}

/// The program, on a PLC whose timers find that a scan lasts so many milliseconds.
pub fn load(code: &str, scan: i64) -> Instance {
    let timer = format!(
        "\nFUNCTION_BLOCK TON
         VAR_INPUT IN : BOOL; PT : TIME; END_VAR
         VAR_OUTPUT ET : TIME; END_VAR
         VAR runs : BOOL; END_VAR
             IF IN AND runs THEN ET := ET + T#{scan}ms; ELSE ET := T#0ms; END_IF;
             IF ET > PT THEN ET := PT; END_IF;
             runs := IN;
         END_FUNCTION_BLOCK\nFUNCTION_BLOCK"
    );
    Instance::new(&code.replacen("\nFUNCTION_BLOCK", &timer, 1), "sup_Main")
}

fn interval(code: &str) -> &str {
    code.split_once("(INTERVAL := ").unwrap().1.split_once(',').unwrap().0
}

fn chime(tick: &str, ticks: usize) -> String {
    format!(
        "tick = {tick}; event chime in [{ticks}, inf] prohibitible;
         plant Clock {{ activity On initial marked {{ chime -> On; }} }}"
    )
}

/// The number of the first scan that chimes.
fn first_chime(mut program: Instance) -> Option<usize> {
    (0..20_000).find(|_| {
        program.call(&[("req_chime", 1)]);
        assert_eq!(program.get("FaultCode"), 0);
        program.get("cmd_chime") == 1
    })
}

#[test]
fn the_terminals_do_what_the_variables_of_the_block_do() {
    let model = format!(
        "{PUMP} event jam in [1, inf]; plant Belt {{ activity On initial marked {{ jam when Pump.On -> On; }} }}"
    );
    let inputs = [
        ("%IX0.0", "Reset", 100, 0..2),
        ("%IX0.1", "Start", 2, 0..2),
        ("%IX0.2", "in_button", 20, 0..2),
        ("%IX0.3", "ev_jam", 200, 0..2),
        ("%IX0.4", "req_start", 2, 0..2),
        ("%IX0.5", "req_stop", 30, 0..2),
        ("%IW0", "in_level", 30, -1..7),
        ("%IW1", "first_Pump", 2, 0..3),
        ("%IW2", "first_Pump_worn", 2, 0..3),
    ];
    let outputs = [
        ("%QX0.0", "Fault"),
        ("%QX0.1", "Running"),
        ("%QX0.2", "out_pressed"),
        ("%QX0.3", "cmd_start"),
        ("%QX0.4", "cmd_stop"),
        ("%QW0", "FaultCode"),
        ("%QW1", "FaultEvent"),
        ("%QW2", "out_speed"),
        ("%QW3", "out_seen"),
    ];
    for flags in ["--program", "--program --count-clock"] {
        let whole = code(&model, flags);
        assert_eq!(interval(&whole), "T#10ms");
        let mut program = load(&whole, 10);
        let mut block = Instance::new(&code(&model, ""), "sup_Scan");
        let mut random = fastrand::Rng::with_seed(1);
        let (mut values, mut was_positive) = ([0; 9], [false; 9]);
        for now in (0..40_000).step_by(10) {
            let (mut terminals, mut variables) = (Vec::new(), vec![("Now", now)]);
            for ((address, name, rarity, range), value) in inputs.iter().zip(&mut values) {
                if random.u32(..rarity) == 0 || *name == "Reset" && *value == 1 {
                    *value = random.i64(range.clone());
                }
                terminals.push((*address, *value));
                variables.push((name, *value));
            }
            program.call(&terminals);
            block.call(&variables);
            for ((address, name), seen) in outputs.iter().zip(&mut was_positive) {
                assert_eq!(program.get(address), block.get(name), "{name} at {now} ms");
                *seen |= block.get(name) > 0;
            }
        }
        assert_eq!(was_positive, [true; 9]);
    }
}

#[test]
fn numbers_get_terminals_that_hold_them_and_bits_fill_bytes() {
    let model = "untimed; input n: 32767..32768 = 32767;
        output small = -n; output large = n; output huge = n * n * n;
        for i in 1..9 { input b[i]: bool = false; }
        output last = b[9];";
    let mut program = load(&code(model, "--program"), 10);
    for _ in 0..2 {
        program.call(&[("%ID0", 32768), ("%IX1.1", 1)]);
    }
    let outputs = ["%QW2", "%QD0", "%QL0", "%QX0.1"].map(|address| program.get(address));
    assert_eq!(outputs, [-32768, 32768, 1 << 45, 1]);
}

#[test]
fn the_stopwatch_loses_nothing_when_it_starts_again_nor_when_time_wraps() {
    // Fifty days pass the end of a TIME.
    let code = code(&chime("1 h", 50 * 24), "--program");
    assert_eq!(first_chime(load(&code, 25 * 60_000)), Some(50 * 24 * 60 / 25));
}

#[test]
fn scans_are_counted_where_a_tick_needs_ltime() {
    for (tick, scan, scans) in [("500 us", "T#0.05ms", 1000), ("333 us", "T#0.025ms", 1332)] {
        let code = code(&chime(tick, 100), "--program");
        assert!(!code.contains("LTIME") && !code.contains("TON"));
        assert_eq!((interval(&code), first_chime(load(&code, 0))), (scan, Some(scans)));
    }
}

#[test]
fn a_tick_has_a_scan_for_each_command_that_it_can_force() {
    let model = "tick = 100 ms;
        for i in 1..25 {
            event stop[i] prohibitible forcible;
            plant M[i] { activity On initial { stop[i] when i == 1 or M[max(i - 1, 1)].Off -> Off; } activity Off marked {} }
        }
        require reach M[25].Off within 0 ticks once;";
    let code = code(model, "--program");
    assert_eq!(interval(&code), "T#2ms");
    let mut program = load(&code, 2);
    let mut stopped = 0;
    for _ in 0..50 {
        program.call(&[("Reset", 0)]);
        stopped += program.names("CMD_").iter().map(|name| program.get(name)).sum::<i64>();
    }
    assert_eq!((stopped, program.get("Fault")), (25, 0));
}

#[test]
fn what_cannot_be_a_program_gets_a_reason_and_no_file() {
    let crowd =
        "untimed; plant P { activity A initial marked {} } for i in 1..1023 { output o[i] = i; }";
    for (model, arguments, status, reason) in [
        (example("vehicle"), "--program -o sup.st", 4, "needs the length of a tick"),
        (chime("99 us", 1), "--program -o sup.xml", 4, "too short for 10 scans"),
        (chime("3600000001 us", 1), "--program -o sup.st", 4, "too long"),
        (
            chime("1 s", 1).replace("chime", "send_program"),
            "--program -o sup.st",
            4,
            "`req_send_program`",
        ),
        (crowd.into(), "--program -o sup.st", 4, "1024 terminals %QW"),
        (chime("1 s", 1), "--program -o sup.c", 2, "`--program` applies to a file for a PLC"),
        (chime("1 s", 1), "--count-clock", 2, "`--count-clock` applies to a file for a PLC"),
    ] {
        let workspace = Workspace::with_model(model);
        let command = format!("synth model.tdes {arguments}");
        workspace.tdes(&command).exits(status).run().complains(reason);
        assert_eq!(workspace.files(), ["model.tdes"]);
    }
}
