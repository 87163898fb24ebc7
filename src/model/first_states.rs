//! Where a model may start: the parts of its first state that are open, and the conditions on them.

use std::fmt;

use serde::Serialize;

use super::{Atom, Comparison, ComponentId, Expr, Model, StateId, VariableId};
use crate::source::Span;

/// With nothing open, the model has one first state: that of its `initial` fields.
#[derive(Clone, Debug, Default)]
pub struct FirstStates {
    /// In source order. The `initial` field of such a part means nothing.
    pub open: Vec<Open>,
    /// Every `initially`, split at each `and`. All of them hold in some first state.
    pub conditions: Vec<Expr>,
    /// Each `initially` as it is written.
    pub spans: Vec<Span>,
}

/// A part of the state that may start at any value that the conditions permit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Open {
    State(ComponentId),
    Variable(VariableId),
}

/// One first state: for each open part, the number of its state, or its value less its minimum.
/// Empty for a model with one first state.
pub type FirstValues = Vec<u32>;

/// The value of an open part, as files and reports give it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(untagged)]
pub enum FirstValue {
    Bool(bool),
    Integer(i64),
    /// Of a state, or of a member of an `enum`.
    Name(String),
}

/// A first state by the names of its open parts. It displays as `--start` takes it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NamedValues(pub Vec<(String, FirstValue)>);

impl Model {
    /// Whether the text leaves open where it starts.
    pub fn has_open_start(&self) -> bool {
        !self.first_states.open.is_empty()
    }

    /// Every part that could be open. An input's variable comes after its plant, whose name it shares.
    pub fn parts(&self) -> impl Iterator<Item = Open> + use<> {
        let variables = (0..self.variables.len() as u32).map(|id| Open::Variable(VariableId(id)));
        self.component_ids().map(Open::State).chain(variables)
    }

    /// Where the part has this value.
    pub fn has_value(&self, part: Open, value: u32) -> Expr {
        match part {
            Open::State(id) => Expr::at(id, StateId(value)),
            Open::Variable(id) => {
                let value = Expr::Constant(i64::from(self[id].min) + i64::from(value));
                Expr::Compare(
                    Expr::Atom(Atom::Variable(id)).into(),
                    Comparison::Equal,
                    value.into(),
                )
            }
        }
    }

    pub fn open_name(&self, part: Open) -> &str {
        match part {
            Open::State(id) => &self[id].name,
            Open::Variable(id) => &self[id].name,
        }
    }

    /// The greatest of the part's values, which count from 0.
    pub fn last_value(&self, part: Open) -> u32 {
        match part {
            Open::State(id) => self[id].states.len() as u32 - 1,
            Open::Variable(id) => self[id].max.abs_diff(self[id].min),
        }
    }

    pub fn first_value(&self, part: Open, value: u32) -> FirstValue {
        match part {
            Open::State(id) => FirstValue::Name(self[id].states[value as usize].name.clone()),
            Open::Variable(id) => {
                let text = self[id].format(i64::from(self[id].min) + i64::from(value));
                let truth = text.parse().map(FirstValue::Bool).ok();
                truth
                    .or(text.parse().map(FirstValue::Integer).ok())
                    .unwrap_or(FirstValue::Name(text))
            }
        }
    }

    /// The part's value that displays as this text.
    pub fn parse_first_value(&self, part: Open, text: &str) -> Option<u32> {
        match part {
            Open::Variable(id) if !self[id].boolean && self[id].enumeration.is_none() => {
                self[id].offset(text.parse().ok()?)
            }
            _ => (0..=self.last_value(part))
                .find(|&value| self.first_value(part, value).to_string() == text),
        }
    }

    pub fn named_values(&self, values: &[u32]) -> NamedValues {
        let named = |(&part, &value)| (self.open_name(part).into(), self.first_value(part, value));
        NamedValues(self.first_states.open.iter().zip(values).map(named).collect())
    }

    /// That the open parts have these values.
    pub fn has_values(&self, values: &[(Open, u32)]) -> Expr {
        Expr::all(values.iter().map(|&(part, value)| self.has_value(part, value)))
    }

    /// The model that starts only where these open parts have these values. It is for the caller to
    /// see that such a first state exists.
    pub fn starting_with(&self, values: impl IntoIterator<Item = (Open, u32)>) -> Self {
        let mut model = self.clone();
        let mut settled = rustc_hash::FxHashSet::default();
        for (part, value) in values {
            settled.insert(part);
            match part {
                Open::State(id) => model.components[id.index()].initial = StateId(value),
                Open::Variable(id) => {
                    let variable = &mut model.variables[id.index()];
                    variable.initial = variable.min.wrapping_add_unsigned(value);
                }
            }
        }
        model.first_states.open.retain(|part| !settled.contains(part));
        model
    }

    /// The model that has only this one of its first states.
    pub fn starting_at(&self, values: &[u32]) -> Self {
        self.starting_with(self.first_states.open.iter().copied().zip(values.iter().copied()))
    }

    /// What the conditions ask of the open parts, given the first values of the rest.
    pub fn first_condition(&self) -> Expr {
        let open: rustc_hash::FxHashSet<_> = self.first_states.open.iter().copied().collect();
        let known = |atom| match atom {
            _ if Open::read_by(atom).is_none_or(|part| open.contains(&part)) => None,
            Atom::At(id, state) => Some((self[id].initial == state).into()),
            Atom::Variable(id) => Some(self[id].initial.into()),
            _ => None,
        };
        Expr::all(self.first_states.conditions.iter().map(|condition| condition.given(&known)))
    }
}

impl Open {
    /// The part of the state that the atom reads, if it is of a kind that can be open.
    pub fn read_by(atom: Atom) -> Option<Self> {
        match atom {
            Atom::At(id, _) => Some(Self::State(id)),
            Atom::Variable(id) => Some(Self::Variable(id)),
            _ => None,
        }
    }
}

impl fmt::Display for FirstValue {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(out),
            Self::Integer(value) => value.fmt(out),
            Self::Name(name) => name.fmt(out),
        }
    }
}

/// `Gate=Shut level=3`, with backticks around a name that has a separator in it.
impl fmt::Display for NamedValues {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let word =
            |text: &str| match text.contains(|c: char| c.is_whitespace() || "`=,".contains(c)) {
                true => format!("`{}`", text.replace('`', "``")),
                false => text.to_owned(),
            };
        let pair = |(name, value): &(String, FirstValue)| {
            format!("{}={}", word(name), word(&value.to_string()))
        };
        out.write_str(&self.0.iter().map(pair).collect::<Vec<_>>().join(" "))
    }
}

impl Serialize for NamedValues {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}
