//! `tdes simulate`

mod prompt;

use std::path::PathBuf;

use clap::ValueHint;
use serde_json::json;

use super::error::{Answer, Error};
use super::options::ModelOptions;
use super::session::Session;
use super::{input, output, report, terminal};
use crate::analysis::verify::Subject;
use crate::analysis::words::{self, Report};
use crate::analysis::{self, Simulator};
use crate::emit::chart::Chart;
use crate::lower::Refusal;
use crate::model::EventId;
use crate::synth::{self, Denial};

/// Run the supervised plant: from a script, at random or at a prompt
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes simulate examples/vehicle.tdes
  tdes simulate examples/vehicle.tdes --events 'tick leave_01 tick arrive_01'
  tdes simulate examples/vehicle.tdes --random 30 --seed 7 --chart run.svg")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

    /// Take these events, as in 'start tick*3 finish'; a name with a space goes in backticks
    #[arg(long, allow_hyphen_values = true)]
    events: Option<String>,

    /// Take this many events at random, after those of `--events`
    #[arg(long, value_name = "N")]
    random: Option<u64>,

    /// The same seed gives the same random run
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// Run the plant under its specs alone, as `verify` does, and only watch the requirements
    #[arg(long)]
    unsupervised: bool,

    /// Draw the run as a timing chart
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath)]
    chart: Option<PathBuf>,

    /// Print where the run ends as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Answer, Error> {
    let session = Session::load(&args.model)?;
    let chart = report::chart_file(args.chart.as_deref(), &session.inputs)?;
    let script = report::parse_run(&session.model, args.events.as_deref().unwrap_or_default())?;
    let Some(mut simulator) = start(&args, session)? else { return unsolvable(&args, session) };
    let mut random = fastrand::Rng::with_seed(args.seed);
    let denied = simulator.take_all(&script).err();
    if let (None, Some(count)) = (&denied, args.random) {
        simulator.wander(count, &mut random, &session.budget)?;
    }
    if args.json {
        output::print_json(&json!({
            "solvable": simulator.is_supervised().then_some(true),
            "accepted": simulator.events().len(),
            "enabled": report::names(&session.model, &simulator.enabled()),
            "must_force": simulator.must_force(),
            "trace": report::names(&session.model, simulator.events()),
        }))?;
    } else if args.events.is_none() && args.random.is_none() {
        prompt::converse(session, &mut simulator, &mut random)?;
    } else {
        report::print(session, &outcome(&simulator, denied.as_ref()))?;
    }
    if let Some(destination) = chart {
        let file = input::name(&args.model.file).file_name().unwrap_or_default().to_string_lossy();
        let title = format!("{file}, {}supervised", if args.unsupervised { "un" } else { "" });
        let (system, trace) = (&simulator.system, simulator.events());
        let refused = denied.as_ref().map(|&(event, _)| event);
        report::write_chart(
            &destination,
            &Chart { title: &title, system, trace, cycle: &[], refused },
        )?;
    }
    Ok(denied.is_none().into())
}

/// None where a supervisor is wanted and none exists.
fn start(args: &Args, session: &Session) -> Result<Option<Simulator>, Error> {
    if args.unsupervised {
        return Ok(Some(Simulator::unsupervised(Subject::new(session.model.clone()))));
    }
    let mut game = synth::explore(&session.system(), session.engine, &session.budget)?;
    Ok(game.supervisor(&session.budget)?.map(Simulator::supervised))
}

fn unsolvable(args: &Args, session: &Session) -> Result<Answer, Error> {
    if args.json {
        output::print_json(
            &json!({ "solvable": false, "accepted": 0, "enabled": [], "must_force": false, "trace": [] }),
        )?;
    } else {
        let why = analysis::why_unsolvable(&session.model, session.engine, &session.budget)
            .note("`--unsupervised` runs the plant under its specs alone");
        terminal::report(&[why], &session.sources);
    }
    Ok(Answer::No)
}

fn history(simulator: &Simulator) -> String {
    words::run_so_far(simulator) + &words::run_line(&simulator.model, "trace", simulator.events())
}

fn outcome(simulator: &Simulator, denied: Option<&(EventId, Denial)>) -> Report {
    let mut text = Report::default();
    text.text(format!("{}\n{}\n", history(simulator), words::status(simulator)));
    if let Some((event, denial)) = denied {
        let mut finding =
            words::denial(&simulator.system, &simulator.position().state, *event, denial)
                .note(format!("it is event {} of the run", simulator.events().len() + 1));
        if let Denial::Losing(_) = denial {
            finding =
                finding.help("`tdes explain --after '...' --event ...` shows what would follow");
        }
        if simulator.is_supervised()
            && !matches!(denial, Denial::Ineligible | Denial::Refused(Refusal::Spec(_)))
        {
            finding = finding.note("`--unsupervised` lets the run go on, and shows what it breaks");
        }
        text.finding(finding);
    }
    text
}
