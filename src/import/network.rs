//! Automata with shared events and variables: what every reader gives, with spans in its own file.

use std::collections::BTreeSet;

use super::context::Result;
use super::term::Term;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Interval, Role};
use crate::source::Span;

#[derive(Debug, Default)]
pub struct Network {
    pub events: Vec<Event>,
    pub components: Vec<Component>,
    pub variables: Vec<Variable>,
    pub enums: Vec<Enumeration>,
    pub literals: Vec<Literal>,
    pub requirements: Vec<(Requirement, Span)>,
    /// Conditions on the first state.
    pub starts: Vec<(Term, Span)>,
    pub overlaps: Vec<Overlap>,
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
    /// The events that have taken its place.
    pub outcomes: Option<Vec<usize>>,
    pub is_outcome: bool,
    pub span: Span,
}

#[derive(Debug)]
pub struct Enumeration {
    pub name: String,
    /// In ascending order.
    pub literals: Vec<usize>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Literal {
    pub name: String,
    pub enumeration: usize,
    pub span: Span,
}

/// A choice between two edges that tdes cannot leave open, so no run may come to it.
#[derive(Debug)]
pub struct Overlap {
    /// With an event, only a move on that counts.
    pub event: Option<usize>,
    pub condition: Term,
    pub message: String,
    pub spans: [Span; 2],
}

#[derive(Debug)]
pub struct Component {
    pub name: String,
    pub role: Role,
    pub states: Vec<State>,
    /// Empty where conditions say where it starts.
    pub initial: Vec<usize>,
    /// Holds the event of every edge.
    pub alphabet: BTreeSet<usize>,
    /// The events that it never blocks.
    pub observed: BTreeSet<usize>,
    /// A spec in a file of its own stands for its language, which a choice of states would change.
    pub is_language: bool,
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
    pub boolean: bool,
    /// The ends of an integer's range, where the source may name them.
    pub written_range: Option<[Term; 2]>,
    /// `None` where it starts at any value.
    pub initial: Option<Term>,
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

    /// Where a component can take this edge of its own.
    pub fn enabling(&self, component: usize, edge: &Edge) -> Term {
        Term::all([self.at(component, edge.source), edge.guard.clone()])
    }

    /// The component that a state or a variable belongs to.
    pub fn owner(&self, part: &Term) -> Option<usize> {
        match part {
            Term::At(component, _) => Some(*component),
            Term::Variable(id) => Some(self.variables[*id].owner),
            _ => None,
        }
    }

    /// The event itself, or all that it has been split into.
    pub fn outcomes(&self, event: usize) -> Vec<usize> {
        match &self.events[event].outcomes {
            Some(outcomes) => outcomes.iter().flat_map(|&outcome| self.outcomes(outcome)).collect(),
            None => vec![event],
        }
    }

    pub fn enumeration_of(&self, variable: &Variable) -> Option<&Enumeration> {
        variable.literals.first().map(|&literal| &self.enums[self.literals[literal].enumeration])
    }
}

impl Overlap {
    pub fn error(&self) -> Diagnostic {
        let error = Diagnostic::error(Code::ImportNondeterminism, &self.message);
        if self.spans[0] == self.spans[1] {
            return error
                .label(self.spans[0], "this lets a variable take more than one next value")
                .help("give the variable its next value in an action, on every edge of the event");
        }
        error
            .label(self.spans[0], "this is one")
            .label(self.spans[1], "and this is the other")
            .help(
                "give each outcome its own event, or make the automaton deterministic in its tool",
            )
    }
}

impl Variable {
    /// An integer that is always 0, until it is given a range.
    pub fn new(name: impl Into<String>, span: Span) -> Self {
        Self {
            name: name.into(),
            min: 0,
            max: 0,
            literals: BTreeSet::new(),
            boolean: false,
            written_range: None,
            initial: None,
            marked: Term::TRUE,
            owner: 0,
            span,
        }
    }

    pub fn set_literals(&mut self, literals: BTreeSet<usize>) {
        let end = |literal: Option<&usize>| literal.map_or(0, |&literal| literal as i64);
        (self.min, self.max) = (end(literals.first()), end(literals.last()));
        self.literals = literals;
    }

    pub fn is_integer(&self) -> bool {
        !self.boolean && self.literals.is_empty()
    }

    pub fn range(&self) -> Interval {
        Interval { min: self.min, max: self.max }
    }

    pub fn ends(&self) -> [Term; 2] {
        self.written_range.clone().unwrap_or([Term::Int(self.min), Term::Int(self.max)])
    }

    pub fn values(&self) -> Vec<Term> {
        match (self.boolean, self.literals.is_empty()) {
            (true, _) => vec![Term::FALSE, Term::TRUE],
            (_, true) => (self.min..=self.max).map(Term::Int).collect(),
            (_, false) => self.literals.iter().copied().map(Term::Literal).collect(),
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
            initial: vec![0],
            alphabet,
            observed: BTreeSet::new(),
            is_language: false,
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
        if initial.is_empty() {
            let lacking = if self.states.is_empty() { "states" } else { "initial state" };
            let error =
                Diagnostic::error(Code::ImportInitialState, format!("`{name}` has no {lacking}"))
                    .label(self.span, "")
                    .note("its language is empty, and a tdes component always has a run")
                    .help("give it an initial state");
            return Err(error.into());
        }
        self.initial = Vec::from_iter(BTreeSet::from_iter(initial.iter().map(|(state, _)| *state)));
        Ok(())
    }

    /// Its guards, the values that it assigns, and its marks.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let of_edges = self.edges.iter().flat_map(Edge::terms);
        of_edges.chain(self.states.iter().map(|state| &state.marked))
    }

    /// The events that it has, and never lets happen.
    pub fn blocked(&self) -> BTreeSet<usize> {
        &(&self.alphabet - &self.observed) - &self.edges.iter().map(|edge| edge.event).collect()
    }

    /// The edges from each state.
    pub fn leaving(&self) -> Vec<Vec<&Edge>> {
        let mut leaving = vec![Vec::new(); self.states.len()];
        self.edges.iter().for_each(|edge| leaving[edge.source].push(edge));
        leaving
    }

    pub fn marks_nothing(&self) -> bool {
        self.states.iter().all(|state| state.marked == Term::FALSE)
    }

    /// Without the word `marked` it would be marked everywhere, so one state says where none is.
    pub fn written_mark(&self, state: usize) -> Option<&Term> {
        let speaks_for_all =
            || state == self.initial.first().copied().unwrap_or(0) && self.marks_nothing();
        Some(&self.states[state].marked).filter(|mark| **mark != Term::FALSE || speaks_for_all())
    }
}

impl Edge {
    pub fn plain(source: usize, event: usize, target: usize, span: Span) -> Self {
        Self { source, event, guard: Term::TRUE, updates: vec![], target, span }
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.updates.iter().map(|(_, value)| value).chain([&self.guard])
    }

    pub fn size(&self) -> usize {
        3 + self.terms().map(Term::size).sum::<usize>()
    }

    pub fn mapped(&self, change: impl Fn(&Term) -> Term) -> Self {
        let updates = self.updates.iter().map(|(id, value)| (*id, change(value))).collect();
        Self { guard: change(&self.guard), updates, ..*self }
    }

    pub fn update_of(&self, variable: usize) -> Option<&Term> {
        self.updates.iter().find(|(written, _)| *written == variable).map(|(_, value)| value)
    }
}
