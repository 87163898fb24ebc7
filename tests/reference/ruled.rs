//! The plant under a rules file: the product with a counter for each deadline that the rules read.

use super::Graph;
use super::moves::{State, unguarded};
use crate::support::Description;
use crate::support::description::{Form, Label, Predicate, Requirement, Term};
use crate::support::rules::{Condition, Line, Rules, Time};

/// It has an entry for each requirement, which stays false and 0 for all but deadlines.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ruled {
    pub state: State,
    /// It waits, or would if it were not silenced.
    armed: Vec<bool>,
    pub waiting: Vec<bool>,
    counters: Vec<u32>,
}

/// `written` has one first state. The graph is empty if the rules drop that, and None past `most` states.
pub fn under_rules(written: &Description, rules: &Rules, most: usize) -> Option<Graph<Ruled>> {
    let plant = unguarded(written);
    let mut read = vec![false; written.requirements.len()];
    for comparison in rules.clone().comparisons() {
        let Condition::Times(left, right, ..) = *comparison else { continue };
        for time in [Some(left), right] {
            if let Some(Time::Waited(id)) = time {
                read[id] = true;
            }
        }
    }
    let first = Ruled::arrive(written, State::initial(&plant), None, &read);
    let holds = |at: &Ruled, condition| at.holds(written, rules, condition);
    let is_kept =
        rules.lines.iter().all(|(line, it)| *line != Line::Initially || holds(&first, it));
    Graph::explore_up_to(most, is_kept.then_some(first), |from| {
        let mut moves = from.state.successors(&plant);
        moves.retain(|(label, to)| {
            let is_prohibitible =
                matches!(label, Label::Event(id) if written.events[*id].prohibitible);
            let refuses = |(id, requirement): (usize, &Requirement)| {
                let is_hold = matches!(requirement, Requirement::Dwell { holds: true, .. });
                is_prohibitible && !is_hold && from.state.breaks(written, id, *label, to)
            };
            !written.requirements.iter().enumerate().any(refuses)
                && rules.lines.iter().all(|(line, condition)| match line {
                    Line::Allow(events) => !events.contains(label) || holds(from, condition),
                    Line::Force => *label != Label::Tick || !holds(from, condition),
                    Line::Initially => true,
                })
        });
        let arrive = |(label, to)| (label, Ruled::arrive(written, to, Some((from, label)), &read));
        moves.into_iter().map(arrive).collect()
    })
}

impl Ruled {
    fn arrive(
        model: &Description,
        state: State,
        by: Option<(&Self, Label)>,
        read: &[bool],
    ) -> Self {
        let count = model.requirements.len();
        let mut next = Self {
            state,
            armed: vec![false; count],
            waiting: vec![false; count],
            counters: vec![0; count],
        };
        for (id, requirement) in model.requirements.iter().enumerate() {
            let Requirement::Deadline { form, .. } = requirement else { continue };
            next.armed[id] =
                next.state.waits(model, form, by.map(|it| it.0.armed[id]), by.map(|it| it.1));
            next.waiting[id] = next.armed[id] && !next.state.silences(form);
            if let Some((from, label)) = by
                && read[id]
                && from.waiting[id]
                && next.waiting[id]
                && !form.is_response(label)
            {
                let cost = u32::from(label == Label::Tick || !model.timed);
                next.counters[id] = (from.counters[id] + cost).min(requirement.bound().unwrap());
            }
        }
        next
    }

    fn holds(&self, model: &Description, rules: &Rules, condition: &Condition) -> bool {
        let holds = |part: &Condition| self.holds(model, rules, part);
        match condition {
            Condition::Plain(predicate) => self.state.valuation.holds(predicate),
            Condition::Named(index) => holds(&rules.lets[*index]),
            Condition::Waiting(id) => match &model.requirements[*id] {
                Requirement::Deadline { form: Form::Unless(form, _), .. }
                    if form.is_heartbeat() =>
                {
                    self.armed[*id]
                }
                _ => self.waiting[*id],
            },
            Condition::Settled(input) => !self.state.changed[*input],
            Condition::Times(left, right, sign, ticks) => {
                let gap = self.time(model, *left) - right.map_or(0, |it| self.time(model, it));
                self.state.valuation.holds(&Predicate::Compare(
                    Term::Number(gap),
                    sign,
                    Term::Number(*ticks),
                ))
            }
            Condition::Not(inner) => !holds(inner),
            Condition::And(parts) => parts.iter().all(holds),
            Condition::Or(parts) => parts.iter().any(holds),
            Condition::Exactly(count, parts) => {
                parts.iter().filter(|it| holds(it)).count() == *count
            }
        }
    }

    fn time(&self, model: &Description, time: Time) -> i64 {
        let is_dwell = |it: &&Requirement| matches!(it, Requirement::Dwell { .. });
        i64::from(match time {
            Time::Elapsed(id) => {
                model.events[id].upper.unwrap_or(model.events[id].lower) - self.state.timers[id]
            }
            Time::Waited(id) => self.counters[id],
            Time::Held(id) => {
                self.state.dwelt[model.requirements[..id].iter().filter(is_dwell).count()]
            }
        })
    }
}
