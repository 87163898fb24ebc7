//! A deadline's worst case: the longest path among the states where it is not met. No counter is
//! unfolded, so the cost does not depend on the bound.

use crate::budget::{Budget, Pace, Stop};
use crate::lower::{Deadline, Graph, REFUSED, for_each_component, shortest_path};
use crate::model::{EventId, Model};
use crate::synth::verification::{Cause, Failure};

/// A failure whose trace is a shortest run to the state.
pub fn failure_at(graph: &Graph, state: u32, cause: Cause) -> Failure {
    Failure {
        leap: None,
        start: graph.first_values(state),
        trace: graph.trace_to(state).into(),
        cause,
    }
}

pub struct Waits<'a> {
    model: &'a Model,
    graph: &'a Graph,
    deadline: &'a Deadline,
    budget: &'a Budget,
    met: Vec<bool>,
    /// The most ticks from each state until the deadline is met. It means nothing once `endless` is set.
    longest: Vec<u32>,
    /// The first state that waits with no move left, or on a cycle of waiting states.
    endless: Option<u32>,
}

impl<'a> Waits<'a> {
    pub fn measure(
        model: &'a Model,
        graph: &'a Graph,
        deadline: &'a Deadline,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        budget.reserve(graph.states() * 16)?;
        let met = graph.evaluate(&deadline.met);
        let mut waits =
            Self { model, graph, deadline, budget, met, longest: vec![], endless: None };
        (waits.longest, waits.endless) = waits.longest_paths()?;
        Ok(waits)
    }

    pub fn worst(&self) -> Option<u32> {
        self.endless.is_none().then(|| self.longest.iter().copied().max().unwrap_or(0))
    }

    pub fn failure(&self) -> Result<Option<Failure>, Stop> {
        if let Some(state) = self.endless {
            let onward = |from| self.moves(from).filter(|&step| self.goes_on(step));
            let cycle = shortest_path(state, onward, |reached| reached == state, self.budget)?;
            let cause = cycle.map_or(Cause::Halts, |cycle| Cause::Circles(cycle.into()));
            return Ok(Some(failure_at(self.graph, state, cause)));
        }
        if self.worst() <= Some(self.deadline.bound) {
            return Ok(None);
        }
        self.late_run()
    }

    fn moves(&self, state: u32) -> impl Iterator<Item = (EventId, u32)> + use<'a> {
        self.graph.moves(state).filter(|&(_, target)| target != REFUSED)
    }

    /// Whether a running wait outlasts the move.
    fn goes_on(&self, (event, target): (EventId, u32)) -> bool {
        self.deadline.waits_on(event, self.met[target as usize])
    }

    /// `longest(x) = max(cost(e) + longest(y))` over the moves `x –e→ y`, with 0 for `longest(y)`
    /// where the move ends the wait. A component comes after all that it leads to.
    fn longest_paths(&self) -> Result<(Vec<u32>, Option<u32>), Stop> {
        let (mut longest, mut endless) = (vec![0; self.met.len()], None);
        let mut pace = Pace::new(self.budget);
        let waiting = (0..self.met.len() as u32).filter(|&state| !self.met[state as usize]);
        let onward =
            |state| self.moves(state).filter(|&step| self.goes_on(step)).map(|step| step.1);
        for_each_component(self.met.len(), waiting, onward, |component| {
            let state = component[0];
            let mut circles = component.len() > 1;
            let mut most = None;
            for step @ (event, target) in self.moves(state) {
                let goes_on = self.goes_on(step);
                circles |= goes_on && target == state;
                let rest = if goes_on { longest[target as usize] } else { 0 };
                most = most.max(Some(rest + self.model.cost(event)));
            }
            match most {
                Some(ticks) if !circles => longest[state as usize] = ticks,
                _ => endless = component.iter().copied().chain(endless).min(),
            }
            pace.step()
        })?;
        Ok((longest, endless))
    }

    /// A shortest run whose last move passes the bound. A state is visited again only with a higher
    /// counter, and a counter that can no longer pass the bound counts as 0.
    fn late_run(&self) -> Result<Option<Failure>, Stop> {
        struct Visit {
            state: u32,
            counter: u32,
            from: Option<(usize, EventId)>,
        }
        let bound = self.deadline.bound;
        let mut highest = vec![None; self.met.len()];
        self.graph.first_states().for_each(|state| highest[state as usize] = Some(0));
        let first_states = self.graph.first_states();
        let mut visits =
            Vec::from_iter(first_states.map(|state| Visit { state, counter: 0, from: None }));
        let mut pace = Pace::new(self.budget);
        let mut next = 0;
        while let Some(&Visit { state, counter, .. }) = visits.get(next) {
            pace.step()?;
            for (event, target) in self.moves(state) {
                let met = [state, target].map(|state| self.met[state as usize]);
                let count = self.deadline.count(self.model, counter, event, met);
                if count.arriving > bound {
                    let back =
                        std::iter::successors(Some((next, event)), |&(at, _)| visits[at].from);
                    let mut steps: Vec<_> = back.collect();
                    steps.reverse();
                    let start = self.graph.first_values(visits[steps[0].0].state);
                    let trace = Vec::from_iter(steps.into_iter().map(|(_, event)| event)).into();
                    return Ok(Some(Failure { leap: None, start, trace, cause: Cause::Late }));
                }
                let matters = self.longest[target as usize] > bound - count.after;
                let counter = if matters { count.after } else { 0 };
                if highest[target as usize] < Some(counter) {
                    highest[target as usize] = Some(counter);
                    visits.push(Visit { state: target, counter, from: Some((next, event)) });
                }
            }
            next += 1;
        }
        Ok(None)
    }
}
