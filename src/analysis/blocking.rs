//! Whether a run that can no longer reach a marked state comes to a halt, or can go on for ever.

use rustc_hash::FxHashMap;

use super::words::event_name;
use crate::lower::{Position, Step, System};
use crate::model::{EventId, Model};

/// The question is left open once the states that were visited have this many fields together.
const MOST_FIELDS: usize = 200_000;
const MOST_NAMED: usize = 4;

pub enum Blocking {
    /// After these events, of which there may be none, at most time passes.
    Deadlock(Vec<EventId>),
    /// These events can happen again and again.
    Livelock(Vec<EventId>),
}

/// An event, or `None` for a wait, with the state that it leads to.
type Move = (Option<EventId>, Vec<u32>);

struct Visit {
    state: Vec<u32>,
    arrived_by: Option<EventId>,
    /// Those still to be tried, from the last.
    moves: Vec<Move>,
}

/// A wait lasts until some timer reaches a bound.
fn moves(system: &System, state: &[u32]) -> Vec<Move> {
    let position = Position { state: state.to_vec(), counters: vec![0; system.deadlines.len()] };
    let moved = |event| match system.step(event, state) {
        Step::Moved(next) if system.model.is_tick(event) => {
            let quiet = position.quiet_ticks(system);
            Some((
                None,
                quiet.and_then(|it| Some(it.after(it.until_bound()?).state)).unwrap_or(next),
            ))
        }
        Step::Moved(next) => Some((Some(event), next)),
        _ => None,
    };
    system.model.event_ids().filter_map(moved).collect()
}

impl Blocking {
    /// Searches depth first from the state. It is a livelock if any run has events for ever.
    pub fn at(system: &System, state: Vec<u32>) -> Option<Self> {
        let mut path = vec![Visit { moves: moves(system, &state), state, arrived_by: None }];
        // The place of each state that is on the path.
        let mut places = FxHashMap::from_iter([(path[0].state.clone(), Some(0))]);
        let mut first_end = None;
        let events = |path: &[Visit]| Vec::from_iter(path.iter().filter_map(|it| it.arrived_by));
        while let Some(visit) = path.last_mut() {
            let Some((arrived_by, state)) = visit.moves.pop() else {
                first_end.get_or_insert_with(|| events(&path));
                places.extend(path.pop().map(|visit| (visit.state, None)));
                continue;
            };
            match places.get(&state) {
                Some(&Some(place)) => {
                    let cycle = [events(&path[place + 1..]), Vec::from_iter(arrived_by)].concat();
                    if !cycle.is_empty() {
                        return Some(Self::Livelock(cycle));
                    }
                }
                Some(None) => {}
                None if places.len() * system.fields.len() > MOST_FIELDS => return None,
                None => {
                    places.insert(state.clone(), Some(path.len()));
                    path.push(Visit { moves: moves(system, &state), state, arrived_by });
                }
            }
        }
        first_end.map(Self::Deadlock)
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Deadlock(_) => "deadlock",
            Self::Livelock(_) => "livelock",
        }
    }

    pub fn words(&self, model: &Model) -> String {
        let (Self::Deadlock(events) | Self::Livelock(events)) = self;
        let mut names: Vec<_> =
            events.iter().take(MOST_NAMED).map(|&it| event_name(model, it)).collect();
        names.extend((events.len() > MOST_NAMED).then(|| "…".into()));
        let (names, nothing) =
            (names.join(", "), if model.timed { "nothing but `tick`" } else { "nothing" });
        match self {
            Self::Deadlock(_) if events.is_empty() => {
                format!("it is a deadlock: {nothing} can happen there")
            }
            Self::Deadlock(_) => {
                format!("it ends in a deadlock: after {names}, {nothing} can happen")
            }
            Self::Livelock(_) => format!("it is a livelock: {names} can go on for ever"),
        }
    }
}
