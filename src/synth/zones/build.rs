//! Builds the [`Arena`] of a system from its skeleton, the same system with no bounds on its events.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::arena::{Action, Arena, Edge, Location, Rows, Ticks, Timing};
use super::clocks::{ClockKind, ClockTable};
use super::sets::{Clock, Clocks, Federation, Set, Sets, UNBOUNDED};
use crate::budget::{Budget, Stop};
use crate::lower::memory::make_room;
use crate::lower::{FieldKind, Graph, REFUSED, System, Timer};
use crate::model::{Atom, EventId, Expr, Model};

/// In nominal nanoseconds.
const WORK_PER_EDGE: u64 = 70;

impl Arena {
    pub fn new(system: &Arc<System>, budget: &Budget) -> Result<Self, Stop> {
        refuse_pauses(system)?;
        let skeleton = Graph::explore(&without_bounds(system), budget)?;
        budget.charge(super::odds::charge(system));
        budget.reserve(skeleton.transitions() * (size_of::<Edge>() + size_of::<Location>()))?;
        let arena = Self {
            system: system.clone(),
            clocks: ClockTable::new(system),
            skeleton,
            twins: Vec::new(),
            actions: Vec::new(),
            timings: Vec::new(),
            timing_of: Vec::new(),
            ticks: Vec::new(),
            goals: Vec::new(),
            edges: Rows { starts: vec![0], items: Vec::new() },
            sources: Rows { starts: Vec::new(), items: Vec::new() },
        };
        let (timings, actions, eligible_from) = Default::default();
        let mut builder =
            Builder { arena, sets: Sets::new(budget), timings, actions, eligible_from };
        builder.add_locations()?;
        for location in 0..builder.arena.timing_of.len() as Location {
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

/// With no room in their timers, all dwell times are up at once.
fn without_bounds(system: &System) -> System {
    let mut model = Model::clone(&system.model);
    model.events.iter_mut().for_each(|event| (event.lower, event.upper) = (0, None));
    let mut skeleton = System { model: Arc::new(model), ..system.clone() };
    let timers =
        skeleton.fields.iter_mut().filter(|field| matches!(field.kind, FieldKind::Elapsed(_)));
    timers.for_each(|field| field.max = 0);
    skeleton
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
    timings: FxHashMap<Clocks, u32>,
    actions: FxHashMap<(EventId, Clocks, Set), u32>,
    /// Where each timer has reached its lower bound.
    eligible_from: FxHashMap<Clock, Set>,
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
        for location in locations {
            let arena = &self.arena;
            let state = arena.skeleton_state(location);
            let enabled = arena.skeleton.moves(state);
            let dwelling = (0..holding.len()).filter(|&dwell| holding[dwell][state as usize]);
            let waiting = (0..met.len()).filter(|&deadline| !met[deadline].at(arena, location));
            let mut running: Clocks = (enabled.filter_map(|(event, _)| arena.clocks.timer(event)))
                .chain(dwelling.map(|dwell| arena.clocks.dwell(dwell)))
                .chain(waiting.map(|deadline| arena.clocks.counter(deadline)))
                .collect();
            running.sort_unstable();
            self.sets.spend(WORK_PER_EDGE)?;
            let timing = self.timing(running);
            self.arena.timing_of.push(timing);
        }
        Ok(())
    }

    fn timing(&mut self, running: Clocks) -> u32 {
        if let Some(&known) = self.timings.get(&running) {
            return known;
        }
        let Self { arena, sets, .. } = self;
        let upper = |&clock: &Clock| match arena.clocks.kind(clock) {
            ClockKind::Timer(timer) => Some((clock, i64::from(arena.system.upper(timer)?))),
            ClockKind::Counter(_) => None,
        };
        let uppers: Vec<_> = running.iter().filter_map(upper).collect();
        let mut below = |margin: i64| {
            sets.store(Federation::of_ranges(
                uppers.iter().map(|&(x, upper)| (x, 0, upper - margin)),
            ))
        };
        let (invariant, patient) = (below(0), below(1));
        let due =
            |&(x, upper): &(Clock, i64)| sets.store(Federation::of_ranges([(x, upper, UNBOUNDED)]));
        let due = uppers.iter().map(due).collect();
        arena.timings.push(Timing { running: running.clone(), due, invariant, patient });
        self.timings.insert(running, arena.timings.len() as u32 - 1);
        arena.timings.len() as u32 - 1
    }

    fn add_edges(&mut self, location: Location, budget: &Budget) -> Result<(), Stop> {
        let model = self.arena.system.model.clone();
        let state = self.arena.skeleton_state(location);
        let moves: Vec<_> = self.arena.skeleton.moves(state).collect();
        self.sets.spend(moves.len() as u64 * WORK_PER_EDGE)?;
        make_room(&mut self.arena.edges.items, 2 * moves.len(), budget)?;
        let mut ticks = Ticks::Never;
        for (event, target) in moves {
            let dwelt = self.dwelt(location, event, target);
            if model.is_tick(event) {
                // A tick ends freshness, so of two twins only the stale one keeps still.
                let stays = self.arena.stale_twin(target).unwrap_or(target) == location
                    && self.resets(location, event, location).is_empty()
                    && dwelt.is_none();
                ticks = if stays { Ticks::Delay } else { Ticks::Edges };
                if stays {
                    continue;
                }
            }
            let mut eligible = self.eligible(location, event);
            if let Some(dwelt) = dwelt {
                let too_soon = self.sets.difference(&eligible, &dwelt)?;
                self.add_edge(location, event, too_soon, REFUSED)?;
                eligible = self.sets.intersection(&eligible, &dwelt)?;
            }
            let Some(stale) = self.arena.stale_twin(target) else {
                self.add_edge(location, event, eligible, target)?;
                continue;
            };
            let fresh = self.arrives_fresh(location, event, target);
            let guards = [
                self.sets.intersection(&eligible, &fresh)?,
                self.sets.difference(&eligible, &fresh)?,
            ];
            for (guard, target) in guards.into_iter().zip([target, stale]) {
                self.add_edge(location, event, guard, target)?;
            }
        }
        self.arena.ticks.push(ticks);
        self.arena.edges.starts.push(self.arena.edges.items.len());
        Ok(())
    }

    fn eligible(&mut self, location: Location, event: EventId) -> Set {
        let model = &self.arena.system.model;
        match self.arena.clocks.timer(event) {
            _ if model.is_tick(event) => self.arena.timing(location).patient.clone(),
            Some(timer) => self
                .eligible_from
                .entry(timer)
                .or_insert_with(|| {
                    let lower = model[event].lower.into();
                    self.sets.store(Federation::of_ranges([(timer, lower, UNBOUNDED)]))
                })
                .clone(),
            None => self.sets.everything.clone(),
        }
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

    /// The clocks that run at the target, and do not run on from the source.
    fn resets(&self, source: Location, event: EventId, target: Location) -> Clocks {
        if target == REFUSED {
            return Clocks::new();
        }
        let arena = &self.arena;
        let restarts = |clock| match arena.clocks.kind(clock) {
            ClockKind::Timer(own) => own == Timer::Event(event),
            ClockKind::Counter(deadline) => {
                !arena.system.deadlines[deadline].waits_on(event, false)
            }
        };
        let running = arena.timing(target).running.iter().copied();
        running.filter(|&clock| !arena.runs(clock, source) || restarts(clock)).collect()
    }

    /// Where the move leaves every event's timer at 0.
    fn arrives_fresh(&mut self, source: Location, event: EventId, target: Location) -> Set {
        let (arena, resets) = (&self.arena, self.resets(source, event, target));
        let model = &arena.system.model;
        let runs_on = |clock: &&Clock| match arena.clocks.kind(**clock) {
            ClockKind::Timer(Timer::Event(own)) => {
                model[own].default_timer() > 0 && !resets.contains(clock)
            }
            ClockKind::Timer(Timer::Dwell(_)) | ClockKind::Counter(_) => false,
        };
        let most = -i64::from(model.cost(event));
        let timers = arena.timing(target).running.iter().filter(runs_on);
        self.sets.store(Federation::of_ranges(timers.map(|&timer| (timer, 0, most))))
    }

    fn add_edge(
        &mut self,
        source: Location,
        event: EventId,
        guard: Set,
        target: Location,
    ) -> Result<(), Stop> {
        if guard.is_empty() {
            return Ok(());
        }
        let key = (event, self.resets(source, event, target), guard);
        let action = match self.actions.get(&key) {
            Some(&known) => known,
            None => {
                let (event, resets, guard) = key.clone();
                let unguarded = self.sets.difference(&self.sets.everything.clone(), &guard)?;
                let takes_time = self.arena.system.model.cost(event) > 0;
                let action = self.arena.actions.len() as u32;
                self.arena.actions.push(Action { event, guard, unguarded, takes_time, resets });
                self.actions.insert(key, action);
                action
            }
        };
        self.arena.edges.items.push(Edge { action, target });
        Ok(())
    }
}
