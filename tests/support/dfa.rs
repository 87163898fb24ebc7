//! Automata over event names, compared by their languages.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use serde_json::Value;

/// Deterministic. It starts in state 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dfa {
    pub edges: Vec<BTreeMap<String, usize>>,
    pub marked: Vec<bool>,
}

impl Dfa {
    /// From the output of `--emit json`.
    pub fn from_json(automaton: &Value) -> Self {
        assert_eq!(automaton["initial"], 0);
        Self::starting_at(automaton, 0)
    }

    /// From one of several first states, which swaps its number with state 0.
    pub fn starting_at(automaton: &Value, first: usize) -> Self {
        let number = |value: &Value| match value.as_u64().unwrap() as usize {
            0 => first,
            state => {
                if state == first {
                    0
                } else {
                    state
                }
            }
        };
        let states = automaton["states"].as_u64().unwrap() as usize;
        let mut dfa = Self { edges: vec![BTreeMap::new(); states], marked: vec![false; states] };
        for state in automaton["marked"].as_array().unwrap() {
            dfa.marked[number(state)] = true;
        }
        for edge in automaton["transitions"].as_array().unwrap() {
            let event = edge[1].as_str().unwrap().to_owned();
            let earlier = dfa.edges[number(&edge[0])].insert(event, number(&edge[2]));
            assert_eq!(earlier, None, "{edge} is the second for its state and event");
        }
        dfa
    }

    /// States and transitions.
    pub fn size(&self) -> (usize, usize) {
        (self.edges.len(), self.edges.iter().map(BTreeMap::len).sum())
    }

    /// The state that the events lead to, if they are a run.
    pub fn after<'a>(&self, events: impl IntoIterator<Item = &'a str>) -> Option<usize> {
        events.into_iter().try_fold(0, |state, event| self.edges[state].get(event).copied())
    }

    /// Panics with a shortest run that tells the two apart, followed by `context`.
    #[track_caller]
    pub fn assert_same_language(&self, wanted: &Self, context: impl std::fmt::Display) {
        let mut seen = HashSet::from([(0, 0)]);
        let mut queue = VecDeque::from([(0, 0, String::new())]);
        while let Some((here, there, run)) = queue.pop_front() {
            let (got, want) = (&self.edges[here], &wanted.edges[there]);
            let (got_next, want_next) = (got.keys(), want.keys());
            assert!(
                got.keys().eq(want.keys()),
                "after `{run}` come {got_next:?}, not {want_next:?}\n{context}"
            );
            assert_eq!(self.marked[here], wanted.marked[there], "marked after `{run}`\n{context}");
            for (event, &target) in got {
                if seen.insert((target, want[event])) {
                    queue.push_back((target, want[event], format!("{run} {event}")));
                }
            }
        }
    }

    /// Moore's algorithm: split states by their marks, then by their successors' classes.
    pub fn minimal(&self) -> Self {
        let mut classes = vec![0; self.edges.len()];
        loop {
            let mut numbers = HashMap::new();
            let mut minimal = Self { edges: Vec::new(), marked: Vec::new() };
            let mut finer = Vec::new();
            for (row, &marked) in self.edges.iter().zip(&self.marked) {
                let future: Vec<_> = row.iter().map(|(event, &to)| (event, classes[to])).collect();
                finer.push(*numbers.entry((marked, future.clone())).or_insert_with(|| {
                    minimal.edges.push(future.iter().map(|&(e, to)| (e.clone(), to)).collect());
                    minimal.marked.push(marked);
                    minimal.marked.len() - 1
                }));
            }
            if finer == classes {
                return minimal;
            }
            classes = finer;
        }
    }
}
