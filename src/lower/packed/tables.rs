//! Each component's edges, specialised to its local states.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::layout::{Layout, Slot};
use super::predicate::Predicate;
use crate::budget::{Budget, Stop};
use crate::model::{ComponentId, Edge, EventId, Expr, Role, VariableId};

/// `word = word & keep | set`.
#[derive(Clone, Copy, Debug)]
pub struct Patch {
    pub keep: u64,
    pub set: u64,
    pub word: u32,
}

/// What a component does on an event in a local state.
#[derive(Clone, Copy, Debug)]
pub enum Reaction {
    /// It has no edge.
    None,
    /// The common case: no guard is left, and one word changes.
    Simple(Patch),
    /// An index into [`Tables::choices`].
    Choice(u32),
}

/// An edge with all that could not be settled ahead.
#[derive(Clone, Debug)]
pub struct Alternative {
    pub guard: Predicate,
    /// An update leaves its range, whatever the rest of the state.
    pub overflows: bool,
    pub patches: Vec<Patch>,
    pub updates: Vec<(VariableId, Expr)>,
}

/// One component's share in one event.
#[derive(Clone, Debug)]
pub struct Part {
    pub block: Slot,
    pub reactions: Reactions,
}

#[derive(Clone, Debug)]
pub enum Reactions {
    Dense(Box<[Reaction]>),
    /// Sorted by local state, for an event that few of many states have.
    Sparse(Box<[(u32, Reaction)]>),
}

/// For each local state, a range of some list.
pub type Rows = Vec<Range<u32>>;

#[derive(Default)]
pub struct Tables {
    pub choices: Vec<Vec<Alternative>>,
    /// Events whose enabling the local states of their plants do not settle.
    pub guarded: Vec<EventId>,
}

impl Part {
    pub fn new(block: Slot, size: usize, reactions: Vec<(u32, Reaction)>) -> Self {
        if size > 16 * reactions.len().max(4) {
            return Self { block, reactions: Reactions::Sparse(reactions.into()) };
        }
        let mut dense = vec![Reaction::None; size];
        reactions.into_iter().for_each(|(local, reaction)| dense[local as usize] = reaction);
        Self { block, reactions: Reactions::Dense(dense.into()) }
    }

    pub fn has_choices(&self) -> bool {
        let chooses = |reaction: &Reaction| matches!(reaction, Reaction::Choice(_));
        match &self.reactions {
            Reactions::Dense(reactions) => reactions.iter().any(chooses),
            Reactions::Sparse(reactions) => reactions.iter().any(|(_, it)| chooses(it)),
        }
    }

    /// The reaction in the local state that the block's word holds.
    #[inline(always)]
    pub fn reaction(&self, word: u64) -> &Reaction {
        let local = self.block.of_word(word);
        match &self.reactions {
            Reactions::Dense(reactions) => &reactions[local as usize],
            Reactions::Sparse(reactions) => {
                match reactions.binary_search_by_key(&local, |entry| entry.0) {
                    Ok(found) => &reactions[found].1,
                    Err(_) => &Reaction::None,
                }
            }
        }
    }
}

/// An edge in one local state, with the guard that is left.
struct LocalEdge<'a> {
    edge: &'a Edge,
    guard: Expr,
}

