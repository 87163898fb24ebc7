//! `tdes simulate`

mod prompt;

use std::path::PathBuf;

use clap::ValueHint;

use super::error::{Answer, Error};
use super::load::load;
use super::options::{ModelOptions, policy};
use super::{output, report, supervisor, terminal};
use crate::analysis::{Wandering, words};
use crate::compiler::{Program, Simulation};
use crate::synth::Policy;

/// Run the supervised plant: from a script, at random or at a prompt
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes simulate examples/vehicle.tdes
  tdes simulate examples/vehicle.tdes --events 'tick leave_01 tick arrive_01'
  tdes simulate examples/vehicle.tdes --random 30 --seed 7 --chart run.svg
  tdes simulate examples/vehicle.tdes --supervisor sup.rules")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

    /// Where the model has several first states: values to start with, as in 'Gate=Shut level=3'
    #[arg(long, value_name = "VALUES", default_value = "", hide_default_value = true)]
    start: String,

    /// Take these events, as in 'start tick*3 finish'; a name with a space goes in backticks
    #[arg(long, allow_hyphen_values = true)]
    events: Option<String>,

    /// Take this many events at random, after those of `--events`
    #[arg(long, value_name = "N")]
    random: Option<u64>,

    /// In a random run, let a `tick` that is drawn be a whole wait, which counts as one
    #[arg(long)]
    waits: bool,

    /// Which command comes next; a random run then issues these, and no others [default: lazy]
    #[arg(long, value_parser = policy(), conflicts_with = "unsupervised")]
    policy: Option<Policy>,

    /// The same seed gives the same random run
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// Run the plant under its specs alone, as `verify` does, and only watch the requirements
    #[arg(long)]
    unsupervised: bool,

    /// Run the supervisor of `synth --sufficient`
    #[arg(long, conflicts_with = "unsupervised")]
    sufficient: bool,

    /// Run this supervisor, as `verify` checks it: rules, or the automaton of `synth --emit json`
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["unsupervised", "sufficient", "policy"])]
    supervisor: Option<PathBuf>,

    /// Draw the run as a timing chart
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath)]
    chart: Option<PathBuf>,

    /// Print where the run ends as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Answer, Error> {
    supervisor::check_path(&args.model, args.supervisor.as_deref())?;
    let loaded = load(&args.model)?;
    loaded.program.policy = args.policy.unwrap_or_default();
    loaded.inputs.extend(args.supervisor.clone());
    let chart = report::chart_file(args.chart.as_deref(), &loaded.inputs)?;
    let read = |path| supervisor::read(loaded, &args.model, path);
    let subject = args.supervisor.as_deref().map(read).transpose()?;
    let program = &loaded.program;
    let script = words::parse_events(program.model(), args.events.as_deref().unwrap_or_default())?;
    let mut simulation = match subject {
        Some(subject) => program.simulate_subject(&subject, &args.start)??,
        None if args.unsupervised => program.simulate(None, &args.start)??,
        None => {
            let synthesis = match args.sufficient {
                true => program.sufficient_synthesis(false)?,
                false => program.synthesise()?,
            };
            if synthesis.supervisor.is_none() {
                return unsolvable(&args, program);
            }
            program.simulate(synthesis.supervisor, &args.start)??
        }
    };
    let mut random = fastrand::Rng::with_seed(args.seed);
    let wandering = Wandering { waits: args.waits, obeys_policy: args.policy.is_some() };
    let accepted = simulation.follow(&script, &program.budget)?;
    if let (true, Some(count)) = (accepted, args.random) {
        simulation.wander(count, wandering, &mut random, &program.budget)?;
    }
    if args.json {
        simulation.next_command(&program.budget)?;
        output::print_json(&simulation)?;
    } else if args.events.is_none() && args.random.is_none() {
        prompt::converse(&mut simulation, wandering, &mut random)?;
    } else {
        report::print(program, &simulation.wording())?;
    }
    if let Some(destination) = chart {
        report::write_chart(&destination, &simulation.chart()?)?;
    }
    Ok(accepted.into())
}

fn unsolvable(args: &Args, program: &Program) -> Result<Answer, Error> {
    if args.json {
        output::print_json(&Simulation::unsolvable())?;
    } else {
        let why = program
            .why_unsolvable(None)
            .note("`--unsupervised` runs the plant under its specs alone");
        terminal::report(&[why], program.sources());
    }
    Ok(Answer::No)
}
