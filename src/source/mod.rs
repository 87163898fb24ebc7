//! Source files: decoding, ids and spans.

use std::io;
use std::path::{Path, PathBuf};

pub const MAX_SOURCE_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A byte range of a file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

/// Where included files come from, so that an editor can supply unsaved text.
pub trait Loader {
    /// The same path for every spelling of one file.
    fn identity(&self, path: &Path) -> PathBuf;
    /// The file's bytes. One byte past [`MAX_SOURCE_BYTES`] is enough of a larger file.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;
}

/// The decoded text of every file of a model.
#[derive(Clone, Debug, Default)]
pub struct Sources {}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }
}

impl Sources {
    /// Decodes and adds a file. Where the diagnostic is an error, the file's text is empty.
    pub fn load(
        &mut self,
        _path: PathBuf,
        _bytes: &[u8],
    ) -> (FileId, Option<crate::diagnostic::Diagnostic>) {
        todo!()
    }
    pub fn add(&mut self, _path: PathBuf, _text: String) -> FileId {
        todo!()
    }
    pub fn files(&self) -> impl Iterator<Item = FileId> {
        std::iter::empty()
    }
    pub fn path(&self, _file: FileId) -> &Path {
        todo!()
    }
    pub fn text(&self, _file: FileId) -> &str {
        todo!()
    }
    pub fn slice(&self, _span: Span) -> &str {
        todo!()
    }
    /// Line and column of the span's start, from 1. Columns count characters.
    pub fn line_column(&self, _span: Span) -> (usize, usize) {
        todo!()
    }
}
