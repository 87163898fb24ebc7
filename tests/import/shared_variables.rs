//! Random modules whose plants and specs all read and write the same variables, against a literal
//! reading of what they mean.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::module::{Expression, component, events, guarded, module, variable};
use super::{supervisor, workspace};
use crate::support::Dfa;

/// `u` is uncontrollable.
const EVENTS: [&str; 3] = ["a", "b", "u"];
const VARIABLES: [&str; 3] = ["x", "y", "z"];
const LARGEST: i64 = 2;

struct Edge {
    source: usize,
    event: &'static str,
    guard: String,
    actions: String,
    target: usize,
}

struct Component {
    is_spec: bool,
    edges: Vec<Edge>,
}

/// The state of each component, and the value of each variable.
type State = (Vec<usize>, [i64; 3]);

fn number(random: &mut Rng, names: &[&str], depth: u32) -> String {
    let forms = if depth == 0 { 2 } else { 7 };
    let form = random.u32(..forms);
    let mut part = || number(random, names, depth - 1);
    match form {
        0 => random.i64(0..=LARGEST).to_string(),
        1 => names[random.usize(..names.len())].into(),
        2 => format!("(+ {} {})", part(), part()),
        3 => format!("(- {} {})", part(), part()),
        4 => format!("(\\max {} {})", part(), part()),
        5 => format!("(\\ite {} {} {})", part(), part(), part()),
        _ => format!("(<= {} {})", part(), part()),
    }
}

fn random_component(random: &mut Rng, is_spec: bool) -> Component {
    let names = &VARIABLES[random.usize(..2)..random.usize(2..=3)];
    let mut edges = Vec::new();
    for (source, event) in (0..2).flat_map(|state| EVENTS.map(|event| (state, event))) {
        let test = format!("(!= {} {})", number(random, names, 0), number(random, names, 1));
        let guards = match random.u32(..6) {
            0 => vec![],
            1 => vec![test],
            2 | 3 => vec![format!("(! {test})"), test],
            _ => vec!["1".into()],
        };
        for guard in guards {
            // Where a spec assigns a shared variable on an uncontrollable event, import refuses.
            let count = if is_spec && event == "u" { 0 } else { random.usize(..5) / 2 };
            let action = |_| {
                let (sign, name) =
                    (["=", "=", "+="][random.usize(..3)], names[random.usize(..names.len())]);
                format!("({sign} {name} {})", number(random, names, 1))
            };
            let actions = (0..count).map(action).collect();
            edges.push(Edge { source, event, guard, actions, target: random.usize(..2) });
        }
    }
    Component { is_spec, edges }
}

fn text(components: &[Component]) -> String {
    let range = format!("(.. 0 {LARGEST})");
    let declare = |name| variable(name, &range, &format!("(== {name} 0)"), &[]);
    let mut items = VARIABLES.map(declare).to_vec();
    items[0] = variable("x", &range, "(== x 0)", &[":accepting (< x 2)"]);
    for (index, Component { is_spec, edges }) in components.iter().enumerate() {
        let write = |edge: &Edge| {
            let [source, target] = [edge.source, edge.target].map(|state| ["A", "B"][state]);
            guarded(source, edge.event, &edge.guard, &edge.actions, target)
        };
        let edges: Vec<String> = edges.iter().map(write).collect();
        let kind = if *is_spec { "SPEC" } else { "PLANT" };
        items.push(component(kind, &format!("C{index}"), &["A", "B"], &edges));
    }
    module(&events("a b", "u"), &items)
}

fn place(name: &Expression) -> usize {
    VARIABLES.iter().position(|variable| *variable == name.head).unwrap()
}

fn value(expression: &Expression, values: &[i64; 3]) -> i64 {
    let part = |index: usize| value(&expression.parts[index], values);
    match expression.head.as_str() {
        "=" => part(1),
        "+" | "+=" => part(0) + part(1),
        "-" => part(0) - part(1),
        "\\max" => part(0).max(part(1)),
        "\\ite" => part(if part(0) != 0 { 1 } else { 2 }),
        "<=" => (part(0) <= part(1)).into(),
        "!=" => (part(0) != part(1)).into(),
        "!" => (part(0) == 0).into(),
        word => word.parse().unwrap_or_else(|_| values[place(expression)]),
    }
}

