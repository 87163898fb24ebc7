//! Where each field of a state lies in its words.

use crate::lower::{Field, FieldKind, System, Timer};
use crate::model::{Atom, ComponentId, EventId, Model, RequirementId, StateId, VariableId};

/// A component's variables join its activity in one table index up to this many bits.
const MOST_BLOCK_BITS: u32 = 12;
/// And up to this many edges, once every valuation has its own.
const MOST_TABULATED_EDGES: usize = 1 << 16;

/// Some adjacent bits of one word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slot {
    pub word: u32,
    pub shift: u32,
    /// In place, not shifted down.
    pub mask: u64,
}

/// A component's activity, with its variables where they are few. Its value, the *local state*,
/// indexes the component's tables, so such variables cost nothing while exploring.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub slot: Slot,
    pub has_variables: bool,
    /// Local states lie below this.
    pub size: usize,
}

#[derive(Clone, Debug)]
pub struct Layout {
    pub system: System,
    /// Words in a state, at least 1.
    pub width: usize,
    /// One for each field.
    pub slots: Vec<Slot>,
    /// One for each component.
    pub blocks: Vec<Block>,
    /// The bits of each word that hold the timers of events.
    pub timer_bits: Vec<u64>,
}

impl Slot {
    #[inline(always)]
    pub fn of_word(self, word: u64) -> u32 {
        ((word & self.mask) >> self.shift) as u32
    }

    #[inline(always)]
    pub fn get(self, state: &[u64]) -> u32 {
        self.of_word(state[self.word as usize])
    }

    #[inline(always)]
    pub fn place(self, value: u32) -> u64 {
        u64::from(value) << self.shift
    }

    #[inline(always)]
    pub fn set(self, state: &mut [u64], value: u32) {
        let word = &mut state[self.word as usize];
        *word = *word & !self.mask | self.place(value);
    }

    fn part(self, offset: u32, bits: u32) -> Self {
        if bits == 0 {
            return Self { word: self.word, shift: 0, mask: 0 };
        }
        let shift = self.shift + offset;
        Self { word: self.word, shift, mask: (u64::MAX >> (64 - bits)) << shift }
    }
}

/// Hands out slots that do not straddle words.
#[derive(Default)]
struct Allocator {
    used: Vec<u32>,
}

impl Allocator {
    /// Looking back further for a gap would make wide layouts quadratic.
    const OPEN_WORDS: usize = 4;

    fn take(&mut self, bits: u32) -> Slot {
        let open = self.used.len().saturating_sub(Self::OPEN_WORDS)..self.used.len();
        let word =
            open.into_iter().find(|&word| self.used[word] + bits <= 64).unwrap_or_else(|| {
                self.used.push(0);
                self.used.len() - 1
            });
        let slot = Slot { word: word as u32, shift: 0, mask: 0 }.part(self.used[word], bits);
        self.used[word] += bits;
        slot
    }
}

impl Layout {
    pub fn new(system: &System) -> Self {
        let model = &system.model;
        let mut allocator = Allocator::default();
        let mut slots: Vec<Option<Slot>> = vec![None; system.fields.len()];
        let mut blocks = Vec::new();
        for id in model.component_ids() {
            let has_variables = tabulates_variables(system, id);
            let variables = model[id].variables.iter().filter(|_| has_variables);
            let fields: Vec<_> = variables
                .map(|&variable| system.variable_field(variable))
                .chain([system.location_field(id)])
                .collect();
            let slot =
                allocator.take(fields.iter().map(|&field| system.fields[field].bits()).sum());
            let (mut offset, mut size) = (0, 0);
            for field in fields {
                let bits = system.fields[field].bits();
                slots[field] = Some(slot.part(offset, bits));
                size = (system.fields[field].max as usize + 1) << offset;
                offset += bits;
            }
            blocks.push(Block { slot, has_variables, size });
            for group in timer_groups(system, id) {
                let slot = allocator.take(system.fields[system.elapsed_field(group[0])].bits());
                group.iter().for_each(|&event| slots[system.elapsed_field(event)] = Some(slot));
            }
        }
        let slots: Vec<_> = (slots.into_iter().zip(&system.fields))
            .map(|(slot, field)| slot.unwrap_or_else(|| allocator.take(field.bits())))
            .collect();
        let width = allocator.used.len().max(1);
        let mut timer_bits = vec![0; width];
        for slot in model.event_ids().map(|event| slots[system.elapsed_field(event)]) {
            timer_bits[slot.word as usize] |= slot.mask;
        }
        Self { system: system.clone(), width, slots, blocks, timer_bits }
    }

    pub fn model(&self) -> &Model {
        &self.system.model
    }

    pub fn timer(&self, event: EventId) -> Slot {
        self.slots[self.system.elapsed_field(event)]
    }

    /// The requirement's timer, and the value at which it stays.
    pub fn dwell(&self, requirement: RequirementId) -> (Slot, u32) {
        let field = self.system.timer_field(Timer::Dwell(requirement));
        (self.slots[field], self.system.fields[field].max)
    }

