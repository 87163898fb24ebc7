//! The Structured Text scan block, against the traps between event models and PLCs.

use super::cases::{self, CASES, Case};
use super::st::Instance;
use crate::support::Workspace;

const UNEXPECTED: i64 = 1;
const OVERDUE: i64 = 2;
const SLOW_SCAN: i64 = 3;
const NO_PERIOD: i64 = 4;

/// The events are numbered from `tick`, 0, to `vent`, 5.
const PRESS: &str = "
    tick = 100 ms;
    event open in [0, inf];
    event shut in [1, 2];
    event press in [0, inf] prohibitible;
    event cool in [0, inf] prohibitible forcible;
    event vent in [0, inf] prohibitible forcible;
    plant Press {
        activity Idle initial marked { press -> Closing; }
        activity Closing { shut -> Shut; }
        activity Shut { open -> Hot; }
        activity Hot { cool, vent -> Idle; }
    }
    require leave Press.Hot within 0 ticks;";

struct Plc {
    block: Instance,
    /// The clock at the first scan.
    epoch: i64,
}

impl Plc {
    fn new(model: &str, epoch: i64) -> Self {
        let code = Workspace::with_model(model).tdes("synth model.tdes --emit st").run().stdout;
        let mut plc = Self { block: Instance::new(&code, "sup_Scan"), epoch };
        plc.scan(0, &[]);
        plc
    }

    /// One scan at a time in milliseconds, with just these inputs TRUE. Gives the commands.
    fn scan(&mut self, time: i64, high: &[&str]) -> Vec<String> {
        let names = ["EV_", "REQ_", "RESET"].map(|prefix| self.block.names(prefix)).concat();
        let is_high = |name: &str| high.iter().any(|high| high.eq_ignore_ascii_case(name));
        let mut inputs: Vec<_> = names.iter().map(|name| (&**name, is_high(name).into())).collect();
        inputs.push(("Now", (self.epoch + time) % (1 << 32)));
        self.block.call(&inputs);
        let commands = self.block.names("CMD_").into_iter();
        commands
            .filter(|name| self.block.get(name) == 1)
            .map(|name| name[4..].to_lowercase())
            .collect()
    }

    fn fault(&self) -> Option<(i64, i64)> {
        let (code, event) = (self.block.get("FaultCode"), self.block.get("FaultEvent"));
        assert_eq!(self.block.get("Fault") == 1, code != 0);
        (code != 0).then_some((code, event))
    }

    /// A press that began to close in the first tick.
    fn closing() -> Self {
        let mut plc = Self::new(PRESS, 0);
        assert_eq!(plc.scan(10, &["req_press"]), ["press"]);
        plc
    }
}

#[test]
fn inputs_of_one_scan_are_taken_in_an_order_that_the_model_allows() {
    // `shut` has to wait for the tick, and `open`, which is declared first, for `shut`.
    let mut plc = Plc::closing();
    assert_eq!(plc.scan(100, &["ev_open", "ev_shut"]), ["cool"]);
    assert_eq!(plc.fault(), None);
}

#[test]
fn an_event_at_its_upper_bound_comes_before_the_tick_of_the_same_scan() {
    let mut plc = Plc::closing();
    plc.scan(100, &[]);
    plc.scan(200, &[]);
    plc.scan(300, &["ev_shut"]);
    assert_eq!(plc.fault(), None);
}

#[test]
fn an_input_that_stays_high_is_one_event_and_none_at_the_start() {
    let mut plc = Plc::closing();
    for time in [100, 110, 120] {
        plc.scan(time, &["ev_shut"]);
    }
    assert_eq!(plc.fault(), None);
    plc.scan(130, &["Reset", "ev_open"]);
    plc.scan(140, &["ev_open"]);
    assert_eq!(plc.fault(), None);
}

#[test]
fn a_request_chooses_among_the_commands_that_could_be_forced() {
    let mut plc = Plc::closing();
    plc.scan(100, &["ev_shut"]);
    assert_eq!(plc.scan(110, &["ev_open", "req_vent", "req_press"]), ["vent"]);
    assert_eq!(plc.scan(120, &["req_vent", "req_press"]), ["press"]);
    assert!(plc.scan(130, &["req_vent", "req_press"]).is_empty());
}

#[test]
fn a_tick_waits_for_the_command_that_must_preempt_it_and_is_not_lost() {
    let mut plc = Plc::closing();
    plc.scan(100, &["ev_shut"]);
    assert_eq!(plc.scan(200, &["ev_open"]), ["cool"]);
    assert_eq!(plc.block.get("lastTick"), 100);
    plc.scan(210, &[]);
    assert_eq!((plc.block.get("lastTick"), plc.fault()), (200, None));
}

#[test]
fn an_impossible_event_behind_a_waiting_tick_faults_after_the_forced_command() {
    let model = PRESS.replace("open -> Hot;", "open -> Hot; jam -> Idle;") + "event jam;";
    let mut plc = Plc::new(&model, 0);
    plc.scan(10, &["req_press"]);
    plc.scan(100, &["ev_shut"]);
    assert_eq!(plc.scan(200, &["ev_open", "ev_jam"]), ["cool"]);
    assert_eq!(plc.fault(), None);
    assert!(plc.scan(210, &["req_press"]).is_empty());
    assert_eq!(plc.fault(), Some((UNEXPECTED, 6)));
}

