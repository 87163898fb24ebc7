//! Predicates compiled for packed states.

use std::collections::BTreeMap;

use super::layout::{Layout, Slot};
use crate::model::{Atom, ComponentId, Expr};

/// A predicate on one component becomes a table where that takes at most this many evaluations of an atom.
const MOST_TABLE_WORK: usize = 1 << 14;
/// This many copies of a predicate may each take that much. More must share it.
const FREE_COPIES: usize = 16;

/// Reading an atom of an expression takes as long as this many simple tests.
const TESTS_PER_ATOM: usize = 4;

#[derive(Clone, Debug)]
pub enum Predicate {
    Constant(bool),
    /// The masked bits of a word have this value.
    Bits {
        word: u32,
        mask: u64,
        value: u64,
    },
    /// Indexed by the slot's value.
    Table(Slot, Box<[bool]>),
    Not(Box<Predicate>),
    And(Vec<Predicate>),
    Or(Vec<Predicate>),
    /// Arithmetic across components.
    Evaluated(Expr),
}

impl Predicate {
    pub fn new(expr: &Expr, layout: &Layout) -> Self {
        Self::one_of(1, expr, layout)
    }

    /// For a predicate that is compiled again in each of so many local states.
    pub fn one_of(copies: usize, expr: &Expr, layout: &Layout) -> Self {
        let part = |part: &Expr| Self::one_of(copies, part, layout);
        match expr {
            Expr::Constant(value) => Self::Constant(*value != 0),
            Expr::Atom(Atom::At(component, state)) => {
                Self::equals(layout.location(*component), state.0)
            }
            Expr::Atom(Atom::Waiting(id)) => {
                Self::equals(layout.slots[layout.system.waiting_field(*id)], 1)
            }
            Expr::Atom(Atom::Dwelt(id)) => {
                let (slot, ticks) = layout.dwell(*id);
                Self::equals(slot, ticks)
            }
            Expr::Atom(Atom::Fresh) => {
                Self::all((0..).zip(&layout.timer_bits).map(|(word, &mask)| Self::Bits {
                    word,
                    mask,
                    value: 0,
                }))
            }
            _ => Self::tabulated(expr, copies, layout).unwrap_or_else(|| match expr {
                Expr::Not(inner) => Self::Not(Box::new(part(inner))),
                Expr::And(terms) => Self::all(terms.iter().map(part)),
                Expr::Or(terms) => Self::any(terms, &part, layout),
                _ => Self::Evaluated(expr.clone()),
            }),
        }
    }

    #[inline]
    pub fn holds(&self, state: &[u64], layout: &Layout) -> bool {
        match self {
            Self::Constant(value) => *value,
            Self::Bits { word, mask, value } => state[*word as usize] & mask == *value,
            Self::Table(slot, table) => table[slot.get(state) as usize],
            _ => self.compound_holds(state, layout),
        }
    }

    /// The most simple tests that [`Self::holds`] makes, or their equal in time.
    pub fn tests(&self) -> usize {
        match self {
            Self::Constant(_) => 0,
            Self::Bits { .. } | Self::Table(..) => 1,
            Self::Not(inner) => 1 + inner.tests(),
            Self::And(terms) | Self::Or(terms) => 1 + terms.iter().map(Self::tests).sum::<usize>(),
            Self::Evaluated(expr) => {
                let mut atoms = 0;
                expr.for_each_atom(&mut |_| atoms += 1);
                TESTS_PER_ATOM * atoms
            }
        }
    }

    fn compound_holds(&self, state: &[u64], layout: &Layout) -> bool {
        match self {
            Self::Not(inner) => !inner.holds(state, layout),
            Self::And(terms) => terms.iter().all(|term| term.holds(state, layout)),
            Self::Or(terms) => terms.iter().any(|term| term.holds(state, layout)),
            Self::Evaluated(expr) => expr.value(&|atom| layout.read(atom, state)) != 0,
            _ => self.holds(state, layout),
        }
    }

    fn equals(slot: Slot, value: u32) -> Self {
        Self::Bits { word: slot.word, mask: slot.mask, value: slot.place(value) }
    }

    fn table(slot: Slot, table: Vec<bool>) -> Self {
        let mut members = (0..).zip(&table).filter(|(_, member)| **member);
        match (members.next(), members.next()) {
            (None, _) => Self::Constant(false),
            (Some((only, _)), None) => Self::equals(slot, only),
            _ => Self::Table(slot, table.into()),
        }
    }

    fn tabulated(expr: &Expr, copies: usize, layout: &Layout) -> Option<Self> {
        let mut atoms = Vec::new();
        expr.for_each_atom(&mut |atom| atoms.push(atom));
        let owner = layout.model().owner(*atoms.first()?)?;
        let block = layout.blocks[owner.index()];
        let local = atoms.iter().all(|&atom| layout.read_local(atom, owner, 0).is_some());
        let work = block.size * atoms.len() * copies.div_ceil(FREE_COPIES);
        (local && work <= MOST_TABLE_WORK).then(|| {
            let holds =
                |local| expr.value(&|atom| layout.read_local(atom, owner, local).unwrap_or(0)) != 0;
            Self::table(block.slot, (0..block.size as u32).map(holds).collect())
        })
    }

    /// Tests of one word merge into one comparison.
    fn all(terms: impl Iterator<Item = Self>) -> Self {
        let mut words = BTreeMap::<u32, (u64, u64)>::new();
        let mut others = Vec::new();
        for term in terms {
            let Self::Bits { word, mask, value } = term else {
                others.push(term);
                continue;
            };
            let (known, bits) = words.entry(word).or_default();
            if (*bits ^ value) & *known & mask != 0 {
                return Self::Constant(false);
            }
            (*known, *bits) = (*known | mask, *bits | value);
        }
        let bits = words.into_iter().map(|(word, (mask, value))| Self::Bits { word, mask, value });
        let mut terms: Vec<_> = bits.chain(others).collect();
        if terms.len() == 1 { terms.remove(0) } else { Self::And(terms) }
    }

    /// The activities of one component merge into one look-up.
    fn any(terms: &[Expr], part: &dyn Fn(&Expr) -> Self, layout: &Layout) -> Self {
        let mut activities = BTreeMap::<ComponentId, Vec<u32>>::new();
        let mut others = Vec::new();
        for term in terms {
            match term {
                Expr::Atom(Atom::At(component, state)) => {
                    activities.entry(*component).or_default().push(state.0)
                }
                _ => others.push(part(term)),
            }
        }
        let mut terms = Vec::new();
        for (component, states) in activities {
            let (slot, size) = (layout.location(component), layout.model()[component].states.len());
            if size > 256 * states.len() {
                terms.extend(states.into_iter().map(|state| Self::equals(slot, state)));
            } else {
                let mut table = vec![false; size];
                states.into_iter().for_each(|state| table[state as usize] = true);
                terms.push(Self::table(slot, table));
            }
        }
        terms.extend(others);
        Self::Or(terms)
    }
}
