//! Reading files, with the editor's unsaved text laid over the disk.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use crate::compiler::disk::Disk;
use crate::source::Loader;

/// What tells one version of a file on disk from the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    modified: Option<SystemTime>,
    pub bytes: u64,
}

impl Stamp {
    /// None for a file that is missing.
    pub fn of(path: &Path) -> Option<Self> {
        let about = fs::metadata(path).ok()?;
        Some(Self { modified: about.modified().ok(), bytes: about.len() })
    }
}

/// Files by identity, each as it was on disk just before it was read.
pub type Inputs = BTreeMap<PathBuf, Option<Stamp>>;

pub struct Overlay<'a> {
    /// By identity.
    texts: BTreeMap<PathBuf, &'a str>,
    inputs: RefCell<Inputs>,
}

impl<'a> Overlay<'a> {
    pub fn new(texts: BTreeMap<PathBuf, &'a str>) -> Self {
        Self { texts, inputs: RefCell::default() }
    }

    /// Each file that was asked for.
    pub fn into_inputs(self) -> Inputs {
        self.inputs.into_inner()
    }
}

impl Loader for Overlay<'_> {
    fn identity(&self, path: &Path) -> PathBuf {
        identity(path)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let identity = identity(path);
        let text = self.texts.get(&identity);
        self.inputs.borrow_mut().insert(identity, Stamp::of(path));
        // With a byte-order mark in front, decoding gives back exactly the editor's text.
        text.map_or_else(|| Disk.read(path), |text| Ok(format!("\u{feff}{text}").into_bytes()))
    }
}

/// One path for every spelling of a file, which stays the same when the file is first saved.
pub fn identity(path: &Path) -> PathBuf {
    let existing = path.ancestors().find_map(|ancestor| {
        Some(fs::canonicalize(ancestor).ok()?.join(path.strip_prefix(ancestor).ok()?))
    });
    without_dots(existing.as_deref().unwrap_or(path))
}

pub fn without_dots(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in path.components() {
        if component != Component::ParentDir || !tidy.pop() {
            tidy.push(component);
        }
    }
    tidy
}
