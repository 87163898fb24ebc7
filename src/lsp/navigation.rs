//! Definitions and references.

use std::collections::BTreeSet;
use std::rc::Rc;

use lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentHighlightParams, GotoDefinitionParams,
    Location, Range, ReferenceParams, Uri,
};

use super::includers::include_targets;
use super::snapshot::Snapshot;
use super::state::ServerState;
use super::workspace::Workspace;
use crate::source::Span;

pub fn definition(state: &ServerState, params: GotoDefinitionParams) -> Option<Vec<Location>> {
    let (model, cursor) = state.workspace.cursor(&params.text_document_position_params)?;
    if let Some((_, symbols)) = model.name_at(cursor) {
        return Some(symbols.into_iter().map(|id| model.location(model.symbol(id).span)).collect());
    }
    let (_, path) =
        include_targets(model.checked.sources.path(cursor.file), model.text(cursor.file))
            .find(|&((start, end), _)| (start..=end).contains(&cursor.start))?;
    let uri = state.workspace.uri_of(&path);
    model.file(&uri).map(|_| vec![Location::new(uri, Range::default())])
}

pub fn references(state: &ServerState, params: ReferenceParams) -> Option<Vec<Location>> {
    let (model, cursor) = state.workspace.cursor(&params.text_document_position)?;
    let usage = Usage::of(&state.workspace, model, model.name_at(cursor)?.0);
    let mut locations = vec![];
    for place in &usage.places {
        if params.context.include_declaration || !usage.declarations.contains(place) {
            locations.push(Location::new(place.uri.clone(), usage.range(place)?));
        }
    }
    Some(locations)
}

pub fn highlights(
    state: &ServerState,
    params: DocumentHighlightParams,
) -> Option<Vec<DocumentHighlight>> {
    let (model, cursor) = state.workspace.cursor(&params.text_document_position_params)?;
    let (_, symbols) = model.name_at(cursor)?;
    let here =
        model.occurrences().filter(|(span, id)| span.file == cursor.file && symbols.contains(id));
    let spans: BTreeSet<_> = here.map(|(span, _)| span).collect();
    let kind = Some(DocumentHighlightKind::TEXT);
    Some(
        spans
            .into_iter()
            .map(|span| DocumentHighlight { range: model.range(span), kind })
            .collect(),
    )
}

/// A span that means the same in every model.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub uri: Uri,
    pub start: u32,
    pub end: u32,
}

impl Place {
    pub fn new(model: &Snapshot, span: Span) -> Self {
        Self { uri: model.uri(span.file).clone(), start: span.start, end: span.end }
    }

    pub fn span_in(&self, model: &Snapshot) -> Option<Span> {
        Some(Span { file: model.file(&self.uri)?, start: self.start, end: self.end })
    }
}

/// Every occurrence of a name, in every model. One use can mean several declarations, as
/// `M[i].Busy` does where the `M[i]` differ, and that ties those declarations together.
pub struct Usage {
    pub places: BTreeSet<Place>,
    declarations: BTreeSet<Place>,
    /// All that hold one of the places.
    pub models: Vec<Rc<Snapshot>>,
}

impl Usage {
    pub fn of(workspace: &Workspace, model: &Snapshot, name: Span) -> Self {
        let places = BTreeSet::from([Place::new(model, name)]);
        let mut usage = Self { places, declarations: BTreeSet::new(), models: vec![] };
        let (mut searched, mut known) = (BTreeSet::new(), 0);
        while known < usage.places.len() {
            known = usage.places.len();
            for place in &usage.places {
                if searched.insert(place.uri.clone()) {
                    workspace.add_models_of(&place.uri, &mut usage.models);
                }
            }
            for model in usage.models.clone() {
                usage.extend_within(&model);
            }
        }
        usage
    }

    fn extend_within(&mut self, model: &Snapshot) {
        let spans: BTreeSet<_> =
            self.places.iter().filter_map(|place| place.span_in(model)).collect();
        let symbols: BTreeSet<_> = model
            .occurrences()
            .filter(|(span, _)| spans.contains(span))
            .map(|(_, id)| id)
            .collect();
        let occurrences = model.occurrences().filter(|(_, id)| symbols.contains(id));
        self.places.extend(occurrences.map(|(span, _)| Place::new(model, span)));
        self.declarations
            .extend(symbols.iter().map(|&id| Place::new(model, model.symbol(id).span)));
    }

    pub fn range(&self, place: &Place) -> Option<Range> {
        self.models.iter().find_map(|model| Some(model.range(place.span_in(model)?)))
    }
}
