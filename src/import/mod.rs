//! Models of other tools, as `.tdes` text.
//!
//! Each format's reader gives a `Network`. The networks are joined, rewritten where the conventions
//! of tdes differ, printed, and checked. The meaning is kept, or the import fails and says where.

mod context;
mod conventions;
mod decoding;
mod desuma;
mod events;
mod faudes;
mod names;
mod network;
mod ownership;
mod print;
mod proof;
mod tct;
mod term;
mod text;
mod waters;

use std::path::PathBuf;

pub use self::context::Failure;
use self::context::{Context, Result};
use self::conventions::Foreign;
use self::decoding::Format;
use self::events::Joined;
use self::network::Network;
use self::text::Piece;
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic};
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
        let (network, format) = read(input, options, context)?;
        joined.add(network, input.role == Some(Role::Spec));
        if format != Format::Tct {
            foreign = Foreign::Passes;
        }
    }
    let mut network = joined.finish(options, context)?;
    let start = Span::default();
    conventions::join_edges(&mut network, context)?;
    conventions::warn_of_unmarked(&network, context);
    conventions::align_alphabets(&mut network, foreign, start, context);
    ownership::assign_owners(&mut network, context)?;
    let clock = network.tick.map(|tick| network.events[tick].name.clone());
    names::make_legal(&mut network, context)?;
    let draft = print::print(&network, &remarks(&network, clock, context), start)?;
    proof::finish(&draft, &network, context)
}

fn read(input: &Input, options: &Options, context: &mut Context) -> Result<(Network, Format)> {
    let (file, text) = decoding::load(&input.path, &input.bytes, context)?;
    let file = Piece::whole(file, &text);
    let format = Format::of(&input.path, file)?;
    let stem = input.path.file_stem().unwrap_or_default().to_string_lossy();
    let misplaced = |what: &str, help: &str| Failure::Usage {
        message: format!("`{}` holds {what}", input.path.display()),
        help: help.into(),
    };
    let network = match (format, input.role) {
        (Format::Waters, None) => waters::read(file, context),
        (Format::Faudes, Some(role)) => {
            faudes::read(file, &stem, role, options.tick.as_deref().unwrap_or("tick"), context)
        }
        (Format::Tct, Some(role)) => tct::read(file, &stem, role, context),
        (Format::Desuma, Some(role)) => desuma::read(file, &stem, role, context),
        (Format::Waters, Some(_)) => {
            Err(misplaced("a whole module", "give it without `--plant` or `--spec`"))
        }
        (_, None) => Err(misplaced("one automaton", "say what it is, with `--plant` or `--spec`")),
    }?;
    Ok((network, format))
}

/// The comment that opens the model. It keeps the warnings for whoever reads the model later.
fn remarks(network: &Network, clock: Option<String>, context: &Context) -> Vec<String> {
    let sources = &context.sources;
    let files = sources.files().filter_map(|file| sources.path(file).file_name());
    let files: Vec<_> = files.map(|name| name.to_string_lossy()).collect();
    let mut remarks = vec![format!("Imported from {}.", files.join(", ")), network.comment.clone()];
    remarks.extend(clock.filter(|name| name != "tick").map(|name| format!("`tick` was `{name}`.")));
    let warnings =
        context.warnings.iter().filter(|warning| warning.code.is_some_and(Code::is_import_warning));
    remarks.extend(warnings.map(|warning| format!("Note: {}.", warning.message)));
    remarks
}
