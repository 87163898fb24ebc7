//! Images and closures under many relations at once.
//!
//! The closure of a set `S` inside a set `W ⊇ S` is the least `X` with `X = S ∪ (W ∩ post(X))`, where
//! `post` is the image under any of the relations. Backward, it is the same with each one transposed.
//!
//! It is found by saturation (Ciardo, Lüttgen and Siminiceanu, "Saturation: an efficient iteration
//! strategy for symbolic state-space generation", TACAS 2001), with `W` taken along as in Zhao and
//! Ciardo's constrained saturation (ATVA 2009): a node is closed under all that acts below it before
//! anything acts on it, so the large diagrams of a breadth-first search never arise.
//!
//! # Derivation
//!
//! Split each set at the top bit, into `X₀` and `X₁`. A relation `r` splits into four: `r[i][j]` is
//! what it does to the lower bits while the top one goes from `i` to `j`. One that starts lower down
//! has `r[j][j] = r`, and nothing else. With `t` for the [carried](Moves::carried) relation, the
//! equation becomes, for `j` = 0 and 1:
//!
//! ```text
//! Xⱼ = Sⱼ ∪ Wⱼ ∩ ( post(Xⱼ) under t[j][j] and the relations that start lower down     (1)
//!                ∪ post(X₁₋ⱼ) under t[1-j][j]                                         (2)
//!                ∪ post(Xᵢ) under r[i][j], for each i and each r that starts here )   (3)
//! ```
//!
//! Line 1 alone is the same problem with one bit fewer, and the recursion solves it. Lines 2 and 3
//! are plain images. They are added in turn, and line 1 is solved again after each that adds a
//! state. Every term is monotone, so no step passes the least solution, and the loop ends only when
//! no term adds anything: at that solution, whatever the order.
//!
//! # What differs from the papers
//!
//! - There, each relation acts at its first bit, so `tick` would act only at the root. Here the
//!   diagonal of `t` goes down with the recursion. That only moves terms from line 3 to line 1.
//! - An image is saturated once it has joined `Xⱼ`, and not node by node as it is built. So images
//!   are ordinary ones, and share their cached results with every other search.
//! - Nodes are never updated in place, and may skip levels. The recursion goes straight to the first
//!   bit that `S`, `W` or a relation tests: above it, the two halves are the same problem.
//! - Garbage is collected on the way, since one closure can be most of a run. Each call pins `S`,
//!   `X₀` and `X₁`. All else that it holds then lies below `W` or a relation, which have handles.

use super::forest::{Forest, Made};
use super::relation::{Direction, Matrix};
use super::table::BOTTOM;
use super::{Bdd, FALSE, Id, Manager, Relation, TRUE, fold_pairwise};
use crate::budget::Stop;

/// The numbers that a group takes in the caches: an image and a closure, in both directions.
const OPERATIONS_PER_GROUP: u32 = 4;

/// This many relations that start at one bit are carried, if their union stays small.
const CROWD: usize = 5;
/// A union is small if it has at most this many times the nodes of its parts.
const MOST_GROWTH: usize = 6;

/// A union of relations, kept apart.
pub struct Moves {
    /// From the top down.
    groups: Vec<Group>,
    /// Saturation carries this relation down through the bits that it leaves alone. `tick` touches
    /// every timer, but where the upper part of a state only waits, it acts on the lower part alone.
    /// Likewise, most steps of a wide counter change only its low bits.
    carried: Relation,
    first_operation: u32,
}

/// The relations whose first bit is at this level.
struct Group {
    level: u32,
    relations: Vec<Relation>,
}

/// The relations that can still act, at some depth of a recursion.
#[derive(Clone, Copy)]
struct Walk<'a> {
    moves: &'a Moves,
    /// The first group that is not above the node at hand.
    group: usize,
    direction: Direction,
}

impl<'a> Walk<'a> {
    fn level(self) -> u32 {
        self.moves.groups.get(self.group).map_or(BOTTOM, |group| group.level)
    }

