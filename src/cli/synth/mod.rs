//! `tdes synth`

mod summary;

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use clap::ValueHint;
use serde_json::json;

use super::error::{Answer, Error};
use super::export::{self, AutomatonFormat, Format, Offer};
use super::options::ModelOptions;
use super::output::{self, Destination};
use super::session::Session;
use super::{input, terminal};
use crate::analysis;
use crate::automaton::Automaton;
use crate::budget::Budget;
use crate::emit::code::{self, HeaderName, Name, Options, Target};
use crate::synth::{self, Engine, Supervisor};

/// Synthesise the most permissive supervisor
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes synth examples/vehicle.tdes
  tdes synth examples/vehicle.tdes --minimize -o supervisor.svg
  tdes synth examples/line.tdes --set N=5 -o sup.c")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

    /// Write the supervisor as an automaton, a picture or code
    #[arg(long, value_name = "FORMAT", value_parser = Product::parser())]
    emit: Option<Product>,

    /// Write to this file; its extension implies `--emit`
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Merge the automaton's states that have the same future
    #[arg(long)]
    minimize: bool,

    /// What the supervisor is called in the output
    #[arg(long, default_value = "sup")]
    name: Name,

    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy)]
enum Product {
    Automaton(AutomatonFormat),
    Code(Target),
}

impl Format for Product {
    fn offers() -> Vec<Offer<Self>> {
        let automata =
            AutomatonFormat::offers().into_iter().map(|Offer(format, name, extensions)| {
                Offer(Self::Automaton(format), name, extensions)
            });
        let code = [
            Offer(Self::Code(Target::C), "c", &["c"]),
            Offer(Self::Code(Target::Rust), "rust", &["rs"]),
            Offer(Self::Code(Target::Python), "python", &["py"]),
            Offer(Self::Code(Target::StructuredText), "st", &["st"]),
        ];
        automata.chain(code).collect()
    }
}

pub fn run(args: Args) -> Result<Answer, Error> {
    let format = Product::choose(args.emit, args.output.as_deref())?;
    if args.minimize && format.map_or(args.json, |format| matches!(format, Product::Code(_))) {
        return Err(Error::usage(
            "`--minimize` applies to an automaton, and none is asked for",
            "leave it out, or write an automaton, as with `-o sup.json`",
        ));
    }
    let session = Session::load(&args.model)?;
    let destination = session.destination(args.output.as_deref())?;
    export::keep_apart(args.json && format.is_some(), &destination)?;
    let header = match (format, &destination) {
        (Some(Product::Code(Target::C)), Destination::File(_)) => header(&args, session)?,
        _ => None,
    };

    let budget = &session.budget;
    let mut game = synth::explore(&session.system(), session.engine, budget)?;
    let (supervisor, engine) = (game.supervisor(budget)?, game.engine());
    let Some(supervisor) = supervisor else {
        drop(game);
        return refuse(&args, session, engine);
    };
    // Freeing takes time, and is worth it only where more work follows.
    let supervisor = ManuallyDrop::new(supervisor);
    if format.is_some() || args.minimize {
        drop(game);
    } else {
        std::mem::forget(game);
    }

    let unfold = |format| write_automaton(&args, format, &supervisor, &destination, budget);
    let automaton = match format {
        Some(Product::Automaton(format)) => Some(unfold(Some(format))?),
        Some(Product::Code(target)) => {
            write_code(&args, target, &supervisor, (&destination, header.as_ref()), budget)?;
            None
        }
        None => args.minimize.then(|| unfold(None)).transpose()?,
    };
    if args.json {
        print_json(engine, Some(&supervisor))?;
    } else if format.is_none() || matches!(destination, Destination::File(_)) {
        let automaton = automaton.as_ref().map(|automaton| (automaton, args.minimize));
        output::print(&terminal::printable(&summary::describe(&supervisor, automaton)))?;
    }
    Ok(Answer::Yes)
}

/// Gives the automaton that was written, or that `--minimize` wants measured.
fn write_automaton(
    args: &Args,
    format: Option<AutomatonFormat>,
    supervisor: &Supervisor,
    destination: &Destination,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let mut automaton =
        supervisor.unfold(format.is_some_and(AutomatonFormat::is_picture), budget)?;
    if args.minimize {
        automaton = automaton.minimized(budget)?;
    }
    if let Some(format) = format {
        export::write_automaton(&automaton, args.name.as_str(), format, destination, budget)?;
    }
    Ok(automaton)
}

/// The header that goes beside a file of C. On a stream the C stands alone.
fn header(args: &Args, session: &Session) -> Result<Option<(HeaderName, Destination)>, Error> {
    let Some(source) = &args.output else { return Ok(None) };
    let path = source.with_extension("h");
    if path == *source {
        let help = "name the C file, as in `-o sup.c`; the header is written beside it";
        return Err(Error::usage(format!("`{}` names a header", path.display()), help));
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy().parse();
    let name =
        name.map_err(|why: String| Error::usage(why, "choose another name for the output"))?;
    Ok(Some((name, session.destination(Some(&path))?)))
}

fn write_code(
    args: &Args,
    target: Target,
    supervisor: &Supervisor,
    (destination, header): (&Destination, Option<&(HeaderName, Destination)>),
    budget: &Budget,
) -> Result<(), Error> {
    let model = input::name(&args.model.file).file_name().unwrap_or_default().to_string_lossy();
    let options = Options { name: &args.name, model: &model, header: header.map(|(name, _)| name) };
    let code = code::generate(supervisor, target, &options, budget)?;
    let mut files = vec![(destination, code.source)];
    files.extend(header.map(|(_, destination)| destination).zip(code.header));
    Destination::write_together(&files)
}

fn refuse(args: &Args, session: &Session, engine: Engine) -> Result<Answer, Error> {
    if args.json {
        print_json(engine, None)?;
    } else {
        let why = analysis::why_unsolvable(&session.model, session.engine, &session.budget);
        terminal::report(&[why], &session.sources);
    }
    Ok(Answer::No)
}

fn print_json(engine: Engine, supervisor: Option<&Supervisor>) -> Result<(), Error> {
    output::print_json(&json!({
        "solvable": supervisor.is_some(),
        "engine": engine.name(),
        "states": supervisor.map_or("0".into(), |supervisor| supervisor.states.to_string()),
    }))
}
