//! Random CIF models, judged by a literal reading of CIF's rules that shares nothing with the importer.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::{import, states, workspace};

const AUTOMATA: usize = 3;
const EVENTS: [&str; 4] = ["c0", "c1", "u0", "u1"];
const MOST: i32 = 2;

/// The location and the variable of each automaton, and the input.
type State = ([(usize, i32); AUTOMATA], bool);

#[derive(Clone, Copy)]
enum Atom {
    True,
    At(usize, usize),
    Below(usize, i32),
    Input(bool),
}

/// One of two atoms holds.
#[derive(Clone, Copy)]
struct Condition([Atom; 2]);

struct Edge {
    source: usize,
    event: usize,
    guard: Condition,
    step: i32,
    target: usize,
}

struct Automaton {
    is_plant: bool,
    is_monitor: bool,
    /// Whether it may also start in its second location.
    is_open: bool,
    marked: Condition,
    edges: Vec<Edge>,
}

struct Invariant {
    is_plant: bool,
    event: Option<usize>,
    /// The automaton that it is written in, and perhaps the location.
    home: Option<(usize, Option<usize>)>,
    condition: Condition,
}

struct Model {
    automata: Vec<Automaton>,
    invariants: Vec<Invariant>,
}

fn is_controllable(event: usize) -> bool {
    EVENTS[event].starts_with('c')
}

fn kind(is_plant: bool) -> &'static str {
    if is_plant { "plant" } else { "requirement" }
}

impl Condition {
    fn random(random: &mut Rng) -> Self {
        Self([(); 2].map(|()| match random.u32(..8) {
            0 => Atom::True,
            1 => Atom::Input(random.bool()),
            2..5 => Atom::At(random.usize(..AUTOMATA), random.usize(..2)),
            _ => Atom::Below(random.usize(..AUTOMATA), random.i32(1..=MOST)),
        }))
    }

    fn holds(self, (automata, input): State) -> bool {
        self.0.iter().any(|atom| match *atom {
            Atom::True => true,
            Atom::At(automaton, location) => automata[automaton].0 == location,
            Atom::Below(automaton, limit) => automata[automaton].1 < limit,
            Atom::Input(value) => input == value,
        })
    }

    fn text(self) -> String {
        let atoms = self.0.map(|atom| match atom {
            Atom::True => "true".into(),
            Atom::At(automaton, location) => format!("A{automaton}.L{location}"),
            Atom::Below(automaton, limit) => format!("A{automaton}.x < {limit}"),
            Atom::Input(value) => format!("i = {value}"),
        });
        atoms.join(" or ")
    }
}

impl Model {
    fn random(random: &mut Rng) -> Self {
        let automaton = |id| {
            let mut edges = Vec::new();
            for (source, event) in (0..2).flat_map(|source| (0..4).map(move |it| (source, it))) {
                let most = if is_controllable(event) { 1 } else { 2 };
                for _ in 0..most * usize::from(random.u32(..5) < 2) {
                    let (guard, target) = (Condition::random(random), random.usize(..2));
                    let step = [0, 0, 0, 0, 1, 1, -1][random.usize(..7)];
                    edges.push(Edge { source, event, guard, step, target });
                }
            }
            let [is_plant, is_monitor, is_open] =
                [id == 0 || random.bool(), random.bool(), random.bool()];
            Automaton { is_plant, is_monitor, is_open, marked: Condition::random(random), edges }
        };
        let automata = (0..AUTOMATA).map(automaton).collect();
        let invariant = |_| Invariant {
            is_plant: random.u32(..4) > 0,
            event: random.bool().then(|| random.usize(..4)),
            home: random
                .bool()
                .then(|| (random.usize(..AUTOMATA), random.bool().then(|| random.usize(..2)))),
            condition: Condition::random(random),
        };
        Self { automata, invariants: (0..3).map(invariant).collect() }
    }

    fn text(&self) -> String {
        let invariants = |home| -> String {
            let written = self.invariants.iter().filter(|it| it.home == home).map(|it| {
                let needs = it.event.map(|event| format!("{} needs", EVENTS[event]));
                format!(
                    "{} {} {};\n",
                    kind(it.is_plant),
                    needs.unwrap_or_default(),
                    it.condition.text()
                )
            });
            written.collect()
        };
        let mut text = format!(
            "controllable c0, c1; uncontrollable u0, u1; input bool i;\n{}",
            invariants(None)
        );
        for (id, automaton) in self.automata.iter().enumerate() {
            let monitor = if automaton.is_monitor { "monitor;" } else { "" };
            text += &format!(
                "{} A{id}: disc int[0..{MOST}] x = 1; {monitor}\n",
                kind(automaton.is_plant)
            );
            text += &invariants(Some((id, None)));
            for location in 0..2 {
                let marked = if location == 0 { "true".into() } else { automaton.marked.text() };
                text += &format!(
                    "location L{location}: initial {}; marked {marked};\n",
                    location == 0 || automaton.is_open
                );
                text += &invariants(Some((id, Some(location))));
                for Edge { event, guard, step, target, .. } in
                    automaton.edges.iter().filter(|it| it.source == location)
                {
                    text += &format!(
                        "edge {} when {} do x := x + {step} goto L{target};\n",
                        EVENTS[*event],
                        guard.text()
                    );
                }
            }
            text += "end\n";
        }
        text
    }