impl Tables {
    /// For each local state of the component, its reactions in the order of their events.
    pub fn add_component(
        &mut self,
        id: ComponentId,
        layout: &Layout,
        budget: &Budget,
    ) -> Result<Vec<Vec<(EventId, Reaction)>>, Stop> {
        let rows = local_edges(id, layout);
        let block = layout.blocks[id.index()].slot;
        let is_plant = layout.model()[id].role == Role::Plant;
        let mut reactions = Vec::with_capacity(rows.len());
        for (local, row) in (0..).zip(&rows) {
            let mut stopped_by_target = FxHashMap::default();
            let mut reacting = Vec::new();
            for edges in row.chunk_by(|a, b| a.edge.event == b.edge.event) {
                budget.check()?;
                let event = edges[0].edge.event;
                let mut choice = Vec::new();
                for LocalEdge { edge, guard } in edges {
                    let (target, updates) = local_target(id, local, edge, layout);
                    let mut cleared = BTreeMap::new();
                    if let (true, Some(target)) = (is_plant, target) {
                        let stopped = stopped_by_target.entry(target);
                        cleared = stopped
                            .or_insert_with(|| stopped_timers(row, &rows[target as usize], layout))
                            .clone();
                        include(&mut cleared, layout.timer(event));
                    }
                    include(&mut cleared, block);
                    let set = |word| {
                        if word == block.word { block.place(target.unwrap_or(0)) } else { 0 }
                    };
                    let patches = cleared.into_iter().map(|(word, bits)| Patch {
                        keep: !bits,
                        set: set(word),
                        word,
                    });
                    let guard = Predicate::one_of(rows.len(), guard, layout);
                    choice.push(Alternative {
                        guard,
                        overflows: target.is_none(),
                        patches: patches.collect(),
                        updates,
                    });
                }
                if is_plant && edges.iter().any(|edge| edge.guard != Expr::TRUE) {
                    self.guarded.push(event);
                }
                reacting.push((event, self.reaction(choice, is_plant)));
            }
            reactions.push(reacting);
        }
        Ok(reactions)
    }

    fn reaction(&mut self, choice: Vec<Alternative>, is_plant: bool) -> Reaction {
        if let [Alternative { guard: Predicate::Constant(true), overflows, patches, updates }] =
            &choice[..]
        {
            match (overflows, &patches[..], updates.is_empty()) {
                (true, ..) if !is_plant => return Reaction::None,
                (false, [], true) => {
                    return Reaction::Simple(Patch { keep: u64::MAX, set: 0, word: 0 });
                }
                (false, [patch], true) => return Reaction::Simple(*patch),
                _ => {}
            }
        }
        self.choices.push(choice);
        Reaction::Choice(self.choices.len() as u32 - 1)
    }
}

fn include(bits: &mut BTreeMap<u32, u64>, slot: Slot) {
    if slot.mask != 0 {
        *bits.entry(slot.word).or_default() |= slot.mask;
    }
}

/// The edges whose guards may hold in each local state, in the order of their events.
fn local_edges(id: ComponentId, layout: &Layout) -> Vec<Vec<LocalEdge<'_>>> {
    let (component, block) = (&layout.model()[id], layout.blocks[id.index()]);
    let mut leaving = vec![Vec::new(); component.states.len()];
    component.edges.iter().for_each(|edge| leaving[edge.source.index()].push(edge));
    let row = |local| {
        let edges = &leaving[layout.location(id).of_word(block.slot.place(local)) as usize];
        let specialised = edges.iter().map(|&edge| LocalEdge {
            edge,
            guard: edge.guard.given(&|atom| layout.read_local(atom, id, local)),
        });
        specialised.filter(|edge| edge.guard != Expr::FALSE).collect()
    };
    (0..block.size as u32).map(row).collect()
}

/// The local state after the edge, none if an update leaves its range; and the updates outside the block.
fn local_target(
    id: ComponentId,
    local: u32,
    edge: &Edge,
    layout: &Layout,
) -> (Option<u32>, Vec<(VariableId, Expr)>) {
    let block = layout.blocks[id.index()];
    if !block.has_variables {
        return (Some(edge.target.0), edge.updates.clone());
    }
    let write = |word: u64, slot: Slot, value| word & !slot.mask | slot.place(value);
    let moved = write(block.slot.place(local), layout.location(id), edge.target.0);
    let updated = edge.updates.iter().try_fold(moved, |word, (variable, update)| {
        let value = update.value(&|atom| layout.read_local(atom, id, local).unwrap_or(0));
        Some(write(word, layout.variable(*variable), layout.model()[*variable].offset(value)?))
    });
    (updated.map(|word| block.slot.of_word(word)), Vec::new())
}

/// The bits, by word, of the timers whose events have an edge in one local state and none in the next.
/// One that can pause may outlast its edge, so the kernel clears it.
fn stopped_timers(
    before: &[LocalEdge],
    after: &[LocalEdge],
    layout: &Layout,
) -> BTreeMap<u32, u64> {
    let mut bits = BTreeMap::new();
    for event in before.iter().map(|local| local.edge.event) {
        if after.binary_search_by_key(&event, |local| local.edge.event).is_err()
            && !layout.model()[event].can_pause()
        {
            include(&mut bits, layout.timer(event));
        }
    }
    bits
}
