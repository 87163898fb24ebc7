//! Collects how each part of a sound model is written from its outermost scope.

use rustc_hash::FxHashMap;

use super::entities::{Entity, Meaning, TableId};
use super::namespace::{Namespace, Owner};
use super::value::Value;
use crate::model::{Definition, Expr, Model, Spellings, Spelt};
use crate::syntax::quote_name;

/// A larger `let` is of no help to a reader.
const MOST_PARTS_OF_A_DEFINITION: usize = 500;

pub fn collect(names: &Namespace, model: &Model) -> Spellings {
    let mut spellings = Spellings::default();
    let requirements = model
        .requirement_ids()
        .filter_map(|id| Some(((model[id].name.as_ref()?, model[id].span), id)));
    let requirements: FxHashMap<_, _> = requirements.collect();
    let owners = names.owners.iter().filter(|owner| !owner.written.is_empty());
    for owner in [None].into_iter().chain(owners.map(Some)) {
        for &id in names.entities.entries(owner.map_or(TableId::GLOBAL, |it| it.table)) {
            let Entity { name, symbol, meaning, .. } = &names.entities[id];
            let symbol = names.index.get(*symbol);
            let Some(indices) = name.strip_prefix(&symbol.name) else { continue };
            let inside = |outer: fn(&Owner) -> String| owner.map(outer).unwrap_or_default();
            let path = format!(
                "{}{}{indices}",
                inside(|it| format!("{}.", it.written)),
                quote_name(&symbol.name)
            );
            spellings.outermost.extend(owner.is_none().then(|| symbol.name.clone()));
            let spelt = match meaning {
                Meaning::Event(id) => id.map(Spelt::Event),
                Meaning::Variable(id, _) | Meaning::Input(id, ..) => id.map(Spelt::Variable),
                Meaning::State(state) => owner.and_then(|it| Some(Spelt::State(it.id?, (*state)?))),
                Meaning::Enum(enumeration, _) => Some(Spelt::Enum(enumeration.span)),
                Meaning::Requirement => {
                    let printed = inside(|it| format!("{}.", it.name)) + name;
                    requirements.get(&(&printed, symbol.extent)).copied().map(Spelt::Requirement)
                }
                Meaning::Definition(value) => {
                    spellings.definitions.extend(definition(path, value));
                    continue;
                }
                _ => None,
            };
            spellings.paths.extend(spelt.map(|spelt| (spelt, path)));
        }
    }
    spellings
}

fn definition(path: String, value: &Value) -> Option<Definition> {
    let (value, range) = match value {
        Value::Bool(Some(value)) => (value, None),
        Value::Int(Some(term)) => (&term.expr, Some(term.range)),
        _ => return None,
    };
    let is_narrow =
        range.is_none_or(|it| [it.min, it.max].iter().all(|&end| i32::try_from(end).is_ok()));
    (is_narrow && value.constant().is_none() && is_small_and_total(value)).then(|| Definition {
        path,
        value: value.clone(),
        range,
    })
}

/// A division or an index may be sound only under the conditions where the model reads it.
fn is_small_and_total(value: &Expr) -> bool {
    let mut pending = vec![value];
    for _ in 0..MOST_PARTS_OF_A_DEFINITION {
        match pending.pop() {
            None => return true,
            Some(Expr::Select(selection)) if selection.table.is_some() => return false,
            Some(Expr::Arithmetic(_, rest))
                if rest.iter().any(|(how, by)| how.divides() && by.constant().is_none()) =>
            {
                return false;
            }
            Some(part) => part.for_each_operand(|operand| pending.push(operand)),
        }
    }
    false
}
