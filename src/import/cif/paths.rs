//! How each part of the model is named from each scope, by the scoping rules of tdes.
//!
//! tdes has no `.x` or `^x`. Where an inner name hides one that is needed, the inner one changes.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{Argument, Meaning, Member, Outline, Reference, Route, ScopeId, TOP};
use super::tree::{Name, ParameterSort};
use super::value::Kind;
use crate::import::names::DistinctNames;
use crate::import::network::Network;
use crate::import::notation::Naming;
use crate::import::term::Term;
use crate::source::Span;
use crate::syntax::quote_name;

pub struct Paths<'p, 't> {
    pub outline: &'p Outline<'t>,
    pub network: &'p Network,
    names: &'p mut DistinctNames,
    /// The scope that the text at hand is in.
    pub from: ScopeId,
    /// The old and the new name of each declaration that had to change.
    pub renamed: BTreeMap<Span, (String, String)>,
    /// The definitions that became several templates, and so cannot be the type of a parameter.
    pub varied: FxHashSet<Span>,
    /// For each outcome of an event that was split: that event, and its number from 1.
    origins: FxHashMap<usize, (usize, usize)>,
}

/// What a place in the text calls for. Only a name that fits there can hide another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Event,
    Value,
    State,
    Holder,
    Type,
}

/// A declaration. Those that became several are told apart by a number above 0.
#[derive(Clone, Copy)]
pub struct Declared<'d> {
    pub name: &'d str,
    pub span: Span,
    pub number: usize,
}

impl<'d> Declared<'d> {
    pub fn new(name: &'d str, span: Span) -> Self {
        Self { name, span, number: 0 }
    }

    pub fn of(name: &'d Name) -> Self {
        Self::new(&name.text, name.span)
    }
}

impl<'p, 't> Paths<'p, 't> {
    pub fn new(
        outline: &'p Outline<'t>,
        network: &'p Network,
        names: &'p mut DistinctNames,
    ) -> Self {
        let mut origins = FxHashMap::default();
        for event in
            (0..outline.event_scopes.len()).filter(|&it| network.events[it].outcomes.is_some())
        {
            origins.extend(
                network.outcomes(event).into_iter().zip((1..).map(|number| (event, number))),
            );
        }
        let (renamed, varied) = Default::default();
        let mut paths = Self { outline, network, names, from: TOP, renamed, varied, origins };
        // Every enumeration moves to the top, so that all instances have the same one.
        let mut taken = BTreeSet::new();
        for enumeration in &network.enums {
            let there = outline.scopes[TOP].members.get(enumeration.name.as_str());
            let is_free = match there {
                Some(member) => member.name.span == enumeration.span,
                None => taken.insert(&enumeration.name),
            };
            if !is_free {
                paths.rename(Declared::new(&enumeration.name, enumeration.span));
            }
        }
        paths
    }

    fn rename(&mut self, declared: Declared) {
        let names = &mut self.names;
        self.renamed
            .entry(declared.span)
            .or_insert_with(|| (declared.name.into(), names.fresh(declared.name)));
    }

    /// Its name where it is declared.
    pub fn spelled(&mut self, declared: Declared) -> String {
        // These two mean something else in tdes.
        if matches!(declared.name, "tick" | "any") {
            self.rename(declared);
        }
        let name = match self.renamed.get(&declared.span) {
            Some((old, new)) if old == declared.name => new,
            _ => declared.name,
        };
        match declared.number {
            0 => quote_name(name).into(),
            number => quote_name(&self.names.shared(&format!("{name}_{number}"))).into(),
        }
    }

    /// Whether the template of this instance has the parameter.
    pub fn keeps(&self, scope: ScopeId, position: usize) -> bool {
        match &self.outline.scopes[scope].arguments[position] {
            Some(Argument::Event(event, _)) => self.network.events[*event].outcomes.is_none(),
            Some(Argument::Instance(given, _)) => self.outline.scopes[*given]
                .text
                .is_some_and(|it| !self.varied.contains(&it.name.span)),
            argument => argument.is_some(),
        }
    }

    fn can_follow(&self, route: Route) -> bool {
        let sees = |scope| self.outline.visible(self.from).any(|it| it == scope);
        match route {
            Route::Member(scope) => sees(scope),
            Route::Parameter(scope, position, _) => sees(scope) && self.keeps(scope, position),
        }
    }

