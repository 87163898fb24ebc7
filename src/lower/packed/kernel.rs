//! Every move of a packed state: [`System::step`] for all events at once.

use super::Words;
use super::layout::{Layout, Slot};
use super::permits::PackedRules;
use super::predicate::Predicate;
use super::rules::{PackedDwell, PackedWait};
use super::tables::{Alternative, Part, Reaction, Rows, Tables};
use crate::budget::{Budget, Stop};
use crate::lower::System;
use crate::model::{ComponentId, EventId, Expr, Memo, Role};

/// Moves, each with a state, one after another. The state of a refused move means nothing.
#[derive(Default)]
pub struct Successors {
    labels: Vec<u32>,
    pub states: Vec<u64>,
    /// How many events no table has decided, so that their guards were evaluated.
    pub guards: usize,
    /// For the rules, in the state that is being expanded.
    memo: Memo<bool>,
}

/// The plain cost of a move covers this many components.
const USUAL_PARTS: usize = 3;
/// A component that chooses among its edges takes as long as this many simple tests.
const TESTS_PER_CHOICE: usize = 12;
/// In nominal nanoseconds, to tabulate an edge in one local state.
const WORK_PER_EDGE: u64 = 1000;

pub struct Kernel {
    pub layout: Layout,
    /// Each event is tried from its first plant, and only in the local states that offer it.
    offers: Vec<Offer>,
    plants: Vec<(Slot, Rows)>,
    moves: Vec<PackedMove>,
    choices: Vec<Vec<Alternative>>,
    /// For each component, the timed events with a guard that its moves may falsify.
    watchers: Vec<Vec<EventId>>,
    forbidden: Predicate,
    /// The events that can pause, and have a timer to keep meanwhile.
    pausing: Vec<EventId>,
    waits: Vec<PackedWait>,
    dwells: Vec<PackedDwell>,
    rules: Option<PackedRules>,
    tick: Option<EventId>,
}

/// The timer's values are in place, to be compared without shifting.
struct Offer {
    event: EventId,
    reaction: Reaction,
    /// No guard, no pause and no other plant has a say.
    always_running: bool,
    has_upper: bool,
    timer: Slot,
    lower: u64,
    most: u64,
}

#[derive(Default)]
struct PackedMove {
    /// The plants, then the specs.
    parts: Vec<Part>,
    plants: usize,
    uncontrollable: bool,
    forcible: bool,
    /// Whether any of what follows, a `never`, a pause, a wait or a dwell applies.
    has_epilogue: bool,
    permitted: Option<Predicate>,
    paused: Option<Predicate>,
    watched: Vec<ComponentId>,
}

impl Successors {
    const REFUSED: u32 = 1 << 31;

    pub fn count(&self) -> usize {
        self.labels.len()
    }

    pub fn event(&self, index: usize) -> EventId {
        EventId(self.labels[index] & !Self::REFUSED)
    }

    pub fn is_refused(&self, index: usize) -> bool {
        self.labels[index] & Self::REFUSED != 0
    }

    pub fn truncate(&mut self, count: usize, width: usize) {
        self.labels.truncate(count);
        self.states.truncate(count * width);
    }

    #[inline(always)]
    fn push(&mut self, event: EventId, accepted: bool, state: &[u64]) {
        self.labels.push(if accepted { event.0 } else { event.0 | Self::REFUSED });
        self.states.extend_from_slice(state);
    }
}

