//! An automaton, state by state.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::{GAP, Kind, escaped, write_head, write_legend};
use crate::automaton::{Automaton, Transition};

impl Kind {
    fn of(automaton: &Automaton, edge: &Transition) -> Self {
        let event = &automaton.events[edge.event as usize];
        match (event.forcible && automaton.must_force[edge.source as usize], event.prohibitible) {
            _ if automaton.tick == Some(edge.event) => Self::Tick,
            (false, false) => Self::Uncontrollable,
            (false, true) => Self::Prohibitible,
            (true, false) => Self::Forced,
            (true, true) => Self::ForcedAndProhibitible,
        }
    }
}

pub fn write(automaton: &Automaton, name: &str, out: &mut dyn Write) -> io::Result<()> {
    write_head(name, out)?;
    write_entries(automaton, out)?;
    for (state, &marked) in automaton.marked.iter().enumerate() {
        let caption = automaton.captions.get(state).filter(|caption| !caption.is_empty());
        let label = caption.map_or_else(|| state.to_string(), |caption| escaped(caption));
        let ring = if marked { ", peripheries=2" } else { "" };
        writeln!(out, "  {state} [label=\"{label}\"{ring}];")?;
    }
    let names: Vec<_> = automaton.events.iter().map(|event| escaped(&event.name)).collect();
    let mut kinds = BTreeSet::new();
    for row in automaton.transitions.chunk_by(|a, b| a.source == b.source) {
        // Events of one kind between the same two states share an arrow.
        let mut edges: Vec<_> =
            row.iter().map(|edge| (edge.target, Kind::of(automaton, edge), edge.event)).collect();
        edges.sort_unstable();
        for arrow in edges.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (source, (target, kind, _)) = (row[0].source, arrow[0]);
            let events: Vec<_> = arrow.iter().map(|edge| names[edge.2 as usize].as_str()).collect();
            let label = events.join(&format!("\\n{GAP}"));
            writeln!(
                out,
                "  {source} -> {target} [label=\"{GAP}{label}\", {}];",
                kind.attributes()
            )?;
            kinds.insert(kind);
        }
    }
    write_legend(&kinds, !automaton.captions.is_empty(), out)?;
    writeln!(out, "}}")
}

/// An arrow into each initial state. Where there is a choice, it has the first values that lead there.
fn write_entries(automaton: &Automaton, out: &mut dyn Write) -> io::Result<()> {
    if automaton.entries.is_empty() {
        return writeln!(out, "  start [shape=point, width=0.08];\n  start -> 0;");
    }
    let mut labels = vec![Vec::new(); automaton.initial_states().count()];
    for entry in &automaton.entries {
        labels[entry.state as usize].push(format!("{GAP}{}", escaped(&entry.values.to_string())));
    }
    for (state, lines) in labels.iter().enumerate() {
        writeln!(out, "  start{state} [shape=point, width=0.08];")?;
        writeln!(out, "  start{state} -> {state} [label=\"{}\"];", lines.join("\\n"))?;
    }
    Ok(())
}
