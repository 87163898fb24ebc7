//! From source text to a flat [`Model`], or to every independent mistake in it.
//!
//! Declarations may come in any order, so all names are declared before their uses are read. The
//! passes run in this order, and each imports only from those before it:
//!
//! 1. [`files`] parses the file and all that it includes.
//! 2. [`declare`] evaluates constants, expands loops and templates, and declares every name.
//! 3. [`define`] reads what refers to those names: edges, marks, first values and rules.
//! 4. [`rules`] reads a rules file, where one is checked against the model.
//! 5. [`missing`] reports the names that were not found, each with its likely cause.
//! 6. [`soundness`] searches the flat model for nondeterminism and for covers without a goal.
//! 7. [`warnings`] finds what is allowed but has no effect, if there has been no error.
//!
//! They build on these, none of which knows of any pass:
//!
//! - [`evaluate`] gives an expression its type and [`value`], in a [`scope`] and by the [`clock`].
//! - [`namespace`] declares and finds [`entities`], and fills the [`index`] for editors.
//! - [`draft`] is the model so far.
//! - [`reporter`] collects diagnostics, in the sentences of [`wording`], and enforces the limits.
//! - [`search`] decides whether a predicate can hold.
//!
//! A mistake does not stop a pass. The faulty part is left out of the model, and what depends on it
//! has an unknown value, about which nothing more is reported.

mod clock;
mod declare;
mod define;
mod draft;
mod entities;
mod evaluate;
mod files;
mod index;
mod missing;
mod namespace;
mod reporter;
mod rules;
mod scope;
mod search;
mod settings;
mod soundness;
mod spellings;
#[cfg(test)]
mod tests;
mod value;
mod warnings;
mod wording;

pub use index::{Symbol, SymbolId, SymbolIndex, SymbolKind};
pub use search::Search;
pub use settings::Setting;

use std::path::Path;

use crate::budget::{Budget, Stop};
use crate::diagnostic::{Diagnostic, decoding};
use crate::model::{Model, Rulebook};
use crate::source::{Loader, Sources};
use crate::syntax::{self, ParsedRules};
use clock::Clock;
use declare::Override;
use draft::ModelDraft;
use evaluate::{Evaluator, Probes};
use namespace::Namespace;
use reporter::Reporter;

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
    let mut reporter = Reporter::new(&files.sources, files.bytes, files.diagnostics, budget);
    let mut names = Namespace::new(files.partial);
    let mut draft = ModelDraft::new();
    let mut bad_settings = vec![];
    if files.checkable {
        let (draft, names, reporter) = (&mut draft, &mut names, &mut reporter);
        let (items, clock) = (&files.declarations, &mut Clock::default());
        let agenda;
        (agenda, bad_settings) = declare::declare(items, &overrides, draft, names, clock, reporter);
        let (observed, _) = define::define(agenda, draft, names, clock, reporter);
        missing::report(names, &mut draft.gaps, reporter);
        soundness::check(draft, observed, names, reporter);
    }
    let sound = bad_settings.is_empty() && !reporter.failed();
    if sound {
        assert!(!reporter.left_something_out(), "part of a model was dropped without an error");
        warnings::warn(&draft, &mut reporter);
        draft.model.spellings = spellings::collect(&names, &draft.model).into();
    }
    let diagnostics = reporter.finish()?;
    let (model, index) = (sound.then_some(draft.model), names.index.finish());
    Ok(Checked { sources: files.sources, diagnostics, model, bad_settings, index })
}

pub struct CheckedRules {
    /// Those of the model, and then the rules.
    pub sources: Sources,
    /// Of the rules alone, in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// Present exactly when no diagnostic is an error.
    pub rulebook: Option<Rulebook>,
}

/// Checks the rules file at `path` against a model that [`check`] gave with these sources and settings.
/// A model keeps no names, so its text is declared again.
pub fn check_rules(
    sources: &Sources,
    settings: &[Setting],
    path: &Path,
    bytes: &[u8],
    budget: &Budget,
) -> Result<CheckedRules, Stop> {
    let (items, mut sources) = (files::read_again(sources, budget)?, sources.clone());
    let (file, problem) = decoding::load(&mut sources, path.to_owned(), bytes);
    let ParsedRules { statements, diagnostics } =
        syntax::parse_rules(file, sources.text(file), budget)?;
    let overrides: Vec<_> = settings.iter().map(Override::new).collect();
    let size = sources.files().map(|file| sources.text(file).len()).sum();
    let mut reporter = Reporter::new(&sources, size, Vec::new(), budget);
    let (mut draft, names, clock) =
        (ModelDraft::new(), &mut Namespace::new(false), &mut Clock::default());
    let (agenda, _) = declare::declare(&items, &overrides, &mut draft, names, clock, &mut reporter);
    let (_, guards) = &mut define::define(agenda, &mut draft, names, clock, &mut reporter);
    reporter.diagnostics = problem.into_iter().chain(diagnostics).collect();

    let (model, mut probes) = (&draft.model, Probes::new(&draft.model));
    let evaluator = Evaluator {
        reporter: &mut reporter,
        names,
        clock,
        guards,
        model,
        premature: None,
        probes: Some(&mut probes),
    };
    let said = rules::read(&statements, evaluator);
    missing::report(names, &mut draft.gaps, &mut reporter);
    let rulebook = (!reporter.failed()).then(|| {
        assert!(!reporter.left_something_out(), "a rule was dropped without an error");
        said.into_rulebook(probes, model)
    });
    let diagnostics = reporter.finish()?;
    Ok(CheckedRules { sources, diagnostics, rulebook })
}
