//! Lists of declarations, for a document and for the workspace.

use std::collections::{BTreeMap, BTreeSet};

use lsp_types::{DocumentSymbolParams, SymbolKind as Icon, WorkspaceSymbolParams};
use serde_json::{Value, json};

use super::kinds::{noun, outline_icon};
use super::snapshot::Snapshot;
use super::state::ServerState;
use crate::check::Symbol;

const MAX_WORKSPACE_SYMBOLS: usize = 1_000;

pub fn document_symbols(state: &ServerState, params: DocumentSymbolParams) -> Option<Vec<Value>> {
    let model = state.workspace.model_of(&params.text_document.uri)?;
    let file = model.file(&params.text_document.uri)?;
    let mut symbols: Vec<_> =
        model.symbols().filter(|(_, symbol)| symbol.span.file == file).collect();
    symbols.sort_by_key(|(_, symbol)| symbol.span);
    let icons = &state.client.outline_icons;
    if !state.client.nests_symbols {
        return Some(
            symbols.into_iter().filter_map(|(_, symbol)| flat(model, symbol, icons)).collect(),
        );
    }
    // From the end, since a member comes after the name of its owner.
    let mut members = BTreeMap::<_, Vec<_>>::new();
    for (id, symbol) in symbols.into_iter().rev() {
        let children = members.remove(&Some(id)).into_iter().flatten().rev().collect();
        members.entry(symbol.owner).or_default().extend(nested(model, symbol, icons, children));
    }
    Some(members.remove(&None).into_iter().flatten().rev().collect())
}

pub fn workspace_symbols(state: &ServerState, params: WorkspaceSymbolParams) -> Vec<Value> {
    let query = params.query.to_lowercase();
    let matches = |name: &str| {
        let mut letters = name.chars().flat_map(char::to_lowercase);
        query.chars().all(|wanted| letters.any(|letter| letter == wanted))
    };
    let (mut seen, mut found) = (BTreeSet::new(), vec![]);
    for model in state.workspace.models() {
        for (_, symbol) in model.symbols().filter(|(_, symbol)| matches(&symbol.name)) {
            let place = (model.uri(symbol.span.file), symbol.span.start);
            if found.len() < MAX_WORKSPACE_SYMBOLS && seen.insert(place) {
                found.extend(flat(model, symbol, &state.client.search_icons));
            }
        }
    }
    found
}

fn flat(model: &Snapshot, symbol: &Symbol, icons: &[Icon]) -> Option<Value> {
    let location = model.location(symbol.span);
    let icon = outline_icon(symbol.kind, icons)?;
    let mut entry = json!({"name": label(model, symbol), "kind": icon, "location": location});
    if let Some(owner) = symbol.owner {
        entry["containerName"] = label(model, model.symbol(owner)).into();
    }
    Some(entry)
}

fn nested(
    model: &Snapshot,
    symbol: &Symbol,
    icons: &[Icon],
    children: Vec<Value>,
) -> Option<Value> {
    Some(json!({
        "name": label(model, symbol),
        "detail": noun(symbol.kind),
        "kind": outline_icon(symbol.kind, icons)?,
        "range": model.range(symbol.extent),
        "selectionRange": model.range(symbol.span),
        "children": children,
    }))
}

/// As written, because clients reject a name that is blank, which one in backticks can be.
fn label<'a>(model: &'a Snapshot, symbol: &Symbol) -> &'a str {
    model.checked.sources.slice(symbol.span)
}
