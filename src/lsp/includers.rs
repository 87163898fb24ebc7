//! Which files on disk include which, so that a fragment is read as part of its model even when
//! that model is closed.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use super::files::{Stamp, identity};
use crate::compiler::disk::Disk;
use crate::source::{self, Loader};
use crate::syntax::{self, TokenKind};

/// The search stays quick where the editor was opened on a home folder.
const MAX_ENTRIES: usize = 20_000;
/// Larger files are generated, and include nothing.
const MAX_FILE_BYTES: u64 = 4 << 20;
const SKIPPED_FOLDERS: [&str; 2] = ["node_modules", "target"];

#[derive(Default)]
pub struct Includers {
    /// By identity.
    files: BTreeMap<PathBuf, File>,
}

struct File {
    path: PathBuf,
    stamp: Stamp,
    includes: Vec<PathBuf>,
}

impl Includers {
    /// Searches `trees` with their subfolders and `folders` without, rereading only what changed.
    pub fn search(&mut self, trees: &[PathBuf], folders: BTreeSet<&Path>) {
        let mut known = std::mem::take(&mut self.files);
        let mut queue: VecDeque<_> = folders.iter().map(|&path| (path.to_owned(), false)).collect();
        queue.extend(trees.iter().map(|path| (path.clone(), true)));
        let mut allowance = MAX_ENTRIES;
        while let Some((folder, descend)) = queue.pop_front().filter(|_| allowance > 0) {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(allowance) {
                allowance -= 1;
                let (path, name) = (entry.path(), entry.file_name());
                let name = name.to_string_lossy();
                if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    if name.ends_with(".tdes") {
                        self.add(path, &mut known);
                    }
                } else if descend && !name.starts_with('.') && !SKIPPED_FOLDERS.contains(&&*name) {
                    queue.push_back((path, true));
                }
            }
        }
    }

    fn add(&mut self, path: PathBuf, known: &mut BTreeMap<PathBuf, File>) {
        let Some(stamp) = Stamp::of(&path).filter(|stamp| stamp.bytes <= MAX_FILE_BYTES) else {
            return;
        };
        self.files.entry(identity(&path)).or_insert_with_key(|key| {
            let unchanged = known.remove(key).filter(|file| file.stamp == stamp);
            unchanged.unwrap_or_else(|| File { includes: includes_of(&path), path, stamp })
        });
    }

    /// The files that include this one, directly or not, and that nothing includes. Nearest first.
    pub fn models_around(&self, fragment: &Path) -> Vec<PathBuf> {
        let (mut seen, mut models) = (BTreeSet::from([fragment]), vec![]);
        let mut queue = VecDeque::from([fragment]);
        while let Some(included) = queue.pop_front() {
            let mut outermost = true;
            for (key, file) in &self.files {
                if file.includes.iter().any(|path| path == included) {
                    outermost = false;
                    if seen.insert(key) {
                        queue.push_back(key);
                    }
                }
            }
            if outermost && included != fragment {
                models.push(self.files[included].path.clone());
            }
        }
        models
    }
}

fn includes_of(path: &Path) -> Vec<PathBuf> {
    let Some(decoded) = Disk.read(path).ok().and_then(|bytes| source::decode(&bytes).ok()) else {
        return vec![];
    };
    include_targets(path, &decoded.text).map(|(_, target)| identity(&target)).collect()
}

/// Where each `include` of a file has its string, and the path that it names. Strings occur
/// nowhere else in the language.
pub fn include_targets(path: &Path, text: &str) -> impl Iterator<Item = ((u32, u32), PathBuf)> {
    let tokens = if text.contains("include") { syntax::tokens(text) } else { vec![] };
    tokens.into_iter().filter(|token| token.kind == TokenKind::Text).map(move |token| {
        let name = token.text(text).trim_matches('"');
        ((token.start, token.end), path.parent().unwrap_or(path).join(name))
    })
}
