//! The tables of all that counts ticks: timers, waits and deadlines.

use super::bytecode::Bytecode;
use super::describe;
use super::reasons::Reasons;
use super::storage::Storage;
use super::table::{Kind, Table};
use crate::lower::{Deadline, System, Timer};
use crate::model::{EventId, Expr};

pub struct ClockTables {
    pub timers: Table,
    waits: Table,
    deadlines: Table,
    heartbeats: Table,
}

struct Builder<'a, 'b> {
    system: &'a System,
    storage: &'a Storage,
    reasons: &'a Reasons<'a>,
    bytecode: &'a mut Bytecode<'b>,
}

impl ClockTables {
    pub fn new(
        system: &System,
        storage: &Storage,
        reasons: &Reasons,
        bytecode: &mut Bytecode,
    ) -> Self {
        let mut builder = Builder { system, storage, reasons, bytecode };
        Self {
            timers: builder.timers(),
            waits: builder.waits(),
            deadlines: builder.deadlines(),
            heartbeats: builder.heartbeats(),
        }
    }

    pub fn into_tables(self) -> [Table; 4] {
        [self.timers, self.waits, self.deadlines, self.heartbeats]
    }
}

impl Builder<'_, '_> {
    fn timers(&mut self) -> Table {
        let (system, model) = (self.system, &*self.system.model);
        // Without these, a timer just follows the edges of its event, which are quicker to search.
        let has_conditions =
            !system.dwells.is_empty() || model.events.iter().any(|e| e.can_pause());
        let mut timers = Table::new(
            ("timers", "timer"),
            match has_conditions {
                true => {
                    "Each counts the ticks for which an event has been on its way, or a condition has held."
                }
                false => {
                    "Each counts the ticks for which the plants have had an edge for its event."
                }
            },
            &[
                ("event", Kind::Index, "the event that starts it again"),
                ("field", Kind::Index, "the field that holds the count"),
                ("lower", Kind::Field, "where the waiting is over"),
                ("most", Kind::Field, "where the count stops"),
                ("urgent", Kind::Index, "1 if time stops there too, until the event happens"),
                ("runs", Kind::Index, "the expression under which it counts"),
                ("kept", Kind::Index, "the one under which it keeps its count"),
            ],
        );
        for timer in system.timers() {
            let Some(field) = self.storage.find(system.timer_field(timer)) else { continue };
            let most = system.timer_max(timer);
            let (event, lower, note) = match timer {
                Timer::Event(id) if system.moves[id.index()].plants.is_empty() => continue,
                Timer::Event(id) => (Some(id), model[id].lower, describe::event(&model[id])),
                Timer::Dwell(id) => (None, most, model[id].title().to_owned()),
            };
            let [runs, kept] = match has_conditions {
                true => self.conditions(timer).map(|condition| self.bytecode.add(&condition)),
                false => [0, 0],
            };
            let (event, urgent) =
                (self.event(event.as_ref()), system.upper(timer).is_some().into());
            timers.push([event, field, lower.into(), most.into(), urgent, runs, kept], note);
        }
        if !has_conditions {
            timers.drop_columns(&["runs", "kept"]);
        }
        if !model.timed {
            timers.drop_columns(&["lower", "urgent"]);
        }
        timers
    }

    /// `System::is_running` and `System::keeps_value`, as expressions.
    fn conditions(&self, timer: Timer) -> [Expr; 2] {
        let model = &self.system.model;
        let event = match timer {
            Timer::Event(event) => event,
            Timer::Dwell(id) => return [(); 2].map(|()| self.system.dwell(id).condition.clone()),
        };
        let enabled = Expr::all(self.system.moves[event.index()].plants.iter().map(|&plant| {
            let edges = model[plant].edges_on(event).iter();
            Expr::any(
                edges.map(|edge| Expr::all([Expr::at(plant, edge.source), edge.guard.clone()])),
            )
        }));
        let paused = &model[event].paused;
        [
            Expr::all([enabled.clone(), paused.clone().negated()]),
            Expr::any([enabled, paused.clone()]),
        ]
    }

    /// A list of events takes several rows, which run in turn: the responses, then the triggers.
    fn waits(&mut self) -> Table {
        let mut waits = Table::new(
            ("waits", "wait"),
            "The deadlines that only run at times. The count of events stands for none.",
            &[
                ("field", Kind::Index, "the field that is 1 while it runs"),
                ("trigger", Kind::Index, "the event that starts it"),
                ("response", Kind::Index, "the event that ends it"),
                ("ends", Kind::Index, "the expression that ends it"),
            ],
        );
        let system = self.system;
        for deadline in &system.deadlines {
            let Some(wait) = &deadline.wait else { continue };
            let field = self.storage.position(system.waiting_field(deadline.requirement));
            let ends = self.bytecode.add(&wait.ends);
            let first_trigger = deadline.responses.len().saturating_sub(1);
            for row in 0..first_trigger + wait.triggers.len().max(1) {
                let trigger = row.checked_sub(first_trigger).and_then(|n| wait.triggers.get(n));
                let (trigger, response) =
                    (self.event(trigger), self.event(deadline.responses.get(row)));
                waits.push(
                    [field, trigger, response, ends],
                    system.model[deadline.requirement].title(),
                );
            }
        }
        waits
    }

    fn deadlines(&mut self) -> Table {
        let mut deadlines = Table::new(
            ("deadlines", "counter"),
            "One row for each counter of slack.",
            &[
                ("bound", Kind::Slack, "the slack that meeting it restores"),
                ("met", Kind::Index, "the expression that meets it"),
                ("response", Kind::Index, "an event that does too, or the count of events"),
                ("reason", Kind::Index, "why a move that misses it is refused"),
            ],
        );
        let system = self.system;
        for deadline in &system.deadlines {
            let met = self.bytecode.add(&deadline.met);
            deadlines.push(
                [
                    deadline.bound.into(),
                    met,
                    self.event(heartbeats(deadline).next()),
                    self.reasons.of_rule(deadline.requirement),
                ],
                system.model[deadline.requirement].title(),
            );
        }
        deadlines
    }

    fn heartbeats(&self) -> Table {
        let mut table = Table::new(
            ("heartbeats", "heartbeat"),
            "Further events that meet a deadline and start its next wait at once.",
            &[("deadline", Kind::Index, "the deadline"), ("event", Kind::Index, "the event")],
        );
        for (row, deadline) in (0..).zip(&self.system.deadlines) {
            for &event in heartbeats(deadline).skip(1) {
                table.push([row, event.0.into()], &self.system.model[event].name);
            }
        }
        table
    }

    fn event(&self, event: Option<&EventId>) -> i64 {
        event.map_or(self.system.model.events.len() as i64, |event| event.0.into())
    }
}

/// The responses that are triggers too. After any other the wait is over, so `met` holds.
fn heartbeats(deadline: &Deadline) -> impl Iterator<Item = &EventId> {
    let triggers = deadline.wait.iter().flat_map(|wait| &wait.triggers);
    triggers.filter(|&&event| deadline.is_response(event))
}
