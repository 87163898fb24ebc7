//! Where the rules of a supervisor let an event happen, as a set of one location's points.

use rustc_hash::FxHashMap;

use super::arena::{Arena, Location};
use super::sets::{Clock, Federation, Set, Sets, UNBOUNDED, Zone};
use crate::budget::Stop;
use crate::lower::{Rules, Timer};
use crate::model::{Atom, EventId, Expr, Gap, Literal, Logic, Memo, Time};

/// In nominal nanoseconds.
const WORK_PER_GATE: u64 = 30;

/// A time as a rule reads it: the lesser of a clock and the value at which it stops.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Reading {
    clock: Clock,
    /// None where no run takes the clock past that value.
    stop: Option<i64>,
}

#[derive(Default)]
pub struct Permits {
    readings: FxHashMap<Time, Reading>,
    gaps: FxHashMap<(Option<Reading>, Option<Reading>, i64), Set>,
    memo: Memo<Set>,
    /// The location that the memo is of, and its state.
    place: Option<(Location, Vec<u32>)>,
}

struct Points<'a> {
    arena: &'a Arena,
    location: Location,
    state: &'a [u32],
    readings: &'a FxHashMap<Time, Reading>,
    gaps: &'a mut FxHashMap<(Option<Reading>, Option<Reading>, i64), Set>,
    sets: &'a mut Sets,
}

impl Permits {
    pub fn new(arena: &Arena) -> Self {
        let system = &arena.system;
        let reading = |time| {
            let (clock, is_bounded) = match time {
                Time::Elapsed(event) => {
                    (arena.clocks.timer(event)?, system.model[event].upper.is_some())
                }
                Time::Held(id) => (arena.clocks.of(Timer::Dwell(id))?, false),
                Time::Waited(id) => {
                    let index = system.deadlines.iter().position(|it| it.requirement == id)?;
                    (arena.clocks.counter(index), system.rules.as_ref()?.in_time.contains(&id))
                }
            };
            let stop = (!is_bounded).then(|| system.fields[system.time_field(time)].max.into());
            Some(Reading { clock, stop })
        };
        let mut readings = FxHashMap::default();
        for time in system.rules.iter().flat_map(|it| it.gaps.iter()).flat_map(|gap| gap.times()) {
            if !readings.contains_key(&time) {
                readings.extend(reading(time).map(|reading| (time, reading)));
            }
        }
        Self { readings, ..Self::default() }
    }

    pub fn of(
        &mut self,
        event: EventId,
        arena: &Arena,
        location: Location,
        sets: &mut Sets,
    ) -> Result<Set, Stop> {
        let ruled = |it: &&Rules| it.book.permits[event.index()] != Literal::TRUE;
        let Some(rules) = arena.system.rules.as_ref().filter(ruled) else {
            return Ok(sets.everything.clone());
        };
        let Self { readings, gaps, memo, place } = self;
        place.take_if(|(at, _)| *at != location);
        let (_, state) = place.get_or_insert_with(|| {
            memo.forget();
            (location, arena.skeleton.unpack(arena.skeleton_state(location)))
        });
        let root = rules.book.permits[event.index()];
        let mut points = Points { arena, location, state, readings, gaps, sets };
        let found = rules.book.circuit.evaluate(root, &mut points, memo)?;
        sets.simplified(&found)
    }
}

impl Logic for Points<'_> {
    type Value = Set;
    type Error = Stop;

    fn constant(&self, truth: bool) -> Set {
        self.sets.all_or_nothing(truth)
    }

    fn is_constant(&self, value: &Set, truth: bool) -> bool {
        if truth { value.is_plainly_everything() } else { value.is_empty() }
    }

    fn read(&self, atom: Atom) -> i64 {
        self.arena.system.read(atom, self.state)
    }

    fn test(&self, _: usize, condition: &Expr) -> bool {
        self.arena.system.holds(condition, self.state)
    }

    fn gap(&mut self, gap: Gap) -> Result<Set, Stop> {
        let [left, right] = [gap.left, gap.right].map(|time| {
            let reading = self.readings.get(&time?).copied();
            reading.filter(|it| self.arena.runs(it.clock, self.location))
        });
        if let Some(known) = self.gaps.get(&(left, right, gap.ticks)) {
            return Ok(known.clone());
        }
        let set = at_most(left, right, gap.ticks, self.sets)?;
        self.gaps.insert((left, right, gap.ticks), set.clone());
        Ok(set)
    }

    fn join(&mut self, conjunction: bool, [a, b]: [&Set; 2]) -> Result<Set, Stop> {
        self.sets.spend(WORK_PER_GATE)?;
        if conjunction { self.sets.intersection(a, b) } else { self.sets.union(a, b) }
    }
}

/// Where `left - right <= c`. The lesser of two is small if either is, and large if both are:
///
/// ```text
/// min(x, M) - min(y, N) <= c   ⇔   (x - y <= c ∨ M - y <= c) ∧ (x - N <= c ∨ M - N <= c)
/// ```
fn at_most(
    left: Option<Reading>,
    right: Option<Reading>,
    c: i64,
    sets: &mut Sets,
) -> Result<Set, Stop> {
    let terms = |side: Option<Reading>| match side {
        Some(Reading { clock, stop }) => {
            [(Some(clock), 0)].into_iter().chain(stop.map(|stop| (None, stop))).collect()
        }
        None => vec![(None, 0)],
    };
    let mut all = sets.everything.clone();
    for (y, plus_y) in terms(right) {
        let mut any = sets.nothing.clone();
        for (x, plus_x) in terms(left) {
            let set = sets.store(difference_at_most(x, y, c + plus_y - plus_x));
            any = sets.union(&any, &set)?;
        }
        all = sets.intersection(&all, &any)?;
    }
    Ok(all)
}

/// `x - y <= c`, where a clock that is absent is 0.
fn difference_at_most(x: Option<Clock>, y: Option<Clock>, c: i64) -> Federation {
    match (x, y) {
        _ if x == y && c >= 0 => Federation::everything(),
        (Some(x), None) => Federation::of_ranges([(x, 0, c)]),
        (None, Some(y)) => Federation::of_ranges([(y, -c, UNBOUNDED)]),
        (Some(x), Some(y)) if x != y => {
            let constraint = if x < y { (1, 2, c) } else { (2, 1, c) };
            let zones = Zone::of(2, [constraint]).into_iter().collect();
            Federation::new([x.min(y), x.max(y)].into_iter().collect(), zones)
        }
        _ => Federation::default(),
    }
}
