//! A model as fields of a state, moves, goals and deadlines. Every engine and target starts here.

use std::sync::Arc;

use super::{Dwell, Rules, Timer};
use crate::model::{
    Atom, ComponentId, EventId, Expr, Model, RequirementId, Role, Rule, Start, StateId, VariableId,
};

/// The position of a field in a state, which is a slice of `u32`.
pub type FieldId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldKind {
    /// The component's activity or state.
    Location(ComponentId),
    /// The variable's value less its minimum.
    Variable(VariableId),
    /// The ticks that a timer has counted.
    Elapsed(Timer),
    /// The deadline's counter, which stops at its bound. It is a field only where rules read it.
    Waited(RequirementId),
    /// Whether the requirement's wait is running.
    Waiting(RequirementId),
}

/// Holds `0..=max`. Many fields have a `max` of 0 and take no room.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub kind: FieldKind,
    pub max: u32,
}

/// Who takes part in an event.
#[derive(Clone, Debug)]
pub struct Move {
    /// With none, `tick` is always enabled and any other event never is.
    pub plants: Vec<ComponentId>,
    pub specs: Vec<ComponentId>,
    /// Every `only when` on the event, read before the move.
    pub permitted: Expr,
}

/// After a move into `y`: `waiting = (waiting and not a response or a trigger) and not ends(y)`.
#[derive(Clone, Debug)]
pub struct Wait {
    /// With none, the one wait runs from the start, unless `ends` holds there.
    pub triggers: Vec<EventId>,
    pub ends: Expr,
}

#[derive(Clone, Debug)]
pub struct Deadline {
    pub requirement: RequirementId,
    pub bound: u32,
    /// Where the deadline is met. With a wait, that is where it is not running, or is silenced.
    pub met: Expr,
    /// A move on one of these events meets the deadline too.
    pub responses: Vec<EventId>,
    pub wait: Option<Wait>,
}

/// States that must stay reachable.
#[derive(Clone, Debug)]
pub struct Goal {
    /// The cover; none for the marked states.
    pub requirement: Option<RequirementId>,
    pub states: Expr,
}

#[derive(Clone, Debug)]
pub struct System {
    pub model: Arc<Model>,
    /// Locations, variables, the timers of events, the counters that rules read, and each requirement's wait or timer.
    pub fields: Vec<Field>,
    /// One for each event.
    pub moves: Vec<Move>,
    /// Every `never`: no move may enter such a state.
    pub forbidden: Expr,
    pub marked: Expr,
    /// The marked states, then each cover without a bound.
    pub goals: Vec<Goal>,
    /// In source order. Counters, slack and needs are indexed like this.
    pub deadlines: Vec<Deadline>,
    /// In source order.
    pub dwells: Vec<Dwell>,
    /// The conditions of rules that refuse nothing here, and that verification will read.
    pub watched: Vec<Expr>,
    /// A supervisor that is being verified or simulated. Synthesis never has one.
    pub rules: Option<Rules>,
}

impl Field {
    pub fn bits(self) -> u32 {
        u32::BITS - self.max.leading_zeros()
    }
}

impl System {
    pub fn new(model: impl Into<Arc<Model>>) -> Self {
        let model = model.into();
        let dwells = Dwell::all(&model);
        Self::with_dwells(model, dwells)
    }

    /// The system of a model that has lost refusing rules of `written`. Their dwell times still
    /// run, so that one can tell which moves break them.
    pub fn watching(model: Model, written: &Model) -> Self {
        let watched = |dwell: Dwell| match &model[dwell.requirement].rule {
            Rule::OnlyWhen { events, .. } => Dwell { events: events.clone(), ..dwell },
            _ => Dwell { events: Vec::new(), holds: false, ..dwell },
        };
        let dwells = Dwell::all(written).into_iter().map(watched).collect();
        let is_lost = |&id: &RequirementId| match (&written[id].rule, &model[id].rule) {
            (Rule::OnlyWhen { events: all, .. }, Rule::OnlyWhen { events, .. }) => events != all,
            (rule, _) => rule.refuses(),
        };
        let rules = written.requirement_ids().filter(is_lost).map(|id| &written[id].rule);
        let watched = rules.flat_map(Rule::conditions).cloned().collect();
        Self { watched, ..Self::with_dwells(model.into(), dwells) }
    }

    /// For a system whose dwell times only watch: the same, with the timers of just these requirements.
    pub fn with_only_dwells(&self, kept: &[RequirementId]) -> Self {
        let mut system = self.clone();
        for dropped in system.dwells.extract_if(.., |dwell| !kept.contains(&dwell.requirement)) {
            system.fields[self.requirement_field(dropped.requirement)].max = 0;
        }
        system
    }

    fn with_dwells(model: Arc<Model>, dwells: Vec<Dwell>) -> Self {
        let marked = marked_states(&model);
        let mut moves = participants(&model);
        let mut conditions = vec![Vec::new(); moves.len()];
        let mut forbidden = Vec::new();
        let mut goals = vec![Goal { requirement: None, states: marked.clone() }];
        for id in model.requirement_ids() {
            match &model[id].rule {
                Rule::Never(states) => forbidden.push(states.clone()),
                Rule::OnlyWhen { events, .. } => {
                    let refusing = model.breach(id).map_or(Expr::FALSE, |breach| breach.before);
                    for event in events {
                        conditions[event.index()].push(refusing.clone().negated());
                    }
                }
                Rule::Cover { condition, bound: None, .. } => goals.push(Goal {
                    requirement: Some(id),
                    states: Expr::all([condition.clone(), marked.clone()]),
                }),
                _ => {}
            }
        }
        for (step, conditions) in moves.iter_mut().zip(conditions) {
            step.permitted = Expr::all(conditions);
        }
        let deadlines: Vec<_> =
            model.requirement_ids().filter_map(|id| deadline(&model, id, &marked)).collect();
        let fields = fields(&model, &deadlines, &dwells);
        Self {
            model,
            fields,
            moves,
            forbidden: Expr::any(forbidden),
            marked,
            goals,
            deadlines,
            dwells,
            watched: Vec::new(),
            rules: None,
        }
    }

