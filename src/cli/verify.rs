//! `tdes verify`

use std::io;
use std::path::{Path, PathBuf};

use clap::ValueHint;
use serde_json::{Value, json};

use super::error::{Answer, Error};
use super::options::ModelOptions;
use super::session::Session;
use super::terminal::{self, counted};
use super::{input, output, report};
use crate::analysis::verify::{self, Cause, Check, Subject, Verdict};
use crate::diagnostic::{Diagnostic, Severity};
use crate::emit::{self, chart::Chart};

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
}

pub fn run(args: Args) -> Result<Answer, Error> {
    if input::is_standard(&args.model.file)
        && args.supervisor.as_deref().is_some_and(input::is_standard)
    {
        let message = "the model and the supervisor cannot both come from standard input";
        return Err(Error::usage(message, "name a file for one of them"));
    }
    let session = Session::load(&args.model)?;
    let inputs: Vec<_> = session.inputs.iter().chain(&args.supervisor).cloned().collect();
    let chart = report::chart_file(args.chart.as_deref(), &inputs)?;
    let subject = match &args.supervisor {
        Some(path) => supervised(session, path)?,
        None => Subject::new(session.model.clone()),
    };
    let verdict = verify::verify(&subject, session.engine, &session.budget)?;
    if args.json {
        output::print_json(&json!({
            "holds": verdict.holds(),
            "engine": verdict.engine.name(),
            "states": verdict.states.to_string(),
            "checks": verdict.checks.iter().map(|check| check_json(session, check)).collect::<Value>(),
        }))?;
    } else {
        let mut text = verdict.report(&subject);
        text.text(conclusion(&verdict));
        report::print(session, &text)?;
    }
    if let Some(destination) = chart {
        match verdict
            .checks
            .iter()
            .find_map(|check| Some((check.property, check.failure.as_ref()?)))
        {
            Some((property, failure)) => {
                let title = format!("Fails: {}", property.title(&subject.model));
                let refused =
                    if let Cause::Refuses(event) = failure.cause { Some(event) } else { None };
                let (system, trace, cycle) = (&subject.system, &failure.trace, failure.cycle());
                report::write_chart(
                    &destination,
                    &Chart { title: &title, system, trace, cycle, refused },
                )?;
            }
            None => terminal::tell("No check fails, so no chart is written.\n"),
        }
    }
    Ok(verdict.holds().into())
}

fn supervised(session: &Session, path: &Path) -> Result<Subject, Error> {
    let name = input::name(path);
    let most = session.budget.limits().memory.unwrap_or(u64::MAX);
    let automaton = emit::json::read(&input::read_up_to(path, most)?)
        .map_err(|error| Error::read(name, io::Error::other(error)))?;
    let advice = "synthesise it again from this model, with the same `--set` values";
    let subject = Subject::supervised(session.model.clone(), &automaton).map_err(|mismatch| {
        Error::usage(
            format!("`{}` is a supervisor for another model: {mismatch}", name.display()),
            advice,
        )
    })?;
    let free = subject.unsupervised_events();
    if !free.is_empty() {
        let message = format!(
            "`{}` does not list {} of the model, so it may be for another model",
            name.display(),
            counted(free.len(), "event")
        );
        let note =
            format!("it is taken to allow these always: {}", session.model.format_run(&free));
        terminal::report(
            &[Diagnostic::uncoded(Severity::Warning, message).note(note).help(advice)],
            &session.sources,
        );
    }
    Ok(subject)
}

fn conclusion(verdict: &Verdict) -> String {
    let failures = verdict.checks.iter().filter(|check| check.failure.is_some()).count();
    let (checks, states) = (verdict.checks.len(), counted(&verdict.states, "state"));
    match failures {
        0 => format!("\nAll {checks} checks hold, on {states}.\n"),
        _ => format!(
            "\n{failures} of {checks} checks fail{}, on {states}.\n\
             `tdes simulate --unsupervised --events '...'` replays a trace.\n",
            if failures == 1 { "s" } else { "" }
        ),
    }
}

fn check_json(session: &Session, check: &Check) -> Value {
    let model = &session.model;
    let requirement = check.property.requirement().map(|id| &model[id]);
    let span = requirement.map(|requirement| requirement.span);
    let mut fields = report::named(session, check.property.title(model), span);
    fields["kind"] = check.property.kind(model).into();
    fields["holds"] = check.failure.is_none().into();
    if requirement.is_some_and(|requirement| requirement.bound().is_some()) {
        fields["worst"] = check.worst.into();
    }
    if let Some(failure) = &check.failure {
        fields["trace"] = report::names(model, &failure.trace);
        match &failure.cause {
            Cause::Circles(cycle) => fields["loop"] = report::names(model, cycle),
            Cause::Refuses(event) => fields["refused"] = model[*event].name.as_str().into(),
            _ => {}
        }
    }
    fields
}
