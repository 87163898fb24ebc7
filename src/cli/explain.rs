//! `tdes explain`

use super::error::{Answer, Error};
use super::options::ModelOptions;

/// Say why no supervisor exists, or why it refuses an event
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes explain examples/vehicle.tdes")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,
}

pub fn run(_args: Args) -> Result<Answer, Error> {
    todo!()
}
