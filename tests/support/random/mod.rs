//! Seeded random models that use the whole language.
//!
//! Each passes the static checks. Some have a fault that only running them shows.

use fastrand::Rng;

use super::description::{
    Component, Description, Edge, Event, Form, Label, Predicate, Requirement, State, Term,
    Valuation, Variable,
};

mod commanded;
mod plant_floor;
mod rules;

pub use commanded::commanded_model;
pub use rules::rules;

const ALWAYS: Predicate = Predicate::Constant(true);

pub fn model(seed: u64) -> Description {
    let mut rng = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let timed = rng.u8(..100) < 85;
    let fresh_marking = timed && rng.u8(..100) < 12;
    let with_data = rng.bool();
    let model = Description { timed, fresh_marking, ..Description::default() };
    let mut generator = Generator { rng, model, with_data };
    generator.generate();
    if generator.chance(40) {
        generator.add_signals_and_dwells();
    }
    generator.model
}

/// A model with several first states.
pub fn open_model(seed: u64) -> Description {
    let mut generator =
        Generator { rng: Rng::with_seed(seed), model: model(seed), with_data: true };
    generator.open_start();
    generator.model
}

/// The model with its times multiplied by up to 50. Most stay in proportion, so that they still tie,
/// and the others move by a tick or two.
pub fn stretched(mut model: Description, seed: u64) -> Description {
    let mut rng = Rng::with_seed(seed);
    let factor = [2, 3, 3, 5, 5, 7, 10, 20, 50][rng.usize(..9)];
    let mut stretch = |ticks: u32| ticks * factor + [0, 0, 0, 0, 1, 2][rng.usize(..6)];
    for (index, event) in model.events.iter_mut().enumerate() {
        // Some short cycles stay, to run beside the long timers.
        if index % 4 != 3 {
            event.lower = if event.lower == 0 { 0 } else { stretch(event.lower) };
            event.upper = event.upper.map(|upper| stretch(upper).max(event.lower));
        }
    }
    for requirement in &mut model.requirements {
        if let Requirement::Deadline { written: ticks, .. } | Requirement::Dwell { ticks, .. } =
            requirement
        {
            *ticks = stretch(*ticks);
        }
    }
    model
}

struct Generator {
    rng: Rng,
    model: Description,
    /// Whether to use variables and guards.
    with_data: bool,
}

