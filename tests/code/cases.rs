//! Models, each with a walk through its supervisor and what any target must say along the way.
//!
//! A driver reads one line for each case: event numbers, with -1 for a restart. It prints each
//! event's name in hexadecimal, and then before each number of the walk a line such as `-110 1 1 2`:
//! which events are enabled, whether one must be forced, the choice, and the next command. An event
//! has a `0` where its reason blames the plant, and a `-` for any other reason. It also tries every
//! event that is not enabled, and fails if one is taken. And it lets time pass on copies: `advance`
//! has to do what single ticks do, and what is enabled has to stay so for `idle_ticks`.

use std::collections::HashMap;
use std::sync::{LazyLock, OnceLock};

use super::awkward;
use crate::reference::{self, Controller, Kind};
use crate::support::description::Label;
use crate::support::{Description, Dfa, Workspace, random};

pub const RESTART: i64 = -1;
const LONGEST_WALK: usize = 160;
const RANDOM_CASES: usize = 44;
const STRETCHED_CASES: usize = 16;
const COMMANDED_CASES: usize = 10;

pub struct Event {
    pub name: String,
    pub prohibitible: bool,
    pub forcible: bool,
}

pub struct Case {
    pub text: String,
    pub events: Vec<Event>,
    pub plant: Dfa,
    pub supervisor: Dfa,
    policy: &'static str,
    /// What the policy issues in each state of the supervisor.
    pub commands: Vec<Option<usize>>,
    pub walk: Vec<i64>,
    wanted: Vec<String>,
}

/// The awkward models, then random ones.
pub static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let random = reference::valid_models(5000..9000).filter_map(Case::judged_by_reference);
    // A supervisor that restricts nothing tests no decision, so few of those are kept.
    let random = random.enumerate().filter(|(n, case)| *n < 8 || case.restricts());
    let awkward = awkward::models().into_iter().map(Case::judged_by_automata);
    let stretched = reference::stretched_models(9000..12_000).filter_map(Case::judged_by_reference);
    let stretched = stretched.filter(Case::restricts).take(STRETCHED_CASES);
    let commanded = (20_000..).map(random::commanded_model).filter(reference::is_small_and_valid);
    let commanded = commanded.filter_map(Case::judged_by_reference);
    let commanded = commanded.filter(|case| case.commands.iter().any(Option::is_some));
    let random = random.map(|(_, case)| case).take(RANDOM_CASES);
    awkward.chain(random).chain(stretched).chain(commanded.take(COMMANDED_CASES)).collect()
});

impl Case {
    fn judged_by_reference(model: Description) -> Option<Self> {
        let supervisor = reference::supervisor(&model)?;
        let policy = ["lazy", "eager"][model.to_string().len() % 2];
        let commands = match model.timed {
            true => Controller::new(&model, &supervisor).commands(policy),
            false => vec![None; supervisor.automaton.edges.len()],
        };
        let events = model.labels().into_iter().map(|label| {
            let event =
                if let Label::Event(id) = label { model.events[id] } else { Default::default() };
            Event {
                name: label.to_string(),
                prohibitible: event.prohibitible,
                forcible: event.forcible,
            }
        });
        let events = events.collect();
        let automata = [reference::tick_automaton(&model), supervisor.automaton];
        Some(Self::new(model.to_string(), events, automata, policy, commands))
    }

    /// For text that the reference cannot read. Other tests hold these automata to the reference.
    fn judged_by_automata(text: String) -> Self {
        let workspace = Workspace::with_model(&text);
        let plant = workspace.tdes("lower model.tdes --emit json").may_warn().json();
        let supervisor =
            workspace.tdes("synth model.tdes --emit json --engine explicit").may_warn().json();
        let events = supervisor["events"].as_array().unwrap().iter().map(|event| Event {
            name: event["name"].as_str().unwrap().into(),
            prohibitible: event["prohibitible"] == true,
            forcible: event["forcible"] == true,
        });
        let (events, automata) =
            (Vec::from_iter(events), [&plant, &supervisor].map(Dfa::from_json));
        let kinds = events.iter().map(|Event { name, prohibitible, forcible }| {
            (
                &**name,
                Kind { is_tick: name == "tick", prohibitible: *prohibitible, forcible: *forcible },
            )
        });
        let commands = match events.iter().any(|event| event.forcible) {
            true => Controller::of_automata(&Vec::from_iter(kinds), &automata[0], &automata[1])
                .commands("lazy"),
            false => vec![None; automata[1].edges.len()],
        };
        Self::new(text, events, automata, "lazy", commands)
    }

    /// Takes the least travelled edge each time, and restarts at a dead end or when nothing is new.
    fn new(
        text: String,
        events: Vec<Event>,
        [plant, supervisor]: [Dfa; 2],
        policy: &'static str,
        commands: Vec<Option<usize>>,
    ) -> Self {
        let hex = |event: &Event| event.name.bytes().map(|byte| format!("{byte:02x}")).collect();
        let wanted = events.iter().map(hex).collect();
        let mut case =
            Self { text, events, plant, supervisor, policy, commands, walk: Vec::new(), wanted };
        let mut random = fastrand::Rng::with_seed(1);
        let mut travelled = HashMap::<_, usize>::new();
        let (mut at, mut stale) = ((0, 0), 0);
        for _ in 0..(3 * case.supervisor.size().1 + 2).min(LONGEST_WALK) {
            case.wanted.push(case.line(at));
            let mut enabled = case.enabled(at);
            random.shuffle(&mut enabled);
            let next = enabled.into_iter().min_by_key(|&event| travelled.get(&(at, event)));
            if let Some(event) = next.filter(|_| stale < 12) {
                let times = travelled.entry((at, event)).or_default();
                *times += 1;
                stale = if *times == 1 { 0 } else { stale + 1 };
                at = case.after(at, event);
                case.walk.push(event as i64);
            } else {
                (at, stale) = ((0, 0), 0);
                case.walk.push(RESTART);
            }
        }
        case
    }

