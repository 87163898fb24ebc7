//! Reads a file and all that it includes into one list of declarations.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::wording;
use crate::budget::{Budget, Stop};
use crate::diagnostic::{Diagnostic, decoding};
use crate::source::{FileId, Loader, MAX_SOURCE_BYTES, Sources, Span};
use crate::syntax::{
    self,
    tree::{Declaration, Include, Item},
};

const MAX_INCLUDE_DEPTH: usize = 200;

#[derive(Default)]
pub struct Files {
    pub sources: Sources,
    /// The declarations of an included file stand where it was first included.
    pub declarations: Vec<Item<Declaration>>,
    pub diagnostics: Vec<Diagnostic>,
    pub bytes: usize,
    /// False past a limit.
    pub checkable: bool,
    /// Some file could not be read, so any name might be declared.
    pub partial: bool,
}

/// A file whose includes are being followed.
struct Open {
    identity: PathBuf,
    path: PathBuf,
    included_at: Option<Span>,
    rest: std::vec::IntoIter<Item<Declaration>>,
}

struct Includer<'a> {
    loader: &'a dyn Loader,
    budget: &'a Budget,
    files: Files,
    open: Vec<Open>,
    seen: FxHashSet<PathBuf>,
}

pub fn read(
    path: &Path,
    bytes: &[u8],
    loader: &dyn Loader,
    budget: &Budget,
) -> Result<Files, Stop> {
    let files = Files { checkable: true, ..Files::default() };
    let mut includer = Includer { loader, budget, files, open: vec![], seen: FxHashSet::default() };
    includer.enter(path.to_owned(), loader.identity(path), bytes, None)?;
    while includer.files.checkable
        && let Some(file) = includer.open.last_mut()
    {
        match file.rest.next() {
            Some(Item { kind: Declaration::Include(include), .. }) => includer.include(&include)?,
            Some(item) => includer.files.declarations.push(item),
            None => drop(includer.open.pop()),
        }
    }
    Ok(includer.files)
}

/// The declarations of a model that [`read`] has found no mistake in, from its sources alone.
pub fn read_again(sources: &Sources, budget: &Budget) -> Result<Vec<Item<Declaration>>, Stop> {
    let parse = |file| {
        Ok((file, syntax::parse(file, sources.text(file), budget)?.declarations.into_iter()))
    };
    // Files are numbered as they are first included, so any other `include` names one that was read.
    let mut unread = sources.files().skip(1).peekable();
    let (mut open, mut declarations) = (vec![parse(FileId::default())?], Vec::new());
    while let Some((file, rest)) = open.last_mut() {
        match rest.next() {
            Some(Item { kind: Declaration::Include(include), .. }) => {
                let path = sources.path(*file).parent().unwrap_or(Path::new("")).join(include.path);
                let next = unread.next_if(|&next| sources.path(next) == path);
                open.extend(next.map(parse).transpose()?);
            }
            Some(item) => declarations.push(item),
            None => drop(open.pop()),
        }
    }
    Ok(declarations)
}

impl Includer<'_> {
    fn enter(
        &mut self,
        path: PathBuf,
        identity: PathBuf,
        bytes: &[u8],
        included_at: Option<Span>,
    ) -> Result<(), Stop> {
        self.seen.insert(identity.clone());
        self.files.bytes += bytes.len();
        let (file, problem) = decoding::load(&mut self.files.sources, path.clone(), bytes);
        self.files.partial |= problem.as_ref().is_some_and(Diagnostic::is_error);
        let parsed = syntax::parse(file, self.files.sources.text(file), self.budget)?;
        problem.into_iter().chain(parsed.diagnostics).for_each(|found| self.report(found));
        self.open.push(Open { identity, path, included_at, rest: parsed.declarations.into_iter() });
        Ok(())
    }

    fn include(&mut self, include: &Include) -> Result<(), Stop> {
        self.budget.check()?;
        let folder = self.open.last().and_then(|file| file.path.parent()).unwrap_or(Path::new(""));
        let path = folder.join(&include.path);
        let identity = self.loader.identity(&path);
        if let Some(first) = self.open.iter().position(|file| file.identity == identity) {
            let cycle = &self.open[first..];
            let paths: Vec<_> = cycle.iter().map(|file| file.path.as_path()).collect();
            let links: Vec<_> = cycle[1..].iter().filter_map(|file| file.included_at).collect();
            self.report(wording::files::include_cycle(include.span, &paths, &links));
        } else if self.open.len() > MAX_INCLUDE_DEPTH {
            self.report(wording::files::includes_too_deep(include.span, MAX_INCLUDE_DEPTH));
        } else if self.seen.insert(identity.clone()) {
            match self.loader.read(&path) {
                Ok(bytes) if self.files.bytes + bytes.len() > MAX_SOURCE_BYTES => {
                    self.report(wording::files::too_much_source(include.span));
                }
                Ok(bytes) => self.enter(path, identity, &bytes, Some(include.span))?,
                Err(cause) => {
                    self.files.partial = true;
                    self.report(wording::files::unreadable(include, &path, &cause));
                }
            }
        }
        Ok(())
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.files.checkable &= !diagnostic.is_limit();
        self.files.diagnostics.push(diagnostic);
    }
}
