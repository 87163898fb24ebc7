//! How the parts of a model are written in its outermost scope, for text that is to be read there.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ComponentId, EventId, Expr, Interval, RequirementId, StateId, VariableId};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Spelt {
    Event(EventId),
    State(ComponentId, StateId),
    Variable(VariableId),
    Requirement(RequirementId),
    /// By the place of its name.
    Enum(Span),
}

#[derive(Clone, Debug, Default)]
pub struct Spellings {
    /// Whole paths, with backticks where they are needed. A printed name has lost those.
    pub paths: FxHashMap<Spelt, String>,
    /// The `let`s and outputs that can be read in any state, in source order.
    pub definitions: Vec<Definition>,
    /// Every name that the outermost scope declares.
    pub outermost: FxHashSet<String>,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub path: String,
    pub value: Expr,
    /// None for a truth value.
    pub range: Option<Interval>,
}
