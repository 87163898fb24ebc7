//! `tdes lsp`

use super::error::{Answer, Error};
use crate::lsp::{self, Ending};

/// Run the language server, for an editor
#[derive(clap::Args)]
#[command(
    after_help = "An editor starts this command, and talks to it on standard input and output.

Examples:
  tdes lsp"
)]
pub struct Args {
    // Many clients pass it, and it changes nothing.
    #[arg(long = "stdio", hide = true)]
    _stdio: bool,
}

pub fn run(_args: Args) -> Result<Answer, Error> {
    match lsp::serve().map_err(|cause| Error::write("standard output".as_ref(), cause))? {
        Ending::Orderly => Ok(Answer::Yes),
        // The protocol asks for status 1, and no message, where `shutdown` did not come first.
        Ending::Abrupt => Err(Error::Invalid),
    }
}
