//! Pictures for Graphviz, in the style of the figures of supervisory control.

mod automaton;
mod map;
mod parts;

use std::collections::BTreeSet;
use std::io::{self, Write};

pub use automaton::write;
pub use map::write_map;
pub use parts::{clauses, write_parts};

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
    fn legend(self) -> Key {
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

fn write_head(name: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph \"{}\" {{", escaped(name))?;
    writeln!(out, "  graph [{FONT}, fontsize=10, nodesep=0.3, ranksep=0.3, pad=0.2];")?;
    writeln!(
        out,
        "  node [{FONT}, fontsize=10, shape=box, style=rounded, width=0.4, height=0.3];"
    )?;
    writeln!(out, "  edge [{FONT}, fontsize=10, arrowsize=0.8];")?;
    Ok(())
}

/// With more nodes and arrows than this, layers take minutes to find and are no help.
const MOST_IN_LAYERS: usize = 1200;

fn write_layout(nodes_and_arrows: usize, out: &mut dyn Write) -> io::Result<()> {
    match nodes_and_arrows > MOST_IN_LAYERS {
        true => writeln!(out, "  layout=sfdp; overlap=scale; outputorder=edgesfirst;"),
        false => Ok(()),
    }
}

/// One line for each of the first few, and a count of the rest.
fn lines(texts: &[&str]) -> String {
    const MOST_LINES: usize = 6;
    let shown = if texts.len() > MOST_LINES { MOST_LINES - 1 } else { MOST_LINES };
    let rest = (texts.len() > shown).then(|| format!("and {} more", texts.len() - shown));
    let all: Vec<_> = texts.iter().take(shown).map(|text| escaped(text)).chain(rest).collect();
    all.join("\\n")
}

/// The text on lines that suit a label, cut short where it is very long.
fn folded(text: &str) -> String {
    const WIDTH: usize = 36;
    const MOST_CHARACTERS: usize = 240;
    let (mut folded, mut used) = (String::new(), 0);
    let kept: String = text.chars().take(MOST_CHARACTERS).collect();
    for word in kept.split_whitespace() {
        let length = word.chars().count();
        if used > 0 {
            folded.push(if used + length >= WIDTH { '\n' } else { ' ' });
            used = if used + length >= WIDTH { 0 } else { used + 1 };
        }
        folded += word;
        used += length;
    }
    if kept.len() < text.len() { folded + " …" } else { folded }
}

/// A row of a legend: a colour, a sign and its meaning.
type Key = (&'static str, &'static str, &'static str);

fn write_legend(kinds: &BTreeSet<Kind>, captions: bool, out: &mut dyn Write) -> io::Result<()> {
    let states = [("black", "●─►", "initial state"), ("black", "◎", "marked state: double border")];
    let timers = (captions && kinds.contains(&Kind::Tick)).then_some((
        "black",
        "e: 2",
        "the timer of event e has 2 ticks left",
    ));
    write_keys(states.into_iter().chain(timers).chain(kinds.iter().map(|kind| kind.legend())), out)
}

/// The legend is the graph's label, so that it takes no part in the layout.
fn write_keys(keys: impl Iterator<Item = Key>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "  labelloc=t;\n  labeljust=l;")?;
    writeln!(
        out,
        r##"  label=<<table border="1" color="#b0b0b0" cellborder="0" cellspacing="2">"##
    )?;
    writeln!(out, r#"    <tr><td colspan="2" align="left"><b>Legend</b></td></tr>"#)?;
    for (colour, sign, meaning) in keys {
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