impl Generator {
    fn generate(&mut self) {
        let plants = self.pick(&[1, 1, 2, 2, 2, 3]);
        for _ in 0..plants {
            self.add_plant(if plants == 3 { 3 } else { 4 });
        }
        (0..plants).for_each(|plant| self.decorate(plant));
        for _ in 0..self.pick(&[0, 0, 0, 1, 1, 2]) {
            self.add_spec();
            self.decorate(self.model.components.len() - 1);
        }
        for _ in 0..self.pick(&[0, 1, 1, 1, 2, 2, 3]) {
            let requirement = self.requirement();
            self.model.requirements.extend(requirement);
        }
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    /// `slow` events take a tick, so that most cycles do.
    fn new_event(&mut self, slow: bool) -> Label {
        let lower = if slow { self.pick(&[1, 1, 2]) } else { self.pick(&[0, 0, 1, 2]) };
        let mut event = Event { prohibitible: self.chance(55), ..Event::default() };
        if self.model.timed {
            let bounded = !event.prohibitible && self.chance(80);
            event.lower = lower;
            event.upper = bounded.then(|| lower + self.pick(&[0, 0, 1, 1, 2]));
            event.forcible = self.chance(if event.prohibitible { 80 } else { 20 });
        }
        self.model.events.push(event);
        Label::Event(self.model.events.len() - 1)
    }

    fn old_event(&mut self) -> Label {
        Label::Event(self.rng.usize(..self.model.events.len()))
    }

    /// A ring through every activity, with some short cuts.
    fn add_plant(&mut self, most_states: usize) {
        let size = self.rng.usize(2..=most_states);
        let mut plant = self.blank(false, size);
        let hand_timed = self.model.timed && self.chance(10);
        for source in 0..size {
            let extra = self.chance(35).then(|| self.rng.usize(..size));
            for target in [(source + 1) % size].into_iter().chain(extra) {
                let shared = !self.model.events.is_empty() && self.chance(15);
                let slow = target <= source && self.chance(95);
                let label = if shared { self.old_event() } else { self.new_event(slow) };
                add_edge(&mut plant.states[source], label, target);
            }
            if hand_timed && self.chance(85) {
                let target = if self.chance(75) { source } else { self.rng.usize(..size) };
                add_edge(&mut plant.states[source], Label::Tick, target);
            }
        }
        if self.chance(4) {
            plant.alphabet.push(self.old_event());
        }
        self.model.components.push(plant);
    }

    fn add_spec(&mut self) {
        let size = self.rng.usize(1..=3);
        let mut spec = self.blank(true, size);
        let mut labels = vec![self.old_event(), self.old_event()];
        if self.model.timed && self.chance(25) {
            labels.push(Label::Tick);
        }
        for (source, state) in spec.states.iter_mut().enumerate() {
            for &label in &labels {
                let controllable =
                    matches!(label, Label::Event(id) if self.model.events[id].prohibitible);
                if self.chance(if controllable { 70 } else { 85 }) {
                    let step = self.pick(&[0, 1, 1, 2]);
                    add_edge(state, label, (source + step) % size);
                }
            }
        }
        if self.chance(30) {
            spec.alphabet.push(labels[0]);
        }
        self.model.components.push(spec);
    }

    fn blank(&mut self, is_spec: bool, size: usize) -> Component {
        let initial = if self.chance(85) { 0 } else { self.rng.usize(..size) };
        let marking = self.chance(if is_spec { 40 } else { 85 });
        let states = (0..size).map(|state| {
            let marked = marking && self.chance(if state == initial { 90 } else { 35 });
            State { mark: marked.then_some(ALWAYS), edges: Vec::new() }
        });
        Component { is_spec, initial, states: states.collect(), alphabet: Vec::new() }
    }

    /// Gives a component variables, guards, updates and conditional marks. Specs do not exist yet
    /// when the plants get theirs, so a plant reads only plants.
    fn decorate(&mut self, owner: usize) {
        if !self.with_data {
            return;
        }
        let first = self.model.variables.len();
        for _ in 0..self.pick(&[0, 1, 1, 2]).min(3 - first) {
            let boolean = self.chance(35);
            let min = if boolean { 0 } else { self.pick(&[0, 0, 0, 1, -1]) };
            let max = min + if boolean { 1 } else { self.pick(&[1, 2, 2, 3]) };
            let initial = self.rng.i64(min..=max);
            self.model.variables.push(Variable { owner, boolean, min, max, initial });
        }
        let mut states = self.model.components[owner].states.clone();
        let size = states.len();
        for state in &mut states {
            if state.mark.is_some() && self.chance(20) {
                state.mark = Some(self.predicate(1));
            }
            for mut edge in std::mem::take(&mut state.edges) {
                for variable in first..self.model.variables.len() {
                    if self.chance(40) {
                        self.add_update(&mut edge, variable);
                    }
                }
                if edge.guard == ALWAYS && self.chance(20) {
                    edge.guard = self.predicate(1);
                }
                if edge.guard != ALWAYS && self.chance(50) {
                    let guard = Predicate::Not(edge.guard.clone().into());
                    let target = self.rng.usize(..size);
                    state.edges.push(Edge { label: edge.label, guard, updates: vec![], target });
                }
                state.edges.push(edge);
            }
        }
        self.model.components[owner].states = states;
    }

    fn add_update(&mut self, edge: &mut Edge, id: usize) {
        let Variable { owner, boolean, min, max, .. } = self.model.variables[id];
        let old = || Term::Variable(id);
        let value = match self.rng.u8(..10) {
            _ if boolean => Term::Truth(self.predicate(1).into()),
            0..3 => Term::Number(self.rng.i64(min..=max)),
            3 => operation(Term::Number(min + max), '-', old()),
            4 if min == 0 => {
                operation(operation(old(), '+', Term::Number(1)), '%', Term::Number(max + 1))
            }
            5 if self.model.components[owner].is_spec => self.term().unwrap_or_else(old),
            _ => {
                let (sign, test, end) = self.pick(&[('+', "<", max), ('-', ">", min)]);
                let risk = if self.model.components[owner].is_spec { 70 } else { 6 };
                if !self.chance(risk) {
                    let room = Predicate::Compare(old(), test, Term::Number(end));
                    edge.guard = match edge.guard.clone() {
                        Predicate::Constant(true) => room,
                        guard => Predicate::And(vec![guard, room]),
                    };
                }
                operation(old(), sign, Term::Number(1))
            }
        };
        edge.updates.push((id, value));
    }

    fn integer_variable(&mut self) -> Option<Term> {
        let variables = &self.model.variables;
        let ids: Vec<_> = (0..variables.len()).filter(|&id| !variables[id].boolean).collect();
        self.rng.choice(ids).map(Term::Variable)
    }

    fn term(&mut self) -> Option<Term> {
        let variable = self.integer_variable()?;
        Some(match self.rng.u8(..8) {
            0 => operation(variable, self.pick(&['+', '-', '*']), self.integer_variable()?),
            1 => operation(variable, self.pick(&['/', '%']), Term::Number(2)),
            _ => variable,
        })
    }

    fn predicate(&mut self, depth: u8) -> Predicate {
        match self.rng.u8(..if depth == 0 { 6 } else { 11 }) {
            6 | 7 => Predicate::Not(self.predicate(depth - 1).into()),
            8 | 9 => Predicate::Or(vec![self.predicate(depth - 1), self.predicate(depth - 1)]),
            10 => Predicate::And(vec![self.predicate(depth - 1), self.predicate(depth - 1)]),
            0..2 if !self.model.variables.is_empty() => {
                let id = self.rng.usize(..self.model.variables.len());
                match self.term().filter(|_| !self.model.variables[id].boolean) {
                    Some(term) => {
                        let sign = self.pick(&["==", "!=", "<", "<=", ">", ">="]);
                        Predicate::Compare(term, sign, Term::Number(self.rng.i64(0..=2)))
                    }
                    None => Predicate::Flag(id),
                }
            }
            2 if !self.model.inputs.is_empty() => {
                Predicate::Input(self.rng.usize(..self.model.inputs.len()))
            }
            _ if self.chance(2) => Predicate::Constant(self.rng.bool()),
            _ => {
                let component = self.rng.usize(..self.model.components.len());
                let states = self.model.components[component].states.len();
                Predicate::At(component, self.rng.usize(..states))
            }
        }
    }

    fn requirement(&mut self) -> Option<Requirement> {
        let states = self.predicate(2);
        let form = match self.rng.u8(..20) {
            0..2 => {
                let at_once = Valuation::initial(&self.model).holds(&states);
                return (!at_once || self.chance(10)).then_some(Requirement::Never(states));
            }
            2..4 => return Some(Requirement::OnlyWhen(self.old_event(), states)),
            4..6 => return self.goal().map(Requirement::Task),
            6..9 => Form::Cover(self.goal()?),
            9..11 => Form::Reach(states),
            11..13 => Form::Leave(states),
            13..15 => Form::ReachAfter(states, vec![self.old_event()]),
            15..17 => Form::ReachOnce(states),
            _ => {
                let response = self.old_event();
                let heartbeat = self.chance(20);
                let trigger = if heartbeat { response } else { self.old_event() };
                Form::Respond { responses: vec![response], triggers: vec![trigger] }
            }
        };
        let strictly = self.model.timed && self.chance(15);
        let written = self.pick(&[0, 1, 2, 3, 3, 4, 4, 5, 5, 6, 7, 8]) + u32::from(strictly);
        Some(Requirement::Deadline { form, written, strictly })
    }

    /// A predicate that some combination of marked states satisfies, as a cover's must.
    fn goal(&mut self) -> Option<Predicate> {
        let goal = self.predicate(2);
        let (rng, model) = (&mut self.rng, &self.model);
        let satisfied = (0..200).any(|_| {
            let sample = Valuation {
                locations: model.components.iter().map(|c| rng.usize(..c.states.len())).collect(),
                values: model.variables.iter().map(|v| rng.i64(v.min..=v.max)).collect(),
                inputs: model.inputs.iter().map(|_| rng.bool()).collect(),
            };
            sample.holds(&goal) && (0..model.components.len()).all(|c| sample.marks(model, c))
        });
        satisfied.then_some(goal)
    }
}

fn operation(left: Term, sign: char, right: Term) -> Term {
    Term::Operation(left.into(), sign, right.into())
}

/// Unless the state has one for the label already.
fn add_edge(state: &mut State, label: Label, target: usize) {
    if state.edges.iter().all(|edge| edge.label != label) {
        state.edges.push(Edge { label, guard: ALWAYS, updates: Vec::new(), target });
    }
}
