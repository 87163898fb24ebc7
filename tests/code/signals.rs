//! Inputs, outputs, internal events and first states, in every target.

use std::collections::VecDeque;

use serde_json::{Value, json};

use super::c::gcc;
use super::st::Instance;
use crate::reference;
use crate::support::{Dfa, Workspace};

const PUMP: &str = include_str!("drivers/pump.tdes");

/// The manual's rules, followed to the letter on the supervisor's automaton.
struct Judge {
    automaton: Value,
    events: Vec<String>,
    /// The automaton from the first state, and where it is now.
    run: Option<(Dfa, usize)>,
    activity: usize,
    /// Of `button` and `level`, like the next two.
    seen: [i64; 2],
    levels: [Option<i64>; 2],
    held: [VecDeque<i64>; 2],
}

impl Judge {
    fn new(automaton: Value) -> Self {
        let events = automaton["events"].as_array().unwrap().iter();
        let events = events.map(|event| event["name"].as_str().unwrap().to_owned()).collect();
        let (seen, levels, held) = Default::default();
        Self { automaton, events, run: None, activity: 0, seen, levels, held }
    }

    fn allows(&self, event: &str) -> bool {
        self.run.as_ref().is_some_and(|(dfa, at)| dfa.edges[*at].contains_key(event))
    }

    /// Only `ramped` can hold up the plant's tick.
    fn must_force(&self) -> bool {
        self.run.is_some() && !self.allows("tick") && !self.allows("ramped")
    }

    fn enabled(&self, event: &str) -> bool {
        let holds_back = self.held.iter().any(|changes| !changes.is_empty());
        self.allows(event)
            && match event {
                "start" => !holds_back,
                "stop" => !holds_back || self.must_force(),
                _ => true,
            }
    }

    fn step(&mut self, event: &str) -> bool {
        if !self.enabled(event) {
            return false;
        }
        let (dfa, at) = self.run.as_mut().unwrap();
        *at = dfa.edges[*at][event];
        let entered = ["stop", "start", "ramped"].iter().position(|name| *name == event);
        self.activity = entered.unwrap_or(self.activity);
        if event == "tick" {
            self.see_changes();
        }
        true
    }

    fn see_changes(&mut self) {
        for input in 0..2 {
            let Some(&level) = self.held[input].front() else { continue };
            let event = match input {
                0 => ["button.fall", "button.rise"][level as usize].to_owned(),
                _ => format!("level.becomes[{level}]"),
            };
            if self.step(&event) {
                self.seen[input] = self.held[input].pop_front().unwrap();
            }
        }
    }

    fn set_input(&mut self, input: usize, level: i64) {
        let level = if input == 0 { level } else { level.clamp(1, 4) };
        self.levels[input] = Some(level);
        let (held, seen) = (&mut self.held[input], self.seen[input]);
        if self.run.is_none() || level == *held.back().unwrap_or(&seen) {
            return;
        }
        if input == 1 || held.len() == 2 {
            held.clear();
        }
        held.extend((!held.is_empty() || level != seen).then_some(level));
        self.see_changes();
    }

    fn start(&mut self, activity: usize, worn: i64) -> bool {
        let name = ["Off", "Ramping", "On"][activity];
        let values = json!({"Pump": name, "Pump.worn": worn, "level": self.levels[1]});
        let mut starts = self.automaton["initial"].as_array().unwrap().iter();
        let start = starts.find(|start| start["values"] == values).filter(|_| self.run.is_none());
        let Some(first) = start.map(|start| start["state"].as_u64().unwrap() as usize) else {
            return false;
        };
        self.run = Some((Dfa::starting_at(&self.automaton, first), 0));
        (self.activity, self.seen) = (activity, [0, self.levels[1].unwrap()]);
        self.set_input(0, self.levels[0].unwrap_or(0));
        true
    }

    /// What a driver prints for a line of its script.
    fn obey(&mut self, verb: char, a: i64, b: i64) -> String {
        let mut answer = 0;
        match verb {
            'r' => *self = Self::new(self.automaton.take()),
            'f' => answer = self.start(a as usize, b).into(),
            'i' => self.set_input(a as usize, b),
            'e' => answer = self.step(&self.events[a as usize].clone()).into(),
            'a' => answer = (0..a).take_while(|_| self.step("tick")).count(),
            _ => answer = self.step("ramped").into(),
        }
        let flags = self.events.iter().map(|event| if self.enabled(event) { '1' } else { '0' });
        let started = self.run.is_some();
        let [speed, pressed, seen] =
            if started { [self.activity as i64, self.seen[0], self.seen[1]] } else { [0; 3] };
        let [started, must_force] = [started, self.must_force()].map(u8::from);
        format!(
            "{answer} {} {started} {must_force} {speed} {pressed} {seen}",
            String::from_iter(flags)
        )
    }
}