    pub fn variable(&self, variable: VariableId) -> Slot {
        self.slots[self.system.variable_field(variable)]
    }

    pub fn location(&self, component: ComponentId) -> Slot {
        self.slots[self.system.location_field(component)]
    }

    pub fn pack(&self, values: &[u32]) -> Vec<u64> {
        let mut state = vec![0; self.width];
        for (slot, &value) in self.slots.iter().zip(values) {
            state[slot.word as usize] |= slot.place(value);
        }
        state
    }

    pub fn unpack(&self, state: &[u64]) -> Vec<u32> {
        let value = |(slot, field): (&Slot, &Field)| match field.kind {
            FieldKind::Elapsed(Timer::Event(event)) => self.elapsed(event, state),
            _ => slot.get(state),
        };
        self.slots.iter().zip(&self.system.fields).map(value).collect()
    }

    /// The value of the event's own timer.
    pub fn elapsed(&self, event: EventId, state: &[u64]) -> u32 {
        let value = self.timer(event).get(state);
        if value > 0 && self.holds_its_timer(event, state) { value } else { 0 }
    }

    /// A shared slot belongs to the event that has an edge from the current activity.
    fn holds_its_timer(&self, event: EventId, state: &[u64]) -> bool {
        self.model()[event].can_pause()
            || self.system.moves[event.index()].plants.first().is_some_and(|&plant| {
                !self.model()[plant]
                    .edges_from(StateId(self.location(plant).get(state)), event)
                    .is_empty()
            })
    }

    pub fn read(&self, atom: Atom, state: &[u64]) -> i64 {
        match atom {
            Atom::At(component, at) => (self.location(component).get(state) == at.0).into(),
            Atom::Variable(id) => {
                i64::from(self.model()[id].min) + i64::from(self.variable(id).get(state))
            }
            Atom::Waiting(id) => self.slots[self.system.waiting_field(id)].get(state).into(),
            Atom::Dwelt(id) => {
                let (slot, ticks) = self.dwell(id);
                (slot.get(state) == ticks).into()
            }
            Atom::Gate(_) => unreachable!("a circuit reads its own gates"),
            Atom::Fresh => {
                state.iter().zip(&self.timer_bits).all(|(word, timers)| word & timers == 0).into()
            }
        }
    }

    /// The atom's value where the component's local state decides it.
    pub fn read_local(&self, atom: Atom, component: ComponentId, local: u32) -> Option<i64> {
        let block = self.blocks[component.index()];
        let word = block.slot.place(local);
        match atom {
            Atom::At(owner, at) if owner == component => {
                Some((self.location(owner).of_word(word) == at.0).into())
            }
            Atom::Variable(id) if block.has_variables && self.model()[id].owner == component => {
                Some(i64::from(self.model()[id].min) + i64::from(self.variable(id).of_word(word)))
            }
            _ => None,
        }
    }
}

fn tabulates_variables(system: &System, id: ComponentId) -> bool {
    let component = &system.model[id];
    let variable_bits: u32 =
        component.variables.iter().map(|&id| system.fields[system.variable_field(id)].bits()).sum();
    let mut updates_are_local = true;
    for (_, update) in component.edges.iter().flat_map(|edge| &edge.updates) {
        update.for_each_atom(&mut |atom| updates_are_local &= system.model.owner(atom) == Some(id));
    }
    updates_are_local
        && variable_bits + system.fields[system.location_field(id)].bits() <= MOST_BLOCK_BITS
        && component.edges.len() << variable_bits <= MOST_TABULATED_EDGES
}

/// The timers whose first plant this is, in groups that never run together, each with its widest first.
fn timer_groups(system: &System, id: ComponentId) -> Vec<Vec<EventId>> {
    let plant = &system.model[id];
    let plants = |event: EventId| &system.moves[event.index()].plants;
    let mut timed: Vec<_> = plant.alphabet.clone();
    timed.retain(|&event| {
        system.model[event].default_timer() > 0 && plants(event).first() == Some(&id)
    });
    timed.sort_by_key(|&event| std::cmp::Reverse(system.model[event].default_timer()));
    // Only an event of this plant alone can share: another plant's move could not tell whose timer it clears.
    // A paused timer keeps its value in any activity.
    let (private, shared): (Vec<_>, Vec<_>) = timed
        .into_iter()
        .partition(|&event| plants(event).len() == 1 && !system.model[event].can_pause());
    let mut groups: Vec<Vec<EventId>> = Vec::new();
    let mut first_free = vec![0; plant.states.len()];
    for event in private {
        let sources = || plant.edges_on(event).iter().map(|edge| edge.source.index());
        let group = sources().map(|source| first_free[source]).max().unwrap_or(0);
        sources().for_each(|source| first_free[source] = group + 1);
        groups.resize(groups.len().max(group + 1), Vec::new());
        groups[group].push(event);
    }
    groups.extend(shared.into_iter().map(|event| vec![event]));
    groups
}
