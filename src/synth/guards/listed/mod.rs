//! Sets of positions for the engines that list their states: some rows, each with a set of clock values.

mod cubes;
mod mask;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::mask::{Mask, mask};
use super::{Guards, Literal, Outcome, Quantity, Sides, Topic, Vocabulary};
use crate::budget::{Budget, Stop};
use crate::lower::{FieldKind, Graph, structural_order};
use crate::synth::Diagram;
use crate::synth::diagram::distinct;
use crate::synth::zones::{Clock, ClockTable, Federation, Separator, Set, Sets, clocks_of_either};

/// The states that an engine lists.
pub struct Rows<'a> {
    pub graph: &'a Graph,
    /// For each row, its state in the graph.
    pub states: Vec<u32>,
    /// Whether the state leaves the clock's value open. Any other clock has its field's value, or else 0.
    pub is_free: &'a dyn Fn(u32, Clock) -> bool,
    /// Whether the states hold the values of the timers.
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
                topics.push((topic, topic.sides(allowed, refused)));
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

    fn telling_apart(&mut self, sides: &Sides<Listed>) -> Result<Diagram<Outcome>, Stop> {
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
