//! `tdes completions`

use clap_complete::Shell;

use super::error::{Answer, Error};
use super::output;

/// Print a script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  source <(tdes completions bash)
  tdes completions fish > ~/.config/fish/completions/tdes.fish")]
pub struct Args {
    /// The shell to write the script for
    shell: Shell,
}

pub fn run(args: Args, mut command: clap::Command) -> Result<Answer, Error> {
    // The generator panics where a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "tdes", &mut script);
    output::print(&String::from_utf8_lossy(&script))?;
    Ok(Answer::Yes)
}
