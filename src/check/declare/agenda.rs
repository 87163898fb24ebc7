//! What declaring leaves to be defined, because it may name things that are declared later.

use crate::check::entities::EntityId;
use crate::check::index::SymbolId;
use crate::check::scope::Scope;
use crate::model::{StateId, VariableId};
use crate::source::Span;
use crate::syntax::tree::{Cover, Expr, IndexedName, Item, Path, Requirement, State, Variable};

#[derive(Default)]
pub struct Agenda<'t> {
    /// One for each owner, by its id.
    pub bodies: Vec<Body<'t>>,
    pub requirements: Vec<(Item<Demand<'t>>, Scope<'t>)>,
}

#[derive(Default)]
pub struct Body<'t> {
    pub states: StateSummary,
    /// The `event` and `bool` arguments, each with its parameter and the scope of the caller.
    pub arguments: Vec<(EntityId, &'t Expr, Scope<'t>)>,
    pub members: Vec<(Pending<'t>, Scope<'t>)>,
}

/// A member whose expressions wait. An id is absent where it is dormant.
pub enum Pending<'t> {
    Alphabet(&'t [Path]),
    Variable(&'t Variable, Option<VariableId>, SymbolId),
    State(&'t State, Option<StateId>),
}

/// What the declarations of a component's states say, taken together.
#[derive(Default)]
pub struct StateSummary {
    /// The name of the first state.
    pub first: Option<Span>,
    /// The word `initial` that counts.
    pub initial: Option<Span>,
    /// The word `initial` is in its text, if only in a loop that may not run.
    pub mentions_initial: bool,
    /// The word `marked` is in its text, so it is not indifferent to marking.
    pub marks: bool,
    /// A mistake hides some state, which might be initial or marked.
    pub partial: bool,
}

/// A requirement or a cover, among declarations or among members.
#[derive(Clone, Copy)]
pub enum Demand<'t> {
    Requirement(&'t Requirement),
    Cover(&'t Cover),
}

impl<'t> Demand<'t> {
    pub fn name(self) -> Option<&'t IndexedName> {
        match self {
            Self::Requirement(requirement) => requirement.name.as_ref(),
            Self::Cover(cover) => Some(&cover.name),
        }
    }
}
