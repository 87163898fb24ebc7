//! The commands to force, location by location.
//!
//! Forcing starts where no timer is due, and takes no time. So on the way only a timer with an upper
//! bound of 0 can fall due, which the location tells. All others are *patient*, below their upper
//! bounds, and what a set says of points that are not patient does not matter.

use rustc_hash::FxHashMap;

use super::arena::{Arena, Edge, Location, Ticks};
use super::clocks::ClockKind;
use super::separation::{Partition, Separator};
use super::sets::{Clock, Clocks, Federation, Set, UNBOUNDED, Zone, clocks_of_either};
use super::step::Stepper;
use crate::budget::{Budget, Stop};
use crate::model::EventId;
use crate::synth::policy::{Forcing, Instant, lowering_commands};

pub struct Patient<'a> {
    pub stepper: Stepper<'a>,
    winning: &'a [Set],
    ranges: FxHashMap<Clocks, Set>,
    /// The guard of each action of `tick`, without the bounds that all patient points keep.
    guards: FxHashMap<u32, Set>,
}

/// For each location in which forcing can be needed: commands, each with its condition.
/// The first whose condition holds is the one to issue.
pub fn commands(
    arena: &Arena,
    winning: &[Set],
    budget: &Budget,
) -> Result<FxHashMap<Location, Partition>, Stop> {
    let mut patient = Patient::new(arena, winning, budget);
    let locations = arena.locations().filter(|&location| !winning[location as usize].is_empty());
    let forcing = lowering_commands(&mut patient, &arena.system.model, locations)?;
    let (mut separator, mut known) = (Separator::default(), FxHashMap::default());
    let mut found = FxHashMap::default();
    for Forcing { place: location, ticking, commands } in forcing {
        let key = (ticking, commands);
        if !known.contains_key(&key) {
            let first_choices = patient.first_choices(&key.0, &key.1)?;
            let conditions = separator.conditions(first_choices, &mut patient.stepper.sets)?;
            known.insert(key.clone(), conditions);
        }
        found.extend((!known[&key].is_empty()).then(|| (location, known[&key].clone())));
    }
    Ok(found)
}

impl<'a> Patient<'a> {
    pub fn new(arena: &'a Arena, winning: &'a [Set], budget: &Budget) -> Self {
        let stepper = Stepper::new(arena, &arena.system.written_bounds(), budget);
        let (ranges, guards) = Default::default();
        Self { stepper, winning, ranges, guards }
    }

    /// The greatest value of the clock at a patient point.
    fn most(&self, clock: Clock) -> i64 {
        let arena = self.stepper.arena;
        let upper = match arena.clocks.kind(clock) {
            ClockKind::Timer(timer) => arena.system.upper(timer),
            ClockKind::Counter(_) => None,
        };
        upper.map_or(UNBOUNDED, |upper| upper.saturating_sub(1).into())
    }

    /// The patient points, over only the clocks of these sets.
    pub fn points<'s>(&mut self, sets: impl IntoIterator<Item = &'s Set>) -> Set {
        let clocks =
            sets.into_iter().fold(Clocks::new(), |all, set| clocks_of_either(&all, set.clocks()));
        if let Some(known) = self.ranges.get(&clocks) {
            return known.clone();
        }
        let ranges = Federation::of_ranges(clocks.iter().map(|&x| (x, 0, self.most(x))));
        self.ranges.entry(clocks).or_insert(self.stepper.sets.store(ranges)).clone()
    }

    fn guard_of_tick(&mut self, edge: Edge) -> Set {
        if let Some(known) = self.guards.get(&edge.action) {
            return known.clone();
        }
        let guard = &self.stepper.arena.action(edge).guard;
        let clocks = guard.clocks();
        let loosened = guard.zones().iter().filter_map(|zone| {
            let mut bounds = zone.constraints();
            bounds.retain(|&(x, y, bound)| x == 0 || y != 0 || bound < self.most(clocks[x - 1]));
            Zone::of(clocks.len(), bounds)
        });
        let loosened = self.stepper.sets.store(Federation::new(clocks.into(), loosened.collect()));
        self.guards.entry(edge.action).or_insert(loosened).clone()
    }

    /// For each command, the patient points at which `tick` is not allowed and it comes first.
    fn first_choices(
        &mut self,
        ticking: &Set,
        commands: &[(EventId, Set)],
    ) -> Result<Partition, Stop> {
        let mut partition = Partition::new();
        if commands.iter().all(|(command, _)| *command == commands[0].0) {
            return Ok(commands.iter().take(1).cloned().collect());
        }
        let patient = self.points(commands.iter().map(|(_, set)| set).chain([ticking]));
        let (sets, mut earlier) = (&mut self.stepper.sets, ticking.clone());
        for (command, set) in commands {
            let own = sets.intersection(set, &patient)?;
            let own = sets.difference(&own, &earlier)?;
            match partition.iter_mut().find(|(other, _)| other == command) {
                Some((_, points)) => *points = sets.union(points, &own)?,
                None => partition.push((*command, own)),
            }
            earlier = sets.union(&earlier, set)?;
        }
        Ok(partition)
    }
}

impl Instant for Patient<'_> {
    type Set = Set;
    type Move = Edge;

    fn moves(&self, location: Location) -> Vec<(EventId, Location, Edge)> {
        let arena = self.stepper.arena;
        let moves = arena.moves(location).map(|edge| (arena.action(edge).event, edge.target, edge));
        moves.filter(|&(_, target, _)| !self.winning[target as usize].is_empty()).collect()
    }

    fn winning(&self, location: Location) -> Set {
        self.winning[location as usize].clone()
    }

    fn ticking(&mut self, location: Location) -> Result<Option<Set>, Stop> {
        let arena = self.stepper.arena;
        match arena.ticks[location as usize] {
            Ticks::Never => return Ok(None),
            _ if arena.urgency(location).patient.is_empty() => return Ok(None),
            Ticks::Delay => {
                return self.stepper.sets.before_tick(&self.winning[location as usize]).map(Some);
            }
            Ticks::Edges => {}
        }
        let mut allowed = self.nothing();
        for edge in arena.moves(location).filter(|&edge| arena.action(edge).takes_time) {
            let after = &self.winning[edge.target as usize];
            let (leading, guard) =
                (self.stepper.leading_to(location, edge, after)?, self.guard_of_tick(edge));
            let leading = self.intersection(&leading, &guard)?;
            allowed = self.union(&allowed, &leading)?;
        }
        Ok(Some(allowed))
    }

    fn before(&mut self, location: Location, edge: Edge, set: &Set) -> Result<Set, Stop> {
        self.stepper.before(location, edge, set)
    }

    fn unguarded(&self, edge: Edge) -> Set {
        self.stepper.arena.action(edge).unguarded.clone()
    }

    fn nothing(&self) -> Set {
        self.stepper.sets.nothing.clone()
    }

    fn union(&mut self, left: &Set, right: &Set) -> Result<Set, Stop> {
        self.stepper.sets.union(left, right)
    }

    fn intersection(&mut self, left: &Set, right: &Set) -> Result<Set, Stop> {
        self.stepper.sets.intersection(left, right)
    }

    fn contains(&mut self, outer: &Set, inner: &Set) -> Result<bool, Stop> {
        if outer == inner || inner.is_empty() {
            return Ok(true);
        }
        let patient = self.points([outer, inner]);
        let inner = self.intersection(inner, &patient)?;
        self.stepper.sets.contains(outer, &inner)
    }
}