    fn keeps(&self, is_plant: bool, event: Option<usize>, state: State) -> bool {
        self.invariants.iter().filter(|it| (it.is_plant, it.event) == (is_plant, event)).all(|it| {
            let is_elsewhere =
                matches!(it.home, Some((id, Some(location))) if state.0[id].0 != location);
            is_elsewhere || it.condition.holds(state)
        })
    }

    /// The plant's moves: whether each is controllable, and its target unless it is refused.
    fn moves(&self, state: State) -> Vec<(bool, Option<State>)> {
        let changed = Some((state.0, !state.1)).filter(|&next| self.keeps(true, None, next));
        let mut moves = Vec::from_iter(changed.map(|next| (false, Some(next))));
        for event in (0..4).filter(|&event| self.keeps(true, Some(event), state)) {
            let (mut targets, mut is_used) = (vec![state], false);
            let mut is_allowed = self.keeps(false, Some(event), state);
            for (id, automaton) in self.automata.iter().enumerate() {
                let (location, x) = state.0[id];
                let edges = automaton.edges.iter().filter(|edge| edge.event == event);
                is_used |= edges.clone().count() > 0;
                let open =
                    edges.clone().filter(|it| it.source == location && it.guard.holds(state));
                let mut outcomes: Vec<_> = open.map(|edge| (edge.target, x + edge.step)).collect();
                let is_blocked = outcomes.is_empty() && edges.count() > 0 && !automaton.is_monitor;
                is_allowed &= !is_blocked;
                if outcomes.is_empty() && !(is_blocked && automaton.is_plant) {
                    outcomes.push((location, x));
                }
                let with = |mut target: State, outcome| {
                    target.0[id] = outcome;
                    target
                };
                targets = targets
                    .iter()
                    .flat_map(|&t| outcomes.iter().map(move |&it| with(t, it)))
                    .collect();
            }
            for target in targets.into_iter().filter(|_| is_used) {
                let is_in_range = target.0.iter().all(|(_, x)| (0..=MOST).contains(x));
                if !is_in_range || self.keeps(true, None, target) {
                    moves.push((
                        is_controllable(event),
                        (is_in_range && is_allowed).then_some(target),
                    ));
                }
            }
        }
        moves
    }

    fn supervised_states(&self) -> usize {
        let local = |number: usize| (number % 2, (number / 2 % 3) as i32);
        let all = (0..2 * 6 * 6 * 6).map(|n| ([n, n / 6, n / 36].map(local), n >= 6 * 6 * 6));
        let all =
            all.filter(|&state| self.keeps(true, None, state) && self.keeps(false, None, state));
        let mut good: BTreeMap<State, _> = all.map(|state| (state, self.moves(state))).collect();
        let each = |state: &State, test: &dyn Fn(&Automaton, (usize, i32)) -> bool| {
            self.automata.iter().zip(state.0).all(|(automaton, local)| test(automaton, local))
        };
        loop {
            let is_marked =
                |state: &State| each(state, &|it, (at, _)| at == 0 || it.marked.holds(*state));
            let mut live: BTreeSet<State> = good.keys().copied().filter(is_marked).collect();
            let leads_into = |set: &BTreeSet<State>, target: &Option<State>| {
                target.is_some_and(|it| set.contains(&it))
            };
            let mut known = 0;
            while std::mem::replace(&mut known, live.len()) < live.len() {
                for (state, moves) in &good {
                    if !live.contains(state) && moves.iter().any(|(_, it)| leads_into(&live, it)) {
                        live.insert(*state);
                    }
                }
            }
            let before = good.len();
            good.retain(|state, moves| {
                live.contains(state)
                    && moves.iter().all(|(may_refuse, it)| *may_refuse || leads_into(&live, it))
            });
            if good.len() == before {
                break;
            }
        }
        let is_initial =
            |state: &State| each(state, &|it, (at, x)| x == 1 && (at == 0 || it.is_open));
        let mut waiting: Vec<State> = good.keys().copied().filter(is_initial).collect();
        let mut reached = 0;
        while let Some(state) = waiting.pop() {
            if let Some(moves) = good.remove(&state) {
                reached += 1;
                waiting.extend(moves.into_iter().filter_map(|(_, target)| target));
            }
        }
        reached
    }
}

#[test]
fn the_supervisor_has_the_states_that_the_rules_of_cif_give() {
    let seeds = std::env::var("TDES_SEEDS").map_or(25, |seeds| seeds.parse().unwrap());
    let mut solvable = 0;
    for seed in 0..seeds {
        let model = Model::random(&mut Rng::with_seed(seed));
        let files = workspace(&[("m.cif", &model.text())]);
        let (translation, wanted) = (import(&files, "m.cif").stdout, model.supervised_states());
        assert_eq!(states(&files), wanted, "seed {seed}\n{}\n{translation}", model.text());
        solvable += u64::from(wanted > 0);
    }
    assert!(solvable >= seeds / 5, "{solvable}");
}