impl Kernel {
    pub fn new(system: &System, budget: &Budget) -> Result<Self, Stop> {
        let (layout, model) = (Layout::new(system), &system.model);
        let mut tables = Tables::default();
        let mut moves: Vec<PackedMove> = model.event_ids().map(|_| PackedMove::default()).collect();
        let (mut offers, mut plants) = (Vec::new(), Vec::new());
        let mut components: Vec<_> = model.component_ids().collect();
        components.sort_by_key(|&id| model[id].role != Role::Plant);
        for id in components {
            budget.spend(
                WORK_PER_EDGE
                    * (model[id].edges.len() * layout.blocks[id.index()].size
                        / model[id].states.len()) as u64,
            )?;
            let (block, alphabet) = (layout.blocks[id.index()], &model[id].alphabet);
            let mut by_event = vec![Vec::new(); alphabet.len()];
            let mut rows = Rows::new();
            let first_offer = offers.len();
            for (local, row) in (0..).zip(tables.add_component(id, &layout, budget)?) {
                let start = offers.len() as u32;
                for (event, reaction) in row {
                    by_event[alphabet.partition_point(|&other| other < event)]
                        .push((local, reaction));
                    if !model.is_tick(event)
                        && system.moves[event.index()].plants.first() == Some(&id)
                    {
                        offers.push(Offer::new(event, reaction, &layout));
                    }
                }
                rows.push(start..offers.len() as u32);
            }
            if offers.len() > first_offer {
                plants.push((block.slot, rows));
            }
            for (event, reactions) in alphabet.iter().zip(by_event) {
                moves[event.index()].parts.push(Part::new(block.slot, block.size, reactions));
            }
        }
        let watchers = watchers(system, tables.guarded);
        let (waits, dwells) = (PackedWait::all(&layout), PackedDwell::all(&layout));
        let pausing: Vec<_> = system.pausing_timers().collect();
        for ((event, packed), written) in model.event_ids().zip(&mut moves).zip(&system.moves) {
            packed.plants = written.plants.len();
            packed.uncontrollable = model.is_uncontrollable(event);
            packed.forcible = model[event].forcible;
            packed.permitted = (written.permitted != Expr::TRUE)
                .then(|| Predicate::new(&written.permitted, &layout));
            packed.paused =
                model[event].can_pause().then(|| Predicate::new(&model[event].paused, &layout));
            packed.watched = written
                .plants
                .iter()
                .copied()
                .filter(|plant| !watchers[plant.index()].is_empty())
                .collect();
            packed.has_epilogue = packed.permitted.is_some()
                || !packed.watched.is_empty()
                || system.forbidden != Expr::FALSE
                || !(pausing.is_empty() && waits.is_empty() && dwells.is_empty());
        }
        let forbidden = Predicate::new(&system.forbidden, &layout);
        let (choices, tick) = (tables.choices, model.tick());
        Ok(Self {
            rules: PackedRules::new(&layout),
            layout,
            offers,
            plants,
            moves,
            choices,
            watchers,
            forbidden,
            pausing,
            waits,
            dwells,
            tick,
        })
    }

    /// About how many simple tests a move takes, if each condition is decided half way.
    pub fn tests_per_move(&self) -> usize {
        let tests = |packed: &PackedMove| {
            let chosen = packed.parts.iter().filter(|part| part.has_choices()).count();
            packed.parts.len().saturating_sub(USUAL_PARTS)
                + TESTS_PER_CHOICE * chosen
                + packed.permitted.as_ref().map_or(0, |it| it.tests().div_ceil(2))
        };
        let each = self.moves.iter().map(tests).sum::<usize>() / self.moves.len().max(1);
        let rules = self.rules.as_ref().map_or(0, |rules| rules.cost);
        each + self.forbidden.tests() / 2 + self.waits.len() + self.dwells.len() + rules
    }

    /// Appends every eligible move, `tick` last. A plant's update that leaves its range counts as refused.
    ///
    /// With `prune`, a state that no supervisor can hold keeps only the refused move that loses it.
    #[inline(always)]
    pub fn expand<W: Words>(
        &self,
        state: &W,
        [next, ticked]: &mut [W; 2],
        prune: bool,
        out: &mut Successors,
    ) {
        let start = out.count();
        let lose = |event, out: &mut Successors| {
            out.truncate(start, state.as_ref().len());
            out.push(event, false, state.as_ref());
        };
        let (mut due, mut can_force) = (false, false);
        ticked.clone_from(state);
        if self.rules.is_some() {
            out.memo.forget();
        }
        for (block, rows) in &self.plants {
            let row = &rows[block.of_word(state.word(block.word)) as usize];
            for offer in &self.offers[row.start as usize..row.end as usize] {
                if !offer.always_running {
                    out.guards += 1;
                    if !self.is_running(offer.event, state.as_ref()) {
                        continue;
                    }
                }
                let elapsed = state.word(offer.timer.word) & offer.timer.mask;
                due |= offer.has_upper & (elapsed == offer.most);
                *ticked.word_mut(offer.timer.word) +=
                    u64::from(elapsed < offer.most) << offer.timer.shift;
                if elapsed < offer.lower {
                    continue;
                }
                let packed = &self.moves[offer.event.index()];
                next.clone_from(state);
                let accepted = self.react(&offer.reaction, state, next)
                    && self.complete(offer.event, packed, &packed.parts[1..], state, next)
                    && self.obeys(offer.event, state, next, out);
                if prune & packed.uncontrollable & !accepted {
                    return lose(offer.event, out);
                }
                can_force |= accepted & packed.forcible;
                out.push(offer.event, accepted, next.as_ref());
            }
        }
        if let (Some(tick), false) = (self.tick, due) {
            let packed = &self.moves[tick.index()];
            if packed.plants == 0 || self.enabled(tick, state.as_ref()) {
                let accepted = self.complete(tick, packed, &packed.parts, state, ticked)
                    && self.obeys(tick, state, ticked, out);
                if prune && !accepted && !can_force {
                    return lose(tick, out);
                }
                out.push(tick, accepted, ticked.as_ref());
            }
        }
    }

    /// Whether the rules of a supervisor, if there are any, accept the move too.
    #[inline(always)]
    fn obeys<W: Words>(
        &self,
        event: EventId,
        state: &W,
        next: &mut W,
        out: &mut Successors,
    ) -> bool {
        self.rules.as_ref().is_none_or(|rules| {
            rules.advance(event, (state.as_ref(), &mut out.memo), next.as_mut(), &self.layout)
        })
    }

