//! Sets of positions for the engines that list their states: some rows, each with a set of clock values.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{
    Guards, Halt, Kind, Literal, Outcome, Patience, Positions, Quantity, Sides, Topic, Vocabulary,
};
use crate::budget::{Budget, Stop};
use crate::lower::{FieldKind, Graph, Position, structural_order};
use crate::model::Atom;
use crate::synth::Diagram;
use crate::synth::diagram::distinct;
use crate::synth::zones::{
    Clock, ClockKind, ClockTable, Clocks, Federation, Separator, Set, Sets, Zone, clocks_of_either,
    negation,
};

/// In nominal nanoseconds.
const WORK_PER_WORD: u64 = 1;
const WORK_PER_ROW: u64 = 50;
const WORK_PER_ZONE: u64 = 150;
const WORK_PER_BOUND: u64 = 8;
const WORK_PER_POSITION: u64 = 1_500;
/// The rows that satisfy a literal are remembered, up to so many words in all.
const MOST_WORDS_KEPT: usize = 1 << 24;

/// A bit for each row.
type Mask = Vec<u64>;
/// `left - right <= most`, on the clocks that are free in a row.
type Bounds = SmallVec<[(Option<Clock>, Option<Clock>, i64); 4]>;

/// The states that an engine lists.
pub struct Rows<'a> {
    pub graph: &'a Graph,
    /// For each row, its state in the graph.
    pub states: Vec<u32>,
    /// Whether the state leaves the clock's value open. Any other clock has its field's value, or else 0.
    pub is_free: &'a dyn Fn(u32, Clock) -> bool,
    pub has_timers: bool,
}

/// Each clock that the set of a row speaks of is within its range there.
#[derive(Clone)]
pub struct Listed {
    rows: Mask,
    /// For each of those rows, an index into [`Listing::points`].
    points: Rc<Vec<u32>>,
}

pub struct Listing<'a> {
    vocabulary: &'a Vocabulary,
    rows: Rows<'a>,
    budget: &'a Budget,
    pub sets: Sets,
    table: ClockTable,
    /// The clock of each quantity that has one.
    clocks: Vec<Option<Clock>>,
    /// The values of each field. Empty where it is always 0.
    columns: Vec<Vec<u32>>,
    masks: FxHashMap<Literal, Rc<Mask>>,
    /// The first is empty.
    points: Vec<Set>,
    numbers: FxHashMap<Set, u32>,
    /// For each topic and row: the numbers of the points where it lets the move happen, and where it refuses.
    noted: FxHashMap<Topic, Vec<[u32; 2]>>,
}

impl<'a> Listing<'a> {
    pub fn new(
        vocabulary: &'a Vocabulary,
        rows: Rows<'a>,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let (system, sets) = (&vocabulary.system, Sets::new(budget));
        let table = ClockTable::new(system);
        let mut clocks = vec![None; vocabulary.count()];
        table.all().for_each(|clock| {
            clocks[vocabulary.of_operand(table.operand(clock, system)).0] = Some(clock)
        });
        let varies = |&field: &usize| {
            system.fields[field].max > 0 && (rows.has_timers || clocks[field].is_none())
        };
        let fields: Vec<_> = (0..system.fields.len()).filter(varies).collect();
        budget.reserve(fields.len() * rows.states.len() * size_of::<u32>())?;
        let mut columns = vec![Vec::new(); system.fields.len()];
        for states in rows.states.chunks(1 << 10) {
            budget.spend((states.len() * fields.len()) as u64 * 4)?;
            for values in states.iter().map(|&state| rows.graph.unpack(state)) {
                fields.iter().for_each(|&field| columns[field].push(values[field]));
            }
        }
        let (points, numbers) =
            (vec![sets.nothing.clone()], [(sets.nothing.clone(), 0)].into_iter().collect());
        let (masks, noted) = Default::default();
        Ok(Self {
            vocabulary,
            rows,
            budget,
            sets,
            table,
            clocks,
            columns,
            masks,
            points,
            numbers,
            noted,
        })
    }

