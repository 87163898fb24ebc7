//! Specs and requirements that can never restrict anything.

use super::edges::enabling;
use crate::check::search::{Search, size};
use crate::model::{Comparison, ComponentId, Edge, EventId, Expr, Model, Rule, StateId};

#[derive(Clone, Copy)]
pub enum Idle {
    /// What it forbids holds nowhere.
    NeverTrue,
    /// What it demands holds everywhere.
    AlwaysMet,
    /// The plants enable the event only where its condition holds anyway.
    Implied(EventId),
    /// A `hold` for no time.
    NoTime,
    /// A `hold` of what holds nowhere.
    NeverBegins,
}

/// For each component, whether anything else reads it. Such a spec has a use even if it
/// restricts nothing.
pub fn watched_components(model: &Model) -> Vec<bool> {
    let mut watched = vec![false; model.components.len()];
    let mut note = |reader: Option<ComponentId>, expr: &Expr| {
        expr.for_each_atom(&mut |atom| {
            if let Some(read) = model.owner(atom).filter(|&read| Some(read) != reader) {
                watched[read.index()] = true;
            }
        })
    };
    for id in model.component_ids() {
        model[id].states.iter().for_each(|state| note(Some(id), &state.marked));
        for edge in &model[id].edges {
            note(Some(id), &edge.guard);
            edge.updates.iter().for_each(|(_, value)| note(Some(id), value));
        }
    }
    let conditions = model.requirements.iter().flat_map(|it| it.rule.conditions());
    let outputs = model.outputs.iter().map(|output| &output.value);
    conditions
        .chain(outputs)
        .chain(&model.first_states.conditions)
        .for_each(|condition| note(None, condition));
    watched
}

/// Whether, in every state that it may reach, the spec is marked and accepts all its events.
pub fn spec(model: &Model, id: ComponentId, reached: &[bool], search: &mut Search) -> bool {
    let spec = &model[id];
    (0..).map(StateId).zip(&spec.states).filter(|(at, _)| reached[at.index()]).all(|(at, state)| {
        let mut holds_there = |it: Expr| {
            it == Expr::TRUE || search.never(Expr::all([Expr::at(id, at), it.negated()]))
        };
        holds_there(state.marked.clone())
            && spec.alphabet.iter().all(|&event| {
                holds_there(Expr::any(
                    spec.edges_from(at, event).iter().map(|edge| accepts(model, edge)),
                ))
            })
    })
}

/// The guard holds and every update stays in its range.
fn accepts(model: &Model, edge: &Edge) -> Expr {
    let in_range = edge.updates.iter().flat_map(|(id, value)| {
        let limits = [
            (Comparison::GreaterOrEqual, model[*id].min),
            (Comparison::LessOrEqual, model[*id].max),
        ];
        limits.map(|(how, limit)| {
            Expr::Compare(Box::new(value.clone()), how, Box::new(Expr::Constant(limit.into())))
        })
    });
    Expr::all(std::iter::once(edge.guard.clone()).chain(in_range))
}

pub fn requirement(
    model: &Model,
    rule: &Rule,
    plants: &[Vec<ComponentId>],
    search: &mut Search,
) -> Option<Idle> {
    match rule {
        Rule::Never(states) => search.never(states.clone()).then_some(Idle::NeverTrue),
        Rule::OnlyWhen { condition, dwell: 0, .. }
        | Rule::Hold { condition, .. }
        | Rule::Reach { condition, .. }
        | Rule::Respond { unless: condition, .. }
        | Rule::Cover { unless: condition, .. }
            if *condition != Expr::FALSE && search.always(condition.clone()) =>
        {
            Some(Idle::AlwaysMet)
        }
        Rule::Hold { dwell: 0, .. } => Some(Idle::NoTime),
        Rule::Hold { condition, .. } => {
            search.never(condition.clone()).then_some(Idle::NeverBegins)
        }
        Rule::OnlyWhen { events, condition, dwell: 0 } => {
            for &event in events {
                let mut refused = vec![condition.clone().negated()];
                for &plant in &plants[event.index()] {
                    let edges = model[plant].edges_on(event);
                    let cost = edges.iter().map(|edge| 1 + size(&edge.guard)).sum();
                    search.afford(cost).then_some(())?;
                    refused.push(Expr::any(edges.iter().map(|edge| enabling(plant, edge))));
                }
                search.never(Expr::all(refused)).then_some(())?;
            }
            events.first().copied().map(Idle::Implied)
        }
        _ => None,
    }
}
