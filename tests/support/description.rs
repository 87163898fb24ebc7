//! A model as plain data, which the reference reads and `to_string` writes as `.tdes`.
//!
//! Things are named by their index: events `e0`, plants `P0`, specs `S2`, their states `A0`,
//! variables `v0`, inputs `i0`, and requirements `r0`.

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
    /// Events, each with its `paused when`.
    pub pauses: Vec<(usize, Predicate)>,
    /// The first value of each input. All are `bool`.
    pub inputs: Vec<bool>,
    pub start: Start,
}

/// What is left open of the first state. The reference only judges [`Description::closed`] models.
#[derive(Clone, Debug, Default)]
pub struct Start {
    pub components: Vec<usize>,
    pub variables: Vec<usize>,
    pub inputs: Vec<usize>,
    pub conditions: Vec<Predicate>,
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
    /// An input, and its new level.
    Change(usize, bool),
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
    Input(usize),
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
    /// `only when … for` on the events, or with `holds` a `hold`. With neither it only counts.
    Dwell {
        events: Vec<Label>,
        holds: bool,
        condition: Predicate,
        ticks: u32,
    },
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
    ReachAfter(Predicate, Vec<Label>),
    ReachOnce(Predicate),
    Respond { responses: Vec<Label>, triggers: Vec<Label> },
    Unless(Box<Form>, Predicate),
}

impl Form {
    pub fn is_response(&self, label: Label) -> bool {
        match self {
            Self::Respond { responses, .. } => responses.contains(&label),
            Self::Unless(form, _) => form.is_response(label),
            _ => false,
        }
    }

    pub fn is_heartbeat(&self) -> bool {
        matches!(self, Self::Respond { triggers, .. } if triggers.iter().any(|&it| self.is_response(it)))
    }
}

impl Description {
    /// `tick` in a timed model, then every event.
    pub fn labels(&self) -> Vec<Label> {
        let events = (0..self.events.len()).map(Label::Event);
        let changes =
            (0..self.inputs.len()).flat_map(|id| [false, true].map(|to| Label::Change(id, to)));
        self.timed.then_some(Label::Tick).into_iter().chain(events).chain(changes).collect()
    }

    /// The zone engine refuses paused timers.
    pub fn suits(&self, engine: &str) -> bool {
        engine != "zones" || self.pauses.is_empty()
    }

    /// The open parts by name, with their values in `closed`.
    pub fn first_values(&self, closed: &Self) -> serde_json::Value {
        let components = self.start.components.iter().map(|&id| {
            (self.component_name(id), format!("A{}", closed.components[id].initial).into())
        });
        let variables = self.start.variables.iter().map(|&id| {
            let Variable { owner, boolean, initial, .. } = closed.variables[id];
            let value = if boolean { (initial == 1).into() } else { initial.into() };
            (format!("{}.v{id}", self.component_name(owner)), value)
        });
        let inputs =
            self.start.inputs.iter().map(|&id| (format!("i{id}"), closed.inputs[id].into()));
        serde_json::Value::Object(components.chain(variables).chain(inputs).collect())
    }

    /// For each first state, the model that has only that one.
    pub fn closed(&self) -> Vec<Self> {
        let mut models = vec![Self { start: Start::default(), ..self.clone() }];
        let mut vary = |values: i64, set: &dyn Fn(&mut Self, i64)| {
            let with = |model: &Self, value| {
                let mut model = model.clone();
                set(&mut model, value);
                model
            };
            models =
                models.iter().flat_map(|it| (0..values).map(|value| with(it, value))).collect();
        };
        for &id in &self.start.components {
            let states = self.components[id].states.len() as i64;
            vary(states, &|model, state| model.components[id].initial = state as usize);
        }
        for &id in &self.start.variables {
            let Variable { min, max, .. } = self.variables[id];
            vary(max - min + 1, &|model, offset| model.variables[id].initial = min + offset);
        }
        for &id in &self.start.inputs {
            vary(2, &|model, level| model.inputs[id] = level == 1);
        }
        let holds = |model: &Self| {
            self.start.conditions.iter().all(|it| Valuation::initial(model).holds(it))
        };
        models.into_iter().filter(holds).collect()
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
    pub inputs: Vec<bool>,
}

impl Valuation {
    pub fn initial(model: &Description) -> Self {
        Self {
            locations: model.components.iter().map(|component| component.initial).collect(),
            values: model.variables.iter().map(|variable| variable.initial).collect(),
            inputs: model.inputs.clone(),
        }
    }

    pub fn holds(&self, predicate: &Predicate) -> bool {
        match predicate {
            Predicate::Constant(truth) => *truth,
            Predicate::At(component, state) => self.locations[*component] == *state,
            Predicate::Flag(variable) => self.values[*variable] == 1,
            Predicate::Input(input) => self.inputs[*input],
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
