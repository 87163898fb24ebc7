//! How the specification is laid out: its scopes, and what each declares and says.
//!
//! Every instance has a scope of its own. The meaning of the model is in the network, and the
//! outline tells where each part of that is written.

use rustc_hash::FxHashMap;

use super::tree::{Comments, Component, Expr, Instance, Name, Parameter, Type};
use super::value::Kind;
use crate::import::term::Term;
use crate::source::Span;

pub type ScopeId = usize;
pub const TOP: ScopeId = 0;

#[derive(Default)]
pub struct Outline<'t> {
    pub scopes: Vec<Scope<'t>>,
    /// The scope that declares each of these parts of the network.
    pub event_scopes: Vec<ScopeId>,
    pub variable_scopes: Vec<ScopeId>,
    pub component_scopes: Vec<ScopeId>,
    /// What each `Term::Named` stands for.
    pub references: Vec<Reference<'t>>,
    /// How each scope comes to the event that it names at a place.
    pub event_routes: FxHashMap<(ScopeId, Span), Route<'t>>,
    /// And how it first came to each event.
    pub first_routes: FxHashMap<(ScopeId, usize), Route<'t>>,
}

pub struct Scope<'t> {
    pub name: Name,
    /// The component or its definition. A plant that stands for an input has neither.
    pub text: Option<&'t Component>,
    /// The scope that it is a member of.
    pub parent: Option<ScopeId>,
    /// The scope around its text, which for an instance is that of its definition.
    pub outer: Option<ScopeId>,
    pub instance: Option<&'t Instance>,
    /// One for each parameter. `None` where tdes has no such parameter.
    pub arguments: Vec<Option<Argument<'t>>>,
    pub members: FxHashMap<&'t str, Member<'t>>,
    /// For an automaton, its number in the network.
    pub component: Option<usize>,
    pub items: Vec<Item<'t>>,
    /// What follows the locations of an automaton.
    pub closing: Vec<Item<'t>>,
}

#[derive(Clone, Copy)]
pub struct Member<'t> {
    pub name: &'t Name,
    pub meaning: Meaning<'t>,
}

#[derive(Clone, Copy)]
pub enum Meaning<'t> {
    Event(usize),
    /// An instance has no scope until it is expanded.
    Component(Option<ScopeId>),
    Definition(&'t Component),
    Function,
    Type(&'t Type),
    Enum(usize),
    Literal(usize),
    Constant(&'t Type, &'t Expr),
    /// Without a value, it has equations.
    Algebraic(&'t Type, Option<&'t Expr>),
    Variable(usize),
    Input(usize),
    Location(usize),
    /// With its position and its argument.
    Parameter(usize, &'t Parameter, &'t Expr),
}

/// How a path begins. Keeping that makes the instances of a definition read alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Route<'t> {
    /// With a member of this scope.
    Member(ScopeId),
    /// With the parameter of this name and position in this scope.
    Parameter(ScopeId, usize, &'t str),
}

/// A use of a name that has a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Reference<'t> {
    pub route: Route<'t>,
    pub scope: ScopeId,
    pub name: &'t str,
}

pub enum Argument<'t> {
    Event(usize, Span),
    Value(Kind, Term),
    Instance(ScopeId, Route<'t>),
}

pub struct Item<'t> {
    pub kind: ItemKind<'t>,
    pub comments: Option<&'t Comments>,
    pub span: Span,
}

pub enum ItemKind<'t> {
    Events(Vec<usize>),
    Enum(usize),
    Constant(&'t Name, Term),
    Let(&'t Name, Term),
    Variable(usize),
    Input(usize),
    Component(ScopeId),
    Definition(&'t Component),
    /// A component of the network that the source does not have.
    Helper(usize),
    Initially(Term),
    /// A state invariant has no events.
    Require {
        name: Option<&'t Name>,
        events: Vec<(usize, Span)>,
        condition: Term,
    },
    Nothing,
}

impl<'t> Scope<'t> {
    pub fn new(name: Name, text: Option<&'t Component>, parent: Option<ScopeId>) -> Self {
        let (arguments, members, items, closing) = Default::default();
        let (outer, instance, component) = (parent, None, None);
        Self { name, text, parent, outer, instance, arguments, members, component, items, closing }
    }
}

impl<'t> Item<'t> {
    pub fn plain(kind: ItemKind<'t>, span: Span) -> Self {
        Self { kind, comments: None, span }
    }
}

impl Outline<'_> {
    /// The scopes whose names can be seen from this one, from the inside out.
    pub fn visible(&self, from: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(from), |&scope| self.scopes[scope].outer)
    }

    /// The scope, and those that it is a member of.
    pub fn lineage(&self, from: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(from), |&scope| self.scopes[scope].parent)
    }

    /// The scope itself if it is a group, or else the group that it is in.
    pub fn group_of(&self, scope: ScopeId) -> ScopeId {
        let Scope { component, parent, .. } = self.scopes[scope];
        component.and(parent).unwrap_or(scope)
    }

    /// As in `Tube.Door.open`.
    pub fn full_name(&self, scope: ScopeId, member: Option<&str>) -> String {
        let scopes = self.lineage(scope).filter(|&scope| scope != TOP);
        let mut names: Vec<&str> = scopes.map(|scope| &*self.scopes[scope].name.text).collect();
        names.reverse();
        names.extend(member);
        names.join(".")
    }
}
