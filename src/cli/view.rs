//! `tdes view`

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::error::{Answer, Error};
use super::load::load;
use super::options::{ModelOptions, policy};
use super::output::{self, Destination};
use super::{browser, terminal};
use crate::analysis::words::printable;
use crate::synth::Policy;

/// Try the supervisor on a page in the browser
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes view examples/lift.tdes
  tdes view examples/lock.tdes -o lock.html")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

    /// Keep the page in this file [default: a new one among the temporary files]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Show the supervisor of `synth --sufficient`
    #[arg(long)]
    sufficient: bool,

    /// Which commands the page issues while it plays
    #[arg(long, default_value = "lazy", value_parser = policy())]
    policy: Policy,
}

pub fn run(args: Args) -> Result<Answer, Error> {
    let loaded = load(&args.model)?;
    let chosen = match args.output.as_deref().map(|path| loaded.destination(Some(path))) {
        None => None,
        Some(destination) => Some(file_of(destination?)?),
    };
    let program = &mut loaded.program;
    program.policy = args.policy;
    let synthesis = match args.sufficient {
        true => program.sufficient_synthesis(false)?,
        false => program.synthesis(false)?,
    };
    let Some(supervisor) = &synthesis.supervisor else {
        terminal::report(&[program.why_unsolvable(Some(&synthesis))], program.sources());
        return Ok(Answer::No);
    };
    let page = program.page(supervisor)?;
    let path = chosen.map_or_else(temporary_file, Ok)?;
    Destination::File(path.clone()).write(|out| out.write_all(page.as_bytes()))?;
    // An absolute path cannot be taken for a flag or a web address.
    let path = std::path::absolute(&path).map_err(|error| Error::write(&path, error))?;
    output::print(&format!("The page is in {}\n", printable(&path.to_string_lossy())))?;
    if !browser::open(&path) {
        terminal::tell("No browser could be started. Open that file in one, or set BROWSER.\n");
    }
    Ok(Answer::Yes)
}

fn file_of(destination: Destination) -> Result<PathBuf, Error> {
    match destination {
        Destination::File(path) => Ok(path),
        Destination::Stdout | Destination::Stream(_) => Err(Error::usage(
            "a browser needs the page in a file",
            "name one after `-o`, or print the page with `tdes synth --emit html`",
        )),
    }
}

/// It outlives the command, since the browser reads it later. Only its owner may read it.
fn temporary_file() -> Result<PathBuf, Error> {
    let file = tempfile::Builder::new().prefix("tdes-").suffix(".html").tempfile();
    let kept = file.and_then(|file| Ok(file.keep()?));
    kept.map(|(_, path)| path)
        .map_err(|error| Error::write(Path::new(&std::env::temp_dir()), error))
}
