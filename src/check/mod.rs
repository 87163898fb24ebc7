//! Names, types, constants, and the expansion of templates and loops.

mod index;

pub use index::{Reference, Symbol, SymbolId, SymbolIndex, SymbolKind};

use std::path::Path;

use crate::budget::{Budget, Stop};
use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::source::{Loader, Sources};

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
    _path: &Path,
    _bytes: &[u8],
    _settings: &[Setting],
    _loader: &dyn Loader,
    _budget: &Budget,
) -> Result<Checked, Stop> {
    todo!()
}
