//! A deadline's worst case: the longest path among the states where it is not met. No counter is
//! unfolded, so the cost does not depend on the bound.

use super::{Cause, Failure};
use crate::analysis::{Pace, shortest_path};
use crate::budget::{Budget, Stop};
use crate::lower::{Deadline, Graph, REFUSED};
use crate::model::{EventId, Model};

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

const UNSEEN: u32 = 0;
const CLOSED: u32 = u32::MAX;

impl<'a> Waits<'a> {
    pub fn measure(
        model: &'a Model,
        graph: &'a Graph,
        deadline: &'a Deadline,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        budget.reserve(graph.states() * 16)?;
        let met = graph.evaluate(&deadline.met);
        let longest = vec![0; met.len()];
        let mut waits = Self { model, graph, deadline, budget, met, longest, endless: None };
        waits.search()?;
        Ok(waits)
    }

    pub fn worst(&self) -> Option<u32> {
        self.endless.is_none().then(|| self.longest.iter().copied().max().unwrap_or(0))
    }

    pub fn failure(&self) -> Result<Option<Failure>, Stop> {
        if let Some(state) = self.endless {
            let onward = |from| self.moves(from).filter(|&step| self.goes_on(step));
            let cycle = shortest_path(state, onward, |reached| reached == state, self.budget)?;
            let cause = cycle.map_or(Cause::Halts, Cause::Circles);
            return Ok(Some(Failure { trace: self.graph.trace_to(state), cause }));
        }
        if self.worst() <= Some(self.deadline.bound) {
            return Ok(None);
        }
        Ok(self.late_run()?.map(|trace| Failure { trace, cause: Cause::Late }))
    }

    fn moves(&self, state: u32) -> impl Iterator<Item = (EventId, u32)> + use<'a> {
        self.graph.moves(state).filter(|&(_, target)| target != REFUSED)
    }

    /// Whether a running wait outlasts the move.
    fn goes_on(&self, (event, target): (EventId, u32)) -> bool {
        !self.met[target as usize] && self.deadline.response != Some(event)
    }

    /// Tarjan's strongly connected components, without recursion. They close in reverse topological
    /// order, so a state's successors are measured before it is.
    fn search(&mut self) -> Result<(), Stop> {
        let mut low = vec![UNSEEN; self.met.len()];
        let (mut open, mut path) = (Vec::new(), Vec::new());
        let mut pace = Pace::new(self.budget);
        for root in 0..self.met.len() as u32 {
            let mut entering =
                (!self.met[root as usize] && low[root as usize] == UNSEEN).then_some(root);
            loop {
                if let Some(state) = entering.take() {
                    pace.step()?;
                    open.push(state);
                    low[state as usize] = open.len() as u32;
                    path.push((state, open.len() as u32, self.moves(state)));
                }
                let Some((state, number, moves)) = path.last_mut() else { break };
                let (state, number) = (*state as usize, *number);
                match moves.find(|&step| self.goes_on(step)) {
                    Some((_, target)) if low[target as usize] == UNSEEN => entering = Some(target),
                    Some((_, target)) => low[state] = low[state].min(low[target as usize]),
                    None => {
                        path.pop();
                        if low[state] == number {
                            let component = &open[number as usize - 1..];
                            component.iter().for_each(|&member| low[member as usize] = CLOSED);
                            self.close(component);
                            open.truncate(number as usize - 1);
                        } else if let Some(&(parent, ..)) = path.last() {
                            low[parent as usize] = low[parent as usize].min(low[state]);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn close(&mut self, component: &[u32]) {
        let state = component[0];
        let mut circles = component.len() > 1;
        let mut longest = None;
        for step @ (event, target) in self.moves(state) {
            let goes_on = self.goes_on(step);
            circles |= goes_on && target == state;
            let rest = if goes_on { self.longest[target as usize] } else { 0 };
            longest = longest.max(Some(rest + self.model.cost(event)));
        }
        match longest {
            Some(ticks) if !circles => self.longest[state as usize] = ticks,
            _ => self.endless = component.iter().copied().chain(self.endless).min(),
        }
    }

    /// A shortest run whose last move passes the bound. A state is visited again only with a higher
    /// counter, and a counter that can no longer pass the bound counts as 0.
    fn late_run(&self) -> Result<Option<Vec<EventId>>, Stop> {
        struct Visit {
            state: u32,
            counter: u32,
            from: Option<(usize, EventId)>,
        }
        let bound = self.deadline.bound;
        let mut highest = vec![None; self.met.len()];
        highest[0] = Some(0);
        let mut visits = vec![Visit { state: 0, counter: 0, from: None }];
        let mut pace = Pace::new(self.budget);
        let mut next = 0;
        while let Some(&Visit { state, counter, .. }) = visits.get(next) {
            pace.step()?;
            for step @ (event, target) in self.moves(state) {
                let arriving =
                    if self.met[state as usize] { 0 } else { counter + self.model.cost(event) };
                if arriving > bound {
                    let back =
                        std::iter::successors(Some((next, event)), |&(at, _)| visits[at].from);
                    let mut trace: Vec<_> = back.map(|(_, event)| event).collect();
                    trace.reverse();
                    return Ok(Some(trace));
                }
                let matters =
                    self.goes_on(step) && self.longest[target as usize] > bound - arriving;
                let counter = if matters { arriving } else { 0 };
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
