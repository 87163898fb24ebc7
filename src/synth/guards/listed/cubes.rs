//! The positions of listed rows that lie in a cube.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::mask::{Mask, mask, members};
use super::{Listed, Listing};
use crate::budget::Stop;
use crate::lower::Position;
use crate::model::Atom;
use crate::synth::Diagram;
use crate::synth::guards::{Halt, Kind, Literal, Outcome, Patience, Positions, Quantity, Sides};
use crate::synth::zones::{
    Clock, ClockKind, Clocks, Federation, Set, Zone, clocks_of_either, negation,
};

/// In nominal nanoseconds.
const WORK_PER_WORD: u64 = 1;
const WORK_PER_ROW: u64 = 50;
const WORK_PER_ZONE: u64 = 150;
const WORK_PER_BOUND: u64 = 8;
const WORK_PER_POSITION: u64 = 1_500;
/// The rows that satisfy a literal are remembered, up to so many words in all.
const MOST_WORDS_KEPT: usize = 1 << 24;

/// `left - right <= most`, on the clocks that are free in a row.
type Bounds = SmallVec<[(Option<Clock>, Option<Clock>, i64); 4]>;

impl Listing<'_> {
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
        self.telling_apart(sides)
    }
}
