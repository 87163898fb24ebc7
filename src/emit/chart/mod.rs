//! A run as an SVG timing chart: a lane for each component and for each deadline.

mod layout;
mod svg;

use crate::analysis::words::local_state;
use crate::analysis::{Occurrence, replay};
use crate::budget::Stop;
use crate::lower::{Run, Stretch, System};
use crate::model::{ComponentId, EventId};

/// A longer run is too wide to read.
const MOST_MOVES: usize = 2_000;

pub struct Chart<'a> {
    pub title: &'a str,
    pub system: &'a System,
    pub trace: &'a Run,
    /// Follows the trace, and is drawn as repeating.
    pub cycle: &'a Run,
    /// Comes last, and is drawn as refused.
    pub refused: Option<EventId>,
}

/// A stretch of a lane between two moments. Moment 0 is the start, and moment `n` the `n`th move,
/// which is one event or a long wait.
struct Bar {
    from: usize,
    to: usize,
    label: String,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Marked,
    Unmarked,
    /// A wait for a deadline, with the moment at which its bound is passed, if the run gets there.
    /// Inside a long wait that is a fraction.
    Wait {
        due: Option<f64>,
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
        let occurrences = self.occurrences()?;
        let refused = self.refused.map(|event| Stretch { event, times: 1 });
        let moves: Vec<_> = occurrences.iter().map(Occurrence::stretch).chain(refused).collect();
        let lanes = self.lanes(&occurrences, &moves);
        let positions = layout::positions(&self.system.model, &moves, &lanes);
        Ok(svg::draw(self, &moves, &lanes, &positions))
    }

    /// What happens at each moment. The ticks of a short wait have a moment each.
    fn occurrences(&self) -> Result<Vec<Occurrence>, Stop> {
        let stretches = [self.trace.stretches(), self.cycle.stretches()].concat();
        let singly = |step: Stretch| match step.is_long() {
            true => vec![step],
            false => vec![Stretch { times: 1, ..step }; step.times as usize],
        };
        let steps = replay(self.system, &stretches).flat_map(|step| singly(step.stretch()));
        let moves: Vec<_> = steps.take(MOST_MOVES + 1).collect();
        if moves.len() > MOST_MOVES {
            let events = self.trace.len() + self.cycle.len();
            return Err(Stop::TooLarge {
                what: format!("a chart of {events} events would be too wide to read"),
                advice: format!(
                    "draw a run of at most {MOST_MOVES} events; a long wait counts as one"
                ),
            });
        }
        Ok(replay(self.system, &moves).collect())
    }

    fn lanes(&self, occurrences: &[Occurrence], moves: &[Stretch]) -> Vec<Lane> {
        let (system, model) = (self.system, &self.system.model);
        let end = moves.len() + 1;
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
                lane.bars.push(self.wait(index, moves, 0, end));
            }
        }
        for (moment, occurrence) in (1..).zip(occurrences) {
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
                    lane.bars.push(self.wait(index, moves, moment, end));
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

    fn wait(&self, deadline: usize, moves: &[Stretch], from: usize, to: usize) -> Bar {
        let mut left = u64::from(self.system.deadlines[deadline].bound) + 1;
        let due = moves.iter().enumerate().skip(from).find_map(|(before, step)| {
            let ticks = u64::from(self.system.model.cost(step.event)) * step.times;
            let due = (left <= ticks).then(|| before as f64 + left as f64 / ticks as f64);
            left = left.saturating_sub(ticks);
            due
        });
        Bar { from, to, label: self.waited(deadline, 0), kind: Kind::Wait { due } }
    }

    fn waited(&self, deadline: usize, ticks: u32) -> String {
        format!("{ticks} of {}", self.system.deadlines[deadline].bound)
    }
}
