//! `tdes lsp`

use super::error::{Answer, Error};

/// Run the language server, for an editor
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes lsp")]
pub struct Args {}

pub fn run(_args: Args) -> Result<Answer, Error> {
    todo!()
}