    fn operation(self, closure: bool) -> u32 {
        let variant = 2 * u32::from(closure) + self.direction as u32;
        self.moves.first_operation + OPERATIONS_PER_GROUP * self.group as u32 + variant
    }

    /// The relations that start at the level, and the walk below it.
    fn enter(self, level: u32) -> (&'a [Relation], Self) {
        match self.moves.groups.get(self.group) {
            Some(group) if group.level == level => {
                (&group.relations, Self { group: self.group + 1, ..self })
            }
            _ => (&[], self),
        }
    }
}

impl Forest {
    /// `within ∩ post(set)` under the groups, in one pass: each acts only from its first bit down.
    fn image_of_groups(&mut self, set: Id, within: Id, walk: Walk) -> Made {
        if set == FALSE || within == FALSE || walk.group == walk.moves.groups.len() {
            return Ok(FALSE);
        }
        let key = [set, within, walk.operation(false)];
        if let Some(result) = self.cache.get(key) {
            return Ok(result);
        }
        self.step()?;
        let (set_node, within_node) = (self.node(set), self.node(within));
        let level = set_node.level.min(within_node.level).min(walk.level());
        let (relations, below) = walk.enter(level);
        let (from, bounds) = (set_node.split(set, level), within_node.split(within, level));
        let low = self.image_of_groups(from[0], bounds[0], below)?;
        let high = self.image_of_groups(from[1], bounds[1], below)?;
        let mut result = self.make(level, [low, high])?;
        for relation in relations {
            let image = self.image(set, relation.0.id, within, walk.direction)?;
            result = self.or(result, image)?;
        }
        self.cache.insert(key, result);
        Ok(result)
    }

    /// The closure of a subset of `within`. May collect garbage: the caller pins what it still needs.
    fn saturate(&mut self, set: Id, within: Id, carried: Id, walk: Walk) -> Made {
        // As a relation, `TRUE` changes no bit.
        let no_moves = carried <= TRUE && walk.group == walk.moves.groups.len();
        if set == FALSE || set == within || no_moves {
            return Ok(set);
        }
        let key = |set| [set, within, carried, walk.operation(true)];
        if let Some(result) = self.closures.get(key(set)) {
            return Ok(result);
        }
        self.step()?;
        let (set_node, within_node) = (self.node(set), self.node(within));
        let level = set_node.level.min(within_node.level).min(walk.level());
        let level = level.min(self.node(carried).level & !1);
        let (relations, below) = walk.enter(level);
        let bounds = within_node.split(within, level);
        let [[stay_0, rise], [fall, stay_1]] = self.matrix(carried, level, walk.direction);
        let stays = [stay_0, stay_1];

        let frame = self.pinned.len();
        let mut halves = set_node.split(set, level);
        self.pinned.extend([halves[0], halves[1], set]);
        self.interrupt_if_due()?;
        // Line 1.
        for half in 0..2 {
            halves[half] = self.saturate(halves[half], bounds[half], stays[half], below)?;
            self.pinned[frame + half] = halves[half];
        }
        // Line 3 for each relation and then line 2, until all have been tried since a state was added.
        let (mut turn, mut untried) = (0, relations.len() + 1);
        while untried > 0 {
            let matrix: Matrix = match relations.get(turn) {
                Some(relation) => self.matrix(relation.0.id, level, walk.direction),
                None => [[FALSE, rise], [fall, FALSE]],
            };
            untried -= 1;
            for (from, to) in [(0, 0), (0, 1), (1, 1), (1, 0)] {
                let image =
                    self.image(halves[from], matrix[from][to], bounds[to], walk.direction)?;
                let grown = self.or(halves[to], image)?;
                if grown != halves[to] {
                    halves[to] = self.saturate(grown, bounds[to], stays[to], below)?;
                    self.pinned[frame + to] = halves[to];
                    untried = relations.len() + 1;
                    self.step()?;
                    self.interrupt_if_due()?;
                }
            }
            turn = (turn + 1) % (relations.len() + 1);
        }
        self.pinned.truncate(frame);

        let result = self.remake(level, halves, [(set, set_node), (within, within_node)])?;
        self.closures.insert(key(set), result);
        // A closure is its own closure.
        self.closures.insert(key(result), result);
        Ok(result)
    }
}

