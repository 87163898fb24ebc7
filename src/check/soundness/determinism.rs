//! Two edges for one event from one state need guards that exclude each other.

use crate::check::search::{Answer, Search, Unknown, size};
use crate::check::value::Term;
use crate::check::wording;
use crate::diagnostic::Diagnostic;
use crate::model::{Atom, Comparison, ComponentId, Edge, Expr, Model};

/// With more edges than this, one search over all of them is quicker than one for each pair.
const FEW_EDGES: usize = 4;

/// Two edges, and where both guards hold; or no example, where the search gave up.
type Overlap<'a> = ([&'a Edge; 2], Option<Vec<(Unknown, i64)>>);

pub fn conflicts(model: &Model, id: ComponentId, search: &mut Search) -> Vec<Diagnostic> {
    let component = &model[id];
    let rivals = component.edges.chunk_by(|a, b| (a.event, a.source) == (b.event, b.source));
    let overlaps = rivals
        .filter(|edges| edges.len() > 1)
        .filter_map(|edges| overlap(model, id, edges, search));
    overlaps
        .map(|(edges, example)| match example {
            Some(mut example) => {
                example.retain(|(unknown, _)| *unknown != Unknown::Location(id));
                wording::components::nondeterministic(model, component, edges, &example)
            }
            None => wording::components::unproven(model, component, edges),
        })
        .collect()
}

fn overlap<'a>(
    model: &Model,
    id: ComponentId,
    edges: &'a [Edge],
    search: &mut Search,
) -> Option<Overlap<'a>> {
    let at_source = |atom| match atom {
        Atom::At(component, state) if component == id => Some((state == edges[0].source).into()),
        _ => None,
    };
    let guards: Vec<_> = edges.iter().map(|edge| edge.guard.given(&at_source)).collect();
    let mut suspects: Vec<_> = (0..edges.len()).collect();
    if edges.len() > FEW_EDGES {
        let holding = Box::new(Term::count(guards.clone()).expr);
        match search.ask(Expr::Compare(holding, Comparison::Greater, Box::new(Expr::Constant(1)))) {
            Answer::Never => return None,
            Answer::Holds(example) => suspects.retain(|&it| holds(model, &guards[it], &example)),
            Answer::Undecided => {}
        }
    }
    for (position, &second) in suspects.iter().enumerate() {
        for &first in &suspects[..position] {
            let pair = [&edges[first], &edges[second]];
            let both = Expr::all([guards[first].clone(), guards[second].clone()]);
            if position >= FEW_EDGES && !search.afford(size(&both)) {
                return Some((pair, None));
            }
            match search.ask(both) {
                Answer::Never => {}
                Answer::Holds(example) => return Some((pair, Some(example))),
                Answer::Undecided => return Some((pair, None)),
            }
        }
    }
    None
}

/// Whether the guard holds in one state that agrees with the example.
fn holds(model: &Model, guard: &Expr, example: &[(Unknown, i64)]) -> bool {
    let value = |unknown| {
        example
            .binary_search_by_key(&unknown, |(it, _)| *it)
            .ok()
            .map(|position| example[position].1)
    };
    let read = |atom| match atom {
        Atom::At(id, state) => {
            (value(Unknown::Location(id)).unwrap_or(0) == i64::from(state.0)).into()
        }
        Atom::Variable(id) => value(Unknown::Variable(id)).unwrap_or(model[id].min.into()),
        Atom::Waiting(_) | Atom::Dwelt(_) | Atom::Fresh | Atom::Gate(_) => 0,
    };
    guard.value(&read) != 0
}