    /// Moves the parts, and says whether all that has a say accepts the move.
    #[inline(always)]
    fn complete<W: Words>(
        &self,
        event: EventId,
        packed: &PackedMove,
        parts: &[Part],
        state: &W,
        next: &mut W,
    ) -> bool {
        for part in parts {
            if !self.react(part.reaction(state.word(part.block.word)), state, next) {
                return false;
            }
        }
        !packed.has_epilogue || self.epilogue(event, packed, state.as_ref(), next.as_mut())
    }

    #[inline(always)]
    fn react<W: Words>(&self, reaction: &Reaction, state: &W, next: &mut W) -> bool {
        match reaction {
            Reaction::Simple(patch) => {
                *next.word_mut(patch.word) = next.word(patch.word) & patch.keep | patch.set;
                true
            }
            Reaction::None => false,
            Reaction::Choice(choice) => self.follow(*choice, state.as_ref(), next.as_mut()),
        }
    }

    fn choose(&self, choice: u32, state: &[u64]) -> Option<&Alternative> {
        self.choices[choice as usize].iter().find(|edge| edge.guard.holds(state, &self.layout))
    }

    #[inline(never)]
    fn follow(&self, choice: u32, state: &[u64], next: &mut [u64]) -> bool {
        let Some(edge) = self.choose(choice, state).filter(|edge| !edge.overflows) else {
            return false;
        };
        for patch in &edge.patches {
            next[patch.word as usize] = next[patch.word as usize] & patch.keep | patch.set;
        }
        edge.updates.iter().all(|(variable, update)| {
            let value = update.value(&|atom| self.layout.read(atom, state));
            let offset = self.layout.model()[*variable].offset(value);
            offset.inspect(|&offset| self.layout.variable(*variable).set(next, offset)).is_some()
        })
    }

    #[inline]
    fn enabled(&self, event: EventId, state: &[u64]) -> bool {
        let packed = &self.moves[event.index()];
        packed.parts[..packed.plants].iter().all(|part| {
            match part.reaction(state[part.block.word as usize]) {
                Reaction::Simple(_) => true,
                Reaction::None => false,
                Reaction::Choice(choice) => self.choose(*choice, state).is_some(),
            }
        })
    }

    #[inline]
    fn is_paused(&self, event: EventId, state: &[u64]) -> bool {
        let paused = self.moves[event.index()].paused.as_ref();
        paused.is_some_and(|condition| condition.holds(state, &self.layout))
    }

    #[inline]
    fn is_running(&self, event: EventId, state: &[u64]) -> bool {
        self.enabled(event, state) && !self.is_paused(event, state)
    }

    #[inline(never)]
    fn epilogue(
        &self,
        event: EventId,
        packed: &PackedMove,
        state: &[u64],
        next: &mut [u64],
    ) -> bool {
        let layout = &self.layout;
        let permitted =
            packed.permitted.as_ref().is_none_or(|condition| condition.holds(state, layout));
        if !permitted || self.forbidden.holds(next, layout) {
            return false;
        }
        for &watcher in packed.watched.iter().flat_map(|plant| &self.watchers[plant.index()]) {
            // Unless the event was enabled, a running timer in its slot is another event's.
            let timer = layout.timer(watcher);
            if timer.get(next) != 0 && !self.enabled(watcher, next) && self.enabled(watcher, state)
            {
                timer.set(next, 0);
            }
        }
        for &other in &self.pausing {
            let timer = layout.timer(other);
            if timer.get(next) != 0 && !self.enabled(other, next) && !self.is_paused(other, next) {
                timer.set(next, 0);
            }
        }
        self.waits.iter().for_each(|wait| wait.advance(event, state, next, layout));
        self.dwells.iter().all(|dwell| dwell.advance(event, state, next, layout))
    }
}

impl Offer {
    fn new(event: EventId, reaction: Reaction, layout: &Layout) -> Self {
        let (declared, timer) = (&layout.model()[event], layout.timer(event));
        let alone = layout.system.moves[event.index()].plants.len() == 1;
        Self {
            event,
            reaction,
            always_running: alone
                && !declared.can_pause()
                && matches!(reaction, Reaction::Simple(_)),
            has_upper: declared.upper.is_some(),
            timer,
            lower: timer.place(declared.lower),
            most: timer.place(declared.default_timer()),
        }
    }
}

fn watchers(system: &System, mut guarded: Vec<EventId>) -> Vec<Vec<EventId>> {
    guarded.sort_unstable();
    guarded.dedup();
    let mut watchers = vec![Vec::new(); system.model.components.len()];
    guarded.retain(|&id| system.model[id].default_timer() > 0 && !system.model[id].can_pause());
    for event in guarded {
        system
            .enablers(event)
            .into_iter()
            .for_each(|component| watchers[component.index()].push(event));
    }
    watchers
}
