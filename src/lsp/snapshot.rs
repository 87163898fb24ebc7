//! One model as it was checked, in the protocol's terms.

use lsp_types::{Location, Position, Range, Uri};

use super::files::Inputs;
use super::positions::Positions;
use crate::check::{Symbol, SymbolId};
use crate::compiler::Inspection;
use crate::source::{FileId, Span};

pub struct Snapshot {
    pub checked: Inspection,
    /// Every file that checking tried to read. One that is missing may yet appear.
    pub inputs: Inputs,
    uris: Vec<Uri>,
}

impl Snapshot {
    /// There is one URI for each file, the outermost first.
    pub fn new(checked: Inspection, inputs: Inputs, uris: Vec<Uri>) -> Self {
        Self { checked, inputs, uris }
    }

    pub fn root(&self) -> &Uri {
        &self.uris[0]
    }

    pub fn file(&self, uri: &Uri) -> Option<FileId> {
        self.checked.sources.files().find(|&file| self.uri(file) == uri)
    }

    pub fn uri(&self, file: FileId) -> &Uri {
        &self.uris[file.0 as usize]
    }

    pub fn text(&self, file: FileId) -> &str {
        self.checked.sources.text(file)
    }

    pub fn positions(&self, file: FileId) -> Positions<'_> {
        Positions::new(self.text(file), self.checked.sources.lines(file))
    }

    pub fn range(&self, span: Span) -> Range {
        self.positions(span.file).range(span.start, span.end)
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri(span.file).clone(), self.range(span))
    }

    /// `press.tdes:12`
    pub fn describe_place(&self, span: Span) -> String {
        let file = self.checked.sources.path(span.file).file_name().unwrap_or_default().display();
        format!("{file}:{}", self.range(span).start.line + 1)
    }

    /// The empty span at a cursor.
    pub fn cursor(&self, uri: &Uri, position: Position) -> Option<Span> {
        let file = self.file(uri)?;
        let offset = self.positions(file).offset(position);
        Some(Span { file, start: offset, end: offset })
    }

    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.checked.index[id]
    }

    pub fn symbols(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        (0..).map(SymbolId).zip(&self.checked.index.symbols)
    }

    /// Every name that has a meaning: declarations, then uses.
    pub fn occurrences(&self) -> impl Iterator<Item = (Span, SymbolId)> {
        let uses = self.checked.index.references.iter().map(|used| (used.span, used.symbol));
        self.symbols().map(|(id, symbol)| (symbol.span, id)).chain(uses)
    }

    /// The name under the cursor or just before it, with each of its meanings.
    pub fn name_at(&self, cursor: Span) -> Option<(Span, Vec<SymbolId>)> {
        let touched: Vec<_> = self.occurrences().filter(|&(span, _)| holds(span, cursor)).collect();
        let name = touched.iter().map(|&(span, _)| span).max()?;
        Some((name, touched.iter().filter(|(span, _)| *span == name).map(|&(_, id)| id).collect()))
    }
}

/// Both ends count as inside.
pub fn holds(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}
