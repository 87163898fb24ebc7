//! The first states of a system, one by one.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::{FieldId, System};
use crate::budget::{Budget, Stop};
use crate::model::{Atom, Expr, FirstValues, Interval, Model, Open, VariableId};

/// In nominal nanoseconds, for each field of a state.
const WORK_PER_FIELD: u64 = 10;
const STEPS_BETWEEN_REPORTS: u64 = 256;

impl System {
    /// The first state of a system that has only one. It may be forbidden; then no supervisor exists.
    pub fn initial(&self) -> Vec<u32> {
        debug_assert!(!self.model.has_open_start(), "a run needs one of the first states");
        self.first_state(&[])
    }

    /// The state with these first values, and with fresh timers.
    pub fn first_state(&self, values: &[u32]) -> Vec<u32> {
        let mut state = vec![0; self.fields.len()];
        for id in self.model.component_ids() {
            state[self.location_field(id)] = self.model[id].initial.0;
        }
        for (id, variable) in (0..).map(VariableId).zip(&self.model.variables) {
            state[self.variable_field(id)] = variable.initial.abs_diff(variable.min);
        }
        self.open_fields().zip(values).for_each(|(field, &value)| state[field] = value);
        for (field, ends) in self.first_waits() {
            state[field] = (!self.holds(ends, &state)).into();
        }
        state
    }

    /// The waits that run from the start, each unless its condition holds there.
    pub fn first_waits(&self) -> impl Iterator<Item = (FieldId, &Expr)> {
        self.deadlines.iter().filter_map(|deadline| {
            let wait = deadline.wait.as_ref().filter(|wait| wait.triggers.is_empty())?;
            Some((self.waiting_field(deadline.requirement), &wait.ends))
        })
    }

    /// The field of each open part of the first state.
    pub fn open_fields(&self) -> impl Iterator<Item = FieldId> + '_ {
        self.model.first_states.open.iter().map(|&part| match part {
            Open::State(id) => self.location_field(id),
            Open::Variable(id) => self.variable_field(id),
        })
    }

    /// The values that lead to a first state.
    pub fn first_values(&self, state: &[u32]) -> FirstValues {
        self.open_fields().map(|field| state[field]).collect()
    }

    /// The system that has only this one of its first states.
    pub fn starting_at(self: &Arc<Self>, values: &[u32]) -> Arc<Self> {
        if !self.model.has_open_start() {
            return self.clone();
        }
        Arc::new(Self { model: Arc::new(self.model.starting_at(values)), ..Self::clone(self) })
    }

    /// Visits the first states in the order of their values.
    pub fn for_each_first_state(
        &self,
        budget: &Budget,
        mut visit: impl FnMut(Vec<u32>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let work = WORK_PER_FIELD * self.fields.len() as u64;
        search(&self.model, &Expr::TRUE, work, budget, |values| {
            visit(self.first_state(values)).map(ControlFlow::Continue)
        })
    }
}

/// The values of the model's least first state that meets a condition, if it has one.
pub fn least_first_values(
    model: &Model,
    condition: &Expr,
    budget: &Budget,
) -> Result<Option<FirstValues>, Stop> {
    let mut least = None;
    search(model, condition, WORK_PER_FIELD, budget, |values| {
        least = Some(values.to_vec());
        Ok(ControlFlow::Break(()))
    })?;
    Ok(least)
}

/// The values `low..=high` of the open part at `depth`, and what is left of the condition once the
/// parts before it have their values.
struct Branch {
    depth: usize,
    low: u32,
    high: u32,
    condition: Expr,
}

/// Depth first, halving ranges. The condition is simplified at each step, so a wide range with few
/// solutions is not tried value by value.
fn search(
    model: &Model,
    also: &Expr,
    work: u64,
    budget: &Budget,
    mut visit: impl FnMut(&[u32]) -> Result<ControlFlow<()>, Stop>,
) -> Result<(), Stop> {
    let open = &model.first_states.open;
    let whole = |depth: usize, condition| {
        let high = open.get(depth).map_or(0, |&part| model.last_value(part));
        Branch { depth, low: 0, high, condition }
    };
    let mut values = vec![0; open.len()];
    let mut pending = vec![whole(0, Expr::all([also.clone(), model.first_condition()]))];
    let mut steps = 0u64;
    while let Some(Branch { depth, low, high, condition }) = pending.pop() {
        steps += 1;
        if steps.is_multiple_of(STEPS_BETWEEN_REPORTS) {
            budget.spend(STEPS_BETWEEN_REPORTS * work)?;
        }
        let Some(&part) = open.get(depth) else {
            if condition != Expr::FALSE && visit(&values)?.is_break() {
                break;
            }
            continue;
        };
        let condition = within(model, &condition, part, low, high);
        if condition == Expr::FALSE {
            continue;
        }
        if low == high {
            values[depth] = low;
            pending.push(whole(depth + 1, condition));
        } else {
            let middle = low.midpoint(high);
            pending.push(Branch { depth, low: middle + 1, high, condition: condition.clone() });
            pending.push(Branch { depth, low, high: middle, condition });
        }
    }
    Ok(())
}

/// What is left of the condition where the part has one of the values `low..=high`.
fn within(model: &Model, condition: &Expr, part: Open, low: u32, high: u32) -> Expr {
    let known = |atom| match atom {
        _ if Open::read_by(atom) != Some(part) => None,
        Atom::At(_, state) if !(low..=high).contains(&state.0) => Some(0),
        _ if low < high => None,
        Atom::Variable(id) => Some(i64::from(model[id].min) + i64::from(low)),
        _ => Some(1),
    };
    let range = |id: VariableId| match model[id].range() {
        Interval { min, .. } if part == Open::Variable(id) => {
            Interval { min: min + i64::from(low), max: min + i64::from(high) }
        }
        declared => declared,
    };
    decided(condition.given(&known), &range)
}

/// The condition, with a constant for each comparison that the ranges decide.
fn decided(condition: Expr, range: &impl Fn(VariableId) -> Interval) -> Expr {
    match condition {
        Expr::Not(inner) => decided(*inner, range).negated(),
        Expr::And(terms) => Expr::all(terms.into_iter().map(|term| decided(term, range))),
        Expr::Or(terms) => Expr::any(terms.into_iter().map(|term| decided(term, range))),
        Expr::Compare(ref left, how, ref right) => {
            let sides = left.interval(range).zip(right.interval(range));
            let outcome = sides.and_then(|(left, right)| left.compare(how, right));
            outcome.map_or(condition, |holds| Expr::Constant(holds.into()))
        }
        other => other,
    }
}
