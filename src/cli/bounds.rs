//! `tdes bounds`

use super::error::{Answer, Error};
use super::options::ModelOptions;

/// Find the tightest bound that each deadline could have
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes bounds examples/vehicle.tdes")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,
}

pub fn run(_args: Args) -> Result<Answer, Error> {
    todo!()
}
