use std::collections::BTreeMap;

use super::Diagram;
use crate::budget::Budget;

type Table = BTreeMap<Vec<u32>, u32>;

/// Leaf `n` holds the one need `[n]`.
fn diagram(widths: &[u32], table: &Table) -> Diagram {
    let layout: Vec<_> = widths.iter().copied().enumerate().rev().collect();
    let rows: Vec<_> = table.iter().collect();
    let leaves = (0..4).map(|leaf| vec![vec![leaf]]).collect();
    let row = |index: usize| (rows[index].0.clone(), *rows[index].1);
    Diagram::from_rows(&layout, leaves, rows.len(), row, &Budget::unlimited()).unwrap()
}

fn minimised(diagram: &Diagram) -> Diagram {
    diagram.minimised_shedding(|field| field % 3 == 2, &Budget::unlimited()).unwrap()
}

fn look_up(diagram: &Diagram, state: &[u32]) -> Option<u32> {
    diagram.look_up(state).map(|needs| needs[0][0])
}

fn random_state(random: &mut fastrand::Rng, widths: &[u32]) -> Vec<u32> {
    widths.iter().map(|bits| random.u64(..1 << bits) as u32).collect()
}

#[test]
fn every_listed_state_keeps_its_needs_and_no_other_has_any() {
    for seed in 0..150 {
        let mut random = fastrand::Rng::with_seed(seed);
        let widest = if seed % 10 == 0 { 32 } else { 3 };
        let widths: Vec<_> = (0..random.usize(1..8)).map(|_| random.u32(0..=widest)).collect();
        let mut table = Table::new();
        for _ in 0..random.usize(1..120) {
            let state = random_state(&mut random, &widths);
            let leaf = if seed % 2 == 0 { random.u32(..4) } else { state[0] % 3 };
            table.insert(state, leaf);
        }
        let whole = diagram(&widths, &table);
        let small = minimised(&whole);
        for (state, &leaf) in &table {
            assert_eq!(look_up(&whole, state), Some(leaf), "seed {seed}");
            assert_eq!(look_up(&small, state), Some(leaf), "seed {seed}");
        }
        for _ in 0..50 {
            let state = random_state(&mut random, &widths);
            assert_eq!(look_up(&whole, &state), table.get(&state).copied(), "seed {seed}");
            assert!(look_up(&small, &state).is_some(), "seed {seed}");
        }
        assert!(small.nodes.len() <= whole.nodes.len(), "seed {seed}");
    }
}

#[test]
fn fields_that_the_decision_does_not_need_are_dropped() {
    let mut random = fastrand::Rng::with_seed(1);
    let widths = [1, 1, 9, 1, 0, 9];
    let states = (0..20_000).map(|_| random_state(&mut random, &widths));
    let table = states.map(|state| (state.clone(), state[0] & state[1] & state[3])).collect();
    assert_eq!(minimised(&diagram(&widths, &table)).nodes.len(), 3);
}

#[test]
fn a_diagram_deeper_than_the_call_stack_is_minimised() {
    let widths = [32; 1000];
    let state = |first, last| [vec![last], vec![7; 998], vec![first]].concat();
    let table = Table::from([(state(0, 0), 0), (state(0, 1), 1), (state(1, 2), 0)]);
    assert_eq!(minimised(&diagram(&widths, &table)).nodes.len(), 1);
}

#[test]
fn very_wide_states_take_at_most_a_node_each() {
    let mut random = fastrand::Rng::with_seed(1);
    let widths = [32; 100];
    let table: Table = (0..400).map(|n| (random_state(&mut random, &widths), n % 4)).collect();
    let whole = diagram(&widths, &table);
    assert!(whole.nodes.len() < table.len());
    let small = minimised(&whole);
    assert!(table.iter().all(|(state, &leaf)| look_up(&small, state) == Some(leaf)));
}

#[test]
fn the_final_check_notices_a_changed_or_missing_answer() {
    let of = |rows: &[(u32, u32)]| {
        diagram(&[2], &rows.iter().map(|&(state, leaf)| (vec![state], leaf)).collect())
    };
    let original = of(&[(0, 1), (3, 2)]);
    let covers = |rows| of(rows).covers(&original, &Budget::unlimited()).unwrap();
    assert!(covers(&[(0, 1), (1, 3), (3, 2)]));
    assert!(!covers(&[(0, 1), (3, 1)]));
    assert!(!covers(&[(0, 1), (2, 2)]));
}