impl Manager {
    /// See [`Moves::carried`] for what belongs in `carried`.
    pub fn moves(
        &self,
        mut local: Vec<Relation>,
        mut carried: Vec<Relation>,
    ) -> Result<Moves, Stop> {
        carried.extend(local.extract_if(.., |relation| relation.0.id <= TRUE));
        carried.sort_by_cached_key(|relation| self.top_of(relation));
        let carried = fold_pairwise(carried, |a, b| self.union(a, b))?;
        let mut carried = carried.unwrap_or(Relation::EMPTY);

        local.sort_by_cached_key(|relation| self.top_of(relation));
        let mut groups: Vec<Group> = Vec::new();
        for relation in local {
            let level = 2 * self.top_of(&relation);
            match groups.last_mut() {
                Some(group) if group.level == level => group.relations.push(relation),
                _ => groups.push(Group { level, relations: vec![relation] }),
            }
        }
        // Events that all touch one shared part start at its bit, and would each walk the whole set.
        let is_crowded = |group: &Group| group.relations.len() >= CROWD;
        let crowds = groups.iter().filter(|group| is_crowded(group));
        let mut crowds: Vec<_> = crowds.flat_map(|group| &group.relations).cloned().collect();
        if !crowds.is_empty() {
            crowds.push(carried.clone());
            if let Some(union) = self.small_union(crowds)? {
                carried = union;
                groups.retain(|group| !is_crowded(group));
            }
        }

        let operations = OPERATIONS_PER_GROUP * (groups.len() as u32 + 1);
        let first_operation = self.forest().new_operations(operations)?;
        Ok(Moves { groups, carried, first_operation })
    }

    fn union(&self, a: &Relation, b: &Relation) -> Result<Relation, Stop> {
        self.build(|forest| forest.merge(a.0.id, b.0.id)).map(Relation)
    }

    /// The union, unless it or a union on the way to it is much larger than its parts.
    fn small_union(&self, relations: Vec<Relation>) -> Result<Option<Relation>, Stop> {
        let size = |relation: &Relation| Ok(self.freeze(&relation.0)?.size());
        let parts = relations.into_iter().map(|relation| Ok(Some((size(&relation)?, relation))));
        let union = fold_pairwise(parts.collect::<Result<_, Stop>>()?, |a, b| {
            let (Some((a_size, a)), Some((b_size, b))) = (a, b) else { return Ok(None) };
            let (parts, union) = (a_size + b_size, self.union(a, b)?);
            Ok((size(&union)? <= MOST_GROWTH * parts).then_some((parts, union)))
        })?;
        Ok(union.flatten().map(|(_, union)| union))
    }

    /// The states of `within` that are one of the moves after, or before, a state of the set.
    pub fn neighbours(
        &self,
        set: &Bdd,
        moves: &Moves,
        within: &Bdd,
        direction: Direction,
    ) -> Result<Bdd, Stop> {
        self.build(|forest| {
            let walk = Walk { moves, group: 0, direction };
            let local = forest.image_of_groups(set.id, within.id, walk)?;
            let carried = forest.image(set.id, moves.carried.0.id, within.id, direction)?;
            forest.or(local, carried)
        })
    }

    /// The states on the runs from, or to, the set that never leave `within`.
    pub fn closure(
        &self,
        set: &Bdd,
        moves: &Moves,
        within: &Bdd,
        direction: Direction,
    ) -> Result<Bdd, Stop> {
        let start = self.and(set, within)?;
        let walk = Walk { moves, group: 0, direction };
        self.build(|forest| forest.saturate(start.id, within.id, moves.carried.0.id, walk))
    }
}
