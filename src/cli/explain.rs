//! `tdes explain`

use super::error::{Answer, Error};
use super::load::load;
use super::options::ModelOptions;
use super::{output, report};
use crate::analysis::words;
use crate::compiler::Program;
use crate::compiler::report::Explanation;

/// Say why no supervisor exists, or why it refuses or forces an event
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes explain model.tdes
  tdes explain examples/vehicle.tdes --after 'tick tick tick' --event tick")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

    /// Where the model has several first states: values to start with, as in 'Gate=Shut level=3'
    #[arg(
        long,
        value_name = "VALUES",
        requires = "event",
        default_value = "",
        hide_default_value = true
    )]
    start: String,

    /// The events that have happened, as in 'start tick finish' [default: none]
    #[arg(long, value_name = "EVENTS", requires = "event", allow_hyphen_values = true)]
    after: Option<String>,

    /// The event to ask about
    #[arg(long, allow_hyphen_values = true)]
    event: Option<String>,

    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Answer, Error> {
    let program = &load(&args.model)?.program;
    let Some(event) = &args.event else { return show(&args, program, program.conflict()?) };
    let event = words::parse_event(program.model(), event)?.ok_or_else(|| {
        Error::usage("`--event` takes one event", "those before it go in `--after`")
    })?;
    let after = words::parse_events(program.model(), args.after.as_deref().unwrap_or_default())?;
    let Some(supervisor) = program.synthesise()?.supervisor else {
        let mut explanation = program.conflict()?;
        explanation.allowed = Some(false);
        return show(&args, program, explanation);
    };
    let decision = program.simulate(Some(supervisor), &args.start)??.why_after(&after, event)?;
    let allowed = decision.allowed;
    match args.json {
        true => output::print_json(&decision.with_single_events())?,
        false => report::print(program, &decision.wording())?,
    }
    Ok(allowed.into())
}

/// The conflict is worth having even if a limit ends the rest.
fn show(args: &Args, program: &Program, mut explanation: Explanation) -> Result<Answer, Error> {
    if args.json {
        explanation.elaborate_if_possible()?;
        explanation = explanation.with_single_events();
        output::print_json(&explanation)?;
    } else {
        report::print(program, &explanation.opening())?;
        explanation.elaborate()?;
        if let Some(rest) = explanation.elaboration() {
            output::print("\n")?;
            report::print(program, &rest)?;
        }
    }
    Ok(explanation.solvable.into())
}