    pub fn location_field(&self, component: ComponentId) -> FieldId {
        component.index()
    }

    pub fn variable_field(&self, variable: VariableId) -> FieldId {
        self.model.components.len() + variable.index()
    }

    pub fn elapsed_field(&self, event: EventId) -> FieldId {
        self.model.components.len() + self.model.variables.len() + event.index()
    }

    pub fn waiting_field(&self, requirement: RequirementId) -> FieldId {
        self.requirement_field(requirement)
    }

    /// No requirement has both a wait and a timer, so one field serves for either.
    pub(super) fn requirement_field(&self, requirement: RequirementId) -> FieldId {
        self.fields.len() - self.model.requirements.len() + requirement.index()
    }

    /// The bound of each deadline, as written.
    pub fn bounds(&self) -> Vec<u32> {
        self.deadlines.iter().map(|deadline| deadline.bound).collect()
    }

    /// The components whose activities and variables decide whether the plants enable the event.
    pub fn enablers(&self, event: EventId) -> Vec<ComponentId> {
        let plants = &self.moves[event.index()].plants;
        let mut found = plants.clone();
        for edge in plants.iter().flat_map(|&plant| self.model[plant].edges_on(event)) {
            edge.guard.for_each_atom(&mut |atom| found.extend(self.model.owner(atom)));
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

fn participants(model: &Model) -> Vec<Move> {
    let mut moves =
        vec![Move { plants: vec![], specs: vec![], permitted: Expr::TRUE }; model.events.len()];
    for id in model.component_ids() {
        for event in &model[id].alphabet {
            match model[id].role {
                Role::Plant => moves[event.index()].plants.push(id),
                Role::Spec => moves[event.index()].specs.push(id),
            }
        }
    }
    moves
}

fn marked_states(model: &Model) -> Expr {
    let caring = model.component_ids().filter(|&id| model[id].has_marks());
    let components = caring.map(|id| {
        let states = (0..).map(StateId).zip(&model[id].states);
        Expr::any(states.map(|(at, state)| Expr::all([Expr::at(id, at), state.marked.clone()])))
    });
    let fresh = (model.timed && model.fresh_marking).then_some(Expr::Atom(Atom::Fresh));
    Expr::all(components.chain(fresh))
}

fn deadline(model: &Model, requirement: RequirementId, marked: &Expr) -> Option<Deadline> {
    let bound = model[requirement].bound()?.ticks;
    let always = |met| Deadline { requirement, bound, met, responses: Vec::new(), wait: None };
    let idle = Expr::Atom(Atom::Waiting(requirement)).negated();
    let waiting = |triggers, ends, responses| Deadline {
        responses,
        wait: Some(Wait { triggers, ends }),
        ..always(idle.clone())
    };
    Some(match model[requirement].rule.clone() {
        Rule::Cover { condition, unless, .. } => {
            always(Expr::any([Expr::all([condition, marked.clone()]), unless]))
        }
        Rule::Reach { condition, start: Start::Always, .. } => always(condition),
        Rule::Reach { condition, start: Start::After(triggers), .. } => {
            waiting(triggers, condition, Vec::new())
        }
        Rule::Reach { condition, start: Start::Once, .. } => {
            waiting(Vec::new(), condition, Vec::new())
        }
        // `unless` only silences a heartbeat: its wait stays set, and counts again from 0 afterwards.
        Rule::Respond { responses, triggers, unless, .. }
            if responses.iter().any(|event| triggers.contains(event)) =>
        {
            let met = Expr::any([idle.clone(), unless]);
            Deadline { met, ..waiting(triggers, Expr::FALSE, responses) }
        }
        Rule::Respond { responses, triggers, unless, .. } => waiting(triggers, unless, responses),
        Rule::Never(_) | Rule::OnlyWhen { .. } | Rule::Hold { .. } => return None,
    })
}

fn fields(model: &Model, deadlines: &[Deadline], dwells: &[Dwell]) -> Vec<Field> {
    let field = |kind, max| Field { kind, max };
    let mut requirements: Vec<_> =
        model.requirement_ids().map(|id| field(FieldKind::Waiting(id), 0)).collect();
    for deadline in deadlines {
        requirements[deadline.requirement.index()].max = deadline.wait.is_some().into();
    }
    for dwell in dwells {
        requirements[dwell.requirement.index()] =
            field(FieldKind::Elapsed(dwell.timer()), dwell.ticks);
    }
    let locations = model
        .component_ids()
        .map(|id| field(FieldKind::Location(id), model[id].states.len() as u32 - 1));
    let variables = (0..).map(VariableId).zip(&model.variables);
    locations
        .chain(variables.map(|(id, variable)| {
            field(FieldKind::Variable(id), variable.max.abs_diff(variable.min))
        }))
        .chain(
            model
                .event_ids()
                .map(|id| field(FieldKind::Elapsed(Timer::Event(id)), model[id].default_timer())),
        )
        .chain(requirements)
        .collect()
}
