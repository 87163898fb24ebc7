//! `tdes explain`

use serde_json::{Value, json};

use super::error::{Answer, Error};
use super::options::ModelOptions;
use super::session::Session;
use super::{output, report};
use crate::analysis::explain::{Decision, Explanation, Outcome, conflict_finding};
use crate::analysis::words::{Part, event_name};
use crate::analysis::{self, Simulator};
use crate::model::{EventId, Member};
use crate::synth;

/// Say why no supervisor exists, or why it refuses or forces an event
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes explain model.tdes
  tdes explain examples/vehicle.tdes --after 'tick tick tick' --event tick")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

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
    let session = Session::load(&args.model)?;
    let (system, engine, budget) = (session.system(), session.engine, &session.budget);
    let Some(event) = &args.event else {
        if !analysis::is_solvable(&system, engine, budget)? {
            return unsolvable(&args, session);
        }
        match args.json {
            true => output::print_json(&json!({ "solvable": true, "conflict": [] }))?,
            false => output::print(
                "A supervisor exists. `--event` asks why it refuses or forces an event.\n",
            )?,
        }
        return Ok(Answer::Yes);
    };
    let event = one_event(session, event)?;
    let after = report::parse_run(&session.model, args.after.as_deref().unwrap_or_default())?;
    let supervisor = synth::explore(&system, engine, budget)?.supervisor(budget)?;
    match supervisor {
        Some(supervisor) => {
            decide(&args, session, Simulator::supervised(supervisor), &after, event)
        }
        None => unsolvable(&args, session),
    }
}

/// One name needs no backticks, but may have them.
fn one_event(session: &Session, text: &str) -> Result<EventId, Error> {
    let model = &session.model;
    if let Some(event) = model.event_ids().find(|&event| model[event].name == text) {
        return Ok(event);
    }
    match report::parse_run(model, text)?[..] {
        [event] => Ok(event),
        _ => Err(Error::usage("`--event` takes one event", "those before it go in `--after`")),
    }
}

fn unsolvable(args: &Args, session: &Session) -> Result<Answer, Error> {
    let (model, engine, budget) = (&session.model, session.engine, &session.budget);
    let conflict = analysis::conflict(model, engine, budget)?;
    if args.json {
        let mut fields = json!({ "solvable": false, "conflict": members(session, &conflict) });
        if args.event.is_some() {
            fields["allowed"] = false.into();
        }
        output::print_json(&fields)?;
    } else {
        // The conflict is worth having even if a limit ends the rest.
        report::print(session, &conflict_finding(model, &conflict).into())?;
        let explanation = Explanation::new(model, conflict, engine, budget)?;
        output::print("\n")?;
        report::print(session, &explanation.report(model))?;
    }
    Ok(Answer::No)
}

/// Where the supervisor does not accept all of `after`, the first event that it refuses is explained.
fn decide(
    args: &Args,
    session: &Session,
    mut simulator: Simulator,
    after: &[EventId],
    event: EventId,
) -> Result<Answer, Error> {
    let stopped = simulator.take_all(after).err().map(|(refused, _)| refused);
    let decision =
        Decision::new(&simulator, stopped.unwrap_or(event), session.engine, &session.budget)?;
    let accepted = simulator.events().len();
    if args.json {
        let forced = matches!(decision.outcome, Outcome::Forced(_));
        let (refusing, forcing) = if forced {
            (&[][..], &decision.members[..])
        } else {
            (&decision.members[..], &[][..])
        };
        output::print_json(&json!({
            "solvable": true,
            "accepted": accepted,
            "allowed": decision.allowed(),
            "conflict": members(session, refusing),
            "forced": forced,
            "forced_by": members(session, forcing),
        }))?;
    } else {
        let mut text = decision.report(&simulator);
        if let Some(stopped) = stopped {
            let name = event_name(&session.model, stopped);
            let line = format!(
                "The run does not get that far: it stops at event {} of `--after`, {name}.\n\n",
                accepted + 1
            );
            text.parts.insert(0, Part::Text(line));
        }
        report::print(session, &text)?;
    }
    Ok(decision.allowed().into())
}

fn members(session: &Session, members: &[Member]) -> Value {
    let model = &session.model;
    let describe = |member: &Member| {
        let mut fields = report::named(session, member.title(model), Some(member.span(model)));
        fields["kind"] = member.keyword(model).into();
        fields
    };
    members.iter().map(describe).collect()
}
