//! An automaton as JSON.

mod read;

use std::io::{self, Write};

pub use read::read;
use serde_json::Value;

use crate::automaton::Automaton;

const VERSION: u64 = 1;

/// One line for each event, and one for the transitions of each state.
pub fn write(automaton: &Automaton, out: &mut dyn Write) -> io::Result<()> {
    let names: Vec<_> =
        automaton.events.iter().map(|event| Value::from(event.name.as_str()).to_string()).collect();
    write!(out, "{{\n  \"version\": {VERSION},\n  \"events\": [")?;
    for (index, (event, name)) in automaton.events.iter().zip(&names).enumerate() {
        let comma = if index == 0 { "" } else { "," };
        let flags =
            format!(r#""prohibitible": {}, "forcible": {}"#, event.prohibitible, event.forcible);
        write!(out, "{comma}\n    {{\"name\": {name}, {flags}}}")?;
    }
    write!(
        out,
        "\n  ],\n  \"states\": {},\n  \"initial\": 0,\n  \"marked\": [",
        automaton.states()
    )?;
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
