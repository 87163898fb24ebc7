//! Seeded models with templates, loops, quantifiers, durations, includes and `--set`, each written
//! a second time with all of that worked out here.

use fastrand::Rng;

use crate::support::{Dfa, Workspace};

const SEEDS: u64 = 40;

/// Every place reuses the same few names, so that inner ones hide outer ones.
const COUNTERS: [&str; 2] = ["i", "size"];

/// The counters in scope with their values, innermost last.
type Turn = [(&'static str, i64)];

enum Number {
    Literal(i64),
    Machines,
    Counter(&'static str),
    Operation(Box<Number>, char, Box<Number>),
}

enum Condition {
    Busy(Number),
    Made(Number, Number),
    Less(Number, Number),
    Not(Box<Condition>),
    Chain(Box<Condition>, &'static str, Box<Condition>),
    Quantified(&'static str, &'static str, Number, Box<Condition>),
}

fn tightness(operator: char) -> u8 {
    if "+-".contains(operator) { 1 } else { 2 }
}

fn bracketed(text: String, needed: bool) -> String {
    if needed { format!("({text})") } else { text }
}

impl Number {
    fn random(rng: &mut Rng, counters: &[&'static str], depth: u8) -> Self {
        match rng.u8(..if depth == 0 { 4 } else { 7 }) {
            0 => Self::Machines,
            2 | 3 if !counters.is_empty() => Self::Counter(counters[rng.usize(..counters.len())]),
            1..=3 => Self::Literal(rng.i64(-1..4)),
            _ => {
                let operator = rng.choice(['+', '-', '*', '/', '%']).unwrap();
                let right = match operator {
                    '/' | '%' => Self::Literal(rng.i64(2..4)),
                    _ => Self::random(rng, counters, depth - 1),
                };
                Self::Operation(
                    Self::random(rng, counters, depth - 1).into(),
                    operator,
                    right.into(),
                )
            }
        }
    }

    /// With only the brackets that it needs beside an operator of that tightness.
    fn written(&self, beside: u8) -> String {
        match self {
            Self::Literal(value) => value.to_string(),
            Self::Machines => "N".into(),
            Self::Counter(name) => name.to_string(),
            Self::Operation(left, operator, right) => {
                let own = tightness(*operator);
                let text = format!("{} {operator} {}", left.written(own), right.written(own + 1));
                bracketed(text, own < beside)
            }
        }
    }

    fn value(&self, machines: i64, turn: &Turn) -> i64 {
        match self {
            Self::Literal(value) => *value,
            Self::Machines => machines,
            Self::Counter(name) => turn.iter().rfind(|(it, _)| it == name).unwrap().1,
            Self::Operation(left, operator, right) => {
                let (a, b) = (left.value(machines, turn), right.value(machines, turn));
                match operator {
                    '+' => a + b,
                    '-' => a - b,
                    '*' => a * b,
                    '/' => a / b,
                    _ => a % b,
                }
            }
        }
    }

    fn written_index(&self) -> String {
        format!("({} % N + N) % N + 1", self.written(2))
    }

    fn index(&self, machines: i64, turn: &Turn) -> i64 {
        self.value(machines, turn).rem_euclid(machines) + 1
    }
}

impl Condition {
    fn random(rng: &mut Rng, counters: &[&'static str], depth: u8) -> Self {
        let number = |rng: &mut Rng| Number::random(rng, counters, 2);
        let inner = |rng: &mut Rng, counters: &[&'static str]| {
            Box::new(Self::random(rng, counters, depth - 1))
        };
        match rng.u8(..if depth == 0 { 5 } else { 14 }) {
            0..=2 => Self::Busy(number(rng)),
            3 => Self::Made(number(rng), Number::random(rng, counters, 0)),
            4 => Self::Less(number(rng), number(rng)),
            5 | 6 => Self::Not(inner(rng, counters)),
            7..=9 => {
                let word = rng.choice(["and", "or"]).unwrap();
                Self::Chain(inner(rng, counters), word, inner(rng, counters))
            }
            _ => {
                let word = rng.choice(["any", "all", "count"]).unwrap();
                let counter = rng.choice(COUNTERS).unwrap();
                let first = Number::random(rng, counters, 0);
                Self::Quantified(word, counter, first, inner(rng, &[counters, &[counter]].concat()))
            }
        }
    }

    fn written(&self, beside: u8) -> String {
        match self {
            Self::Busy(which) => format!("M[{}].Busy", which.written_index()),
            Self::Made(which, limit) => {
                format!("M[{}].made < {}", which.written_index(), limit.written(0))
            }
            Self::Less(left, right) => format!("{} < {}", left.written(0), right.written(0)),
            Self::Not(inner) => format!("not {}", inner.written(3)),
            Self::Chain(left, word, right) => {
                let own = if *word == "or" { 1 } else { 2 };
                bracketed(
                    format!("{} {word} {}", left.written(own), right.written(own)),
                    own < beside,
                )
            }
            Self::Quantified(word, counter, first, body) => {
                let test = if *word == "count" { " == 1" } else { "" };
                format!("{word}({counter} in {}..N: {}){test}", first.written(0), body.written(0))
            }
        }
    }

    /// Fully bracketed, with no names but states and variables.
    fn flat(&self, machines: i64, turn: &Turn) -> String {
        let join = |terms: Vec<String>, word, unit| {
            format!(
                "({})",
                terms.iter().fold(String::from(unit), |all, it| format!("{all} {word} {it}"))
            )
        };
        match self {
            Self::Busy(which) => format!("M{}.Busy", which.index(machines, turn)),
            Self::Made(which, limit) => {
                format!("(M{}.made < {})", which.index(machines, turn), limit.value(machines, turn))
            }
            Self::Less(left, right) => {
                (left.value(machines, turn) < right.value(machines, turn)).to_string()
            }
            Self::Not(inner) => format!("(not {})", inner.flat(machines, turn)),
            Self::Chain(left, word, right) => {
                format!("({} {word} {})", left.flat(machines, turn), right.flat(machines, turn))
            }
            Self::Quantified(word, counter, first, body) => {
                let terms: Vec<_> = (first.value(machines, turn)..=machines)
                    .map(|value| body.flat(machines, &[turn, &[(*counter, value)]].concat()))
                    .collect();
                let alone = |chosen| {
                    let sign = |at| if at == chosen { "" } else { "not " };
                    let signed =
                        terms.iter().enumerate().map(|(at, it)| format!("{}{it}", sign(at)));
                    join(signed.collect(), "and", "true")
                };
                match *word {
                    "any" => join(terms, "or", "false"),
                    "all" => join(terms, "and", "true"),
                    _ => join((0..terms.len()).map(alone).collect(), "or", "false"),
                }
            }
        }
    }
}

/// Its `size` hides the constant, and its `i` is no counter of the caller.
const MACHINE: &str = "const size = 9;
    plant Machine(size: int, slowest: duration, ready: bool, done: event) {
        event start in [1, inf] prohibitible forcible;
        event jam in [slowest, slowest];
        var made: 0..size - 1 = 0;
        activity Idle initial marked { start when ready -> Busy; }
        activity Busy {
            jam -> Idle;
            for i in 1..size { done when made == i - 1 do made = i % size -> Idle; }
        }
    }";

/// The model, its flat twin, and the number of machines.
fn twins(seed: u64) -> (String, String, i64) {
    let rng = &mut Rng::with_seed(seed);
    let (machines, size, slack) = (rng.i64(2..4), rng.i64(1..3), rng.i64(0..3));
    let [ready, allowed] = [(); 2].map(|()| Condition::random(rng, &["i"], 3));
    // A probe restricts nothing else, so the supervisor shows its condition in every state.
    let probed = [(); 3].map(|()| Condition::random(rng, &[], 3));
    let mut model = format!(
        "for i in 1..N {{
            plant M[i] = Machine({size}, SLOWEST, {ready} or i == 1, finish[i]);
            const SLOWEST = (i % 2 + 1) * CYCLE / 2;
            event finish[i] in [500 ms, inf];
            require M[i].start only when {allowed} or M[i % N + 1].made == 0 and i > 1;
        }}
        require leave M[N].Busy strictly within CYCLE + {slack} ticks;
        include \"lib/machine.tdes\";
        tick = CYCLE / 2; const CYCLE = 1 s; const N = 7;",
        ready = ready.written(1),
        allowed = allowed.written(1),
    );
    let mut flat = format!("require leave M{machines}.Busy within {} ticks;", slack + 1);
    let probes = "event p0, p1, p2 in [0, inf] prohibitible;
        plant Probe { activity Ready initial { p0, p1, p2 -> Spent; } activity Spent { } }";
    (model, flat) = (model + probes, flat + probes);
    for (at, condition) in probed.iter().enumerate() {
        model += &format!("require p{at} only when {};", condition.written(0));
        flat += &format!("require p{at} only when {};", condition.flat(machines, &[]));
    }
    for i in 1..=machines {
        let [ready, allowed] = [&ready, &allowed].map(|it| it.flat(machines, &[("i", i)]));
        let (slowest, next) = (i % 2 + 1, i % machines + 1);
        flat += &format!(
            "event `M[{i}].start` in [1, inf] prohibitible forcible;
            event `M[{i}].jam` in [{slowest}, {slowest}];
            event `finish[{i}]` in [1, inf];
            plant M{i} {{
                var made: 0..{last} = 0;
                activity Idle initial marked {{ `M[{i}].start` when {ready} or {first} -> Busy; }}
                activity Busy {{
                    `M[{i}].jam` -> Idle;
                    `finish[{i}]` do made = {last} - made -> Idle;
                }}
            }}
            require `M[{i}].start` only when {allowed} or (M{next}.made == 0 and not {first});",
            last = size - 1,
            first = i == 1,
        );
    }
    (model, flat, machines)
}

#[test]
fn a_model_and_its_flat_twin_have_the_same_plant_and_supervisor() {
    let mut sizes = std::collections::BTreeSet::new();
    for seed in 0..SEEDS {
        let (model, flat, machines) = twins(seed);
        let workspace = Workspace::with_model(&model);
        workspace.write("lib/machine.tdes", MACHINE).write("flat.tdes", &flat);
        for command in ["lower", "synth"] {
            let [found, wanted] =
                [&format!("model.tdes --set N={machines}"), "flat.tdes"].map(|file| {
                    Dfa::from_json(
                        &workspace
                            .tdes(&format!("{command} {file} --emit json --minimize"))
                            .may_warn()
                            .json(),
                    )
                });
            found
                .assert_same_language(&wanted, format!("seed {seed}, {command}:\n{model}\n{flat}"));
            sizes.insert(wanted.size());
        }
    }
    assert!(sizes.len() as u64 > SEEDS / 2, "the models are too much alike: {sizes:?}");
}
