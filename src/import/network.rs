//! Automata with shared events and variables: what every reader gives, with spans in its own file.

use std::collections::BTreeSet;

use super::context::Result;
use super::term::Term;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::Role;
use crate::source::Span;

#[derive(Debug, Default)]
pub struct Network {
    pub events: Vec<Event>,
    pub components: Vec<Component>,
    pub variables: Vec<Variable>,
    /// The values of enumerations. Each stands for its position.
    pub literals: Vec<(String, Span)>,
    pub requirements: Vec<(Requirement, Span)>,
    /// The event that is the clock.
    pub tick: Option<usize>,
    /// What the author wrote about the model.
    pub comment: String,
}

#[derive(Clone, Debug, Default)]
pub struct Event {
    pub name: String,
    /// Where a file calls the event controllable, and where uncontrollable. It may say neither.
    pub controllable: Option<Span>,
    pub uncontrollable: Option<Span>,
    pub forcible: Option<Span>,
    pub unobservable: Option<Span>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Component {
    pub name: String,
    pub role: Role,
    pub states: Vec<State>,
    pub initial: usize,
    /// Holds the event of every edge.
    pub alphabet: BTreeSet<usize>,
    pub edges: Vec<Edge>,
    /// Why it is there, or differs from the source.
    pub comment: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct State {
    pub name: String,
    /// True everywhere in a component that is indifferent to marking.
    pub marked: Term,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub source: usize,
    pub event: usize,
    /// It also demands that every update stays in range.
    pub guard: Term,
    /// Sorted by variable.
    pub updates: Vec<(usize, Term)>,
    pub target: usize,
    pub span: Span,
}

#[derive(Debug)]
pub struct Variable {
    pub name: String,
    pub min: i64,
    pub max: i64,
    /// The literals of an enumeration. Empty for an integer.
    pub literals: BTreeSet<usize>,
    pub initial: Term,
    pub marked: Term,
    /// The component that declares it. The other tools have no such notion.
    pub owner: usize,
    pub span: Span,
}

#[derive(Debug)]
pub enum Requirement {
    Never(Term),
    OnlyWhen(usize, Term),
}

impl Network {
    /// The network of a file that holds one automaton.
    pub fn of(events: Vec<Event>, component: Component) -> Self {
        Self { events, components: vec![component], ..Self::default() }
    }

    /// The events that components of this role have.
    pub fn alphabet(&self, role: Role) -> BTreeSet<usize> {
        let components = self.components.iter().filter(|component| component.role == role);
        components.flat_map(|component| &component.alphabet).copied().collect()
    }

    /// The component is in this state.
    pub fn at(&self, component: usize, state: usize) -> Term {
        match self.components[component].states.len() {
            1 => Term::TRUE,
            _ => Term::At(component, state),
        }
    }
}

impl Event {
    pub fn new(name: impl Into<String>, span: Span) -> Self {
        Self { name: name.into(), span, ..Self::default() }
    }

    pub fn claim_controllable(&mut self, controllable: bool, span: Span) {
        let claim = if controllable { &mut self.controllable } else { &mut self.uncontrollable };
        claim.get_or_insert(span);
    }
}

impl Component {
    pub fn new(name: impl Into<String>, role: Role, span: Span) -> Self {
        let (states, edges, alphabet) = (vec![], vec![], BTreeSet::new());
        Self {
            name: name.into(),
            role,
            states,
            initial: 0,
            alphabet,
            edges,
            comment: "".into(),
            span,
        }
    }

    /// A component that the import adds: one state, and indifferent to marking.
    pub fn helper(name: &str, state: &str, role: Role, comment: &str, span: Span) -> Self {
        let mut helper = Self { comment: comment.into(), ..Self::new(name, role, span) };
        helper.add_state(state, true, span);
        helper
    }

    pub fn add_state(&mut self, name: impl Into<String>, marked: bool, span: Span) -> usize {
        self.states.push(State { name: name.into(), marked: Term::Truth(marked), span });
        self.states.len() - 1
    }

    /// An edge that can never be taken only adds its event to the alphabet.
    pub fn add_edge(&mut self, edge: Edge) {
        self.alphabet.insert(edge.event);
        if edge.guard != Term::FALSE {
            self.edges.push(edge);
        }
    }

    /// Takes the states that the file calls initial, each with the place that says so.
    pub fn start_at(&mut self, initial: &[(usize, Span)]) -> Result<()> {
        let name = &self.name;
        let Some(&(first, first_span)) = initial.first() else {
            let lacking = if self.states.is_empty() { "states" } else { "initial state" };
            let error =
                Diagnostic::error(Code::ImportInitialState, format!("`{name}` has no {lacking}"))
                    .label(self.span, "")
                    .note("its language is empty, and a tdes component always has a run")
                    .help("give it an initial state");
            return Err(error.into());
        };
        if let Some(&(_, second_span)) = initial.iter().find(|(state, _)| *state != first) {
            let error = Diagnostic::error(
                Code::ImportInitialState,
                format!("`{name}` has several initial states"),
            )
            .label(second_span, "this one is initial")
            .label(first_span, "and so is this")
            .help("add a new initial state, with an uncontrollable event to each of them");
            return Err(error.into());
        }
        self.initial = first;
        Ok(())
    }
}

impl Edge {
    pub fn plain(source: usize, event: usize, target: usize, span: Span) -> Self {
        Self { source, event, guard: Term::TRUE, updates: vec![], target, span }
    }

    pub fn update_of(&self, variable: usize) -> Option<&Term> {
        self.updates.iter().find(|(written, _)| *written == variable).map(|(_, value)| value)
    }
}
