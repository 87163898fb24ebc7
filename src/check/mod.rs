//! Names, types, constants, and the expansion of templates and loops.
//!
//! Declarations may come in any order, so checking makes two passes. The first evaluates constants,
//! expands loops and templates and declares every name; the second reads what refers to those names.
//! The flat model is then searched for nondeterminism, hopeless covers and things to warn about.

mod arithmetic;
mod checker;
mod components;
mod constants;
mod declarations;
mod edges;
mod evaluate;
mod events;
mod files;
mod index;
mod members;
mod missing;
mod names;
mod requirements;
mod resolve;
mod scope;
mod search;
mod soundness;
mod suggest;
#[cfg(test)]
mod tests;
mod time;
mod value;
mod warnings;
mod wording;

pub use index::{Symbol, SymbolId, SymbolIndex, SymbolKind};

use std::path::Path;

use crate::budget::{Budget, Stop};
use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::source::{Loader, Sources};
use checker::Checker;
use constants::Override;

/// A constant given from outside, as in `--set N=30`.
#[derive(Clone, Debug)]
pub struct Setting {
    pub name: String,
    pub value: String,
}

pub struct Checked {
    pub sources: Sources,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
    /// Present exactly when no diagnostic is an error and every setting applies.
    pub model: Option<Model>,
    /// A message for each setting that names no constant or has a wrong value.
    pub bad_settings: Vec<String>,
    pub index: SymbolIndex,
}

/// Checks the file at `path`, whose content is `bytes`, with all that it includes.
pub fn check(
    path: &Path,
    bytes: &[u8],
    settings: &[Setting],
    loader: &dyn Loader,
    budget: &Budget,
) -> Result<Checked, Stop> {
    let files = files::read(path, bytes, loader, budget)?;
    let overrides: Vec<_> = settings.iter().map(Override::new).collect();
    let mut checker = Checker::new(&files, &overrides, budget);
    if files.checkable {
        checker.declare_all(&files.declarations);
        checker.define_components();
        checker.define_requirements();
        checker.report_missing_names();
        checker.check_soundness();
        checker.warn();
    }
    let (mut diagnostics, model, bad_settings, index) = checker.finish()?;
    diagnostics.sort_by_key(|found| found.labels.first().map(|at| (at.span.file, at.span.start)));
    Ok(Checked { sources: files.sources, diagnostics, model, bad_settings, index })
}