/// The move of all components, or of the plants alone.
fn step(components: &[Component], state: &State, event: &str, with_specs: bool) -> Option<State> {
    let (mut next, mut assigned) = (state.clone(), BTreeMap::new());
    for (index, component) in components.iter().enumerate() {
        let mut edges = component.edges.iter().filter(|edge| edge.event == event).peekable();
        if edges.peek().is_none() || (component.is_spec && !with_specs) {
            continue;
        }
        let holds = |edge: &Edge| value(&Expression::list(&edge.guard)[0], &state.1) != 0;
        let edge = edges.find(|edge| edge.source == state.0[index] && holds(edge))?;
        next.0[index] = edge.target;
        for action in Expression::list(&edge.actions) {
            let (variable, new) = (place(&action.parts[0]), value(&action, &state.1));
            if !(0..=LARGEST).contains(&new) || *assigned.entry(variable).or_insert(new) != new {
                return None;
            }
            next.1[variable] = new;
        }
    }
    let is_known = components.iter().flat_map(|c| &c.edges).any(|edge| edge.event == event);
    is_known.then_some(next)
}

/// The largest controllable and nonblocking behaviour.
fn judge(components: &[Component]) -> Option<Dfa> {
    let mut states: Vec<State> = vec![(vec![0; components.len()], [0; 3])];
    let mut edges: Vec<BTreeMap<String, usize>> = Vec::new();
    while let Some(state) = states.get(edges.len()).cloned() {
        let moves = EVENTS.iter().filter_map(|event| {
            let next = step(components, &state, event, true)?;
            let known = states.iter().position(|other| *other == next);
            states.extend(known.is_none().then_some(next));
            Some((event.to_string(), known.unwrap_or(states.len() - 1)))
        });
        edges.push(moves.collect());
    }
    let marked: Vec<bool> = states.iter().map(|state| state.1[0] < 2).collect();
    let all = 0..states.len();
    let threatened: Vec<bool> =
        states.iter().map(|s| step(components, s, "u", false).is_some()).collect();
    let mut good = vec![true; states.len()];
    loop {
        let safe =
            |x: usize| good[x] && (!threatened[x] || edges[x].get("u").is_some_and(|&y| good[y]));
        let mut kept = vec![false; states.len()];
        while let Some(x) = all
            .clone()
            .find(|&x| !kept[x] && safe(x) && (marked[x] || edges[x].values().any(|&y| kept[y])))
        {
            kept[x] = true;
        }
        if kept == good {
            edges.iter_mut().for_each(|row| row.retain(|_, target| good[*target]));
            return good[0].then_some(Dfa { edges, marked });
        }
        good = kept;
    }
}

#[test]
fn shared_variables_keep_their_meaning() {
    let (mut large, mut unsolvable, mut gathered, mut promoted) = (0, 0, 0, 0);
    for seed in 0..150 {
        let random = &mut Rng::with_seed(seed);
        let roles = [false, random.bool(), true];
        let components: Vec<Component> = roles[..random.usize(2..=3)]
            .iter()
            .map(|&is_spec| random_component(random, is_spec))
            .collect();
        let files = workspace(&[("m.wmod", &text(&components))]);
        let model = super::import(&files, "m.wmod").stdout;
        match (supervisor(&files), judge(&components)) {
            (Some(got), Some(wanted)) => {
                got.assert_same_language(&wanted, format!("seed {seed}\n{model}"));
                large += usize::from(got.edges.len() > 4);
            }
            (None, None) => unsolvable += 1,
            (got, _) => panic!("seed {seed}: solvable is wrongly {}\n{model}", got.is_some()),
        }
        gathered += usize::from(model.contains("several automata assign"));
        promoted += usize::from(model.contains("A spec in the source"));
    }
    let counts = [large, unsolvable, gathered, promoted];
    assert!(counts.iter().all(|&count| count >= 10), "too few of some kind: {counts:?}");
}
