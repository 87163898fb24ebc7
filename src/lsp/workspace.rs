//! The open documents, and the models that they belong to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use lsp_types::{
    TextDocumentContentChangeEvent, TextDocumentItem, TextDocumentPositionParams, Uri,
};

use super::files::{Overlay, Stamp, identity, without_dots};
use super::includers::Includers;
use super::positions::Positions;
use super::snapshot::Snapshot;
use super::threads::survive;
use super::uri;
use crate::budget::{Budget, Limits, Stop};
use crate::compiler::{Compiler, Inspection};
use crate::diagnostic::{Diagnostic, Severity, decoding};
use crate::source::{Lines, Loader, Sources, Span};

const CHECK_TIME: Duration = Duration::from_secs(20);

pub struct Document {
    /// Where an untitled document would be if it were saved in the first folder.
    pub path: PathBuf,
    pub identity: PathBuf,
    pub text: String,
    pub version: i32,
}

#[derive(Default)]
pub struct Workspace {
    pub folders: Vec<PathBuf>,
    documents: BTreeMap<Uri, Document>,
    includers: Includers,
    /// By their outermost file. A snapshot is dropped as soon as one of its inputs changes.
    snapshots: BTreeMap<Uri, Rc<Snapshot>>,
    /// The snapshots in whose light the open documents are shown, as of the last refresh.
    models: Vec<Rc<Snapshot>>,
}

pub fn check_budget() -> Budget {
    Budget::new(Limits { time: Some(CHECK_TIME), ..Limits::default() })
}

impl Workspace {
    pub fn document(&self, uri: &Uri) -> Option<&Document> {
        self.documents.get(uri)
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        let path = self.path_of(&item.uri);
        let (identity, text, version) = (identity(&path), item.text, item.version);
        self.invalidate(&identity);
        self.documents.insert(item.uri, Document { path, identity, text, version });
    }

    pub fn edit(&mut self, uri: &Uri, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(document) = self.documents.get_mut(uri) else { return };
        document.version = version;
        for change in changes {
            let Some(range) = change.range else {
                document.text = change.text;
                continue;
            };
            let lines = Lines::new(&document.text);
            let positions = Positions::new(&document.text, &lines);
            let [start, end] = [range.start, range.end].map(|end| positions.offset(end) as usize);
            document.text.replace_range(start.min(end)..start.max(end), &change.text);
        }
        let identity = document.identity.clone();
        self.invalidate(&identity);
    }

    pub fn close(&mut self, uri: &Uri) {
        if let Some(document) = self.documents.remove(uri) {
            self.invalidate(&document.identity);
        }
    }

    pub fn identity_of(&self, uri: &Uri) -> PathBuf {
        self.document(uri)
            .map_or_else(|| identity(&self.path_of(uri)), |open| open.identity.clone())
    }

    pub fn is_open(&self, identity: &Path) -> bool {
        self.open_at(identity).is_some()
    }

    pub fn invalidate(&mut self, identity: &Path) {
        self.snapshots.retain(|_, snapshot| !snapshot.inputs.contains_key(identity));
        self.models.retain(|snapshot| !snapshot.inputs.contains_key(identity));
    }

    /// The closed files that are no longer as the snapshots hold them.
    pub fn changed_on_disk(&self) -> BTreeSet<PathBuf> {
        let inputs = self.snapshots.values().flat_map(|snapshot| &snapshot.inputs);
        inputs
            .filter(|&(identity, stamp)| !self.is_open(identity) && Stamp::of(identity) != *stamp)
            .map(|(identity, _)| identity.clone())
            .collect()
    }

    /// Looks on disk for models that include the open documents.
    pub fn search_disk(&mut self) {
        let near = self.documents.values().flat_map(|open| open.path.ancestors().skip(1).take(2));
        self.includers.search(&self.folders, near.collect());
    }

    /// Checks whatever has changed. It fails only when the budget is cancelled.
    pub fn refresh(&mut self, budget: &Budget) -> Result<(), Stop> {
        let mut outermost: Vec<(Uri, Rc<Snapshot>)> = vec![];
        for uri in self.documents.keys().cloned().collect::<Vec<_>>() {
            if outermost.iter().all(|(_, model)| model.file(&uri).is_none()) {
                let model = self.snapshot(&uri, budget)?;
                outermost.retain(|(other, _)| model.file(other).is_none());
                outermost.push((uri, model));
            }
        }
        let mut models: Vec<Rc<Snapshot>> = vec![];
        for (uri, alone) in outermost {
            let model = self.closed_model_around(&uri, &alone, budget)?.unwrap_or(alone);
            if !models.iter().any(|other| Rc::ptr_eq(other, &model)) {
                models.push(model);
            }
        }
        self.models = models;
        let (documents, models) = (&self.documents, &self.models);
        self.snapshots.retain(|uri, snapshot| {
            documents.contains_key(uri) || models.iter().any(|model| Rc::ptr_eq(model, snapshot))
        });
        Ok(())
    }

