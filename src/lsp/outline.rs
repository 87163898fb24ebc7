//! Lists of declarations, for a document and for the workspace.

use std::collections::{BTreeMap, BTreeSet};

use lsp_types::{DocumentSymbolParams, SymbolKind as Icon, WorkspaceSymbolParams};
use serde_json::{Value, json};

use super::requests::Session;
use super::snapshot::Snapshot;
use crate::check::{Symbol, SymbolKind};

const MAX_WORKSPACE_SYMBOLS: usize = 1_000;

/// The symbol's kind in the modeller's words.
pub fn noun(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Constant => "constant",
        SymbolKind::Event => "event",
        SymbolKind::Plant => "plant",
        SymbolKind::Spec => "spec",
        SymbolKind::PlantTemplate => "plant template",
        SymbolKind::SpecTemplate => "spec template",
        SymbolKind::Activity => "activity",
        SymbolKind::State => "state",
        SymbolKind::Variable => "variable",
        SymbolKind::Parameter => "parameter",
        SymbolKind::Counter => "counter",
        SymbolKind::Requirement => "requirement",
        SymbolKind::Cover => "cover",
    }
}

/// Parameters and counters are too local to list.
fn icon(kind: SymbolKind) -> Option<Icon> {
    match kind {
        SymbolKind::Constant => Some(Icon::CONSTANT),
        SymbolKind::Event => Some(Icon::EVENT),
        SymbolKind::Plant | SymbolKind::PlantTemplate => Some(Icon::CLASS),
        SymbolKind::Spec | SymbolKind::SpecTemplate => Some(Icon::INTERFACE),
        SymbolKind::Activity | SymbolKind::State => Some(Icon::ENUM_MEMBER),
        SymbolKind::Variable => Some(Icon::VARIABLE),
        SymbolKind::Requirement | SymbolKind::Cover => Some(Icon::PROPERTY),
        SymbolKind::Parameter | SymbolKind::Counter => None,
    }
}

pub fn document_symbols(session: &Session, params: DocumentSymbolParams) -> Option<Vec<Value>> {
    let model = session.workspace.model_of(&params.text_document.uri)?;
    let file = model.file(&params.text_document.uri)?;
    let mut symbols: Vec<_> =
        model.symbols().filter(|(_, symbol)| symbol.span.file == file).collect();
    symbols.sort_by_key(|(_, symbol)| symbol.span);
    if !session.client.nests_symbols {
        return Some(symbols.into_iter().filter_map(|(_, symbol)| flat(model, symbol)).collect());
    }
    let mut members = BTreeMap::<_, Vec<_>>::new();
    for (_, symbol) in &symbols {
        if let Some(owner) = symbol.owner {
            members.entry(owner).or_default().extend(nested(model, symbol, vec![]));
        }
    }
    let outermost = symbols.into_iter().filter(|(_, symbol)| symbol.owner.is_none());
    let entry = |(id, symbol)| nested(model, symbol, members.remove(&id).unwrap_or_default());
    Some(outermost.filter_map(entry).collect())
}

pub fn workspace_symbols(session: &Session, params: WorkspaceSymbolParams) -> Vec<Value> {
    let query = params.query.to_lowercase();
    let matches = |name: &str| {
        let mut letters = name.chars().flat_map(char::to_lowercase);
        query.chars().all(|wanted| letters.any(|letter| letter == wanted))
    };
    let (mut seen, mut found) = (BTreeSet::new(), vec![]);
    for model in session.workspace.models() {
        for (_, symbol) in model.symbols().filter(|(_, symbol)| matches(&symbol.name)) {
            let place = (model.uri(symbol.span.file), symbol.span.start);
            if found.len() < MAX_WORKSPACE_SYMBOLS && seen.insert(place) {
                found.extend(flat(model, symbol));
            }
        }
    }
    found
}

fn flat(model: &Snapshot, symbol: &Symbol) -> Option<Value> {
    let location = model.location(symbol.span);
    let mut entry =
        json!({"name": label(model, symbol), "kind": icon(symbol.kind)?, "location": location});
    if let Some(owner) = symbol.owner {
        entry["containerName"] = label(model, model.symbol(owner)).into();
    }
    Some(entry)
}

fn nested(model: &Snapshot, symbol: &Symbol, children: Vec<Value>) -> Option<Value> {
    Some(json!({
        "name": label(model, symbol),
        "detail": noun(symbol.kind),
        "kind": icon(symbol.kind)?,
        "range": model.range(symbol.extent),
        "selectionRange": model.range(symbol.span),
        "children": children,
    }))
}

/// As written, because clients reject a name that is blank, which one in backticks can be.
fn label<'a>(model: &'a Snapshot, symbol: &Symbol) -> &'a str {
    model.checked.sources.slice(symbol.span)
}
