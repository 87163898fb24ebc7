//! A run as an SVG timing chart: a lane for each component and for each deadline.

mod layout;
mod svg;

use crate::analysis::replay;
use crate::analysis::words::local_state;
use crate::budget::Stop;
use crate::lower::System;
use crate::model::{ComponentId, EventId};

/// A longer run is too wide to read.
const MOST_MOVES: usize = 2_000;

pub struct Chart<'a> {
    pub title: &'a str,
    pub system: &'a System,
    pub trace: &'a [EventId],
    /// Follows the trace, and is drawn as repeating.
    pub cycle: &'a [EventId],
    /// Comes last, and is drawn as refused.
    pub refused: Option<EventId>,
}

/// A stretch of a lane between two moments. Moment 0 is the start, and moment `n` the `n`th move.
struct Bar {
    from: usize,
    to: usize,
    label: String,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Marked,
    Unmarked,
    /// A wait for a deadline, with the moment at which its bound is passed, if the run gets there.
    Wait {
        due: Option<usize>,
    },
}

struct Lane {
    name: String,
    bars: Vec<Bar>,
}

impl Lane {
    /// The last bar, if it runs on to the moment `end`.
    fn open(&mut self, end: usize) -> Option<&mut Bar> {
        self.bars.last_mut().filter(|bar| bar.to == end)
    }
}

impl Chart<'_> {
    pub fn svg(&self) -> Result<String, Stop> {
        let events = [self.trace, self.cycle].concat();
        if events.len() > MOST_MOVES {
            return Err(Stop::TooLarge {
                what: format!("a chart of {} events would be too wide to read", events.len()),
                advice: format!("draw a run of at most {MOST_MOVES} events"),
            });
        }
        let lanes = self.lanes(&events);
        let moves: Vec<_> = events.into_iter().chain(self.refused).collect();
        let positions = layout::positions(&self.system.model, &moves, &lanes);
        Ok(svg::draw(self, &moves, &lanes, &positions))
    }

    fn lanes(&self, events: &[EventId]) -> Vec<Lane> {
        let (system, model) = (self.system, &self.system.model);
        let end = events.len() + usize::from(self.refused.is_some()) + 1;
        let lane = |name: &str| Lane { name: name.into(), bars: Vec::new() };
        let mut components: Vec<_> =
            model.components.iter().map(|found| lane(&found.name)).collect();
        let mut deadlines: Vec<_> = system
            .deadlines
            .iter()
            .map(|deadline| lane(model[deadline.requirement].title()))
            .collect();
        let initial = system.initial();
        for (id, lane) in model.component_ids().zip(&mut components) {
            lane.bars.push(self.activity(id, &initial, 0, end));
        }
        for (index, lane) in deadlines.iter_mut().enumerate() {
            if !system.holds(&system.deadlines[index].met, &initial) {
                lane.bars.push(self.wait(index, events, 0, end));
            }
        }
        for (moment, occurrence) in (1..).zip(replay(system, events)) {
            for (id, lane) in model.component_ids().zip(&mut components) {
                let next = self.activity(id, &occurrence.to.state, moment, end);
                if let Some(bar) =
                    lane.open(end).filter(|bar| (&bar.label, bar.kind) != (&next.label, next.kind))
                {
                    bar.to = moment;
                    lane.bars.push(next);
                }
            }
            for (index, lane) in deadlines.iter_mut().enumerate() {
                if let Some(bar) = lane.open(end) {
                    bar.label = self.waited(index, occurrence.arriving[index]);
                    bar.to = if occurrence.meets(system, index) { moment } else { end };
                }
                if occurrence.starts_wait(system, index) {
                    lane.bars.push(self.wait(index, events, moment, end));
                }
            }
        }
        components.into_iter().chain(deadlines).collect()
    }

    fn activity(&self, id: ComponentId, state: &[u32], from: usize, to: usize) -> Bar {
        let at = &self.system.model[id].states[self.system.location(id, state).index()];
        let kind = if self.system.holds(&at.marked, state) { Kind::Marked } else { Kind::Unmarked };
        Bar { from, to, label: local_state(self.system, id, state), kind }
    }

    fn wait(&self, deadline: usize, events: &[EventId], from: usize, to: usize) -> Bar {
        let later = (1..).zip(events.iter().chain(&self.refused)).skip(from);
        let mut ticks = later.filter(|&(_, &event)| self.system.model.cost(event) > 0);
        let due =
            ticks.nth(self.system.deadlines[deadline].bound as usize).map(|(moment, _)| moment);
        Bar { from, to, label: self.waited(deadline, 0), kind: Kind::Wait { due } }
    }

    fn waited(&self, deadline: usize, ticks: u32) -> String {
        format!("{ticks} of {}", self.system.deadlines[deadline].bound)
    }
}