/// A random script, and what it has to print.
fn script(workspace: &Workspace) -> (String, Vec<String>) {
    let mut judge = Judge::new(workspace.tdes("synth model.tdes --emit json").json());
    let number = |name| judge.events.iter().position(|event| event == name).unwrap() as i64;
    let events = ["tick", "tick", "start", "start", "stop"].map(number);
    let mut random = fastrand::Rng::with_seed(1);
    let (mut script, mut wanted) = (String::new(), Vec::new());
    for _ in 0..4000 {
        let (verb, a, b) = match random.u8(..100) {
            0 => ('r', 0, 0),
            1..15 => ('f', random.i64(0..3), random.i64(-1..4)),
            15..35 => ('i', 0, random.i64(0..2)),
            35..45 => ('i', 1, random.i64(0..7)),
            45..55 => ('a', random.i64(0..6), 0),
            55..65 => ('d', 0, 0),
            _ => ('e', events[random.usize(..events.len())], 0),
        };
        script += &format!("{verb} {a} {b}\n");
        wanted.push(judge.obey(verb, a, b));
    }
    for seen in [" 1 1 1 ", " 1 0 2 "] {
        assert!(wanted.iter().any(|line| line.contains(seen)), "the script never sees {seen}");
    }
    (script, wanted)
}

#[test]
fn c_rust_and_python_hold_changes_back_and_start_as_the_manual_says() {
    let workspace = Workspace::with_model(PUMP);
    for (extension, engine) in [("c", "zones"), ("rs", "symbolic"), ("py", "explicit")] {
        workspace
            .tdes(&format!("synth model.tdes --no-count --engine {engine} -o sup.{extension}"))
            .run();
    }
    workspace
        .write("pump.c", include_str!("drivers/pump.c"))
        .write("pump.rs", include_str!("drivers/pump.rs"))
        .write("pump.py", include_str!("drivers/pump.py"));
    gcc(&workspace, "-fsanitize=address,undefined -fno-sanitize-recover=all pump.c sup.c").run();
    workspace.shell("clippy-driver --edition 2021 -D warnings pump.rs").run();
    workspace.shell("rustfmt --edition 2021 --check sup.rs").run();
    workspace.shell("python3 -m mypy --strict --cache-dir /dev/null sup.py").run();
    workspace.shell("python3 -m ruff check --isolated --no-cache sup.py").run();
    workspace.shell("python3 -m ruff format --isolated --no-cache --diff sup.py").may_warn().run();
    let (script, wanted) = script(&workspace);
    for driver in ["./a.out", "./pump", "python3 pump.py"] {
        let printed = workspace.shell(driver).stdin(&script).run().stdout;
        assert_eq!(printed.lines().count(), wanted.len());
        for (step, (line, wanted)) in printed.lines().zip(&wanted).enumerate() {
            let lately = Vec::from_iter(script.lines().take(step + 1).skip(step.saturating_sub(8)));
            assert_eq!(line, wanted, "{driver} after {lately:?}");
        }
    }
}

#[test]
fn code_starts_in_just_the_first_states_that_the_reference_can_win_from() {
    let workspace = Workspace::empty();
    let (mut script, mut wanted) = (String::new(), Vec::new());
    for (n, model) in reference::open_models(22_000..22_120).enumerate() {
        let closed = model.closed();
        if closed.iter().all(|it| reference::supervisor(it).is_none()) {
            continue;
        }
        let engine = ["explicit", "symbolic", "zones"][n % 3];
        let engine = if model.suits(engine) { engine } else { "auto" };
        workspace.write("model.tdes", model.to_string());
        workspace
            .tdes(&format!("synth model.tdes --no-count --engine {engine} -o s{n}.py"))
            .may_warn()
            .run();
        let mut unconditioned = model.clone();
        unconditioned.start.conditions.clear();
        for first in unconditioned.closed() {
            let values = model.first_values(&first);
            let is_first = closed.iter().any(|it| model.first_values(it) == values);
            let supervisor = reference::supervisor(&first).filter(|_| is_first);
            let run = supervisor.as_ref().map_or(Vec::new(), |it| fixed_run(&it.automaton));
            script += &format!("{}\n", json!([n, values]));
            wanted
                .push((json!([supervisor.is_some(), run]), format!("{engine} {values}\n{model}")));
        }
    }
    workspace.write("starts.py", include_str!("drivers/starts.py"));
    let printed = workspace.shell("python3 starts.py").stdin(script).run().stdout;
    assert!(printed.lines().count() == wanted.len() && printed.matches("[false").count() > 20);
    for (line, (wanted, context)) in printed.lines().zip(wanted) {
        assert_eq!(serde_json::from_str::<Value>(line).unwrap(), wanted, "{context}");
    }
}

