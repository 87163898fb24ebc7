//! What declaring leaves to be defined, because it may name things that are declared later.

use crate::check::entities::EntityId;
use crate::check::index::SymbolId;
use crate::check::scope::Scope;
use crate::model::{StateId, VariableId};
use crate::source::Span;
use crate::syntax::tree::{Declaration, Expr, IndexedName, Item, Path, State, Variable};

#[derive(Default)]
pub struct Agenda<'t> {
    /// One for each owner, by its id.
    pub bodies: Vec<Body<'t>>,
    /// Requirements and covers.
    pub requirements: Vec<(&'t Item<Declaration>, Scope<'t>)>,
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

/// The name of a requirement or a cover.
pub fn name_of(item: &Item<Declaration>) -> Option<&IndexedName> {
    match &item.kind {
        Declaration::Requirement(requirement) => requirement.name.as_ref(),
        Declaration::Cover(cover) => Some(&cover.name),
        _ => None,
    }
}
