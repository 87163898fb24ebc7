//! A model as plain data, which the reference reads and `to_string` writes as `.tdes`.
//!
//! Things are named by their index: events `e0`, plants `P0`, specs `S2`, their states `A0`,
//! variables `v0`, and requirements `r0`.

#[derive(Clone, Debug, Default)]
pub struct Description {
    pub timed: bool,
    pub fresh_marking: bool,
    /// Without `tick`.
    pub events: Vec<Event>,
    /// The plants, then the specs.
    pub components: Vec<Component>,
    pub variables: Vec<Variable>,
    pub requirements: Vec<Requirement>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Event {
    pub lower: u32,
    pub upper: Option<u32>,
    pub prohibitible: bool,
    pub forcible: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label {
    Tick,
    Event(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Component {
    pub is_spec: bool,
    pub initial: usize,
    pub states: Vec<State>,
    /// What `alphabet` adds to the labels of the edges.
    pub alphabet: Vec<Label>,
}

#[derive(Clone, Debug, Default)]
pub struct State {
    /// None where the text has no `marked`.
    pub mark: Option<Predicate>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub label: Label,
    pub guard: Predicate,
    pub updates: Vec<(usize, Term)>,
    pub target: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub owner: usize,
    pub boolean: bool,
    pub min: i64,
    pub max: i64,
    pub initial: i64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Predicate {
    Constant(bool),
    /// A component, and one of its states.
    At(usize, usize),
    /// A boolean variable.
    Flag(usize),
    Not(Box<Predicate>),
    And(Vec<Predicate>),
    Or(Vec<Predicate>),
    /// With one of `== != < <= > >=`.
    Compare(Term, &'static str, Term),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Number(i64),
    Variable(usize),
    /// With one of `+ - * / %`.
    Operation(Box<Term>, char, Box<Term>),
    /// The new value of a boolean variable.
    Truth(Box<Predicate>),
}

#[derive(Clone, Debug)]
pub enum Requirement {
    Never(Predicate),
    OnlyWhen(Label, Predicate),
    /// A cover without a bound.
    Task(Predicate),
    Deadline {
        form: Form,
        written: u32,
        strictly: bool,
    },
}

#[derive(Clone, Debug)]
pub enum Form {
    Cover(Predicate),
    Reach(Predicate),
    Leave(Predicate),
    ReachAfter(Predicate, Label),
    ReachOnce(Predicate),
    Respond { response: Label, trigger: Label },
}

impl Description {
    /// `tick` in a timed model, then every event.
    pub fn labels(&self) -> Vec<Label> {
        let events = (0..self.events.len()).map(Label::Event);
        self.timed.then_some(Label::Tick).into_iter().chain(events).collect()
    }

    pub fn component_name(&self, component: usize) -> String {
        format!("{}{component}", if self.components[component].is_spec { 'S' } else { 'P' })
    }

    pub fn has_deadlines(&self) -> bool {
        self.requirements.iter().any(|requirement| requirement.bound().is_some())
    }
}

impl Component {
    pub fn has(&self, label: Label) -> bool {
        let mut edges = self.states.iter().flat_map(|state| &state.edges);
        self.alphabet.contains(&label) || edges.any(|edge| edge.label == label)
    }
}

impl Requirement {
    /// The most ticks that a deadline allows.
    pub fn bound(&self) -> Option<u32> {
        match self {
            Self::Deadline { written, strictly, .. } => Some(written - u32::from(*strictly)),
            _ => None,
        }
    }
}

/// The state of each component and the value of each variable.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Valuation {
    pub locations: Vec<usize>,
    pub values: Vec<i64>,
}

impl Valuation {
    pub fn initial(model: &Description) -> Self {
        Self {
            locations: model.components.iter().map(|component| component.initial).collect(),
            values: model.variables.iter().map(|variable| variable.initial).collect(),
        }
    }

    pub fn holds(&self, predicate: &Predicate) -> bool {
        match predicate {
            Predicate::Constant(truth) => *truth,
            Predicate::At(component, state) => self.locations[*component] == *state,
            Predicate::Flag(variable) => self.values[*variable] == 1,
            Predicate::Not(inner) => !self.holds(inner),
            Predicate::And(parts) => parts.iter().all(|part| self.holds(part)),
            Predicate::Or(parts) => parts.iter().any(|part| self.holds(part)),
            Predicate::Compare(left, sign, right) => {
                sign.contains(match self.value(left).cmp(&self.value(right)) {
                    std::cmp::Ordering::Equal => return matches!(*sign, "==" | "<=" | ">="),
                    std::cmp::Ordering::Less => ['<', '!'],
                    std::cmp::Ordering::Greater => ['>', '!'],
                })
            }
        }
    }

    pub fn value(&self, term: &Term) -> i64 {
        match term {
            Term::Number(number) => *number,
            Term::Variable(variable) => self.values[*variable],
            Term::Truth(predicate) => self.holds(predicate).into(),
            Term::Operation(left, sign, right) => {
                let (left, right) = (self.value(left), self.value(right));
                match sign {
                    '+' => left + right,
                    '-' => left - right,
                    '*' => left * right,
                    '/' => left / right,
                    _ => left % right,
                }
            }
        }
    }

    /// Whether the component is in a marked state, or marks none at all.
    pub fn marks(&self, model: &Description, component: usize) -> bool {
        let states = &model.components[component].states;
        states.iter().all(|state| state.mark.is_none())
            || states[self.locations[component]].mark.as_ref().is_some_and(|mark| self.holds(mark))
    }
}