    /// The way to a member of `scope`, or without one to the scope itself: by the route if that can be
    /// followed from here, and otherwise from the nearest scope around both.
    pub fn path(
        &mut self,
        scope: ScopeId,
        member: Option<Declared>,
        wanted: Wanted,
        route: Option<Route>,
    ) -> String {
        let outline = self.outline;
        let lineage: Vec<ScopeId> = outline.lineage(scope).collect();
        // Where the first name is declared, how many scopes of the lineage follow, and a parameter.
        let from_member = |start: ScopeId| {
            let below = lineage.iter().position(|&it| it == start)?;
            (below > 0 || member.is_some()).then_some((start, below, None))
        };
        let routed = route.filter(|&route| self.can_follow(route)).and_then(|route| match route {
            Route::Member(start) => from_member(start),
            Route::Parameter(start, position, name) => {
                let Some(Argument::Instance(given, _)) = outline.scopes[start].arguments[position]
                else {
                    return None;
                };
                let parameter = Declared::of(outline.scopes[start].members[name].name);
                Some((start, lineage.iter().position(|&it| it == given)?, Some(parameter)))
            }
        });
        let nearest = || outline.visible(self.from).find_map(from_member);
        let (start, below, parameter) = routed.or_else(nearest).expect("every scope sees the top");
        let between =
            lineage[..below].iter().rev().map(|&it| Declared::of(&outline.scopes[it].name));
        let steps: Vec<Declared> = parameter.into_iter().chain(between).chain(member).collect();
        self.uncover(steps[0], start, if steps.len() > 1 { Wanted::Holder } else { wanted });
        steps.into_iter().map(|step| self.spelled(step)).collect::<Vec<_>>().join(".")
    }

    /// Renames whatever hides a member of `home` from here.
    fn uncover(&mut self, needed: Declared, home: ScopeId, wanted: Wanted) {
        if self.renamed.contains_key(&needed.span) {
            return;
        }
        let outline = self.outline;
        let namesake = |scope: ScopeId| outline.scopes[scope].members.get(needed.name).copied();
        let inner = outline.visible(self.from).take_while(|&scope| scope != home);
        for member in inner.filter_map(namesake).filter(|member| fits(*member, wanted)) {
            self.rename(Declared::of(member.name));
        }
        // The bare name of a state gives way to a value from further out.
        let mut outer = outline.visible(home).skip(1).filter_map(namesake);
        let is_value = |it: Member| {
            fits(it, Wanted::Value)
                && !matches!(it.meaning, Meaning::Algebraic(..) | Meaning::Input(_))
        };
        if wanted == Wanted::State && outer.any(is_value) {
            self.rename(needed);
        }
    }

    /// An event's scope and declaration.
    pub fn declared_event(&self, event: usize) -> (ScopeId, Declared<'p>) {
        let (origin, number) = self.origins.get(&event).copied().unwrap_or((event, 0));
        let declared = &self.network.events[origin];
        (
            self.outline.event_scopes[origin],
            Declared { number, ..Declared::new(&declared.name, declared.span) },
        )
    }

    /// `span` is where the source names it.
    pub fn event(&mut self, event: usize, span: Option<Span>) -> String {
        let outline = self.outline;
        let written = span.and_then(|span| outline.event_routes.get(&(self.from, span)));
        let route = written.or(outline.first_routes.get(&(self.from, event))).copied();
        if let Some(route @ Route::Parameter(scope, position, name)) = route
            && matches!(outline.scopes[scope].arguments[position], Some(Argument::Event(it, _)) if it == event)
            && self.can_follow(route)
        {
            return self.path(
                scope,
                Some(Declared::of(outline.scopes[scope].members[name].name)),
                Wanted::Event,
                None,
            );
        }
        let (scope, declared) = self.declared_event(event);
        self.path(scope, Some(declared), Wanted::Event, route)
    }

    pub fn enumeration(&mut self, id: usize, wanted: Wanted) -> String {
        let enumeration = &self.network.enums[id];
        self.path(TOP, Some(Declared::new(&enumeration.name, enumeration.span)), wanted, None)
    }

    pub fn literal(&mut self, id: usize) -> String {
        let literal = &self.network.literals[id];
        self.spelled(Declared::new(&literal.name, literal.span))
    }

    /// The term with arguments in the place of the parameters that are not there to be named.
    pub fn localised(&self, term: &Term) -> Term {
        self.naming_only(term, &|_, _| true)
    }

