//! `tdes draw`

use std::io::Write;
use std::path::PathBuf;

use clap::ValueHint;

use super::error::{Answer, Error};
use super::export::{Menu, Product};
use super::graphviz;
use super::load::inspect;
use super::options::ModelOptions;
use super::output::Destination;
use crate::diagnostic::nearest;
use crate::emit::dot;
use crate::lower::System;
use crate::model::{ComponentId, Model};

/// Draw a map of the model, or one of its parts as it is written
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes draw examples/lift.tdes -o map.svg
  tdes draw examples/lift.tdes Door -o door.svg")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

    /// A component or a group, as in 'Door' or 'Head[1]' [default: a map of the whole model]
    part: Option<String>,

    /// Draw the group as a map too
    #[arg(long)]
    map: bool,

    /// The format [default: dot]
    #[arg(long, value_name = "FORMAT", value_parser = Menu::Pictures.parser())]
    emit: Option<Product>,

    /// Write to this file; its extension implies `--emit`
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<Answer, Error> {
    let product = Menu::Pictures.choose(args.emit, args.output.as_deref())?;
    let (checked, inputs, budget) = inspect(&args.model)?;
    let destination = Destination::new(args.output.as_deref(), &inputs)?;
    let model = &checked.model;
    let parts = match &args.part {
        Some(name) => members(model, name).or_else(|_| members(model, &name.replace('`', "")))?,
        None => model.component_ids().collect(),
    };
    let subject = (args.part.as_deref().unwrap_or("model"), &parts[..]);
    let write = |out: &mut dyn Write| match args.map || args.part.is_none() {
        true => dot::write_map(&System::new(model.clone()), subject, out),
        false => dot::write_parts(model, &checked.sources, subject, out),
    };
    if product == Some(Product::Svg) {
        let picture = graphviz::svg(write, &budget)?;
        destination.write(|out| out.write_all(&picture))?;
    } else {
        destination.write(write)?;
    }
    Ok(Answer::Yes)
}

/// The component of that name, or those in the group. A name without its indices stands for all of them.
fn members(model: &Model, name: &str) -> Result<Vec<ComponentId>, Error> {
    let is_within = |&id: &ComponentId| {
        let rest = model[id].name.strip_prefix(name);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
    };
    let found: Vec<_> = model.component_ids().filter(is_within).collect();
    if found.is_empty() {
        let names = model.components.iter().flat_map(|component| {
            let groups = component.name.match_indices('.').map(|(end, _)| &component.name[..end]);
            groups.chain([component.name.as_str()])
        });
        let help = nearest(name, names).map_or_else(
            || "`tdes draw` without a part gives a map with their names".into(),
            |near| format!("did you mean `{near}`?"),
        );
        return Err(Error::usage(format!("the model has no component or group `{name}`"), help));
    }
    Ok(found)
}
