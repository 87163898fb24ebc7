//! An automaton as JSON.

mod read;

use std::io::{self, Write};

pub use read::read;
use serde_json::{Value, json};

use crate::automaton::{Automaton, Entry};

/// The version whose `initial` is one state.
const ONE_START: u64 = 1;
/// The version whose `initial` lists states, each with the first values that lead to it.
const SEVERAL_STARTS: u64 = 2;

/// One line for each event, and one for the transitions of each state.
pub fn write(automaton: &Automaton, out: &mut dyn Write) -> io::Result<()> {
    let names: Vec<_> =
        automaton.events.iter().map(|event| Value::from(event.name.as_str()).to_string()).collect();
    let version = if automaton.entries.is_empty() { ONE_START } else { SEVERAL_STARTS };
    let caveat = if automaton.allows_less { "\n  \"most_permissive\": false," } else { "" };
    write!(out, "{{\n  \"version\": {version},{caveat}\n  \"events\": [")?;
    for (index, (event, name)) in automaton.events.iter().zip(&names).enumerate() {
        let comma = if index == 0 { "" } else { "," };
        let flags =
            format!(r#""prohibitible": {}, "forcible": {}"#, event.prohibitible, event.forcible);
        write!(out, "{comma}\n    {{\"name\": {name}, {flags}}}")?;
    }
    write!(out, "\n  ],\n  \"states\": {},\n  \"initial\": ", automaton.states())?;
    write_initial(&automaton.entries, out)?;
    out.write_all(b",\n  \"marked\": [")?;
    let marked = (0..automaton.states()).filter(|&state| automaton.marked[state]);
    for (index, state) in marked.enumerate() {
        write!(out, "{}{state}", if index == 0 { "" } else { ", " })?;
    }
    out.write_all(b"],\n  \"transitions\": [")?;
    // There can be many millions, and `write!` would take most of the time.
    let mut line = Vec::new();
    let mut digits = itoa::Buffer::new();
    for (index, row) in automaton.transitions.chunk_by(|a, b| a.source == b.source).enumerate() {
        line.extend(if index == 0 { b"\n    ".as_slice() } else { b",\n    " });
        for (place, edge) in row.iter().enumerate() {
            line.extend(if place == 0 { b"[".as_slice() } else { b", [" });
            line.extend(digits.format(edge.source).as_bytes());
            line.extend(b", ");
            line.extend(names[edge.event as usize].as_bytes());
            line.extend(b", ");
            line.extend(digits.format(edge.target).as_bytes());
            line.push(b']');
        }
        out.write_all(&line)?;
        line.clear();
    }
    out.write_all(b"\n  ]\n}\n")
}

fn write_initial(entries: &[Entry], out: &mut dyn Write) -> io::Result<()> {
    if entries.is_empty() {
        return out.write_all(b"0");
    }
    for (index, Entry { state, values }) in entries.iter().enumerate() {
        let pairs =
            values.0.iter().map(|(name, value)| format!("{}: {}", json!(name), json!(value)));
        let (opening, pairs) =
            (if index == 0 { "[" } else { "," }, Vec::from_iter(pairs).join(", "));
        write!(out, "{opening}\n    {{\"state\": {state}, \"values\": {{{pairs}}}}}")?;
    }
    out.write_all(b"\n  ]")
}
