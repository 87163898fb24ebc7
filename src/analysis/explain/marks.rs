//! The marks that share the blame for a conflict.

use std::sync::Arc;

use crate::analysis::Effort;
use crate::analysis::conflict::{is_solvable, system_of};
use crate::budget::{Budget, Stop};
use crate::lower::System;
use crate::model::{ComponentId, Expr, Member, Model};
use crate::source::Span;
use crate::synth::Engine;

/// Something that a marked state must satisfy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marks {
    Of(ComponentId),
    /// `marking fresh`
    Fresh,
}

impl Marks {
    fn all(model: &Model) -> Vec<Self> {
        let cares = |&id: &ComponentId| model[id].has_marks();
        let fresh = (model.timed && model.fresh_marking).then_some(Self::Fresh);
        model.component_ids().filter(cares).map(Self::Of).chain(fresh).collect()
    }

    /// Its first marked activity or state, or the component where it has none.
    pub fn span(self, model: &Model) -> Option<Span> {
        let Self::Of(id) = self else { return None };
        let marked = model[id].states.iter().find(|state| state.marked != Expr::FALSE);
        Some(marked.map_or(model[id].span, |state| state.span))
    }

    pub fn words(self, model: &Model) -> String {
        match self {
            Self::Of(id) => format!("the marks of `{}`", model[id].name),
            Self::Fresh => "`marking fresh`".into(),
        }
    }
}

fn without(model: &Model, ignored: &[Marks]) -> Model {
    let mut model = model.clone();
    for &marks in ignored {
        match marks {
            Marks::Of(id) => {
                model.components[id.index()].states.iter_mut().for_each(|it| it.marked = Expr::TRUE)
            }
            Marks::Fresh => model.fresh_marking = false,
        }
    }
    model
}

pub fn without_any_marks(model: &Model) -> Model {
    without(model, &Marks::all(model))
}

/// Whether the model has a supervisor if these marks are ignored.
pub fn is_solvable_without(
    model: &Model,
    ignored: &[Marks],
    engine: Engine,
    budget: &Budget,
) -> Result<bool, Stop> {
    is_solvable(&Arc::new(System::new(without(model, ignored))), engine, budget)
}

/// Marks that leave the conflict without a supervisor by themselves, and not without any single one.
/// Empty where the model has none even with every state marked, or where a trial is given up.
pub fn blamed_marks(
    model: &Model,
    conflict: &[Member],
    effort: Effort,
    budget: &Budget,
) -> Result<Vec<Marks>, Stop> {
    let core = &system_of(model, conflict).model;
    let all = Marks::all(core);
    let solvable_without = |model, ignored: &[Marks]| {
        budget.attempt(effort.patience(), |budget| {
            is_solvable_without(model, ignored, effort.engine, budget)
        })
    };
    // Without marks a plant may park for ever, which often ends a conflict only until the rest is added.
    let judged = if conflict.is_empty() { core } else { model };
    if all.is_empty() || solvable_without(judged, &Marks::all(judged))? != Some(true) {
        return Ok(Vec::new());
    }
    let (mut ignored, mut blamed, mut groups) = (Vec::new(), Vec::new(), vec![&all[..]]);
    while let Some(group) = groups.pop() {
        let more = [&ignored[..], group].concat();
        let trial =
            if more.len() < all.len() { solvable_without(core, &more)? } else { Some(true) };
        let Some(is_needed) = trial else { return Ok(Vec::new()) };
        if !is_needed {
            ignored = more;
        } else if let [only] = group {
            blamed.push(*only);
        } else {
            let (earlier, later) = group.split_at(group.len() / 2);
            groups.extend([later, earlier]);
        }
    }
    Ok(blamed)
}
