//! Builds the [`Arena`] of a system from its skeleton, the same system with no bounds on its events.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::arena::{Action, Arena, Edge, Location, Rows, Shared, Ticks, Urgency};
use super::clocks::{ClockKind, ClockTable};
use super::permits::Permits;
use super::sets::{Clock, Clocks, Federation, Set, Sets, UNBOUNDED};
use crate::budget::{Budget, Stop};
use crate::lower::memory::make_room;
use crate::lower::{Graph, REFUSED, System};
use crate::model::{Atom, EventId, Expr};

/// In nominal nanoseconds.
const WORK_PER_EDGE: u64 = 20;
const WORK_PER_LOCATION: u64 = 250;

impl Arena {
    pub fn new(system: &Arc<System>, budget: &Budget) -> Result<Self, Stop> {
        refuse_pauses(system)?;
        let skeleton = Graph::explore(&system.skeleton(), budget)?;
        budget.charge(super::odds::charge(system));
        budget.reserve(skeleton.transitions() * (size_of::<Edge>() + size_of::<Location>()))?;
        let arena = Self {
            system: system.clone(),
            clocks: ClockTable::new(system),
            skeleton,
            twins: Vec::new(),
            actions: Vec::new(),
            running: Vec::new(),
            urgencies: Shared { values: Vec::new(), indices: Vec::new() },
            waits: Shared { values: Vec::new(), indices: Vec::new() },
            ticks: Vec::new(),
            unforced: FxHashMap::default(),
            goals: Vec::new(),
            edges: Rows { starts: vec![0], items: Vec::new() },
            sources: Rows { starts: Vec::new(), items: Vec::new() },
        };
        let (actions, plain_actions) = (FxHashMap::default(), vec![None; system.moves.len()]);
        let (permits, sets) = (Permits::new(&arena), Sets::new(budget));
        let mut builder = Builder { arena, sets, permits, actions, plain_actions };
        builder.add_locations()?;
        for location in 0..builder.arena.waits.indices.len() as Location {
            builder.add_edges(location, budget)?;
        }
        builder.arena.sources = sources(&builder.arena);
        Ok(builder.arena)
    }
}

/// A paused timer falls behind the others by any amount, and such sets are not zones.
fn refuse_pauses(system: &System) -> Result<(), Stop> {
    let Some(event) = system.pausing_timers().next() else { return Ok(()) };
    Err(Stop::TooLarge {
        what: format!(
            "the zone engine cannot pause a timer, and `{}` has `paused when`",
            system.model[event].name
        ),
        advice: "use `--engine auto`, which leaves such a model to the other engines".into(),
    })
}

