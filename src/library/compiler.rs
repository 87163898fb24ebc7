//! From text to a model.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::error::{Error, ErrorKind};
use super::{Limits, Model};
use crate::check::Setting;
use crate::compiler::disk::{self, Disk};
use crate::compiler::report::Diagnostic;
use crate::compiler::{self, Compilation};
use crate::source::Loader;
use crate::synth::Engine;

/// Checks `source`. Messages call it `path`, and its `include`s are read from beside that path.
pub fn compile(path: impl AsRef<Path>, source: &str) -> Result<Model, Error> {
    Compiler::new().compile(path, source)
}

/// Compiles with settings, an engine and limits. Its models keep the last two.
#[derive(Clone, Default)]
pub struct Compiler {
    settings: Vec<Setting>,
    engine: Engine,
    limits: Limits,
    loader: Option<HostFiles>,
}

type Read = dyn Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync;

#[derive(Clone)]
struct HostFiles(Arc<Read>);

impl Loader for HostFiles {
    /// Only the spelling is known, so `.` and `..` are resolved and links are not.
    fn identity(&self, path: &Path) -> PathBuf {
        let mut plain = PathBuf::new();
        for part in path.components().filter(|&part| part != Component::CurDir) {
            if part == Component::ParentDir && plain.file_name().is_some() {
                plain.pop();
            } else {
                plain.push(part);
            }
        }
        plain
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0(&self.identity(path))
    }
}

impl Compiler {
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a constant another value, written as in a model: `20`, `true` or `"8 s"`.
    #[must_use]
    pub fn set(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.settings.push(Setting { name: name.into(), value: value.to_string() });
        self
    }

    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Reads every file through this function, and none from the disk.
    #[must_use]
    pub fn loader(
        self,
        read: impl Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + 'static,
    ) -> Self {
        Self { loader: Some(HostFiles(Arc::new(read))), ..self }
    }

    /// Reads a model from a file, and checks it.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Model, Error> {
        let path = path.as_ref();
        let bytes = self.files().read(path).map_err(|error| {
            let message = format!("cannot read `{}`: {}", path.display(), disk::cause(&error));
            Error::new(ErrorKind::Read, message)
        })?;
        self.build(path, &bytes)
    }

    /// Checks `source`. Messages call it `path`, and its `include`s are read from beside that path.
    pub fn compile(&self, path: impl AsRef<Path>, source: &str) -> Result<Model, Error> {
        self.build(path.as_ref(), source.as_bytes())
    }

    fn files(&self) -> &dyn Loader {
        self.loader.as_ref().map_or(&Disk, |files| files)
    }

    fn build(&self, path: &Path, bytes: &[u8]) -> Result<Model, Error> {
        let Compilation { sources, diagnostics, bad_settings, program } =
            self.limits.run(|budget| {
                let (loader, settings, engine) = (self.files(), &*self.settings, self.engine);
                compiler::Compiler { loader, settings, engine, budget }.compile(path, bytes)
            })?;
        let located = Diagnostic::all(&diagnostics, &sources);
        match program {
            Some(program) => Ok(Model::new(program, self.limits.clone(), located)),
            None if !bad_settings.is_empty() => Err(Error::usage(bad_settings.join("\n"))),
            None if diagnostics.iter().any(|found| found.is_limit()) => {
                Err(Error::diagnosed(ErrorKind::Limit, located))
            }
            None => Err(Error::diagnosed(ErrorKind::Model, located)),
        }
    }
}
