//! The paper's Algorithms 1 and 2, with a counter in the state, for every form of deadline.

use std::collections::HashSet;

use super::Graph;
use super::moves::{State, behaviour};
use crate::support::Dfa;
use crate::support::description::{Description, Form, Label, Predicate, Requirement};

pub struct Supervisor {
    /// With its counters, and not minimal.
    pub automaton: Dfa,
    /// The same, with the state of the plants and specs in each of its states.
    pub language: Graph<State>,
    /// How many states of the plants and specs it reaches.
    pub states: usize,
}

/// An automaton for a sublanguage of the model's behaviour. Each state holds the number of the
/// behaviour's state that it stands for.
type Language = Graph<usize>;

struct Problem<'a> {
    model: &'a Description,
    states: Vec<State>,
    marked: Vec<bool>,
    eligible: Vec<Vec<Label>>,
}

/// Algorithm 2: the supremal controllable and bounded-time completable sublanguage, unless empty.
pub fn supervisor(model: &Description) -> Option<Supervisor> {
    let Graph { states, edges } = behaviour(model);
    if states[0].is_forbidden(model) {
        return None;
    }
    let everything = Language { states: (0..states.len()).collect(), edges };
    let marked = states.iter().map(|state| state.is_marked(model)).collect();
    let eligible = states.iter().map(|state| state.eligible(model)).collect();
    let problem = Problem { model, states, marked, eligible };

    // Step 1.
    let mut language = problem.nonblocking(&everything);
    loop {
        // Step 2.
        let mut next = language.clone();
        for requirement in &model.requirements {
            next = match (requirement, requirement.bound()) {
                (Requirement::Deadline { form, .. }, Some(bound)) => {
                    problem.in_time(&next, form, bound)
                }
                (Requirement::Task(goal), _) => {
                    next.trimmed(|x| problem.is_goal(goal, next.states[x]))
                }
                _ => continue,
            };
        }
        // Step 3.
        next = problem.controllable(next);
        if next.states.is_empty() {
            return None;
        }
        // Step 4. Both are numbered breadth first, so equal edges mean equal languages.
        if next.edges == language.edges {
            let states = next.states.iter().collect::<HashSet<_>>().len();
            let automaton = next.to_dfa(|&x| problem.marked[x]);
            let language = next.map(|x| problem.states[x].clone());
            return Some(Supervisor { automaton, language, states });
        }
        language = next;
    }
}

impl Problem<'_> {
    fn is_goal(&self, cover: &Predicate, state: usize) -> bool {
        self.marked[state] && self.states[state].valuation.holds(cover)
    }

    fn nonblocking(&self, language: &Language) -> Language {
        language.trimmed(|x| self.marked[language.states[x]])
    }

    /// Algorithm 1: the supremal sublanguage that is completable within the bound.
    ///
    /// A state is `(x, waiting, d)`. `waiting` is the paper's "x is not a marker state", widened
    /// to the deadlines that an event starts. One step departs from the paper's text and follows
    /// its Definition 2: a `tick` that lands on the goal clears `d` too.
    fn in_time(&self, language: &Language, form: &Form, bound: u32) -> Language {
        let waits = |x: usize, before, label| {
            self.states[language.states[x]].waits(self.model, form, before, label)
        };
        let counts = |x: usize, waiting| waiting && !self.states[language.states[x]].silences(form);
        let answers = |label| form.is_response(label);
        // Step 2.
        let initial = (!language.states.is_empty()).then(|| (0, waits(0, None, None), 0));
        let counted = Graph::explore(initial, |&(x, waiting, d)| {
            let moves = language.edges[x].iter().filter_map(|&(label, y)| {
                let takes_time = label == Label::Tick || !self.model.timed;
                // Step 4, or Step 5.1.
                let d = if counts(x, waiting) { d + u32::from(takes_time) } else { 0 };
                let still_waiting = waits(y, Some(waiting), Some(label));
                let kept = if counts(y, still_waiting) && !answers(label) { d } else { 0 };
                // Step 5.2.
                (d <= bound).then_some((label, (y, still_waiting, kept)))
            });
            moves.collect()
        });
        // Steps 3 and 6.
        let met = |x: usize| {
            let (state, waiting, _) = counted.states[x];
            !counts(state, waiting) || counted.edges[x].iter().any(|e| answers(e.0))
        };
        counted.trimmed(met).map(|(x, ..)| language.states[x])
    }

    /// The supremal controllable and nonblocking sublanguage.
    fn controllable(&self, mut language: Language) -> Language {
        loop {
            language = self.nonblocking(&language);
            let good: Vec<_> =
                (0..language.states.len()).map(|x| self.is_controllable(&language, x)).collect();
            if !good.contains(&false) {
                return language;
            }
            language = language.keeping(&good);
        }
    }

    fn is_controllable(&self, language: &Language, x: usize) -> bool {
        let forcible = |label| matches!(label, Label::Event(id) if self.model.events[id].forcible);
        self.eligible[language.states[x]].iter().all(|&label| {
            language.allows(x, label)
                || match label {
                    Label::Tick => language.edges[x].iter().any(|edge| forcible(edge.0)),
                    Label::Event(id) => self.model.events[id].prohibitible,
                    Label::Change(..) => false,
                }
        })
    }
}