#[test]
fn ticks_do_not_drift_with_uneven_scans_nor_when_the_clock_wraps() {
    let model = "tick = 100 ms; event chime in [200, inf] prohibitible;
                 plant Clock { activity On initial marked { chime -> On; } }";
    let mut plc = Plc::new(model, (1 << 32) - 5000);
    let mut random = fastrand::Rng::with_seed(1);
    let mut time = 0;
    while time < 20_000 {
        time += random.i64(1..70);
        let chimes = !plc.scan(time, &["req_chime"]).is_empty();
        assert_eq!((chimes, plc.fault()), (time >= 20_000, None), "at {time} ms");
    }
}

#[test]
fn a_fault_names_its_event_and_stops_all_commands_until_reset() {
    let mut plc = Plc::new(PRESS, 0);
    assert!(plc.scan(10, &["ev_open", "req_press"]).is_empty());
    assert!(plc.scan(20, &["req_press"]).is_empty());
    assert_eq!(plc.fault(), Some((UNEXPECTED, 1)));
    assert!(plc.scan(5000, &["Reset", "req_press"]).is_empty());
    assert_eq!(plc.scan(5010, &["req_press"]), ["press"]);
    assert_eq!(plc.fault(), None);
}

#[test]
fn events_that_come_too_early_or_too_late_and_slow_scans_are_faults() {
    let fault_after = |scans: &[(i64, &[&str])]| {
        let mut plc = Plc::closing();
        for (time, high) in scans {
            assert_eq!(plc.fault(), None);
            plc.scan(*time, high);
        }
        plc.fault()
    };
    assert_eq!(fault_after(&[(99, &["ev_shut"])]), Some((UNEXPECTED, 2)));
    assert_eq!(fault_after(&[(100, &[]), (200, &[]), (300, &[])]), Some((OVERDUE, 2)));
    assert_eq!(fault_after(&[(199, &[]), (300, &[])]), Some((SLOW_SCAN, -1)));
}

#[test]
fn a_model_without_a_tick_length_needs_a_period() {
    let mut plc = Plc::new(&PRESS.replace("tick = 100 ms;", ""), 0);
    plc.scan(10, &[]);
    assert_eq!(plc.fault(), Some((NO_PERIOD, -1)));
}

/// A plant that keeps to the model, and an operator who asks for anything.
fn close_the_loop(case: &Case, mut block: Instance) -> usize {
    const PERIOD: i64 = 100;
    let mut random = fastrand::Rng::with_seed(1);
    let timed = case.events[0].name == "tick";
    let port = |prefix: &str, event: usize| format!("{prefix}_{}", case.events[event].name);
    let events = usize::from(timed)..case.events.len();
    let (mut at, mut now, mut reported, mut commands) = ((0, 0), 0, None, 0);
    block.call(if timed { &[("Period", PERIOD)] } else { &[] });
    for _ in 0..50 {
        let mut possible = case.enabled(at);
        possible.retain(|&event| !case.events[event].prohibitible && Some(event) != reported);
        reported = random.choice(possible);
        at = reported.map_or(at, |event| case.after(at, event));
        let mut inputs = Vec::new();
        if timed && reported == Some(0) {
            now += PERIOD;
            inputs.push(("Now".to_owned(), now));
        }
        let mut requested = Vec::new();
        for event in events.clone() {
            if case.events[event].prohibitible {
                requested.extend(random.bool().then_some(event));
                inputs.push((port("req", event), requested.contains(&event).into()));
            } else {
                inputs.push((port("ev", event), (reported == Some(event)).into()));
            }
        }
        block.call(&inputs);

        let forcing = case.must_force(at);
        let mut eligible = case.enabled(at);
        eligible.retain(|&event| !forcing || case.events[event].forcible);
        let wanted = eligible.iter().find(|event| requested.contains(event));
        let wanted = wanted.copied().or(case.commands[at.1]);
        let issued = events.clone().filter(|&event| {
            let event_is_command = case.events[event].prohibitible || case.events[event].forcible;
            event_is_command && block.get(&port("cmd", event)) == 1
        });
        assert_eq!(Vec::from_iter(issued), Vec::from_iter(wanted), "{}", case.text);
        assert_eq!(block.get("FaultCode"), 0, "{}", case.text);
        at = wanted.map_or(at, |event| case.after(at, event));
        commands += usize::from(wanted.is_some());
    }
    commands
}

#[test]
fn random_plants_get_the_stated_command_in_every_scan_and_no_fault() {
    let workspace = cases::generate("st");
    let runs = CASES
        .iter()
        .enumerate()
        .filter(|(_, case)| case.is_random() && !case.text.contains("input"))
        .map(|(n, case)| {
            let code = workspace.read(&format!("s{n}.st"));
            close_the_loop(case, Instance::new(&code, &format!("s{n}_Scan")))
        });
    assert!(runs.sum::<usize>() > 200);
}

#[test]
fn a_block_that_may_sleep_says_for_how_long_and_then_catches_up() {
    let model = "tick = 10 ms; event chime in [1 h, inf] prohibitible;
                 plant Clock { activity On initial marked { chime -> On; } }";
    let mut plc = Plc::new(model, (1 << 32) - 5000);
    plc.block.call(&[("MaySleep", 1)]);
    assert_eq!(plc.block.get("IdleTicks"), 360_000);
    assert!(plc.scan(3_599_999, &["req_chime"]).is_empty());
    assert_eq!(plc.block.get("IdleTicks"), 1);
    assert_eq!(plc.scan(3_600_000, &["req_chime"]), ["chime"]);
    assert_eq!((plc.block.get("IdleTicks"), plc.fault()), (0, None));
    plc.scan(3_600_001, &[]);
    plc.scan(7_200_020, &[]);
    assert_eq!(plc.fault(), Some((SLOW_SCAN, -1)), "it overslept");
}
