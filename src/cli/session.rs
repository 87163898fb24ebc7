//! The one step from a command line to a valid model.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::error::Error;
use super::input::{self, Disk};
use super::options::ModelOptions;
use super::output::Destination;
use super::terminal::{self, counted};
use crate::budget::Budget;
use crate::check::{self, Checked};
use crate::diagnostic::Diagnostic;
use crate::lower::System;
use crate::model::Model;
use crate::source::Sources;
use crate::synth::{self, Engine};

/// A model that has passed every check, and the means to work on it.
pub struct Session {
    pub model: Arc<Model>,
    pub sources: Sources,
    pub budget: Budget,
    pub engine: Engine,
    /// The model's file, or `-`, and every file that it includes.
    pub inputs: Vec<PathBuf>,
}

impl Session {
    /// Reads, checks and validates the model, and shows its diagnostics.
    pub fn load(options: &ModelOptions) -> Result<&'static Self, Error> {
        Self::load_with(options, |diagnostics, sources| {
            terminal::report(diagnostics, sources);
            terminal::tell(&tally(diagnostics, options.deny_warnings));
            Ok(())
        })
    }

    /// The session is never freed: the process ends sooner without.
    pub fn load_with(
        options: &ModelOptions,
        show: impl FnOnce(&[Diagnostic], &Sources) -> Result<(), Error>,
    ) -> Result<&'static Self, Error> {
        let bytes = input::read(&options.file)?;
        let budget = options.limits.start()?;
        budget.enter("checking");
        let Checked { sources, mut diagnostics, model, bad_settings, .. } =
            check::check(input::name(&options.file), &bytes, &options.settings, &Disk, &budget)?;
        if !bad_settings.is_empty() && !diagnostics.iter().any(Diagnostic::is_error) {
            let help =
                "`--set` takes a constant of the model and a value of its type, as in `--set N=30`";
            return Err(Error::usage(bad_settings.join("\n"), help));
        }
        if let Some(model) = &model {
            diagnostics.extend(synth::validate(model, options.engine, &budget)?);
        }
        show(&diagnostics, &sources)?;
        let fails = diagnostics.iter().any(|found| found.is_error() || options.deny_warnings);
        let model = model.filter(|_| !fails).ok_or_else(|| Error::after(&diagnostics))?;
        let included = sources.files().map(|file| sources.path(file).to_owned());
        let inputs = included.chain([options.file.clone()]).collect();
        let session = Self { model: model.into(), sources, budget, engine: options.engine, inputs };
        Ok(Box::leak(Box::new(session)))
    }

    pub fn system(&self) -> Arc<System> {
        Arc::new(System::new(self.model.clone()))
    }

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
