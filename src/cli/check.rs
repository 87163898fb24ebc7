//! `tdes check`

use serde_json::json;

use super::error::{Answer, Error};
use super::load::{load, load_showing};
use super::options::ModelOptions;
use super::output;
use crate::compiler::report::Diagnostic;

/// Report the mistakes in a model
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes check examples/line.tdes
  tdes check examples/line.tdes --set N=30 --deny-warnings")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

    /// Print the diagnostics as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Answer, Error> {
    if args.json {
        load_showing(&args.model, |diagnostics, sources| {
            output::print_json(&json!({ "diagnostics": Diagnostic::all(diagnostics, sources) }))
        })?;
    } else {
        load(&args.model)?;
    }
    Ok(Answer::Yes)
}
