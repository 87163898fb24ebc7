//! What declaring leaves to be defined, because it may name things that are declared later.

use crate::check::entities::EntityId;
use crate::check::index::SymbolId;
use crate::check::scope::Scope;
use crate::check::value::Type;
use crate::model::{EventId, StateId, VariableId};
use crate::source::Span;
use crate::syntax::tree::{
    Component, Cover, Domain, Expr, IndexedName, Item, Path, Requirement, State, Transition,
};

#[derive(Default)]
pub struct Agenda<'t> {
    /// One for each owner, by its id.
    pub bodies: Vec<Body<'t>>,
    pub requirements: Vec<(Item<Demand<'t>>, Scope<'t>)>,
    /// The definitions and arguments that have no value yet.
    pub deferred: Vec<EntityId>,
    /// Each with its printed name, and its value as it is written.
    pub outputs: Vec<(EntityId, String, &'t Expr, Scope<'t>)>,
    /// Each `paused when`, with the events that it is declared for.
    pub pauses: Vec<(&'t Expr, Vec<EventId>, Scope<'t>)>,
    /// Each `initially`.
    pub starts: Vec<(&'t Expr, Span, Scope<'t>)>,
}

#[derive(Default)]
pub struct Body<'t> {
    pub states: StateSummary,
    /// The text of a component that has no `initial`, and the scope inside it.
    pub unstarted: Option<(&'t Component, Scope<'t>)>,
    pub members: Vec<(Pending<'t>, Scope<'t>)>,
}

/// A member whose expressions wait. An id is absent where it is dormant.
pub enum Pending<'t> {
    Alphabet(&'t [Path]),
    Observes(&'t [Path]),
    Anywhere(&'t [Item<Transition>]),
    Variable(FirstValue<'t>),
    State(&'t State, Option<StateId>),
}

/// A variable or an input, and the value that it starts with.
pub struct FirstValue<'t> {
    pub name: &'t IndexedName,
    pub domain: &'t Domain,
    /// With none, it starts at any.
    pub written: Option<&'t Expr>,
    pub kind: Option<Type>,
    pub id: Option<VariableId>,
    pub symbol: SymbolId,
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
    /// It has an `initially` of its own.
    pub has_initially: bool,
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
