//! The one step from a command line to a valid model.

use std::path::{Path, PathBuf};

use super::error::Error;
use super::options::ModelOptions;
use super::output::Destination;
use super::{input, terminal};
use crate::analysis::words::counted;
use crate::budget::Budget;
use crate::compiler::disk::Disk;
use crate::compiler::{Compilation, Compiler, Inspection, Program, Unvalidated};
use crate::diagnostic::Diagnostic;
use crate::source::Sources;

/// A program, and the files that no output may overwrite.
pub struct Loaded {
    pub program: Program,
    /// The model's file, or `-`, and every file that it includes.
    pub inputs: Vec<PathBuf>,
}

/// Reads and compiles the model, and shows its diagnostics.
pub fn load(options: &ModelOptions) -> Result<&'static mut Loaded, Error> {
    load_showing(options, |diagnostics, sources| show(options, diagnostics, sources))
}

fn show(
    options: &ModelOptions,
    diagnostics: &[Diagnostic],
    sources: &Sources,
) -> Result<(), Error> {
    terminal::report(diagnostics, sources);
    terminal::tell(&tally(diagnostics, options.deny_warnings));
    let extension = options.file.extension().unwrap_or_default().to_ascii_lowercase();
    let is_foreign = ["cif", "wmod", "gen", "ads", "fsm"].iter().any(|known| extension == *known);
    if is_foreign && diagnostics.iter().any(Diagnostic::is_error) {
        terminal::tell("This looks like a file of another tool: `tdes import` translates it.\n");
    }
    Ok(())
}

/// The result is never freed: the process ends sooner without.
pub fn load_showing(
    options: &ModelOptions,
    show: impl FnOnce(&[Diagnostic], &Sources) -> Result<(), Error>,
) -> Result<&'static mut Loaded, Error> {
    let (bytes, budget) = begin(options)?;
    let Compilation { sources, diagnostics, bad_settings, program } =
        compiler(options, &budget).compile(input::name(&options.file), &bytes)?;
    let (program, inputs) =
        accept(options, program, (&sources, &diagnostics, &bad_settings), show)?;
    Ok(Box::leak(Box::new(Loaded { program, inputs })))
}

/// As [`load`], but nothing is explored. Also gives the model's files, and the limits.
pub fn inspect(options: &ModelOptions) -> Result<(Unvalidated, Vec<PathBuf>, Budget), Error> {
    let (bytes, budget) = begin(options)?;
    let Inspection { sources, diagnostics, bad_settings, unvalidated, .. } =
        compiler(options, &budget).inspect(input::name(&options.file), &bytes)?;
    let findings = (&*sources, &diagnostics[..], &bad_settings[..]);
    let (model, inputs) =
        accept(options, unvalidated, findings, |found, sources| show(options, found, sources))?;
    Ok((model, inputs, budget))
}

fn begin(options: &ModelOptions) -> Result<(Vec<u8>, Budget), Error> {
    let (bytes, budget) = (input::read(&options.file)?, options.limits.start()?);
    budget.enter("checking");
    Ok((bytes, budget))
}

fn compiler<'a>(options: &'a ModelOptions, budget: &'a Budget) -> Compiler<'a> {
    Compiler { loader: &Disk, settings: &options.settings, engine: options.engine, budget }
}

/// The model and its files, if the findings allow it.
fn accept<T>(
    options: &ModelOptions,
    model: Option<T>,
    (sources, diagnostics, bad_settings): (&Sources, &[Diagnostic], &[String]),
    show: impl FnOnce(&[Diagnostic], &Sources) -> Result<(), Error>,
) -> Result<(T, Vec<PathBuf>), Error> {
    if !bad_settings.is_empty() {
        let help =
            "`--set` takes a constant of the model and a value of its type, as in `--set N=30`";
        return Err(Error::usage(bad_settings.join("\n"), help));
    }
    show(diagnostics, sources)?;
    let denied = options.deny_warnings && !diagnostics.is_empty();
    let model = model.filter(|_| !denied).ok_or_else(|| Error::after(diagnostics))?;
    let included = sources.files().map(|file| sources.path(file).to_owned());
    Ok((model, included.chain([options.file.clone()]).collect()))
}

impl Loaded {
    /// Where `-o` leads, if that is none of the model's files.
    pub fn destination(&self, path: Option<&Path>) -> Result<Destination, Error> {
        Destination::new(path, &self.inputs)
    }
}

/// The line that closes a failed check, where the diagnostics do not speak for themselves.
fn tally(diagnostics: &[Diagnostic], deny_warnings: bool) -> String {
    match diagnostics.iter().filter(|found| found.is_error()).count() {
        0 if deny_warnings && !diagnostics.is_empty() => {
            format!(
                "`--deny-warnings` is given, and the model has {}\n",
                counted(diagnostics.len(), "warning")
            )
        }
        0 | 1 => String::new(),
        errors => format!("the model has {}\n", counted(errors, "error")),
    }
}
