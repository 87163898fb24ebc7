//! A condition on the state after a move, as one on the state before it.

use crate::lower::System;
use crate::model::{Atom, Edge, EventId, Expr};

/// What the expression will be once the event has happened, wherever it can. It reads no timer.
pub fn after(system: &System, event: EventId, expr: &Expr) -> Expr {
    expr.replacing(&|atom| changed(system, event, atom))
}

/// `None` where the event leaves the atom alone.
fn changed(system: &System, event: EventId, atom: Atom) -> Option<Expr> {
    let model = &system.model;
    match atom {
        Atom::At(id, state) => {
            let edges = model[id].edges_on(event);
            let matters = |edge: &Edge| (edge.source == state) != (edge.target == state);
            let enters = |edge: &&Edge| edge.target == state;
            let taken = |edge: &Edge| Expr::all([Expr::at(id, edge.source), edge.guard.clone()]);
            edges.iter().any(matters).then(|| match edges.iter().all(|edge| enters(&edge)) {
                true => Expr::TRUE,
                false => Expr::any(edges.iter().filter(enters).map(taken)),
            })
        }
        Atom::Variable(id) => {
            let owner = model[id].owner;
            model[owner].edges_on(event).iter().fold(None, |otherwise, edge| {
                let Some((_, value)) = edge.updates.iter().find(|(it, _)| *it == id) else {
                    return otherwise;
                };
                let taken = Expr::all([Expr::at(owner, edge.source), edge.guard.clone()]);
                Some(Expr::conditional(taken, value.clone(), otherwise.unwrap_or(Expr::Atom(atom))))
            })
        }
        // As `Wait` defines it.
        Atom::Waiting(id) => {
            let deadline = system.deadlines.iter().find(|it| it.requirement == id)?;
            let wait = deadline.wait.as_ref()?;
            let ends = after(system, event, &wait.ends);
            let running = match (wait.triggers.contains(&event), deadline.is_response(event)) {
                (true, _) => Expr::TRUE,
                (false, true) => Expr::FALSE,
                (false, false) if ends == wait.ends => return None,
                (false, false) => Expr::Atom(atom),
            };
            Some(Expr::all([running, ends.negated()]))
        }
        Atom::Dwelt(_) | Atom::Fresh | Atom::Gate(_) => None,
    }
}
