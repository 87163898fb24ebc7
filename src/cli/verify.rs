//! `tdes verify`

use super::error::{Answer, Error};
use super::options::ModelOptions;

/// Check every property of a model as it is written
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes verify examples/vehicle.tdes")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,
}

pub fn run(_args: Args) -> Result<Answer, Error> {
    todo!()
}
