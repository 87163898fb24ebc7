//! `tdes import`

use super::error::{Answer, Error};

/// Translate the models of other tools
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes import factory.wmod")]
pub struct Args {}

pub fn run(_args: Args) -> Result<Answer, Error> {
    todo!()
}
