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
pub struct DistinctNames {
    taken: FxHashSet<String>,
    /// The last number put after each name, so that numbering many equal names takes linear time.
    numbers: FxHashMap<String, usize>,
    /// What has been given out for each name that is wanted in many places.
    shared: FxHashMap<String, String>,
}

/// Each name that had to change: its place, what it was, and what it is.
type Changes = Vec<(Span, String, String)>;

pub fn make_legal(network: &mut Network, context: &mut Context) -> Result<()> {
    let mut changes = Changes::default();
    if let Some(tick) = network.tick {
        network.events[tick].name = "tick".into();
    }
    let events = network.events.iter_mut().enumerate().filter(|(id, _)| network.tick != Some(*id));
    let mut global = DistinctNames::default();
    let none = DistinctNames::default();
    global.settle(events.map(|(_, e)| (&mut e.name, e.span)).collect(), &none, &mut changes)?;

    let has_open = network.variables.iter().any(|variable| variable.initial.is_none());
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
    // An event and a component may share a name, but a variable may not have it too.
    let mut holders = DistinctNames::default();
    holders.settle(components.collect(), &none, &mut changes)?;
    for enumeration in &mut network.enums {
        enumeration.name = holders.fresh(&enumeration.name.nfc().collect::<String>());
    }
    global.taken.extend(holders.taken);
    // As a first value, `any` must keep its meaning.
    let any = DistinctNames {
        taken: ["any".to_owned()].into_iter().collect(),
        ..DistinctNames::default()
    };
    let mut literals = DistinctNames::default();
    let written = network.literals.iter_mut().map(|literal| (&mut literal.name, literal.span));
    literals.settle(written.collect(), if has_open { &any } else { &none }, &mut changes)?;
    global
        .taken
        .extend(literals.taken.into_iter().chain(any.taken.into_iter().filter(|_| has_open)));

    for (component, variables) in network.components.iter_mut().zip(owned) {
        let mut local = DistinctNames::default();
        let states = component.states.iter_mut().map(|state| (&mut state.name, state.span));
        local.settle(states.collect(), &none, &mut changes)?;
        // A variable would hide what has its name outside the component.
        local.settle(variables, &global, &mut changes)?;
    }

    warn_of_changes(changes, context);
    Ok(())
}

pub fn warn_of_changes(changes: Changes, context: &mut Context) {
    const SHOWN: usize = 8;
    let Some(&(span, ..)) = changes.first() else { return };
    let more = if changes.len() > SHOWN { ", and more" } else { "" };
    let shown = changes
        .iter()
        .take(SHOWN)
        .map(|(_, old, new)| format!("`{}` to `{new}`", old.escape_debug()));
    let message = format!("names had to change: {}{more}", Vec::from_iter(shown).join(", "));
    let note = "a name is never empty, `tick` or taken twice, hides no name that is needed, and holds no control character";
    context.warn(Diagnostic::warning(Code::ImportRenamed, message).label(span, "").note(note));
}

fn require_short(name: &str, span: Span) -> Result<()> {
    if name.len() > MAX_NAME_BYTES {
        return Err(too_large(span, format!("this name has more than {MAX_NAME_BYTES} bytes")));
    }
    Ok(())
}

impl DistinctNames {
    /// Keeps a name of the source from being given out.
    pub fn reserve(&mut self, name: &str, span: Span) -> Result<()> {
        self.taken.insert(name.into());
        require_short(name, span)
    }

    /// A name like this one that nothing else has.
    pub fn fresh(&mut self, name: &str) -> String {
        self.numbered(name, &Self::default())
    }

    /// A name that the source does not have, and the same one each time.
    pub fn shared(&mut self, name: &str) -> String {
        let given = self.shared.get(name).cloned().unwrap_or_else(|| self.fresh(name));
        self.shared.insert(name.into(), given.clone());
        given
    }

    /// Names that can stay are entered first, so that no new name takes one of theirs.
    fn settle(
        &mut self,
        names: Vec<(&mut String, Span)>,
        outer: &Self,
        changes: &mut Changes,
    ) -> Result<()> {
        let mut changing = Vec::new();
        for (name, span) in names {
            require_short(name, span)?;
            *name = name.nfc().collect();
            if name.contains(char::is_control) || !self.claim(name, outer) {
                changing.push((name, span));
            }
        }
        for (name, span) in changing {
            let new = self.numbered(name, outer);
            changes.push((span, std::mem::replace(name, new.clone()), new));
        }
        Ok(())
    }

    fn numbered(&mut self, name: &str, outer: &Self) -> String {
        let base = name.replace(char::is_control, "_");
        let mut new = base.clone();
        while !self.claim(&new, outer) {
            let number = self.numbers.entry(base.clone()).or_insert(1);
            *number += 1;
            new = format!("{base}_{number}");
        }
        new
    }

    fn claim(&mut self, name: &str, outer: &Self) -> bool {
        !matches!(name, "" | "tick")
            && !outer.taken.contains(name)
            && self.taken.insert(name.into())
    }
}
