//! `tdes fmt`

use super::error::{Answer, Error};

/// Lay out models in the one standard style
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes fmt examples/line.tdes")]
pub struct Args {}

pub fn run(_args: Args) -> Result<Answer, Error> {
    todo!()
}
