//! An automaton in the token format of libFAUDES.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use crate::automaton::{Automaton, Symbol};

/// Writes a `System` called `name`. State `n` has the index `n + 1`, as libFAUDES counts from 1.
pub fn write(automaton: &Automaton, name: &str, out: &mut dyn Write) -> io::Result<()> {
    let symbols = symbols(&automaton.events);
    writeln!(out, "<Generator name={} ftype=\"System\">", quoted(&legal_symbol(name)))?;
    for (event, symbol) in automaton.events.iter().zip(&symbols) {
        if event.name != *symbol {
            // libFAUDES allows no markup in a comment.
            let original = escaped(&event.name.escape_debug().to_string());
            writeln!(out, "% {} stands for the event {original}", quoted(symbol))?;
        }
    }
    let symbols: Vec<String> = symbols.iter().map(|symbol| quoted(symbol)).collect();

    writeln!(out, "\n<Alphabet>")?;
    for (event, symbol) in automaton.events.iter().zip(&symbols) {
        let flags = match (event.prohibitible, event.forcible) {
            (true, true) => " +CF+",
            (true, false) => " +C+",
            (false, true) => " +F+",
            (false, false) => "",
        };
        writeln!(out, "{symbol}{flags}")?;
    }
    writeln!(out, "</Alphabet>\n\n<States>")?;
    if !automaton.marked.is_empty() {
        writeln!(out, "<Consecutive> 1 {} </Consecutive>", automaton.marked.len())?;
    }
    writeln!(out, "</States>\n\n<TransRel>")?;
    for edge in &automaton.transitions {
        writeln!(out, "{} {} {}", edge.source + 1, symbols[edge.event as usize], edge.target + 1)?;
    }
    writeln!(out, "</TransRel>\n\n<InitStates>")?;
    if !automaton.marked.is_empty() {
        automaton.initial_states().try_for_each(|state| writeln!(out, "{}", state + 1))?;
    }
    writeln!(out, "</InitStates>\n\n<MarkedStates>")?;
    for (index, _) in (1_u64..).zip(&automaton.marked).filter(|(_, marked)| **marked) {
        writeln!(out, "{index}")?;
    }
    writeln!(out, "</MarkedStates>\n\n</Generator>")
}

/// A distinct symbol for each event: its name, wherever libFAUDES allows that.
fn symbols(events: &[Symbol]) -> Vec<String> {
    let mut taken: FxHashSet<String> = events.iter().map(|event| event.name.clone()).collect();
    let symbol = |event: &Symbol| {
        let mut symbol = legal_symbol(&event.name);
        while symbol != event.name && !taken.insert(symbol.clone()) {
            symbol.push('_');
        }
        symbol
    };
    events.iter().map(symbol).collect()
}

/// A symbol is printable ASCII without spaces, `"` or `#`.
fn legal_symbol(name: &str) -> String {
    let mut symbol = String::new();
    for letter in name.chars() {
        match letter {
            ' ' | '"' | '#' => symbol.push('_'),
            '!'..='~' => symbol.push(letter),
            _ => symbol.push_str(&format!("_u{:04X}", u32::from(letter))),
        }
    }
    symbol
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn quoted(symbol: &str) -> String {
    format!("\"{}\"", escaped(symbol))
}