fn sources(arena: &Arena) -> Rows<Location> {
    let mut starts = vec![0; arena.ticks.len() + 1];
    let moves =
        || arena.locations().flat_map(|from| arena.moves(from).map(move |edge| (from, edge)));
    moves().for_each(|(_, edge)| starts[edge.target as usize] += 1);
    (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
    let mut items = vec![0; starts[arena.ticks.len()]];
    for (source, edge) in moves() {
        starts[edge.target as usize] -= 1;
        items[starts[edge.target as usize]] = source;
    }
    Rows { starts, items }
}

/// A predicate in each state of the skeleton, with fresh timers and with others.
struct ByFreshness {
    fresh: Vec<bool>,
    /// Empty where the predicate does not read the timers.
    stale: Vec<bool>,
}

impl ByFreshness {
    fn new(skeleton: &Graph, predicate: &Expr) -> Self {
        let [fresh, stale] =
            [1, 0].map(|value| predicate.given(&|atom| (atom == Atom::Fresh).then_some(value)));
        let stale = if stale == fresh { Vec::new() } else { skeleton.evaluate(&stale) };
        Self { fresh: skeleton.evaluate(&fresh), stale }
    }

    fn differs(&self, state: u32) -> bool {
        self.stale.get(state as usize).is_some_and(|&stale| stale != self.fresh[state as usize])
    }

    fn at(&self, arena: &Arena, location: Location) -> bool {
        let state = arena.skeleton_state(location);
        self.fresh[state as usize] ^ (state != location && self.differs(state))
    }
}

struct Builder {
    arena: Arena,
    sets: Sets,
    permits: Permits,
    actions: FxHashMap<(EventId, Set), u32>,
    /// For each event, the action whose guard is just its lower bound.
    plain_actions: Vec<Option<u32>>,
}

impl Builder {
    fn add_locations(&mut self) -> Result<(), Stop> {
        let arena = &mut self.arena;
        let system = arena.system.clone();
        let evaluate = |predicate| ByFreshness::new(&arena.skeleton, predicate);
        let met: Vec<_> = system.deadlines.iter().map(|deadline| evaluate(&deadline.met)).collect();
        let goals: Vec<_> = system.goals.iter().map(|goal| evaluate(&goal.states)).collect();
        let can_age = |state| {
            arena.skeleton.moves(state).any(|(event, _)| system.model[event].default_timer() > 0)
        };
        arena.twins = (0..arena.skeleton.states() as u32)
            .filter(|&state| met.iter().chain(&goals).any(|it| it.differs(state)) && can_age(state))
            .collect();
        let locations = 0..(arena.skeleton.states() + arena.twins.len()) as Location;
        let in_goal = |goal: &ByFreshness| locations.clone().map(|at| goal.at(arena, at)).collect();
        arena.goals = goals.iter().map(in_goal).collect();
        let dwells = system.dwells.iter();
        let holding: Vec<_> = dwells.map(|it| arena.skeleton.evaluate(&it.condition)).collect();
        let (mut urgencies, mut waits) = (FxHashMap::default(), FxHashMap::default());
        for location in locations {
            self.sets.spend(WORK_PER_LOCATION)?;
            let Self { arena, sets, .. } = self;
            let state = arena.skeleton_state(location);
            let enabled = arena.skeleton.moves(state);
            let dwelling = (0..holding.len()).filter(|&dwell| holding[dwell][state as usize]);
            let timers: Vec<_> = (enabled.filter_map(|(event, _)| arena.clocks.timer(event)))
                .chain(dwelling.map(|dwell| arena.clocks.dwell(dwell)))
                .collect();
            let waiting = (0..met.len()).filter(|&deadline| !met[deadline].at(arena, location));
            let counters: Clocks = waiting.map(|deadline| arena.clocks.counter(deadline)).collect();
            let row = arena.running.len();
            arena.running.resize(row + arena.clocks.words(), 0);
            for clock in timers.iter().chain(&counters) {
                arena.running[row + clock.0 as usize / 64] |= 1 << (clock.0 % 64);
            }
            let upper = |&clock: &Clock| match arena.clocks.kind(clock) {
                ClockKind::Timer(timer) => Some((clock, i64::from(system.upper(timer)?))),
                ClockKind::Counter(_) => None,
            };
            let mut uppers: Vec<_> = timers.iter().filter_map(upper).collect();
            uppers.sort_unstable();
            share(&mut arena.urgencies, &mut urgencies, uppers, |uppers| urgency(uppers, sets));
            share(&mut arena.waits, &mut waits, counters, Clocks::clone);
        }
        Ok(())
    }

    fn add_edges(&mut self, location: Location, budget: &Budget) -> Result<(), Stop> {
        let state = self.arena.skeleton_state(location);
        let moves: Vec<_> = self.arena.skeleton.moves(state).collect();
        self.sets.spend(moves.len() as u64 * WORK_PER_EDGE)?;
        make_room(&mut self.arena.edges.items, 3 * moves.len(), budget)?;
        let mut ticks = Ticks::Never;
        for (event, target) in moves {
            let (dwelt, stale) =
                (self.dwelt(location, event, target), self.arena.stale_twin(target));
            let permitted = self.permitted(location, event, target)?;
            let mut eligible = if self.arena.system.model.is_tick(event) {
                let patient = self.arena.urgency(location).patient.clone();
                let forced = self.sets.difference(&patient, &permitted)?;
                let is_forced = !forced.is_empty();
                self.add_edge(event, forced, REFUSED)?;
                // A tick ends freshness, so of two twins only the stale one keeps still.
                let mut counters = self.arena.waits.values[self.arena.waits.index(location)].iter();
                let stays = stale.unwrap_or(target) == location
                    && counters.all(|&clock| self.arena.keeps_on(clock, location, event, location))
                    && dwelt.is_none();
                ticks = if stays { Ticks::Delay } else { Ticks::Edges };
                if stays {
                    self.arena.unforced.extend(is_forced.then_some((location, permitted)));
                    continue;
                }
                patient
            } else {
                let action = self.plain_action(event)?;
                if dwelt.is_none() && stale.is_none() && permitted.is_plainly_everything() {
                    self.arena.edges.items.push(Edge { action, target });
                    continue;
                }
                self.arena.actions[action as usize].guard.clone()
            };
            // No check asks where an `allow` refuses, so that gets no edge.
            eligible = self.sets.intersection(&eligible, &permitted)?;
            if let Some(dwelt) = dwelt {
                let too_soon = self.sets.difference(&eligible, &dwelt)?;
                self.add_edge(event, too_soon, REFUSED)?;
                eligible = self.sets.intersection(&eligible, &dwelt)?;
            }
            if let Some(stale) = stale {
                let fresh = self.arrives_fresh(location, event, target);
                let aged = self.sets.difference(&eligible, &fresh)?;
                self.add_edge(event, aged, stale)?;
                eligible = self.sets.intersection(&eligible, &fresh)?;
            }
            self.add_edge(event, eligible, target)?;
        }
        self.arena.ticks.push(ticks);
        self.arena.edges.starts.push(self.arena.edges.items.len());
        Ok(())
    }

    /// Where the rules of a supervisor let a move of the skeleton happen.
    fn permitted(
        &mut self,
        source: Location,
        event: EventId,
        target: Location,
    ) -> Result<Set, Stop> {
        match target {
            REFUSED => Ok(self.sets.everything.clone()),
            _ => self.permits.of(event, &self.arena, source, &mut self.sets),
        }
    }

    fn plain_action(&mut self, event: EventId) -> Result<u32, Stop> {
        if let Some(known) = self.plain_actions[event.index()] {
            return Ok(known);
        }
        let lower = self.arena.system.model[event].lower.into();
        let range = self.arena.clocks.timer(event).map(|timer| (timer, lower, UNBOUNDED));
        let guard = self.sets.store(Federation::of_ranges(range));
        let action = self.action(event, guard)?;
        self.arena.actions[action as usize].is_plain = true;
        Ok(*self.plain_actions[event.index()].insert(action))
    }

    /// Where every dwell time that the move must wait for is up. None if there is no such time.
    fn dwelt(&mut self, source: Location, event: EventId, target: Location) -> Option<Set> {
        let arena = &self.arena;
        let dwells = arena.system.dwells.iter().enumerate().filter(|_| target != REFUSED);
        let ranges = dwells.filter_map(|(index, dwell)| {
            let clock = arena.clocks.dwell(index);
            let delays =
                arena.runs(clock, source) && dwell.delays(event, !arena.runs(clock, target));
            delays.then_some((clock, dwell.ticks.into(), UNBOUNDED))
        });
        let ranges: Vec<_> = ranges.collect();
        (!ranges.is_empty()).then(|| self.sets.store(Federation::of_ranges(ranges)))
    }

    /// Where the move leaves every event's timer at 0.
    fn arrives_fresh(&mut self, source: Location, event: EventId, target: Location) -> Set {
        let (arena, model) = (&self.arena, &self.arena.system.model);
        let counting = model.event_ids().filter(|&own| model[own].default_timer() > 0);
        let timers = counting.filter_map(|own| arena.clocks.timer(own));
        let kept = timers.filter(|&timer| arena.keeps_on(timer, source, event, target));
        let most = -i64::from(model.cost(event));
        self.sets.store(Federation::of_ranges(kept.map(|timer| (timer, 0, most))))
    }

    fn add_edge(&mut self, event: EventId, guard: Set, target: Location) -> Result<(), Stop> {
        if !guard.is_empty() {
            let action = self.action(event, guard)?;
            self.arena.edges.items.push(Edge { action, target });
        }
        Ok(())
    }

    fn action(&mut self, event: EventId, guard: Set) -> Result<u32, Stop> {
        if let Some(&known) = self.actions.get(&(event, guard.clone())) {
            return Ok(known);
        }
        let unguarded = self.sets.complement(&guard)?;
        let takes_time = self.arena.system.model.cost(event) > 0;
        let action = self.arena.actions.len() as u32;
        self.actions.insert((event, guard.clone()), action);
        self.arena.actions.push(Action { event, guard, unguarded, is_plain: false, takes_time });
        Ok(action)
    }
}

/// Gives the next location the value for this key, which is made only once.
fn share<K: Hash + Eq, T>(
    shared: &mut Shared<T>,
    known: &mut FxHashMap<K, u32>,
    key: K,
    make: impl FnOnce(&K) -> T,
) {
    let index = known.entry(key).or_insert_with_key(|key| {
        shared.values.push(make(key));
        shared.values.len() as u32 - 1
    });
    shared.indices.push(*index);
}

fn urgency(uppers: &[(Clock, i64)], sets: &mut Sets) -> Urgency {
    let [invariant, patient] = [0, 1].map(|margin| {
        sets.store(Federation::of_ranges(uppers.iter().map(|&(x, upper)| (x, 0, upper - margin))))
    });
    let due =
        |&(x, upper): &(Clock, i64)| sets.store(Federation::of_ranges([(x, upper, UNBOUNDED)]));
    Urgency { due: uppers.iter().map(due).collect(), invariant, patient }
}
