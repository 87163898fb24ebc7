//! The checked, flat model: dense ids, no templates, no names to resolve. Plain data, with spans.

mod circuit;
mod expr;
mod first_states;
mod interval;
mod rule;
mod rulebook;
mod run;
mod selection;
mod signals;
mod spellings;
mod subset;
mod time;

pub use circuit::{Circuit, CircuitBuilder, Gap, Gate, Literal, Logic, Memo, Time};
pub use expr::{Atom, Comparison, Expr, Extremum, Operator};
pub use first_states::{FirstStates, FirstValue, FirstValues, NamedValues, Open};
pub use interval::Interval;
pub use rule::Breach;
pub use rulebook::{RuleLine, Rulebook, Serving};
pub use selection::{Selection, StrayIndex, StrayIndices, TableIndex, TableText};
pub use signals::{Input, Output};
pub use spellings::{Definition, Spellings, Spelt};
pub use subset::Member;
pub use time::format_micros;

use std::sync::Arc;

use crate::source::Span;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids!(
    EventId,
    ComponentId,
    /// An activity of a plant or a state of a spec, counted within its component.
    StateId,
    VariableId,
    RequirementId
);

/// The largest bound of an event or a deadline.
pub const MAX_BOUND: u32 = i32::MAX as u32;

#[derive(Clone, Debug)]
pub struct Model {
    pub timed: bool,
    pub fresh_marking: bool,
    pub safe_rounding: bool,
    /// The length of a tick, where the model gives one.
    pub tick_micros: Option<u64>,
    /// In a timed model the first is `tick`. An event that no plant has never happens.
    pub events: Vec<Event>,
    pub components: Vec<Component>,
    pub variables: Vec<Variable>,
    /// Requirements and covers, in source order.
    pub requirements: Vec<Requirement>,
    pub first_states: FirstStates,
    /// In the order of their plants.
    pub inputs: Vec<Input>,
    pub outputs: Vec<Output>,
    pub spellings: Arc<Spellings>,
}

#[derive(Clone, Debug)]
pub struct Event {
    /// As it prints, without backticks: `M[1].start`.
    pub name: String,
    /// `tick`, and every event of an untimed model, has the bounds `[0, inf]`.
    pub lower: u32,
    pub upper: Option<u32>,
    pub prohibitible: bool,
    pub forcible: bool,
    /// Where it is not eligible, and its timer keeps its value. This reads only plants.
    pub paused: Expr,
    /// A timer of the controller itself. Only generated code treats it apart.
    pub internal: bool,
    /// Its lower bound is written as a time above 0, which is less than a tick.
    pub rounded_to_zero: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plant,
    Spec,
}

#[derive(Clone, Debug)]
pub struct Component {
    pub name: String,
    pub role: Role,
    pub states: Vec<State>,
    pub initial: StateId,
    pub variables: Vec<VariableId>,
    /// Sorted. Holds the event of every edge.
    pub alphabet: Vec<EventId>,
    /// Sorted by event, then by source. Guards exclude each other where both are the same.
    pub edges: Vec<Edge>,
    /// The name in the declaration; for an instance of a template, in the instance.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct State {
    pub name: String,
    /// True in every state of a component that is indifferent to marking.
    pub marked: Expr,
    pub span: Span,
}

/// The guards, updates and marks of a plant read only plants.
#[derive(Clone, Debug)]
pub struct Edge {
    pub source: StateId,
    pub event: EventId,
    pub guard: Expr,
    /// New values for variables of this component, each at most once, computed from the old values.
    pub updates: Vec<(VariableId, Expr)>,
    pub target: StateId,
    /// Only in a plant, and only where an index may leave its table. No engine reads them.
    pub strays: Option<Arc<StrayIndices>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// With its owner: `B[1].level`.
    pub name: String,
    pub owner: ComponentId,
    /// Then the range is `0..1`.
    pub boolean: bool,
    /// Then its value is a position among the enum's.
    pub enumeration: Option<Arc<Enumeration>>,
    pub min: i32,
    pub max: i32,
    pub initial: i32,
    pub span: Span,
}

/// An `enum`. Its values are numbered from 0.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Enumeration {
    pub name: String,
    pub values: Vec<String>,
    /// The name in the declaration.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Requirement {
    pub name: Option<String>,
    /// The declaration on one line, without its keyword, name and `;`, for reports.
    pub text: String,
    pub rule: Rule,
    /// The whole declaration.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Rule {
    Never(Expr),
    OnlyWhen {
        events: Vec<EventId>,
        condition: Expr,
        /// The ticks after `for`, or 0.
        dwell: u32,
    },
    Hold {
        condition: Expr,
        dwell: u32,
    },
    /// `leave P` is `reach not P`, and `reach P unless Q` is `reach P or Q`.
    Reach {
        condition: Expr,
        start: Start,
        bound: Bound,
    },
    Respond {
        responses: Vec<EventId>,
        triggers: Vec<EventId>,
        bound: Bound,
        unless: Expr,
    },
    Cover {
        condition: Expr,
        bound: Option<Bound>,
        unless: Expr,
    },
}

/// When the wait of a `reach` runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Start {
    Always,
    After(Vec<EventId>),
    Once,
}