    /// The nearest model that includes a document, unless the document is a clean model by itself.
    fn closed_model_around(
        &mut self,
        uri: &Uri,
        alone: &Snapshot,
        budget: &Budget,
    ) -> Result<Option<Rc<Snapshot>>, Stop> {
        let around = if alone.checked.diagnostics.is_empty() { vec![] } else { self.around(uri) };
        for root in around {
            let model = self.snapshot(&root, budget)?;
            if model.file(uri).is_some() {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }

    fn around(&self, uri: &Uri) -> Vec<Uri> {
        let paths = self.includers.models_around(&self.identity_of(uri));
        paths.iter().map(|path| self.uri_of(path)).collect()
    }

    pub fn models(&self) -> &[Rc<Snapshot>] {
        &self.models
    }

    pub fn model_of(&self, uri: &Uri) -> Option<&Snapshot> {
        self.models.iter().map(Rc::as_ref).find(|model| model.file(uri).is_some())
    }

    pub fn cursor(&self, at: &TextDocumentPositionParams) -> Option<(&Snapshot, Span)> {
        let model = self.model_of(&at.text_document.uri)?;
        Some((model, model.cursor(&at.text_document.uri, at.position)?))
    }

    /// Adds each model that holds the file, open or not, unless it is among `found`.
    pub fn add_models_of(&self, uri: &Uri, found: &mut Vec<Rc<Snapshot>>) {
        let current = self.models.iter().filter(|model| model.file(uri).is_some());
        for root in current.map(|model| model.root().clone()).chain(self.around(uri)) {
            if found.iter().all(|model| *model.root() != root) {
                let check = || Rc::new(self.check_with(&root, &BTreeMap::new()));
                found.push(self.snapshots.get(&root).cloned().unwrap_or_else(check));
            }
        }
    }

    /// Checks a model as it would be if some files had other text.
    pub fn check_with(&self, root: &Uri, drafts: &BTreeMap<Uri, String>) -> Snapshot {
        self.check(root, drafts, &check_budget()).expect("nothing can cancel this budget")
    }

    fn snapshot(&mut self, root: &Uri, budget: &Budget) -> Result<Rc<Snapshot>, Stop> {
        if !self.snapshots.contains_key(root) {
            let snapshot = self.check(root, &BTreeMap::new(), budget)?;
            self.snapshots.insert(root.clone(), Rc::new(snapshot));
        }
        Ok(self.snapshots[root].clone())
    }

    fn check(
        &self,
        root: &Uri,
        drafts: &BTreeMap<Uri, String>,
        budget: &Budget,
    ) -> Result<Snapshot, Stop> {
        let path = self.path_of(root);
        let mut texts: BTreeMap<_, _> =
            self.documents.values().map(|open| (open.identity.clone(), &*open.text)).collect();
        // One file may be open under two names, with two texts.
        texts.extend(self.document(root).map(|open| (open.identity.clone(), &*open.text)));
        texts.extend(drafts.iter().map(|(uri, text)| (self.identity_of(uri), &**text)));
        let loader = Overlay::new(texts);
        let bytes = loader.read(&path).unwrap_or_default();
        let checked = match survive(|| Compiler::new(&loader, budget).inspect(&path, &bytes)) {
            Ok(Ok(checked)) => checked,
            Ok(Err(Stop::Cancelled)) => return Err(Stop::Cancelled),
            Ok(Err(stop)) => unchecked(&path, &bytes, format!("checking stopped: {stop}")),
            Err(fault) => unchecked(&path, &bytes, fault),
        };
        let sources = &checked.sources;
        let included = sources.files().skip(1).map(|file| self.uri_of(sources.path(file)));
        let uris = std::iter::once(root.clone()).chain(included).collect();
        Ok(Snapshot::new(checked, loader.into_inputs(), uris))
    }

    fn path_of(&self, uri: &Uri) -> PathBuf {
        uri::to_path(uri).unwrap_or_else(|| {
            let folder = self.folders.first().cloned().or_else(|| std::env::current_dir().ok());
            folder.unwrap_or_default().join(uri.as_str().replace(['/', ':'], "_"))
        })
    }

    /// The client's own spelling where the file is open.
    pub fn uri_of(&self, path: &Path) -> Uri {
        let (real, tidy) = (identity(path), without_dots(path));
        let closed = || uri::from_path(if identity(&tidy) == real { &tidy } else { &real });
        self.open_at(&real).cloned().unwrap_or_else(closed)
    }

    fn open_at(&self, identity: &Path) -> Option<&Uri> {
        self.documents.iter().find(|(_, open)| open.identity == identity).map(|(uri, _)| uri)
    }
}

fn unchecked(path: &Path, bytes: &[u8], why: String) -> Inspection {
    let mut sources = Sources::default();
    decoding::load(&mut sources, path.into(), bytes);
    let diagnostics = vec![Diagnostic::uncoded(Severity::Error, why)];
    Inspection {
        sources: sources.into(),
        diagnostics,
        unvalidated: None,
        bad_settings: vec![],
        index: Default::default(),
    }
}
