//! `tdes simulate`

use super::error::{Answer, Error};
use super::options::ModelOptions;

/// Run the plant under its supervisor
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes simulate examples/vehicle.tdes")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,
}

pub fn run(_args: Args) -> Result<Answer, Error> {
    todo!()
}
