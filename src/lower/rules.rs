//! A system under a supervisor of rules: they refuse moves, and the counters that they read join the state.

use std::convert::Infallible;
use std::sync::Arc;

use super::{Deadline, Field, FieldId, FieldKind, System, Timer};
use crate::model::{Atom, EventId, Expr, Gap, Logic, Memo, RequirementId, Rulebook, Time};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Rules {
    pub book: Arc<Rulebook>,
    /// The comparisons of times that decide a `force`, and those that decide any rule.
    pub forcing_gaps: Arc<[Gap]>,
    pub gaps: Arc<[Gap]>,
    /// The sorted indices of the deadlines whose counters are fields.
    pub counted: Vec<usize>,
    /// In a skeleton: every comparison of times may hold, and may fail.
    pub ignore_times: bool,
    /// Deadlines that are taken to be met in time. Past such a bound the rules may be misread.
    pub in_time: Vec<RequirementId>,
}

/// Truth values, in a state that these functions read.
pub(super) struct Truth<Read, Test, Compare> {
    pub read: Read,
    pub test: Test,
    pub compare: Compare,
}

impl<Read, Test, Compare> Logic for Truth<Read, Test, Compare>
where
    Read: Fn(Atom) -> i64,
    Test: Fn(usize, &Expr) -> bool,
    Compare: Fn(Gap) -> bool,
{
    type Value = bool;
    type Error = Infallible;

    fn constant(&self, truth: bool) -> bool {
        truth
    }

    fn is_constant(&self, value: &bool, truth: bool) -> bool {
        *value == truth
    }

    fn read(&self, atom: Atom) -> i64 {
        (self.read)(atom)
    }

    fn test(&self, gate: usize, condition: &Expr) -> bool {
        (self.test)(gate, condition)
    }

    fn gap(&mut self, gap: Gap) -> Result<bool, Infallible> {
        Ok((self.compare)(gap))
    }

    fn join(&mut self, conjunction: bool, [a, b]: [&bool; 2]) -> Result<bool, Infallible> {
        Ok(if conjunction { *a && *b } else { *a || *b })
    }
}

impl Rules {
    fn read(&self, time: Time) -> bool {
        self.gaps.iter().any(|gap| gap.times().any(|read| read == time))
    }
}

impl System {
    /// The same system, in which the rules refuse moves too.
    pub fn under(mut self, book: Arc<Rulebook>) -> Self {
        let forcing = self.model.tick().map(|tick| book.permits[tick.index()]);
        let gaps: Arc<[Gap]> = book.circuit.gaps(book.permits.iter().copied()).into();
        let forcing_gaps = book.circuit.gaps(forcing).into();
        let mut rules = Rules {
            book,
            forcing_gaps,
            gaps,
            counted: vec![],
            ignore_times: false,
            in_time: vec![],
        };
        rules.counted = (0..self.deadlines.len())
            .filter(|&index| rules.read(Time::Waited(self.deadlines[index].requirement)))
            .collect();
        let counters = rules.counted.iter().map(|&index| {
            let Deadline { requirement, bound, .. } = self.deadlines[index];
            Field { kind: FieldKind::Waited(requirement), max: bound }
        });
        let first = self.first_counter_field();
        self.fields.splice(first..first, counters);
        Self { rules: Some(rules), ..self }
    }

    fn first_counter_field(&self) -> FieldId {
        self.elapsed_field(EventId(self.model.events.len() as u32))
    }

    /// Each deadline whose counter the rules read, with its field.
    pub fn counters(&self) -> impl Iterator<Item = (&Deadline, FieldId)> + Clone {
        let counted = self.rules.iter().flat_map(|rules| &rules.counted);
        counted.map(|&index| &self.deadlines[index]).zip(self.first_counter_field()..)
    }

    /// For a time that the rules read.
    pub fn time_field(&self, time: Time) -> FieldId {
        match time {
            Time::Elapsed(event) => self.elapsed_field(event),
            Time::Held(id) => self.timer_field(Timer::Dwell(id)),
            Time::Waited(id) => {
                let mut counters = self.counters();
                counters.find(|(it, _)| it.requirement == id).expect("the rules read it").1
            }
        }
    }

    /// The first rule that refuses the event in this state.
    pub(super) fn refusing_rule(&self, event: EventId, state: &[u32]) -> Option<Span> {
        let rules = self.rules.as_ref()?;
        let mut truth = Truth {
            read: |atom| self.read(atom, state),
            test: |_, condition: &_| self.holds(condition, state),
            compare: |gap: Gap| {
                rules.ignore_times || gap.holds(|time| state[self.time_field(time)].into())
            },
        };
        let (circuit, mut memo) = (&rules.book.circuit, Memo::default());
        let mut lines = rules.book.lines.iter().filter(|line| line.event == event);
        let refusing =
            lines.find(|line| circuit.evaluate(line.permits, &mut truth, &mut memo) == Ok(false));
        refusing.map(|line| line.span)
    }

    /// Sets the counters of `next`, whose other fields are those after the move.
    pub(super) fn advance_counters(&self, event: EventId, state: &[u32], next: &mut [u32]) {
        for (deadline, field) in self.counters() {
            let count = self.count(deadline, state[field], state, event, next);
            next[field] = count.after.min(self.fields[field].max);
        }
    }
}
