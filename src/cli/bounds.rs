//! `tdes bounds`

use std::mem::ManuallyDrop;

use serde_json::{Value, json};

use super::error::{Answer, Error};
use super::options::ModelOptions;
use super::session::Session;
use super::{output, report};
use crate::analysis::{BoundSearch, sharing_a_bound, words};
use crate::synth;

/// Find the tightest bound that each deadline could have
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes bounds examples/vehicle.tdes
  tdes bounds examples/vehicle.tdes --front")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

    /// Also list every choice of bounds in which none can be tightened
    #[arg(long)]
    front: bool,

    /// Print the bounds as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Answer, Error> {
    let session = Session::load(&args.model)?;
    let (model, system, budget) = (&session.model, session.system(), &session.budget);
    // The process ends sooner without freeing it.
    let mut game = ManuallyDrop::new(synth::explore(&system, session.engine, budget)?);
    let mut search = BoundSearch::new(game.as_mut(), &system, budget);
    let solvable = search.solvable_as_written()?;
    let tightest = search.all_tightest()?;
    let front = args.front.then(|| search.front()).transpose()?;
    if args.json {
        let deadlines = system.deadlines.iter().zip(tightest).map(|(deadline, tightest)| {
            let requirement = &model[deadline.requirement];
            let mut fields = report::named(session, requirement.title(), Some(requirement.span));
            fields["bound"] = deadline.bound.into();
            fields["tightest"] = tightest.into();
            fields
        });
        let mut fields = json!({ "solvable": solvable, "deadlines": deadlines.collect::<Value>() });
        if let Some(front) = front {
            fields["front"] = front.into();
        }
        output::print_json(&fields)?;
    } else {
        let mut together = Vec::new();
        for group in sharing_a_bound(&system) {
            let tightest = search.tightest_together(&group)?;
            together.push((group, tightest));
        }
        let mut text = words::bounds_report(&system, solvable, &tightest, &together);
        if let Some(front) = front.filter(|_| !tightest.is_empty()) {
            text.text(words::front_table(&system, &front));
        }
        report::print(session, &text)?;
    }
    Ok(solvable.into())
}
