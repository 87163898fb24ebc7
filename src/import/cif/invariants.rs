//! The invariants of the plant, and the marks of groups. In tdes only a component can say these.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::Reader;
use super::outline::{Item, ItemKind, Scope, ScopeId};
use super::tree::{Name, Statement};
use crate::import::context::Result;
use crate::import::network::{Component, Edge, Network};
use crate::import::term::Term;
use crate::model::{Comparison, Role};
use crate::source::Span;

pub struct PlantInvariant<'t> {
    pub scope: ScopeId,
    pub location: Option<usize>,
    /// The automaton is in that location.
    pub here: Term,
    /// The events that need the condition. A state invariant has none.
    pub events: Vec<(usize, Span)>,
    pub condition: Term,
    pub statement: &'t Statement,
}

/// The edges of a helper plant, in the order in which their events first come.
#[derive(Default)]
struct Constraints<'t> {
    guards: Vec<(usize, Span, Vec<Term>)>,
    places: FxHashMap<usize, usize>,
    statements: Vec<&'t Statement>,
}

impl<'t> Reader<'t, '_, '_> {
    /// What a plant's own events need becomes a guard, unless it monitors them.
    pub(super) fn guard_own_edges(&mut self, scope: ScopeId, id: usize) -> Result<()> {
        let automaton = &mut self.network.components[id];
        if automaton.role == Role::Spec {
            return Ok(());
        }
        let first = self.plant_invariants.partition_point(|invariant| invariant.scope < scope);
        for mut invariant in self.plant_invariants.split_off(first) {
            let blocks =
                |event| automaton.alphabet.contains(event) && !automaton.observed.contains(event);
            let (own, others): (Vec<_>, _) =
                invariant.events.iter().partition(|(event, _)| blocks(event));
            for &(event, span) in &own {
                self.context.spend(automaton.edges.len() / 8, span)?;
                let applies = |edge: &&mut Edge| {
                    edge.event == event && invariant.location.is_none_or(|it| it == edge.source)
                };
                for edge in automaton.edges.iter_mut().filter(applies) {
                    self.context.spend(edge.guard.size() + invariant.condition.size(), span)?;
                    edge.guard = Term::all([edge.guard.clone(), invariant.condition.clone()]);
                }
            }
            if own.is_empty() || !others.is_empty() {
                invariant.events = others;
                self.plant_invariants.push(invariant);
            }
        }
        Ok(())
    }

    /// Nothing holds back an input of tdes. One that a state invariant reads becomes a plant.
    pub(super) fn restrain_inputs(&mut self) -> Result<()> {
        let mut read = BTreeSet::new();
        for invariant in self.plant_invariants.iter().filter(|it| it.events.is_empty()) {
            invariant.condition.visit(&mut |part| {
                if let Term::Variable(id) = part {
                    read.insert(*id);
                }
            });
        }
        for scope in 0..self.outline.scopes.len() {
            for place in 0..self.outline.scopes[scope].items.len() {
                if let ItemKind::Input(id) = self.outline.scopes[scope].items[place].kind
                    && read.contains(&id)
                {
                    let plant = self.input_as_plant(id, scope)?;
                    self.outline.scopes[scope].items[place].kind = ItemKind::Component(plant);
                }
            }
        }
        Ok(())
    }

    fn input_as_plant(&mut self, id: usize, group: ScopeId) -> Result<ScopeId> {
        let variable = &mut self.network.variables[id];
        let (owner, span, scope) = (variable.owner, variable.span, self.outline.scopes.len());
        let name =
            Name { text: std::mem::replace(&mut variable.name, self.names.shared("value")), span };
        self.context.admit(variable.max.abs_diff(variable.min) + 1, "events", span)?;
        let mut events = Vec::new();
        for value in self.network.variables[id].values() {
            let label = match value {
                Term::Truth(holds) => holds.to_string(),
                Term::Literal(literal) => self.network.literals[literal].name.clone(),
                _ => value.constant().unwrap_or_default().to_string(),
            };
            let name = Name { text: self.names.shared(&format!("becomes_{label}")), span };
            let event = self.add_event(scope, &name, Some(false));
            let guard = Term::Variable(id).compare(Comparison::NotEqual, value.clone());
            let change =
                Edge { guard, updates: vec![(id, value)], ..Edge::plain(0, event, 0, span) };
            self.network.components[owner].add_edge(change);
            events.push(event);
        }
        self.network.components[owner].comment =
            "An input in the source. It is a plant here because an invariant limits its changes."
                .into();
        let items =
            [ItemKind::Events(events), ItemKind::Variable(id)].map(|it| Item::plain(it, span));
        let plant = Scope::new(name, None, Some(group));
        self.outline.scopes.push(Scope { component: Some(owner), items: items.into(), ..plant });
        (self.outline.variable_scopes[id], self.outline.component_scopes[owner]) = (scope, scope);
        Ok(scope)
    }

