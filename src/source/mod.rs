//! Source files: decoding, ids and spans.

mod decode;
mod lines;

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub use decode::{Decoded, Undecodable, decode};
pub use lines::Lines;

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

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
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
pub struct Sources {
    files: Vec<File>,
}

#[derive(Clone, Debug)]
struct File {
    path: PathBuf,
    text: String,
    lines: OnceLock<Lines>,
}

impl Sources {
    /// The id that the next file will get.
    pub fn next_id(&self) -> FileId {
        FileId(self.files.len() as u32)
    }

    pub fn add(&mut self, path: PathBuf, text: String) -> FileId {
        let file = self.next_id();
        self.files.push(File { path, text, lines: OnceLock::new() });
        file
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.files[file.0 as usize].path
    }

    pub fn text(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].text
    }

    pub fn lines(&self, file: FileId) -> &Lines {
        self.files[file.0 as usize].lines.get_or_init(|| Lines::new(self.text(file)))
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text(span.file)[span.range()]
    }

    /// Line and column of the span's start, from 1. Columns count characters.
    pub fn line_column(&self, span: Span) -> (usize, usize) {
        let (lines, offset) = (self.lines(span.file), span.start as usize);
        (lines.line_of(offset) + 1, lines.column_of(self.text(span.file), offset) + 1)
    }
}
