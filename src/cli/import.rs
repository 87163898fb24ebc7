//! `tdes import`

use std::path::PathBuf;

use clap::{ArgGroup, ValueHint};

use super::error::{Answer, Error};
use super::input;
use super::options::LimitOptions;
use super::output::Destination;
use super::terminal;
use crate::compiler::disk::Disk;
use crate::import::{self, Failure, Imported, Input, Options};
use crate::model::Role;

/// Translate a model of CIF, libFAUDES, TCT, DESUMA or Supremica
#[derive(clap::Args)]
#[command(group = ArgGroup::new("files").required(true).multiple(true))]
#[command(after_help = "Examples:
  tdes import bridge.cif -o bridge.tdes
  tdes import factory.wmod -o factory.tdes
  tdes import --plant m1.gen --plant m2.gen --spec buffer.gen
  tdes import --plant PLANT.ADS --spec SPEC.ADS --tick 0 --forcible 11,13")]
pub struct Args {
    /// A whole model, in a .cif file of ESCET or a .wmod or .xml file of Supremica
    #[arg(value_name = "MODEL", group = "files", value_hint = ValueHint::FilePath)]
    module: Option<PathBuf>,

    /// A plant, in a .gen, .ads or .fsm file
    #[arg(long, value_name = "FILE", group = "files", value_hint = ValueHint::FilePath)]
    plant: Vec<PathBuf>,

    /// A spec or a supervisor, in a .gen, .ads or .fsm file
    #[arg(long, value_name = "FILE", group = "files", value_hint = ValueHint::FilePath)]
    spec: Vec<PathBuf>,

    /// All the controllable events, in place of what the files say
    #[arg(long, value_name = "A,B")]
    controllable: Option<Vec<String>>,

    /// All the forcible events, in place of what the files say
    #[arg(long, value_name = "A,B")]
    forcible: Option<Vec<String>>,

    /// The event that is the clock, as in `--tick 0` for TCT [default: tick]
    #[arg(long, value_name = "NAME")]
    tick: Option<String>,

    /// Take an event called `tick` as an ordinary one
    #[arg(long, conflicts_with_all = ["tick", "forcible"])]
    untimed: bool,

    /// Mark every state, so that the supervisor need only be safe
    #[arg(long)]
    prefix_closed: bool,

    /// Write the model to this file
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    #[command(flatten)]
    limits: LimitOptions,
}

pub fn run(args: Args) -> Result<Answer, Error> {
    let module = args.module.iter().map(|path| (path, None));
    let plants = args.plant.iter().map(|path| (path, Some(Role::Plant)));
    let specs = args.spec.iter().map(|path| (path, Some(Role::Spec)));
    let (mut inputs, mut paths) = (Vec::new(), Vec::new());
    for (path, role) in module.chain(plants).chain(specs) {
        if input::is_standard(path) && paths.contains(path) {
            return Err(Error::usage("`-` is given twice", "standard input holds only one file"));
        }
        inputs.push(Input { path: input::name(path).into(), bytes: input::read(path)?, role });
        paths.push(path.clone());
    }
    let Args { controllable, forcible, tick, untimed, prefix_closed, .. } = args;
    let options = Options { controllable, forcible, tick, untimed, prefix_closed };
    let budget = args.limits.start()?;
    budget.enter("importing");

    let Imported { sources, warnings, model } = import::import(&inputs, &options, &Disk, &budget);
    terminal::report(&warnings, &sources);
    let model = model.map_err(|failure| match failure {
        Failure::Refused(error) => {
            let errors = [*error];
            terminal::report(&errors, &sources);
            Error::after(&errors)
        }
        Failure::Usage { message, help } => Error::usage(message, help),
        Failure::Stopped(stop) => stop.into(),
    })?;
    // Only now are the modules of instances and the imported files known, which are inputs too.
    paths.extend(sources.files().map(|file| sources.path(file).to_owned()));
    Destination::new(args.output.as_deref(), &paths)?
        .write(|out| out.write_all(model.as_bytes()))?;
    Ok(Answer::Yes)
}
