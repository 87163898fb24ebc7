//! `tdes lower`

use std::path::PathBuf;

use clap::ValueHint;
use serde_json::json;

use super::error::{Answer, Error};
use super::export::{self, AutomatonFormat, Format};
use super::options::ModelOptions;
use super::output::{self, Destination};
use super::session::Session;
use crate::lower;

/// Build the plant's tick automaton, without specs or requirements
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes lower examples/vehicle.tdes --emit json
  tdes lower examples/vehicle.tdes --activities -o map.svg")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

    /// Write the automaton, and not just its size
    #[arg(long, value_name = "FORMAT", value_parser = AutomatonFormat::parser())]
    emit: Option<AutomatonFormat>,

    /// Write to this file; its extension implies `--emit`
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Give the graph of activities, before timing
    #[arg(long)]
    activities: bool,

    /// Merge states that have the same future
    #[arg(long)]
    minimize: bool,

    /// Print the size as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Answer, Error> {
    let format = Format::choose(args.emit, args.output.as_deref())?;
    let session = Session::load(&args.model)?;
    let destination = session.destination(args.output.as_deref())?;
    export::keep_apart(args.json && format.is_some(), &destination)?;

    let build = if args.activities { lower::activity_graph } else { lower::tick_automaton };
    let captions = format.is_some_and(AutomatonFormat::is_picture);
    let mut automaton = build(&session.model, captions, &session.budget)?;
    if args.minimize {
        automaton = automaton.minimized(&session.budget)?;
    }
    if let Some(format) = format {
        export::write_automaton(&automaton, "plant", format, &destination, &session.budget)?;
    }
    if args.json {
        output::print_json(&json!({
            "states": automaton.states().to_string(),
            "transitions": automaton.transitions.len().to_string(),
        }))?;
    } else if format.is_none() || matches!(destination, Destination::File(_)) {
        let minimal = if args.minimize { "minimal " } else { "" };
        let what = if automaton.tick.is_some() && !args.activities {
            "tick automaton"
        } else {
            "activity graph"
        };
        output::print(&format!("The {minimal}{what} has {}.\n", export::size(&automaton)))?;
    }
    Ok(Answer::Yes)
}
