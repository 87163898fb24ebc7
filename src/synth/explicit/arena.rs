//! The explored product, with everything about it that no bound affects.

use std::sync::Arc;

use super::domain::Transition;

use crate::lower::{Graph, REFUSED, System};

/// What the supervisor can do about an event.
#[derive(Clone, Copy)]
pub struct EventKind {
    /// Neither prohibitible nor `tick`.
    pub uncontrollable: bool,
    pub forcible: bool,
    pub is_tick: bool,
    cost: u8,
}

pub struct Arena {
    pub system: Arc<System>,
    pub graph: Graph,
    /// The first states that a `never` forbids. No move enters such a state.
    pub forbidden_starts: Vec<u32>,
    /// For each deadline, where it is met.
    pub met: Vec<Arc<Vec<bool>>>,
    /// For each of the system's goals, its states.
    pub goals: Vec<Vec<bool>>,

    kinds: Vec<EventKind>,
}

impl Arena {
    pub fn new(system: Arc<System>, graph: Graph) -> Self {
        let model = &system.model;
        let kinds = model.event_ids().map(|event| EventKind {
            uncontrollable: model.is_uncontrollable(event),
            forcible: model[event].forcible,
            is_tick: model.is_tick(event),
            cost: model.cost(event) as u8,
        });
        Self {
            forbidden_starts: graph.forbidden_first_states(),
            met: system
                .deadlines
                .iter()
                .map(|deadline| Arc::new(graph.evaluate(&deadline.met)))
                .collect(),
            goals: system.goals.iter().map(|goal| graph.evaluate(&goal.states)).collect(),

            kinds: kinds.collect(),
            graph,
            system,
        }
    }

    pub fn states(&self) -> usize {
        self.graph.states()
    }

    /// Arrays of needs have one cell past the states, always lost, and refused moves lead there.
    pub fn sink(&self) -> u32 {
        self.states() as u32
    }

    /// Every eligible move of the state.
    #[inline(always)]
    pub fn transitions(
        &self,
        source: u32,
    ) -> impl Iterator<Item = (Transition, EventKind)> + Clone + '_ {
        const { assert!(REFUSED == u32::MAX) };
        let sink = self.sink();
        self.graph.moves(source).map(move |(event, target)| {
            let kind = self.kinds[event.index()];
            (Transition { source, event, cost: kind.cost.into(), target: target.min(sink) }, kind)
        })
    }
}
