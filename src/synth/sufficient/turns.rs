//! The model with a spec that knows whose turn it is, and a deadline for each turn.
//!
//! The turn is a place in the round, from 1, or 0 while no deadline of the round waits. It stays
//! until its deadline is met, and then goes to the next one that waits.

use super::Round;
use super::after::after;
use crate::lower::System;
use crate::model::{
    Atom, Bound, Comparison, Component, ComponentId, Edge, Expr, Extremum, Model, Operator,
    Requirement, Role, Rule, Start, State, StateId, Variable, VariableId,
};
use crate::source::Span;

const NOBODY: i64 = 0;

pub fn with_turns(system: &System, round: &Round) -> Model {
    let (mut model, span) = (Model::clone(&system.model), system.model[round.deadlines[0]].span);
    let served = system.deadlines.iter().filter(|it| round.deadlines.contains(&it.requirement));
    let waits: Vec<_> = served.map(|deadline| deadline.met.clone().negated()).collect();
    let (owner, variable) =
        (ComponentId(model.components.len() as u32), VariableId(model.variables.len() as u32));
    let (name, turn) = (unused_name(&model), Expr::Atom(Atom::Variable(variable)));

    // With several first states the first deadline has the turn, whether it waits or not.
    let first_state = system.first_state(&[]);
    let initial = match model.has_open_start() {
        true => 1,
        false => waits.iter().position(|it| system.holds(it, &first_state)).map_or(0, |it| it + 1),
    };
    model.variables.push(Variable {
        name: format!("{name}.turn"),
        owner,
        boolean: false,
        enumeration: None,
        min: 0,
        max: waits.len() as i32,
        initial: initial as i32,
        span,
    });
    let edges = model.event_ids().filter_map(|event| {
        let waits_after: Vec<_> = waits.iter().map(|it| after(system, event, it)).collect();
        (waits_after != waits).then(|| Edge {
            source: StateId(0),
            event,
            guard: Expr::TRUE,
            updates: vec![(variable, next_turn(&turn, waits_after))],
            target: StateId(0),
            strays: None,
            span,
        })
    });
    model.components.push(spec(name, variable, edges.collect(), span));

    for (place, &id) in (1..).zip(&round.deadlines) {
        let mut has_turn = turn.clone().compared(Comparison::Equal, Expr::Constant(place));
        if place == 1 && model.has_open_start() {
            has_turn = Expr::all([has_turn, Expr::any(waits.clone())]);
        }
        let span = model[id].span;
        let bound = Bound { ticks: round.share, strictly: false, margin: 0, span };
        model.requirements.push(Requirement {
            name: Some(format!("turn of {}", model[id].title())),
            text: format!("within {}", model.count_of_time(round.share.into())),
            rule: Rule::Reach { condition: has_turn.negated(), start: Start::Always, bound },
            span,
        });
    }
    model
}

fn spec(name: String, variable: VariableId, edges: Vec<Edge>, span: Span) -> Component {
    Component {
        name,
        role: Role::Spec,
        states: vec![State { name: "Serving".into(), marked: Expr::TRUE, span }],
        initial: StateId(0),
        variables: vec![variable],
        alphabet: edges.iter().map(|edge| edge.event).collect(),
        edges,
        span,
    }
}

fn unused_name(model: &Model) -> String {
    let mut name = String::from("Round");
    while model.components.iter().any(|component| component.name == name) {
        name.push('_');
    }
    name
}

/// The first place from the turn on, and then from the beginning, whose deadline waits. A place before
/// the turn counts a lap more, so the least one is wanted. Two laps come to `NOBODY`.
fn next_turn(turn: &Expr, waits: Vec<Expr>) -> Expr {
    let lap = waits.len() as i64 + 1;
    let nobody = || Expr::Constant(2 * lap + NOBODY);
    let places = (1..).zip(waits).map(|(place, waits)| {
        let is_passed = turn.clone().compared(Comparison::Greater, Expr::Constant(place));
        let [later, now] = [place + lap, place].map(Expr::Constant);
        Expr::conditional(waits, Expr::conditional(is_passed, later, now), nobody())
    });
    let least = Expr::extreme(Extremum::Min, places);
    Expr::Arithmetic(least.into(), vec![(Operator::Remainder, Expr::Constant(lap))])
}
