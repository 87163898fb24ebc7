//! The command line: all files, the terminal, signals and exit codes. One file for each command.

mod bounds;
mod browser;
mod check;
mod completions;
mod draw;
mod error;
mod explain;
mod export;
mod fmt;
mod graphviz;
mod import;
mod input;
mod load;
mod lower;
#[cfg(feature = "lsp")]
mod lsp;
mod memory;
mod monitor;
mod options;
mod output;
mod report;
mod signals;
mod simulate;
mod staging;
mod supervisor;
mod synth;
mod terminal;
mod verify;
mod view;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use error::{Answer, Error};
#[cfg(feature = "python")]
pub use memory::default_limit as default_memory_limit;

/// Finds the most permissive supervisor that keeps a timed plant safe and on time.
#[derive(Parser)]
#[command(name = "tdes", bin_name = "tdes", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 900)]
    color: clap::ColorChoice,
}

const AFTER_HELP: &str = "\
Examples:
  tdes synth examples/vehicle.tdes
  tdes help synth

Exit status:
  0  done
  1  the model has errors
  2  wrong usage, or a file cannot be read or written
  3  the answer is no
  4  a limit was reached";

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Lower(lower::Args),
    Synth(synth::Args),
    Verify(verify::Args),
    Bounds(bounds::Args),
    Explain(explain::Args),
    Simulate(simulate::Args),
    View(view::Args),
    Draw(draw::Args),
    Fmt(fmt::Args),
    Import(import::Args),
    #[cfg(feature = "lsp")]
    Lsp(lsp::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> Result<Answer, Error> {
        match self {
            Self::Check(args) => check::run(args),
            Self::Lower(args) => lower::run(args),
            Self::Synth(args) => synth::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Bounds(args) => bounds::run(args),
            Self::Explain(args) => explain::run(args),
            Self::Simulate(args) => simulate::run(args),
            Self::View(args) => view::run(args),
            Self::Draw(args) => draw::run(args),
            Self::Fmt(args) => fmt::run(args),
            Self::Import(args) => import::run(args),
            #[cfg(feature = "lsp")]
            Self::Lsp(args) => lsp::run(args),
            Self::Completions(args) => completions::run(args, Cli::command()),
        }
    }
}

/// Runs the `tdes` command.
pub fn run() -> ExitCode {
    run_with(std::env::args_os()).into()
}

/// Gives the exit status. The first argument is the name of the program.
pub fn run_with(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = Cli::parse_from(arguments);
    terminal::choose_colour(cli.color);
    error::conclude(monitor::run(|| cli.command.run()))
}