    /// Of the points of a row that `matter` to the topic, these are `allowed`. The sets may speak only of
    /// free clocks.
    pub fn note(
        &mut self,
        topic: Topic,
        row: usize,
        matter: &Set,
        allowed: &Set,
    ) -> Result<(), Stop> {
        let clocks = clocks_of_either(matter.clocks(), allowed.clocks());
        let ranges = self.ranges(&clocks);
        let matter = self.sets.intersection(matter, &ranges)?;
        let sides = match self.sets.contains(allowed, &matter)? {
            true => [matter, self.sets.nothing.clone()],
            false => [
                self.sets.intersection(&matter, allowed)?,
                self.sets.pieces_outside(&matter, allowed)?,
            ],
        };
        let (sides, count) = (sides.map(|set| self.number(set)), self.rows.states.len());
        if !self.noted.contains_key(&topic) {
            self.budget.reserve(count * size_of::<[u32; 2]>())?;
        }
        let known = self.noted.entry(topic).or_insert_with(|| vec![[0; 2]; count])[row];
        for side in 0..2 {
            let [old, new] = [known[side], sides[side]].map(|it| self.points[it as usize].clone());
            let both = self.sets.union(&old, &new)?;
            let both = self.number(both);
            self.noted.entry(topic).or_default()[row][side] = both;
        }
        Ok(())
    }

    /// Whether the first state in this row is kept.
    pub fn note_start(&mut self, row: usize, is_kept: bool) -> Result<(), Stop> {
        let (everything, kept) = (self.sets.everything.clone(), self.sets.all_or_nothing(is_kept));
        self.note(Topic::Start, row, &everything, &kept)
    }

    /// The guards of all that was noted.
    pub fn describe(mut self, work: u64) -> Result<Guards, Stop> {
        let mut topics = Vec::new();
        for topic in Topic::all(&self.vocabulary.system) {
            let noted = self.noted.remove(&topic).unwrap_or_default();
            if noted.iter().any(|[_, refused]| *refused != 0) {
                let [allowed, refused] = [0, 1].map(|side| Listed {
                    rows: mask(noted.iter().map(|it| it[side] != 0)),
                    points: Rc::new(noted.iter().map(|it| it[side]).collect()),
                });
                let [holds, fails] =
                    if topic == Topic::Force { [refused, allowed] } else { [allowed, refused] };
                topics.push((topic, Sides { holds, fails }));
            }
        }
        let (vocabulary, budget) = (self.vocabulary, self.budget);
        super::describe(&mut self, topics, vocabulary, work, budget)
    }

    fn number(&mut self, set: Set) -> u32 {
        if set.is_empty() {
            return 0;
        }
        *self.numbers.entry(set).or_insert_with_key(|set| {
            self.points.push(set.clone());
            self.points.len() as u32 - 1
        })
    }

    fn quantity(&self, clock: Clock) -> Quantity {
        self.vocabulary.of_operand(self.table.operand(clock, &self.vocabulary.system))
    }

    fn most(&self, clock: Clock) -> i64 {
        self.vocabulary.range(self.quantity(clock)).max
    }

    fn ranges(&mut self, clocks: &[Clock]) -> Set {
        if clocks.is_empty() {
            return self.sets.everything.clone();
        }
        let ranges =
            Federation::of_ranges(clocks.iter().map(|&clock| (clock, 0, self.most(clock))));
        self.sets.store(ranges)
    }

    /// What the row holds of the quantity, which is 0 for a free clock.
    fn value(&self, quantity: Quantity, row: usize) -> i64 {
        let system = &self.vocabulary.system;
        let field = |field: usize| {
            self.columns.get(field).and_then(|it| it.get(row)).map_or(0, |&it| it.into())
        };
        let Kind::Definition(definition) = self.vocabulary.kind(quantity) else {
            return field(quantity.0);
        };
        definition.value.value(&|atom| match atom {
            Atom::At(id, at) => (field(system.location_field(id)) == i64::from(at.0)).into(),
            Atom::Variable(id) => {
                i64::from(system.model[id].min) + field(system.variable_field(id))
            }
            _ => unreachable!("a `let` reads only activities and variables"),
        })
    }