    /// Gives each group with such invariants a plant that takes away the moves which break them.
    /// A move among the `overflows` has no target to judge, and stays to be refused.
    pub(super) fn add_constraints(
        &mut self,
        overflows: &FxHashMap<usize, Vec<Term>>,
    ) -> Result<()> {
        let (plants, specs) =
            (self.network.alphabet(Role::Plant), self.network.alphabet(Role::Spec));
        let mut groups = BTreeMap::<ScopeId, Constraints>::new();
        for invariant in std::mem::take(&mut self.plant_invariants) {
            let PlantInvariant { scope, here, events, condition, statement, .. } = invariant;
            let (condition, group) = (here.implies(condition), self.outline.group_of(scope));
            let mut guards = Vec::new();
            for &(event, span) in &events {
                let outcomes = self.network.outcomes(event).into_iter();
                let possible = outcomes.filter(|it| plants.contains(it) || specs.contains(it));
                guards.extend(possible.map(|event| (event, span, condition.clone())));
            }
            if events.is_empty() {
                for (event, holds) in self.preconditions(&condition, statement.span)? {
                    let overflows = overflows.get(&event).into_iter().flatten().cloned();
                    guards.push((
                        event,
                        statement.span,
                        Term::any([holds].into_iter().chain(overflows)),
                    ));
                }
            }
            let constraints = groups.entry(group).or_default();
            if group == scope && !events.is_empty() {
                constraints.statements.push(statement);
            }
            for (event, span, guard) in
                guards.into_iter().filter(|(.., guard)| *guard != Term::TRUE)
            {
                self.context.spend(guard.size(), span)?;
                let place = *constraints.places.entry(event).or_insert_with(|| {
                    constraints.guards.push((event, span, vec![]));
                    constraints.guards.len() - 1
                });
                constraints.guards[place].2.push(guard);
            }
        }
        for (group, Constraints { guards, statements, .. }) in groups {
            let Some(&(_, span, _)) = guards.first() else { continue };
            let purpose = "The plant's invariants: the events can only happen under these guards.";
            let mut plant = self.helper("Invariants", Role::Plant, (purpose, statements), span);
            for (event, span, guards) in guards {
                plant.add_edge(Edge { guard: Term::all(guards), ..Edge::plain(0, event, 0, span) });
            }
            self.add_helper(group, plant);
        }
        Ok(())
    }

    /// For each event that can change the condition: where it holds after that event.
    fn preconditions(&mut self, condition: &Term, span: Span) -> Result<Vec<(usize, Term)>> {
        let (network, mut read) = (&self.network, BTreeSet::new());
        condition.visit(&mut |part| read.extend(network.owner(part)));
        let mut moves = BTreeMap::<usize, FxHashMap<usize, Vec<&Edge>>>::new();
        for &id in &read {
            self.context.spend(network.components[id].edges.len(), span)?;
            for edge in &network.components[id].edges {
                moves.entry(edge.event).or_default().entry(id).or_default().push(edge);
            }
        }
        let mut preconditions = Vec::new();
        for (event, movers) in moves {
            let largest =
                movers.values().map(|edges| edges.iter().map(|it| it.size()).sum::<usize>()).max();
            self.context.spend(condition.size().saturating_mul(largest.unwrap_or(1)) / 4, span)?;
            let after = condition.replacing(&|part| {
                let id = network.owner(part)?;
                next_value(network, part, id, movers.get(&id)?)
            });
            preconditions.extend((after != *condition).then_some((event, after)));
        }
        Ok(preconditions)
    }

    /// The marked states of a group are those that a spec of its own marks.
    pub(super) fn add_markings(&mut self) {
        for (group, marks) in std::mem::take(&mut self.group_marks) {
            let (conditions, statements): (Vec<_>, Vec<_>) = marks.into_iter().unzip();
            let (purpose, span) = ("One more condition on the marked states.", statements[0].span);
            let mut spec = self.helper("Marking", Role::Spec, (purpose, statements), span);
            spec.states[0].marked = Term::all(conditions);
            self.add_helper(group, spec);
        }
    }

    /// Its comment tells its purpose, and keeps those of the statements that it stands for.
    fn helper(
        &mut self,
        name: &str,
        role: Role,
        (purpose, mut statements): (&str, Vec<&Statement>),
        span: Span,
    ) -> Component {
        statements.dedup_by_key(|statement| statement.span);
        let kept = statements.iter().flat_map(|it| it.comments.lines()).map(|line| line.trim());
        let comment = Vec::from_iter([purpose].into_iter().chain(kept)).join("\n");
        Component::helper(
            &self.names.shared(name),
            &self.names.shared("Always"),
            role,
            &comment,
            span,
        )
    }

    pub(super) fn add_helper(&mut self, group: ScopeId, helper: Component) {
        let span = helper.span;
        let id = self.add_component(group, helper);
        self.outline.scopes[group].items.push(Item::plain(ItemKind::Helper(id), span));
    }
}

/// The value of a variable or a location after its component has taken one of these edges, which
/// are all that it has for one event.
fn next_value(network: &Network, part: &Term, id: usize, edges: &[&Edge]) -> Option<Term> {
    let value = |edge: &Edge| match *part {
        Term::At(_, state) => Term::Truth(edge.target == state),
        Term::Variable(variable) => edge.update_of(variable).unwrap_or(part).clone(),
        _ => part.clone(),
    };
    let changes = |edge: &&Edge| match *part {
        Term::At(_, state) => (edge.source == state) != (edge.target == state),
        _ => value(edge) != *part,
    };
    edges.iter().any(changes).then(|| {
        let mut cases: Vec<_> =
            edges.iter().map(|it| (network.enabling(id, it), value(it))).collect();
        // Only a monitor can take part without an edge.
        let stays = network.components[id].observed.contains(&edges[0].event);
        let otherwise = if stays { None } else { cases.pop() };
        Term::choice(cases, otherwise.map_or_else(|| part.clone(), |(_, value)| value))
    })
}
