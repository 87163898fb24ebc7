//! `tdes lower`

use std::path::PathBuf;

use clap::ValueHint;
use serde_json::json;

use super::error::{Answer, Error};
use super::export::{self, Menu, Product};
use super::graphviz;
use super::load::load;
use super::options::ModelOptions;
use super::output::{self, Destination};
use crate::analysis::words::automaton_size;

/// Build the plant's tick automaton, without specs or requirements
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes lower examples/vehicle.tdes --emit json
  tdes lower examples/vehicle.tdes --activities -o map.svg")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

    /// Write the automaton, and not just its size
    #[arg(long, value_name = "FORMAT", value_parser = Menu::Automata.parser())]
    emit: Option<Product>,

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
    let format = Menu::Automata.choose(args.emit, args.output.as_deref())?;
    let loaded = load(&args.model)?;
    let destination = loaded.destination(args.output.as_deref())?;
    export::keep_apart(args.json && format.is_some(), &destination)?;

    if format == Some(Product::Svg) {
        let beginning = |most| loaded.program.plant_up_to(most, args.activities, false);
        graphviz::refuse_early(args.minimize, beginning)?;
    }
    let captions = format.is_some_and(Product::is_picture);
    let automaton = loaded.program.plant(args.activities, captions, args.minimize)?;
    if let Some(format) = format {
        export::write_automaton(&automaton, "plant", format, &destination, &loaded.program.budget)?;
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
        output::print(&format!("The {minimal}{what} has {}.\n", automaton_size(&automaton)))?;
    }
    Ok(Answer::Yes)
}
