//! Whether a run that can no longer reach a marked state comes to a halt, or can go on for ever.

use rustc_hash::FxHashMap;

use super::words::event_name;
use crate::lower::{Position, Step, System};
use crate::model::{EventId, Model};

/// The moves that are followed before the question is left open.
const MOST_MOVES: usize = 10_000;
const MOST_NAMED: usize = 4;

pub enum Blocking {
    /// After these events, of which there may be none, at most time passes.
    Deadlock(Vec<EventId>),
    /// These events can happen again and again.
    Livelock(Vec<EventId>),
}

impl Blocking {
    /// Follows one run from the state, which takes an event whenever it can.
    pub fn at(system: &System, state: Vec<u32>) -> Option<Self> {
        let model = &system.model;
        let mut position = Position { state, counters: vec![0; system.deadlines.len()] };
        let (mut events, mut seen) = (Vec::new(), FxHashMap::default());
        for _ in 0..MOST_MOVES {
            if let Some(from) = seen.insert(position.state.clone(), events.len()) {
                let cycle = events.split_off(from);
                return Some(if cycle.is_empty() {
                    Self::Deadlock(events)
                } else {
                    Self::Livelock(cycle)
                });
            }
            let moved = |event| match system.step(event, &position.state) {
                Step::Moved(next) => Some((event, next)),
                _ => None,
            };
            let mut others = model.event_ids().filter(|&event| !model.is_tick(event));
            position.state = match (others.find_map(moved), model.tick().and_then(moved)) {
                (Some((event, next)), _) => {
                    events.push(event);
                    next
                }
                (None, Some((_, next))) => {
                    let quiet = position.quiet_ticks(system);
                    quiet.and_then(|it| Some(it.after(it.until_bound()?).state)).unwrap_or(next)
                }
                (None, None) => return Some(Self::Deadlock(events)),
            };
        }
        None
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