    /// Whether some row may leave a side of it open.
    fn is_timing(&self, literal: &Literal) -> bool {
        literal.quantities().any(|it| self.clocks[it.0].is_some())
    }

    /// The rows of the set that satisfy each literal which reads no clock, and the other literals.
    fn narrowed<'c>(
        &mut self,
        set: &Listed,
        cube: &'c [Literal],
        patience: &mut Patience,
    ) -> Result<(Mask, Vec<&'c Literal>), Halt> {
        let (timing, plain): (Vec<_>, Vec<_>) = cube.iter().partition(|it| self.is_timing(it));
        let (mut rows, count) = (set.rows.clone(), self.rows.states.len());
        patience
            .spend(WORK_PER_WORD * (rows.len() * (plain.len() + 1)) as u64 / 2 + WORK_PER_ROW)?;
        for literal in plain {
            if !self.masks.contains_key(literal) {
                patience.spend(count as u64 * 4)?;
                if self.masks.len() * rows.len() > MOST_WORDS_KEPT {
                    self.masks.clear();
                }
                let holds = |row| literal.admits(literal.measure(|it| self.value(it, row)));
                self.masks.insert(literal.clone(), Rc::new(mask((0..count).map(holds))));
            }
            rows.iter_mut().zip(self.masks[literal].iter()).for_each(|(word, own)| *word &= own);
        }
        Ok((rows, timing))
    }

    /// What is left of the literals in a row. None where one fails there outright.
    fn bounds(&self, timing: &[&Literal], row: usize) -> Option<Bounds> {
        let free = |side: Option<Quantity>| {
            self.clocks[side?.0].filter(|&clock| (self.rows.is_free)(self.rows.states[row], clock))
        };
        let mut bounds = Bounds::new();
        for literal in timing {
            let Literal::AtMost { left, right, most } = **literal else { continue };
            let most = most - literal.measure(|it| self.value(it, row));
            match (free(left), free(right)) {
                (None, None) if most < 0 => return None,
                (None, None) => {}
                (left, right) => bounds.push((left, right, most)),
            }
        }
        Some(bounds)
    }

    /// A zone of the set within the bounds, over the clocks of both.
    fn zone_within(
        &self,
        set: &Set,
        bounds: &Bounds,
        patience: &mut Patience,
    ) -> Result<Option<(Clocks, Zone)>, Halt> {
        let own = |side: Option<Clock>| side.map_or(Some(0), |clock| set.number(clock));
        let zones = set.zones();
        let first = patience.random.usize(..zones.len());
        patience.spend(4 * (zones.len() * bounds.len()) as u64)?;
        for zone in zones[first..].iter().chain(&zones[..first]) {
            let is_apart = |&(x, y, most): &_| {
                own(x).zip(own(y)).is_some_and(|(x, y)| !zone.admits((x, y, most)))
            };
            if bounds.iter().any(is_apart) {
                continue;
            }
            let clocks = clocks_of_either(set.clocks(), &clocks_in(bounds));
            patience
                .spend(WORK_PER_ZONE + WORK_PER_BOUND * (clocks.len() * clocks.len()) as u64)?;
            let sources = std::iter::once(Some(0)).chain(clocks.iter().map(|&it| set.number(it)));
            let mut zone = zone.renumbered(&sources.collect::<SmallVec<[_; 16]>>());
            let ranges = clocks.iter().map(|&clock| (Some(clock), None, self.most(clock)));
            if ranges
                .chain(bounds.iter().copied())
                .all(|(x, y, most)| zone.constrain((place(&clocks, x), place(&clocks, y), most)))
            {
                return Ok(Some((clocks, zone)));
            }
        }
        Ok(None)
    }

    /// A random point of the zone in the row.
    fn position(
        &self,
        row: usize,
        (clocks, mut zone): (Clocks, Zone),
        towards: Option<&Literal>,
        random: &mut fastrand::Rng,
    ) -> Position {
        let (system, state) = (&self.vocabulary.system, self.rows.states[row]);
        for &(x, y, _) in towards
            .filter(|it| self.is_timing(it))
            .and_then(|it| self.bounds(&[it], row))
            .iter()
            .flatten()
        {
            if x.into_iter().chain(y).all(|clock| clocks.contains(&clock)) {
                let (x, y) = (place(&clocks, x), place(&clocks, y));
                assert!(
                    zone.constrain((x, y, -zone.bound(y, x))),
                    "a closed zone attains its bounds"
                );
            }
        }
        let mut position = Position {
            state: self.rows.graph.unpack(state),
            counters: vec![0; system.deadlines.len()],
        };
        let mut free: Vec<_> =
            self.table.all().filter(|&clock| (self.rows.is_free)(state, clock)).collect();
        random.shuffle(&mut free);
        for clock in free {
            let value = match clocks.contains(&clock).then(|| place(&clocks, Some(clock))) {
                Some(x) => {
                    let value = random.i64(-zone.bound(0, x)..=zone.bound(x, 0));
                    assert!(
                        zone.constrain((x, 0, value)) && zone.constrain((0, x, -value)),
                        "a closed zone attains its bounds"
                    );
                    value
                }
                None => random.i64(0..=self.most(clock)),
            };
            match self.table.kind(clock) {
                ClockKind::Timer(timer) => position.state[system.timer_field(timer)] = value as u32,
                ClockKind::Counter(deadline) => position.counters[deadline] = value as u32,
            }
        }
        position
    }

    /// The number of the points of a set that are `inside` the bounds, or else outside them.
    fn cut(
        &mut self,
        number: u32,
        bounds: &Bounds,
        inside: bool,
        patience: &mut Patience,
    ) -> Result<u32, Halt> {
        let set = self.points[number as usize].clone();
        if self.zone_within(&set, bounds, patience)?.is_none() {
            return Ok(if inside { 0 } else { number });
        }
        let (clocks, mut pieces) = (clocks_of_either(set.clocks(), &clocks_in(bounds)), Vec::new());
        let constraints =
            bounds.iter().map(|&(x, y, most)| (place(&clocks, x), place(&clocks, y), most));
        for zone in set.zones_over(&clocks).iter() {
            patience.spend(WORK_PER_ZONE + WORK_PER_BOUND * (zone.size() * zone.size()) as u64)?;
            let mut whole = zone.clone();
            if !(1..).zip(&clocks).all(|(x, &clock)| whole.constrain((x, 0, self.most(clock)))) {
                continue;
            }
            let mut rest = whole.clone();
            match constraints.clone().all(|it| rest.constrain(it)) {
                true if inside => pieces.push(rest),
                false if !inside => pieces.push(whole),
                false => {}
                true => {
                    for constraint in constraints.clone() {
                        pieces.extend(whole.with(negation(constraint)));
                        assert!(whole.constrain(constraint), "the zone meets the bounds");
                    }
                }
            }
        }
        if pieces.is_empty() {
            return Ok(0);
        }
        self.points.push(Federation::new(clocks, pieces).into());
        Ok(self.points.len() as u32 - 1)
    }
}

