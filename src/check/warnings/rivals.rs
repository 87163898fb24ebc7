//! Events that always lose their race: a rival is due before their lower bound, and disables them.

use rustc_hash::FxHashMap;

use super::edges::edges_by_source;
use crate::check::search::Search;
use crate::model::{Component, ComponentId, Edge, EventId, Expr, Model, StateId};

pub struct Beaten {
    pub event: EventId,
    pub plant: ComponentId,
    /// One of the states where it is enabled, and its rival there.
    pub state: StateId,
    pub rival: EventId,
}

pub fn beaten_events(
    model: &Model,
    plants: &[Vec<ComponentId>],
    search: &mut Search,
) -> Vec<Beaten> {
    let mut found = vec![];
    for id in model.component_ids() {
        let plant = &model[id];
        // Nothing else can hold such an edge back, so it is due at its upper bound.
        let is_sure = |edge: &&Edge| {
            edge.guard == Expr::TRUE
                && model[edge.event].upper.is_some()
                && !model[edge.event].can_pause()
                && plants[edge.event.index()] == [id]
        };
        if !plant.edges.iter().any(|edge| is_sure(&edge)) {
            continue;
        }
        let edges = edges_by_source(plant);
        let mut sure: Vec<Vec<_>> =
            edges.iter().map(|it| it.iter().copied().filter(is_sure).collect()).collect();
        sure.iter_mut().for_each(|edges| edges.sort_by_key(|edge| model[edge.event].upper));
        // A paused timer can bring a head start into the race.
        for &event in plant.alphabet.iter().filter(|&&event| !model[event].can_pause()) {
            let race = Race { model, plant, event, edges: &edges, sure: &sure };
            if let Some((state, rival)) = race.lost(search) {
                found.push(Beaten { event, plant: id, state, rival });
            }
        }
    }
    found
}

struct Race<'a> {
    model: &'a Model,
    plant: &'a Component,
    event: EventId,
    edges: &'a [Vec<&'a Edge>],
    sure: &'a [Vec<&'a Edge>],
}

impl Race<'_> {
    fn offers_event(&self, state: StateId) -> bool {
        !self.plant.edges_from(state, self.event).is_empty()
    }

    /// The event's timer runs on between states that both offer it. If the same rival runs on with
    /// it, the rival's timer is never behind.
    fn lost(&self, search: &mut Search) -> Option<(StateId, EventId)> {
        let own = self.plant.edges_on(self.event);
        let mut rivals = FxHashMap::default();
        for edge in own {
            rivals.insert(edge.source, self.rival_at(edge.source, search)?);
        }
        for (state, rival) in own.iter().map(|edge| (edge.source, rivals[&edge.source])) {
            let edges = &self.edges[state.index()];
            search.afford(edges.len() as u64).then_some(())?;
            let mut others = edges.iter().filter(|edge| edge.event != self.event);
            others
                .all(|edge| rivals.get(&edge.target).is_none_or(|next| *next == rival))
                .then_some(())?;
        }
        own.first().map(|edge| (edge.source, rivals[&edge.source]))
    }

    fn rival_at(&self, state: StateId, search: &mut Search) -> Option<EventId> {
        let earlier =
            |edge: &&&Edge| self.model[edge.event].upper < Some(self.model[self.event].lower);
        let mut rivals =
            self.sure[state.index()].iter().take_while(earlier).take_while(|_| search.afford(1));
        rivals.find(|edge| !self.offers_event(edge.target)).map(|edge| edge.event)
    }
}
