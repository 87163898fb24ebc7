//! A deterministic graph over any kind of state.

use std::collections::HashMap;
use std::hash::Hash;

use crate::support::Dfa;
use crate::support::description::Label;

/// All of it is reachable from state 0. With no states it stands for the empty language.
#[derive(Clone, Debug)]
pub struct Graph<S> {
    pub states: Vec<S>,
    pub edges: Vec<Vec<(Label, usize)>>,
}

impl<S: Clone + Eq + Hash> Graph<S> {
    /// Breadth first. Gives up past `most` states.
    pub fn explore_up_to(
        most: usize,
        initial: Option<S>,
        successors: impl Fn(&S) -> Vec<(Label, S)>,
    ) -> Option<Self> {
        let mut graph = Self { states: Vec::from_iter(initial), edges: Vec::new() };
        let mut numbers: HashMap<S, usize> = graph.states.iter().cloned().zip(0..).collect();
        while let Some(state) = graph.states.get(graph.edges.len()) {
            let row = successors(state).into_iter().map(|(label, target)| {
                let number = numbers.entry(target).or_insert_with_key(|target| {
                    graph.states.push(target.clone());
                    graph.states.len() - 1
                });
                (label, *number)
            });
            graph.edges.push(row.collect());
            if graph.states.len() > most {
                return None;
            }
        }
        Some(graph)
    }

    pub fn explore(initial: Option<S>, successors: impl Fn(&S) -> Vec<(Label, S)>) -> Self {
        Self::explore_up_to(usize::MAX, initial, successors).unwrap()
    }
}

impl<S: Clone> Graph<S> {
    /// The same edges, with other data in the states.
    pub fn map<T>(self, convert: impl FnMut(S) -> T) -> Graph<T> {
        Graph { states: self.states.into_iter().map(convert).collect(), edges: self.edges }
    }

    /// What stays reachable when the other states are removed.
    pub fn keeping(&self, keep: &[bool]) -> Self {
        let initial = (keep.first() == Some(&true)).then_some(0);
        let kept =
            |&state: &usize| self.edges[state].iter().copied().filter(|e| keep[e.1]).collect();
        Graph::explore(initial, kept).map(|state| self.states[state].clone())
    }

    /// Removes the states from which no goal can be reached.
    pub fn trimmed(&self, is_goal: impl Fn(usize) -> bool) -> Self {
        let mut alive: Vec<_> = (0..self.states.len()).map(is_goal).collect();
        loop {
            let before = alive.clone();
            for state in (0..alive.len()).rev() {
                alive[state] |= self.edges[state].iter().any(|&(_, target)| alive[target]);
            }
            if alive == before {
                return self.keeping(&alive);
            }
        }
    }

    pub fn allows(&self, state: usize, label: Label) -> bool {
        self.edges[state].iter().any(|edge| edge.0 == label)
    }

    pub fn to_dfa(&self, is_marked: impl Fn(&S) -> bool) -> Dfa {
        let named =
            |row: &Vec<(Label, usize)>| row.iter().map(|e| (e.0.to_string(), e.1)).collect();
        Dfa {
            edges: self.edges.iter().map(named).collect(),
            marked: self.states.iter().map(is_marked).collect(),
        }
    }
}
