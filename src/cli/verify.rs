//! `tdes verify`

use std::io;
use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::error::{Answer, Error};
use super::load::{Loaded, load};
use super::options::ModelOptions;
use super::{input, output, report, terminal};
use crate::analysis::verify::{Counting, SYNTHESISE_AGAIN, Subject, unlisted_events};
use crate::compiler::Program;
use crate::emit;

/// Check every property of a model as it is written
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes verify examples/vehicle.tdes
  tdes verify examples/vehicle.tdes --chart failure.svg
  tdes verify examples/vehicle.tdes --supervisor sup.json")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

    /// An automaton that controls the plant too, as `synth --emit json` writes it
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    supervisor: Option<PathBuf>,

    /// Draw the run of the first failure as a timing chart
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath)]
    chart: Option<PathBuf>,

    /// Print the checks as JSON
    #[arg(long)]
    json: bool,

    /// Leave out the count of states; with `--json` it is null
    #[arg(long)]
    no_count: bool,
}

pub fn run(args: Args) -> Result<Answer, Error> {
    if input::is_standard(&args.model.file)
        && args.supervisor.as_deref().is_some_and(input::is_standard)
    {
        let message = "the model and the supervisor cannot both come from standard input";
        return Err(Error::usage(message, "name a file for one of them"));
    }
    let Loaded { program, inputs } = load(&args.model)?;
    inputs.extend(args.supervisor.clone());
    let chart = report::chart_file(args.chart.as_deref(), inputs)?;
    let counting = match (args.no_count, args.json) {
        (true, _) => Counting::Never,
        (false, true) => Counting::Always,
        (false, false) => Counting::IfCheap,
    };
    let verification = match &args.supervisor {
        Some(path) => program.verify_subject(supervised(program, path)?, counting)?,
        None => program.verify(counting)?,
    };
    let verification = if args.json { verification.with_single_events() } else { verification };
    match args.json {
        true => output::print_json(&verification)?,
        false => report::print(program, &verification.wording())?,
    }
    if let Some(destination) = chart {
        match verification.first_failure_chart() {
            Some(svg) => report::write_chart(&destination, &svg?)?,
            None => terminal::tell("No check fails, so no chart is written.\n"),
        }
    }
    Ok(verification.holds.into())
}

fn supervised(program: &Program, path: &Path) -> Result<Subject, Error> {
    let most = program.budget.limits().memory.unwrap_or(u64::MAX);
    let automaton = emit::json::read(&input::read_up_to(path, most)?)
        .map_err(|error| Error::read(input::name(path), io::Error::other(error)))?;
    let name = format!("`{}`", input::name(path).display());
    let subject = Subject::supervised(program.model().clone(), &automaton).map_err(|mismatch| {
        let message = format!("{name} is a supervisor for another model: {mismatch}");
        Error::usage(message, SYNTHESISE_AGAIN)
    })?;
    terminal::report(unlisted_events(&subject, &name).as_slice(), program.sources());
    Ok(subject)
}
