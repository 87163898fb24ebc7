//! The first states of a system, one by one.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{FieldId, System};
use crate::budget::{Budget, Stop};
use crate::model::{Atom, Expr, FirstValues, Gate, Interval, Literal, Model, Open, VariableId};

/// In nominal nanoseconds, for each field of a state.
const WORK_PER_FIELD: u64 = 10;
const WORK_PER_STEP: u64 = 200;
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
        search(&self.model, (&Expr::TRUE, &self.kept_starts()), work, budget, |values| {
            visit(self.first_state(values)).map(ControlFlow::Continue)
        })
    }

    /// As [`least_first_values`], among the first states that the rules keep.
    pub fn least_first_values(
        &self,
        condition: &Expr,
        budget: &Budget,
    ) -> Result<Option<FirstValues>, Stop> {
        least(&self.model, (condition, &self.kept_starts()), budget)
    }

    /// The values of the least first state that the rules do not keep.
    pub fn least_dropped_values(&self, budget: &Budget) -> Result<Option<FirstValues>, Stop> {
        let mut steps = self.kept_starts();
        let Some((number, is_kept)) = steps.pop() else { return Ok(None) };
        steps.push((number, is_kept.negated()));
        least(&self.model, (&Expr::TRUE, &steps), budget)
    }

    /// The rules' `initially`, on the open parts alone.
    fn kept_starts(&self) -> Steps {
        let Some(book) = self.rules.as_ref().map(|rules| &rules.book) else { return Steps::new() };
        if book.initially == Literal::TRUE {
            return Steps::new();
        }
        let (state, cone) = (self.first_state(&[]), book.circuit.cone([book.initially]));
        let open: FxHashSet<_> = self.model.first_states.open.iter().copied().collect();
        let step = |gate: usize| Literal::of(1 + cone.partition_point(|&other| other < gate));
        let input = |it: &Literal| match it.is_negated() {
            true => step(it.gate()).negated().as_expr(),
            false => step(it.gate()).as_expr(),
        };
        let fixed = |atom| {
            Open::read_by(atom).filter(|part| !open.contains(part)).map(|_| self.read(atom, &state))
        };
        let at_the_start = |atom| match atom {
            Atom::Gate(gate) => Some(step(gate as usize).as_expr()),
            Atom::Waiting(id) => {
                let wait = self.first_waits().find(|&(field, _)| field == self.waiting_field(id));
                Some(wait.map_or(Expr::FALSE, |(_, ends)| ends.given(&fixed).negated()))
            }
            _ => fixed(atom).map(Expr::Constant),
        };
        let steps = cone.iter().map(|&gate| match &book.circuit.gates[gate] {
            Gate::Test(condition) | Gate::Formula(condition, _) => {
                condition.replacing(&at_the_start)
            }
            Gate::Gap(gap) => Expr::Constant(gap.holds(|_| 0).into()),
            Gate::All(inputs) => Expr::all(inputs.iter().map(input)),
        });
        let steps = steps.chain([input(&book.initially)]);
        (1..).zip(steps).collect()
    }
}

/// The values of the model's least first state that meets a condition, if it has one.
pub fn least_first_values(
    model: &Model,
    condition: &Expr,
    budget: &Budget,
) -> Result<Option<FirstValues>, Stop> {
    least(model, (condition, &Steps::new()), budget)
}

/// A condition in numbered steps, each of which may read earlier ones as gates. The last is the
/// whole, and with none it is true.
type Steps = Vec<(u32, Expr)>;

fn least(
    model: &Model,
    condition: (&Expr, &Steps),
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
    steps: Steps,
}

/// Depth first, halving ranges. The condition is simplified at each step, so a wide range with few
/// solutions is not tried value by value.
fn search(
    model: &Model,
    (also, kept): (&Expr, &Steps),
    work: u64,
    budget: &Budget,
    mut visit: impl FnMut(&[u32]) -> Result<ControlFlow<()>, Stop>,
) -> Result<(), Stop> {
    let open = &model.first_states.open;
    let whole = |depth: usize, condition, steps| {
        let high = open.get(depth).map_or(0, |&part| model.last_value(part));
        Branch { depth, low: 0, high, condition, steps }
    };
    let mut values = vec![0; open.len()];
    let Some(kept) = simplified(kept, |step| step) else { return Ok(()) };
    let mut pending = vec![whole(0, Expr::all([also.clone(), model.first_condition()]), kept)];
    let mut visits = 0u64;
    while let Some(Branch { depth, low, high, condition, steps }) = pending.pop() {
        visits += 1;
        if visits.is_multiple_of(STEPS_BETWEEN_REPORTS) {
            budget.spend(STEPS_BETWEEN_REPORTS * (work + WORK_PER_STEP * steps.len() as u64))?;
        }
        let Some(&part) = open.get(depth) else {
            if condition != Expr::FALSE && visit(&values)?.is_break() {
                break;
            }
            continue;
        };
        let condition = within(model, &condition, part, low, high);
        let steps = simplified(&steps, |step| within(model, &step, part, low, high));
        let Some(steps) = steps.filter(|_| condition != Expr::FALSE) else { continue };
        if low == high {
            values[depth] = low;
            pending.push(whole(depth + 1, condition, steps));
        } else {
            let middle = low.midpoint(high);
            for (low, high) in [(middle + 1, high), (low, middle)] {
                let (condition, steps) = (condition.clone(), steps.clone());
                pending.push(Branch { depth, low, high, condition, steps });
            }
        }
    }
    Ok(())
}

/// The steps that are still open and still read, once each is simplified. None where the whole is false.
fn simplified(steps: &Steps, simplify: impl Fn(Expr) -> Expr) -> Option<Steps> {
    let (mut values, mut left) = (FxHashMap::default(), Steps::new());
    for (number, step) in steps {
        let step = simplify(step.given(&|atom| values.get(&atom).copied()));
        match step.constant() {
            Some(value) => drop(values.insert(Atom::Gate(*number), value)),
            None => left.push((*number, step)),
        }
    }
    let Some(whole) = steps.last().map(|&(number, _)| Atom::Gate(number)) else {
        return Some(left);
    };
    if let Some(&value) = values.get(&whole) {
        return (value != 0).then(Steps::new);
    }
    let mut read = FxHashSet::from_iter([whole]);
    left.reverse();
    left.retain(|(number, step)| {
        let is_read = read.contains(&Atom::Gate(*number));
        step.for_each_atom(&mut |atom| read.extend(is_read.then_some(atom)));
        is_read
    });
    left.reverse();
    Some(left)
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