fn mask(bits: impl Iterator<Item = bool>) -> Mask {
    let mut words = Mask::new();
    for (index, bit) in bits.enumerate() {
        words.extend((index % 64 == 0).then_some(0));
        words[index / 64] |= u64::from(bit) << (index % 64);
    }
    words
}

/// The rows of a mask, from this one on and then from the first.
fn members(mask: &Mask, first: usize) -> impl Iterator<Item = usize> + '_ {
    let turn = first as u32 % 64;
    (first / 64..mask.len()).chain(0..first / 64).flat_map(move |index| {
        let words = std::iter::successors(Some(mask[index].rotate_right(turn)), |word| {
            Some(word & word.wrapping_sub(1))
        });
        words
            .take_while(|&word| word != 0)
            .map(move |word| index * 64 + ((word.trailing_zeros() + turn) % 64) as usize)
    })
}

fn clocks_in(bounds: &Bounds) -> Clocks {
    let named: Clocks = bounds.iter().flat_map(|&(x, y, _)| [x, y]).flatten().collect();
    clocks_of_either(&named, &[])
}

/// The number of a side in a zone over these clocks.
fn place(clocks: &[Clock], side: Option<Clock>) -> usize {
    side.map_or(0, |clock| clocks.partition_point(|&other| other < clock) + 1)
}

