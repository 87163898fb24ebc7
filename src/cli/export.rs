//! What `--emit` and `-o` ask for, and writing an automaton that way.

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::error::Error;
use super::graphviz;
use super::output::Destination;
use super::terminal::counted;
use crate::automaton::Automaton;
use crate::budget::Budget;
use crate::emit::{dot, faudes, json, tct};

#[derive(Clone, Copy)]
pub enum AutomatonFormat {
    Json,
    Dot,
    Svg,
    Gen,
    Ads,
}

impl AutomatonFormat {
    /// Whether states show their activities and timers.
    pub fn is_picture(self) -> bool {
        matches!(self, Self::Dot | Self::Svg)
    }
}

/// A format, with its name after `--emit` and its file extensions.
pub struct Offer<F>(pub F, pub &'static str, pub &'static [&'static str]);

/// The formats that a command can write.
pub trait Format: Copy + Send + Sync + 'static {
    fn offers() -> Vec<Offer<Self>>;

    fn parser() -> impl TypedValueParser<Value = Self> {
        let names = Self::offers().into_iter().map(|Offer(_, name, _)| name);
        PossibleValuesParser::new(names).try_map(|given| {
            let offer = Self::offers().into_iter().find(|Offer(_, name, _)| *name == given);
            offer.map(|Offer(format, ..)| format).ok_or("no such format")
        })
    }

    /// The format that `--emit` names, or else the one that the output's extension implies.
    fn choose(emit: Option<Self>, output: Option<&Path>) -> Result<Option<Self>, Error> {
        let (None, Some(path)) = (emit, output) else {
            return Ok(emit);
        };
        let (offers, extension) = (Self::offers(), path.extension().unwrap_or_default());
        let implied = offers.iter().find(|Offer(.., extensions)| {
            extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
        });
        implied.map(|Offer(format, ..)| Some(*format)).ok_or_else(|| {
            let known: Vec<_> = offers.iter().map(|Offer(.., extensions)| extensions[0]).collect();
            Error::usage(
                format!("the name `{}` does not say which format to write", path.display()),
                format!("add `--emit FORMAT`, or end the name in one of .{}", known.join(", .")),
            )
        })
    }
}

impl Format for AutomatonFormat {
    fn offers() -> Vec<Offer<Self>> {
        vec![
            Offer(Self::Json, "json", &["json"]),
            Offer(Self::Dot, "dot", &["dot", "gv"]),
            Offer(Self::Svg, "svg", &["svg"]),
            Offer(Self::Gen, "gen", &["gen"]),
            Offer(Self::Ads, "ads", &["ads"]),
        ]
    }
}

/// Refuses `--json` where its output would be mixed with the emitted one.
pub fn keep_apart(json: bool, destination: &Destination) -> Result<(), Error> {
    if json && matches!(destination, Destination::Stdout) {
        return Err(Error::usage(
            "`--json` and `--emit` would both write to standard output",
            "send the emitted result to a file with `-o FILE`, or leave out `--json`",
        ));
    }
    Ok(())
}

/// `name` is what the automaton is called in formats that name it.
pub fn write_automaton(
    automaton: &Automaton,
    name: &str,
    format: AutomatonFormat,
    destination: &Destination,
    budget: &Budget,
) -> Result<(), Error> {
    budget.enter("writing");
    match format {
        AutomatonFormat::Json => destination.write(|out| json::write(automaton, out)),
        AutomatonFormat::Dot => destination.write(|out| dot::write(automaton, name, out)),
        AutomatonFormat::Svg => {
            let picture = graphviz::draw(automaton, name, budget)?;
            destination.write(|out| out.write_all(&picture))
        }
        AutomatonFormat::Gen => destination.write(|out| faudes::write(automaton, name, out)),
        AutomatonFormat::Ads => {
            tct::fits(automaton)?;
            destination.write(|out| tct::write(automaton, name, out))
        }
    }
}

/// `129 states and 192 transitions`
pub fn size(automaton: &Automaton) -> String {
    let transitions = counted(automaton.transitions.len(), "transition");
    format!("{} and {transitions}", counted(automaton.states(), "state"))
}
