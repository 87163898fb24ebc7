//! The name of each thing in the printed model: its own, wherever tdes allows that.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::context::{Context, Result, too_large};
use super::network::Network;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

/// A file may refer to a state by its index, where the model repeats the whole name.
const MAX_NAME_BYTES: usize = 10_000;

/// Names that must differ from each other.
#[derive(Default)]
struct DistinctNames {
    taken: FxHashSet<String>,
    /// The last number put after each name, so that numbering many equal names takes linear time.
    numbers: FxHashMap<String, usize>,
}

#[derive(Default)]
struct Changes {
    list: Vec<String>,
    first: Option<Span>,
}

pub fn make_legal(network: &mut Network, context: &mut Context) -> Result<()> {
    let mut changes = Changes::default();
    if let Some(tick) = network.tick {
        network.events[tick].name = "tick".into();
    }
    let events = network.events.iter_mut().enumerate().filter(|(id, _)| network.tick != Some(*id));
    let mut global = DistinctNames::default();
    let none = DistinctNames::default();
    global.settle(events.map(|(_, e)| (&mut e.name, e.span)).collect(), &none, &mut changes)?;

    // `R[1].x`, declared by `R[1].Robot`, needs no prefix.
    let mut owned: Vec<_> = network.components.iter().map(|_| Vec::new()).collect();
    for variable in &mut network.variables {
        if let Some((instance, name)) = variable.name.rsplit_once('.')
            && network.components[variable.owner].name.starts_with(&format!("{instance}."))
        {
            variable.name = name.to_owned();
        }
        owned[variable.owner].push((&mut variable.name, variable.span));
    }

    let components = network.components.iter_mut().map(|c| (&mut c.name, c.span));
    // An event and a component may share a name, but a constant may not have it too.
    let mut component_names = DistinctNames::default();
    component_names.settle(components.collect(), &none, &mut changes)?;
    global.taken.extend(component_names.taken);
    let literals = network.literals.iter_mut().map(|(name, span)| (name, *span));
    global.settle(literals.collect(), &none, &mut changes)?;

    for (component, variables) in network.components.iter_mut().zip(owned) {
        let mut local = DistinctNames::default();
        let states = component.states.iter_mut().map(|state| (&mut state.name, state.span));
        local.settle(states.collect(), &none, &mut changes)?;
        // A variable would hide what has its name outside the component.
        local.settle(variables, &global, &mut changes)?;
    }

    if let Some(span) = changes.first {
        const SHOWN: usize = 8;
        let more = if changes.list.len() > SHOWN { ", and more" } else { "" };
        changes.list.truncate(SHOWN);
        let message = format!("names had to change: {}{more}", changes.list.join(", "));
        let note = "a name is never empty, `tick` or taken twice, and holds no control character";
        context.warn(Diagnostic::warning(Code::ImportRenamed, message).label(span, "").note(note));
    }
    Ok(())
}

impl DistinctNames {
    /// Names that can stay are entered first, so that no new name takes one of theirs.
    fn settle(
        &mut self,
        names: Vec<(&mut String, Span)>,
        outer: &Self,
        changes: &mut Changes,
    ) -> Result<()> {
        let mut changing = Vec::new();
        for (name, span) in names {
            if name.len() > MAX_NAME_BYTES {
                return Err(too_large(
                    span,
                    format!("this name has more than {MAX_NAME_BYTES} bytes"),
                ));
            }
            *name = name.nfc().collect();
            if name.contains(char::is_control) || !self.claim(name, outer) {
                changing.push((name, span));
            }
        }
        for (name, span) in changing {
            let base = name.replace(char::is_control, "_");
            let mut new = base.clone();
            while !self.claim(&new, outer) {
                let number = self.numbers.entry(base.clone()).or_insert(1);
                *number += 1;
                new = format!("{base}_{number}");
            }
            changes.first.get_or_insert(span);
            changes.list.push(format!("`{}` to `{new}`", name.escape_debug()));
            *name = new;
        }
        Ok(())
    }

    fn claim(&mut self, name: &str, outer: &Self) -> bool {
        !matches!(name, "" | "tick")
            && !outer.taken.contains(name)
            && self.taken.insert(name.into())
    }
}
