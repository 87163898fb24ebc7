//! A run as a table: when each event happens, and what it changes.

use std::collections::VecDeque;

use super::{called, table, value};
use crate::analysis::{Occurrence, replay};
use crate::lower::{Run, Stretch, System};
use crate::model::EventId;

/// A long run shows this many rows from each of its ends.
const ROWS_AT_EACH_END: usize = 100;

pub struct Timeline<'a> {
    pub system: &'a System,
    /// Only the last may be a move that the system refuses.
    pub events: &'a Run,
    /// The indices of the events at which the remark may change within a wait, in any order.
    pub cuts: Vec<u64>,
    /// The deadlines whose waits are followed.
    pub deadlines: Vec<usize>,
    /// A remark on the step that begins at this index, and its move unless that is refused. May be empty.
    pub remark: &'a dyn Fn(u64, Option<&Occurrence>) -> String,
}

#[derive(Default)]
struct Row {
    /// The clock after the event.
    clock: u64,
    event: Option<EventId>,
    repeats: u64,
    changes: String,
    notes: String,
}

impl Timeline<'_> {
    pub fn table(&self) -> String {
        let model = &self.system.model;
        let time = if model.tick_micros.is_some() { "time" } else { "" };
        let heading = [if model.timed { "tick" } else { "step" }, time, "event", "state", ""];
        let mut lines = vec![heading.map(String::from)];
        let (rows, skipped) = self.rows();
        for (index, row) in rows.into_iter().enumerate() {
            if index == ROWS_AT_EACH_END && skipped > 0 {
                let gap = format!("({skipped} events not shown)");
                lines.push([String::new(), String::new(), "...".into(), gap, String::new()]);
            }
            let event = match (row.event, row.repeats) {
                (None, _) => "(start)".into(),
                (Some(event), 1) => model[event].name.clone(),
                (Some(event), repeats) => format!("{} x {repeats}", model[event].name),
            };
            let time = model.real_time(row.clock).unwrap_or_default();
            lines.push([row.clock.to_string(), time, event, row.changes, row.notes]);
        }
        // The start names every component, and would push all the notes far to the right.
        let start = std::mem::take(&mut lines[1][3]);
        let widest = lines.iter().map(|line| line[3].len()).max().unwrap_or(0).max(24);
        if start.len() <= widest {
            lines[1][3] = start;
            return table(&lines, 2);
        }
        format!("  from {start}\n{}", table(&lines, 2))
    }

    /// The rows, and how many events are left out in their middle.
    fn rows(&self) -> (VecDeque<Row>, u64) {
        let system = self.system;
        let initial = system.initial();
        let waiting = |&deadline: &usize| !system.holds(&system.deadlines[deadline].met, &initial);
        let notes: Vec<_> = (self.deadlines.iter().copied().filter(waiting))
            .map(|deadline| self.about(deadline, "the wait begins"))
            .collect();
        let changes = self.changes(None, &initial);
        let mut rows = VecDeque::from([Row { changes, notes: notes.join("; "), ..Row::default() }]);
        let (mut clock, mut skipped) = (0, 0);
        let mut cuts = self.cuts.clone();
        cuts.sort_unstable();
        let stretches = self.events.cut_at(&cuts);
        let (mut occurrences, mut index) = (replay(system, &stretches), 0);
        while let Some(last) = self.events.last().filter(|_| index < self.events.len()) {
            let occurrence = occurrences.next();
            let refused = Stretch { event: last, times: self.events.len() - index };
            let Stretch { event, times } = occurrence.as_ref().map_or(refused, Occurrence::stretch);
            clock += u64::from(system.model.cost(event)) * times;
            let mut notes = vec![(self.remark)(index, occurrence.as_ref())];
            notes.extend(occurrence.iter().flat_map(|occurrence| self.waits(occurrence)));
            notes.retain(|note| !note.is_empty());
            let notes = notes.join("; ");
            let changes = occurrence.map_or(String::new(), |occurrence| {
                self.changes(Some(&occurrence.from.state), &occurrence.to.state)
            });
            match rows.back_mut() {
                Some(last)
                    if (last.event, &last.notes) == (Some(event), &notes)
                        && changes.is_empty()
                        && last.changes.is_empty() =>
                {
                    (last.clock, last.repeats) = (clock, last.repeats + times);
                }
                _ => rows.push_back(Row {
                    clock,
                    event: Some(event),
                    repeats: times,
                    changes,
                    notes,
                }),
            }
            index += times;
            if rows.len() > 2 * ROWS_AT_EACH_END {
                skipped += rows.remove(ROWS_AT_EACH_END).map_or(0, |row| row.repeats);
            }
        }
        (rows, skipped)
    }

    /// The activities and variables that differ; with no state before, all that could.
    fn changes(&self, before: Option<&[u32]>, after: &[u32]) -> String {
        let system = self.system;
        let differs = |field: usize| match before {
            Some(before) => before[field] != after[field],
            None => system.fields[field].max > 0,
        };
        let mut changes = Vec::new();
        for id in system.model.component_ids() {
            let component = &system.model[id];
            if differs(system.location_field(id)) {
                let state = &component.states[system.location(id, after).index()];
                changes.push(format!("{}.{}", component.name, state.name));
            }
            for &variable in component
                .variables
                .iter()
                .filter(|&&id| system.model.is_written(id) && differs(system.variable_field(id)))
            {
                let name = &system.model[variable].name;
                changes.push(format!("{name} = {}", value(system, variable, after)));
            }
        }
        changes.join(", ")
    }

    fn waits(&self, occurrence: &Occurrence) -> Vec<String> {
        let system = self.system;
        let describe = |&deadline: &usize| {
            let waited = || match occurrence.arriving[deadline] {
                most @ u32::MAX => format!("at least {}", system.model.count_of_time(most.into())),
                ticks => system.model.count_of_time(ticks.into()),
            };
            let news = [
                occurrence.misses(system, deadline).then(|| format!("late, at {}", waited())),
                occurrence.meets(system, deadline).then(|| format!("met after {}", waited())),
                occurrence.starts_wait(system, deadline).then(|| "the wait begins".into()),
            ];
            let news: Vec<String> = news.into_iter().flatten().collect();
            (!news.is_empty()).then(|| self.about(deadline, &news.join(", ")))
        };
        self.deadlines.iter().filter_map(describe).collect()
    }

    fn about(&self, deadline: usize, news: &str) -> String {
        match self.deadlines.len() {
            1 => news.into(),
            _ => format!(
                "{}: {news}",
                called(&self.system.model, self.system.deadlines[deadline].requirement)
            ),
        }
    }
}