#[derive(Clone, Copy, Debug)]
pub struct Bound {
    /// Ticks, or events in an untimed model. `strictly` is already taken off.
    pub ticks: u32,
    pub strictly: bool,
    /// The whole ticks that `strictly` or safe rounding took off what is written.
    pub margin: u32,
    /// The duration after `within`.
    pub span: Span,
}

impl Model {
    pub fn empty() -> Self {
        Self {
            timed: true,
            fresh_marking: false,
            safe_rounding: false,
            tick_micros: None,
            events: vec![],
            components: vec![],
            variables: vec![],
            requirements: vec![],
            first_states: Default::default(),
            inputs: vec![],
            outputs: vec![],
            spellings: Arc::default(),
        }
    }

    pub fn tick(&self) -> Option<EventId> {
        self.timed.then_some(EventId(0))
    }

    pub fn is_tick(&self, event: EventId) -> bool {
        self.tick() == Some(event)
    }

    pub fn event_ids(&self) -> impl Iterator<Item = EventId> + Clone + use<> {
        (0..self.events.len() as u32).map(EventId)
    }

    pub fn component_ids(&self) -> impl Iterator<Item = ComponentId> + Clone + use<> {
        (0..self.components.len() as u32).map(ComponentId)
    }

    pub fn requirement_ids(&self) -> impl Iterator<Item = RequirementId> + Clone + use<> {
        (0..self.requirements.len() as u32).map(RequirementId)
    }

    /// Neither prohibitible nor `tick`: no supervisor can stop it.
    pub fn is_uncontrollable(&self, event: EventId) -> bool {
        !self[event].prohibitible && !self.is_tick(event)
    }

    /// What the event adds to a deadline's counter.
    pub fn cost(&self, event: EventId) -> u32 {
        (!self.timed || self.is_tick(event)).into()
    }

    /// The component whose state or variable the atom reads.
    pub fn owner(&self, atom: Atom) -> Option<ComponentId> {
        match atom {
            Atom::At(component, _) => Some(component),
            Atom::Variable(variable) => Some(self[variable].owner),
            Atom::Waiting(_) | Atom::Dwelt(_) | Atom::Fresh | Atom::Gate(_) => None,
        }
    }
}

macro_rules! tables {
    ($($id:ty => $table:ident: $row:ty),*) => {$(
        impl std::ops::Index<$id> for Model {
            type Output = $row;

            fn index(&self, id: $id) -> &$row {
                &self.$table[id.index()]
            }
        }
    )*};
}

tables!(
    EventId => events: Event,
    ComponentId => components: Component,
    VariableId => variables: Variable,
    RequirementId => requirements: Requirement
);

impl Event {
    /// With the bounds `[0, inf]`, and no flag.
    pub fn unbounded(name: String, span: Span) -> Self {
        let (prohibitible, forcible, internal) = (false, false, false);
        Self {
            name,
            lower: 0,
            upper: None,
            prohibitible,
            forcible,
            paused: Expr::FALSE,
            internal,
            rounded_to_zero: false,
            span,
        }
    }

    /// The value at which its timer starts.
    pub fn default_timer(&self) -> u32 {
        self.upper.unwrap_or(self.lower)
    }

    pub fn can_pause(&self) -> bool {
        self.paused != Expr::FALSE
    }
}

impl Variable {
    pub fn range(&self) -> Interval {
        Interval { min: self.min.into(), max: self.max.into() }
    }

    /// The value less the minimum, if it is in range.
    pub fn offset(&self, value: i64) -> Option<u32> {
        (i64::from(self.min)..=self.max.into())
            .contains(&value)
            .then(|| (value - i64::from(self.min)) as u32)
    }

    /// The value as the language writes it.
    pub fn format(&self, value: i64) -> String {
        match &self.enumeration {
            Some(enumeration) => enumeration.format(value),
            None if self.boolean => (value != 0).to_string(),
            None => value.to_string(),
        }
    }
}

impl Enumeration {
    /// The name of the value.
    pub fn format(&self, value: i64) -> String {
        let name = usize::try_from(value).ok().and_then(|position| self.values.get(position));
        name.cloned().unwrap_or_else(|| value.to_string())
    }
}

impl Component {
    /// False for one that is indifferent to marking.
    pub fn has_marks(&self) -> bool {
        self.states.iter().any(|state| state.marked != Expr::TRUE)
    }

    pub fn edges_on(&self, event: EventId) -> &[Edge] {
        let edges = &self.edges[self.edges.partition_point(|edge| edge.event < event)..];
        &edges[..edges.partition_point(|edge| edge.event == event)]
    }

    pub fn edges_from(&self, source: StateId, event: EventId) -> &[Edge] {
        let edges = self.edges_on(event);
        let edges = &edges[edges.partition_point(|edge| edge.source < source)..];
        &edges[..edges.partition_point(|edge| edge.source == source)]
    }
}

impl Requirement {
    /// Its name, or its text where it has none.
    pub fn title(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.text)
    }

    /// `cover` or `require`.
    pub fn keyword(&self) -> &'static str {
        if matches!(self.rule, Rule::Cover { .. }) { "cover" } else { "require" }
    }

    pub fn bound(&self) -> Option<Bound> {
        match self.rule {
            Rule::Never(_) | Rule::OnlyWhen { .. } | Rule::Hold { .. } => None,
            Rule::Reach { bound, .. } | Rule::Respond { bound, .. } => Some(bound),
            Rule::Cover { bound, .. } => bound,
        }
    }
}
