//! The rules of a supervisor, and the counters that they read, on packed states.

use super::layout::{Layout, Slot};
use super::predicate::Predicate;
use crate::lower::Deadline;
use crate::lower::rules::{Rules, Truth};
use crate::model::{EventId, Gap, Gate, Literal, Memo, Time};

/// Past this many tests, they share the work that one predicate may put into its tables.
const TESTS_WITH_FULL_TABLES: usize = 64;

pub struct PackedRules {
    rules: Rules,
    /// For each gate that is a test.
    tests: Vec<Predicate>,
    counters: Vec<PackedCounter>,
    /// About how many simple tests the rules add to a move.
    pub cost: usize,
}

struct PackedCounter {
    deadline: Deadline,
    slot: Slot,
    most: u32,
    met: Predicate,
}

impl PackedRules {
    pub fn new(layout: &Layout) -> Option<Self> {
        let (system, rules) = (&layout.system, layout.system.rules.clone()?);
        let gates = &rules.book.circuit.gates;
        let test = |gate: &Gate| match gate {
            Gate::Test(test) => {
                Predicate::one_of(gates.len().div_ceil(TESTS_WITH_FULL_TABLES), test, layout)
            }
            _ => Predicate::Constant(false),
        };
        let tests: Vec<_> = gates.iter().map(test).collect();
        let counters = system.counters().map(|(deadline, field)| PackedCounter {
            deadline: deadline.clone(),
            slot: layout.slots[field],
            most: system.fields[field].max,
            met: Predicate::new(&deadline.met, layout),
        });
        let counters: Vec<_> = counters.collect();
        // A walk through the gates is taken to meet the square root of them.
        let size: usize = tests.iter().map(|test| 4 + test.tests()).sum();
        let cost = 2 * size.isqrt() + 2 * counters.len();
        Some(Self { rules, tests, counters, cost })
    }

    /// Whether the rules let the move happen. If so, it sets the counters of `next`, whose other
    /// fields are those after the move. The memo is that of `state`.
    #[inline(never)]
    pub fn advance(
        &self,
        event: EventId,
        (state, memo): (&[u64], &mut Memo<bool>),
        next: &mut [u64],
        layout: &Layout,
    ) -> bool {
        let (book, permits) = (&self.rules.book, self.rules.book.permits[event.index()]);
        if permits != Literal::TRUE {
            let read = |time| match time {
                Time::Elapsed(event) => layout.elapsed(event, state).into(),
                _ => layout.slots[layout.system.time_field(time)].get(state).into(),
            };
            let mut truth = Truth {
                read: |atom| layout.read(atom, state),
                test: |gate: usize, _: &_| self.tests[gate].holds(state, layout),
                compare: |gap: Gap| self.rules.ignore_times || gap.holds(read),
            };
            if book.circuit.evaluate(permits, &mut truth, memo) == Ok(false) {
                return false;
            }
        }
        for PackedCounter { deadline, slot, most, met } in &self.counters {
            let met = [met.holds(state, layout), met.holds(next, layout)];
            let count = deadline.count(layout.model(), slot.get(state), event, met);
            slot.set(next, count.after.min(*most));
        }
        true
    }
}
