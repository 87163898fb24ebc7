//! The one interface under every front end: a [`Compiler`] turns text into a [`Program`], and a
//! program answers each question with a [report].

pub mod disk;
mod output;
mod program;
mod questions;
pub mod report;
mod rules;
mod simulation;
mod supervised;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

pub use output::Format;
pub use program::Program;
pub use simulation::Simulation;
pub use supervised::{BadAutomaton, Supervised};

use crate::analysis::words::weights;
use crate::budget::{Budget, Stop};
use crate::check::{self, Checked, Setting, SymbolIndex};
use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::source::{Loader, Sources};
use crate::synth::{self, Engine};

pub struct Compiler<'a> {
    pub loader: &'a dyn Loader,
    pub settings: &'a [Setting],
    pub engine: Engine,
    /// The limits, for compiling and for all that the program is asked.
    pub budget: &'a Budget,
}

/// What a model's text shows. An editor presents it while the slower validation runs.
pub struct Inspection {
    pub sources: Arc<Sources>,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
    pub index: SymbolIndex,
    /// A message for each setting that cannot be applied to a model without errors.
    pub bad_settings: Vec<String>,
    /// Present exactly when no diagnostic is an error and every setting applies.
    pub unvalidated: Option<Unvalidated>,
}

/// A model whose text is right. Exploring it may still show that it has no meaning.
#[derive(Clone)]
pub struct Unvalidated {
    pub model: Arc<Model>,
    pub sources: Arc<Sources>,
    settings: Arc<[Setting]>,
    engine: Engine,
}

pub struct Compilation {
    pub sources: Arc<Sources>,
    /// Those of the text in source order, then those of validation.
    pub diagnostics: Vec<Diagnostic>,
    /// As in [`Inspection`].
    pub bad_settings: Vec<String>,
    /// Present exactly when no diagnostic is an error and every setting applies.
    pub program: Option<Program>,
}

impl<'a> Compiler<'a> {
    /// With no settings, and the engine left to a race.
    pub fn new(loader: &'a dyn Loader, budget: &'a Budget) -> Self {
        Self { loader, settings: &[], engine: Engine::Auto, budget }
    }

    /// Checks and validates the file at `path`, whose content is `bytes`, with all that it includes.
    pub fn compile(&self, path: &Path, bytes: &[u8]) -> Result<Compilation, Stop> {
        let Inspection { sources, mut diagnostics, bad_settings, unvalidated, .. } =
            self.inspect(path, bytes)?;
        let validated = unvalidated.map(|model| model.validate(self.budget)).transpose()?;
        let program =
            validated.and_then(|program| program.map_err(|flaws| diagnostics.extend(flaws)).ok());
        Ok(Compilation { sources, diagnostics, bad_settings, program })
    }

    /// The first half of [`Self::compile`], which explores nothing.
    pub fn inspect(&self, path: &Path, bytes: &[u8]) -> Result<Inspection, Stop> {
        let Checked { sources, diagnostics, model, mut bad_settings, index } =
            check::check(path, bytes, self.settings, self.loader, self.budget)?;
        if diagnostics.iter().any(Diagnostic::is_error) {
            // The constant may only be hidden by the error.
            bad_settings.clear();
        }
        let (sources, engine) = (Arc::new(sources), self.engine);
        let unvalidated = model.map(|model| Unvalidated {
            model: model.into(),
            sources: sources.clone(),
            settings: self.settings.into(),
            engine,
        });
        Ok(Inspection { sources, diagnostics, index, bad_settings, unvalidated })
    }
}

impl Unvalidated {
    /// The program, which works within `budget` too, or the errors that exploring shows.
    pub fn validate(self, budget: &Budget) -> Result<Result<Program, Vec<Diagnostic>>, Stop> {
        budget.weigh(|| weights(&self.model, self.engine));
        let flaws = synth::validate(&self.model, self.engine, budget)?;
        Ok(match flaws.is_empty() {
            true => Ok(Program::new(
                self.model,
                self.sources,
                self.settings,
                self.engine,
                budget.clone(),
            )),
            false => Err(flaws),
        })
    }
}