    /// A constant as tdes can work it out before the instances are expanded.
    pub fn constant(&self, term: &Term) -> Term {
        let outline = self.outline;
        let is_early =
            |reference: Reference, member: Member| match (member.meaning, reference.route) {
                (Meaning::Constant(..), Route::Member(start)) => {
                    let is_plain = outline
                        .lineage(reference.scope)
                        .all(|it| outline.scopes[it].instance.is_none());
                    let is_near = start == reference.scope && self.can_follow(reference.route);
                    outline.scopes[reference.scope].component.is_none() && (is_plain || is_near)
                }
                (Meaning::Parameter(position, ..), _) => {
                    let argument = &outline.scopes[reference.scope].arguments[position];
                    matches!(argument, Some(Argument::Value(Kind::Int, _)))
                }
                _ => false,
            };
        self.naming_only(&term.without_state(), &is_early)
    }

    fn naming_only(&self, term: &Term, may_name: &impl Fn(Reference, Member) -> bool) -> Term {
        term.replacing(&|part| {
            let Term::Named(id, value) = part else { return None };
            let reference = self.outline.references[*id];
            let member = self.outline.scopes[reference.scope].members[reference.name];
            let is_there = !matches!(member.meaning, Meaning::Parameter(..))
                || self.can_follow(reference.route);
            Some(if is_there && may_name(reference, member) {
                part.clone()
            } else {
                self.naming_only(value, may_name)
            })
        })
    }

    fn state_part(&mut self, part: &Term, route: Option<Route>) -> String {
        let (outline, network) = (self.outline, self.network);
        match *part {
            Term::At(component, state) => {
                let state = &network.components[component].states[state];
                let declared = Declared::new(&state.name, state.span);
                self.path(outline.component_scopes[component], Some(declared), Wanted::State, route)
            }
            Term::Variable(id) => {
                let declared =
                    Declared::new(&network.variables[id].name, network.variables[id].span);
                self.path(outline.variable_scopes[id], Some(declared), Wanted::Value, route)
            }
            _ => unreachable!("a CIF model reads only locations and variables"),
        }
    }
}

impl Naming for Paths<'_, '_> {
    fn name(&mut self, part: &Term, type_is_known: bool) -> String {
        let outline = self.outline;
        match part {
            Term::Literal(id) => {
                let literal = &self.network.literals[*id];
                let namesake =
                    |scope: ScopeId| outline.scopes[scope].members.get(&*literal.name).copied();
                let is_hidden = outline
                    .visible(self.from)
                    .filter_map(namesake)
                    .any(|it| fits(it, Wanted::Value));
                match type_is_known && !is_hidden {
                    true => self.literal(*id),
                    false => {
                        self.enumeration(literal.enumeration, Wanted::Holder)
                            + "."
                            + &self.literal(*id)
                    }
                }
            }
            Term::Named(id, value) => {
                let Reference { route, scope, name } = outline.references[*id];
                let member = outline.scopes[scope].members[name];
                match member.meaning {
                    Meaning::Variable(_) | Meaning::Input(_) | Meaning::Location(_) => {
                        self.state_part(value, Some(route))
                    }
                    Meaning::Parameter(..) => {
                        self.path(scope, Some(Declared::of(member.name)), Wanted::Value, None)
                    }
                    _ => self.path(
                        scope,
                        Some(Declared::of(member.name)),
                        Wanted::Value,
                        Some(route),
                    ),
                }
            }
            _ => self.state_part(part, None),
        }
    }
}

/// Whether tdes would take this member for what is wanted.
fn fits(member: Member, wanted: Wanted) -> bool {
    let is = match member.meaning {
        Meaning::Event(_) => Wanted::Event,
        Meaning::Component(_) => Wanted::Holder,
        Meaning::Definition(_) => Wanted::Type,
        Meaning::Input(_) if wanted == Wanted::Holder => Wanted::Holder,
        Meaning::Constant(..)
        | Meaning::Algebraic(..)
        | Meaning::Variable(_)
        | Meaning::Input(_)
        | Meaning::Location(_) => Wanted::Value,
        Meaning::Parameter(_, parameter, _) => match *parameter.sort {
            ParameterSort::Event => Wanted::Event,
            ParameterSort::Component(_) => Wanted::Holder,
            ParameterSort::Algebraic(_) | ParameterSort::Location => Wanted::Value,
        },
        Meaning::Function | Meaning::Type(_) | Meaning::Enum(_) | Meaning::Literal(_) => {
            return false;
        }
    };
    is == wanted
}