    /// `at` is a state of the plant, and one of the supervisor.
    pub fn enabled(&self, at: (usize, usize)) -> Vec<usize> {
        let edges = &self.supervisor.edges[at.1];
        (0..self.events.len()).filter(|&e| edges.contains_key(&self.events[e].name)).collect()
    }

    pub fn after(&self, at: (usize, usize), event: usize) -> (usize, usize) {
        let name = &self.events[event].name;
        let allowed = self.supervisor.edges[at.1].get(name);
        let allowed = allowed.unwrap_or_else(|| panic!("{name} is not enabled\n{}", self.text));
        (self.plant.edges[at.0][name], *allowed)
    }

    pub fn must_force(&self, at: (usize, usize)) -> bool {
        self.plant.edges[at.0].contains_key("tick")
            && !self.supervisor.edges[at.1].contains_key("tick")
    }

    pub fn is_random(&self) -> bool {
        self.events.iter().any(|event| event.name == "e0")
    }

    fn restricts(&self) -> bool {
        let mut at = (0, 0);
        self.walk.iter().any(|&event| {
            at = if event == RESTART { (0, 0) } else { self.after(at, event as usize) };
            self.plant.edges[at.0].len() > self.supervisor.edges[at.1].len()
        })
    }

    fn line(&self, at: (usize, usize)) -> String {
        let flag = |event: &Event| match self.supervisor.edges[at.1].contains_key(&event.name) {
            true => '1',
            false if self.plant.edges[at.0].contains_key(&event.name) => '-',
            false => '0',
        };
        let command = self.commands[at.1].map_or(-1, |event| event as i64);
        self.describe(
            &String::from_iter(self.events.iter().map(flag)),
            self.must_force(at),
            command,
        )
    }

    /// The line that a driver prints.
    pub fn describe(&self, flags: &str, must_force: bool, command: i64) -> String {
        let choice =
            self.events.iter().zip(flags.chars()).position(|(e, it)| it == '1' && e.forcible);
        let choice = choice.map_or(-1, |event| event as i64);
        format!("{flags} {} {choice} {command}", u8::from(must_force))
    }

    #[track_caller]
    pub fn assert_step(&self, step: usize, line: &str) {
        let (wanted, walk) = (&self.wanted[self.events.len() + step], &self.walk[..step]);
        assert_eq!(line, wanted, "after {walk:?} in\n{:.3000}", self.text);
    }
}

/// Holds case `n` as `s{n}.EXTENSION`, under the name `s{n}`.
pub fn generate(extension: &str) -> Workspace {
    type Files = Vec<(String, String)>;
    static MADE: [OnceLock<Files>; 5] = [const { OnceLock::new() }; 5];
    let target =
        ["c", "rs", "py", "st", "html"].iter().position(|known| *known == extension).unwrap();
    let workspace = Workspace::empty();
    for (name, code) in MADE[target].get_or_init(|| synthesise(extension)) {
        workspace.write(name, code);
    }
    workspace
}

/// Each file's name and text. The engines take turns.
fn synthesise(extension: &str) -> Vec<(String, String)> {
    let workspace = Workspace::empty();
    for (n, case) in CASES.iter().enumerate() {
        workspace.write("model.tdes", &case.text);
        let engine = match n % 3 {
            _ if !case.is_random() => "explicit",
            0 => "explicit",
            1 if !case.text.contains("paused") => "zones",
            _ => "symbolic",
        };
        let options =
            format!("--engine {engine} --policy {} --name s{n} -o s{n}.{extension}", case.policy);
        workspace.tdes(&format!("synth model.tdes --no-count {options}")).may_warn().run();
    }
    let names = workspace.files().into_iter().filter(|name| name != "model.tdes");
    names.map(|name| (name.clone(), workspace.read(&name))).collect()
}

/// One piece of a driver for each case.
pub fn for_each(piece: impl Fn(usize) -> String) -> String {
    (0..CASES.len()).map(piece).collect()
}

/// What a driver reads.
pub fn walks() -> String {
    for_each(|n| CASES[n].walk.iter().map(i64::to_string).collect::<Vec<_>>().join(" ") + "\n")
}

/// Judges what a driver printed.
pub fn assert_follows(output: &str) {
    let mut lines = output.lines();
    for case in CASES.iter() {
        let names: Vec<_> = lines.by_ref().take(case.events.len()).collect();
        assert_eq!(names, case.wanted[..case.events.len()], "the names of\n{:.3000}", case.text);
        for step in 0..case.walk.len() {
            case.assert_step(step, lines.next().expect("the driver stopped early"));
        }
    }
    assert_eq!(lines.next(), None);
}
