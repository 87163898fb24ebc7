//! The winning sets as a supervisor reads them: by state, and as a decision for generated code.

use std::hash::Hash;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::arena::Arena;
use super::clocks::ClockKind;
use super::commands::commands;
use super::control::control;
use super::forward::Reached;
use super::guards::guards;
use super::odds::has_competing_deadlines;
use super::sets::{Federation, Set, Sets, UNBOUNDED, Zone};
use super::walk::Point;
use crate::budget::{Budget, Stop};
use crate::lower::{FieldKind, Needs, Position, covers, structural_order};
use crate::synth::decision::Decision;
use crate::synth::diagram::distinct;
use crate::synth::guards::Guards;
use crate::synth::policy::Choices;
use crate::synth::{Control, Diagram, Winning, kept};

pub struct WinningZones {
    arena: Arc<Arena>,
    /// One for each location, at the bounds as written.
    sets: Vec<Set>,
    reached: OnceLock<Reached>,
}

/// The minimal slack vectors with which the state's timers are in the set.
///
/// In a closed zone, any values that keep the bounds among themselves extend to a point. So with the
/// timers fixed, each counter can be as large as its bounds against them allow, and all at once.
pub fn needs(arena: &Arena, set: &Federation, state: &[u32], bounds: &[u32]) -> Needs {
    let mut timers = vec![(0, 0)];
    for (x, &clock) in (1..).zip(set.clocks()) {
        if let ClockKind::Timer(timer) = arena.clocks.kind(clock) {
            timers.push((x, i64::from(state[arena.system.timer_field(timer)])));
        }
    }
    let fits = |zone: &&Zone| {
        timers.iter().all(|&(x, a)| timers.iter().all(|&(y, b)| a - b <= zone.bound(x, y)))
    };
    let need = |zone: &Zone| -> Vec<u32> {
        let latest = |x| timers.iter().map(|&(y, value)| zone.bound(x, y) + value).min();
        let need = |(deadline, &bound): (usize, &u32)| {
            let latest = set.number(arena.clocks.counter(deadline)).and_then(latest);
            (i64::from(bound) - latest.unwrap_or(UNBOUNDED)).max(0) as u32
        };
        bounds.iter().enumerate().map(need).collect()
    };
    let mut all: Needs = set.zones().iter().filter(fits).map(need).collect();
    all.sort_unstable();
    let mut minimal = Needs::new();
    for need in all {
        if !covers(need.iter().copied(), &minimal) {
            minimal.push(need);
        }
    }
    minimal
}

impl WinningZones {
    pub fn new(arena: Arc<Arena>, sets: Vec<Set>) -> Self {
        Self { arena, sets, reached: OnceLock::new() }
    }

    fn reached(&self, budget: &Budget) -> Result<&Reached, Stop> {
        kept(&self.reached, || Reached::explore(&self.arena, Some(&self.sets), budget))
    }

    /// The winning set of a state of the skeleton, with that of its twin.
    fn of_state(&self, state: u32, sets: &mut Sets) -> Result<Set, Stop> {
        let (arena, own) = (&self.arena, &self.sets[state as usize]);
        let Some(twin) = arena.stale_twin(state) else { return Ok(own.clone()) };
        let fresh = arena.fresh(state, sets);
        let stale = sets.difference(&self.sets[twin as usize], &fresh)?;
        let fresh = sets.intersection(own, &fresh)?;
        let both = sets.union(&fresh, &stale)?;
        sets.simplified(&both)
    }

    /// The diagram that leads from each of these states of the skeleton to what `leaf` makes of its key.
    fn diagram<Key: Clone + Eq + Hash, Leaf: Clone + Eq + Hash>(
        &self,
        rows: Vec<(u32, Key)>,
        leaf: impl Fn(Key) -> Leaf,
        budget: &Budget,
    ) -> Result<Diagram<Leaf>, Stop> {
        let (skeleton, system) = (&self.arena.skeleton, &self.arena.system);
        let (states, keys): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
        let (keys, key_of) = distinct(keys);
        let (leaves, leaf_of) = distinct(keys.into_iter().map(leaf));
        let untimed = |&field: &usize| !matches!(system.fields[field].kind, FieldKind::Elapsed(_));
        let fields = structural_order(system).into_iter().filter(untimed);
        let layout: Vec<_> = fields.map(|field| (field, system.fields[field].bits())).collect();
        let row = |index: usize| (skeleton.unpack(states[index]), leaf_of[key_of[index] as usize]);
        Diagram::from_rows(&layout, leaves, states.len(), row, budget)
    }
}

impl Winning for WinningZones {
    fn needs(&self, state: &[u32]) -> Needs {
        let arena = &self.arena;
        arena.locate(state).map_or(Needs::new(), |location| {
            needs(arena, &self.sets[location as usize], state, &arena.system.bounds())
        })
    }

    fn reach(&self, budget: &Budget) -> Result<(), Stop> {
        self.reached(budget).map(drop)
    }

    fn count(&self, budget: &Budget) -> Result<BigUint, Stop> {
        self.reached(budget)?.count(&self.arena, budget)
    }

    fn control(&self, budget: &Budget) -> Result<Vec<Control>, Stop> {
        control(&self.arena, &self.sets, Some(self.reached(budget)?), budget)
    }

    fn possible_control(&self, budget: &Budget) -> Result<Option<Vec<Control>>, Stop> {
        control(&self.arena, &self.sets, None, budget).map(Some)
    }

    fn longest_wait(&self, position: &Position) -> Option<u32> {
        let point =
            Point::at(&self.arena, position).filter(|point| self.arena.delays(point.location))?;
        let ticks = point.longest_stay(&self.sets[point.location as usize])?;
        Some(ticks.try_into().unwrap_or(u32::MAX))
    }

    fn guards(&self, work: u64, budget: &Budget) -> Result<Guards, Stop> {
        // Rules that lean on how several counters are tied together take far longer to verify.
        let reached = match has_competing_deadlines(&self.arena.system) {
            true => None,
            false => budget.attempt(work / 2, |budget| self.reached(budget))?,
        };
        guards(&self.arena, &self.sets, reached, work, budget)
    }

    fn decision(&self, budget: &Budget) -> Result<Decision, Stop> {
        let mut sets = Sets::new(budget);
        let states = 0..self.arena.skeleton.states() as u32;
        let rows = states.map(|state| Ok((state, self.of_state(state, &mut sets)?)));
        let rows = rows.collect::<Result<_, Stop>>()?;
        self.diagram(rows, |set| self.arena.clocks.comparisons(&set, &self.arena.system), budget)
            .map(Decision::Zones)
    }

    fn commands(&self, budget: &Budget) -> Result<Diagram<Choices>, Stop> {
        let (arena, mut sets) = (&self.arena, Sets::new(budget));
        let mut found = commands(arena, &self.sets, budget)?;
        let mut rows = Vec::new();
        for state in 0..arena.skeleton.states() as u32 {
            let mut own = found.remove(&state).unwrap_or_default();
            if let Some(stale) = arena.stale_twin(state).and_then(|twin| found.remove(&twin))
                && stale != own
            {
                let fresh = arena.fresh(state, &mut sets);
                for (_, condition) in &mut own {
                    *condition = sets.intersection(condition, &fresh)?;
                }
                own.extend(stale);
            }
            rows.extend((!own.is_empty()).then_some((state, own)));
        }
        let choice = |(command, condition): (_, Set)| {
            (arena.clocks.comparisons(&condition, &arena.system), command)
        };
        self.diagram(rows, |conditions| conditions.into_iter().map(choice).collect(), budget)
    }
}