impl Positions for Listing<'_> {
    type Set = Listed;

    fn witness(
        &mut self,
        set: &Listed,
        cube: &[Literal],
        towards: Option<&Literal>,
        patience: &mut Patience,
    ) -> Result<Option<Position>, Halt> {
        let (rows, timing) = self.narrowed(set, cube, patience)?;
        let mut tried = FxHashSet::default();
        for row in members(&rows, patience.random.usize(..rows.len() * 64)) {
            patience.spend(WORK_PER_ROW)?;
            let Some(bounds) = self.bounds(&timing, row) else { continue };
            let key = (set.points[row], bounds);
            if tried.contains(&key) {
                continue;
            }
            if let Some(zone) = self.zone_within(&self.points[key.0 as usize], &key.1, patience)? {
                patience.spend(WORK_PER_POSITION)?;
                return Ok(Some(self.position(row, zone, towards, &mut patience.random)));
            }
            tried.insert(key);
        }
        Ok(None)
    }

    fn part(
        &mut self,
        set: &Listed,
        cube: &[Literal],
        inside: bool,
        patience: &mut Patience,
    ) -> Result<Listed, Halt> {
        let (rows, timing) = self.narrowed(set, cube, patience)?;
        let mut part =
            Listed { rows: if inside { rows.clone() } else { set.rows.clone() }, ..set.clone() };
        let mut known = FxHashMap::default();
        for row in members(&rows, 0) {
            patience.spend(WORK_PER_ROW)?;
            let whole = set.points[row];
            let number = match self.bounds(&timing, row) {
                Some(bounds) if !bounds.is_empty() => match known.get(&(whole, bounds.clone())) {
                    Some(&number) => number,
                    None => {
                        let number = self.cut(whole, &bounds, inside, patience)?;
                        *known.entry((whole, bounds)).or_insert(number)
                    }
                },
                all_or_none if all_or_none.is_some() == inside => whole,
                _ => 0,
            };
            match number {
                0 => part.rows[row / 64] &= !(1 << (row % 64)),
                _ if number != whole => Rc::make_mut(&mut part.points)[row] = number,
                _ => {}
            }
        }
        Ok(part)
    }

    fn diagram(&mut self, sides: &Sides<Listed>) -> Result<Diagram<Outcome>, Stop> {
        let (system, [holds, fails]) =
            (&self.vocabulary.system, [&sides.holds.points, &sides.fails.points]);
        let rows: Vec<_> =
            (0..holds.len()).filter(|&row| holds[row] != 0 || fails[row] != 0).collect();
        let (pairs, pair_of) = distinct(rows.iter().map(|&row| [holds[row], fails[row]]));
        let (mut separator, mut outcomes) = (Separator::default(), Vec::new());
        for [holds, fails] in pairs {
            let parts =
                [(true, holds), (false, fails)].into_iter().filter(|&(_, number)| number != 0);
            let parts = parts.map(|(side, number)| (side, self.points[number as usize].clone()));
            outcomes.push(match &separator.conditions(parts.collect(), &mut self.sets)?[..] {
                [(side, _)] => Outcome::always(*side),
                answer => Outcome {
                    zones: self.table.comparisons(&answer[0].1, system),
                    inside: answer[0].0,
                },
            });
        }
        let (leaves, leaf_of) = distinct(outcomes);
        let fields = structural_order(system).into_iter().filter(|&field| {
            self.rows.has_timers || !matches!(system.fields[field].kind, FieldKind::Elapsed(_))
        });
        let layout: Vec<_> = fields.map(|field| (field, system.fields[field].bits())).collect();
        let Rows { graph, states, .. } = &self.rows;
        let row =
            |index: usize| (graph.unpack(states[rows[index]]), leaf_of[pair_of[index] as usize]);
        Diagram::from_rows(&layout, leaves, rows.len(), row, self.budget)?
            .minimised(system, self.budget)
    }
}
