//! Images and closures under many relations at once.
//!
//! Both walk the set once, and apply each relation only from the first bit that it touches. The
//! closure is saturation: a node is closed under all that acts below it before anything acts on it.

use super::relation::{Direction, Matrix};
use super::session::{Made, Session};
use super::store::BOTTOM;
use super::{Bdd, FALSE, Id, Kernel, Relation, TRUE, fold_pairwise};
use crate::budget::Stop;

/// An image and a closure, each in both directions.
const OPERATIONS_PER_GROUP: u32 = 4;

/// This many relations that start at one bit are threaded, if their union stays small.
const CROWD: usize = 5;
const MOST_GROWTH: usize = 6;

/// A union of relations, kept apart.
pub struct Moves {
    /// From the top down.
    groups: Vec<Group>,
    /// Saturation follows this relation down through the bits that it leaves alone. `tick` touches
    /// every bit, but where the upper part of a state only waits, it acts on the lower part alone.
    /// Likewise, most steps of a wide counter change only its low bits.
    threaded: Relation,
    first_operation: u32,
}

/// The relations whose first bit is at this level.
struct Group {
    level: u32,
    relations: Vec<Relation>,
}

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

impl Session<'_, '_> {
    fn image_of_groups(&mut self, set: Id, within: Id, walk: Walk) -> Made {
        if set == FALSE || within == FALSE || walk.group == walk.moves.groups.len() {
            return Ok(FALSE);
        }
        let key = [walk.operation(false), set, within, 0];
        if let Some(result) = self.memory.cache.get(key) {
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
        self.memory.cache.insert(key, result);
        Ok(result)
    }

    /// May collect garbage: the caller pins what it still needs.
    fn saturate(&mut self, set: Id, within: Id, threaded: Id, walk: Walk) -> Made {
        let no_moves = threaded <= TRUE && walk.group == walk.moves.groups.len();
        if set == FALSE || set == within || no_moves {
            return Ok(set);
        }
        let key = |set| [walk.operation(true), set, within, threaded];
        if let Some(result) = self.memory.cache.get(key(set)) {
            return Ok(result);
        }
        self.step()?;
        let (set_node, within_node) = (self.node(set), self.node(within));
        let level = set_node.level.min(within_node.level).min(walk.level());
        let level = level.min(self.node(threaded).level & !1);
        let (relations, below) = walk.enter(level);
        let bounds = within_node.split(within, level);
        let [[stay_0, rise], [fall, stay_1]] = self.matrix(threaded, level, walk.direction);
        let stays = [stay_0, stay_1];

        let frame = self.memory.pinned.len();
        let mut halves = set_node.split(set, level);
        self.memory.pinned.extend([halves[0], halves[1], set]);
        self.interrupt_if_due()?;
        for half in 0..2 {
            halves[half] = self.saturate(halves[half], bounds[half], stays[half], below)?;
            self.memory.pinned[frame + half] = halves[half];
        }
        // Takes the relations in turn, until each has been tried since the last that added a state.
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
                    self.memory.pinned[frame + to] = halves[to];
                    untried = relations.len() + 1;
                    self.step()?;
                    self.interrupt_if_due()?;
                }
            }
            turn = (turn + 1) % (relations.len() + 1);
        }
        self.memory.pinned.truncate(frame);

        let result = self.remake(level, halves, [(set, set_node), (within, within_node)])?;
        self.memory.cache.insert(key(set), result);
        self.memory.cache.insert(key(result), result);
        Ok(result)
    }
}

impl Kernel {
    /// See [`Moves::threaded`] for what belongs in `threaded`.
    pub fn moves(
        &self,
        mut local: Vec<Relation>,
        mut threaded: Vec<Relation>,
    ) -> Result<Moves, Stop> {
        threaded.extend(local.extract_if(.., |relation| relation.0.id <= TRUE));
        threaded.sort_by_cached_key(|relation| self.top_of(relation));
        let threaded = fold_pairwise(threaded, |a, b| self.union(a, b))?;
        let mut threaded = threaded.unwrap_or(Relation::EMPTY);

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
            crowds.push(threaded.clone());
            if let Some(union) = self.small_union(crowds)? {
                threaded = union;
                groups.retain(|group| !is_crowded(group));
            }
        }

        let mut memory = self.memory();
        let first_operation = memory.next_operation;
        let operations = OPERATIONS_PER_GROUP * (groups.len() as u32 + 1);
        memory.next_operation = first_operation
            .checked_add(operations)
            .ok_or_else(|| memory.reason(super::Halt::Full))?;
        Ok(Moves { groups, threaded, first_operation })
    }

    fn union(&self, a: &Relation, b: &Relation) -> Result<Relation, Stop> {
        self.build(|session| session.merge(a.0.id, b.0.id)).map(Relation)
    }

    /// The union, unless it or a union on the way to it is much larger than its parts.
    fn small_union(&self, relations: Vec<Relation>) -> Result<Option<Relation>, Stop> {
        let size = |relation: &Relation| Ok(self.snapshot(&relation.0)?.size());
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
        self.build(|session| {
            let walk = Walk { moves, group: 0, direction };
            let local = session.image_of_groups(set.id, within.id, walk)?;
            let threaded = session.image(set.id, moves.threaded.0.id, within.id, direction)?;
            session.or(local, threaded)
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
        self.build(|session| session.saturate(start.id, within.id, moves.threaded.0.id, walk))
    }
}