/// What is enabled along the run that `starts.py` takes.
fn fixed_run(supervisor: &Dfa) -> Vec<Vec<String>> {
    let (mut run, mut at) = (Vec::new(), 0);
    while !supervisor.edges[at].is_empty() && run.len() < 30 {
        let edges = &supervisor.edges[at];
        run.push(edges.keys().cloned().collect());
        at = *edges.values().nth(run.len() % edges.len()).unwrap();
    }
    run
}

fn pump_block() -> Instance {
    let code = Workspace::with_model(PUMP).tdes("synth model.tdes --emit st").run().stdout;
    Instance::new(&code, "sup_Scan")
}

#[test]
fn the_scan_block_runs_only_once_it_is_given_a_first_state_that_is_kept() {
    let mut block = pump_block();
    let mut runs = |inputs: &[(&str, i64)]| {
        block.call(inputs);
        block.call(inputs);
        ["Running", "out_speed", "out_seen", "Fault"].map(|name| block.get(name))
    };
    assert_eq!(runs(&[("in_level", 3), ("first_Pump", 1), ("Now", 5000)]), [0, 0, 0, 0]);
    assert_eq!(runs(&[("Start", 1), ("first_Pump_worn", 2)]), [0, 0, 0, 0], "it is dropped");
    assert_eq!(runs(&[("first_Pump", 2), ("first_Pump_worn", 0)]), [0, 0, 0, 0], "`initially`");
    assert_eq!(runs(&[("first_Pump", 7)]), [0, 0, 0, 0]);
    assert_eq!(runs(&[("first_Pump", 1)]), [1, 1, 3, 0]);
    assert_eq!(runs(&[("Start", 0), ("first_Pump", 0)]), [1, 1, 3, 0]);
    assert_eq!(runs(&[("Now", 9000)]), [1, 0, 0, 1], "a fault clears the outputs");
    assert_eq!(runs(&[("Reset", 1)]), [0, 0, 0, 0]);
    assert_eq!(runs(&[("Reset", 0)]), [0, 0, 0, 0]);
}

#[test]
fn the_scan_block_follows_bouncing_inputs_as_the_manual_says() {
    let automaton = Workspace::with_model(PUMP).tdes("synth model.tdes --emit json").json();
    let (mut judge, mut block) = (Judge::new(automaton), pump_block());
    let mut random = fastrand::Rng::with_seed(1);
    let (mut levels, mut commands) = ([0, 2], [0, 0]);
    block.call(&[("Start", 1), ("in_level", levels[1])]);
    judge.set_input(1, levels[1]);
    assert!(judge.start(0, 0));
    let mut tick_is_owed = false;
    for now in (20..100_000).step_by(20) {
        levels[0] ^= i64::from(random.u8(..8) == 0);
        levels[1] = if random.u8(..20) == 0 { random.i64(0..7) } else { levels[1] };
        let wants_start = random.bool();
        let [button, level] = levels;
        block.call(&[
            ("Now", now),
            ("in_button", button),
            ("in_level", level),
            ("req_start", wants_start.into()),
        ]);

        (0..2).for_each(|input| judge.set_input(input, levels[input]));
        judge.step("ramped");
        tick_is_owed = (tick_is_owed || now % 100 == 0) && !judge.step("tick");
        judge.step("ramped");
        let stops = judge.must_force() && judge.step("stop");
        let issued = [!stops && wants_start && judge.step("start"), stops].map(i64::from);
        let wanted = [issued[0], issued[1], judge.activity as i64, judge.seen[0], judge.seen[1], 0];
        let outputs = ["cmd_start", "cmd_stop", "out_speed", "out_pressed", "out_seen", "Fault"];
        assert_eq!(outputs.map(|name| block.get(name)), wanted, "at {now} ms");
        commands = [commands[0] + issued[0], commands[1] + issued[1]];
    }
    assert!(commands[0] > 10 && commands[1] > 10, "{commands:?}");
}
