//! `tdes bounds`

use super::error::{Answer, Error};
use super::load::load;
use super::options::ModelOptions;
use super::{output, report};

/// Find the tightest bound that each deadline could have
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes bounds examples/vehicle.tdes
  tdes bounds examples/vehicle.tdes --front")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

    /// Also list every choice of bounds in which none can be tightened
    #[arg(long)]
    front: bool,

    /// Print the bounds as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Answer, Error> {
    let program = &mut load(&args.model)?.program;
    program.exiting = true;
    let bounds = program.bounds(args.front)?;
    match args.json {
        true => output::print_json(&bounds)?,
        false => report::print(program, &bounds.wording())?,
    }
    Ok(bounds.solvable.into())
}
