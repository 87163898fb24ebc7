//! Conditions, with each different part stored once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cover::{Cover, Cube};
use super::vocabulary::Sample;
use super::{Literal, Quantity, Vocabulary};

/// A part has a smaller id than all that it is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConditionId(pub usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Condition {
    Literal(Literal),
    /// Whether this bit of a variable's field is set, or else clear.
    Bit(Quantity, u32, bool),
    /// With no parts, `true`.
    All(Vec<ConditionId>),
    /// With no parts, `false`.
    Any(Vec<ConditionId>),
}

#[derive(Default)]
pub struct Conditions {
    all: Vec<Condition>,
    ids: FxHashMap<Condition, ConditionId>,
}

impl std::ops::Index<ConditionId> for Conditions {
    type Output = Condition;

    fn index(&self, id: ConditionId) -> &Condition {
        &self.all[id.0]
    }
}

impl Condition {
    pub fn parts(&self) -> &[ConditionId] {
        match self {
            Self::All(parts) | Self::Any(parts) => parts,
            _ => &[],
        }
    }
}

impl Conditions {
    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn add(&mut self, condition: Condition) -> ConditionId {
        *self.ids.entry(condition).or_insert_with_key(|condition| {
            self.all.push(condition.clone());
            ConditionId(self.all.len() - 1)
        })
    }

    pub fn constant(&self, id: ConditionId) -> Option<bool> {
        match &self[id] {
            Condition::All(parts) if parts.is_empty() => Some(true),
            Condition::Any(parts) if parts.is_empty() => Some(false),
            _ => None,
        }
    }

    /// The conjunction of the parts, or else their disjunction, with constants folded.
    pub fn join(&mut self, is_all: bool, mut parts: Vec<ConditionId>) -> ConditionId {
        parts.retain(|&part| self.constant(part) != Some(is_all));
        match (&parts[..], parts.iter().find(|&&part| self.constant(part).is_some())) {
            ([only], _) | (_, Some(only)) => *only,
            _ => self.add(if is_all { Condition::All(parts) } else { Condition::Any(parts) }),
        }
    }

    /// The cover with common literals taken out of its cubes. What is outside it follows by De Morgan's laws.
    pub fn factored(
        &mut self,
        Cover { mut cubes, inside }: Cover,
        vocabulary: &Vocabulary,
    ) -> ConditionId {
        let mut alternatives = Vec::new();
        let literal = |this: &mut Self, it: &Literal| {
            this.add(Condition::Literal(if inside { it.clone() } else { it.negated(vocabulary) }))
        };
        while let Some(common) = commonest(&cubes, vocabulary) {
            let mut rests: Vec<_> = cubes.extract_if(.., |cube| cube.contains(&common)).collect();
            rests.iter_mut().for_each(|cube| cube.retain(|it| *it != common));
            let parts = vec![
                literal(self, &common),
                self.factored(Cover { cubes: rests, inside }, vocabulary),
            ];
            alternatives.push(self.join_tidily(inside, parts, vocabulary));
        }
        for cube in &cubes {
            let parts = cube.iter().map(|it| literal(self, it)).collect();
            alternatives.push(self.join_tidily(inside, parts, vocabulary));
        }
        self.join_tidily(!inside, alternatives, vocabulary)
    }

    /// About how many names it takes to write, if each recurring part is written once.
    pub fn weight(&self, id: ConditionId, vocabulary: &Vocabulary) -> usize {
        let (mut seen, mut pending, mut weight) = (FxHashSet::default(), vec![id], 0);
        while let Some(id) = pending.pop() {
            match &self[id] {
                Condition::Literal(literal) => weight += literal.weight(vocabulary),
                compound if seen.insert(id) && !compound.parts().is_empty() => {
                    pending.extend(compound.parts())
                }
                _ => weight += 1,
            }
        }
        weight
    }

    pub fn holds(&self, id: ConditionId, sample: &Sample) -> bool {
        let (mut known, mut pending) = (FxHashMap::default(), vec![id]);
        while let Some(&id) = pending.last() {
            let is_all = matches!(self[id], Condition::All(_));
            let value = match &self[id] {
                Condition::Literal(literal) => literal.holds(sample),
                Condition::Bit(quantity, bit, is_set) => {
                    (sample[quantity.0] >> bit & 1 == 1) == *is_set
                }
                compound => {
                    match compound.parts().iter().find(|it| known.get(*it) != Some(&is_all)) {
                        Some(part) if !known.contains_key(part) => {
                            pending.push(*part);
                            continue;
                        }
                        decisive => decisive.is_some() != is_all,
                    }
                }
            };
            known.insert(id, value);
            pending.pop();
        }
        known[&id]
    }

    /// The literals along one way to make it come out as `wanted`, drawn at random.
    pub fn some_cube(
        &self,
        id: ConditionId,
        wanted: bool,
        vocabulary: &Vocabulary,
        random: &mut fastrand::Rng,
    ) -> Cube {
        let (mut seen, mut pending, mut cube) = (FxHashSet::default(), vec![id], Cube::new());
        while let Some(id) = pending.pop() {
            match (&self[id], wanted) {
                _ if !seen.insert(id) => {}
                (Condition::Literal(literal), true) => cube.push(literal.clone()),
                (Condition::Literal(literal), false) => cube.push(literal.negated(vocabulary)),
                (Condition::All(parts), true) | (Condition::Any(parts), false) => {
                    pending.extend(parts)
                }
                (other, _) => pending.extend(random.choice(other.parts())),
            }
        }
        cube
    }

    /// As [`Self::join`], with the parts of like parts drawn in, and in the order that reads best:
    /// activities, variables and `let`s, then times, then brackets.
    fn join_tidily(
        &mut self,
        is_all: bool,
        parts: Vec<ConditionId>,
        vocabulary: &Vocabulary,
    ) -> ConditionId {
        let opened = |id: ConditionId| match (&self[id], is_all) {
            (Condition::All(inner), true) | (Condition::Any(inner), false) => inner.clone(),
            _ => vec![id],
        };
        let mut parts: Vec<_> = parts.into_iter().flat_map(opened).collect();
        parts.sort_by_cached_key(|&id| {
            let mut first = id;
            while let Some(&part) = self[first].parts().first() {
                first = part;
            }
            let Condition::Literal(literal) = &self[first] else { return None };
            let quantities = Vec::from_iter(literal.quantities());
            Some((
                first != id,
                quantities.iter().filter(|&&it| vocabulary.is_time(it)).count(),
                quantities,
            ))
        });
        self.join(is_all, parts)
    }
}

/// The literal that saves most by being written once. Of equals, activities go before times.
fn commonest(cubes: &[Cube], vocabulary: &Vocabulary) -> Option<Literal> {
    let mut counts = FxHashMap::<&Literal, usize>::default();
    cubes.iter().flatten().for_each(|literal| *counts.entry(literal).or_default() += 1);
    let recurring = counts.into_iter().filter(|&(_, count)| count > 1);
    let saving = |&(literal, count): &(&Literal, usize)| {
        ((count - 1) * literal.weight(vocabulary), std::cmp::Reverse(literal.clone()))
    };
    recurring.max_by_key(saving).map(|(literal, _)| literal.clone())
}
