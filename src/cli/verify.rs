//! `tdes verify`

use std::path::PathBuf;

use clap::ValueHint;

use super::error::{Answer, Error};
use super::load::load;
use super::options::ModelOptions;
use super::{output, report, supervisor, terminal};
use crate::analysis::verify::Counting;

/// Check every property of a model as it is written
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes verify examples/vehicle.tdes
  tdes verify examples/vehicle.tdes --chart failure.svg
  tdes verify examples/vehicle.tdes --supervisor sup.rules")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

    /// A supervisor that controls the plant too: rules, or the automaton of `synth --emit json`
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
    supervisor::check_path(&args.model, args.supervisor.as_deref())?;
    let loaded = load(&args.model)?;
    loaded.inputs.extend(args.supervisor.clone());
    let chart = report::chart_file(args.chart.as_deref(), &loaded.inputs)?;
    let read = |path| supervisor::read(loaded, &args.model, path);
    let subject = args.supervisor.as_deref().map(read).transpose()?;
    let program = &loaded.program;
    let counting = match (args.no_count, args.json) {
        (true, _) => Counting::Never,
        (false, true) => Counting::Always,
        (false, false) => Counting::IfCheap,
    };
    let verification = match subject {
        Some(subject) => program.verify_subject(subject, counting)?,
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
