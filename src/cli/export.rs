//! What `--emit` and `-o` ask for, and writing an automaton that way.

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::error::Error;
use super::graphviz;
use super::output::Destination;
use super::terminal;
use crate::automaton::Automaton;
use crate::budget::Budget;
use crate::compiler::Format;
use crate::diagnostic::{Diagnostic, Severity};
use crate::emit::code::Target;
use crate::emit::tct;
use crate::source::Sources;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Product {
    Text(Format),
    /// [`Format::Dot`], laid out by Graphviz.
    Svg,
}

impl Product {
    /// Whether states show their activities and timers.
    pub fn is_picture(self) -> bool {
        matches!(self, Self::Text(Format::Dot) | Self::Svg)
    }

    pub fn is_automaton(self) -> bool {
        if let Self::Text(format) = self { format.is_automaton() } else { true }
    }

    /// None for what is not code.
    pub fn target(self) -> Option<Target> {
        if let Self::Text(format) = self { format.target() } else { None }
    }
}

/// What a command can write.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Menu {
    Pictures,
    Automata,
    AutomataAndCode,
}

impl Menu {
    /// Each product with its name after `--emit` and its file extensions.
    fn offers(self) -> Vec<(Product, &'static str, &'static [&'static str])> {
        let mut offers = Vec::new();
        for &(format, name, extensions) in Format::ALL {
            if self == Self::AutomataAndCode || format.is_automaton() {
                offers.push((Product::Text(format), name, extensions));
            }
            if format == Format::Dot {
                offers.push((Product::Svg, "svg", &["svg"]));
            }
        }
        offers.retain(|(product, ..)| self != Self::Pictures || product.is_picture());
        offers
    }

    pub fn parser(self) -> impl TypedValueParser<Value = Product> {
        let names = self.offers().into_iter().map(|(_, name, _)| name);
        PossibleValuesParser::new(names).try_map(move |given| {
            let offer = self.offers().into_iter().find(|(_, name, _)| *name == given);
            offer.map(|(product, ..)| product).ok_or("no such format")
        })
    }

    /// What `--emit` names, or else what the output's extension implies.
    pub fn choose(
        self,
        emit: Option<Product>,
        output: Option<&Path>,
    ) -> Result<Option<Product>, Error> {
        let (None, Some(path)) = (emit, output) else {
            return Ok(emit);
        };
        let (offers, extension) = (self.offers(), path.extension().unwrap_or_default());
        let implied = offers.iter().find(|(.., extensions)| {
            extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
        });
        implied.map(|(product, ..)| Some(*product)).ok_or_else(|| {
            let known: Vec<_> = offers.iter().map(|(.., extensions)| extensions[0]).collect();
            Error::usage(
                format!("the name `{}` does not say which format to write", path.display()),
                format!("add `--emit FORMAT`, or end the name in one of .{}", known.join(", .")),
            )
        })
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
    product: Product,
    destination: &Destination,
    budget: &Budget,
) -> Result<(), Error> {
    budget.enter("writing");
    match product {
        Product::Text(format) => {
            let write = format.writer(automaton)?;
            if let Some(caveat) = (format == Format::Ads).then(|| tct::caveat(automaton)).flatten()
            {
                terminal::report(
                    &[Diagnostic::uncoded(Severity::Warning, caveat)],
                    &Sources::default(),
                );
            }
            destination.write(|out| write(automaton, name, out))
        }
        Product::Svg => {
            let picture = graphviz::draw(automaton, name, budget)?;
            destination.write(|out| out.write_all(&picture))
        }
    }
}
