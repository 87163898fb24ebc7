//! What the analyses should find, by brute force on the reference's moves.

use crate::reference::Graph;
use crate::reference::moves::State;
use crate::support::Description;
use crate::support::description::{Form, Label, Predicate, Requirement};

/// The model with only the named specs and requirements. The others stay, and restrict nothing.
pub fn keeping(model: &Description, names: &[&str]) -> Description {
    let mut kept = model.clone();
    for (index, component) in kept.components.iter_mut().enumerate() {
        if component.is_spec && !names.contains(&model.component_name(index).as_str()) {
            component.alphabet.clear();
            component.states.fill(Default::default());
        }
    }
    for (index, requirement) in kept.requirements.iter_mut().enumerate() {
        if !names.contains(&format!("r{index}").as_str()) {
            *requirement = Requirement::Never(Predicate::Constant(false));
        }
    }
    kept
}

/// Whether one of the members reads a state or variable of the spec.
pub fn is_read(model: &Description, members: &[&str], spec: &str) -> bool {
    keeping(model, members).to_string().contains(&format!("{spec}."))
}

/// The model with these bounds on its deadlines.
pub fn with_bounds(model: &Description, bounds: &[u32]) -> Description {
    let mut changed = model.clone();
    let deadlines = changed.requirements.iter_mut().filter(|found| found.bound().is_some());
    for (deadline, &bound) in deadlines.zip(bounds) {
        if let Requirement::Deadline { written, strictly, .. } = deadline {
            (*written, *strictly) = (bound, false);
        }
    }
    changed
}

pub fn label(model: &Description, name: &str) -> Label {
    model.labels().into_iter().find(|label| label.to_string() == name).unwrap()
}

impl<S> Graph<S> {
    /// The state that the run leads to.
    #[track_caller]
    pub fn follow(&self, run: &[&str]) -> usize {
        run.iter().fold(0, |state, name| {
            let edge = self.edges[state].iter().find(|edge| edge.0.to_string() == *name);
            edge.unwrap_or_else(|| panic!("{run:?} cannot be run")).1
        })
    }

    /// The length of a shortest run to a state that is wanted.
    pub fn distance(&self, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let mut depths = vec![0];
        for (state, row) in self.edges.iter().enumerate() {
            if wanted(state) {
                return Some(depths[state]);
            }
            let found = row.iter().map(|edge| edge.1 + 1).max().unwrap_or(0);
            depths.resize(found.max(depths.len()), depths[state] + 1);
        }
        None
    }

    /// For each state, whether it can reach one that is wanted.
    pub fn reaching(&self, wanted: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut reaches: Vec<_> = (0..self.states.len()).map(wanted).collect();
        loop {
            let before = reaches.clone();
            for (state, row) in self.edges.iter().enumerate().rev() {
                reaches[state] |= row.iter().any(|edge| reaches[edge.1]);
            }
            if reaches == before {
                return reaches;
            }
        }
    }
}

/// A state with one deadline's counter, which stops at a ceiling.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Watched {
    pub state: State,
    pub waiting: bool,
    /// It waits, or would if it were not silenced.
    armed: bool,
    pub counter: u32,
    /// The counter as the last move arrived.
    pub arrived: u32,
}

pub fn watched(model: &Description, form: &Form, ceiling: u32) -> Graph<Watched> {
    let state = State::initial(model);
    let armed = state.waits(model, form, None, None);
    let waiting = armed && !state.silences(form);
    Graph::explore(Some(Watched { state, waiting, armed, counter: 0, arrived: 0 }), |from| {
        let step = |(label, state): (Label, State)| {
            let cost = u32::from(label == Label::Tick || !model.timed);
            let arrived = if from.waiting { ceiling.min(from.counter + cost) } else { 0 };
            let armed = state.waits(model, form, Some(from.armed), Some(label));
            let waiting = armed && !state.silences(form);
            let counter = if waiting && !form.is_response(label) { arrived } else { 0 };
            (label, Watched { state, waiting, armed, counter, arrived })
        };
        from.state.successors(model).into_iter().map(step).collect()
    })
}

/// The most ticks that a wait takes. A state gets its value once all its successors have theirs.
pub fn worst_case(model: &Description, form: &Form) -> Option<u32> {
    let graph = watched(model, form, 0);
    let mut longest: Vec<_> = graph.states.iter().map(|at| (!at.waiting).then_some(0)).collect();
    loop {
        let before = longest.clone();
        for (state, row) in graph.edges.iter().enumerate().rev() {
            let through = |&(label, target): &(Label, usize)| {
                let rest = if form.is_response(label) { 0 } else { longest[target]? };
                Some(rest + u32::from(label == Label::Tick || !model.timed))
            };
            let all: Option<Vec<_>> = row.iter().map(through).collect();
            longest[state] = longest[state].or(all.and_then(|all| all.into_iter().max()));
        }
        if longest == before {
            return longest.into_iter().try_fold(0, |most, ticks| Some(most.max(ticks?)));
        }
    }
}
