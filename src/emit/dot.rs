//! An automaton for Graphviz, in the style of the figures of supervisory control.

use std::collections::BTreeSet;
use std::io::{self, Write};

use crate::automaton::{Automaton, Transition};

const FONT: &str = r#"fontname="Helvetica""#;

/// Keeps a label clear of its arrow.
const GAP: &str = "&nbsp;&nbsp;";

/// Each kind has its own line or arrowhead, so a print without colour loses nothing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Tick,
    Uncontrollable,
    Prohibitible,
    Forced,
    ForcedAndProhibitible,
}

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

    /// The bar across an arrow is the literature's sign for an event that can be disabled.
    fn attributes(self) -> &'static str {
        match self {
            Self::Tick => r##"style=dashed, color="#707070", fontcolor="#707070""##,
            Self::Uncontrollable => "color=black",
            Self::Prohibitible => {
                r##"arrowhead=normalnonetee, color="#0060a8", fontcolor="#0060a8""##
            }
            Self::Forced => r##"penwidth=2.4, color="#c04000", fontcolor="#c04000""##,
            Self::ForcedAndProhibitible => {
                r##"arrowhead=normalnonetee, penwidth=2.4, color="#c04000", fontcolor="#c04000""##
            }
        }
    }

    /// Its row in the legend.
    fn legend(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Tick => ("#707070", "- - - ►", "tick: time passes"),
            Self::Uncontrollable => ("black", "───►", "uncontrollable event"),
            Self::Prohibitible => ("#0060a8", "──┼►", "prohibitible event"),
            Self::Forced => ("#c04000", "━━━►", "forced before the next tick"),
            Self::ForcedAndProhibitible => {
                ("#c04000", "━━╋►", "prohibitible, and forced before the next tick")
            }
        }
    }
}

pub fn write(automaton: &Automaton, name: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph \"{}\" {{", escaped(name))?;
    writeln!(out, "  graph [{FONT}, fontsize=10, nodesep=0.3, ranksep=0.3, pad=0.2];")?;
    writeln!(
        out,
        "  node [{FONT}, fontsize=10, shape=box, style=rounded, width=0.4, height=0.3];"
    )?;
    writeln!(out, "  edge [{FONT}, fontsize=10, arrowsize=0.8];")?;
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

/// The legend is the graph's label, so that it takes no part in the layout.
fn write_legend(kinds: &BTreeSet<Kind>, captions: bool, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "  labelloc=t;\n  labeljust=l;")?;
    writeln!(
        out,
        r##"  label=<<table border="1" color="#b0b0b0" cellborder="0" cellspacing="2">"##
    )?;
    writeln!(out, r#"    <tr><td colspan="2" align="left"><b>Legend</b></td></tr>"#)?;
    let states = [("black", "●─►", "initial state"), ("black", "◎", "marked state: double border")];
    let timers = (captions && kinds.contains(&Kind::Tick)).then_some((
        "black",
        "e: 2",
        "the timer of event e has 2 ticks left",
    ));
    let arrows = kinds.iter().map(|kind| kind.legend());
    for (colour, sign, meaning) in states.into_iter().chain(timers).chain(arrows) {
        let sign = format!(r#"<td><font color="{colour}">{sign}</font></td>"#);
        writeln!(out, r#"    <tr>{sign}<td align="left">{meaning}{GAP}{GAP}</td></tr>"#)?;
    }
    writeln!(out, "  </table>>;")
}

/// Graphviz reads both backslash escapes and entities in a quoted string.
fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '"' => safe += "\\\"",
            '\\' => safe += "\\\\",
            '\n' => safe += "\\n",
            '&' => safe += "&amp;",
            // XML cannot hold these.
            '\u{fffe}' | '\u{ffff}' => safe.push(char::REPLACEMENT_CHARACTER),
            _ if character.is_control() => safe.push(char::REPLACEMENT_CHARACTER),
            _ => safe.push(character),
        }
    }
    safe
}
