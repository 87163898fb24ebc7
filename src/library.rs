//! The public interface. All of it must keep working in every later release, so it stays small.

use std::path::Path;
use std::sync::Arc;

use crate::budget::{Budget, STACK_BYTES, Stop};
use crate::diagnostic::Diagnostic;
use crate::emit::code::{self, Name, Options, Target};
use crate::emit::{dot, json};
use crate::lower::System;
use crate::synth::{self, Engine};
use crate::{check, cli};

/// A model that has passed every check.
pub struct Model {
    name: String,
    system: Arc<System>,
    warnings: String,
}

/// The most permissive supervisor of a [`Model`].
pub struct Supervisor {
    name: String,
    solved: synth::Supervisor,
}

/// What [`Supervisor::emit`] can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A plain automaton, as JSON.
    Json,
    /// A plain automaton, for Graphviz.
    Dot,
    /// C99, with its declarations at the top. Names begin with `sup`.
    C,
    Rust,
    Python,
    /// IEC 61131-3.
    StructuredText,
}

/// The mistakes in a model, or a limit that was reached, worded for people.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// Checks `source`. Messages call it `path`, and its `include`s are read from beside that path.
pub fn compile(path: impl AsRef<Path>, source: &str) -> Result<Model, Error> {
    let path = path.as_ref();
    let (checked, faults) = working(|budget| {
        let checked = check::check(path, source.as_bytes(), &[], &cli::Disk, budget)?;
        let faults =
            checked.model.as_ref().map(|model| synth::validate(model, Engine::Auto, budget));
        Ok((checked, faults.transpose()?.unwrap_or_default()))
    })?;
    let render = |diagnostic: &Diagnostic| diagnostic.render(&checked.sources, false);
    let messages = checked.diagnostics.iter().chain(&faults).map(render).collect();
    match checked.model {
        Some(model) if faults.is_empty() => Ok(Model {
            name: path.file_name().unwrap_or_default().to_string_lossy().into(),
            system: Arc::new(System::new(model)),
            warnings: messages,
        }),
        _ => Err(Error(messages)),
    }
}

impl Model {
    /// The warnings, as `tdes check` prints them. Empty where there are none.
    pub fn warnings(&self) -> &str {
        &self.warnings
    }

    /// `None` where no supervisor exists. It uses every core, and sets no limit on time or memory.
    pub fn synthesise(&self) -> Result<Option<Supervisor>, Error> {
        let solved = working(|budget| {
            synth::explore(&self.system, Engine::Auto, budget)?.supervisor(budget)
        })?;
        Ok(solved.map(|solved| Supervisor { name: self.name.clone(), solved }))
    }
}

impl Supervisor {
    /// The number of states under supervision, in decimal, since it may pass any integer type.
    pub fn states(&self) -> String {
        self.solved.states.to_string()
    }

    /// The text that `tdes synth --emit` prints.
    pub fn emit(&self, format: Format) -> Result<String, Error> {
        let target = match format {
            Format::Json | Format::Dot => return self.automaton(format == Format::Dot),
            Format::C => Target::C,
            Format::Rust => Target::Rust,
            Format::Python => Target::Python,
            Format::StructuredText => Target::StructuredText,
        };
        let options = Options { name: &Name::default(), model: &self.name, header: None };
        working(|budget| Ok(code::generate(&self.solved, target, &options, budget)?.source))
    }

    fn automaton(&self, as_picture: bool) -> Result<String, Error> {
        let automaton = working(|budget| self.solved.unfold(as_picture, budget))?;
        let mut text = Vec::new();
        let written = if as_picture {
            dot::write(&automaton, Name::default().as_str(), &mut text)
        } else {
            json::write(&automaton, &mut text)
        };
        written.map_err(|error| Error(error.to_string()))?;
        Ok(String::from_utf8_lossy(&text).into())
    }
}

/// The caller's own stack may be too small for a deeply nested model.
fn working<T: Send>(job: impl FnOnce(&Budget) -> Result<T, Stop> + Send) -> Result<T, Error> {
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, || job(&Budget::unlimited()));
        let worker = worker.map_err(|cause| Error(format!("cannot start a thread: {cause}")))?;
        worker
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            .map_err(|stop| Error(stop.to_string()))
    })
}
