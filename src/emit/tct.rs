//! An automaton in the `.ads` format of TCT.

use std::io::{self, Write};

use crate::automaton::Automaton;
use crate::budget::Stop;

const MAX_LABEL: u32 = 9999;
const MAX_LABEL_IN_ALL_VERSIONS: u32 = 999;
const MAX_STATES: usize = 2_000_000;

/// Whether TCT can hold the automaton. Ask before writing, so that no half of a file is printed.
pub fn fits(automaton: &Automaton) -> Result<(), Stop> {
    let initial = automaton.initial_states().count();
    if initial > 1 {
        return Err(Stop::TooLarge {
            what: format!("TCT has one initial state, and this has {initial}"),
            advice: "give the model one first state, or use `--emit gen` or `--emit json`".into(),
        });
    }
    let what = if automaton.marked.len() > MAX_STATES {
        format!("TCT reads at most {MAX_STATES} states, and this has {}", automaton.marked.len())
    } else if labels(automaton).iter().any(|&label| label > MAX_LABEL) {
        format!("TCT numbers events up to {MAX_LABEL}, which is too few for this model")
    } else {
        return Ok(());
    };
    Err(Stop::TooLarge { what, advice: "`--emit gen` and `--emit json` have no such limit".into() })
}

/// What to tell the user about an automaton that [`fits`].
pub fn caveat(automaton: &Automaton) -> Option<String> {
    let largest = labels(automaton).into_iter().max()?;
    (largest > MAX_LABEL_IN_ALL_VERSIONS).then(|| {
        format!("the events are numbered up to {largest}, and some versions of TCT refuse any past {MAX_LABEL_IN_ALL_VERSIONS}")
    })
}

/// Writes an automaton that [`fits`], called `name`.
pub fn write(automaton: &Automaton, name: &str, out: &mut dyn Write) -> io::Result<()> {
    let labels = labels(automaton);
    writeln!(out, "# Written by tdes. Odd events are controllable.")?;
    if let Some(caveat) = caveat(automaton) {
        writeln!(out, "# Note: {caveat}.")?;
    }
    for (event, label) in automaton.events.iter().zip(&labels) {
        writeln!(out, "# {label} = {}", event.name.replace(char::is_control, " "))?;
    }
    let forcible = automaton.events.iter().zip(&labels).filter(|(event, _)| event.forcible);
    let forcible: Vec<String> = forcible.map(|(_, label)| label.to_string()).collect();
    if !forcible.is_empty() {
        writeln!(out, "# Forcible: {}", forcible.join(","))?;
    }
    writeln!(out, "\n{}\n", name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_"))?;

    writeln!(out, "State size (State set will be (0,1....,size-1)):")?;
    writeln!(out, "{}\n\nMarker states:", automaton.marked.len())?;
    for (state, _) in automaton.marked.iter().enumerate().filter(|(_, marked)| **marked) {
        writeln!(out, "{state}")?;
    }
    writeln!(out, "\nVocal states:\n\nTransitions:")?;
    for edge in &automaton.transitions {
        writeln!(out, "{} {} {}", edge.source, labels[edge.event as usize], edge.target)?;
    }
    writeln!(out)
}

/// `tick` is 0, prohibitible events are 1, 3, 5 … and the others 2, 4, 6 …, in the model's order,
/// so that a model's plant and its supervisor agree.
fn labels(automaton: &Automaton) -> Vec<u32> {
    let (mut odd, mut even) = (1, 2);
    let mut labels = Vec::new();
    for (index, event) in (0..).zip(&automaton.events) {
        if automaton.tick == Some(index) {
            labels.push(0);
        } else {
            let next = if event.prohibitible { &mut odd } else { &mut even };
            labels.push(*next);
            *next += 2;
        }
    }
    labels
}
