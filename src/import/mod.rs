//! Models of other tools, as `.tdes` text.
//!
//! Each format's reader gives a `Network`. The networks are joined, rewritten where the conventions
//! of tdes differ, printed, and checked. The meaning is kept, or the import fails and says where.

mod cif;
mod context;
mod conventions;
mod decoding;
mod desuma;
mod draft;
mod events;
mod faudes;
mod names;
mod network;
mod notation;
mod outcomes;
mod ownership;
mod print;
mod promotion;
mod proof;
mod prover;
mod supremica;
mod tct;
mod term;
mod text;
mod waters;
mod xml;

use std::path::PathBuf;

pub use self::context::Failure;
use self::context::{Context, Result};
use self::conventions::Foreign;
use self::decoding::Format;
use self::events::Joined;
use self::network::Network;
use self::prover::Prover;
use self::text::Piece;
use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::model::Role;
use crate::source::{Loader, Sources, Span};

pub struct Input {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// A module has none: it gives each of its components a role.
    pub role: Option<Role>,
}

#[derive(Default)]
pub struct Options {
    /// Lists of events with commas between them, which replace the flags in the files.
    pub controllable: Option<Vec<String>>,
    pub forcible: Option<Vec<String>>,
    /// The clock, where it is not called `tick`.
    pub tick: Option<String>,
    /// No event is the clock, whatever its name.
    pub untimed: bool,
    /// Every state is marked, whatever the files say.
    pub prefix_closed: bool,
}

pub struct Imported {
    /// Every file that was read.
    pub sources: Sources,
    pub warnings: Vec<Diagnostic>,
    pub model: Result<String>,
}

/// `inputs` are at most one module, then the plants, then the specs.
pub fn import(
    inputs: &[Input],
    options: &Options,
    loader: &dyn Loader,
    budget: &Budget,
) -> Imported {
    let mut context = Context::new(loader, budget);
    let model = translate(inputs, options, &mut context);
    Imported { sources: context.sources, warnings: context.warnings, model }
}

fn translate(inputs: &[Input], options: &Options, context: &mut Context) -> Result<String> {
    let (mut joined, mut foreign) = (Joined::default(), Foreign::Blocked);
    for input in inputs {
        let (file, text) = decoding::load(&input.path, &input.bytes, context)?;
        let file = Piece::whole(file, &text);
        let format = Format::of(&input.path, file)?;
        if format == Format::Cif && input.role.is_none() {
            require_alone(inputs, options)?;
            return cif::translate(file, options, context);
        }
        joined.add(read(input, file, format, options, context)?, input.role == Some(Role::Spec));
        if format != Format::Tct {
            foreign = Foreign::Passes;
        }
    }
    let mut network = joined.finish(options, context)?;
    let start = Span::default();
    conventions::join_edges(&mut network, context)?;
    conventions::settle_starts(&network, context)?;
    conventions::settle_marking(&mut network, options, context);
    conventions::align_alphabets(&mut network, foreign, start, context);
    outcomes::make_deterministic(&mut network, &mut Prover::default(), context)?;
    ownership::assign_owners(&mut network, context)?;
    let clock = network.tick.map(|tick| network.events[tick].name.clone());
    names::make_legal(&mut network, context)?;
    let draft = print::print(&network, clock.as_deref(), start, context)?;
    proof::finish(&draft, &network, context)
}

/// A CIF model keeps its groups and definitions, so it is not joined with other files.
fn require_alone(inputs: &[Input], options: &Options) -> Result<()> {
    let changes_events =
        options.controllable.is_some() || options.forcible.is_some() || options.tick.is_some();
    if inputs.len() > 1 || changes_events {
        return Err(Failure::Usage {
            message: "a CIF model takes no other files, and no options for its events".into(),
            help: "import it alone, and then edit the result".into(),
        });
    }
    Ok(())
}

fn read(
    input: &Input,
    file: Piece,
    format: Format,
    options: &Options,
    context: &mut Context,
) -> Result<Network> {
    let stem = input.path.file_stem().unwrap_or_default().to_string_lossy();
    let misplaced = |what: &str, help: &str| Failure::Usage {
        message: format!("`{}` holds {what}", input.path.display()),
        help: help.into(),
    };
    match (format, input.role) {
        (Format::Waters, None) => waters::read(file, context),
        (Format::Supremica, None) => supremica::read(file, context),
        (Format::Faudes, Some(role)) => {
            faudes::read(file, &stem, role, options.tick.as_deref().unwrap_or("tick"), context)
        }
        (Format::Tct, Some(role)) => tct::read(file, &stem, role, context),
        (Format::Desuma, Some(role)) => desuma::read(file, &stem, role, context),
        (Format::Waters | Format::Supremica | Format::Cif, Some(_)) => {
            Err(misplaced("a whole module", "give it without `--plant` or `--spec`"))
        }
        (_, None) => Err(misplaced("one automaton", "say what it is, with `--plant` or `--spec`")),
    }
}
